"""What a drawing already holds, so that captions can keep clear of it."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

Point = tuple[float, float]
Box = tuple[float, float, float, float]  # left, top, right, bottom
Place = TypeVar("Place")

# Each is the distance, in mm, that a caption would rather move.
_ON_A_LINE, _ON_A_CAPTION = 6.0, 40.0


class Space:
    def __init__(self) -> None:
        self._lines: list[tuple[Point, Point]] = []
        self._captions: list[Box] = []

    def add_line(self, points: Sequence[Point]) -> None:
        self._lines += itertools.pairwise(points)

    def add_caption(self, box: Box) -> None:
        self._captions.append(box)

    def is_free(self, box: Box) -> bool:
        """Of other captions."""
        return not any(box[0] < o[2] and o[0] < box[2] and box[1] < o[3] and o[1] < box[3] for o in self._captions)

    def cost_of_caption(self, box: Box) -> float:
        crossings = sum(_crosses(start, end, box) for start, end in self._lines)
        return _ON_A_LINE * min(crossings, 3) + _ON_A_CAPTION * (not self.is_free(box))

    def cost_of_line(self, start: Point, end: Point) -> float:
        return _ON_A_LINE * sum(_crosses(start, end, box) for box in self._captions)


def best_place(places: Iterable[tuple[float, Place]], crowding: Callable[[Place], float]) -> Place:
    """Each place comes with the cost of moving there."""
    ordered = sorted(places, key=lambda each: each[0])
    least, best = math.inf, ordered[0][1]
    for moving, place in ordered:
        if moving >= least:
            break
        if (cost := moving + crowding(place)) < least:
            least, best = cost, place
    return best


def _crosses(start: Point, end: Point, box: Box) -> bool:
    (x0, y0), (x1, y1), (left, top, right, bottom) = start, end, box
    if (x0 < left > x1) or (x0 > right < x1) or (y0 < top > y1) or (y0 > bottom < y1):
        return False
    sides = [(x1 - x0) * (y - y0) - (y1 - y0) * (x - x0) for x in (left, right) for y in (top, bottom)]
    return min(sides) <= 0 <= max(sides)
