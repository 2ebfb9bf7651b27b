"""Reports that earlier releases made keep verifying. If this fails, mend the code: never make the PDF again."""

from pathlib import Path

import pytest
from audit.reports import Edit

FORMAT_1 = Path(__file__).with_name("format-1.pdf").read_bytes()

pytestmark = pytest.mark.usefixtures("later_release")


def test_it_verifies(verify):
    ran = verify(FORMAT_1, "--json")
    assert (ran.code, ran.json["findings"]) == (0, [])
    assert ran.json["statuses"] == {"ok": 1, "ng": 1, "incomplete": 1, "error": 1}
    marks = sum(len(page["marks"]) for page in Edit(FORMAT_1).account)
    assert ran.json["checked"] == {"members": 4, "pages": 9, "printed": marks, "redrawn": "other_build"}


def test_it_verifies_after_its_rules_are_corrected(verify, corrected):
    ran = verify(FORMAT_1, "--json")
    assert (ran.code, [each["state"] for each in ran.json["rules"]]) == (0, ["corrected"])


def test_its_pages_are_still_held_to_its_results(verify):
    edit = Edit(FORMAT_1)
    ran = verify(edit.retype(*edit.place_of("1/status"), "OK").with_its_account().content)
    assert ran.code == 1
    assert "page 3, G2, status" in ran.out


def test_its_project_still_runs(verify, cli, tmp_path):
    verify(FORMAT_1, "--extract", tmp_path)
    first, *_ = cli("check", tmp_path / "project.toml", "--rules", tmp_path / "rules", "--json").json["members"]
    assert first["values"]["sigma_c"]["value"] == pytest.approx(40.85, abs=0.005)
