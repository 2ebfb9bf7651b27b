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

PARTS = 16  # of a stretch
_FINE_PARTS = 32  # of the bracket around a peak, which so narrows sixteenfold in a round
_ROUNDS = 3  # few and wide, because for one member a round costs the same however many places it tries
_NUDGE = 1 / 256  # of a part: a peak at the end of a stretch is there if the formula falls from it over this
_INSIDE = 1e-7  # of the interval: well beyond what comparisons allow, and far below what is printed
_FIRST_POINTS = 1_024  # tried at once, until it is known how many items each place has
_ROWS_AT_ONCE = 200_000  # places and their items, which bounds the memory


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

    objective = _Objective(cursor, node)

    def scores(stretches: Rows, places: Floats, optional: int = 0) -> Floats:
        may_fail = np.broadcast_to(np.arange(places.shape[1]) < optional, places.shape).ravel()
        return objective.scores(np.repeat(owner[stretches], places.shape[1]), places.ravel(), may_fail).reshape(
            places.shape
        )

    every, low, high = np.arange(count), start + margin, end - margin
    nudge, places = (high - low) / PARTS * _NUDGE, _between(low, high, PARTS)
    # A break itself prints better than a place just beside it. The formula need not be defined there.
    ends = np.column_stack([start, end])
    first = scores(every, np.column_stack([ends, low + nudge, high - nudge, places]), optional=2)
    at_ends, nudged, tried = np.hsplit(first, [2, 4])
    walled = np.pad(tried, ((0, 0), (1, 1)), constant_values=-np.inf)
    stretch, column = np.nonzero((tried > walled[:, :-2]) & (tried >= walled[:, 2:]))
    place, score, step = places[stretch, column], tried[stretch, column], ((high - low) / PARTS)[stretch]
    active = np.flatnonzero((column % PARTS != 0) | (nudged[stretch, column // PARTS] > score))
    own = stretch[active]
    for _ in range(_ROUNDS if len(active) else 0):
        left, right = (
            np.maximum(place[active] - step[active], low[own]),
            np.minimum(place[active] + step[active], high[own]),
        )
        places = _between(left, right, _FINE_PARTS)[:, 1:-1]
        tried = scores(own, places)
        best = np.arange(len(own)), tried.argmax(axis=1)
        gains = tried[best] > score[active]
        place[active[gains]], score[active[gains]] = places[best][gains], tried[best][gains]
        step[active] = (right - left) / _FINE_PARTS
    stretch = np.concatenate([np.repeat(every, 2), stretch])
    place, score = np.append(ends, place), np.append(at_ends, score)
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


def _between(left: Floats, right: Floats, parts: int) -> Floats:
    shares = np.linspace(0, 1, parts + 1)
    return np.outer(left, 1 - shares) + np.outer(right, shares)


@dataclass
class _Objective:
    cursor: Cursor
    node: Search
    points_at_once: int = _FIRST_POINTS

    def scores(self, owners: Rows, places: Floats, may_fail: Mask) -> Floats:
        scores, first = np.empty(len(places)), 0
        while first < len(places):
            part = slice(first, first + self.points_at_once)
            scores[part], first = self._tried(owners[part], places[part], may_fail[part]), part.stop
        return scores

    def _tried(self, owners: Rows, places: Floats, may_fail: Mask) -> Floats:
        cursor, node = self.cursor, self.node
        rows = owners if cursor.rows is None else cursor.rows[owners]
        trial = cursor.frame.trial(rows, node.unknown, cursor.step, repeats_rows=True)
        guess = trial.at(places)
        value = guess.evaluate(node.objective)
        self.points_at_once = max(PARTS, _ROWS_AT_ONCE * len(places) // max(trial.widest, 8 * len(places)))
        if guess.codes is not None and (failures := guess.codes * ~may_fail).any():
            trial.report((failures > 0) & pick(cursor.sound, owners))
            codes = np.zeros(cursor.size, np.uint8)
            np.maximum.at(codes, owners, failures)
            cursor.mark(codes)
        return np.where(guess.sound, value if node.sense == "greatest" else -value, -np.inf)


def _first_best(spans: Ragged, place: Floats, score: Floats) -> tuple[Floats, Floats]:
    """Of places that tie, as on a symmetric span, the first."""
    best = spans.reduced(np.maximum, score, -np.inf)[spans.owner]
    first = spans.first(score >= best - TOLERANCE * abs(best))
    return np.append(place, NAN)[first], np.append(score, -np.inf)[first]
