"""Settles the repeat that each value and check has one of for each item.

What stands under a `for each` stays there. In a copy that is made for each item, whatever does not depend on the item
moves out of the loop, so that it is worked out and printed once.
"""

from __future__ import annotations

from collections.abc import Container, Iterator
from dataclasses import replace
from itertools import compress
from typing import TypeVar

from kijun.graph import nodes as n
from kijun.graph.checker import all_of
from kijun.graph.model import Calculation, Check, Remark
from kijun.graph.ordering import formulas_of

_Asked = TypeVar("_Asked", Check, Remark)


def placed(calculation: Calculation, pinned: Container[str]) -> Calculation:
    if not calculation.repeats:
        return calculation
    depth = {name: len(calculation.lineage(name)) for name in ("", *calculation.repeats)}
    per = {name: each.per for name, each in calculation.fields.items()}
    per |= {name: value.per if name in pinned else "" for name, value in calculation.values.items()}

    def sources(*nodes: n.Expr | None) -> Iterator[tuple[str, str]]:
        """The quantities and the repeats that decide where formulas can be worked out."""
        for node in filter(None, nodes):
            if isinstance(node, n.Each):
                yield "", calculation.repeats[node.repeat].per
            elif isinstance(node, n.Ref | n.Given):
                yield ("", node.via[0]) if node.via else (node.name, "")
            if not isinstance(node, n.Each):
                yield from sources(*n.children(node))

    def deepest(found: list[tuple[str, str]]) -> str:
        return max((per.get(name, repeat) for name, repeat in found), key=depth.__getitem__, default="")

    free = {
        name: [*sources(*formulas_of(value), *map(n.Ref, value.scopes))]
        for name, value in calculation.values.items()
        if value.per and name not in pinned
    }
    is_settled = False
    while not is_settled:  # a root and its terms need each other
        before = per.copy()
        for name, found in free.items():
            per[name] = deepest(found)
        is_settled = per == before

    def level_of(test: n.Expr) -> int:
        return depth[deepest([*sources(test)])]

    def asked(each: _Asked, scopes: tuple[str, ...] = ()) -> _Asked:
        own = deepest([("", each.per), *sources(each.condition, each.when, *map(n.Ref, scopes))])
        tests = _conjuncts(each.when)
        levels = list(map(level_of, tests))
        guards = [list(compress(tests, (needed == level for needed in levels))) for level in range(depth[own])]
        return replace(each, per=own, guards=tuple(all_of(guard) if guard else None for guard in guards))

    return replace(
        calculation,
        values={
            name: replace(value, per=per[name]) if name in free else value for name, value in calculation.values.items()
        },
        checks={name: asked(check, check.scopes) for name, check in calculation.checks.items()},
        remarks=tuple(map(asked, calculation.remarks)),
    )


def _conjuncts(condition: n.Expr | None) -> list[n.Expr]:
    if isinstance(condition, n.Logic) and condition.op == "and":
        return _conjuncts(condition.left) + _conjuncts(condition.right)
    return [] if condition is None else [condition]
