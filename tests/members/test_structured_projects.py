"""Format 2: cases, like, references, lists of records and the choice of amending packs."""

import math
import tomllib

import pytest

from kijun.evaluate.results import Results
from kijun.graph.folders import built_in_packs
from kijun.graph.pack import Pack
from kijun.graph.rulebook import Rulebook
from kijun.members.project import project_document, project_toml, with_cases
from kijun.problems import KijunError

G1 = """format = 2
[[members]]
id = "G1"
calc = "rc1931.rect"
b = "35 cm"
d = "70 cm"
As = "5-φ25"
sigma_28 = "160 kg/cm2"
"""
CASES = 'cases = [{ case = "常時", M = "19.5 t·m" }, { case = "地震時", M = "21 t·m", seismic = true }]\n'
LOAD = '[[members]]\nid = "F1"\ncalc = "test.load"\nw = "1.56 t/m"\nspan = "10 m"\n'  # M = 19.5 tf·m, R = 7.8 tf
TAKES = 'M = { member = "F1", take = "M" }\n'
SECTION = 'format = 2\n[[members]]\nid = "S1"\ncalc = "test.section"\nN = "50 t"\n'


@pytest.fixture
def project(read, own_book):
    return lambda text: read(text, "p.toml", book=own_book)


def member(name, *lines):
    return "\n".join(["[[members]]", f'id = "{name}"', *lines, ""])


def test_cases_share_the_members_inputs(project):
    found = project(G1 + CASES)
    assert [(each["case"], each["status"]) for each in found.results] == [("常時", "ng"), ("地震時", "ok")]
    assert found.results[0]["ratio"] == pytest.approx(1.185, rel=1e-3)


def test_like_takes_everything_that_is_not_given(project):
    others = member("G3", 'like = "G2"', '"M [t*m]" = 5') + member("G2", 'like = "G1"', 'b = "50 cm"')
    found = project(G1 + CASES + others + member("G4", 'like = "G1"', 'cases = [{ case = "風", M = "1 t·m" }]'))
    assert found.ids == ["G1", "G1", "G3", "G3", "G2", "G2", "G4"]
    assert found.given("b") == [35, 35, 50, 50, 50, 50, 35]
    assert found.given("M") == [1_950_000, 2_100_000, 500_000, 500_000, 1_950_000, 2_100_000, 100_000]
    assert found.given("seismic") == [False, True] * 3 + [False]


def test_like_a_member_that_is_written_once_for_each_case(project):
    rows = [G1.removeprefix("format = 2") + f'case = "{case}"\nM = "{M} t·m"' for case, M in (("a", 1), ("b", 19.5))]
    found = project("format = 2" + "\n".join([*rows, member("G2", 'like = "G1"')]))
    assert found.statuses == ["ok", "ng", "ok", "ng"]


def test_a_long_chain_of_likes(project):
    chain = "".join(member(f"G{n}", f'like = "G{n - 1}"') for n in range(12, 1, -1))
    assert project(G1 + 'M = "19.5 t·m"\n' + chain).statuses == ["ng"] * 12


@pytest.mark.parametrize(
    ("lines", "said"),
    [
        (member("G2", 'like = "G9"'), "no member 'G9'"),
        (member("G2", 'like = "G2"'), "loop"),
        (member("G2", 'like = "G3"') + member("G3", 'like = "G2"'), "loop"),
        (member("G2", 'like = "G1"', "cases = []"), "one or more cases"),
        (member("G2", 'like = "G1"', 'case = "a"', 'cases = [{ M = "1 t·m" }]'), "both 'case' and 'cases'"),
        (member("G2", 'like = "G1"', 'cases = [{ id = "G5" }]'), "its own 'id'"),
        (member("G2", 'like = "G1"', 'cases = [{ case = "a" }, { case = "a" }]'), "more than once"),
    ],
)
def test_a_member_that_cannot_be_spelled_out_is_an_error(project, lines, said):
    found = project(G1 + 'M = "1 t·m"\n' + lines)
    assert found.statuses[0] == "ok"
    assert set(found.statuses[1:]) == {"error"}
    assert said in found.said(1)


