"""Which inputs to ask a member for."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from kijun.evaluate.examples import example_members
from kijun.evaluate.status import Fault, Status
from kijun.evaluate.trace import Trace
from kijun.graph.model import Calculation
from kijun.graph.rulebook import Rulebook
from kijun.members.cells import is_blank
from kijun.members.columns import Batch


def lacking(calculation: Calculation, faults: Iterable[Fault], entry: Mapping[str, object]) -> list[str]:
    """For what is read from bars, this asks for the bars; once those are given as an area, for the thing itself."""
    missing = (input_named(each.name, calculation.inputs) for each in faults if each.status == Status.INCOMPLETE)
    sources = {name: _source(calculation, name) for name in missing if name in calculation.inputs}
    asked = {source if is_blank(entry.get(source)) else name for name, source in sources.items()}
    return [name for name in calculation.inputs if name in asked]


def expected(book: Rulebook, trace: Trace, entry: Mapping[str, object]) -> list[str]:
    """The empty inputs that an example of the rules needs, once it has this member's choices.

    A member that lacks one input cannot say what lies behind it, and would otherwise be asked a few at a time.
    """
    calculation = trace.calculation
    example = max(example_members(book, calculation), key=lambda each: _likeness(each, trace, entry), default=None)
    if example is None:
        return []
    chosen = {name: column for name, column in trace.columns.items() if _is_chosen(calculation, name, entry)}
    tried = Trace(replace(example, columns={**example.columns, **chosen}), 0)
    names = [name for name, use in tried.inputs.items() if use.is_used and use.input.default is None]
    asked = {
        _source(calculation, name) for name in names if name in example.columns or tried.inputs[name].origin == "bars"
    }
    asked.update(lacking(calculation, tried.faults, dict.fromkeys(tried.columns, True)))
    return [name for name in calculation.inputs if name in asked and is_blank(entry.get(name))]


def _is_chosen(calculation: Calculation, name: str, entry: Mapping[str, object]) -> bool:
    return name in calculation.inputs and calculation.inputs[name].kind != "number" and not is_blank(entry.get(name))


def _likeness(example: Batch, trace: Trace, entry: Mapping[str, object]) -> int:
    chosen = (name for name in example.columns if _is_chosen(trace.calculation, name, entry) and name in trace.columns)
    return -sum(bool(example.columns[name].data[0] != trace.columns[name].data[0]) for name in chosen)


def input_named(name: str, inputs: Collection[str]) -> str:
    """A field's fault is its list's."""
    return next((each for each in (name, name.partition(".")[0]) if each in inputs), name)


def _source(calculation: Calculation, name: str) -> str:
    bars = calculation.inputs[name].bars
    return bars.source if bars and bars.source in calculation.inputs else name
