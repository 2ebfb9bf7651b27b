"""The operators and functions of the language, on NumPy columns and scalars alike."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from kijun.graph.functions import FUNCTIONS
from kijun.graph.functions import TOLERANCE as TOLERANCE

# A column, or one scalar that stands for every row. Constants and defaults stay scalars, and so fold.
Data = Any


_ORDERS = {"<=": operator.le, ">=": operator.ge, "<": operator.lt, ">": operator.gt}


def compare(op: str, left: Data, right: Data) -> Data:
    slack = np.abs(right, dtype=np.float64)  # a new array, which is then worked on in place
    slack *= -TOLERANCE if op in (">=", "<") else TOLERANCE
    if op in ("=", "!="):
        return abs(left - right) <= slack if op == "=" else abs(left - right) > slack
    slack += right
    return _ORDERS[op](left, slack)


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


OPERATIONS: dict[str, Callable[..., Data]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": _power,
    **{name: row.numpy for name, row in FUNCTIONS.items()},
}
