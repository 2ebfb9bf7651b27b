"""Whose ratio moves and whose verdict flips under other rules."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from kijun.dates import date_text
from kijun.evaluate.results import Results
from kijun.evaluate.run import Run
from kijun.evaluate.status import Codes, Standing, Status
from kijun.members.columns import Floats, Mask
from kijun.text import Text
from kijun.typeset.numbers import number_text
from kijun.units import DATE

_SAME_WITHIN = 1e-9


@dataclass(frozen=True)
class Side:
    """A member or a check under one set of rules."""

    status: Status
    ratio: float | None
    label: Text


@dataclass(frozen=True)
class MovedCheck:
    name: str
    label: Text
    before: Side  # not applicable, where the rules have no such check
    after: Side


@dataclass(frozen=True)
class MovedValue:
    name: str
    label: Text
    before: str  # with its unit; "" where there is none
    after: str


@dataclass(frozen=True)
class Effect:
    position: int
    id: str
    case: str
    calc: str
    before: Side
    after: Side
    checks: tuple[MovedCheck, ...]
    values: tuple[MovedValue, ...]  # among the calculation's results

    @property
    def flips(self) -> bool:
        return self.before.label != self.after.label


def effects(before: Run, after: Run) -> list[Effect]:
    """Takes the same members as read under each set of rules. Those whose verdict flips come first."""
    old, new = before.members, after.members
    moved = before.standings != after.standings
    checks: dict[int, list[MovedCheck]] = {}
    values: dict[int, list[MovedValue]] = {}
    for first_group, first in zip(old.groups, before.results, strict=True):
        for second_group, second in zip(new.groups, after.results, strict=True):
            positions, rows, new_rows = np.intersect1d(
                first_group.positions, second_group.positions, assume_unique=True, return_indices=True
            )
            if len(positions):
                pair = _Pair(first, second, rows, new_rows)
                for row, check in pair.checks():
                    checks.setdefault(int(positions[row]), []).append(check)
                for row, value in pair.values():
                    values.setdefault(int(positions[row]), []).append(value)
    moved[[*checks, *values]] = True
    ratios = _ratios(before), _ratios(after)
    found = (
        Effect(
            at,
            new.ids[at],
            new.cases[at],
            new.calcs[at],
            _side(before.codes, ratios[0], at, before.standings),
            _side(after.codes, ratios[1], at, after.standings),
            tuple(checks.get(at, ())),
            tuple(values.get(at, ())),
        )
        for at in np.flatnonzero(moved).tolist()
    )
    return sorted(found, key=lambda each: not each.flips)


class _Pair:
    """The same members' results under both sets of rules."""

    def __init__(self, old: Results, new: Results, old_rows: np.ndarray, new_rows: np.ndarray) -> None:
        self._sides = (old, old_rows), (new, new_rows)
        self._old, self._new, self._size = old.calculation, new.calculation, len(new_rows)

    def checks(self) -> Iterator[tuple[int, MovedCheck]]:
        absent = np.full(self._size, Status.NOT_APPLICABLE, np.uint8), np.full(self._size, np.nan)
        for name, check in {**self._old.checks, **self._new.checks}.items():
            before, after = (
                (side.check_codes(name)[rows], side.check_ratio(name)[rows])
                if name in side.calculation.checks
                else absent
                for side, rows in self._sides
            )
            for row in np.flatnonzero((before[0] != after[0]) | _differ(before[1], after[1])).tolist():
                yield (
                    row,
                    MovedCheck(name, check.label, _side(before[0], before[1], row), _side(after[0], after[1], row)),
                )

    def values(self) -> Iterator[tuple[int, MovedValue]]:
        for name in (name for name in self._new.results if name in self._old.values and name in self._new.values):
            first, second = self._old.values[name], self._new.values[name]
            if any(each.is_list or each.per for each in (first, second)):
                continue
            before, after = (side.numbers(name)[rows] for side, rows in self._sides)
            factor = first.unit.factor_to(second.unit)
            for row in np.flatnonzero(_differ(before * factor, after)).tolist():
                written = []
                for value, number in ((first, before[row]), (second, after[row])):
                    option = value.option(number)
                    plain = (
                        ("no", "yes")[bool(number)]
                        if value.kind == "yes/no"
                        else f"{number_text(number, 6)} {value.unit.pretty}"
                    )
                    plain = date_text(number) if value.unit == DATE and not math.isnan(number) else plain
                    written.append("" if math.isnan(number) else option.name if option else plain.strip())
                yield row, MovedValue(name, second.label, *written)


def _differ(before: Floats, after: Floats) -> Mask:
    return ~np.isclose(before, after, rtol=_SAME_WITHIN, atol=0, equal_nan=True)


def _ratios(run: Run) -> Floats:
    ratios = np.full(len(run), np.nan)
    for group, results in zip(run.members.groups, run.results, strict=True):
        ratios[group.positions] = results.ratio
    return ratios


def _side(codes: Codes, ratios: Floats, row: int, standings: Codes | None = None) -> Side:
    status = Status(codes[row])
    label = status.label if standings is None else Standing(standings[row]).label
    return Side(status, float(ratios[row]) if math.isfinite(ratios[row]) else None, label)
