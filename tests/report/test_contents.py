"""What a report says."""

import re

import pytest
from report.samples import BEAM, FAILING, by_id, entry, lines, texts, without
from typeset.calculator import audit, of_class, parsed, words_of

from kijun.evaluate.run import Run
from kijun.members.project import members_from_document
from kijun.members.read import read_members
from kijun.report.fragment import member_html
from kijun.report.render import Options, report_bytes
from kijun.report.words import catalogue

WAIVED = FAILING | {"waive": {name: {"by": "照査担当", "reason": "補強済み"} for name in ("concrete", "steel")}}
CASES = [BEAM | {"case": "light"}, BEAM | {"case": "heavy", "M": "8 t·m"}, FAILING]


def test_a_step_has_its_formula_substitution_result_and_citation(page_on):
    step = entry(page_on(BEAM), "Concrete stress in bending")
    formula, numbers, result = lines(step)[-1].split(" = ")[1:]
    assert formula == "((2M)/(k·j·b·d²))"
    assert numbers.startswith("((2 × 650,000)/(0.4054")
    assert result == "40.85 kgf/cm² ; 4.006 N/mm²;"
    assert texts(step, "cites") == ["[RC 1931 Reference eq. (8)]"]


def test_inputs_are_shown_as_typed_and_as_used(page_on):
    rows = [[words_of(cell) for cell in row] for row in of_class(page_on(BEAM), "inputs")[0].iter("tr")]
    assert ["Bending moment", "M", "6.5 t·m → 650,000 kgf·cm (63.74 kN·m)"] in rows
    assert ["Width", "b", "30 cm"] in rows
    assert any(row[0] == "Earthquake case" and row[1].startswith("no default") for row in rows)


def test_whatever_is_not_ok_is_counted_and_explained(page_on):
    bad = [FAILING, without(BEAM, "M") | {"id": "G3"}, BEAM | {"id": "G4", "b": "0 cm"}, {"id": "G5", "calc": "none"}]
    page = page_on(BEAM, *bad)
    assert texts(page, "count") == ["1", "1", "1", "0", "2"]
    assert "4 of 5 not OK." in texts(page, "notice")
    assert texts(of_class(page, "summary")[0], "status") == ["OK", "NG", "Incomplete", "Error", "Error"]
    assert "'Bending moment' is not given" in words_of(of_class(page, "member")[2])
    assert "b > 0 must hold" in words_of(of_class(page, "member")[3])
    assert "Every member is OK" not in words_of(page)


def test_a_near_miss_gains_digits(page_on):
    page = page_on(BEAM | {"M": "848560 kgf*cm"})  # 53.3333 / 40.854 × 650,000 = 848,550
    check = next(each for each in of_class(page, "check") if "NG" in texts(each, "status"))
    assert [holds for _, holds in audit(lines(check)[0])] == [True, True]
    assert " > " in lines(check)[0]
    assert 1 < float(texts(check, "outcome")[0].split()[0]) < 1.0001


@pytest.mark.parametrize("detail", ["all", "none"])
def test_a_waiver_shows_wherever_the_status_does(page_on, detail):
    page = page_on(WAIVED, detail=detail)
    assert texts(page, "notice")[0] == "1 of 1 would not be OK without a waiver. Checks waived: 2."
    assert texts(of_class(page, "counts")[0], "waived") == ["1With waiver"]
    assert "OK" not in texts(page, "status")
    assert texts(of_class(page, "summary")[0], "waived") == ["Waived", "Waived", "With waiver"]
    assert "NG照査担当補強済みG2" in words_of(page)
    assert all("Waived 2" in head for head in texts(page, "member-head"))
    assert all("otherwise it is NG" in check for check in texts(page, "check"))


def test_a_waiver_on_a_case_that_does_not_govern_is_in_the_summary(page_on):
    waived = BEAM | {"case": "b", "waive": {"steel": {"by": "A", "reason": "B"}}}
    page = page_on(BEAM | {"case": "a", "M": "8 t·m"}, waived)
    assert texts(of_class(page, "summary")[0], "waived") == ["Waived"]


@pytest.mark.parametrize(
    ("detail", "printed"),
    [
        ("all", ["G1（light）", "G1（heavy）", "G2"]),
        ("governing", ["G1（heavy）", "G2"]),
        ("failing", ["G2"]),
        ("none", []),
    ],
)
def test_detail_chooses_whose_steps_are_printed(page_on, detail, printed):
    page = page_on(*CASES, detail=detail)
    assert [words_of(head.find("h2")).split()[1] for head in of_class(page, "member-head")] == printed
    assert texts(page, "count")[:2] == ["2", "1"]
    assert "G1heavyworst of 2" in texts(page, "summary")[0]


