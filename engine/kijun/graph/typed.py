"""A checked formula with its kind and unit, and the conversions between units."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

from kijun.frozen import frozen
from kijun.graph import nodes as n
from kijun.graph.model import Kind, Quantity
from kijun.language.formulas import Name
from kijun.language.source import Span, error_at
from kijun.problems import KijunError
from kijun.text import Text
from kijun.units import DATE, PURE, Unit

_KIND_WORDS = {
    "number": Text("数値", "a number"),
    "yes/no": Text("条件（yes/no）", "a condition (yes/no)"),
    "choice": Text("選択肢", "a choice"),
}


@frozen(slots=True)
class Holder:
    """What a dot leads into: a copy, or the items of a list of records."""

    find: Callable[[Name], Typed | None]  # gives what is valid for one item
    repeat: str = ""  # empty for a copy
    extends: Callable[[Name], Holder | None] = lambda _: None  # the same items without a loop, if that has the name
    names: tuple[str, ...] = ()  # for suggestions


@frozen(slots=True)
class Typed:
    expr: n.Expr
    kind: Kind = "number"
    unit: Unit = PURE
    options: tuple[n.Option, ...] = ()
    lists: tuple[n.Expr, ...] = ()  # the lists that it runs over, item by item
    bare: float | None = None  # its value, if it is just a number written without a unit
    holder: Holder | None = None  # it is no number, but holds further names

    @classmethod
    def like(cls, quantity: Quantity, expr: n.Expr) -> Typed:
        return cls(expr, quantity.kind, quantity.unit, quantity.options)

    @property
    def as_list(self) -> n.Expr:
        return self.expr if self.lists == (self.expr,) else n.Map(self.expr, self.lists)

    def listed(self, expr: n.Expr) -> Typed:
        """Another list, of items like this one's."""
        return Typed(expr, self.kind, self.unit, self.options, (expr,))

    def of_kind(self, kind: Kind, span: Span) -> Typed:
        if self.kind != kind:
            wanted, found = _KIND_WORDS[kind], _KIND_WORDS[self.kind]
            raise error_at(
                span,
                Text(
                    f"ここには{wanted.ja}が必要ですが、{found.ja}があります。",
                    f"This is {found.en}, where {wanted.en} is needed.",
                ),
                Text(
                    "数値は <= などで、選択肢は is で比べます。",
                    "Compare numbers with <= and the like, and choices with 'is'.",
                ),
            )
        return self

    def to(self, unit: Unit, span: Span) -> Typed:
        """The same quantity in another unit of the same dimension."""
        self.of_kind("number", span)
        if self.bare == 0 and unit != DATE:
            return self.read_as(unit)
        if self.unit.dimension != unit.dimension:
            raise _mismatch(self, unit, span)
        expr, source = self.expr, self.unit
        if isinstance(expr, n.Convert) and expr.target == source:
            source, expr = expr.source, expr.operand
        factor = source.factor_to(unit)
        converted = expr if math.isclose(factor, 1, rel_tol=1e-14) else n.Convert(expr, factor, source, unit)
        return Typed(converted, unit=unit, lists=self.lists)

    def strictly_to(self, unit: Unit, span: Span) -> Typed:
        """Like `to`, but a bare 5 set against a percentage or an angle is refused rather than read as 500 %."""
        if self.bare and unit.size != 1:
            raise _mismatch(self, unit, span)
        return self.to(unit, span)

    def read_as(self, unit: Unit) -> Typed:
        """The same digits, taken to be in `unit`."""
        expr = self.expr
        if isinstance(expr, n.Number):
            expr = replace(expr, unit=unit)
        return Typed(expr, unit=unit, lists=self.lists)


def _mismatch(found: Typed, wanted: Unit, span: Span) -> KijunError:
    def words(unit: Unit) -> Text:
        return Text.same(f"[{unit}]") if unit else Text("単位のない数", "a pure number")

    if DATE in (found.unit, wanted):
        cause = Text("日付と、日付でない数が混じっています。", "A date meets a number that is not one.")
        mend = Text(
            "日付は 1981-06-01 と書き、input 名前 date と宣言します。日付の差は [day] です。",
            "Write a date like 1981-06-01, and declare one as 'input NAME date'. The difference of two is in [day].",
        )
        return error_at(span, cause, mend)
    has, needs = words(found.unit), words(wanted)
    if found.bare is not None:
        mend = Text(f"単位を付けてください: {span.text} [{wanted}]", f"Give it a unit: {span.text} [{wanted}]")
    elif any(power.denominator != 1 for _, power in found.unit.atoms):
        mend = Text(
            "単位のある量の累乗根です。実験式なら、前提の単位を値の下の行に書きます。例: empirical sigma in [kgf/cm2]",
            "This takes a root of a quantity with a unit. If the formula is empirical, put the units that it assumes "
            "in a line under the value, like: empirical sigma in [kgf/cm2]",
        )
    else:
        mend = Text(
            "式と単位を確かめてください。実験式なら、前提の単位を empirical の行に書きます。",
            "Check the formula and its units. If it is empirical, state the units that it assumes in an 'empirical' line.",
        )
    cause = Text(
        f"次元が合いません。{needs.ja} が必要ですが、{has.ja} です。",
        f"Dimensions differ: this is {has.en}, not {needs.en}.",
    )
    return error_at(span, cause, mend)


def lists_of(*parts: Typed | None) -> tuple[n.Expr, ...]:
    return tuple(dict.fromkeys(each for part in parts if part for each in part.lists))
