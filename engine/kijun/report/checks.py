"""A check in print: in a row of a table, and among the steps."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from markupsafe import Markup, escape

from kijun.evaluate.status import Fault, Status
from kijun.evaluate.steps import Verdict
from kijun.graph import nodes as n
from kijun.graph.model import Element
from kijun.report.model import CheckRow, Line, Outcome
from kijun.report.steps import conversion_lines, line, listed
from kijun.report.words import words
from kijun.text import Text
from kijun.typeset.facts import Sides, comparison, facts, in_si
from kijun.typeset.symbols import NBSP, NO, YES, with_unit, words_html
from kijun.typeset.working import Working
from kijun.units import Unit


def full_label(element: Element) -> Text:
    return element.group + Text("：", ": ") + element.label if element.group else element.label


def outcome_of(verdict: Verdict, working: Working) -> Outcome:
    path = f"{working.audit}/checks/{verdict.check.name}" if working.audit else ""
    return Outcome(status=verdict.status, ratio=None if verdict.waiver else verdict.ratio, path=path)


def check_row(verdict: Verdict, working: Working) -> CheckRow:
    return CheckRow(
        name=verdict.check.name,
        label=full_label(verdict.check),
        cites=verdict.cites,
        sides=Markup("" if verdict.waiver else _sides(verdict, working)),
        outcome=outcome_of(verdict, working),
        waiver=verdict.waiver,
    )


def _sides(verdict: Verdict, working: Working) -> str:
    node, left, right = verdict.check.comparison, verdict.demand, verdict.limit
    if node is None or left is None or right is None:
        return ""
    path, sides = f"checks/{verdict.check.name}", Sides.of(node.op, left, right, verdict.unwaived == Status.OK, True)

    def stated(each: Sides, si: Unit | None) -> str:
        demand = working.tagged(each.left.html, f"{path}/demand", si)
        return f"{demand} {each.sign}{NBSP}" + str(
            with_unit(working.tagged(each.right.html, f"{path}/limit", si), si or node.unit)
        )

    if working.units == "source" or (si := node.unit.in_si()) is None:
        return stated(sides, None)
    restated = stated(in_si(sides, left, right, node.unit, si), si)
    return restated if working.units == "si" else f'{stated(sides, None)}<br><span class="si">({restated})</span>'


def check_lines(verdict: Verdict, working: Working) -> Iterator[Line]:
    check, is_judged = verdict.check, verdict.unwaived in (Status.OK, Status.NG)
    statements = listed(facts(check.when, working)) if check.when else ""
    if is_judged and _is_confirmation(check.condition, working):
        answer = words_html(YES if verdict.unwaived == Status.OK else NO, working.lang)
        yield line(f"<b>{answer}</b>" + f"{NBSP * 2} ({statements})" * bool(statements), words("confirmed"))
    elif statements:
        yield line(statements, words("condition"))
    if is_judged and check.comparison:
        yield line(comparison(check.comparison, working, verdict.unwaived == Status.OK, f"checks/{check.name}"))
        yield from conversion_lines(check.comparison)
    elif not _is_confirmation(check.condition, working):
        if not (is_judged and isinstance(check.condition, n.Ref)):
            yield line(working.symbolic.box(check.condition).html, words("requirement"))
        if is_judged:
            yield line(listed(facts(check.condition, working)))
            yield from conversion_lines(check.condition)
    yield from fault_lines(verdict.faults, working.lang)
    if waiver := verdict.waiver:
        unwaived = words_html(words("unwaived", status=verdict.unwaived.label), working.lang)
        yield line(f"{escape(waiver.by)}: {escape(waiver.reason)} ({unwaived})", Status.WAIVED.label)


def fault_lines(faults: Iterable[Fault], lang: str) -> Iterator[Line]:
    for fault in faults:
        yield line(words_html(Fault(fault.status, fault.name, fault.cause).words, lang), fault.status.label)


def _is_confirmation(node: n.Expr, working: Working) -> bool:
    quantity = working.trace.calculation.inputs.get(node.name) if isinstance(node, n.Ref) else None
    return quantity is not None and quantity.role == "confirm"
