"""Works out simple spreadsheet formulas again, only to tell a saved result that is stale from one that is not."""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Decimal
from functools import partial
from typing import Any, NamedTuple

from kijun.members.cells import as_text
from kijun.members.workbooks.sheet import At, column_index

_CELL = r"\$?[A-Z]{1,3}\$?[0-9]{1,7}"
_TOKEN = re.compile(
    rf"""\s*(?:(?P<text>"(?:[^"]|"")*")|(?P<call>[A-Z][A-Z0-9.]*)\(
    |(?:(?P<sheet>'(?:[^']|'')+'|\w+)!)?(?P<cell>{_CELL})(?::(?P<to>{_CELL}))?(?!\w)
    |(?P<number>[0-9]*\.?[0-9]+(?:E[-+]?[0-9]+)?)|(?P<sign><=|>=|<>|TRUE|FALSE|\S))""",
    re.VERBOSE,
)
_COMPARISONS: dict[str, Callable[[Any, Any], object]] = {
    "=": operator.eq, "<>": operator.ne, "<": operator.lt, ">": operator.gt, "<=": operator.le, ">=": operator.ge,
}  # fmt: skip
_ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "^": math.pow}
_RANKS = dict.fromkeys(_COMPARISONS, 1) | {"&": 2, "+": 3, "-": 3, "*": 4, "/": 4, "^": 5}
_DEEPEST = 40
_MOST_STEPS = 2_000_000  # tokens read and cells visited in a workbook
_MOST_STEPS_IF_TRUSTED = 100_000


class Unknown(Exception):
    """The formula is beyond this."""


class Formula(NamedTuple):
    text: str
    written_at: At  # a shared formula is written once, for its first cell


@dataclass
class Saved:
    """What a sheet's file holds, before any format."""

    values: dict[At, object] = field(default_factory=dict)
    formulas: dict[At, Formula] = field(default_factory=dict)


