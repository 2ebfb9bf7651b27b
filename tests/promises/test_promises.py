"""What commit 554039e offered and stored keeps working.

That release made everything in 554039e/. If a test here fails, mend the code or the rules: never make those files again.
"""

import csv
import json
import shutil
import tomllib
from pathlib import Path

import numpy as np
import pytest
from promises.surface import JSON_COMMANDS, OWN, PROJECT, RULES, STORED, commands, keys, names

import kijun
from kijun.editing.changes import recorded_changes
from kijun.editing.saving import last_save, undo
from kijun.editing.workspace import Workspace
from kijun.evaluate.run import Run
from kijun.evaluate.status import Status
from kijun.graph.rulebook import Rulebook
from kijun.members.project import members_from_document

CORRECTED = tomllib.loads(Path(__file__).with_name("corrected.toml").read_text(encoding="utf-8"))


def stored(name):
    return json.loads((STORED / name).read_text(encoding="utf-8"))


def lost(released, today):
    missing = {key: sorted(set(words.split()) - set(today.get(key, ()))) for key, words in released.items()}
    return {key: words for key, words in missing.items() if words or key not in today}


def test_commands_and_their_options():
    assert lost(stored("commands.json"), commands()) == {}


@pytest.mark.parametrize("command", JSON_COMMANDS)
def test_json_keys(cli, command):
    today = keys(cli(*JSON_COMMANDS[command], "--json").json)
    assert sorted(set(stored("keys.json")[command].split()) - today) == []


def test_names_and_units_in_the_built_in_packs(book):
    assert lost(stored("names.json"), names(book)) == {}


def test_a_stored_pack_and_project_give_the_same_results(cli):
    ran = cli("check", PROJECT, *OWN, "--json")
    members = {f"{each['id']} {each['case'] or ''}".strip(): each for each in ran.json["members"]}
    assert (ran.code, list(members)) == (1, list(stored("results.json")))
    for key, released in stored("results.json").items():
        today = members[key]
        assert (today["status"], today["ratio"]) == (released["status"], pytest.approx(released["ratio"])), key
        assert {name: today["values"][name]["value"] for name in released["values"]} == pytest.approx(
            released["values"]
        )
        assert {name: today["checks"][name]["status"] for name in released["checks"]} == released["checks"]


def test_the_result_table_keeps_its_columns(cli, tmp_path):
    cli("check", PROJECT, *OWN, "-o", tmp_path / "out.csv")
    header, *rows = csv.reader((tmp_path / "out.csv").read_text(encoding="utf-8-sig").splitlines())
    assert header[:9] == ["id", "case", "calc", "status", "ratio", "governing", "clause", "waived", "problems"]
    assert [row[3] for row in rows] == [each["status"] for each in stored("results.json").values()]


def test_members_that_were_ok_stay_so_unless_that_was_wrong(book):
    run = Run(members_from_document(stored("sound-members.json"), book, "sound-members.json"))
    not_ok = {run.members.ids[at]: run.member(at).faults for at in np.flatnonzero(run.codes != Status.OK)}
    assert set(not_ok) == set(CORRECTED), not_ok


def test_the_python_call():
    columns = {"P [tf]": np.array([100.0, 250.0]), "b [cm]": 10, "h [mm]": 200, "l [m]": 1, "grade": "mild"}
    results = kijun.load(rules=RULES).check("office.strut", columns)
    assert (list(results.status), list(results["sigma"])) == (["ok", "ng"], [500, 1250])
    assert results.ratio == pytest.approx(np.array([500, 1250]) / 1140)
    with pytest.raises(kijun.KijunError):
        kijun.load().check("office.strut", columns)


def test_a_stored_report_verifies(cli):
    ran = cli("verify", STORED / "report.pdf", "--json")
    assert (ran.json["findings"], ran.json["checked"]["members"]) == ([], 9)


def test_a_stored_change_log_and_the_studios_notes_open(tmp_path):
    (change,) = recorded_changes(Rulebook.open(RULES).packs["office"])
    assert (change.by, change.reason) == ("照査担当者", "割増しの見直し")
    workspace = Workspace(shutil.copytree(STORED / "office", tmp_path / "office"))
    assert workspace.kept_draft("office/a.rule").text == "# 下書き\n"
    undo(workspace, "office", last_save(workspace, "office").number)
    assert workspace.file("office/a.rule").content == (STORED / "earlier/office/a.rule").read_bytes()
