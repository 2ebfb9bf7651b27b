"""The invented pack that the language reference offers as a start."""

import shutil
from pathlib import Path

import pytest

FOLDER = Path(__file__).parents[2] / "docs" / "example-pack"


def test_the_examples_pass_and_the_members_get_their_verdicts(cli):
    pack = str(FOLDER / "racks")
    tested = cli("rules", "test", "--rules", pack, "--json")
    assert (tested.code, tested.json["passed"]) == (0, 5), tested.out + tested.err

    checked = cli("check", str(FOLDER / "members.toml"), "--rules", pack, "--json")
    # The second shelf governs: 900 N × span / 8 on 24,000 mm³, against 8 MPa, or 10 for the select grade.
    assert [(each["id"], each["status"], each["ratio"]) for each in checked.json["members"]] == [
        ("R1", "ok", pytest.approx(5.625 / 8)),
        ("R2", "ng", pytest.approx(8.4375 / 8)),
        ("R3", "ok", pytest.approx(8.4375 / 10)),
    ]


def test_a_check_expected_without_its_list_is_offered_in_full(cli, tmp_path):
    rules = shutil.copytree(FOLDER / "racks", tmp_path / "racks") / "racks.rule"
    rules.write_bytes(rules.read_bytes().replace(b"shelves.bending is ng", b"bending is ng"))
    tested = cli("rules", "test", "--rules", str(rules.parent))
    assert tested.code == 1
    assert "Did you mean shelves.bending?" in tested.out + tested.err
