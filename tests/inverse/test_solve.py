import json
import math
import random

import numpy as np
import pytest

import kijun
from kijun.evaluate.run import Run
from kijun.evaluate.status import Status
from kijun.files import bundled
from kijun.inverse.solve import solve
from kijun.members.project import members_from_document, project_document
from kijun.members.read import read_members

BEAM = {"id": "G1", "calc": "rc1931.rect", "b": "30 cm", "d": "55 cm", "M": "6.5 t*m", "sigma_28": "160 kg/cm2"}
STRUT = {"id": "C1", "calc": "steel1956.compression", "A_g": "100 cm2", "r": "5 cm", "combination": "primary"}
HEAD = 'clause 1 "条" / "Article"\n  source provision, shall\n  summary "要約" / "Summary"\n'
LABEL = '"名" / "Label"'


@pytest.fixture
def solved(cli, tmp_path):
    """Runs the command on these members."""

    def run(wanted, *members, options=("--json",)):
        path = tmp_path / "members.json"
        path.write_text(json.dumps({"members": members}), encoding="utf-8")
        return cli("solve", path, "--for", wanted, *options)

    return run


def ends(piece):
    return (piece.low.value if piece.low else -math.inf, piece.high.value if piece.high else math.inf)


def pieces(book, wanted, *members):
    return solve(members_from_document({"members": list(members)}, book, "test"), book, wanted).solved[0].pieces


@pytest.mark.parametrize(("b", "moment", "sigma_28"), [(30, 6.5e5, 160), (45, 2.4e6, 210), (100, 9e4, 120)])
def test_solved_values_agree_with_the_design_formulas_for_a_rectangle(solved, b, moment, sigma_28):
    # Reference formulas (1) to (4): the section at which concrete and steel reach their allowables together.
    concrete = min(sigma_28 / 3, 65)
    root = math.sqrt(6 * 15 / (3 * 1200 + 2 * 15 * concrete))
    depth = (1200 + 15 * concrete) / (15 * concrete) * root * math.sqrt(moment / b)
    area = concrete / (2 * 1200) * root * math.sqrt(moment * b)
    beam = BEAM | {"b": f"{b} cm", "d": f"{depth} cm", "As": f"{area} cm2", "M": f"{moment} kgf*cm"}
    beam["sigma_28"] = f"{sigma_28} kgf/cm2"
    for name, side, expected in (("As", "min", area), ("d", "min", depth), ("M", "max", moment)):
        assert solved(name, beam).json["members"][0]["solved"][side] == pytest.approx(expected, rel=1e-6)


def test_solved_values_agree_with_the_design_formulas_for_a_tee(book):
    given = {"b [cm]": [120], "M [kgf*cm]": [3.6e6], "sigma_28 [kgf/cm2]": [180], "t_ratio": [0.2]}
    design = kijun.load().check("rc1931.tee_design", given)
    tee = {"id": "T", "calc": "rc1931.tee", "b": "120 cm", "b0": "30 cm", "M": "36 t*m", "sigma_28": "180 kg/cm2"}
    (piece,) = pieces(book, "As", tee | {name: f"{design[name][0]} cm" for name in ("d", "t")})
    assert piece.low.value == pytest.approx(design["As"][0], rel=1e-6)


def test_the_bound_names_its_check_clause_and_load_case(solved):
    ordinary, seismic = BEAM | {"case": "常時"}, BEAM | {"case": "地震時", "M": "11 t*m", "seismic": True}
    ran = solved("As", ordinary, seismic)
    first, second = ran.json["members"]
    assert ran.code == 0
    assert first["solved"] == second["solved"]
    assert (first["solved"]["max"], first["solved"]["unit"]) == (None, "cm2")
    bound = first["solved"]["min_bound_by"]
    assert (bound["check"], bound["case"], bound["cites"]) == ("steel", "地震時", ["rc1931:74", "rc1931:75"])
    assert second["values"]["sigma_s"]["value"] == pytest.approx(1800, rel=2e-4)
    assert (first["status"], second["status"]) == ("ok", "ok")


@pytest.mark.parametrize(
    ("stress", "slenderness"), [(700, 100), (595, 110), (595.02, math.sqrt(604.98 / 0.05)), (500, 120)]
)
def test_the_longest_strut_on_each_part_of_the_column_curve(book, stress, slenderness):
    first = pieces(book, "l", STRUT | {"P": f"{stress * 100} kgf"})[0]
    assert first.high.value == pytest.approx(5 * slenderness, rel=1e-4 if stress == 595 else 1e-6)


def test_the_jump_of_the_column_curve_gives_a_range_in_pieces(book, solved):
    # Just past l/r = 110 the curve steps up from 595 to 7,200,000 / 110² = 595.04.
    strut = STRUT | {"P": "59502 kgf"}
    expected = [(-math.inf, 5 * math.sqrt(604.98 / 0.05)), (550, 5 * math.sqrt(7.2e6 / 595.02))]
    assert [ends(piece) for piece in pieces(book, "l", strut)] == [pytest.approx(each, rel=1e-7) for each in expected]
    assert "in 2 pieces" in solved("l", strut, options=()).out


@pytest.mark.parametrize(
    ("check", "expected"),
    [
        ("(x - 1234)^2 + 100000 <= 100001", [(1233, 1235)]),
        ("abs(x - 7) >= 0.01", [(-math.inf, 6.99), (7.01, math.inf)]),
        ("x * (20 - x) <= 99.99", [(-math.inf, 9.9), (10.1, math.inf)]),
        ("x < -3 or (x >= 5 and x <= 5.001)", [(-math.inf, -3), (5, 5.001)]),
        ("x <= 2000000000000", [(-math.inf, 2e12)]),
    ],
)
def test_narrow_windows_gaps_and_far_bounds_are_found(make_book, check, expected):
    book = make_book(HEAD + f"  input x {LABEL}\n  check c {LABEL}: {check}")
    found = [ends(piece) for piece in pieces(book, "x", {"id": "1", "calc": "test:1"})]
    assert found == [pytest.approx(each, rel=1e-6) for each in expected]


