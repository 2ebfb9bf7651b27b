"""Every row of the table of functions, through everything that reads it."""

import math
import statistics

import pytest
from workbook.recalculation import VALUE, Change, assert_cache_is_true, named, recalculate

from kijun.editing.highlight import highlights
from kijun.evaluate.run import Run
from kijun.graph.functions import FUNCTIONS, LIST_FUNCTIONS, REDUCTIONS
from kijun.members.project import members_from_document

X, ITEMS = 0.637, [3.0, 1.5, 6.0]
# Python's own mathematics is the second opinion. Those that it has under the same name need no line here.
OPINIONS = {
    "abs": abs,
    "ln": math.log,
    "round": round,
    "figures": lambda x, count: float(f"{x:.{count}g}"),
    "min": min,
    "max": max,
    "sum": sum,
    "mean": statistics.mean,
    "count": len,
}
CALLS = {f"f_{name}": (row, ("x", "2")[: row.arity], (X, 2)[: row.arity]) for name, row in FUNCTIONS.items()}
CALLS |= {
    f"r_{name}": (row, ("items",), (ITEMS,))
    for name, row in REDUCTIONS.items()
    if row.kind == "number" and not row.is_keyed
}
EXPECTED = {
    name: pytest.approx((OPINIONS.get(row.name) or getattr(math, row.name))(*numbers), rel=1e-12)
    for name, (row, _, numbers) in CALLS.items()
}
# The others, each within a formula that gives one number, worked by hand on 3, 1.5, 6.
WITHIN = {
    "any": ("count(items where any(items > 5)) + count(items where any(items > 6)) / 10", 3),
    "all": ("count(items where all(items > 1)) + count(items where all(items > 2)) / 10", 3),
    "at_min": ("at_min(10 * items, abs(items - 4))", 30),
    "at_max": ("at_max(10 * items, -items)", 15),
    "join": ("item(join(items, 7, items), 5)", 3),
    "sorted": ("item(sorted(items), 1)", 1.5),
    "distinct": ("item(distinct(join(items, items)), 3)", 6),
    "running": ("item(running(items), 2)", 4.5),
    "filter": ("item(filter(items where items > 2), 2)", 6),
    "evenly": ("item(evenly(1, 3, 4), 2)", 1.5),
    "item": ("item(items, 3)", 6),
}
EXPECTED |= {f"l_{name}": pytest.approx(number) for name, (_, number) in WITHIN.items()}
HEAD = 'clause 1 "式" / "Formulas"\n  source mechanics\n  summary "試験。" / "A test."\n'
RULES = (
    HEAD
    + '  input x "x" / "x"\n  input items list "列" / "Items"\n'
    + "".join(f'  {name} "値" / "Value"\n    = {row.name}({", ".join(of)})\n' for name, (row, of, _) in CALLS.items())
    + "".join(f'  l_{name} "値" / "Value"\n    = {formula}\n' for name, (formula, _) in WITHIN.items())
)
MEMBER = {"id": "M", "calc": "test:1", "x": X, "items": ITEMS}


@pytest.fixture(scope="module")
def rules(make_book):
    return make_book(RULES, 2)


def trace_of(member, rules):
    return next(iter(Run(members_from_document({"members": [member]}, rules, "test")))).trace


def test_no_row_is_left_out():
    assert {*WITHIN, *(row.name for row, _, _ in CALLS.values())} == {*FUNCTIONS, *REDUCTIONS, *LIST_FUNCTIONS}


def test_each_is_evaluated(rules):
    trace = trace_of(MEMBER, rules)
    assert {name: trace.result(name) for name in EXPECTED} == EXPECTED


def test_each_is_printed(rules, page_on):
    text = "".join(page_on(MEMBER, rules=rules).itertext())
    for row, _, _ in CALLS.values():
        assert row.printed.root or (row.printed.fence or row.word + row.printed.subscript + "(") in text, row.name


def test_each_is_highlighted():
    marked = {RULES[piece.start : piece.end] for piece in highlights(RULES) if piece.kind == "keyword"}
    assert marked >= {*FUNCTIONS, *REDUCTIONS, *LIST_FUNCTIONS}


def test_each_is_recalculated_by_a_spreadsheet(rules, soffice, tmp_path):
    (result,) = recalculate(soffice, tmp_path, rules, {"functions": [Change(MEMBER)]})["functions"]
    assert {name: named(result.sheet)[name][VALUE] for name in EXPECTED} == EXPECTED
    assert_cache_is_true(result)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_does_not_take_its_name_away_from_a_format_1_pack(name, make_book):
    rules = make_book(HEAD + f'  input {name} "入力" / "Input"\n  y "値" / "Value"\n    = 2 * {name}\n')
    assert trace_of({"id": "M", "calc": "test:1", name: 4}, rules).result("y") == 8