@pytest.mark.parametrize("line", [CASES, TAKES, 'like = "G0"'])
def test_format_1_has_none_of_this(project, line):
    found = project(G1.replace("format = 2", "") + line)
    assert found.statuses == ["error"]
    assert "format = 2" in found.said()


def test_flat_rows_fold_back_into_cases(project, own_book):
    flat = project(G1 + CASES)
    text = project_toml(with_cases(project_document(flat.members), own_book))
    assert tomllib.loads(text)["members"] == tomllib.loads(G1 + CASES)["members"]
    assert project_document(flat.members)["format"] == 1


def test_a_taken_value_is_converted_and_carries_its_source(project):
    found = project(G1 + TAKES + LOAD)
    taken = found.results[0]["inputs"]["M"]
    assert (found.statuses[0], taken["value"]) == ("ng", pytest.approx(1_950_000))
    assert taken["taken"] == [{"member": "F1", "case": None, "name": "M", "cites": ["rc1931:74"]}]
    assert project_document(found.members)["members"][0]["M"] == {"member": "F1", "take": "M"}


def test_a_reference_is_no_number_until_it_is_answered(project):
    assert list(Results(project(G1 + TAKES + LOAD).members.groups[0].batch).status) == ["error"]


def test_references_chain_and_go_by_case(project):
    loads = LOAD.replace('w = "1.56 t/m"', 'cases = [{ case = "a", w = "1 t/m" }, { case = "b", w = "2 t/m" }]')
    again = member("F2", 'like = "F1"', 'w = { member = "F1", take = "w" }', 'span = "4 m"')
    cases = 'cases = [{ case = "b" }, { case = "c", M = { member = "F2", take = "M", case = "a" } }, { case = "d" }]\n'
    found = project(G1 + TAKES.replace("F1", "F2") + cases + again + loads)
    assert found.statuses[:3] == ["ok", "ok", "error"]
    assert [each["inputs"]["M"]["value"] for each in found.results[:2]] == [400_000, 200_000]
    assert "Name one with case =, from: a, b" in found.said(2)


@pytest.mark.parametrize(
    ("reference", "load", "said"),
    [
        ('{ member = "F9", take = "R" }', LOAD, "no member 'F9'"),
        ('{ member = "F1", take = "Rr" }', LOAD, "Did you mean R"),
        ('{ member = "F1", take = "R" }', LOAD, "wrong dimension"),
        ('{ member = "F1", take = "R" }', LOAD.replace('"10 m"', '"-10 m"'), "F1, which is in error"),
        ('{ member = "F1", take = "R" }', LOAD.replace('span = "10 m"', ""), "F1 has no result for R"),
        ('{ member = "F1", take = "R" }', LOAD + LOAD, "No one load case"),
        ('{ member = "G1", take = "As" }', LOAD, "loop: G1 → G1"),
        ('{ member = "F1", take = "R" }', LOAD.replace('"10 m"', '{ member = "G1", take = "d" }'), "G1 → F1 → G1"),
        ('{ member = "F1" }', LOAD, "take"),
    ],
)
def test_a_reference_that_fails_never_falls_back_on_the_default(project, reference, load, said):
    found = project(f'{G1}M = "1 t·m"\nAs_c = {reference}\n{load}')
    assert found.statuses[0] == "error"
    assert said in found.said()


def test_records_with_units_labels_defaults_and_bars(project):
    plates = (
        'plates = [{ part = "フランジ", b = "200 mm", "h [cm]" = 2 }, { "幅" = "1 cm", h = "0.5 m", As = "2-φ20" }]\n'
    )
    found = project(SECTION + plates + member("S2", 'like = "S1"', 'plates = [{ b = "4 cm", h = "10 cm" }]'))
    assert found.values("A") == [pytest.approx(90 + 2 * math.pi), 40]
    assert (found.values("A_f"), found.statuses) == ([40, 0], ["ok", "ng"])


def test_one_list_under_two_spellings(project):
    other = member("S2", 'calc = "test.section"', '"板" = [{ b = "4 cm", h = "10 cm", As = "1 cm2" }]')
    assert project(SECTION + 'plates = [{ b = "1 cm", h = "2 cm" }]\n' + other).values("A") == [2, 41]


