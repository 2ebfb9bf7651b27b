"""The same steps as a tree, from one value or check of a member down to its inputs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from kijun.evaluate.status import Status
from kijun.evaluate.steps import InputUse, Result, Step, Verdict
from kijun.evaluate.trace import Trace
from kijun.explain import checks
from kijun.explain import notation as m
from kijun.explain.conditions import facts, listed
from kijun.explain.formulas import Symbolic
from kijun.explain.inputs import bar_terms, bars_written, link_of, record_table
from kijun.explain.items import item_of, items_read
from kijun.explain.naming import Naming, result_math
from kijun.explain.notation import Math
from kijun.explain.rounding import rounded_ratio
from kijun.explain.searches import search_views
from kijun.explain.steps import fault_lines, governs_lines, working_lines
from kijun.explain.tree import Line, Table
from kijun.explain.working import Working
from kijun.graph import nodes as n
from kijun.graph.model import Check, Cite, Input, Value, full_label
from kijun.language.statements import Erratum
from kijun.text import Text
from kijun.units import Unit

ERRATA = {"certain": Text("確実", "certain"), "reading": Text("解釈", "a reading")}
DECIDED = Text("責任技術者が定める", "left to the responsible engineer")


@dataclass(frozen=True, kw_only=True)
class Node:
    element: Input | Value | Check
    status: Status
    outcome: Math  # 53.33 kgf/cm², or OK with both sides and the ratio
    result: Result = None  # a check's is its ratio
    cites: tuple[Cite, ...] = ()
    lines: tuple[Line, ...] = ()  # with what a report leaves to its tables: cases not taken, errata
    table: Table | None = None
    children: tuple[Node, ...] = ()
    is_repeat: bool = False  # it is explained where it first stands in the tree

    @property
    def kind(self) -> str:
        if isinstance(self.element, Value):
            return "scope" if self.element.is_scope else "value"
        return "input" if isinstance(self.element, Input) else "check"

    @property
    def label(self) -> Text:
        return full_label(self.element)


def why(trace: Trace, element: Input | Value | Check, by_name: bool = False) -> Node:
    return _Tree(Working(trace, Naming(trace.calculation, by_name=by_name)), set()).node(element)


class _Tree:
    def __init__(self, working: Working, seen: set[tuple[Trace, str]]) -> None:
        self._working, self._trace, self._seen = working, working.trace, seen

    def _at(self, trace: Trace) -> _Tree:
        return _Tree(replace(self._working, trace=trace), self._seen)

    def node(self, element: Input | Value | Check) -> Node:
        if isinstance(element, Check):
            verdict = self._trace.verdicts[element.name]
            return self._at(item_of(self._trace, verdict))._check(verdict)
        if (home := self._trace.home_of(element.name)) is not self._trace:
            return self._at(home).node(element)
        is_repeat = (home, element.name) in self._seen
        self._seen.add((home, element.name))
        if isinstance(element, Value):
            return self._value(self._trace.step(element.name), is_repeat)
        use = self._trace.input_use(element.name)
        has_table = bool(element.fields and use.result)
        return Node(
            element=element,
            status=Status.INCOMPLETE if use.result is None else Status.OK,
            outcome=m.NOTHING if has_table else _amount(use.result, element.unit),
            table=record_table(self._working, element) if has_table and not is_repeat else None,
            result=use.result,
            cites=element.cites if element.role != "input" else (),
            lines=() if is_repeat else tuple(_input_lines(use)),
            is_repeat=is_repeat,
        )

    def _value(self, step: Step, is_repeat: bool) -> Node:
        value = step.value
        outcome = m.Words(step.status.label) if step.result is None else _amount(step.result, value.unit)
        if is_repeat:
            return Node(element=value, status=step.status, outcome=outcome, result=step.result, is_repeat=True)
        is_own = value.per == self._trace.repeat
        of_each = Line(Symbolic(self._working.naming).math(value.formula, flat=True), "items")
        return Node(
            element=value,
            status=step.status,
            outcome=outcome,
            result=step.result,
            cites=step.cites,
            lines=tuple(self._step_lines(step)) if is_own else (of_each, *fault_lines(step.faults)),
            table=search_views(step, self._working)[0] if is_own else None,
            children=self._children(step.formula, step.uses, is_own),
        )

    def _step_lines(self, step: Step) -> Iterator[Line]:
        value, choice = step.value, step.choice
        if choice:
            yield from (self._tested(each, "branch_rejected") for each in choice.rejected if not choice.is_table)
            otherwise = Line(m.Words(Text("上のどれでもない場合", "otherwise")), "branch_taken")
            yield self._tested(choice.when, "branch_taken") if choice.when else otherwise
        lines = list(working_lines(step, self._working, with_unapplied=True))
        amended = next((at for at, line in enumerate(lines) if line.kind.startswith("proviso")), len(lines))
        yield from lines[:amended]
        yield from self._limits(step.formula, value.unit) if step.base is not None else ()
        yield from lines[amended:]
        yield from governs_lines(step, self._working)
        yield from _errata(each for use in step.amendments if use.applied for each in use.amendment.errata)
        yield from _errata(value.errata)
        yield from fault_lines(fault for fault in step.faults if fault.name == value.name)

    def _check(self, verdict: Verdict) -> Node:
        check, outcome = verdict.check, list[Math]([m.Words(verdict.status.label)])
        if sides := checks.stated_sides(verdict, "source"):
            outcome += [m.SPACE, m.SPACE, sides]
        if verdict.ratio is not None:
            ratio = m.Figure(rounded_ratio(verdict.ratio, verdict.unwaived))
            outcome += [m.COMMA, m.Words(Text("照査比", "ratio")), m.SPACE, ratio]
        lines = list(checks.check_lines(verdict, self._working))
        if check.when and verdict.unwaived == Status.NOT_APPLICABLE and not check.per:
            lines.append(self._tested(check.when, "not_applicable"))
        return Node(
            element=check,
            status=verdict.status,
            outcome=m.row(*outcome),
            result=verdict.ratio,
            cites=verdict.cites,
            lines=(*lines, *_errata(check.errata)),
            children=self._children(check.condition, verdict.uses, check.per == self._trace.repeat),
        )

    def _tested(self, condition: n.Expr, kind: str) -> Line:
        """The condition as the rule has it, and what its terms were."""
        grounds, stated = listed(facts(condition, self._working)), self._working.in_symbols(condition)
        if grounds and isinstance(condition, n.Ref | n.Given):
            return Line(grounds, kind)
        return Line(m.row(stated, m.SPACE, m.Fenced(grounds)) if grounds else stated, kind)

    def _limits(self, node: n.Expr | None, unit: Unit) -> Iterator[Line]:
        if isinstance(node, n.Cap):
            yield from self._limits(node.operand, unit)
            free, limit = self._trace.evaluate(node.operand), self._trace.evaluate(node.limit)
            side = m.Words(Text("上限 " if node.op == "at most" else "下限 ", f"{node.op} "))
            gives = m.Words(Text("、式の値は ", "; the formula gives "))
            kind = "limit_not_applied" if self._trace.evaluate(node) == free else "limit_applied"
            yield Line(m.row(side, _amount(limit, unit), gives, _amount(free, unit)), kind)

    def _children(self, formula: n.Expr | None, uses: tuple[str, ...], is_own: bool) -> tuple[Node, ...]:
        """The formula's own operands come first, and then what its conditions and provisos read.

        Of a list, the item that governs is followed, if there is one.
        """
        governing = {
            name: item for item, name, governs in items_read(self._trace, formula if is_own else None) if governs
        }
        names = dict.fromkeys((*(name for name in n.names_in(formula) if name in uses), *uses))
        quantity = self._trace.calculation.quantity
        return tuple(self._at(governing.get(name, self._trace)).node(quantity(name)) for name in names)


def _amount(result: Result, unit: Unit) -> Math:
    return m.DASH if result is None else m.with_unit(result_math(result), unit)


def _input_lines(use: InputUse) -> Iterator[Line]:
    quantity = use.input
    if use.origin == "missing":
        yield Line(m.Words(Text("入力されていない", "not given")), "fault")
    if use.origin == "default":
        yield Line(m.Words(Text("入力がないので既定値", "not given, so the declared default")), "default")
    if use.bars:
        written = bars_written(use)
        yield Line(m.row(written, m.COLON, terms) if (terms := bar_terms(use)) else written, "bars")
    yield from (Line(m.Words(link_of(each).words), "taken", each.cites) for each in use.taken)
    if signed := use.decision:
        yield Line(m.Words(Text.same(f"{signed.by}: {signed.reason}")), "decision")
    elif quantity.role == "decide":
        yield Line(m.Words(DECIDED), "decision")
    if gap := quantity.gap:
        yield Line(m.Words(gap.reason), "gap", (_of_clause(gap.clause),))


def _errata(errata: Iterable[Erratum]) -> Iterator[Line]:
    for each in errata:
        certainty = ERRATA[each.certainty]
        change = Text(
            f"原文「{each.text}」を「{each.used}」とした（{certainty.ja}）。",
            f"the text has '{each.text}', the rule uses '{each.used}' ({certainty.en}). ",
        )
        yield Line(m.Words(change + each.evidence), "erratum", (_of_clause(each.clause),))


def _of_clause(clause: str) -> Cite:
    return Cite(clause, Text.same(clause))
