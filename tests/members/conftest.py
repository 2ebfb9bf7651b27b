import json
import tomllib
from dataclasses import dataclass

import pytest

from kijun.evaluate.as_json import results_json
from kijun.evaluate.run import Run
from kijun.members import delimited
from kijun.members.model import Members
from kijun.members.project import members_from_document, project_document, project_toml
from kijun.members.read import members_from_bytes


@dataclass
class Read:
    members: Members
    results: list

    @property
    def statuses(self):
        return [member["status"] for member in self.results]

    @property
    def ids(self):
        return [member["id"] for member in self.results]

    @property
    def notes(self):
        return "\n".join(note.en for note in self.members.notes)

    def given(self, name):
        return [member["inputs"][name]["value"] for member in self.results]

    def said(self, position=0):
        return "\n".join(problem["message"]["en"] for problem in self.results[position]["problems"])


@pytest.fixture
def read(book):
    """Reads and checks a file. On the way, sees that it is the same after being stored as a project."""

    def results(members):
        return results_json(Run(members))["members"]

    def read(content, name="t.csv", calc=None, book=book):
        members = members_from_bytes(content.encode() if isinstance(content, str) else content, name, book, calc)
        found, document = results(members), project_document(members)
        assert tomllib.loads(project_toml(document))["members"] == document["members"]
        again = results(members_from_document(json.loads(json.dumps(document, allow_nan=False)), book, "stored"))
        assert [each | {"problems": None} for each in again] == [each | {"problems": None} for each in found]
        return Read(members, found)

    return read


@pytest.fixture(params=["small", "big"])
def either_reader(request, monkeypatch):
    """Runs a test twice: as a small file is read, and as a big one is."""
    if request.param == "big":
        monkeypatch.setattr(delimited, "SMALL_CHARACTERS", 0)
