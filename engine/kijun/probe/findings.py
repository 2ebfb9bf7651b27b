"""What the probe finds, and the smallest pair of members that shows it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from kijun.evaluate.status import Status
from kijun.members.columns import Mask
from kijun.probe import columns as c
from kijun.probe.population import Outcomes, Population
from kijun.text import Text
from kijun.units import Unit


@dataclass(frozen=True)
class Witness:
    entry: Mapping[str, object]  # its inputs, as a project file has them
    status: Status
    ratio: float | None  # of the finding's check


@dataclass(frozen=True)
class Finding:
    kind: str  # direction, units, order or idle
    input: str  # "" where it is not one input's doing
    check: str
    words: Text
    pair: tuple[Witness, ...] = ()


def witnesses(pair: Population, check: str, units: Mapping[str, Unit] | None = None) -> tuple[Witness, ...]:
    """The second is written in `units`."""
    outcomes, checks = pair.judged(), list(pair.calculation.checks)
    ratios = outcomes.ratios[checks.index(check)] if check else np.full(2, np.nan)
    return tuple(
        Witness(
            entries(pair, row, units if row else None),
            Status(outcomes.status[row]),
            None if np.isnan(ratios[row]) else float(ratios[row]),
        )
        for row in (0, 1)
    )


def entries(members: Population, row: int, units: Mapping[str, Unit] | None = None) -> dict[str, object]:
    return c.entries(members.calculation.inputs.values(), members.columns, row, units or {})


def shrunk(pair: Population, examples: Population, shows: Callable[[Outcomes, Outcomes], Mask]) -> Population:
    """With as many inputs put back to those of its example as leaves it a pair that `shows` the fault."""
    example = entries(examples, int(pair.origins[0]))
    while True:
        first, second = entries(pair, 0), entries(pair, 1)
        names = [name for name in pair.columns if first.get(name) == second.get(name) != example.get(name)]
        if not names:
            return pair
        # All of them at once, and then each alone.
        size = len(names) + 1
        trial = np.tile(np.arange(size), 2)
        tried = pair.take(np.repeat([0, 1], size)).with_inputs_of(
            examples.take(np.full(2 * size, pair.origins[0])),
            {name: (trial == 0) | (trial == index) for index, name in enumerate(names, 1)},
        )
        outcomes = tried.judged()
        still = np.flatnonzero(shows(outcomes.take(slice(size)), outcomes.take(slice(size, None))))
        if not len(still):
            return pair
        pair = tried.take([still[0], size + still[0]])
