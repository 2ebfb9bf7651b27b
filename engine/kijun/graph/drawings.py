"""Checks the drawings that a calculation declares."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace

from kijun.graph import nodes as n
from kijun.graph.checker import Checker
from kijun.graph.model import Drawing, Plot, Point, Shape
from kijun.language import formulas as f
from kijun.language.source import error_at
from kijun.language.statements import DrawLine, Figure
from kijun.problems import KijunError, suggest
from kijun.text import NO_TEXT, Text
from kijun.units import PURE, Unit, parse_unit

_LENGTH = parse_unit("cm")
# P is a point, L a length, C a count, Q the name of a quantity and W words.
_ARGUMENTS = {
    "outline": "PPP+", "fill": "PPP+", "line": "PP+", "dashed": "PP+", "arrow": "PP", "parabola": "PPP",
    "circle": "PL", "support": "P", "dots": "PPCL", "ring": "PLCL", "arrows": "PPL",
    "dimension": "PPQ", "label": "PQ", "text": "PW", "mark": "P",
}  # fmt: skip
_SPELT_OUT = {"P": "(x, y)", "L": "LENGTH", "C": "COUNT", "Q": "NAME", "W": '"…" / "…"', "+": "…"}


def build_drawing(figure: Figure, under: Callable[[str], tuple[Checker, str]]) -> Drawing:
    """`under` gives the checker, and the repeat, for what stands under a loop."""
    checker = under("")[0]
    plotted = [line for line in figure.lines if line.kind.name == "plot"]
    axes = (_LENGTH, _LENGTH)
    if plotted:
        y, x = (checker.number(argument).unit for argument in _formulas(plotted[0])[:2])
        axes = (x, y)
    for line in figure.lines:
        if (line.kind.name in ("plot", "mark")) != bool(plotted) or (line.loop and line in plotted):
            cause = Text(
                "plot と mark は、ほかの図形と別の drawing に書きます。",
                "'plot' and 'mark' need a drawing of their own.",
            )
            raise error_at(line.span, cause, Text("drawing を分けてください。", "Start another drawing."))
    shapes = tuple(
        replace(_shape(line, under(line.loop)[0], axes), per=under(line.loop)[1])
        for line in figure.lines
        if line not in plotted
    )
    return Drawing(label=figure.label.text, shapes=shapes, plots=tuple(_plot(line, checker, axes) for line in plotted))


def _formulas(line: DrawLine) -> list[f.Formula]:
    return [argument for argument in line.arguments if isinstance(argument, f.Formula)]


def _plot(line: DrawLine, checker: Checker, axes: tuple[Unit, Unit]) -> Plot:
    y, x, low, high = _formulas(line)
    checker.number(y).to(axes[1], y.span)
    unit = checker.number(x).unit
    return Plot(
        y=_quantity(line, y, checker),
        x=_quantity(line, x, checker),
        low=checker.in_unit(low, unit),
        high=checker.in_unit(high, unit),
        when=checker.optional_condition(line.when),
    )


def _shape(line: DrawLine, checker: Checker, axes: tuple[Unit, Unit]) -> Shape:
    kind = line.kind.name
    if kind not in _ARGUMENTS:
        raise error_at(
            line.kind.span, Text(f"図形「{kind}」はありません。", f"Unknown shape '{kind}'."), suggest(kind, _ARGUMENTS)
        )
    roles = _ARGUMENTS[kind]
    if roles.endswith("+"):
        roles = roles[:-1].ljust(len(line.arguments), "P")
    if not re.fullmatch(re.sub("[LCQ]", "F", roles), "".join(map(_role, line.arguments))):
        raise _misused(line)
    points: list[Point] = []
    numbers: list[n.Expr] = []
    quantity, words = "", NO_TEXT
    for role, argument in zip(roles, line.arguments, strict=True):
        if isinstance(argument, f.Words):
            words = argument.text
        elif role == "P" and isinstance(argument, f.Bracketed):
            x, y = (checker.single(i).to(unit, i.span).expr for i, unit in zip(argument.items, axes, strict=True))
            points.append((x, y))
        elif role == "Q":
            quantity = _quantity(line, argument, checker)
        else:
            numbers.append(checker.single(argument).to(_LENGTH if role == "L" else PURE, argument.span).expr)
    when = checker.optional_condition(line.when)
    return Shape(kind=kind, points=tuple(points), numbers=tuple(numbers), quantity=quantity, words=words, when=when)


def _role(argument: f.Formula | f.Words) -> str:
    if isinstance(argument, f.Words):
        return "W"
    return "P" if isinstance(argument, f.Bracketed) and len(argument.items) == 2 else "F"


def _quantity(line: DrawLine, argument: f.Formula, checker: Checker) -> str:
    ref = checker.single(argument).expr
    if not isinstance(ref, n.Ref):
        raise _misused(line)
    return ref.name


def _misused(line: DrawLine) -> KijunError:
    kind = line.kind.name
    form = f"{kind} " + ", ".join(_SPELT_OUT[role] for role in _ARGUMENTS.get(kind, "QQ"))
    return error_at(
        line.span,
        Text(f"{kind} の引数が違います。", f"These are not the arguments of '{kind}'."),
        Text(f"書き方: {form}", f"Write: {form}"),
    )
