"""Puts a calculation's values in the order that they are needed, and refuses cycles."""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from kijun.graph import nodes as n
from kijun.graph.model import Repeat, Value, lineage
from kijun.language.source import Span, error_at
from kijun.text import Text

DEEPEST_CHAIN = 1_500  # formula nodes and steps on the way from a result to an input


def formulas_of(value: Value) -> list[n.Expr]:
    return [value.formula, *(part for each in value.amendments for part in (each.when, each.formula) if part)]


def needs_of(value: Value) -> tuple[str, ...]:
    return n.names_in(*formulas_of(value))


def repeat_step(name: str) -> str:
    """What the making of a repeat's items is called among the names of values."""
    return f"each {name}"


def in_order(
    values: Mapping[str, Value],
    scopes: Mapping[str, Sequence[str]],
    spans: Mapping[str, Span],
    repeats: Mapping[str, Repeat],
) -> dict[str, Value]:
    """The values with their `scopes` and `through` filled in. `scopes` are those of each value's own block."""
    needs = _needs(values, repeats)
    under_scope = {name: _reach(needs, [name]) for name, value in values.items() if value.is_scope}
    unknowns = {name: found for name, value in values.items() if (found := _equations(value.formula))}
    searched = {name for name, found in unknowns.items() if isinstance(found[0], n.Search)}
    through = {
        name: _through(name, found, needs, () if name in searched else searched) for name, found in unknowns.items()
    }
    finished = dict(values)
    for name, value in values.items():
        # A scope cannot wait on the values that it is worked out from.
        own = scopes.get(name, ())
        count = next((index for index, scope in enumerate(own) if name in under_scope[scope]), len(own))
        if count or name in through:
            inner, held = _split(through.get(name, ()), values, repeats)
            finished[name] = replace(value, scopes=tuple(own[:count]), through=inner, through_repeats=held)
    _refuse_mutual_roots(finished, spans)
    edges = {name: [*(finished[name].scopes if name in values else ()), *needed] for name, needed in needs.items()}
    for name, inside in through.items():
        circle = {name, *inside}
        outer = [other for each in (name, *inside) for other in edges[each] if other not in circle]
        edges[name] = list(dict.fromkeys(outer)) + [
            other for other in _outside_equations(values[name]) if other in circle
        ]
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
        depths[name] = (
            3
            + (_height(values[name].formula) if name in values else 3)
            + max((depths[other] for other in edges[name]), default=0)
        )
        if depths[name] > DEEPEST_CHAIN:
            cause = Text("値のつながりが長すぎます。", "The chain of values that leads here is too long.")
            raise error_at(spans[name], cause, Text("計算を分けてください。", "Split the calculation."))
    return {name: finished[name] for name in order if name in values}


def _refuse_mutual_roots(values: Mapping[str, Value], spans: Mapping[str, Span]) -> None:
    for name, value in values.items():
        for other in value.through:
            if name in values[other].through and isinstance(_equations(value.formula)[0], n.Search):
                cause = Text(
                    f"{name} と {other} の探索が互いの結果を必要としています。",
                    f"The searches for {name} and {other} each need the other's result.",
                )
                mend = Text(
                    "内側の探索は、候補を for each で並べて max か min にしてください。",
                    "Make the inner one a max or min over candidates in a 'for each'.",
                )
                raise error_at(spans[name], cause, mend, spans[other])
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


def dependents(
    name: str, values: Mapping[str, Value], repeats: Mapping[str, Repeat]
) -> tuple[tuple[str, ...], frozenset[str]]:
    """The values that change with an input or value, and the repeats that hold some of them."""
    users: dict[str, list[str]] = {each: [] for each in (name, *values, *map(repeat_step, repeats))}
    for user, needed in _needs(values, repeats, name).items():
        for other in needed:
            users[other].append(user)
    reached = _reach(users, [name]) - {name}
    return _split(sorted(reached), values, repeats)


def _split(
    reached: Sequence[str], values: Mapping[str, Value], repeats: Mapping[str, Repeat]
) -> tuple[tuple[str, ...], frozenset[str]]:
    inner = tuple(each for each in reached if each in values)
    held = {repeat for each in inner for repeat in lineage(repeats, values[each].per)}
    return inner, frozenset(held | {repeat for repeat in repeats if repeat_step(repeat) in reached})


def _needs(values: Mapping[str, Value], repeats: Mapping[str, Repeat], also: str = "") -> dict[str, list[str]]:
    def needed(formulas: Sequence[n.Expr | None], *around: str) -> list[str]:
        lists = (*n.repeats_in(*formulas), *filter(None, around)) if repeats else ()
        return [*(name for name in n.names_in(*formulas) if name in values or name == also), *map(repeat_step, lists)]

    needs = {name: needed(formulas_of(value), value.per) for name, value in values.items()}
    for name, repeat in repeats.items():
        # What its items bring with them is known before they are filtered and sorted.
        own = (repeat_step(name), *repeat.variables)
        needs[repeat_step(name)] = [
            each for each in needed(repeat.formulas, repeat.per, repeat.base) if each not in own
        ]
    return needs


def _reach(needs: Mapping[str, Sequence[str]], start: Iterable[str], stops: Container[str] = ()) -> set[str]:
    seen, pending = set(), [name for name in start if name in needs]
    while pending:
        if (name := pending.pop()) not in seen:
            seen.add(name)
            pending += needs[name] if name not in stops else ()
    return seen


def _equations(formula: n.Expr) -> list[n.Root | n.Search]:
    if isinstance(formula, n.Cap | n.Cases):
        return [found for part in n.children(formula) for found in _equations(part)]
    return [formula] if isinstance(formula, n.Root | n.Search) else []


def _through(
    unknown: str, equations: Sequence[n.Root | n.Search], needs: Mapping[str, Sequence[str]], settled: Iterable[str]
) -> list[str]:
    """What stands in the equations and depends on the unknown. A root is solved anew at each place of a search."""
    sides = [
        side
        for each in equations
        for side in ((each.left, each.right) if isinstance(each, n.Root) else (each.objective,))
    ]
    stops = {unknown, *settled}
    inside = _reach(needs, (*n.names_in(*sides), *map(repeat_step, n.repeats_in(*sides))), stops) - stops
    users: dict[str, list[str]] = {name: [] for name in (unknown, *inside)}
    for name in inside:
        for other in needs[name]:
            users.get(other, []).append(name)
    return sorted(_reach(users, [unknown]) - {unknown})


def _outside_equations(value: Value) -> list[str]:
    names: list[str] = []
    pending = formulas_of(value)
    while pending:
        node = pending.pop()
        names += [node.name] if isinstance(node, n.Ref) else []
        parts = n.children(node)
        pending += parts[2:] if isinstance(node, n.Root) else parts[1:] if isinstance(node, n.Search) else parts
    return names


def _height(node: n.Expr) -> int:
    height, level = 0, [node]
    while level:
        height, level = height + 1, [child for each in level for child in n.children(each)]
    return height
