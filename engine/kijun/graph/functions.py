"""One row for each function of the rule language. The checker, the evaluator and every output read it from here."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import Any, Literal

import numpy as np

from kijun.text import NO_TEXT, Text

TOLERANCE = 1e-9  # relative, so that a change of units never flips a verdict

# What a function asks of its arguments, and so the unit of its result.
Takes = Literal[
    "pure",  # a pure number, giving one
    "angle",  # the same, but a number written with no unit could be meant as degrees
    "digits",  # the same, but per cent or degrees would be rounded as a fraction or as radians
    "any",  # a number in any unit, giving that unit to the row's `power`
    "alike",  # two or more numbers of one dimension, giving that
    "any, pure",  # a number in any unit, giving that unit, and a pure number
]
Spreadsheet = Callable[..., Any]  # builds a formula from the name of a spreadsheet function or operator, and operands


@dataclass(frozen=True, slots=True)
class Printed:
    """A word before brackets, unless it has a `fence` or is a `root`."""

    word: str = ""  # the function's name, if empty
    subscript: str = ""
    fence: str = ""  # stands on both sides of the argument
    root: int = 0  # the index of a radical sign


@dataclass(frozen=True, slots=True)
class Function:
    name: str
    takes: Takes
    numpy: Callable[..., Any]
    excel: str | Callable[..., Any]  # a function that Excel 2016 and LibreOffice share, or (Spreadsheet, *operands)
    printed: Printed = Printed()
    power: Fraction = Fraction(1)
    gives_angle: bool = False
    undefined: Text = NO_TEXT  # why it gives no number, where that has one cause

    @property
    def word(self) -> str:
        return self.printed.word or self.name

    @property
    def arity(self) -> int:
        """How many arguments it takes; for "alike", the fewest."""
        return 2 if self.takes in ("alike", "any, pure") else 1


@dataclass(frozen=True, slots=True)
class Reduction:
    """A function of a list."""

    name: str
    joins: str  # "+" or the function that joins two items; empty if the items are only counted
    excel: str  # of the range that holds the items
    printed: Printed = Printed()
    averages: bool = False  # the joined items are divided by their count
    kind: Literal["number", "yes/no"] = "number"  # of the items and of the result
    is_keyed: bool = False  # it gives its first argument, at the item that `joins` picks by the second
    of_none: float | None = None  # what it gives for an empty list
    label: Text = NO_TEXT  # printed in place of its name

    @property
    def word(self) -> str:
        return self.printed.word or self.name


@dataclass(frozen=True, slots=True)
class ListFunction:
    """A function that gives a list, or takes one item from it."""

    name: str
    takes: Literal["list", "lists", "condition", "ends, count", "list, number"]
    label: Text
    sorts: bool = False
    drops_repeats: bool = False
    accumulates: bool = False


def _floor(x: Any) -> Any:
    return np.floor(x + TOLERANCE * np.minimum(abs(x), 1e3))


def _floor_cell(f: Spreadsheet, x: Any) -> Any:
    return f("INT", f("+", x, f("*", TOLERANCE, f("MIN", f("ABS", x), 1000))))


def _round(x: Any) -> Any:
    """Halves go away from zero, as on paper and in Excel."""
    return np.sign(x) * _floor(abs(x) + 0.5)


def _round_cell(f: Spreadsheet, x: Any) -> Any:
    return f("*", f("SIGN", x), _floor_cell(f, f("+", f("ABS", x), 0.5)))


def to_figures(x: Any, count: Any) -> Any:
    scale = 10.0 ** (count - 1 - np.floor(np.log10(np.where(x == 0, 1, abs(x)))))
    return _round(x * scale) / scale


def _figures_cell(f: Spreadsheet, x: Any, count: Any) -> Any:
    scale = f("^", 10, f("-", f("-", count, 1), f("INT", f("LOG10", f("ABS", x)))))
    return f("IF", f("=", x, 0), 0, f("/", _round_cell(f, f("*", x, scale)), scale))


def _cube_root_cell(f: Spreadsheet, x: Any) -> Any:
    return f("*", f("SIGN", x), f("^", f("ABS", x), f("/", 1, 3)))


_NEGATIVE_ROOT = Text("負の数の平方根になります。", "This takes the square root of a negative number.")
_LEAST = Function("min", "alike", lambda *parts: reduce(np.minimum, parts), "MIN")
_GREATEST = Function("max", "alike", lambda *parts: reduce(np.maximum, parts), "MAX")

FUNCTIONS = {
    row.name: row
    for row in (
        Function("sqrt", "any", np.sqrt, "SQRT", Printed(root=2), Fraction(1, 2), undefined=_NEGATIVE_ROOT),
        Function("cbrt", "any", np.cbrt, _cube_root_cell, Printed(root=3), Fraction(1, 3)),
        Function("abs", "any", np.abs, "ABS", Printed(fence="|")),
        Function("sin", "angle", np.sin, "SIN"),
        Function("cos", "angle", np.cos, "COS"),
        Function("tan", "angle", np.tan, "TAN"),
        Function("asin", "pure", np.arcsin, "ASIN", Printed("arcsin"), gives_angle=True),
        Function("acos", "pure", np.arccos, "ACOS", Printed("arccos"), gives_angle=True),
        Function("atan", "pure", np.arctan, "ATAN", Printed("arctan"), gives_angle=True),
        Function("tanh", "pure", np.tanh, "TANH"),
        Function("exp", "pure", np.exp, "EXP"),
        Function("ln", "pure", np.log, "LN"),
        Function("log10", "pure", np.log10, "LOG10", Printed("log", subscript="10")),
        Function("round", "digits", _round, _round_cell),
        Function("floor", "digits", _floor, _floor_cell),
        Function("ceil", "digits", lambda x: 0.0 - _floor(-x), lambda f, x: f("-", 0, _floor_cell(f, f("-", 0, x)))),
        Function("figures", "any, pure", to_figures, _figures_cell),
        _LEAST,
        _GREATEST,
    )
}
REDUCTIONS = {
    row.name: row
    for row in (
        Reduction("sum", "+", "SUM", Printed("Σ"), of_none=0),
        Reduction("mean", "+", "SUM", averages=True),
        Reduction(_LEAST.name, _LEAST.name, "MIN"),
        Reduction(_GREATEST.name, _GREATEST.name, "MAX"),
        Reduction("count", "", "", of_none=0, label=Text("項数", "count")),
        Reduction("any", _GREATEST.name, "MAX", kind="yes/no", of_none=0, label=Text("いずれかの項", "any")),
        Reduction("all", _LEAST.name, "MIN", kind="yes/no", label=Text("すべての項", "all")),
        Reduction("at_min", _LEAST.name, "MIN", is_keyed=True),
        Reduction("at_max", _GREATEST.name, "MAX", is_keyed=True),
    )
}
FILTER = ListFunction("filter", "condition", Text("条件に合う項", "The items that qualify"))
NTH = ListFunction("item", "list, number", Text("指定の番号の項", "The item of a number"))
LIST_FUNCTIONS = {
    row.name: row
    for row in (
        ListFunction("join", "lists", Text("つなげた並び", "Joined")),
        ListFunction("sorted", "list", Text("小さい順", "In rising order"), sorts=True),
        ListFunction(
            "distinct",
            "list",
            Text("小さい順、重複なし", "In rising order, without repeats"),
            sorts=True,
            drops_repeats=True,
        ),
        ListFunction("running", "list", Text("累計", "Running sum"), accumulates=True),
        FILTER,
        ListFunction("evenly", "ends, count", Text("等分点", "Evenly spaced")),
        NTH,
    )
}
JOINS: dict[str, np.ufunc] = {"+": np.add, _LEAST.name: np.minimum, _GREATEST.name: np.maximum}
CAPS = {"at most": _LEAST, "at least": _GREATEST}  # the function that each cap is
GIVEN = "given"  # written like a function, but of an input's name and not its value
NAMES = tuple(dict.fromkeys((*FUNCTIONS, *REDUCTIONS, *LIST_FUNCTIONS, GIVEN)))