def test_a_whole_number_has_whole_bounds(make_book):
    book = make_book(HEAD + f"  input x whole >= 1 {LABEL}\n  check c {LABEL}: 2 * x >= 4321")
    assert [ends(piece) for piece in pieces(book, "x", {"id": "1", "calc": "test:1"})] == [(2161, math.inf)]


def test_nothing_passes(solved):
    member = BEAM | {"M": "60 t*m"}
    ran = solved("As", member)
    found = ran.json["members"][0]
    assert (ran.code, found["solved"]["passes"], found["status"]) == (1, False, "incomplete")
    assert found["solved"]["obstacle"]["check"] == "concrete"
    assert "Nothing passes" in solved("As", member, options=()).out


def test_another_missing_input_is_named_and_nothing_passes(solved):
    ran = solved("As", {name: value for name, value in BEAM.items() if name != "sigma_28"}, options=())
    assert (ran.code, "Nothing passes" in ran.out, "sigma_28" in ran.out) == (1, True, True)


def test_a_member_with_an_unreadable_load_case_is_not_solved(solved):
    ran = solved("As", BEAM | {"case": "a"}, BEAM | {"case": "b", "M": "12"}, BEAM | {"id": "G2"})
    assert [member["solved"] is not None for member in ran.json["members"]] == [False, False, True]
    assert ran.code == 1


def test_candidates_that_pass_are_ranked_by_what_they_have_to_spare(solved):
    # At least 11.2 cm² is needed; these are 7.6, 15.2, 11.4 and 19.0.
    member = solved("As=2-φ22,4-φ22,3-φ22,5-φ22", BEAM).json["members"][0]
    ranked = [(each["value"], each["rank"]) for each in member["solved"]["candidates"]]
    assert ranked == [("3-φ22", 1), ("4-φ22", 2), ("5-φ22", 3), ("2-φ22", None)]
    assert member["inputs"]["As"]["value"] == pytest.approx(3 * math.pi * 1.1**2, rel=1e-3)


@pytest.mark.parametrize(
    ("wanted", "words"), [("sigma_82", "Did you mean sigma_28"), ("seismic", "List candidates"), ("As=", "1 to")]
)
def test_a_bad_request_is_refused(solved, wanted, words):
    ran = solved(wanted, BEAM)
    assert (ran.code, words in ran.err) == (2, True)


@pytest.fixture(scope="module")
def questions(book):
    """Members of the example projects that pass, each with a number that it gives, in a seeded order."""
    found = []
    for path in sorted(bundled("docs/examples").glob("*.toml")):
        members = read_members(path, book)
        for entry, code in zip(project_document(members)["members"], Run(members).codes, strict=True):
            calculation = book.calculation(entry["calc"])
            inputs = (each for each in calculation.inputs.values() if each.kind == "number" and not each.is_list)
            found += [
                (entry, each) for each in inputs if each.name in entry and calculation.checks and code == Status.OK
            ]
    random.Random(1956).shuffle(found)
    return found


@pytest.mark.parametrize("draw", range(60))
def test_each_bound_passes_and_a_value_just_beyond_it_fails(book, questions, draw):
    entry, quantity = questions[draw]
    found = pieces(book, quantity.name, entry)

    def statuses(values):
        trials = [entry | {"id": str(i), quantity.name: f"{x!r} {quantity.unit}".strip()} for i, x in enumerate(values)]
        return Run(members_from_document({"members": trials}, book, "test")).results[0].status

    for piece in found:
        for end, outward in ((piece.low, -1), (piece.high, 1)):
            if end:
                beyond = end.value + outward * (1 if quantity.is_whole else 3e-7 * abs(end.value) + 1e-9)
                assert list(statuses([end.value, float(end.shown), beyond]) == "ok") == [True, True, False], (
                    entry["calc"],
                    quantity.name,
                )
    anywhere = np.geomspace(0.011, 1.1e7, 90)
    anywhere = (np.ceil(anywhere) if quantity.is_whole else anywhere).tolist()
    for x, status in zip(anywhere, statuses(anywhere), strict=True):
        holding = [piece for piece in found if piece.holds(x)]
        has_no_room = status == "error" and holding and None in (holding[0].low, holding[0].high)
        assert (status == "ok") == bool(holding) or has_no_room, (entry["calc"], quantity.name, x)


@pytest.mark.parametrize(("written", "name"), [("σ28", "sigma_28"), ("幅", "b")])
def test_the_input_may_be_named_as_a_header_names_it(solved, written, name):
    beam = BEAM | {"As": "4-φ22"}
    assert solved(written, beam).json == solved(name, beam).json


def test_a_waiver_is_shown_beside_the_verdict(solved):
    waiver = {"concrete": {"by": "照査担当", "reason": "補強済み"}}
    assert "OK (waived: concrete)" in solved("As", BEAM | {"waive": waiver}, options=()).out


def test_what_is_skipped_in_reading_is_said(cli, tmp_path):
    path = tmp_path / "beams.csv"
    path.write_text(f"{','.join(BEAM)},判定\n{','.join(BEAM.values())},OK\n", encoding="utf-8")
    assert "判定' is not read" in cli("solve", path, "--for", "As", "--json").err
