"""Which of a calculation's inputs to put first for one member, and which of them it lacks."""

from __future__ import annotations

from collections.abc import Collection

from kijun.evaluate.run import MemberResult
from kijun.evaluate.status import Status
from kijun.graph.model import Calculation

_FEW_INPUTS = 12  # a form this short is shown whole


def needed(member: MemberResult, given: Collection[str]) -> list[str]:
    """In the order of the rules."""
    if member.trace is None:
        return []
    calculation = member.trace.calculation
    inputs = calculation.inputs
    names = {*given, *lacking(member, given)}
    for name in inputs if len(inputs) <= _FEW_INPUTS else member.trace.inputs:
        names.add(_source(calculation, name))
    return [name for name in inputs if name in names]


def lacking(member: MemberResult, given: Collection[str]) -> list[str]:
    """For what is read from bars, this asks for the bars; once those are given as an area, for the thing itself."""
    if member.trace is None:
        return []
    calculation = member.trace.calculation
    missing = (each.name for each in member.faults if each.status == Status.INCOMPLETE)
    sources = {name: _source(calculation, name) for name in missing if name in calculation.inputs}
    asked = {name if source in given else source for name, source in sources.items()}
    return [name for name in calculation.inputs if name in asked]


def _source(calculation: Calculation, name: str) -> str:
    bars = calculation.inputs[name].bars
    return bars.source if bars and bars.source in calculation.inputs else name
