import csv
import json

import openpyxl
import pytest

BEAM = {"calc": "rc1931.rect", "b": "30 cm", "d": "55 cm", "As": "4-φ22", "M": "6.5 t*m", "sigma_28": "160 kg/cm2"}
SIGNED = {"by": "照査担当者", "reason": "別途検討"}
MEMBERS = {
    "sound": BEAM,
    "load": {"calc": "steel1956.l_load", "bridge_class": "first", "span": "20 m", "w": "5.5 m"},
    "waived": BEAM | {"M": "20 t*m", "waive": {"concrete": SIGNED, "steel": SIGNED}},
    "slip": BEAM | {"M": "6.5 kg*m"},
    "slip2": BEAM | {"M": "6.5 kg*cm"},
    "weak": BEAM | {"M": "20 t*m"},
    "bad": BEAM | {"b": "-30 cm"},
    "bad2": BEAM | {"b": "0 cm"},
}
SHOWN = ["OK", "Computed", "With waiver", "OK", "OK", "NG", "Error", "Error"]


@pytest.fixture
def project(tmp_path):
    path = tmp_path / "members.json"
    path.write_text(json.dumps({"members": [{"id": name} | each for name, each in MEMBERS.items()]}), encoding="utf-8")
    return path


def test_the_terminal_shows_and_counts_each_apart(cli, project):
    lines = cli("check", project).out.splitlines()
    shown = {line.split()[0]: line.split(maxsplit=2)[2].split("  ")[0] for line in lines[2:11] if line[:1].strip()}
    assert shown == dict(zip(MEMBERS, SHOWN, strict=True)) | dict.fromkeys(["slip", "slip2"], "OK (notice)")
    assert lines[-1] == "8 in all: 3 OK, 1 Computed, 1 With waiver, 1 NG, 2 Error; 2 with notices"


@pytest.mark.parametrize(
    "command", [("check",), ("solve", "--for", "d"), ("rules", "diff", "builtin", "builtin", "--members")]
)
def test_each_message_is_said_once_with_its_members(cli, project, command):
    fault, notice = cli(*command, project).err.splitlines()
    assert "member 7: bad (also bad2): b: " in fault
    assert "member 4: slip (also slip2): Notice: Every ratio" in notice


def test_the_table_says_the_same(cli, project, tmp_path):
    cli("check", project, "-o", tmp_path / "out.csv")
    rows = list(csv.DictReader((tmp_path / "out.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert [row["verdict"] for row in rows] == SHOWN
    assert [(row["status"], row["checked"]) for row in rows[:2]] == [("ok", "true"), ("ok", "false")]
    assert [row["id"] for row in rows if "Check the units" in row["notices"]] == ["slip", "slip2"]


def test_no_two_kinds_of_row_look_alike_in_a_sheet(cli, project, tmp_path):
    cli("check", project, "-o", tmp_path / "out.xlsx")
    cells = openpyxl.load_workbook(tmp_path / "out.xlsx").active["A"]
    looks = {cell.value: (cell.fill.fgColor.rgb, cell.font.i) for cell in cells}
    assert len({looks[name] for name in ("sound", "load", "waived", "weak", "bad")}) == 5
    assert looks["slip"] != looks["sound"]