class Recalculation:
    def __init__(self, sheet: Callable[[str], Saved | None], is_trusted: bool) -> None:
        """A workbook is trusted if it says that it was calculated when it was saved."""
        self._sheet, self._is_trusted = sheet, is_trusted
        self._results: dict[tuple[str, At], object] = {}
        self._steps, self.depth = _MOST_STEPS_IF_TRUSTED if is_trusted else _MOST_STEPS, 0

    def is_stale(self, name: str, at: At) -> bool:
        saved = (self._sheet(name) or Saved()).values.get(at)
        try:
            result = self.value(name, at)
        except Unknown:
            return True
        if isinstance(result, float) and isinstance(saved, float):
            return not math.isclose(result, saved, rel_tol=1e-6, abs_tol=1e-9)
        return as_text(result) != as_text(saved) and (result, saved) != (None, 0.0)

    def value(self, name: str, at: At) -> object:
        if (sheet := self._sheet(name)) is None:
            raise Unknown
        if at not in sheet.formulas:
            return sheet.values.get(at)
        if (name, at) not in self._results:
            self._results[name, at] = Unknown  # a formula that needs itself finds this
            try:
                result = self.worked_out(sheet.formulas[at], name, at)
                self._results[name, at] = 0.0 if result is None else result
            except Unknown:
                self._results[name, at] = sheet.values.get(at) if self._is_trusted else Unknown
        if self._results[name, at] is Unknown:
            raise Unknown
        return self._results[name, at]

    def worked_out(self, formula: Formula, name: str, at: At) -> object:
        self.spend(len(formula.text) // 3 + 1)
        depth = self.depth
        try:
            return _Reader(self, formula, name, at).whole()
        except (ArithmeticError, ValueError, TypeError, IndexError) as error:
            raise Unknown from error
        finally:
            self.depth = depth

    def spend(self, steps: int) -> None:
        if steps > self._steps:
            raise Unknown
        self._steps -= steps


class _Reader:
    def __init__(self, book: Recalculation, formula: Formula, sheet: str, at: At) -> None:
        self._book, self._sheet, self._tokens = book, sheet, list(_TOKEN.finditer(formula.text))[::-1]
        self._down, self._across = at[0] - formula.written_at[0], at[1] - formula.written_at[1]

    def whole(self) -> object:
        result = self._expression()
        if self._tokens or isinstance(result, list):
            raise Unknown
        return result

    def _takes(self, sign: str) -> bool:
        return bool(self._tokens) and self._tokens[-1]["sign"] == sign and bool(self._tokens.pop())

    def _expression(self, above: int = 0) -> object:
        self._book.depth += 1
        if self._book.depth > _DEEPEST:
            raise Unknown
        left = self._operand()
        while self._takes("%"):
            left = _number(left) / 100
        while self._tokens and _RANKS.get(sign := self._tokens[-1]["sign"], 0) > above:
            self._tokens.pop()
            left = _combined(sign, left, self._expression(_RANKS[sign]))
        self._book.depth -= 1
        return left

    def _operand(self) -> object:
        token = self._tokens.pop()
        if token["number"]:
            return float(token["number"])
        if token["text"]:
            return token["text"][1:-1].replace('""', '"')
        if token["cell"]:
            return self._cells(token)
        if token["sign"] in ("TRUE", "FALSE"):
            return token["sign"] == "TRUE"
        if token["sign"] in ("-", "+"):
            operand = self._expression(max(_RANKS.values()))
            return -_number(operand) if token["sign"] == "-" else operand
        if token["sign"] != "(" and token["call"] not in _FUNCTIONS:
            raise Unknown
        arguments: list[object] = []
        while not self._takes(")"):
            if arguments and not self._takes(","):
                raise Unknown
            arguments.append(self._expression())
        return _FUNCTIONS[token["call"] or ""](*arguments)

    def _cells(self, token: re.Match[str]) -> object:
        name = token["sheet"] or self._sheet
        name = name[1:-1].replace("''", "'") if token["sheet"] and name.startswith("'") else name
        if not token["to"]:
            return self._book.value(name, self._at(token["cell"]))
        (top, left), (bottom, right) = self._at(token["cell"]), self._at(token["to"])
        if bottom < top or right < left:
            raise Unknown
        self._book.spend((bottom - top + 1) * (right - left + 1))
        return [self._book.value(name, (row, i)) for row in range(top, bottom + 1) for i in range(left, right + 1)]

    def _at(self, cell: str) -> At:
        letters = cell.rstrip("0123456789")
        row, column = int(cell[len(letters) :]), column_index(letters.strip("$"))
        return row + self._down * (not letters.endswith("$")), column + self._across * (not letters.startswith("$"))


def _number(value: object) -> float:
    if isinstance(value, str | list):
        raise Unknown
    return value if isinstance(value, float) else float(bool(value))


def _combined(sign: str, left: object, right: object) -> object:
    if sign in _ARITHMETIC:
        return float(_ARITHMETIC[sign](_number(left), _number(right)))
    if sign == "&":
        if not all(each is None or isinstance(each, str) or _is_whole(each) for each in (left, right)):
            raise Unknown
        return as_text(left) + as_text(right) if float in (type(left), type(right)) else f"{left or ''}{right or ''}"
    if isinstance(left, str) or isinstance(right, str):
        if sign not in ("=", "<>") or list in (type(left), type(right)):
            raise Unknown
        texts = [each.lower() if isinstance(each, str) else "" if each is None else each for each in (left, right)]
        return _COMPARISONS[sign](*texts)
    return _COMPARISONS[sign](*(float(f"{_number(each):.15g}") for each in (left, right)))


def _is_whole(value: object) -> bool:
    return isinstance(value, float) and value.is_integer() and abs(value) < 1e11


def _numbers(arguments: Sequence[object]) -> list[float]:
    """A range counts by its numbers alone."""
    ranges = ([a for a in each if isinstance(a, float)] if isinstance(each, list) else [each] for each in arguments)
    return [_number(each) for numbers in ranges for each in numbers if each is not None]


def _rounded(way: str, value: object, places: object) -> float:
    return float(Decimal(f"{_number(value):.15g}").quantize(Decimal(1).scaleb(-int(_number(places))), way))


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "": lambda only: only,  # brackets
    "SUM": lambda *each: math.fsum(_numbers(each)),
    "MAX": lambda *each: max(_numbers(each), default=0.0),
    "MIN": lambda *each: min(_numbers(each), default=0.0),
    "AVERAGE": lambda *each: math.fsum(_numbers(each)) / len(_numbers(each)),
    "AND": lambda *each: all(map(_number, each)),
    "OR": lambda *each: any(map(_number, each)),
    "NOT": lambda value: not _number(value),
    "IF": lambda test, then, otherwise=False: then if _number(test) else otherwise,
    "ABS": lambda value: abs(_number(value)),
    "SQRT": lambda value: math.sqrt(_number(value)),
    "POWER": partial(_combined, "^"),
    "PI": lambda: math.pi,
    "TRUE": lambda: True,
    "FALSE": lambda: False,
    "ROUND": partial(_rounded, ROUND_HALF_UP),
    "ROUNDUP": partial(_rounded, ROUND_UP),
    "ROUNDDOWN": partial(_rounded, ROUND_DOWN),
}