@pytest.mark.parametrize(
    ("units", "sides"),
    [
        ("source", "40.85 ≦ 53.33 kgf/cm²"),
        ("si", "4.006 ≦ 5.230 N/mm²"),
        ("both", "40.85 ≦ 53.33 kgf/cm² (4.006 ≦ 5.230 N/mm²)"),
    ],
)
def test_units(page_on, units, sides):
    page = page_on(BEAM, units=units)
    assert texts(of_class(page, "summary")[0], "math") == [sides]
    assert ("N/mm²" in words_of(page)) == (units != "source")


@pytest.mark.parametrize("lang", ["ja", "en", "both"])
def test_languages_share_one_printing_of_the_mathematics(page_on, lang):
    words = words_of(page_on(BEAM, lang=lang))
    assert ("照査結果一覧" in words, "Summary of checks" in words) == (lang != "en", lang != "ja")
    assert any("ぁ" <= char <= "鿿" for char in words) == (lang != "en")
    assert words.count("2 × 650,000") == 1


def test_both_catalogues_have_the_same_keys():
    assert catalogue("ja").keys() == catalogue("en").keys()


def test_an_amendment_shows_before_and_after_with_both_clauses(page_on):
    step = entry(page_on(BEAM | {"seismic": True}, units="source"), "Allowable tension in steel")
    assert lines(step)[0] == "σ_sa,0 = 1,200 kgf/cm²"
    assert lines(step)[-1].endswith("1,200 × 1.5 = 1,800 kgf/cm²")
    assert texts(step, "cites") == ["[RC 1931 Art. 74, Art. 75]"]


def test_a_solved_input_is_marked_as_inferred_and_followed_by_the_forward_check(page_on):
    page = page_on(without(BEAM, "M"), wanted="M")
    bound = float(texts(page, "headline")[0].split()[2].replace(",", ""))
    assert bound == pytest.approx(650_000 * (160 / 3) / 40.854, rel=1e-3)
    assert "Concrete stress [RC 1931 Art. 73(1)" in texts(page, "inference")[0]
    assert of_class(page, "inference")[0].find(".//{*}svg") is not None
    cover, summary = texts(page, "notice")
    assert "M was solved for" in cover
    assert "rests on an inferred input for 1 of 1" in summary
    assert texts(of_class(page, "inputs")[0], "inferred") == ["Inferred"]
    assert re.search("1.00 OK.* Inferred", texts(page, "member-head")[0])


def test_candidates_are_ranked(page_on):
    page = page_on(without(BEAM, "As"), wanted="As=2-φ16,6-φ22,4-φ22")
    rows = [[words_of(cell) for cell in row] for row in of_class(page, "inference")[0].iter("tr")][1:]
    assert [(row[0], row[1], row[-1]) for row in rows] == [
        ("1", "4-φ22", "OK"),
        ("2", "6-φ22", "OK"),
        ("—", "2-φ16", "NG"),
    ]


def test_it_says_when_nothing_passes(page_on, report_on):
    hopeless = without(FAILING, "sigma_28")  # the steel fails whatever the concrete
    page = page_on(hopeless, wanted="sigma_28")
    assert "nothing passes" in texts(page, "headline")[0]
    assert "No value passes for 1 of 1" in texts(page, "notice")[1]
    assert not report_on(hopeless, wanted="sigma_28").all_ok


def test_the_clauses_cited_are_in_the_appendix_with_their_summaries(page_on, book):
    row = words_of(by_id(page_on(BEAM), "clause-rc1931_3a73.1"))
    assert book.block("rc1931:73.1").summary.text.en in row


def test_the_fragment_leads_from_numbers_to_steps_and_clauses(book):
    member = Run(members_from_document({"members": [BEAM]}, book, "test")).member(0)
    elements = list(parsed(member_html(member, book, "en")).iter())
    assert {"sigma_c", "sigma_ca", "M"} <= {each.get("data-name") for each in elements}
    assert "rc1931:73.1" in {each.get("data-clause") for each in elements}
    assert not any(each.get("href") or each.get("data-audit") for each in elements)


def test_the_conditions_say_what_a_calculation_covers(page_on, book):
    assert book.calculation("rc1931.rect").summary.en in words_of(page_on(BEAM, detail="none"))


def test_a_member_that_checks_nothing_is_computed_and_never_ok(page_on):
    page = page_on({"id": "W", "calc": "steel1956.wind", "h": "2 m", "form": "deck_girder"})
    assert texts(page, "status") == ["Computed", "Computed"]
    assert texts(of_class(page, "counts")[0], "computed") == ["1Computed"]
    assert texts(page, "count")[0] == "0"
    assert texts(page, "notice") == ["1 of 1 computed only, with nothing checked."]


@pytest.mark.parametrize("detail", ["all", "none"])
def test_a_notice_is_in_the_summary_and_with_its_member(page_on, detail):
    page = page_on(BEAM | {"M": "6.5 kgf*m"}, detail=detail)  # a slip for tonnes
    (notice,) = (each for each in texts(page, "results")[0].split("Notices on 1 of 1.")[1:])
    assert "0.01" in notice
    assert "Every member is OK" not in words_of(page)
    assert all("0.01" in texts(member, "notice")[0] for member in of_class(page, "member"))


