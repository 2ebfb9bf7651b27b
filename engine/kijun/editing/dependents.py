"""The values and checks that a change of rules reaches, calculation by calculation."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from kijun.graph.heads import cite
from kijun.graph.model import Calculation, Check, Element, Input, Remark, Repeat, Value
from kijun.graph.needs import needs_in, steps_of
from kijun.graph.rulebook import Rulebook
from kijun.problems import KijunError
from kijun.text import Text


@dataclass(frozen=True)
class Dependent:
    calc: str  # as a member names it: rc1931.rect, or rc1931:73.1
    title: Text  # with the citation, for a clause
    is_calc: bool
    inputs: tuple[str, ...]  # those that changed, came or went
    values: tuple[str, ...]  # the same, and those worked out from any of them
    checks: tuple[str, ...]  # with requirements and notices


def dependents(old: Rulebook, new: Rulebook, reached: Iterable[str]) -> list[Dependent]:
    """Calculations first, then clauses. `reached` is what `reach` gives."""
    found = []
    for block in filter(None, map(new.block, reached)):
        try:
            before, after = old.calculation(block.id), new.calculation(block.id)
        except KijunError:
            continue  # it is new or broken, which is reported by itself
        inputs, values, checks = _moved(before, after)
        if inputs or values or checks:
            title = after.title if block.is_calc else cite(new, block).label + Text.same(" ") + after.title
            found.append(Dependent(after.name, title, block.is_calc, inputs, values, checks))
    return sorted(found, key=lambda each: not each.is_calc)


def _moved(old: Calculation, new: Calculation) -> tuple[tuple[str, ...], tuple[str, ...], tuple[str, ...]]:
    before, after = steps_of(old), steps_of(new)
    moved = {name for name in before | after if _essence(before.get(name)) != _essence(after.get(name))}
    needs = {name: {*needs_in(each), *new.scopes} for name, each in after.items() if not isinstance(each, Input)}
    while further := {name for name, needed in needs.items() if name not in moved and needed & moved}:
        moved |= further
    steps = [each for name, each in (before | after).items() if name in moved]
    return (
        tuple(each.name for each in steps if isinstance(each, Input)),
        tuple(each.name for each in steps if isinstance(each, Value) and not each.is_scope),
        tuple(each.name or each.label.en for each in steps if isinstance(each, Check | Remark)),
    )


def _essence(element: Element | None) -> object:
    """What decides its number or verdict."""
    match element:
        case Value():
            return element.unit, element.formula, element.scopes, [(a.when, a.formula) for a in element.amendments]
        case Check():
            return element.condition, element.when, element.guards, element.scopes
        case Remark():
            return element.condition, element.when, element.guards
        case Repeat():
            return element.kind, element.base, element.formulas
        case Input():
            bars = element.bars
            table = [_essence(value) for value in bars.table.values.values()] if bars and bars.table else None
            reading = bars and (bars.function, bars.source, bars.value, bars.over, table)
            form = (
                element.kind,
                element.is_list,
                element.may_be_empty,
                element.is_whole,
                [option.name for option in element.options],
            )
            return element.unit, element.role, element.bounds, element.default, form, reading
    return None
