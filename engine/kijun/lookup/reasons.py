"""Why a step came out as it did: the case taken, caps, provisos, errata, decisions and what is missing."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from kijun.evaluate.status import Fault, Status
from kijun.evaluate.steps import AmendmentUse, InputUse, Result, Step, Verdict
from kijun.evaluate.trace import Trace
from kijun.graph import nodes as n
from kijun.graph.plain import plain_text
from kijun.language.statements import Erratum
from kijun.lookup.wording import ERRATA, ROLES, bracketed, number_text, result_text
from kijun.members.columns import BarGroup, Signed
from kijun.text import NO_TEXT, Text
from kijun.units import Unit

HEADINGS = {
    "branch_taken": Text("場合分け・該当", "case taken"),
    "branch_rejected": Text("場合分け・非該当", "case not taken"),
    "limit_applied": Text("上下限・適用", "limit governs"),
    "limit_not_applied": Text("上下限・達しない", "limit not reached"),
    "proviso_applied": Text("ただし書き・適用", "proviso applied"),
    "proviso_not_applied": Text("ただし書き・不適用", "proviso not applied"),
    "not_applicable": Text("該当しない", "does not apply"),
    "units": Text("単位の換算", "units"),
    "root": Text("方程式の解", "root"),
    "erratum": Text("正誤", "erratum"),
    "gap": Text("原文の欠落", "gap"),
    "decision": Text("判断", "decision"),
    "waiver": Text("照査省略", "waived"),
    "default": Text("仮定", "assumed"),
    "bars": Text("鉄筋表記", "from bars"),
    "fault": Text("値が出ない理由", "no result"),
}


@dataclass(frozen=True)
class Reason:
    kind: str  # one of HEADINGS
    words: Text
    clause: str = ""

    @property
    def heading(self) -> Text:
        return HEADINGS[self.kind]


def with_numbers(formula: n.Expr, trace: Trace, before: Result = None) -> str:
    def number(name: str) -> str:
        result = trace.result(name)
        return name if result is None or isinstance(result, n.Option) else result_text(result).en

    return plain_text(formula, number, result_text(before).en)


def of_step(step: Step, trace: Trace) -> Iterator[Reason]:
    value, choice = step.value, step.choice
    if choice:
        for rejected in () if choice.is_table else choice.rejected:
            yield Reason("branch_rejected", _condition(rejected, trace))
        otherwise = Text("上のどれでもない場合", "otherwise")
        yield Reason("branch_taken", _condition(choice.when, trace) if choice.when else otherwise)
    yield from _conversions(step.formula)
    if step.base is not None:
        yield from _limits(step.formula, value.unit, trace)
    for use in step.amendments:
        yield from _proviso(use, step, trace)
    yield from _errata(value.errata)
    yield from _faults(fault for fault in step.faults if fault.name == value.name)


def of_verdict(verdict: Verdict, trace: Trace) -> Iterator[Reason]:
    check = verdict.check
    if verdict.unwaived == Status.NOT_APPLICABLE and check.when:
        yield Reason(
            "not_applicable", Text("次のときだけ照査する: ", "checked only when ") + _condition(check.when, trace)
        )
    if verdict.waiver:
        unwaived = Text("。省略しなければ ", "; otherwise it is ") + verdict.unwaived.label
        yield Reason("waiver", _signed(verdict.waiver) + unwaived)
    yield from _conversions(check.condition)
    yield from _errata(check.errata)
    yield from _faults(verdict.faults)


def of_input(use: InputUse) -> Iterator[Reason]:
    quantity = use.input
    if use.origin == "missing":
        yield Reason("fault", Text("入力されていない", "not given"))
    if use.origin == "default":
        yield Reason("default", Text("入力がないので既定値", "not given, so the declared default"))
    if use.bars:
        width = f", {number_text(use.width_mm)} mm" if use.width_mm else ""
        yield Reason("bars", Text.same(" + ".join(_bars(group) for group, _ in use.bars) + width))
    if use.decision or quantity.role == "decide":
        yield Reason("decision", _signed(use.decision) if use.decision else ROLES["decide"])
    if quantity.gap:
        yield Reason("gap", quantity.gap.reason, quantity.gap.clause)


def _conversions(formula: n.Expr | None) -> Iterator[Reason]:
    """So that no factor in the working is left unexplained."""
    found = (node for node in n.walk(formula) if isinstance(node, n.Convert) and str(node.source) != "%")
    for source, target, factor in dict.fromkeys((each.source, each.target, each.factor) for each in found):
        step = f"* {factor:.12g}" if factor > 1 else f"/ {1 / factor:.12g}"
        yield Reason("units", Text.same(f"{source.pretty or 1} → {target.pretty or 1}: {step}"))


def _limits(node: n.Expr | None, unit: Unit, trace: Trace) -> Iterator[Reason]:
    if isinstance(node, n.Root) and (residual := trace.evaluate(n.Binary("-", node.left, node.right))) is not None:
        yield Reason("root", Text(f"残差 {residual:.1e}", f"residual {residual:.1e}"))
    if isinstance(node, n.Cap):
        yield from _limits(node.operand, unit, trace)
        free, limit = trace.evaluate(node.operand), trace.evaluate(node.limit)
        side = Text("上限 ", "at most ") if node.op == "at most" else Text("下限 ", "at least ")
        words = side + result_text(limit, unit) + Text("、式の値は ", "; the formula gives ") + result_text(free, unit)
        yield Reason("limit_not_applied" if trace.evaluate(node) == free else "limit_applied", words)


def _proviso(use: AmendmentUse, step: Step, trace: Trace) -> Iterator[Reason]:
    amendment, value = use.amendment, step.value
    clause = amendment.cites[0].clause if amendment.cites else ""
    words = amendment.label + bracketed(Text.join(cite.label for cite in amendment.cites))
    if amendment.when:
        words += Text("。条件: ", "; when ") + _condition(amendment.when, trace, use.before, value.name)
        if trace.evaluate(amendment.when, use.before) is None:
            yield Reason(
                "fault", Text("適用するかどうか決められない: ", "cannot tell whether this applies: ") + words, clause
            )
            return
    if use.applied:
        working = f"{plain_text(amendment.formula, before=value.name)} = {with_numbers(amendment.formula, trace, use.before)} = "
        words += Text("。", "; ") + Text.same(working) + result_text(use.after, value.unit)
    yield Reason("proviso_applied" if use.applied else "proviso_not_applied", words, clause)
    yield from _errata(amendment.errata if use.applied else ())


def _condition(condition: n.Expr, trace: Trace, before: Result = None, name: str = "") -> Text:
    """The condition, and what its terms were."""
    facts: list[Text] = []
    for node in n.walk(condition):
        if isinstance(node, n.Compare):
            for side in (side for side in (node.left, node.right) if n.constant(side) is None):
                found = result_text(trace.evaluate(side, before), node.unit)
                facts.append(Text.same(f"{plain_text(side, before=name)} = ") + found)
        elif isinstance(node, n.Ref) and (quantity := trace.calculation.quantity(node.name)).kind != "number":
            facts.append(quantity.label + Text.same(" = ") + result_text(trace.result(node.name)))
    written = Text.same(plain_text(condition, before=name))
    return written + (bracketed(Text.join(dict.fromkeys(facts))) if facts else NO_TEXT)


def _errata(errata: Iterable[Erratum]) -> Iterator[Reason]:
    for each in errata:
        change = Text(
            f"原文「{each.text}」を「{each.used}」とした", f"the text has '{each.text}', the rule uses '{each.used}'"
        )
        yield Reason(
            "erratum", change + bracketed(ERRATA[each.certainty]) + Text("。", ". ") + each.evidence, each.clause
        )


def _faults(faults: Iterable[Fault]) -> Iterator[Reason]:
    return (Reason("fault", fault.words) for fault in faults)


def _signed(signed: Signed) -> Text:
    return Text.same(f"{signed.by}: {signed.reason}")


def _bars(group: BarGroup) -> str:
    count, spacing = f"{group.count}-" if group.count else "", f"@{group.spacing_mm:g}" if group.spacing_mm else ""
    return f"{count}{'D' if group.deformed else 'φ'}{group.size:g}{spacing}"
