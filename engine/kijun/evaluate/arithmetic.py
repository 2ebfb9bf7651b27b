"""The operators and functions of the language, on NumPy columns and scalars alike."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

# A column, or one scalar that stands for every row. Constants and defaults stay scalars, and so fold.
Data = Any

TOLERANCE = 1e-9  # relative, so that a change of units never flips a verdict


def compare(op: str, left: Data, right: Data) -> Data:
    slack = TOLERANCE * abs(right)
    if op == "<=":
        return left <= right + slack
    if op == ">=":
        return left >= right - slack
    if op == "<":
        return left < right - slack
    if op == ">":
        return left > right + slack
    return abs(left - right) <= slack if op == "=" else abs(left - right) > slack


def ratio_of(op: str, left: Data, right: Data) -> Data:
    """How much of its limit a check uses, above 1 when it fails; NaN where a ratio would mislead."""
    top, bottom = (left, right) if op[0] == "<" else (right, left)
    if np.ndim(bottom) == 0 and bottom > 0:
        return top / bottom
    with np.errstate(all="ignore"):
        return top / bottom if np.min(bottom, initial=1) > 0 else np.where(bottom > 0, top / bottom, np.nan)


def _power(base: Data, exponent: Data) -> Data:
    if np.ndim(exponent) == 0 and exponent in (2, 3, 4):
        square = base * base
        return square if exponent == 2 else square * (base if exponent == 3 else square)
    return np.power(base, exponent)


def _floor(x: Data) -> Data:
    return np.floor(x + TOLERANCE * np.minimum(abs(x), 1e3))


def _round(x: Data) -> Data:
    """Halves go away from zero, as on paper and in Excel."""
    return np.sign(x) * _floor(abs(x) + 0.5)


def _figures(x: Data, count: Data) -> Data:
    scale = 10.0 ** (count - 1 - np.floor(np.log10(np.where(x == 0, 1, abs(x)))))
    return _round(x * scale) / scale


OPERATIONS: dict[str, Callable[..., Data]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": _power,
    "sqrt": np.sqrt,
    "cbrt": np.cbrt,
    "abs": np.abs,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    "exp": np.exp,
    "ln": np.log,
    "log10": np.log10,
    "round": _round,
    "floor": _floor,
    "ceil": lambda x: 0.0 - _floor(-x),
    "figures": _figures,
    "min": lambda *parts: reduce(np.minimum, parts),
    "max": lambda *parts: reduce(np.maximum, parts),
}