def test_a_field_or_a_whole_list_may_be_taken(project):
    plates = 'plates = [{ b = "1 cm", h = "1 cm" }, { b = "1 cm", h = { member = "F1", take = "span" } }]\n'
    other = member("S2", 'calc = "test.section"', 'plates = { member = "S1", take = "plates" }')
    found = project(SECTION + plates + other + LOAD)
    assert found.values("A")[:2] == [1001, 1001]
    assert found.results[0]["inputs"]["plates"]["taken"][0]["at"] == "2.h"


@pytest.mark.parametrize(
    ("plates", "said"),
    [
        ('[{ b = "1 cm", h = "1 cm" }, { b = "1 cm", h = 1 }]', "item 2, h: The number has no unit"),
        ('[{ b = "1 cm", h = "1 cm", Ass = "1 cm2" }]', "Did you mean As"),
        ('[{ b = "1 cm", "幅" = "2 cm", h = "1 cm" }]', "given twice"),
        ('[{ b = { x = 1 }, h = "1 cm" }]', "item 1, b"),
        ('["1 cm"]', "list of records"),
        ('"1 cm"', "list of records"),
    ],
)
def test_bad_records(project, plates, said):
    found = project(
        f"{SECTION}plates = {plates}\n" + member("S2", 'like = "S1"', 'plates = [{ b = "1 m", h = "1 m" }]')
    )
    assert found.statuses == ["error", "ok"]
    assert said in found.said()


def test_an_empty_list_is_not_ok(project):
    assert project(SECTION + "plates = []").statuses == ["incomplete"]


@pytest.mark.parametrize("written", ["1981-06-01", '"昭和56年6月1日"', '"1981/6/1"'])
def test_dates(project, written):
    assert project_document(project(f"{LOAD}built = {written}").members)["members"][0]["built"] == "1981-06-01"


def test_a_year_is_no_date(project):
    assert "as a date" in project(f'{LOAD}"built [date]" = 1981').said()


def test_cases_that_differ_in_the_members_own_input_get_a_notice(project):
    plates = 'plates = [{ b = "1 m", h = "1 m" }]\n'
    same = 'cases = [{ case = "a", factor = 1 }, { case = "b", N = "60 t" }]\n'
    other = 'cases = [{ case = "a" }, { case = "b", factor = 2, plates = [{ b = "1 m", h = "2 m" }] }]'
    found = project(SECTION + plates + same + member("S2", 'like = "S1"', other))
    assert [found.noticed(at).count("belongs to the member") for at in range(4)] == [0, 0, 2, 2]


@pytest.fixture(scope="module")
def amended(own_book):
    def pack(name, amendment):
        rule = f'clause 1 "条" / "Article"\n  source provision, shall\n  summary "要約" / "Summary"\n  {amendment}\n'
        return Pack(name, {"pack.toml": own_book.packs["test"].files["pack.toml"], "a.rule": rule})

    halves = pack("office", "amend sigma_ca of rc1931:73.1 before rc1931:75: times 0.5")
    raises = pack("other", "amend sigma_sa of rc1931:74 before rc1931:75: times 2")
    return Rulebook(built_in_packs() | {"office": halves, "other": raises})


@pytest.mark.parametrize(
    ("line", "limits", "note"),
    [
        ("", [80 / 3, 2400], ""),
        (
            'amended_by = ["office"]',
            [80 / 3, 1200],
            "Amending packs that the project applies: office. Not applied: other.",
        ),
        (
            "amended_by = []",
            [160 / 3, 1200],
            "Amending packs that the project applies: none. Not applied: office, other.",
        ),
    ],
)
def test_a_project_chooses_its_amending_packs(read, amended, line, limits, note):
    found = read(f'{G1}M = "1 t·m"\n[project]\n{line}', "p.toml", book=amended)
    assert found.values("sigma_ca") + found.values("sigma_sa") == pytest.approx(limits)
    assert found.notes == note


def test_a_chosen_pack_that_is_absent_stops_the_run(project):
    with pytest.raises(KijunError, match="no pack 'office'"):
        project(G1 + '[project]\namended_by = ["office"]')
