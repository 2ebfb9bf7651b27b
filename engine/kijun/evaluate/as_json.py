"""Results in the form that `check --json` prints. Scripts and stored reports rely on it: only add to it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from kijun.dates import date_text
from kijun.evaluate.insight import Governor, governors
from kijun.evaluate.run import MemberResult
from kijun.evaluate.status import Fault, Notice, Status
from kijun.evaluate.steps import Result, Verdict
from kijun.evaluate.trace import Trace
from kijun.graph.model import Cite, Input, Quantity
from kijun.graph.nodes import Option
from kijun.members.columns import Taken
from kijun.units import DATE

FORMAT = 1
Json = dict[str, Any]


def results_json(members: Iterable[MemberResult]) -> Json:
    return {"format": FORMAT, "members": [member_json(member) for member in members]}


def member_json(member: MemberResult) -> Json:
    trace = member.trace
    verdicts = trace.verdicts.values() if trace else ()
    return {
        "id": member.id,
        "case": member.case or None,
        "calc": member.calc,
        "status": member.status.word,
        "checked": bool(trace and trace.checked),
        "ratio": trace.ratio if trace else None,
        "governing": trace.governing.check.name if trace and trace.governing else None,
        "waived": [verdict.check.name for verdict in verdicts if verdict.waiver],
        "problems": [_fault(fault) for fault in member.faults],
        "notices": [_notice(notice) for notice in member.notices],
        "inputs": _inputs(trace) if trace and not trace.is_refused else {},
        "values": _values(trace) if trace else {},
        "checks": {v.check.name: _check(v) for v in verdicts if v.status != Status.NOT_APPLICABLE},
    }


def _amount(quantity: Quantity, result: Result) -> Json:
    fields = quantity.fields if isinstance(quantity, Input) else ()
    units = {"units": {each.short: str(each.unit) for each in fields}} if fields else {}
    return {"value": plain_result(result, quantity), "unit": str(quantity.unit), **units}


def plain_result(result: Result, quantity: Quantity) -> Any:
    if isinstance(result, Mapping) and isinstance(quantity, Input):
        return {each.short: plain_result(result[each.short], each) for each in quantity.fields}
    if isinstance(result, tuple):
        return [plain_result(each, quantity) for each in result]
    if isinstance(result, float) and quantity.unit == DATE:
        return date_text(result)
    return result.name if isinstance(result, Option) else result


def _governed(trace: Trace, name: str) -> Json:
    """Said only of results, and only where the rules name their alternatives or run over items or places."""
    found = governors(trace, name) if name in trace.calculation.results else ()
    return {"governed_by": [_governor(each) for each in found]} if found else {}


def _governor(governor: Governor) -> Json:
    said: Json = {"kind": governor.kind, "label": {"ja": governor.label.ja, "en": governor.label.en}}
    if governor.kind == "item":
        return said | {"name": governor.name.removesuffix("[]"), "number": governor.trace.index + 1}
    if governor.kind == "place":
        quantity = governor.trace.calculation.quantity(governor.name)
        return said | {"name": governor.name} | _amount(quantity, governor.trace.result(governor.name))
    return said


def _inputs(trace: Trace) -> Json:
    return {
        name: {
            **_amount(use.input, use.result),
            "origin": use.origin,
            **({"decision": {"by": use.decision.by, "reason": use.decision.reason}} if use.decision else {}),
            **({"taken": [_taken(each) for each in use.taken]} if use.taken else {}),
        }
        for name, use in trace.inputs.items()
    }


def _taken(taken: Taken) -> Json:
    source = {"member": taken.member, "case": taken.case or None, "name": taken.name, "cites": _clauses(taken.cites)}
    return source | ({"at": taken.at} if taken.at else {})


def _values(trace: Trace) -> Json:
    values = {
        name: {**_amount(step.value, step.result), "cites": _clauses(step.cites), "uses": _named(trace, step.uses)}
        | _governed(trace, name)
        for name, step in trace.steps.items()
        if not step.value.is_scope and step.result is not None
    }
    return values | {
        name: {**_amount(use.input, use.result), "cites": _clauses(use.input.cites), "uses": []}
        for name, use in trace.inputs.items()
        if name in trace.calculation.results and use.result is not None and not trace.is_refused
    }


def _check(verdict: Verdict) -> Json:
    comparison = verdict.check.comparison
    check: Json = {
        "status": verdict.status.word,
        "demand": verdict.demand,
        "limit": verdict.limit,
        "unit": str(comparison.unit) if comparison else "",
        "ratio": verdict.ratio,
        "cites": _clauses(verdict.cites),
    }
    if verdict.item:
        check["item"] = [index + 1 for index in verdict.item]
    if missing := [fault.name for fault in verdict.faults if fault.status == Status.INCOMPLETE]:
        check["missing"] = missing
    if verdict.waiver:
        check["waiver"] = {"by": verdict.waiver.by, "reason": verdict.waiver.reason, "unwaived": verdict.unwaived.word}
    return check


def _fault(fault: Fault) -> Json:
    field = None if "scope:" in fault.name else fault.name.removeprefix("check ")
    return {
        "status": fault.status.word,
        "field": field,
        "message": {"ja": fault.render("ja"), "en": fault.render("en")},
    }


def _notice(notice: Notice) -> Json:
    message = {"ja": notice.words.ja, "en": notice.words.en}
    return {"kind": notice.kind, "field": notice.name or None, "message": message, "cites": _clauses(notice.cites)}


def _named(trace: Trace, names: Iterable[str]) -> list[str]:
    values = trace.calculation.values
    return [name for name in names if not (name in values and values[name].is_scope)]


def _clauses(cites: Iterable[Cite]) -> list[str]:
    return list(dict.fromkeys(cite.clause for cite in cites))
