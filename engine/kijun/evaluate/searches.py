"""Finds where in an interval a formula is greatest or least, for every row at once.

The breaks cut the interval into stretches. Each is tried just inside both ends, so that a step is seen from both
sides, and at even points between. Every local peak is then closed in on. No row's result depends on another's.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from kijun.evaluate import faults, lists
from kijun.evaluate.arithmetic import TOLERANCE, compare
from kijun.evaluate.cursor import NAN, Cursor, pick
from kijun.evaluate.ragged import Ragged
from kijun.graph.nodes import Search
from kijun.members.columns import Floats, Mask, Rows

PARTS = 16  # of a stretch, and then of the bracket around a peak, which so narrows eightfold in a round
_ROUNDS = 5
_ROUNDS_AT_AN_END = 2  # a peak that is still at the end of its stretch after these is taken to be there
_INSIDE = 1e-7  # of the interval: well beyond what comparisons allow, and far below what is printed
_POINTS_AT_ONCE = 8_192  # each may have lists of its own, so this bounds the memory
_SHARES = np.linspace(0, 1, PARTS + 1)


@dataclass(frozen=True)
class Stretches:
    """The stretches of all rows, end to end, with the best place in each."""

    spans: Ragged
    start: Floats
    end: Floats
    place: Floats
    score: Floats  # the formula there, negated if the least is sought


def searched(cursor: Cursor, node: Search) -> Floats:
    found = stretches_of(cursor, node)
    return _first_best(found.spans, found.place, found.score)[0]


def stretches_of(cursor: Cursor, node: Search) -> Stretches:
    spans, start, end, margin = _cut(cursor, node)
    owner, count = spans.owner, spans.total
    if not count:
        return Stretches(spans, start, end, start, start)

    def scores(stretches: Rows, places: Floats, *, may_fail: bool = False) -> Floats:
        return _scores(cursor, node, np.repeat(owner[stretches], places.shape[1]), places.ravel(), may_fail).reshape(
            places.shape
        )

    every = np.arange(count)
    low, high = start + margin, end - margin
    places = _between(low, high)
    tried = scores(every, places)
    walled = np.pad(tried, ((0, 0), (1, 1)), constant_values=-np.inf)
    stretch, column = np.nonzero((tried > walled[:, :-2]) & (tried >= walled[:, 2:]))
    place, score = places[stretch, column], tried[stretch, column]
    step, active = ((high - low) / PARTS)[stretch], np.arange(len(stretch))
    for done in range(_ROUNDS):
        if done >= _ROUNDS_AT_AN_END:
            active = active[(place[active] > low[stretch[active]]) & (place[active] < high[stretch[active]])]
        if not len(active):
            break
        own = stretch[active]
        left, right = (
            np.maximum(place[active] - step[active], low[own]),
            np.minimum(place[active] + step[active], high[own]),
        )
        places = _between(left, right)[:, 1:-1]
        tried = scores(own, places)
        best = np.arange(len(own)), tried.argmax(axis=1)
        gains = tried[best] > score[active]
        place[active[gains]], score[active[gains]], step[active] = (
            places[best][gains],
            tried[best][gains],
            (right - left) / PARTS,
        )
    # A break itself prints better than a place just beside it. The formula need not be defined there.
    ends = np.column_stack([start, end])
    stretch = np.concatenate([np.repeat(every, 2), stretch])
    place, score = np.append(ends, place), np.append(scores(every, ends, may_fail=True), score)
    order = np.lexsort((place, stretch))
    place, score = _first_best(Ragged.packed(np.bincount(stretch, minlength=count)), place[order], score[order])
    return Stretches(spans, start, end, place, score)


def _cut(cursor: Cursor, node: Search) -> tuple[Ragged, Floats, Floats, Floats]:
    """The stretches, their ends, and how far inside those they are tried."""
    low, high = (np.broadcast_to(cursor.evaluate(end), cursor.size) for end in (node.low, node.high))
    breaks = cursor.listed(node.breaks) if node.breaks else Ragged.of(None, cursor.size)
    with np.errstate(all="ignore"):
        cursor.fail(compare(">", low, high), faults.undefined(cursor.step, "interval"))
    one = np.broadcast_to(cursor.sound, cursor.size).astype(np.intp)
    breaks = breaks.only(cursor.sound)
    inside = Ragged.packed(breaks.lengths, np.clip(breaks.flat, low[breaks.owner], high[breaks.owner]))
    points = lists.in_rising_order(
        lists.joined([*(Ragged(np.arange(cursor.size), one, end) for end in (low, high)), inside])
    )
    margin = (_INSIDE * np.maximum(high - low, np.maximum(abs(low), abs(high))))[points.owner]
    start, end = np.roll(points.values, 1), points.values
    is_stretch: Mask = (points.position > 0) & (end - start > 2 * margin)
    is_point = (points.position == 1) & (points.kept(is_stretch) == 0)[points.owner]  # an interval with no length
    kept = is_stretch | is_point
    return Ragged.packed(points.kept(kept)), start[kept], end[kept], (margin * is_stretch)[kept]


def _between(left: Floats, right: Floats) -> Floats:
    return np.outer(left, 1 - _SHARES) + np.outer(right, _SHARES)


def _scores(cursor: Cursor, node: Search, owners: Rows, places: Floats, may_fail: bool) -> Floats:
    scores = np.empty(len(places))
    for first in range(0, len(places), _POINTS_AT_ONCE):
        part = slice(first, first + _POINTS_AT_ONCE)
        rows = owners[part] if cursor.rows is None else cursor.rows[owners[part]]
        trial = cursor.frame.trial(rows, node.unknown, cursor.step, repeats_rows=True)
        guess = trial.at(places[part])
        value = guess.evaluate(node.objective)
        scores[part] = np.where(guess.sound, value if node.sense == "greatest" else -value, -np.inf)
        if guess.codes is not None and not may_fail:
            trial.report((guess.codes > 0) & pick(cursor.sound, owners[part]))
            codes = np.zeros(cursor.size, np.uint8)
            np.maximum.at(codes, owners[part], guess.codes)
            cursor.mark(codes)
    return scores


def _first_best(spans: Ragged, place: Floats, score: Floats) -> tuple[Floats, Floats]:
    """Of places that tie, as on a symmetric span, the first."""
    best = spans.reduced(np.maximum, score, -np.inf)[spans.owner]
    first = spans.first(score >= best - TOLERANCE * abs(best))
    return np.append(place, NAN)[first], np.append(score, -np.inf)[first]
