"""What can be told of the zip for Windows without building it."""

import posixpath
import re
import shutil
import tomllib
from urllib.parse import unquote

import pytest
from manual import manual
from packaging.requirements import Requirement
from pins import ROOT, WHEELS, pinned
from startup import kijun_launcher


def test_every_dependency_is_pinned():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    for wanted in map(Requirement, project["dependencies"]):
        version = pinned(WHEELS).get(wanted.name)
        assert version and wanted.specifier.contains(version), f"{wanted}: run make pin-windows"


def test_every_link_of_the_manual_leads_somewhere():
    files = manual(ROOT)
    broken = []
    for name in (name for name in files if name.endswith(".html")):
        for link in re.findall(r'<(?:a href|img src)="([^":]*)"', files[name].decode()):
            page, _, anchor = unquote(link).partition("#")
            target = files.get(posixpath.normpath(posixpath.join(posixpath.dirname(name), page)) if page else name)
            if target is None or (anchor and f'id="{anchor}"'.encode() not in target):
                broken.append((name, unquote(link)))
    assert "docs/windows.ja.html" in files and not broken


@pytest.fixture
def table(tmp_path, office_inputs, monkeypatch):
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    monkeypatch.setattr(kijun_launcher, "working_folder", lambda: tmp_path / "work")
    monkeypatch.setattr(kijun_launcher, "layout_engine", lambda: None)
    return shutil.copy(office_inputs / "beams.csv", tmp_path / "beams.csv")


def test_one_bad_file_does_not_stop_the_others_that_were_dropped(table, capsys):
    assert kijun_launcher.drop([str(table.with_name("R")), str(table)]) == 2
    err = capsys.readouterr().err
    assert "with &, ^ or %" in err and "lacks Pango" in err
    assert table.with_name("beams-report.docx").exists()


def test_a_dropped_table_is_never_checked_without_the_rules_of_the_studio(table, capsys):
    (table.parent / "work/office").mkdir(parents=True)
    (table.parent / "work/office/a.rule").write_text("clause")
    assert kijun_launcher.drop([str(table)]) == 2
    assert "has no pack.toml" in capsys.readouterr().err
    assert not table.with_name("beams-report.docx").exists()
