"""Whether the rules in a report are built in, edited or since corrected, and what today's would give."""

import pytest
from audit.reports import BEAM, Edit, made, release, stricter_files

from kijun.graph.folders import built_in_packs
from kijun.graph.pack import Pack
from kijun.graph.rulebook import Rulebook
from kijun.report.versions import versions

HEAD = 'clause 1 "社内" / "Office"\n  source provision, shall, page 1\n  summary "要約" / "Summary"\n'
RELAXING = HEAD + "  amend sigma_ca of rc1931:73.1 before rc1931:75: times 2\n"
OWN_CHECK = HEAD + '  input x "x" / "x"\n  check small "小" / "Small": x <= 2\n'


def changes(ran):
    return {
        (each["member"], each["field"]): (each["report"], each["today"]) for each in ran.json["today"]["differences"]
    }


@pytest.fixture(scope="module")
def edited():
    book = Rulebook(built_in_packs() | {"rc1931": Pack("rc1931", stricter_files())})
    return made(book, [BEAM | {"id": "G1"}], detail="none", lang="en")


def test_edited_rules_are_named_and_come_out_with_the_project(verify, cli, edited, tmp_path):
    ran = verify(edited, "--json", "--extract", tmp_path / "out")
    assert ran.code == 0
    assert ran.json["rules"] == [
        {"pack": "rc1931", "state": "edited", "differs": ["73.1"]},
        {"pack": "statics", "state": "built_in", "differs": []},
    ]
    assert changes(ran)["G1", "status"] == ("ng", "ok")
    assert changes(ran)["G1", "values.sigma_ca"] == pytest.approx((160 / 5, 160 / 3))
    again = cli("check", tmp_path / "out/project.toml", "--rules", tmp_path / "out/rules", "--json")
    assert again.json["members"][0]["values"]["sigma_ca"]["value"] == pytest.approx(160 / 5)


def test_the_cover_must_say_that_rules_are_edited(verify, edited):
    edit = Edit(edited)
    page, index = edit.place_of("rules/edited")
    assert page == 1
    assert "page 1, rules/edited: this result is hidden" in verify(edit.cover(1, index).with_its_account().content).out
    edit.account[0]["marks"] = []
    ran = verify(edit.with_its_account().content)
    assert ran.code == 1
    assert "page 1: the cover does not say that the rules are edited" in ran.out


def test_a_pack_that_relaxes_a_standard_is_compared_with_the_standard_alone(verify, make_book):
    ran = verify(made(make_book(RELAXING), [BEAM | {"id": "G1", "M": "8.6 t*m"}], detail="none"))
    assert ran.code == 0
    assert "test: not built in" in ran.out
    assert "Under today's built-in rules alone, these results differ (report → today)\n  G1 status: ok → ng" in ran.out


def test_a_pack_that_the_members_need_is_kept(verify, make_book):
    ran = verify(made(make_book(OWN_CHECK), [{"id": "X", "calc": "test:1", "x": 1}], detail="none"), "--json")
    assert (ran.code, ran.json["rules"]) == (0, [{"pack": "test", "state": "own", "differs": []}])
    assert ran.json["today"] == {"differences": [], "with_packs": ["test"], "problem": None}


def test_rules_since_corrected_verify_and_show_the_verdicts_that_change(verify, honest, corrected):
    ran = verify(honest)
    assert ran.code == 0
    assert "rc1931: since corrected" in ran.out
    assert "Differs in: 73.1" in ran.out
    assert "G1 status: ok → ng" in ran.out
    assert "G2 status" not in ran.out


@pytest.fixture(scope="module")
def from_a_changed_kijun():
    """Made where a rule and the list of released packs were both changed inside the installed package."""
    with pytest.MonkeyPatch.context() as patch:
        release(patch, Pack("rc1931", stricter_files(), built_in=True))
        patch.setitem(versions(), "build", "changed")
        patch.setitem(versions(), "kijun", "9.0.0")
        return made(Rulebook(built_in_packs()), [BEAM | {"id": "G1"}], detail="none", lang="en")


@pytest.mark.parametrize("ours", ["9.0.0", "10.0.0"])
def test_rules_of_no_release_are_edited_whatever_the_record_claims(verify, from_a_changed_kijun, monkeypatch, ours):
    monkeypatch.setitem(versions(), "kijun", ours)
    ran = verify(from_a_changed_kijun)
    assert ran.code == 1
    assert "rc1931: EDITED" in ran.out
    assert "page 1: the cover does not say that the rules are edited" in ran.out


def test_a_later_release_cannot_be_confirmed(verify, from_a_changed_kijun, honest, monkeypatch):
    ran = verify(from_a_changed_kijun, "--json")
    assert (ran.code, ran.json["verified"], ran.json["rules"][0]["state"]) == (2, False, "newer")
    monkeypatch.setitem(versions(), "kijun", "0.0.1")
    ran = verify(honest)  # even with rules that are known
    assert (ran.code, ran.out.startswith("NOT CONFIRMED")) == (2, True)
    assert "cannot be confirmed" in ran.out.splitlines()[-1]


def test_a_rule_edited_inside_the_package_is_declared_on_the_cover(verify, monkeypatch, no_pango):
    with monkeypatch.context() as patch:
        patch.setitem(built_in_packs(), "rc1931", Pack("rc1931", stricter_files(), built_in=True))
        content = made(Rulebook(built_in_packs()), [BEAM | {"id": "G1"}], detail="none", lang="en")
        assert verify(content, "--json").json["rules"][0]["state"] == "edited"
    ran = verify(content)
    assert (ran.code, Edit(content).place_of("rules/edited")[0]) == (0, 1)
    assert "under EDITED or the author's own rules (rc1931)" in ran.out.splitlines()[-1]


def test_a_new_built_in_pack_that_amends_the_reports_rules_shows(verify, honest, make_book, monkeypatch, later_release):
    files = make_book(RELAXING).packs["test"].files
    release(monkeypatch, Pack("test", files, built_in=True))
    assert changes(verify(honest, "--json"))["G1", "values.sigma_ca"] == pytest.approx((160 / 3, 320 / 3))
