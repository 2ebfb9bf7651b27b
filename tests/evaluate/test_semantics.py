"""What the language means, on small rules whose answers are plain by hand."""

import math

import numpy as np
import pytest

from kijun.evaluate.examples import run_examples
from kijun.evaluate.results import BLOCK_ROWS, Results
from kijun.evaluate.status import Status
from kijun.members.frames import batch_from_columns

HEAD = '"条" / "Article"\n  source provision, shall\n  summary "要約" / "Summary"'


def clauses(*bodies):
    """Clauses 1, 2, …, with @ standing for a label."""
    text = "\n".join(f"clause {number} {HEAD}\n{body}" for number, body in enumerate(bodies, 1))
    return text.replace("@", '"名" / "Label"')


@pytest.fixture
def run(make_book):
    def checked(bodies, **columns):
        book = make_book(clauses(*([bodies] if isinstance(bodies, str) else bodies)))
        return Results(batch_from_columns(book.calculation("test:1"), columns))

    return checked


def fault_names(results, row):
    return [fault.name for fault in results.trace(row).faults]


def test_a_branch_is_computed_only_for_the_rows_that_take_it(run):
    results = run("  input x @\n  y @\n    = sqrt(x) when x >= 0\n    = 1 / x otherwise", x=[4.0, -2.0, 0.0])
    assert results["y"].tolist() == [2, -0.5, 0]
    assert results.status.tolist() == ["ok"] * 3


@pytest.mark.parametrize(
    ("formula", "bad"), [("1 / x", 0), ("sqrt(x)", -1), ("ln(x)", 0), ("asin(x)", 2), ("exp(x)", 1e4), ("x^0.3", -1)]
)
def test_a_domain_error_marks_its_row_and_names_the_step(run, formula, bad):
    results = run(f"  input x @\n  y @\n    = {formula}\n  check c @: min(y, 1) <= 5", x=[0.5, bad, 0.5])
    assert results.status.tolist() == ["ok", "error", "ok"]
    assert fault_names(results, 1) == ["y"]


@pytest.mark.parametrize("condition", ["x <= 1", "not x > 1", "max(x, 0) <= 1", "0 * x = 0", "x <= 1 or yes"])
def test_a_missing_input_is_never_zero(run, condition):
    results = run(f"  input x @\n  check c @: {condition}", x=[0.0, None])
    assert results.status.tolist() == ["ok", "incomplete"]
    assert fault_names(results, 1) == ["x"]


def test_a_check_whose_condition_is_unknown_is_not_skipped(run):
    results = run(
        "  input x @\n  input hot yes/no @\n  check c @: x < 1 when hot", x=[2, 2, 2], hot=[None, False, True]
    )
    assert results.status.tolist() == ["incomplete", "ok", "ng"]


@pytest.mark.parametrize("bad", [math.nan, math.inf, 0, -1])
def test_a_bad_input_is_an_error_even_where_nothing_needs_it(run, bad):
    results = run("  input x @\n  input spare > 0 @\n  check c @: x < 1", x=[0, 0], spare=np.array([1, bad]))
    assert results.status.tolist() == ["ok", "error"]
    assert fault_names(results, 1) == ["spare"]


def test_a_member_takes_the_first_of_error_ng_out_of_scope_incomplete(run):
    rules = """
  input a @
  input b @
  input c @
  input d @
  y @
    = out of scope when c > 1
    = 0 otherwise
  check first @: 1 / a > 0
  check second @: b < 1
  check third @: y < 1
  check fourth @: d < 1"""
    results = run(rules, a=[0, 1, 1, 1, 1], b=[2, 2, 0, 0, 0], c=[2, 2, 2, 0, 0], d=[None] * 4 + [0])
    assert results.status.tolist() == ["error", "ng", "out_of_scope", "incomplete", "ok"]


def test_a_clause_that_does_nothing_never_says_ok(run):
    assert run("  input x @", x=[1]).status.tolist() == ["error"]


def test_outside_its_scope_a_clause_gives_no_number(run):
    results = run(
        ["  uses 2\n  check c @: y < 100", "  input x @\n  scope x <= 30 @\n  y @\n    = 2 * x"], x=[30.0, 30.001]
    )
    assert results.status.tolist() == ["ok", "out_of_scope"]
    assert np.array_equal(results["y"], [60, np.nan], equal_nan=True)


