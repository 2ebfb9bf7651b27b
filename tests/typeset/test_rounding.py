import operator

import pytest
from hypothesis import given
from hypothesis import strategies as st
from typeset.calculator import number_in, on_one_line, parsed

from kijun.evaluate.status import Status
from kijun.explain.conditions import Sides
from kijun.explain.notation import Figure
from kijun.explain.rounding import rounded
from kijun.typeset.html import Html
from kijun.typeset.ratio import ratio_text
from kijun.units import parse_unit

HOLDS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
LIMITS = st.floats(1e-6, 1e9)
NEAR_MISSES = st.builds(lambda size, sign: 1 + sign * 10**size, st.floats(-8.5, -1), st.sampled_from([1, -1]))


def as_read(shown):
    return number_in(on_one_line(parsed(Html("en").math(Figure(shown)))))


@given(LIMITS, NEAR_MISSES, st.sampled_from(list(HOLDS)))
def test_the_sides_as_printed_show_the_verdict_in_either_unit(limit, share, op):
    demand, holds = limit * share, HOLDS[op](share, 1)
    sides = Sides.of(op, demand, limit, holds, has_ratio=True)
    for each in (sides, sides.in_si(demand, limit, parse_unit("kgf/cm2"), parse_unit("N/mm2"))):
        left, right = as_read(each.left)[0], as_read(each.right)[0]
        assert HOLDS[each.op](left, right)
        assert HOLDS[op](left, right) == holds


@given(st.floats(-8.9, 0))
def test_a_failing_ratio_never_prints_as_one(size):
    assert float(ratio_text(1 + 10**size, Status.NG)) > 1


@given(st.floats(1e-30, 1e30), st.sampled_from([1, -1]))
def test_a_number_keeps_four_figures_and_is_never_zero(size, sign):
    number, last_digit = as_read(rounded(sign * size))
    assert number == pytest.approx(sign * size, rel=5e-4, abs=0)
    assert abs(number - sign * size) <= 0.5001 * last_digit


@pytest.mark.parametrize(
    ("ratio", "status", "text"),
    [
        (0.766, Status.OK, "0.77"),
        (1.0004, Status.NG, "1.0004"),
        (0.9999, Status.OK, "1.00"),
        (3e-4, Status.OK, "0.0003"),
    ],
)
def test_ratios(ratio, status, text):
    assert ratio_text(ratio, status) == text
