import json
import tomllib
from dataclasses import dataclass

import pytest

from kijun.evaluate.as_json import results_json
from kijun.evaluate.run import Run
from kijun.members import delimited
from kijun.members.column_map import ColumnMap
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

    def values(self, name):
        return [member["values"].get(name, {}).get("value") for member in self.results]

    def noticed(self, position=0):
        return "\n".join(notice["message"]["en"] for notice in self.results[position]["notices"])

    def said(self, position=0):
        return "\n".join(problem["message"]["en"] for problem in self.results[position]["problems"])


RULES = """
calc section  "断面" / "Section"
  summary "板の断面" / "A section of plates"
  input plates list  "板" / "Plates"
    field part default web  "部位" / "Part"
      option flange  "フランジ" / "Flange"
      option web  "腹板" / "Web"
    field b [cm] > 0  "幅" / "Width"
    field h [cm] > 0  "高さ" / "Height"
    field As [cm2] >= 0, default 0  "鉄筋" / "Steel"
      bars sum bar_area of rc1931:bar.1
  input N [tf]  "軸力" / "Axial force"
  input factor > 0, default 1  "係数" / "Factor"
  per case N
  A [cm2]  "断面積" / "Area" = sum(plates.b * plates.h + plates.As)
    cites rc1931:74
  A_f [cm2]  "フランジの断面積" / "Area of flanges" = sum(plates.b * plates.h where plates.part is flange)
    cites rc1931:74
  check stress  "応力度" / "Stress": factor * N / A <= 1 [tf/cm2]
    cites rc1931:74
  results A, A_f

calc load  "荷重" / "Load"
  summary "荷重" / "A load"
  input w [tf/m] >= 0  "線荷重" / "Line load"
  input span [m] > 0  "支間" / "Span"
  input built [date]  "竣工" / "Built"
  M [tf*m]  "曲げモーメント" / "Moment" = w * span^2 / 8
    cites rc1931:74
  R [kgf]  "反力" / "Reaction" = w * span / 2
    cites rc1931:74
  results M, R
"""


@pytest.fixture(scope="session")
def own_book(make_book):
    """With `test.section`, which takes a list of records, and `test.load`, whose values others can take."""
    return make_book(RULES, 2)


@pytest.fixture
def read(book):
    """Reads and checks a file. On the way, sees that it is the same after being stored as a project."""

    def results(members):
        return results_json(Run(members))["members"]

    def read(content, name="t.csv", calc=None, book=book, columns=None):
        content = content.encode() if isinstance(content, str) else content
        members = members_from_bytes(content, name, book, calc, columns and ColumnMap(columns))
        found, document = results(members), project_document(members, notes=True)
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