def test_comparisons_allow_one_part_in_a_thousand_million(run):
    x = [1 - 1e-8, 1 - 1e-10, 1 + 1e-10, 1 + 1e-8]
    assert run("  input x @\n  check c @: x <= 1", x=x).status.tolist() == ["ok", "ok", "ok", "ng"]
    assert run("  input x @\n  check c @: x < 1", x=x).status.tolist() == ["ok", "ng", "ng", "ng"]


def test_bands_keep_their_stated_sides(run):
    table = "  input t @\n  y @\n    table by t\n      | > 0 and <= 40 | 1 |\n      | > 40 and < 100 | 2 |"
    assert np.array_equal(run(table, t=[40, 40.01, 100, 0])["y"], [1, 2, np.nan, np.nan], equal_nan=True)


def test_amendments_apply_in_their_stated_order_and_are_cited(run):
    rules = [
        "  input x @\n  y @\n    = x",
        "  input hot yes/no @\n  amend y of 1 when hot: times 2",
        "  amend y of 1 before 2: at most 10",
    ]
    results = run(rules, x=[4, 30, 30], hot=[True, True, False])
    assert results["y"].tolist() == [8, 20, 10]
    cited = [[cite.clause for cite in results.trace(row).steps["y"].cites] for row in (1, 2)]
    assert cited == [["test:1", "test:3", "test:2"], ["test:1", "test:3"]]


def test_a_root_is_found_in_its_bracket_or_the_row_is_an_error(run):
    results = run("  input a @\n  x @\n    = solve x^3 = a between 0 and 10", a=[2, 0, 1000, 1001])
    assert results["x"][:3] == pytest.approx([2 ** (1 / 3), 0, 10], rel=1e-13)
    assert results.status.tolist() == ["ok", "ok", "ok", "error"]


def test_a_pole_is_not_taken_for_a_root(run):
    assert run("  input a @\n  x @\n    = solve 1 / (x - a) = 0 between 0 and 1", a=[0.3]).status.tolist() == ["error"]


def test_lists_of_different_lengths_are_an_error(run):
    rules = "  input f list @\n  input n list @\n  y @\n    = sum(f * n) / count(f) + max(f)"
    results = run(rules, f=[[1, 2, 3], [5], [1, 2]], n=[[4, 5, 6], [2], [1]])
    assert results["y"][:2] == pytest.approx([32 / 3 + 3, 15])
    assert results.status.tolist() == ["ok", "ok", "error"]


def test_one_clause_serves_two_arguments_and_units_convert(run):
    rules = [
        "  input a [m] @\n  input b [mm] @\n  apply 2 as p with w = a\n  apply 2 as q with w = b\n"
        "  y [m] @\n    = p.half + q.half",
        "  input w [cm] > 0 @\n  half [cm] @\n    = w / 2",
    ]
    results = run(rules, **{"a [cm]": [300, -1], "b [m]": [1, 1]})
    assert results["y"][0] == pytest.approx(2)
    assert results.status.tolist() == ["ok", "error"]


def test_rows_keep_their_places_across_blocks(run):
    x = np.ones(2 * BLOCK_ROWS + 5)
    x[[BLOCK_ROWS + 1, -1]] = 0, -3
    results = run("  input x @\n  y @\n    = 3 / x\n  check c @: y > 0", x=x)
    assert np.flatnonzero(results.codes != Status.OK).tolist() == [BLOCK_ROWS + 1, len(x) - 1]
    assert results["y"][[0, -1]].tolist() == [3, -1]
    assert [rows.tolist() for rows, _ in results.faults()] == [[BLOCK_ROWS + 1]]


@pytest.mark.parametrize(("expected", "passes"), [("y = 4", True), ("y = 4.01", False), ("c is ok", False)])
def test_an_example_can_fail(make_book, expected, passes):
    body = f"  input x @\n  y @\n    = 2 * x\n  check c @: y < 3\n  example @\n    given x = 2\n    expect {expected}"
    book = make_book(clauses(body))
    (outcome,) = run_examples(book, book.block("test:1"))
    assert (not outcome.problems) == passes
