"""Curves on a pair of axes, told apart in black and white."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

from kijun.explain.tree import Graph
from kijun.graph.model import Quantity
from kijun.typeset.drawing.canvas import THIN, Canvas, Caption
from kijun.typeset.drawing.space import Point, best_place
from kijun.typeset.numbers import short_number

_SIZE, _BESIDE_A_TABLE = (85.0, 42.0), (75.0, 24.0)  # mm
_DASHES = ("", "2 1", "0.5 0.8", "3 0.8 0.5 0.8", "4 2", "1.2 1.2")


@dataclass(frozen=True)
class Curve:
    points: Sequence[Point]  # a y that is NaN leaves a gap
    legend: Caption | None = None
    is_dotted: bool = False  # the rows of a table, with nothing between them


def axis_caption(quantity: Quantity) -> Caption:
    return Caption.of_symbol(quantity.symbol, f" [{quantity.unit.pretty}]" if quantity.unit else "")


def graph_svg(graph: Graph) -> str:
    curves = [
        Curve(each.points, Caption.of_symbol(each.symbol) if graph.series[1:] and each.symbol else None)
        for each in graph.series
    ]
    x, y = (Caption.of_symbol(symbol, f" [{unit}]" * bool(unit)) for symbol, unit in (graph.x_axis, graph.y_axis))
    return chart(curves, graph.marks, x, y, _BESIDE_A_TABLE)


def chart(
    curves: Sequence[Curve], marks: Sequence[Point], x_axis: Caption, y_axis: Caption, size: Point = _SIZE
) -> str:
    """SVG; empty if there is nothing to show."""
    width, height = size
    points = [p for p in itertools.chain(marks, *(curve.points for curve in curves)) if math.isfinite(p[0] + p[1])]
    if not points:
        return ""
    xs, ys = _ticks([x for x, _ in points]), _ticks([0, *(y for _, y in points)])

    def at(point: Point) -> Point:
        return width * (point[0] - xs[0]) / (xs[-1] - xs[0]), -height * (point[1] - ys[0]) / (ys[-1] - ys[0])

    canvas = Canvas()
    for x in xs:
        across = at((x, ys[0]))[0]
        canvas.grid_line((across, 0), (across, -height))
        if canvas.space.is_free(canvas.text_box((across, 2.6), Caption(f" {short_number(x)} "))):
            canvas.text((across, 2.6), Caption(short_number(x)))
    for y in ys:
        up = at((xs[0], y))[1]
        canvas.grid_line((0, up), (width, up))
        canvas.text((-1, up), Caption(short_number(y)), align=1)
    canvas.path([(0, 0), (width, 0), (width, -height), (0, -height)], width=THIN, closed=True)
    canvas.text((width / 2, 6.5), x_axis)
    canvas.text((0, -height - 3.5), y_axis, align=0.3)
    legend = itertools.count()
    for curve, dashes, fill in zip(curves, itertools.cycle(_DASHES), itertools.cycle(("#000", "#fff", "#999"))):
        for is_drawn, stretch in itertools.groupby(curve.points, lambda point: math.isfinite(point[1])):
            if is_drawn and curve.is_dotted:
                canvas.circle(at(next(stretch)), 0.7, fill, THIN)
            elif is_drawn:
                canvas.path([at(point) for point in stretch], dashes=dashes)
        if curve.legend:
            level = -height + 2 + 4 * next(legend)
            if curve.is_dotted:
                canvas.circle((width + 5.5, level), 0.7, fill, THIN)
            else:
                canvas.path([(width + 2, level), (width + 9, level)], dashes=dashes)
            canvas.text((width + 10, level), curve.legend, align=0)
    for mark in marks:
        x, y = at(mark)
        canvas.circle((x, y), 0.8, fill="#000")
        words = Caption(f"({short_number(mark[0], 5)}; {short_number(mark[1])})")
        corners = itertools.product((2.6, -2.6, 6, -6), (0, 1))
        places = ((abs(down), canvas.text_box((x + 1.5 - 3 * side, y + down), words, side)) for down, side in corners)
        canvas.write(best_place(places, canvas.space.cost_of_caption), words)
    return canvas.svg()


def _ticks(values: Sequence[float]) -> list[float]:
    low, high = min(values), max(values)
    if high - low <= 1e-9 * max(abs(high), 1e-30):
        low, high = low - (abs(low) or 1), high + (abs(high) or 1)
    rough = (high - low) / 6
    step = next(s for factor in (1, 2, 5, 10) if (s := factor * 10.0 ** math.floor(math.log10(rough))) >= rough)
    return [index * step for index in range(math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9) + 1)]
