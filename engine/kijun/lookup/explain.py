"""Finds the member, and the value or check of it, that someone asks about."""

from __future__ import annotations

from collections.abc import Iterator

from kijun.evaluate.run import MemberResult
from kijun.evaluate.trace import Trace
from kijun.explain.why import Node, why
from kijun.graph.model import Check, Input, Value
from kijun.lookup.spelling import modern
from kijun.members.model import Members
from kijun.problems import refusal, suggest
from kijun.text import Text


def positions_of(members: Members, member_id: str, case: str | None = None) -> list[int]:
    """The rows of a member: one for each of its load cases, unless one is named."""
    found = [at for at, each in enumerate(members.ids) if each == member_id]
    if not found:
        cause = Text(f"「{member_id}」という部材はありません。", f"There is no member '{member_id}'.")
        raise refusal("MEMBER", cause, suggest(member_id, members.ids[:2000]))
    if chosen := [at for at in found if case in (None, members.cases[at])]:
        return chosen
    cause = Text(f"{member_id} に「{case}」という荷重ケースはありません。", f"{member_id} has no load case '{case}'.")
    cases = filter(None, (members.cases[at] for at in found))
    raise refusal("--case", cause, suggest(case or "", cases) or Text("--case を外してください。", "Leave out --case."))


def explain(member: MemberResult, name: str, by_name: bool = False) -> list[Node]:
    """A tree for the check and for the value of that name or label; `status` means the check that governs.

    A member whose inputs were refused has none: its faults say why.
    """
    trace = member.trace
    if trace is None or trace.is_refused:
        return []
    return [why(trace, element, by_name) for element in _named(trace, name)]


def _named(trace: Trace, name: str) -> list[Input | Value | Check]:
    calculation = trace.calculation
    values = (value for value in calculation.values.values() if not value.is_scope)
    elements: list[Input | Value | Check] = [*calculation.checks.values(), *values, *calculation.inputs.values()]
    if name in ("status", "ratio") and trace.governing:
        return [trace.governing.check]
    if name == "status":
        return [calculation.quantity(each) for each in (*calculation.scopes, *trace.results)]
    found = [each for each in elements if each.name == name]
    found = found or [each for each in elements if _loose(name) in map(_loose, _other_names(each))]
    if not found:
        cause = Text(
            f"{calculation.name} に「{name}」という値や照査はありません。",
            f"{calculation.name} has no value or check '{name}'.",
        )
        raise refusal("NAME", cause, suggest(name, (each.name for each in elements)))
    return found


def _other_names(element: Input | Value | Check) -> Iterator[str]:
    yield from (element.label.ja, element.label.en)
    if not isinstance(element, Check):
        yield element.symbol


def _loose(name: str) -> str:
    return modern(name).replace("_", "").replace(" ", "")
