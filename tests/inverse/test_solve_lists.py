import pytest

from kijun import KijunError
from kijun.inverse.as_json import solution_json
from kijun.inverse.solve import solve
from kijun.members.project import members_from_document

RULES = """calc beam "Beam"
  input axles list default none "Axles"
    field x [m] >= 0 "Place"
    field P [tf] > 0 "Load"
  input rows list "Rows"
    field As [cm2] > 0 "Bars"
      bars sum bar_area of rc1931:bar.1
    field d [cm] > 0 "Depth"
  input W [tf*m] list >= 0 "Dead moments"
  input built date default 1960-01-01 "Built"
  sigma_a [kgf/cm2] "Allowable"
    cites rc1931:74
    = 1000 [kgf/cm2] when built >= 1956-05-01
    = 100 [kgf/cm2] otherwise
  check bending "Bending": sum(axles.P * axles.x) + sum(W) <= sum(rows.As * rows.d) * sigma_a
    cites rc1931:74
"""
# The moments are 2 + 12 + 4 = 18 tf·m, against 20 + 5 = 25.
BEAM = {
    "id": "G",
    "calc": "test.beam",
    "axles": [{"x": "1 m", "P": "2 t"}, {"x": "2 m", "Load": "6000 kgf"}],
    "rows": [{"As": "40 cm2", "d": "50 cm"}, {"As": "12.5 cm2", "d": "40 cm"}],
    "W": "1 t*m; 3 t*m",
}


@pytest.fixture(scope="module")
def solved(make_book):
    book = make_book(RULES, 2)

    def run(wanted, *members):
        read = members_from_document({"format": 2, "members": list(members or [BEAM])}, book, "test")
        return solution_json(solve(read, book, wanted, plot_lang="en"))["members"]

    return run


@pytest.mark.parametrize(
    ("wanted", "side", "expected", "is_total"),
    [
        ("axles.P", "max", 8 * 21 / 14, True),
        ("axles.2.P", "max", 9.5, False),
        ("rows.As", "min", 52.5 * 18 / 25, True),
        ("rows.1.As", "min", 26, False),
        ("W", "max", 11, True),
        ("W.2", "max", 10, False),
    ],
)
def test_a_total_or_one_item(solved, wanted, side, expected, is_total):
    (member,) = solved(wanted)
    assert (member["solved"][side], member["solved"]["total"]) == (pytest.approx(expected, rel=1e-6), is_total)
    assert (member["solved"]["adopted"], member["ratio"]) == (None, pytest.approx(18 / 25))


def test_bars_count_with_their_area(solved):
    (member,) = solved("rows.As", BEAM | {"rows": [{"As": "4-φ20", "d": "50 cm"}, {"As": "2-φ20", "d": "20 cm"}]})
    assert member["solved"]["min"] == pytest.approx(1800 / 40, rel=1e-6)  # the mean depth is 40 cm


def test_a_field_that_is_left_out_is_inferred(solved):
    (member,) = solved("rows.1.As", BEAM | {"rows": [{"d": "50 cm"}, BEAM["rows"][1]]})
    assert (member["solved"]["adopted"], member["status"]) == ("26 cm2", "ok")
    assert [row["As"] for row in member["inputs"]["rows"]["value"]] == [26, 12.5]


@pytest.mark.parametrize(("wanted", "best"), [("axles.2.P=12 t,9 t,3 t", "9 t"), ("W.2=11 t*m,9 t*m", "9 t*m")])
def test_candidates_for_one_item(solved, wanted, best):
    candidates = solved(wanted)[0]["solved"]["candidates"]
    assert (candidates[0]["value"], candidates[-1]["status"]) == (best, "ng")


def test_a_case_without_the_list_does_not_bound_it(solved):
    unloaded = {key: value for key, value in BEAM.items() if key != "axles"}
    first, second = solved("axles.P", unloaded | {"case": "dead"}, BEAM | {"case": "live"})
    assert (first["solved"], second["solved"]["max"]) == (None, pytest.approx(12))


def test_a_date(solved):
    (member,) = solved("built")
    assert (member["solved"]["min"], member["solved"]["max"]) == ("1956-05-01", None)
    assert member["inputs"]["built"] == {"value": "1956-05-01", "unit": "date", "origin": "given"}


@pytest.mark.parametrize(
    ("wanted", "words"),
    [
        ("axles", "--for axles.x"),
        ("axles.p", "Did you mean axles.P"),
        ("axles.P=1 t", "axles.1.P"),
        ("axles.0.P", "not an input"),
    ],
)
def test_a_bad_request_says_what_to_write(solved, wanted, words):
    with pytest.raises(KijunError, match=words):
        solved(wanted)
