"""Looks for an NG that turns OK as harm grows.

Each member is run through each declared input, finely near its own value and then widely, and again more finely
wherever a ratio dips. A ratio that falls without crossing 1 is a lead: other inputs are then moved to make it cross,
at random, since the fall may move with them, and at last one by one.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from kijun.evaluate.status import Status
from kijun.members.columns import Floats, Mask, Rows
from kijun.probe import columns as c
from kijun.probe.findings import Finding, shrunk, witnesses
from kijun.probe.population import Outcomes, Population, weight_of
from kijun.text import Text

_UPWARD = np.array([0.01, 0.03, 0.06, *np.arange(0.1, 1, 0.1), 1.05, 1.2, 1.4, 1.6, 1.9, 2.3, 2.8, 3.5, 4.5])
_LEVELS = np.concatenate([[c.NOTHING], -_UPWARD[::-1], [0], _UPWARD])
_ZOOM = np.linspace(0, 1, 13)
_NEARBY = np.array([-0.4, -0.28, -0.19, -0.12, -0.07, -0.03, 0, 0.03, 0.07, 0.12, 0.19, 0.28, 0.4])
_ROUNDS, _ZOOMS, _MOST_CHILDREN = 7, 2, 600
_LEVER = np.linspace(-3, 3, 19)
_LEAST_FALL = 0.002  # of a ratio, for a lead
_MOST_LEADS, _LEADS_EACH = 40, 4  # in a round; of one direction and check
_MOST_LEVERS = 4  # inputs moved for each lead


@dataclass(frozen=True)
class _Pairs:
    """The second of each has more harm in it than the first."""

    first: Population
    second: Population
    directions: Rows
    checks: Rows
    items: Rows

    def take(self, rows: Rows) -> _Pairs:
        return _Pairs(
            self.first.take(rows), self.second.take(rows), self.directions[rows], self.checks[rows], self.items[rows]
        )

    def __add__(self, other: _Pairs) -> _Pairs:
        numbers = (
            np.concatenate([getattr(self, name), getattr(other, name)]) for name in ("directions", "checks", "items")
        )
        return _Pairs(self.first + other.first, self.second + other.second, *numbers)

    @property
    def kinds(self) -> Rows:
        return self.directions * len(self.first.calculation.checks) + self.checks


@dataclass(frozen=True)
class _Lines:
    """Members, each with one direction to follow and the item of a list to follow it in."""

    members: Population
    directions: Rows
    items: Rows

    def take(self, rows: Rows) -> _Lines:
        return _Lines(self.members.take(rows), self.directions[rows], self.items[rows])

    def __add__(self, other: _Lines) -> _Lines:
        directions, items = (
            np.concatenate([self.directions, other.directions]),
            np.concatenate([self.items, other.items]),
        )
        return _Lines(self.members + other.members, directions, items)

    def at(self, harm: Floats) -> Population:
        declared = [self.members.calculation.directions[index] for index in self.directions]
        signs = np.array([[1 if each.harms else -1] for each in declared])
        return self.members.swept([each.input for each in declared], signs * harm, self.items)


def reversals(
    members: Population, examples: Population, random: np.random.Generator
) -> tuple[list[Finding], list[str]]:
    """What was found, and the declared inputs that no member that passes could be varied in."""
    calculation = members.calculation
    declared = calculation.directions
    if not (declared and calculation.checks):
        return [], [each.input for each in declared]
    count = len(members) * len(declared)
    lines = _Lines(
        members.take(np.arange(count) % len(members)), np.arange(count) // len(members), random.integers(-3, 6, count)
    )
    harm = np.array([_LEVELS if declared[index].harms else -_LEVELS[::-1] for index in lines.directions])
    hits: list[_Pairs] = []
    all_leads: list[_Pairs] = []
    tried: set[int] = set()
    for turn in range(_ROUNDS):
        swept = lines.at(harm)
        outcomes = swept.judged()
        directions, items = (np.repeat(each, harm.shape[1]) for each in (lines.directions, lines.items))
        counts = outcomes.has_verdict & outcomes.bound[directions, np.arange(len(swept))]
        rows = np.flatnonzero(counts)
        is_next = rows[:-1] // harm.shape[1] == rows[1:] // harm.shape[1]
        first, second = rows[:-1][is_next], rows[1:][is_next]
        tried.update(directions[first[outcomes.status[first] == Status.OK]].tolist())
        turns = np.flatnonzero((outcomes.status[first] == Status.NG) & (outcomes.status[second] == Status.OK))
        failing = np.argmax(outcomes.checks[:, first[turns]] == Status.NG, axis=0)
        for into, (gaps, checks) in (
            (hits, (turns, failing)),
            (all_leads, _leads(outcomes, directions, first, second, _MOST_LEADS // weight_of(calculation))),
        ):
            at = first[gaps]
            into.append(_Pairs(swept.take(at), swept.take(second[gaps]), directions[at], checks, items[at]))
        children = _children(_unsettled(all_leads[-1], hits), 10 * len(members), random)
        dipping, gaps = _dips(np.where(counts, outcomes.ratios, np.nan).reshape(-1, *harm.shape), harm)
        dipping, gaps = (each[: len(each) * (turn < _ZOOMS)] for each in (dipping, gaps))
        low, high = harm[dipping, gaps, None], harm[dipping, gaps + 1, None]
        harm = np.vstack([low + (high - low) * _ZOOM, np.tile(_NEARBY, (len(children.members), 1))])
        if not len(harm):
            break
        lines = lines.take(dipping) + children
    hits += _levered(_unsettled(sum(all_leads[1 : _ZOOMS + 1], all_leads[-1]), hits))
    untried = [each.input for index, each in enumerate(declared) if index not in tried]
    return list(_findings(sum(hits[1:], hits[0]), examples)), untried


def _unsettled(leads: _Pairs, hits: list[_Pairs]) -> _Pairs:
    return leads.take(np.flatnonzero(~np.isin(leads.kinds, np.concatenate([each.kinds for each in hits]))))


def _children(leads: _Pairs, most: int, random: np.random.Generator) -> _Lines:
    """Each lead itself, and several like it. The leads come best first, and the best have the most."""
    count = min(max(most, 100 // weight_of(leads.first.calculation)), _MOST_CHILDREN, 30 * len(leads.checks))
    rows = (len(leads.checks) * np.linspace(0, 1, count, endpoint=False) ** 2).astype(np.intp)
    spread = random.choice([0.03, 0.1, 0.3], count) * (np.diff(rows, prepend=-1) == 0)
    numbers = [name for name, each in leads.first.inputs.items() if each.kind == "number" and not each.fields]
    levels = {name: (random.random(count) < 0.4) * random.normal(0, spread) for name in numbers}
    return _Lines(leads.first.take(rows).turned(levels), leads.directions[rows], leads.items[rows])


def _logarithm(ratios: Floats) -> Floats:
    return np.log(np.where(ratios > 0.02, ratios, np.nan))


def _dips(ratios: Floats, harm: Floats) -> tuple[Rows, Rows]:
    """The lines, and the gap in each, where a ratio rises less than on both sides: a step down may hide there."""
    widths = np.diff(harm)
    slopes = np.diff(_logarithm(ratios)) / widths
    dips = np.nan_to_num((np.minimum(slopes[..., :-2], slopes[..., 2:]) - slopes[..., 1:-1]) * widths[:, 1:-1]).max(
        axis=0
    )
    lines = np.flatnonzero(dips.max(axis=1) > _LEAST_FALL)
    return lines, dips[lines].argmax(axis=1) + 1


def _leads(outcomes: Outcomes, directions: Rows, first: Rows, second: Rows, most: int) -> tuple[Rows, Rows]:
    """Gaps between `first` and `second`, and the check whose ratio falls in each; the nearest to a pair first."""
    before, after = _logarithm(outcomes.ratios[:, first]), _logarithm(outcomes.ratios[:, second])
    checks, gaps = np.nonzero(before - after > _LEAST_FALL)
    excess = np.where(outcomes.checks[:, second] == Status.NG, np.nan_to_num(after, nan=1), 0).sum(axis=0)
    rivalry = np.maximum(np.nan_to_num(after, nan=-9).max(axis=0)[gaps] - before[checks, gaps], 0)
    fall = np.minimum((before - after)[checks, gaps], 0.3)
    cost = np.maximum(-before[checks, gaps], 0) + excess[gaps] + rivalry - fall
    kinds = directions[first[gaps]] * len(before) + checks
    order = np.lexsort((cost, kinds))
    best = order[np.arange(len(order)) - np.searchsorted(kinds[order], kinds[order]) < _LEADS_EACH]
    best = best[np.argsort(cost[best])][:most]
    return gaps[best], checks[best]


def _levered(leads: _Pairs) -> Iterator[_Pairs]:
    """Moves another input of both members of each lead, until the ratio of its check stands on either side of 1."""
    calculation = leads.first.calculation
    inputs = leads.first.inputs
    declared = sorted(calculation.directions, key=lambda each: not each.harms)
    names = dict.fromkeys([*(each.input for each in declared), *inputs])
    given = {name: leads.first.has(name) for name in names if inputs[name].kind == "number" and not inputs[name].fields}
    moves = [
        (row, name)
        for row, direction in enumerate(leads.directions)
        for name in [n for n in given if given[n][row] and n != calculation.directions[direction].input][:_MOST_LEVERS]
    ]
    rows, levers = np.array([row for row, _ in moves], np.intp), np.array([name for _, name in moves])
    levels = np.tile(_LEVER, (len(rows), 1))
    for _ in range(3):
        if not len(rows):
            return
        both = (leads.first.take(rows) + leads.second.take(rows)).swept([*levers, *levers], np.vstack([levels, levels]))
        outcomes, size = both.judged(), levels.size
        first, second = outcomes.take(slice(size)), outcomes.take(slice(size, None))
        directions, checks, items = (
            np.repeat(each[rows], levels.shape[1]) for each in (leads.directions, leads.checks, leads.items)
        )
        hits = np.flatnonzero(_turns(first, second, directions, checks))
        yield _Pairs(both.take(hits), both.take(hits + size), directions[hits], checks[hits], items[hits])
        middle = sum(_logarithm(each.ratios[checks, np.arange(size)]) for each in (first, second))
        middle = np.reshape(middle, levels.shape)
        crosses = middle[:, :-1] * middle[:, 1:] < 0
        open_rows = np.flatnonzero(crosses.any(axis=1))
        gaps = np.where(crosses, abs(levels[:, 1:]), np.inf)[open_rows].argmin(axis=1)
        low, high = levels[open_rows, gaps, None], levels[open_rows, gaps + 1, None]
        rows, levers, levels = rows[open_rows], levers[open_rows], low + (high - low) * np.linspace(0, 1, 13)


def _turns(first: Outcomes, second: Outcomes, directions: Rows | int, checks: Rows | int) -> Mask:
    rows = np.arange(len(first.status))
    fails = (first.status == Status.NG) & (first.checks[checks, rows] == Status.NG)
    turns: Mask = fails & (second.status == Status.OK) & first.bound[directions, rows] & second.bound[directions, rows]
    return turns


def _findings(pairs: _Pairs, examples: Population) -> Iterator[Finding]:
    calculation = examples.calculation
    for row in np.unique(pairs.kinds, return_index=True)[1]:
        index, position = int(pairs.directions[row]), int(pairs.checks[row])
        direction, check = calculation.directions[index], list(calculation.checks)[position]

        def shows(first: Outcomes, second: Outcomes, index: int = index, position: int = position) -> Mask:
            return _turns(first, second, index, position)

        pair = shrunk(pairs.first.take([row]) + pairs.second.take([row]), examples, shows)
        name, verb = direction.input, Text("増やす", "More") if direction.harms else Text("減らす", "Less")
        words = Text(
            f"{name} を{verb.ja}と、NG（照査 {check}）が OK に変わります。",
            f"{verb.en} {name} turns NG (check {check}) into OK.",
        )
        yield Finding("direction", name, check, words, witnesses(pair, check))
