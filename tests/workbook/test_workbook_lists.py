"""The constructs of pack format 2: lists, loops, searches, requirements and notices."""

from datetime import date
from pathlib import Path

import pytest
from workbook.recalculation import (
    ENTRY,
    RECOMPUTE,
    STATE,
    VALUE,
    Change,
    assert_cache_is_true,
    assert_excel_takes,
    assert_follows_engine,
    formulas_of,
    named,
    places_of,
    recalculate,
)

LONG_NAME = "o" * 300
RULES = (Path(__file__).parents[1] / "evaluate/packs/lists.rule").read_text(encoding="utf-8") + f"""
clause 10  "Holes"
  source mechanics
  summary "A clause that only some members need."
  input holes >= 0  "Holes"
  input width > 0  "Width"
  net  "Net" = width - holes
  require left  "Something is left": holes < width / 2

clause 11  "Remarks"
  source mechanics
  summary "Requirements, notices and replaced rules."
  uses 10
  input load [kgf] >= 0  "Load"
  input drilled yes/no default no  "Drilled"
  input tested > 0  "Tested strength"
  input divisor default 1  "Divisor"
  input built date, default 1960-01-01  "Built"
  area  "Area"
    = net    when drilled
    = width  otherwise
  strength  "Strength" = 10 / divisor
  amend strength when given(tested): becomes tested
  room [kgf]  "Capacity" = min("Yield": area * strength * 1 [kgf], "Age": 50 [kgf] when built < 1950-01-01)
  spare  "Spare" = tested - 1
  results spare when width > 100
  check holds  "Holds": load <= room
  require narrow  "It is not too wide": width <= 1000
  notice heavy  "Heavy" when load > 90 [kgf]
  omits "Fatigue"

clause 12  "Orders"
  source mechanics
  summary "Lists whose items do not stand in their order."
  input xs list  "Places"
  input parts whole >= 1, default 2  "Parts"
  input kind default a  "Kind"
    option a  "A"
    option {LONG_NAME}  "Long"
  for each x in xs where x > 0, sorted by -x as falling
    ys list  "Pair" = join(x, position)
    for each y in ys where y > 1 as large
  for each falling where x < 100 as few
    place  "Place" = position
  mixed list  "Mixed" = running(falling.ys)
  chosen list  "Chosen"
    = sorted(xs)  when kind is a
    = filter(xs where xs > 2)  otherwise
  weighed  "Weighed" = sum(few.x * few.place) + item(mixed, 3) + sum(chosen * running(chosen)) + count(falling.large.y)
  paired  "Paired" = sum(falling.x * filter(xs where xs > 0)) + at_min(few.x, 0 * few.x) + mean(evenly(0, 6, parts)^2)
  is_long yes/no  "Long" = kind is {LONG_NAME}
  check many  "Many": all(xs > -5) and max({", ".join(f"item(xs, 1) + {each}" for each in range(260))}) > 0

clause 13  "Roots of items"
  source mechanics
  summary "A root for each item, and a list inside its equation."
  input totals list > 0  "Totals"
  for each total in totals as each_total
    k  "Root" = solve sum(terms.t) = total between 0 and 100
    for each p in join(1, 2) as terms
      t  "Term" = k^p
    check low  "Low": k <= 3
"""  # fmt: skip

WEB = {"part": "web", "b": "2 cm", "h": "10 cm", "y": "0 cm"}
TOP = {"part": "top", "b": "20 cm", "h": "2 cm", "y": "10 cm"}
THIN = {"part": "bottom", "b": "30 cm", "h": "0.5 cm", "y": "-0.5 cm", "start": "2 m"}
TEE = {"calc": "test:1", "x": "1 m", "plates": [TOP, WEB, THIN]}
BLOCK = {"part": "web", "b": "10 cm", "h": "30 cm", "y": "0 cm"}
GIRDER = {"calc": "test.girder", "span": "10 m", "P_front": "0 tf", "P_rear": "5 tf"}
GIRDER |= {"plates": [BLOCK, BLOCK | {"start": "1 m", "end": "6.5 m"}]}
AXLES = [{"a": "0 m", "P": "2 tf"}, {"a": "2 m", "P": "6 tf"}]
TRAIN = {"calc": "test:2", "span": "10 m", "x": "5 m", "axles": AXLES}
ROWS = {"calc": "test:4", "b": "30 cm", "rows": [{"As": "2-φ20+1-φ10", "y": "5 cm"}, {"As": "3 cm2", "y": "9 cm"}]}
TIE = {"calc": "test:11", "width": 10, "holes": 6, "load": "80 kgf"}
ORDERS = {"calc": "test:12", "xs": [3, -1, 200, 7, 1.5]}
ROOTS = {"calc": "test:13", "totals": [2, 6]}


