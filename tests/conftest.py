import json
import os
import shutil
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from playwright.sync_api import sync_playwright
from typeset.calculator import parsed

from kijun.audit.seal import sealed
from kijun.cli import main
from kijun.graph.folders import built_in_packs
from kijun.graph.pack import Pack
from kijun.graph.released import released
from kijun.graph.rulebook import Rulebook
from kijun.members.project import members_from_document
from kijun.report.render import Options, make_report

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=60, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# Rules under development count as released here. tests/audit/test_released_packs.py alone asks that they be listed.
released().update((pack.name, pack.digest) for pack in built_in_packs().values())

ANSWERS = Path(__file__).with_name("answers")
MANIFEST = 'format = 1\ntitle = { ja = "試験", en = "Test" }\nshort = { ja = "試験", en = "Test" }\n'


def need(found, reason):
    """Skips without something that a fresh clone lacks; in CI that is a failure."""
    if not found:
        (pytest.fail if os.environ.get("CI") and os.environ.get("KIJUN_REFERENCE") else pytest.skip)(reason)
    return found


def reference(name):
    path = Path(os.environ.get("KIJUN_REFERENCE", "no-reference-folder"), name).resolve()
    need(path.exists(), f"set KIJUN_REFERENCE to a folder that holds {name}")
    return path


@pytest.fixture(scope="session")
def sources():
    """The folder of transcriptions."""
    return reference("sources")


@pytest.fixture(scope="session")
def known_answers():
    return json.loads((ANSWERS / "known.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="session")
def office_inputs():
    """The folder with one table of beams, saved in three ways."""
    return ANSWERS / "inputs"


@pytest.fixture(scope="session")
def chromium():
    return need(shutil.which("chromium") or shutil.which("chromium-browser"), "Chromium is not installed")


@pytest.fixture(scope="module")
def browser(chromium):
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=chromium)
        yield launched
        launched.close()


@pytest.fixture(scope="session")
def soffice():
    return need(shutil.which("soffice"), "LibreOffice is not installed")


@pytest.fixture(scope="session")
def book():
    return Rulebook.open()


@pytest.fixture(scope="session")
def make_book():
    """The built-in packs and one named `test` of this rule text, checked."""

    def make(text, version=1):
        manifest = MANIFEST.replace("format = 1", f"format = {version}")
        return Rulebook(built_in_packs() | {"test": Pack("test", {"pack.toml": manifest, "a.rule": text})}).checked()

    return make


@dataclass
class Ran:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, monkeypatch):
    """Runs a command in this process, in English."""
    monkeypatch.setenv("LC_ALL", "C.UTF-8")

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Ran(stop.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def report_on(book):
    """The report on some members, each a dict as in a project file."""

    def make(*members, suffix=".html", project=None, rules=None, **options):
        own = rules or book
        read = members_from_document({"project": project or {}, "members": list(members)}, own, "test")
        return sealed(make_report(read, own, Options(**{"lang": "en"} | options), suffix))

    return make


@pytest.fixture(scope="session")
def page_on(report_on):
    """The same as HTML, parsed."""
    return lambda *members, **options: parsed(report_on(*members, **options).content.decode()).find("body")
