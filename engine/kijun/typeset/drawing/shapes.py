"""Draws a member's shapes to one scale."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

from kijun.typeset.drawing.canvas import THICK, THIN, Canvas, Caption
from kijun.typeset.drawing.space import Box, Point, best_place

_WIDEST, _TALLEST = 125.0, 50.0
_MOST_DOTS = 200
_SHADE = "#d4d4d4"


@dataclass(frozen=True)
class Placed:
    """A shape with its numbers worked out."""

    kind: str
    points: Sequence[Point]
    numbers: Sequence[float]
    caption: Caption


def draw(shapes: Sequence[Placed]) -> str:
    xs, ys = zip(*(point for shape in shapes for point in _outermost(shape)), strict=True)
    scale = 1 / (max((max(xs) - min(xs)) / _WIDEST, (max(ys) - min(ys)) / _TALLEST) or 1)
    canvas = Canvas()
    # Shading first, so that it hides no line; dimensions and labels last, so that they can keep clear of the rest.
    for shape in sorted(shapes, key=lambda each: {"fill": 0, "dimension": 2, "label": 3, "text": 3}.get(each.kind, 1)):
        _draw(canvas, shape, [((x - min(xs)) * scale, (max(ys) - y) * scale) for x, y in shape.points], scale)
    return canvas.svg()


def _outermost(shape: Placed) -> Sequence[Point]:
    x, y = shape.points[0]
    if shape.kind in ("circle", "ring"):
        return [(x - shape.numbers[0], y - shape.numbers[0]), (x + shape.numbers[0], y + shape.numbers[0])]
    return [*shape.points, (x, y + shape.numbers[0])] if shape.kind == "arrows" else shape.points


def _between(start: Point, end: Point, count: int) -> list[Point]:
    shares = [index / (count - 1) for index in range(count)] if count != 1 else [0.5]
    return [(start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1])) for share in shares]


def _draw(canvas: Canvas, shape: Placed, points: list[Point], scale: float) -> None:
    (x, y), numbers = points[0], shape.numbers
    match shape.kind:
        case "outline" | "line":
            canvas.path(points, closed=shape.kind == "outline")
        case "fill":
            canvas.path(points, width=THIN, fill=_SHADE, closed=True)
        case "dashed":
            canvas.path(points, width=THIN, dashes="1.5 0.8")
        case "arrow":
            canvas.arrow(points[0], points[1], width=THICK)
        case "arrows":
            length = numbers[0] * scale
            for foot in _between(points[0], points[1], max(2, round(math.dist(points[0], points[1]) / 5))):
                canvas.arrow((foot[0], foot[1] - length), foot)
            canvas.path([(across, down - length) for across, down in points], width=THIN)
        case "parabola":
            canvas.path(_parabola(*points))
        case "circle":
            canvas.circle((x, y), abs(numbers[0]) * scale)
        case "support":
            canvas.path([(x, y), (x - 1.6, y + 2.6), (x + 1.6, y + 2.6)], width=THIN, closed=True)
        case "dots" | "ring":
            count = min(_MOST_DOTS, round(numbers[-2]))
            turns = [2 * math.pi * (index + 0.5) / count for index in range(count)]
            ring = [(x + numbers[0] * scale * math.sin(t), y - numbers[0] * scale * math.cos(t)) for t in turns]
            for centre in ring if shape.kind == "ring" else _between(points[0], points[1], count):
                canvas.circle(centre, max(0.3, numbers[-1] * scale / 2), fill="#000", width=0.05)
        case "dimension":
            _dimension(canvas, points[0], points[1], shape.caption)
        case _:
            canvas.text((x, y), shape.caption, movable=True)


def _parabola(start: Point, middle: Point, end: Point) -> list[Point]:
    def weights(t: float) -> tuple[float, float, float]:
        return (1 - t) * (1 - 2 * t), 4 * t * (1 - t), t * (2 * t - 1)

    mixes = [weights(index / 32) for index in range(33)]
    return [(a * start[0] + b * middle[0] + c * end[0], a * start[1] + b * middle[1] + c * end[1]) for a, b, c in mixes]


def _dimension(canvas: Canvas, start: Point, end: Point, caption: Caption) -> None:
    length = math.dist(start, end)
    if not length:
        return
    # To the right of the way from start to end, as seen on the page.
    nx, ny = (start[1] - end[1]) / length, (end[0] - start[0]) / length

    def off(point: Point, distance: float) -> Point:
        return point[0] + nx * distance, point[1] + ny * distance

    def caption_box(distance: float, share: float) -> Box:
        is_level = abs(nx) < 0.5
        foot = (start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1]))
        at = off(foot, distance + math.copysign(2.2 if is_level else 1.0, distance))
        return canvas.text_box(at, caption, 0.5 if is_level else float(nx * distance < 0))

    def crowding(place: tuple[float, float]) -> float:
        line = canvas.space.cost_of_line(off(start, place[0]), off(end, place[0]))
        return line + canvas.space.cost_of_caption(caption_box(*place))

    # Where its own side is crowded, it moves outward, slides along its line, or at last changes sides.
    places = (
        (step + 4 * abs(share - 0.5) + 3.5 * (side < 0), (side * (3.5 + 2.5 * step), share))
        for step, share, side in itertools.product(range(14), (0.5, 0.7, 0.3), (1, -1))
    )
    distance, share = best_place(places, crowding)
    canvas.write(caption_box(distance, share), caption)
    gap = math.copysign(0.8, distance)
    for point in (start, end):
        canvas.path([off(point, gap), off(point, distance + gap)], width=0.1)
    canvas.arrow(off(start, distance), off(end, distance), both=True)
