"""Makes members with a verdict out of a calculation's examples."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from kijun.evaluate.status import Status
from kijun.graph.model import Input
from kijun.members.columns import Column
from kijun.probe import columns as c
from kijun.probe.population import Outcomes, Population, weight_of
from kijun.units import DATE


def varied(examples: Population, count: int, random: np.random.Generator) -> Population:
    """At most `count`, in two generations: the second comes from the best of the first, and so reaches further."""
    inputs, weight, parents = examples.inputs, weight_of(examples.calculation), examples
    size = max(6 * count, 300 // weight)
    for wanted, rounds in ((max(count // 2, 20 // weight), 6), (count, 3)):
        changes = random.choice([1, 2, 4, 8], size) / max(len(inputs), 4)
        others = examples.take(random.integers(len(examples), size=size))
        members = parents.take(np.arange(size) % len(parents))
        members = members.with_inputs_of(others, {name: random.random(size) < changes / 3 for name in members.columns})
        spread = random.choice([0.1, 0.3, 0.8], size)
        levels = {name: (random.random(size) < changes) * random.normal(0, spread) for name in inputs}
        members = parents + members.turned(levels, random.integers(-2, 6, size))
        if not len(parents := _best(*_completed(members, examples, rounds, random), wanted, random)):
            break
    return parents


def _best(members: Population, outcomes: Outcomes, count: int, random: np.random.Generator) -> Population:
    rows = np.flatnonzero(outcomes.has_verdict)
    # One that passes is worth more: a member that fails on some detail stays NG whatever else is varied.
    rank = random.random(len(rows)) + (outcomes.checks[:, rows] == Status.NG).sum(axis=0)
    # Members with the same checks take much the same branches. Each such kind gets its turn.
    applying = np.vstack([rows >= 0, outcomes.checks[:, rows] != Status.NOT_APPLICABLE])
    kinds = np.unique(applying, axis=1, return_inverse=True)[1].ravel()
    order = np.lexsort((rank, kinds))
    turns = np.arange(len(order)) - np.searchsorted(kinds[order], kinds[order])
    return members.take(np.sort(rows[order[np.argsort(rank[order] + turns / 2)][:count]]))


def _completed(
    members: Population, examples: Population, rounds: int, random: np.random.Generator
) -> tuple[Population, Outcomes]:
    """With the inputs that they lack, from an example or guessed. What is supplied may lead to a need for more."""
    inputs, outcomes = members.calculation.inputs, members.judged()
    for _ in range(rounds):
        needs = zip(inputs.values(), outcomes.lacks, strict=True)
        lacking = {each.name: rows for each, rows in needs if rows.any()}
        if outcomes.lacks.any(axis=0).mean() < 0.1:
            break
        offers = {name: _offered(inputs[name], examples, len(members), random) for name in lacking}
        fuller = members.with_inputs_of(replace(members, columns=offers), lacking)
        after, size = fuller.judged(), len(members)
        rows = np.arange(size) + size * (after.status != Status.ERROR)  # after a bad guess, another is made
        members, outcomes = (members + fuller).take(rows), Outcomes.joined([outcomes, after]).take(rows)
    return members, outcomes


def _offered(quantity: Input, examples: Population, size: int, random: np.random.Generator) -> Column:
    own = examples.columns[quantity.name]
    if len(rows := np.flatnonzero(c.is_given(own))):
        return own.take(random.choice(rows, size))
    if quantity.is_list:
        return c.absent(quantity, size)
    if quantity.kind == "choice":
        return Column(random.choice([option.code for option in quantity.options], size))
    if quantity.kind == "yes/no":
        return Column(np.ones(size) if quantity.role == "confirm" else random.choice([0.0, 1.0], size))
    alike = [
        each
        for each in examples.calculation.inputs.values()
        if each.kind == "number" and each.unit == quantity.unit and not each.fields
    ]
    if quantity.unit == DATE:
        return Column(random.integers(0, 50_000, size).astype(np.float64))
    sizes = abs(np.concatenate([c.numbers_in(examples.columns[each.name]) for each in alike]))
    guesses = Column(random.choice(sizes[sizes > 0] if sizes.any() else [1.0, 10.0, 100.0], size))
    return c.turned(quantity, guesses, random.normal(-0.5, 0.7, size), np.full(size, -1))
