"""Works out printed mathematics as its reader would: from the digits on the page."""

from __future__ import annotations

import operator
from collections.abc import Callable
from math import isfinite, pi
from math import pow as raised
from typing import assert_never

import numpy as np

from kijun.explain import notation as m
from kijun.graph.functions import FUNCTIONS

_KEYS: dict[str, Callable[[float, float], float]] = {
    "+": operator.add,
    "−": operator.sub,
    "×": operator.mul,
    "/": operator.truediv,
}
_ROOTS = {row.printed.root: row for row in FUNCTIONS.values() if row.printed.root}
_FENCES = {2 * row.printed.fence: row for row in FUNCTIONS.values() if row.printed.fence}


def worked_out(math: m.Math) -> float | None:
    """None if it holds anything but numbers, or has no value."""
    try:
        with np.errstate(all="ignore"):
            number = _value(math)
    except (ArithmeticError, ValueError, KeyError):
        return None
    return number if isfinite(number) else None


def _value(math: m.Math) -> float:
    match math:
        case m.Figure():
            return math.number.value
        case m.Row():
            return _row(math)
        case m.Fraction():
            return _value(math.top) / _value(math.bottom)
        case m.Power():
            return raised(_value(math.base), _value(math.exponent))
        case m.Radical():
            return float(_ROOTS[math.index].numpy(_value(math.inner)))
        case m.Fenced():
            inner = _value(math.inner)
            return float(_FENCES[math.marks].numpy(inner)) if math.marks in _FENCES else inner
        case m.Applied():
            return float(FUNCTIONS[math.function].numpy(*map(_value, math.arguments)))
        case m.Symbol() | m.Words() | m.Sign() | m.Measure():
            if math != m.PI:
                raise ValueError(math)
            return pi
        case _:
            assert_never(math)


def _row(row: m.Row) -> float:
    """Left to right: what binds more tightly is a row of its own."""
    total, key = 0.0, operator.add
    for part in row.parts:
        for piece in part.parts if isinstance(part, m.Row) and part.role == "factor" else (part,):
            if isinstance(piece, m.Sign):
                key = _KEYS[piece.text]
            elif not isinstance(piece, m.Measure):
                total = key(total, _value(piece))
    return total
