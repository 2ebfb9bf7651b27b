"""What each step of a calculation needs, for following a change forward or an input's effect backward."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from kijun.graph import nodes as n
from kijun.graph.model import Calculation, Check, Element, Input, Remark, Repeat, Value
from kijun.graph.ordering import formulas_of, repeat_step


def steps_of(calculation: Calculation) -> dict[str, Element]:
    """Each under the name by which others need it."""
    return {
        **calculation.inputs,
        **calculation.fields,
        **calculation.values,
        **{repeat_step(name): each for name, each in calculation.repeats.items()},
        **{f"check {name}": each for name, each in calculation.checks.items()},
        **{f"{each.kind} {each.name or each.label.en}": each for each in calculation.remarks},
    }


def needs_in(step: Element) -> Iterator[str]:
    formulas: Sequence[n.Expr | None] = ()
    match step:
        case Input() if step.bars:
            formulas = (n.Ref(step.bars.source), step.bars.over)
        case Value():
            formulas = formulas_of(step)
        case Check() | Remark():
            formulas = (step.condition, step.when, *step.guards)
        case Repeat():
            formulas = step.formulas
            yield step.name if step.kind == "typed" else repeat_step(step.base)
    yield from (*n.names_in(*formulas), *(step.scopes if isinstance(step, Value | Check) else ()))
    yield from map(repeat_step, (step.per, *n.repeats_in(*formulas)))