def plates(entries, *items):
    return Change(
        TEE, {(f"plates.{field}", item): each for (field, item), each in entries.items()}, {"plates": [*items]}
    )


def typed(member, **entries):
    return Change(member, entries, entries)


CASES = {
    "records": (Change(TEE), "OK"),
    "another item qualifies": (Change(TEE, {"x": 3}, {"x": "3 m"}), "NG"),
    "another order": (plates({("y", 1): -2}, TOP | {"y": "-2 cm"}, WEB, THIN), "OK"),
    "an item more": (plates({("part", 4): "Top", ("b", 4): 5, ("h", 4): 0.9, ("y", 4): 12}, TOP, WEB, THIN, TOP | {"b": "5 cm", "h": "0.9 cm", "y": "12 cm"}), "NG"),
    "half an item": (plates({("b", 4): 5}, TOP, WEB, THIN, {"b": "5 cm"}), "Incomplete"),
    "an item less": (plates({(field, 1): None for field in TOP}, WEB, THIN), "Computed"),
    "an item beneath the table": (Change(TEE, {("plates.b", 5): 5}), RECOMPUTE),
    "a field out of its range": (plates({("end", 3): 1}, TOP, WEB, THIN | {"end": "1 m"}), "Error"),
    "a requirement of a list": (plates({("part", 2): "Top"}, TOP, WEB | {"part": "top"}, THIN), "Error"),
    "no items": (Change({"calc": "test:1", "x": "1 m"}), "Incomplete"),
    "loops in loops": (Change(TRAIN, {("axles.a", 3): 3, ("axles.P", 3): 9}, {"axles": [*AXLES, {"a": "3 m", "P": "9 tf"}]}), "Computed"),
    "bars in a field": (Change(ROWS), "OK"),
    "a requirement of an item": (Change(ROWS, {("rows.As[1].count", 1): 20}, {"rows": [{"As": "20-φ20+1-φ10", "y": "5 cm"}]}), "Error"),
    "a search": (Change(GIRDER), "OK"),
    "an input of a search": (Change(GIRDER, {"P_rear": 5.00000001}), RECOMPUTE),
    "a field of a search": (Change(GIRDER, {("plates.end", 2): None}), RECOMPUTE),
    "a search's place moved": (Change(GIRDER, {"greatest x_M": 5}), RECOMPUTE),
    "a search that lacked an input": (Change({"calc": "test.train", "axles": AXLES}), "Incomplete"),
    "and then has it": (Change({"calc": "test.train", "axles": AXLES}, {"span": 10}), RECOMPUTE),
    "a root at the place of a search": (Change({"calc": "test:5", "c": 4}), "Computed"),
    "roots of items": (Change(ROOTS), "OK"),
    "a stale root of an item": (Change(ROOTS, {"totals[2]": 20}), RECOMPUTE),
    "a requirement of a clause that is not needed": (Change(TIE), "OK"),
    "and then is": (typed(TIE, drilled="yes"), "Error"),
    "a requirement that lacks an input": (typed(TIE, drilled="yes", holes=None), "Incomplete"),
    "a calculation's own requirement": (typed(TIE, width=1001, tested=10), "Error"),
    "a result that comes to be asked": (typed(TIE, width=101), "Incomplete"),
    "a replaced rule": (typed(TIE, divisor=0, tested=9), "OK"),
    "a notice": (Change(TIE, {"load": 95}, {"load": "95 kgf"}), "OK"),
    "a small ratio": (Change(TIE, {"load": 0.08}, {"load": "0.08 kgf"}), "OK"),
    "another alternative": (Change(TIE, {"built": 18000}, {"built": "1949-04-12"}), "NG"),
    "orders": (Change(ORDERS), "OK"),
    "other orders": (Change(ORDERS, {"xs[2]": 50, "kind": "Long", "parts": 3}, {"xs": [3, 50, 200, 7, 1.5], "kind": LONG_NAME, "parts": 3}), "OK"),
    "a list that outgrows its room": (Change(ORDERS, {"parts": 4}), RECOMPUTE),
    "a member that needs more room": (Change(ORDERS | {"parts": 6}), "OK"),
}  # fmt: skip


