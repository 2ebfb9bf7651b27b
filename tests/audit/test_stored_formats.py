"""Reports that earlier releases made keep verifying. If this fails, mend the code: never make the PDF again."""

from copy import deepcopy
from pathlib import Path

import pytest
from audit.reports import Edit

from kijun.audit.differences import differences
from kijun.audit.earlier import as_recorded
from kijun.evaluate.as_json import member_json
from kijun.evaluate.run import Run
from kijun.members.project import members_from_document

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


RULES = """clause 1 "試" / "Test"
  source mechanics
  summary "試" / "Test"
  input M [kN*m] "M" / "M"
  input Z [cm3] "Z" / "Z"
  twice [kN*m] "2M" / "2M"
    = 2 * M
  sigma [MPa] "σ" / "σ"
    = twice / Z
  check bending "曲げ" / "Bending": sigma <= 140 [MPa]
calc beam "梁" / "Beam"
  uses 1
  checks bending
clause 2 "例外" / "Exception"
  source provision, shall
  summary "例外" / "Exception"
  uses 1
  amend sigma: becomes M / Z
"""


@pytest.mark.parametrize(
    ("twice", "demand", "wrong"),
    [(20.0, 0.1, []), (21.0, 0.1, ["values.twice"]), (20.0, 0.09, ["checks.bending.demand"])],
)
def test_results_that_an_earlier_release_put_differently_are_still_held_to_the_rules(make_book, twice, demand, wrong):
    """It chose another unit for the check, cited in another order, and worked out a rule that was replaced."""
    beam = {"id": "A", "calc": "test.beam", "M": "10 kN*m", "Z": "100 cm3"}
    member = Run(members_from_document({"members": [beam]}, make_book(RULES), "test")).member(0)
    new = member_json(member)
    old = deepcopy({key: new[key] for key in new if key not in ("checked", "notices")})
    old["checks"]["bending"] |= {"unit": "kN*m/cm3", "demand": demand, "limit": 0.14}
    assert len(old["values"]["sigma"]["cites"]) == 2
    old["values"]["sigma"]["cites"].reverse()
    old["values"]["twice"] = {"value": twice, "unit": "kN*m", "cites": ["test:1"], "uses": ["M"]}
    assert [each.field for each in differences(old, as_recorded(new, old, member.trace))] == wrong
