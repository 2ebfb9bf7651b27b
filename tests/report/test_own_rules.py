"""What a report declares about the rules behind it."""

import pytest
from report.samples import BEAM, by_id, entry, lines, texts
from typeset.calculator import audit, of_class, parsed, words_of

from kijun.editing.changes import LOG_FILE, Entry, with_entry
from kijun.graph.folders import built_in_packs
from kijun.graph.pack import Pack
from kijun.graph.rulebook import Rulebook
from kijun.members.project import members_from_document
from kijun.report.render import Options, report_bytes
from kijun.text import Text

CAP = """clause 1 "社内の上限" / "Office cap"
  source provision, shall, page 3
  summary "上限を下げる。" / "A lower cap."
  amend sigma_ca of rc1931:73.1 before rc1931:75: at most 40 [kgf/cm2]
"""
DOUBTFUL = """clause 2 "板" / "Plate"
  source commentary, page 4
  summary "厚さを定める。" / "Sets the thickness."
  input grade "等級" / "Grade"
    option low "低" / "Low"
    option high "高" / "High"
  decide margin > 0 "余裕" / "Margin"
  least "最小" / "Least"
    table by grade
      | low  | 2 |
      | high | 3 |
  t "厚さ" / "Thickness"
    = solve t^2 = least * margin between 0 and 10
  check thin "薄さ" / "Thinness": t <= 4
  erratum reading, lines 5, affects t
    text "t3"
    used "t²"
    evidence "次元による。" / "By its dimension."
  gap "図がない。" / "The figure is lost."
    source lines 6
"""


@pytest.fixture(scope="module")
def own(make_book):
    return make_book(CAP + DOUBTFUL)


@pytest.fixture(scope="module")
def plate(page_on, own):
    margin = {"value": 2, "by": "設計担当", "reason": "Corrosion"}
    return page_on({"id": "P", "calc": "test:2", "grade": "high", "margin": margin}, rules=own)


def test_built_in_rules_need_no_notice(page_on):
    assert texts(of_class(page_on(BEAM), "cover")[0], "notice") == []


def test_an_edition_is_said_to_be_stated_only_of_a_pack_that_has_a_year(plate, page_on):
    assert "Stated in the text" in "".join(page_on(BEAM).itertext())
    assert "Stated in the text" not in "".join(plate.itertext())


def test_an_amending_pack_is_declared_and_both_clauses_are_cited(page_on, own):
    page = page_on(BEAM, rules=own)
    assert texts(of_class(page, "cover")[0], "notice") == ["This report uses edited or added rules (test)."]
    step, check = entry(page, "Allowable compression in bending"), of_class(page, "check")[0]
    for cited in (step, check, of_class(page, "summary")[0]):
        assert {link.get("href") for link in cited.iter("a")} >= {"#clause-rc1931_3a73.1", "#clause-test_3a1"}
    assert any("min(53.33, 40) = 40 " in line for line in lines(step))
    assert texts(check, "status") == ["NG"]


def test_an_edited_pack_is_declared_with_its_recorded_changes(page_on):
    files = {
        name: text.replace("at most 65 [", "at most 60 [") for name, text in built_in_packs()["rc1931"].files.items()
    }
    change = Entry("2026-04-01", "設計担当", "Office practice", "allowables.rule", (Text.same("65 → 60"),))
    edited = Pack("rc1931", files | {LOG_FILE: with_entry("", change, LOG_FILE)})
    page = page_on(BEAM, rules=Rulebook(built_in_packs() | {"rc1931": edited}))
    assert "edited or added rules (rc1931)" in texts(page, "cover")[0]
    assert "2026-04-0165 → 60設計担当Office practice" in words_of(page)


def test_a_verdict_carries_the_marks_of_all_that_it_rests_on(plate):
    assert texts(of_class(plate, "checks")[0], "mark") == ["C1", "D1", "E1", "G1"]
    assert texts(entry(plate, "Thinness"), "mark") == ["C1", "G1"]  # a step has only its own
    assert "E1" not in texts(entry(plate, "Least"), "mark")
    notes = {"C1": "not on a provision", "D1": "設計担当", "E1": "By its dimension.", "G1": "The figure is lost."}
    for mark, said in notes.items():
        assert said in words_of(by_id(plate, f"note-{mark}"))


def test_a_look_up_shows_its_row_and_a_root_its_equation_and_residual(plate):
    assert lines(entry(plate, "Least")) == ["Grade: High", "least = 3"]
    root = entry(plate, "Thickness")
    assert texts(root, "tag") == ["Solve", "Left", "Right", "Residual"]
    assert "t = 2.449" in lines(root)  # √6
    assert all(holds for line in lines(root) for _, holds in audit(line))


def test_a_projects_choice_of_amending_packs_is_among_the_conditions(own):
    def page(packs):
        members = members_from_document({"format": 2, "project": {"amended_by": packs}, "members": [BEAM]}, own, "test")
        return parsed(report_bytes(members, own, Options(lang="en", detail="none"), ".html").decode())

    chosen, left_out = page(["test"]), page([])
    assert [texts(each, "status") for each in (chosen, left_out)] == [["NG"], ["OK"]]
    assert "Amending packs that the project applies: test." in texts(chosen, "conditions")[0]
    assert "applies: none. Not applied: test." in texts(left_out, "conditions")[0]
