"""One value of a calculation, cut down to what can be said when only some inputs are known."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace

from kijun.evaluate.trace import Trace
from kijun.graph import nodes as n
from kijun.graph.model import Amendment, Calculation, Input, Value


@dataclass(frozen=True)
class Narrowed:
    calculation: Calculation
    scopes: tuple[Value, ...]  # left untested
    amendments: tuple[tuple[Amendment, list[Input]], ...]  # left out, with the inputs that would decide them


def reached(calculation: Calculation, names: Iterable[str]) -> list[str]:
    """These quantities and all that they could read."""
    found = list(dict.fromkeys(names))
    for name in found:
        if value := calculation.values.get(name):
            changes = (part for each in value.amendments for part in (each.when, each.formula))
            found += [other for other in (*n.names_in(value.formula, *changes), *value.scopes) if other not in found]
    return list(dict.fromkeys(found))


def narrowed(calculation: Calculation, name: str, known: Collection[str]) -> Narrowed:
    """Without the scopes, and the other clauses' amendments, that turn on an input which is not known."""

    def unknown(names: Iterable[str]) -> list[Input]:
        inputs = (calculation.inputs[each] for each in reached(calculation, names) if each in calculation.inputs)
        return [each for each in inputs if each.name not in known and each.default is None]

    values, amendments = dict(calculation.values), {}
    scopes: dict[str, Value] = {}
    for value in (values[each] for each in reached(calculation, [name]) if each in values):
        kept = []
        for amendment in value.amendments:
            is_own = any(cite.clause == value.block for cite in amendment.cites)
            if not is_own and (needs := unknown(n.names_in(amendment.when))):
                amendments[amendment.cites] = (amendment, needs)
            else:
                kept.append(amendment)
        scopes |= {scope: values[scope] for scope in value.scopes if unknown([scope])}
        tested = tuple(scope for scope in value.scopes if scope not in scopes)
        values[value.name] = replace(value, amendments=tuple(kept), scopes=tested)
    alone = replace(calculation, values=values, checks={}, results=(name,), scopes=(), drawings=())
    return Narrowed(alone, tuple(scopes.values()), tuple(amendments.values()))


def remaining(node: n.Expr, trace: Trace) -> n.Expr:
    """A formula without the cases that the known inputs rule out, and seen through values that only pass another on."""
    if isinstance(node, n.Cap):
        return replace(node, operand=remaining(node.operand, trace))
    if isinstance(node, n.Ref) and (value := trace.calculation.values.get(node.name)) and not value.amendments:
        return remaining(value.formula, trace)
    if not isinstance(node, n.Cases):
        return node
    branches = []
    for branch in node.branches:
        holds = trace.evaluate(branch.when) if branch.when else 1
        if holds != 0:
            branches.append(n.Branch(None, branch.result) if holds else branch)
        if holds:
            break
    return remaining(branches[0].result, trace) if len(branches) == 1 else replace(node, branches=tuple(branches))
