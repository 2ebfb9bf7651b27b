"""A check in print: in a row of a table, and among the steps."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from kijun.evaluate.status import Status
from kijun.evaluate.steps import Verdict
from kijun.evaluate.trace import Trace
from kijun.explain import notation as m
from kijun.explain.conditions import Sides, comparison, facts, listed
from kijun.explain.items import item_label, item_math, loop_under, member_of
from kijun.explain.naming import result_math
from kijun.explain.notation import Math
from kijun.explain.steps import conversion_lines, fault_lines
from kijun.explain.tree import CheckRow, Line, Outcome
from kijun.explain.working import Working, in_brackets
from kijun.graph import nodes as n
from kijun.graph.model import Check, full_label
from kijun.text import NO_TEXT, Text


def path_of(verdict: Verdict) -> str:
    return f"checks/{verdict.check.name}"


def is_judged(verdict: Verdict) -> bool:
    return verdict.unwaived in (Status.OK, Status.NG)


def is_confirmation(check: Check, trace: Trace) -> bool:
    node = check.condition
    quantity = trace.calculation.inputs.get(node.name) if isinstance(node, n.Ref) else None
    return quantity is not None and quantity.role == "confirm"


def outcome_of(verdict: Verdict) -> Outcome:
    return Outcome(status=verdict.status, ratio=None if verdict.waiver else verdict.ratio, path=path_of(verdict))


def sides_of(verdict: Verdict) -> Sides | None:
    node, left, right = verdict.check.comparison, verdict.demand, verdict.limit
    if node is None or left is None or right is None:
        return None
    return Sides.of(node.op, left, right, verdict.unwaived == Status.OK, True)


def check_row(verdict: Verdict, trace: Trace, units: str) -> CheckRow:
    return CheckRow(
        name=verdict.check.name,
        label=Text.join(filter(None, (_outermost(trace, verdict), full_label(verdict.check))), "：", ": "),
        cites=verdict.cites,
        outcome=outcome_of(verdict),
        sides=m.NOTHING if verdict.waiver else stated_sides(verdict, units),
        waiver=verdict.waiver,
    )


def _outermost(trace: Trace, verdict: Verdict) -> Text:
    """Which list a check of items is about, where no copy's label says so."""
    if not verdict.item or verdict.check.group:
        return NO_TEXT
    return item_label(trace.items(loop_under(trace, verdict.check.per))[verdict.item[0]])


def stated_sides(verdict: Verdict, units: str) -> Math:
    sides, node, path = sides_of(verdict), verdict.check.comparison, path_of(verdict)
    if sides is None or node is None:
        return m.NOTHING
    if units == "source" or (si := node.unit.in_si()) is None:
        return sides.stated(node.unit, path)
    restated = sides.in_si(verdict.demand or 0.0, verdict.limit or 0.0, node.unit, si).stated(node.unit, path, si)
    return restated if units == "si" else m.row(sides.stated(node.unit, path), in_brackets(restated))


def when_lines(verdict: Verdict, working: Working) -> list[Line]:
    """Why a check applies, if numbers decide that."""
    if verdict.check.per != working.trace.repeat:
        return []
    grounds = listed(facts(verdict.check.when, replace(working, is_flat=True)))
    return [Line(grounds, "branch_taken")] if m.has_figures(grounds) else []


def check_lines(verdict: Verdict, working: Working) -> Iterator[Line]:
    check = verdict.check
    if is_confirmation(check, working.trace):
        if is_judged(verdict):
            yield Line(result_math(verdict.unwaived == Status.OK, is_result=True), "confirmed")
    elif not is_judged(verdict):
        yield Line(working.in_symbols(check.condition), "requirement")
    elif check.comparison:
        yield Line(comparison(check.comparison, working, verdict.unwaived == Status.OK, path_of(verdict)))
    else:
        if not isinstance(check.condition, n.Ref):
            yield Line(working.in_symbols(check.condition), "requirement")
        yield Line(listed(facts(check.condition, working)))
    yield from closing_lines(verdict, working)


def closing_lines(verdict: Verdict, working: Working) -> Iterator[Line]:
    if verdict.item:
        yield Line(item_math(working.trace, working.naming), "governs")
        member = member_of(working.trace)
        items = member.items(loop_under(member, verdict.check.per)) if verdict.unwaived == Status.NG else ()
        failing = [str(each.index + 1) for each in items if each.verdict(verdict.check).unwaived == Status.NG]
        yield from [Line(m.Words(Text.same(", ".join(failing))), "failing")] * (len(failing) > 1)
    yield from conversion_lines(verdict.check.condition if is_judged(verdict) else None)
    yield from fault_lines(verdict.faults)
    if waiver := verdict.waiver:
        otherwise = Text("。省略しなければ ", "; otherwise it is ") + verdict.unwaived.label
        yield Line(m.Words(Text.same(f"{waiver.by}: {waiver.reason}") + otherwise), "waiver")
