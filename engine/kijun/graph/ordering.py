"""Puts a calculation's values in the order that they are needed, and refuses cycles."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from kijun.graph import nodes as n
from kijun.graph.model import Value
from kijun.language.source import Span, error_at
from kijun.text import Text

DEEPEST_CHAIN = 1_500  # formula nodes and steps on the way from a result to an input


def needs_of(value: Value) -> tuple[str, ...]:
    return n.names_in(value.formula, *(part for each in value.amendments for part in (each.when, each.formula)))


def in_order(
    values: Mapping[str, Value], scopes: Mapping[str, Sequence[str]], spans: Mapping[str, Span]
) -> dict[str, Value]:
    """The values with their `scopes` and `through` filled in. `scopes` are those of each value's own block."""
    needs = {name: [other for other in needs_of(value) if other in values] for name, value in values.items()}
    under_scope = {name: _reach(needs, [name]) for name, value in values.items() if value.is_scope}
    finished: dict[str, Value] = {}
    for name, value in values.items():
        # A scope cannot wait on the values that it is worked out from.
        own = scopes.get(name, ())
        count = next((index for index, scope in enumerate(own) if name in under_scope[scope]), len(own))
        finished[name] = replace(value, scopes=tuple(own[:count]), through=_through(value, needs))
    _refuse_mutual_roots(finished, spans)
    edges = {name: [*value.scopes, *needs[name]] for name, value in finished.items()}
    for name, value in finished.items():
        if value.through or any(isinstance(node, n.Root) for node in n.walk(value.formula)):
            inner = {name, *value.through}
            outer = [other for each in (name, *value.through) for other in edges[each] if other not in inner]
            edges[name] = outer + [other for other in _outside_equations(value) if other in inner]
    try:
        order = list(TopologicalSorter(edges).static_order())
    except CycleError as error:
        cycle = error.args[1][::-1]
        raise error_at(
            spans[cycle[0]],
            Text(f"値が循環しています: {' → '.join(cycle)}", f"These values need each other: {' → '.join(cycle)}"),
            Text(
                "式を直すか、方程式なら solve で書いてください。",
                "Mend a formula; if it is an equation, write it with 'solve'.",
            ),
            spans[cycle[1]] if len(cycle) > 2 else None,
        ) from None
    depths: dict[str, int] = {}
    for name in order:
        depths[name] = 3 + _height(values[name].formula) + max((depths[other] for other in edges[name]), default=0)
        if depths[name] > DEEPEST_CHAIN:
            cause = Text("値のつながりが長すぎます。", "The chain of values that leads here is too long.")
            raise error_at(spans[name], cause, Text("計算を分けてください。", "Split the calculation."))
    return {name: finished[name] for name in order}


def _refuse_mutual_roots(values: Mapping[str, Value], spans: Mapping[str, Span]) -> None:
    for name, value in values.items():
        for other in value.through:
            if name in values[other].through:
                cause = Text(
                    f"{name} と {other} の方程式が互いの解を必要としています。連立方程式は解けません。",
                    f"The equations for {name} and {other} each need the other's root; they cannot be solved together.",
                )
                mend = Text(
                    f"{other} を {name} の式で表し、solve は {name} だけにしてください。",
                    f"Write {other} as a formula of {name}, and solve for {name} alone.",
                )
                raise error_at(spans[name], cause, mend, spans[other])


def _reach(needs: Mapping[str, Sequence[str]], start: Iterable[str], stop: str = "") -> set[str]:
    seen, pending = set(), [name for name in start if name in needs]
    while pending:
        if (name := pending.pop()) not in seen:
            seen.add(name)
            pending += needs[name] if name != stop else ()
    return seen


def _through(value: Value, needs: Mapping[str, Sequence[str]]) -> tuple[str, ...]:
    sides = [side for node in n.walk(value.formula) if isinstance(node, n.Root) for side in (node.left, node.right)]
    inside = _reach(needs, n.names_in(*sides), stop=value.name) - {value.name}
    return tuple(sorted(name for name in inside if value.name in _reach(needs, [name], stop=value.name)))


def _outside_equations(value: Value) -> list[str]:
    names: list[str] = []
    pending = [value.formula, *(part for each in value.amendments for part in (each.when, each.formula) if part)]
    while pending:
        node = pending.pop()
        names += [node.name] if isinstance(node, n.Ref) else []
        pending += (node.low, node.high) if isinstance(node, n.Root) else n.children(node)
    return names


def _height(node: n.Expr) -> int:
    height, level = 0, [node]
    while level:
        height, level = height + 1, [child for each in level for child in n.children(each)]
    return height
