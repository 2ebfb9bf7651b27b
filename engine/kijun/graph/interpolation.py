"""Turns the points of a table into stretches between them, so that what interpolates is only cases of a formula."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from kijun.graph import nodes as n
from kijun.language.source import Span, error_at
from kijun.language.statements import Interpolation
from kijun.text import Text


@dataclass(frozen=True)
class Point:
    at: n.Compare  # the key equals a constant
    result: n.Expr
    span: Span

    @property
    def x(self) -> float:
        return n.constant(self.at.right) or 0

    def side(self, op: str) -> n.Compare:
        return n.Compare(op, self.at.left, self.at.right, self.at.unit)


def stretches(
    points: Sequence[Point], how: Interpolation, *, has_holes: bool
) -> Iterator[tuple[tuple[n.Compare, ...], n.Expr, Span]]:
    """For each stretch: the tests that the key lies in it, what it gives there, and the cell that it starts at."""
    ordered = _ordered(points)
    first, last = ordered[0], ordered[-1]
    yield (first.side("<"),), _beyond(first, ordered[1], how.below, _BELOW), first.span
    # Beside a cell with no value, a point that has one still gives it, so each point is then a case of its own.
    for low, high in pairwise(ordered):
        if has_holes:
            yield (low.at,), low.result, low.span
        is_closed = high is last and not has_holes
        yield (low.side(">" if has_holes else ">="), high.side("<=" if is_closed else "<")), _line(low, high), low.span
    if has_holes:
        yield (last.at,), last.result, last.span
    yield (last.side(">"),), _beyond(last, ordered[-2], how.above, _ABOVE), last.span


_BELOW = Text("表の範囲より小さい値です。", "This lies below the range of the table.")
_ABOVE = Text("表の範囲より大きい値です。", "This lies above the range of the table.")


def _ordered(points: Sequence[Point]) -> Sequence[Point]:
    if len(points) < 2:
        cause = Text("この欄には、補間の相手になる欄がありません。", "This cell has no other to interpolate with.")
        mend = Text(
            "他のキーが同じ行を2つ以上書いてください。2方向の補間では、どの行にも同じ点をそろえます。",
            "Give two or more rows whose other keys are the same. To interpolate in two keys, give a full grid.",
        )
        raise error_at(points[0].span, cause, mend)
    rises = points[0].x < points[1].x
    for earlier, later in pairwise(points):
        if (earlier.x < later.x) != rises:  # more likely a slip of the pen than a free order
            cause = Text("補間するキーが順に並んでいません。", "The key to interpolate in is out of order here.")
            mend = Text("小さい順か大きい順に並べてください。", "List its numbers in rising or falling order.")
            raise error_at(later.span, cause, mend, earlier.span)
    return points if rises else points[::-1]


def _beyond(end: Point, inner: Point, behaviour: str, reason: Text) -> n.Expr:
    if behaviour == "held":
        return end.result
    if behaviour == "extended":
        return _line(*sorted((end, inner), key=lambda each: each.x))
    return n.OutOfScope(reason)


def _line(low: Point, high: Point) -> n.Expr:
    for result in (low.result, high.result):
        if isinstance(result, n.OutOfScope):
            return result
    if low.result == high.result:
        return low.result
    rise, run = n.Binary("-", high.result, low.result), n.Binary("-", high.at.right, low.at.right)
    along = n.Binary("/", n.Binary("-", low.at.left, low.at.right), run)
    return n.Binary("+", low.result, n.Binary("*", rise, along))