@pytest.fixture(scope="module")
def recalculated(soffice, make_book, tmp_path_factory):
    taker = TIE | {"width": {"member": "M1", "take": "area"}}
    workbooks = {
        "all": [change for change, _ in CASES.values()],
        "taken": [
            Change(TIE, {"width": 9}),
            Change(taker),
            Change(TIE),
            Change(TIE | {"width": {"member": "M3", "take": "area"}}),
        ],
    }
    results = recalculate(soffice, tmp_path_factory.mktemp("lists"), make_book(RULES, 2), workbooks)
    return dict(zip(CASES, results["all"], strict=True)) | {"taken": results["taken"]}


@pytest.mark.parametrize("case", CASES)
def test_the_verdict_follows(recalculated, case):
    result, expected = recalculated[case], CASES[case][1]
    assert named(result.sheet)["status"][STATE] == result.summary[4] == expected
    if expected != RECOMPUTE:
        assert_follows_engine(result)
    if not result.change.entries:
        assert_cache_is_true(result)


def test_at_a_stale_place_the_values_are_live_and_no_check_of_them_is_ok(recalculated):
    rows = named(recalculated["a search's place moved"].sheet)
    assert rows["mid.M"][VALUE] == pytest.approx(5 * 10 / 4)
    assert rows["check mid.bending"][STATE] == rows["greatest x_M"][STATE] == RECOMPUTE
    assert rows["check at.bending"][STATE] == "OK"


def test_records_are_a_table_with_their_values_as_columns(recalculated):
    tables = recalculated["records"].tables
    columns = [
        {item: tables[row][column] for item, (row, column) in reversed([*places_of(tables, name)])}
        for name in ("plates.b", "plates.A")
    ]
    assert [(columns[0][item], columns[1][item]) for item in "123"] == [(20, 40), (2, 20), (30, 15)]


def test_a_refused_member_has_no_check_that_is_ok_and_names_the_requirement(recalculated):
    result = recalculated["a requirement of a list"]
    assert result.summary[6] == "There is a web"
    assert not [row for row in (*result.sheet, *result.tables) if "OK" in row]


def test_notices_are_counted_and_omissions_listed(recalculated):
    unused = 1  # holes
    assert [recalculated[case].summary[8] - unused for case in ("a replaced rule", "a notice", "a small ratio")] == [
        0,
        1,
        1,
    ]
    sheet = recalculated["a notice"].sheet
    assert "is given but not used" in str(sheet)
    assert [row[STATE] for row in sheet if row[0] == "Fatigue"] == ["Not checked"]


def test_the_alternative_that_governs_is_marked_and_a_date_is_a_date(recalculated):
    sheet = recalculated["another alternative"].sheet
    assert {row[0]: row[ENTRY] for row in sheet if row[0] in ("Yield", "Age")} == {"Yield": 0, "Age": 1}
    assert named(sheet)["built"][VALUE] == date(1949, 4, 12)


def test_a_taken_value_is_cited_and_goes_stale_with_its_source(recalculated):
    _, stale, _, sound = recalculated["taken"]
    assert "← M3: Area" in named(sound.sheet)["width"][2]
    assert (stale.summary[4], sound.summary[4]) == (RECOMPUTE, "OK")


def test_excel_takes_every_formula(recalculated):
    assert_excel_takes(formulas_of(recalculated["records"].content))