def test_a_further_case_prints_only_what_differs(page_on):
    first, other, second = of_class(page_on(CASES[0], FAILING, CASES[1]), "member")[::1]
    assert [words_of(each.find(".//h2")) for each in (first, other, second)] == [
        "3.1 G1（light）",
        "3.2 G1（heavy）",
        "3.3 G2",
    ]
    assert "differ from 3.1 G1（light）" in words_of(other)
    assert [words_of(row[0]) for row in of_class(other, "inputs")[0].iter("tr")] == ["Bending moment"]
    assert ["Neutral axis ratio" in words_of(each) for each in (first, other, second)] == [True, False, True]
    assert "2 × 800,000" in words_of(other)


def test_a_table_works_the_governing_member_and_leaves_no_verdict_out(page_on):
    waived = BEAM | {"id": "G3", "waive": {"steel": {"by": "A", "reason": "B"}}}
    page = page_on(
        BEAM, FAILING, waived, without(BEAM, "M") | {"id": "G4"}, BEAM | {"id": "G5", "b": "0 cm"}, detail="table"
    )
    assert [words_of(head.find("h2")) for head in of_class(page, "member-head")] == ["3.1 G2"]
    rows = {}
    for row in (row for table in of_class(page, "listed") for row in table.find("tbody")):
        rows.setdefault(words_of(row[0]), []).extend(map(words_of, row[1:]))
    assert rows["G1"][:2] == ["30", "650,000"]
    assert {"40.85", "53.33", "898.7", "1,200"} < set(rows["G1"])
    assert {name: cells[-3:] for name, cells in rows.items()} == {
        "G1": ["0.77 OK", "0.75 OK", "OK"],
        "G2": ["1.53 NG", "1.50 NG", "NG"],
        "G3": ["0.77 OK", "Waived", "OK"],
        "G4": ["Incomplete", "Incomplete", "Incomplete"],
        "G5": ["—", "—", "Error"],
    }
    targets = {f"#{each.get('id')}" for each in page.iter()}
    assert {link.get("href") for link in page.iter("a")} <= targets


def test_what_a_reader_skipped_is_among_the_conditions(book, tmp_path):
    table = tmp_path / "beams.csv"
    table.write_text(
        "id,calc,b [cm],d [cm],As,M [t*m],sigma_28 [kg/cm2],担当\nG1,rc1931.rect,30,55,4-φ22,6.5,160,x\n", "utf-8"
    )
    members = read_members(table, book)
    page = parsed(report_bytes(members, book, Options(lang="en", detail="none"), ".html").decode())
    assert any("担当" in note.en for note in members.notes)
    assert all(note.en in texts(page, "conditions")[0] for note in members.notes)


def test_a_list_is_a_table_and_a_taken_value_leads_to_its_member(book):
    axles = [{"x": "0 m", "P": "1.5 t"}, {"x": "3 m", "P": "4.5 t"}]
    train = {"id": "F1", "calc": "statics.moving_load", "span": "8 m", "axles": axles}
    document = {"format": 2, "members": [train, BEAM | {"M": {"member": "F1", "take": "M_max"}}]}
    page = parsed(
        report_bytes(members_from_document(document, book, "test"), book, Options(lang="en"), ".html").decode()
    )
    rows = [list(map(words_of, row)) for row in of_class(page, "listed")[0].find("tbody")]
    assert rows == [["1", "0", "1,500"], ["2", "3", "4,500"]]
    assert "Mmax = 9,855 kgf·m" in texts(page, "summary")[0]  # 6 t × (4 − 0.375)² / 8
    (link,) = (each for each in of_class(page, "member")[1].iter("a") if each.get("href") == "#member-0")
    assert words_of(link).startswith("← F1")
    assert words_of(by_id(page, "member-0")) == "3.1 F1"


def test_the_summary_gives_a_rating_and_the_part_whose_check_governs(page_on, make_book):
    rule = """clause 1 "橋" / "Bridge"
  source mechanics
  summary "橋。" / "A bridge."
  input load > 0 "荷重" / "Load"
  rating "耐荷率" / "Rating" = 10 / load
  check deck "応力度" / "Stress": load <= 20
  check girder "応力度" / "Stress": load <= 10
calc span "橋" / "Bridge"
  summary "橋。" / "A bridge."
  uses test:1
  checks deck, girder
  results rating
  chapter "床版" / "Deck": deck
  chapter "主桁" / "Girders": girder, rating
"""
    page = page_on({"id": "B", "calc": "test.span", "load": 8}, rules=make_book(rule, 2))
    assert re.search("Girders Stress .*Rating rating = 1.25", texts(page, "summary")[0])
    assert "Rating rating = 1.25" in texts(page, "member-head")[0]
    assert texts(of_class(page, "checks")[0], "group") == ["Deck", "Girders"]
