"""Probes one calculation."""

from __future__ import annotations

import zlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kijun.evaluate.examples import example_members
from kijun.evaluate.status import Status
from kijun.graph.model import Calculation
from kijun.graph.rulebook import Rulebook
from kijun.members.columns import Batch
from kijun.probe.directions import reversals
from kijun.probe.findings import Finding
from kijun.probe.idle import idle_inputs
from kijun.probe.population import Population, weight_of
from kijun.probe.sameness import differences
from kijun.probe.variation import varied

_FOR_IDLE_INPUTS = 150  # members tried before an input is called idle
_QUICK_BELOW = 21  # a quicker probe spares those, and so leaves more inputs untried


@dataclass(frozen=True)
class Probed:
    calculation: Calculation
    members: int = 0  # how many were varied; none if no example has a verdict
    findings: Sequence[Finding] = ()
    untried: Sequence[str] = ()  # inputs that no member needed, so that nothing is known of them


def worth_probing(book: Rulebook, packs: Sequence[str], file: str = "") -> list[str]:
    """The calculations, and the clauses that declare a direction. An office may have only clauses, so its own count too."""
    names = []
    for pack in (book.packs[name] for name in packs):
        blocks = (pack.block(number) for number, span in pack.numbers.items() if file in ("", span.source.name))
        for block in filter(None, blocks):
            if block.is_calc or block.directions or (block.examples and not pack.built_in):
                names.append(block.public_name)
    return names


def probe(book: Rulebook, name: str, given: Sequence[Batch] = (), *, seed: int = 0, count: int) -> Probed:
    """`given` are members to start from besides the examples; `count` is how many are varied."""
    calculation = book.calculation(name)
    batches = [*example_members(book, calculation), *(each for each in given if each.calculation is calculation)]
    if not batches:
        return Probed(calculation)
    starts = np.cumsum([0, *(batch.size for batch in batches)])
    unreadable = [
        start + row for start, batch in zip(starts, batches, strict=False) for bad in batch.bad for row in bad.rows
    ]
    examples = Population.of(calculation, batches)
    sound = np.setdiff1d(np.flatnonzero(examples.judged().status != Status.ERROR), unreadable)
    if not len(sound):
        return Probed(calculation)
    weight = weight_of(calculation)
    count = max(count // weight, min(count, 2))
    # Each calculation has a stream of its own, so that it is probed alike alone and among others.
    random = np.random.default_rng([seed, zlib.crc32(calculation.name.encode())])
    starting = examples.take(sound if len(sound) <= 4 * count else np.sort(random.choice(sound, 4 * count, False)))
    members = varied(starting, count, random)
    if not len(members):
        return Probed(calculation)
    turning, unturned = reversals(members, examples, random)
    is_quick = count * weight < _QUICK_BELOW
    idle, unread = idle_inputs(
        starting + members, None if is_quick else lambda: varied(starting, _FOR_IDLE_INPUTS // weight, random)
    )
    findings = [*turning, *differences(starting + members), *idle]
    return Probed(calculation, len(members), findings, list(dict.fromkeys(unturned + unread)))
