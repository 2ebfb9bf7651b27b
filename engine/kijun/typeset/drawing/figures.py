"""Works out a calculation's drawings for one member."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from kijun.dates import date_text
from kijun.evaluate import insight
from kijun.evaluate.governing import severity
from kijun.evaluate.trace import Trace
from kijun.explain.items import item_label, item_of, items_down_to
from kijun.graph.model import Drawing, Plot, Shape
from kijun.graph.nodes import Expr, Option, Ref
from kijun.text import Text
from kijun.typeset.drawing.canvas import Caption
from kijun.typeset.drawing.chart import Curve, axis_caption, chart
from kijun.typeset.drawing.shapes import Placed, draw
from kijun.typeset.numbers import short_number
from kijun.units import DATE

_SAMPLES = 121
_FARTHEST = 1e12


@dataclass(frozen=True)
class Picture:
    label: Text
    svg: str  # inline, sized in mm, with users' text escaped


def drawings_of(trace: Trace, lang: str, numbers: bool = True) -> list[Picture]:
    """A shape that lacks a number is left out, and so is a drawing with nothing to show.

    Without `numbers`, captions have their symbols only.
    """
    if trace.is_refused:
        return []
    pictures = []
    for drawing in trace.calculation.drawings:
        if (item := _shown(trace, drawing)) and (drawing.when is None or item.evaluate(drawing.when)):
            label = Text.join(filter(None, (drawing.label, item_label(item))), "・", "; ")
            pictures.append(Picture(label, _svg(drawing, item, lang, numbers)))
    return [picture for picture in pictures if picture.svg]


def _shown(trace: Trace, drawing: Drawing) -> Trace | None:
    """Of a copy for each item, the one that governs a check or a result; or else the first."""
    if not drawing.per:
        return trace
    verdicts = sorted(trace.verdicts.values(), key=lambda each: severity(each.status, each.ratio), reverse=True)
    governing = [item_of(trace, each) for each in verdicts]
    governing += [each.trace for name in trace.results for each in insight.governors(trace, name)]
    items = list(items_down_to(trace, drawing.per))
    around = (outer for each in governing for outer in _with_outer(each))
    return next((each for each in (*around, *items) if each in items), None)


def _with_outer(item: Trace) -> list[Trace]:
    return [item, *(_with_outer(item.parent) if item.parent else ())]


def _svg(drawing: Drawing, trace: Trace, lang: str, numbers: bool) -> str:
    placed = [
        each
        for shape in drawing.shapes
        for item in items_down_to(trace, shape.per)
        if (each := _placed(shape, item, lang))
    ]
    if not numbers:
        placed = [replace(x, caption=replace(x.caption, rest="")) for x in placed]
    if not drawing.plots:
        return draw(placed) if any(len(each.points) > 1 or each.numbers for each in placed) else ""
    curves = [(plot, curve) for plot in drawing.plots if (curve := _curve(plot, trace, len(drawing.plots) > 1))]
    if not curves:
        return ""
    x, y = (axis_caption(trace.calculation.quantity(name)) for name in (curves[0][0].x, curves[0][0].y))
    return chart([curve for _, curve in curves], [mark.points[0] for mark in placed], x, y)


def _numbers(trace: Trace, when: Expr | None, *formulas: Expr) -> list[float] | None:
    if when is not None and not trace.evaluate(when):
        return None
    numbers = [
        number for formula in formulas if (number := trace.evaluate(formula)) is not None and abs(number) < _FARTHEST
    ]
    return numbers if len(numbers) == len(formulas) else None


def _placed(shape: Shape, trace: Trace, lang: str) -> Placed | None:
    numbers = _numbers(trace, shape.when, *shape.numbers, *(axis for point in shape.points for axis in point))
    caption = _caption(shape.quantity, trace, lang) if numbers and shape.quantity else Caption(shape.words.get(lang))
    if numbers is None or caption is None:
        return None
    flat = numbers[len(shape.numbers) :]
    return Placed(shape.kind, list(zip(flat[::2], flat[1::2], strict=True)), numbers[: len(shape.numbers)], caption)


def _caption(name: str, trace: Trace, lang: str) -> Caption | None:
    quantity, result = trace.calculation.quantity(name), trace.result(name)
    if isinstance(result, float) and quantity.unit == DATE:
        return Caption.of_symbol(quantity.symbol, f" = {date_text(result)}", name)
    if isinstance(result, float):
        return Caption.of_symbol(quantity.symbol, f" = {short_number(result)} {quantity.unit.pretty}".rstrip(), name)
    if isinstance(result, Option):
        return Caption(result.label.get(lang))
    return Caption(quantity.label.get(lang)) if result is True else None


def _curve(plot: Plot, trace: Trace, needs_legend: bool) -> Curve | None:
    if not (ends := _numbers(trace, plot.when, plot.low, plot.high)):
        return None
    xs = np.linspace(ends[0], ends[1], _SAMPLES)
    (ys,) = insight.along(trace.home_of(plot.x), plot.x, xs, Ref(plot.y))
    legend = Caption.of_symbol(trace.calculation.quantity(plot.y).symbol) if needs_legend else None
    return Curve(list(zip(xs.tolist(), ys.tolist(), strict=True)), legend) if np.isfinite(ys).any() else None
