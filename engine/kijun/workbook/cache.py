"""What each formula gives, to be stored beside it for viewers that do not calculate.

The trace cannot supply this: a sheet also holds the branches that its member did not take.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from kijun.graph.functions import FUNCTIONS
from kijun.workbook.formulas import Apply, Cell, Cells, Formula, Plain

_ERRORS = (ArithmeticError, TypeError, ValueError)  # what a spreadsheet shows as #DIV/0!, #VALUE!, #NUM! or #N/A


class Cache:
    def __init__(self, entry: Callable[[Cell, Cache], Plain]) -> None:
        """`entry` gives what a member has in a cell with a source."""
        self._entry = entry
        self._known: dict[Cell, Plain] = {}

    def __call__(self, formula: Formula) -> Any:
        if isinstance(formula, Cell):
            if formula not in self._known:
                self._known[formula] = self._entry(formula, self) if formula.source else self(formula.content)
            return self._known[formula]
        if isinstance(formula, Apply):
            return self._apply(formula.name, formula.operands)
        return [self(cell) for cell in formula.cells] if isinstance(formula, Cells) else formula

    def stored(self, cell: Cell) -> Plain:
        """A piece of a long formula may fail by itself, where the whole never reads it."""
        try:
            value: Plain = self(cell)
        except _ERRORS:
            return "#N/A"
        return value

    def _apply(self, name: str, operands: tuple[Formula, ...]) -> Any:
        if name == "IF":
            return self(operands[1 if _number(self(operands[0])) else 2])
        if name in ("IFERROR", "ISERROR"):
            try:
                result = self(operands[0])
            except _ERRORS:
                return name == "ISERROR" or self(operands[1])
            return name == "IFERROR" and result
        values = [self(operand) for operand in operands]
        if name in _OF_ANYTHING:
            return _OF_ANYTHING[name](*values)
        if values and isinstance(values[0], list):
            return _item_by_item(name, *values)
        if not math.isfinite(result := _OF_NUMBERS[name](*map(_number, values))):
            raise OverflowError
        return result


def _number(value: Plain) -> float:
    if isinstance(value, str):
        raise TypeError
    return float(value or 0)


def _is_number(value: Plain) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _numbers(values: tuple[Any, ...]) -> list[float]:
    return [each for each in _flat(values) if _is_number(each)]


def _flat(values: tuple[Any, ...]) -> list[Any]:
    return [each for value in values for each in (value if isinstance(value, list) else [value])]


def _exact(left: Any, right: Plain) -> Any:
    return [each == right for each in left] if isinstance(left, list) else left == right


def _item_by_item(name: str, left: list[Plain], right: Any) -> list[float]:
    """Text compares as greater than any number."""
    rights = right if isinstance(right, list) else [right] * len(left)
    lefts = (math.inf if isinstance(each, str) else _number(each) for each in left)
    return [float(_OF_NUMBERS[name](a, _number(b))) for a, b in zip(lefts, rights, strict=True)]


def _index(values: list[Plain], position: float) -> Plain:
    if not 1 <= position <= len(values):
        raise ValueError
    return values[int(position) - 1]


def _as_float(function: Callable[..., Any]) -> Callable[..., float]:
    def quietly(*values: float) -> float:
        with np.errstate(all="ignore"):
            return float(function(*values))

    return quietly


_OF_ANYTHING: dict[str, Callable[..., Any]] = {
    "EXACT": _exact,
    "ISBLANK": lambda value: value is None,
    "ISNUMBER": _is_number,
    "MAX": lambda *values: max(_numbers(values), default=0),
    "MIN": lambda *values: min(_numbers(values), default=0),
    "SUM": lambda *values: sum(_numbers(values)),
    "SUMPRODUCT": lambda values: sum(_flat((values,))),
    "COUNT": lambda *values: len(_numbers(values)),
    "COUNTA": lambda *values: sum(each is not None for each in _flat(values)),
    "COUNTIF": lambda values, wanted: _numbers((values,)).count(wanted),
    "INDEX": _index,
    "SMALL": lambda values, position: _index([*sorted(_numbers((values,)))], position),
    "ROWS": len,
    "COLUMNS": lambda _: 1,  # only their product is used
    "MATCH": lambda wanted, values, _: values.index(wanted) + 1,
}
_OF_NUMBERS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "MOD": operator.mod,
    "/": operator.truediv,
    "^": math.pow,
    "=": operator.eq,
    "<>": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "AND": lambda *values: all(values),
    "OR": lambda *values: any(values),
    "NOT": operator.not_,
    "NA": lambda: math.nan,
    "PI": lambda: math.pi,
    "SIGN": lambda x: (x > 0) - (x < 0),
    "INT": math.floor,
    **{row.excel: _as_float(row.numpy) for row in FUNCTIONS.values() if isinstance(row.excel, str)},
    "ABS": abs,  # in every comparison, so worth sparing the cost of NumPy
}
