"""Looks for inputs that change nothing."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping

import numpy as np

from kijun.evaluate.status import Status
from kijun.graph import nodes as n
from kijun.graph.model import Calculation
from kijun.graph.needs import needs_in, steps_of
from kijun.members.columns import Rows
from kijun.probe import columns as c
from kijun.probe.findings import Finding
from kijun.probe.population import Population, weight_of
from kijun.text import Text

_FEWEST_READERS = 20  # with fewer, it may be chance that its effect was hidden
_LEVELS = np.array([c.NOTHING, -9, -4, -1.5, -0.5, -0.05, 0.05, 0.5, 1.5, 4, 9])


def idle_inputs(members: Population, more: Callable[[], Population] | None) -> tuple[list[Finding], list[str]]:
    """What was found, and the inputs that may matter but that no member came to need."""
    calculation = members.calculation
    inputs = members.inputs
    guarding = _reach(calculation, _guards(calculation))
    checks = (name for check in calculation.checks.values() for name in needs_in(check))
    results = n.names_in(*calculation.result_conditions.values())
    deciding = _reach(calculation, [*calculation.results, *results, *calculation.scopes, *checks])
    names = [name for name, each in inputs.items() if name not in guarding]
    names = _without_effect(members.take(np.arange(len(members))[-6:]), names)  # nearly all show at once
    if more and any(name in deciding for name in names):
        members += more()
    outcomes = members.judged()
    is_whole = outcomes.has_verdict & np.isin(outcomes.checks, [Status.NOT_APPLICABLE, Status.OK, Status.NG]).all(
        axis=0
    )
    is_read = dict(zip(calculation.inputs, outcomes.read & is_whole, strict=True))
    read = {
        name: np.flatnonzero(is_read[owner] & members.has(name) if (owner := inputs[name].per) else is_read[name])
        for name in names
    }
    if readers := [name for name in names if len(read[name])]:
        names = [name for name in names if name not in readers] + _without_effect(members, readers, read)
    findings, untried = [], []
    for name in names:
        if len(read[name]) >= max(_FEWEST_READERS // weight_of(calculation), 8) or name not in deciding:
            label = inputs[name].label
            words = Text(
                f"入力 {name}（{label.ja}）は、どう変えても結果も判定も変えません。",
                f"The input {name} ({label.en}) changes no result and no verdict, whatever it is.",
            )
            findings.append(Finding("idle", name, "", words))
        else:
            untried.append(name)
    return findings, untried


def _without_effect(members: Population, names: list[str], among: Mapping[str, Rows] | None = None) -> list[str]:
    """`among` has the members to try for each input."""
    if not names:
        return []
    # An option is picked by its level, so there is a level for each.
    options = max(len(members.inputs[name].options) for name in names)
    levels = np.concatenate([[0], _LEVELS, (np.arange(options) + 0.5) / 997])
    parts = [among[name] if among else np.arange(len(members)) for name in names]
    rows, by_row = np.concatenate(parts), [name for name, part in zip(names, parts, strict=True) for _ in part]
    outcomes = members.take(rows).swept(by_row, np.tile(levels, (len(rows), 1)), supplies=True).judged()
    seen = np.vstack([outcomes.status, outcomes.checks, outcomes.ratios, outcomes.results])
    seen = seen.reshape(len(seen), len(rows), len(levels))
    changes = ~np.isclose(seen, seen[..., :1], rtol=1e-9, atol=0, equal_nan=True).all(axis=0) & (
        seen[0] != Status.ERROR
    )
    changing = {name for name, changed in zip(by_row, changes.any(axis=1), strict=True) if changed}
    return [name for name in names if name not in changing]


def _guards(calculation: Calculation) -> Iterable[str]:
    """What refuses a member, gives a notice or draws its outline does something, although no number follows from it."""
    yield from (name for each in calculation.remarks for name in needs_in(each))
    for each in (*calculation.inputs.values(), *calculation.fields.values()):
        yield from n.names_in(*(bound.limit for bound in each.bounds))
        if each.bars and each.bars.source != each.name:  # it is read from another's bars, and cannot be varied alone
            yield each.name
    shapes = (shape for drawing in calculation.drawings for shape in drawing.shapes)
    yield from n.names_in(
        *(x for shape in shapes if shape.kind in ("outline", "fill") for p in shape.points for x in p)
    )


def _reach(calculation: Calculation, names: Iterable[str]) -> set[str]:
    seen, pending, steps = set(), list(names), steps_of(calculation)
    while pending:
        if (name := pending.pop()) in seen:
            continue
        seen.add(name)
        if step := steps.get(name):
            pending += needs_in(step)
    return seen
