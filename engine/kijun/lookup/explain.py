"""The tree from one value or check of a member down to its inputs."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from kijun.evaluate.run import MemberResult
from kijun.evaluate.status import Status
from kijun.evaluate.steps import Result
from kijun.evaluate.trace import Trace
from kijun.graph import nodes as n
from kijun.graph.model import Check, Cite, Input, Value
from kijun.graph.plain import plain_text
from kijun.lookup.reasons import Reason, of_input, of_step, of_verdict, with_numbers
from kijun.lookup.spelling import modern
from kijun.lookup.wording import both, number_text, result_text
from kijun.members.model import Members
from kijun.problems import refusal, suggest
from kijun.text import NO_TEXT, Text
from kijun.typeset.numbers import fewest_figures
from kijun.typeset.ratio import ratio_text


@dataclass(frozen=True, kw_only=True)
class Node:
    element: Input | Value | Check
    status: Status
    outcome: Text  # 53.33 kgf/cm², or OK with both sides and the ratio
    result: Result = None  # a check's is its ratio
    formula: n.Expr | None = None  # the case that was taken
    working: tuple[str, ...] = ()  # the formula in names, and then in numbers
    cites: tuple[Cite, ...] = ()
    reasons: tuple[Reason, ...] = ()
    children: tuple[Node, ...] = ()
    is_repeat: bool = False  # it is explained where it first stands in the tree

    @property
    def kind(self) -> str:
        if isinstance(self.element, Value):
            return "scope" if self.element.is_scope else "value"
        return "input" if isinstance(self.element, Input) else "check"

    @property
    def label(self) -> Text:
        group = self.element.group
        return group + Text("・", ": ") + self.element.label if group else self.element.label

    def as_json(self) -> dict[str, object]:
        element = self.element
        return {
            "kind": self.kind,
            "name": element.name,
            "label": both(self.label),
            "status": self.status.word,
            "ratio" if isinstance(element, Check) else "value": getattr(self.result, "name", self.result),
            "unit": "" if isinstance(element, Check) else str(element.unit),
            "working": self.working,
            "cites": list(dict.fromkeys(cite.clause for cite in self.cites)),
            "reasons": [
                {"kind": each.kind, "text": both(each.words), "clause": each.clause or None} for each in self.reasons
            ],
            "repeat": self.is_repeat,
            "uses": [child.as_json() for child in self.children],
        }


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


def explain(member: MemberResult, name: str) -> list[Node]:
    """A tree for the check and for the value of that name or label; `status` means the check that governs.

    A member whose inputs were refused has none: its faults say why.
    """
    trace = member.trace
    if trace is None or trace.is_refused:
        return []
    return [_Tree(trace).node(element) for element in _named(trace, name)]


def _named(trace: Trace, name: str) -> list[Input | Value | Check]:
    calculation = trace.calculation
    values = (value for value in calculation.values.values() if not value.is_scope)
    elements: list[Input | Value | Check] = [*calculation.checks.values(), *values, *calculation.inputs.values()]
    if name in ("status", "ratio") and trace.governing:
        return [trace.governing.check]
    if name == "status":
        return [calculation.quantity(each) for each in (*calculation.scopes, *calculation.results)]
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


class _Tree:
    def __init__(self, trace: Trace) -> None:
        self._trace = trace
        self._seen: set[str] = set()

    def node(self, element: Input | Value | Check) -> Node:
        if isinstance(element, Check):
            return self._check(element)
        is_repeat = element.name in self._seen
        self._seen.add(element.name)
        if isinstance(element, Value):
            return self._value(element, is_repeat)
        use = self._trace.input_use(element.name)
        return Node(
            element=element,
            status=Status.INCOMPLETE if use.result is None else Status.OK,
            outcome=result_text(use.result, element.unit),
            result=use.result,
            cites=element.cites if element.role != "input" else (),
            reasons=() if is_repeat else tuple(of_input(use)),
            is_repeat=is_repeat,
        )

    def _value(self, value: Value, is_repeat: bool) -> Node:
        step = self._trace.step(value.name)
        outcome = step.status.label if step.result is None else result_text(step.result, value.unit)
        if is_repeat:
            return Node(element=value, status=step.status, outcome=outcome, result=step.result, is_repeat=True)
        return Node(
            element=value,
            status=step.status,
            outcome=outcome,
            result=step.result,
            formula=step.formula,
            working=self._working(step.formula),
            cites=step.cites,
            reasons=tuple(of_step(step, self._trace)),
            children=self._children(step.formula, step.uses),
        )

    def _check(self, check: Check) -> Node:
        verdict, sides = self._trace.verdicts[check.name], NO_TEXT
        demand, limit, comparison = verdict.demand, verdict.limit, check.comparison
        if comparison and demand is not None and limit is not None:
            # A failure must not read as 65 > 65.
            is_met = verdict.unwaived == Status.OK
            figures = fewest_figures(
                lambda each: is_met or demand == limit or number_text(demand, each) != number_text(limit, each)
            )
            op = comparison.op if is_met else {"<=": ">", "<": ">=", ">=": "<", ">": "<="}[comparison.op]
            sides = Text.same(f"  {number_text(demand, figures)} {op} ") + result_text(limit, comparison.unit, figures)
        ratio = ratio_text(verdict.ratio, verdict.unwaived)
        return Node(
            element=check,
            status=verdict.status,
            outcome=verdict.status.label
            + sides
            + (Text(f"、照査比 {ratio}", f", ratio {ratio}") if ratio else NO_TEXT),
            result=verdict.ratio,
            formula=check.condition,
            working=(plain_text(check.condition),) if comparison else self._working(check.condition),
            cites=verdict.cites,
            reasons=tuple(of_verdict(verdict, self._trace)),
            children=self._children(check.condition, verdict.uses),
        )

    def _working(self, formula: n.Expr | None) -> tuple[str, ...]:
        if formula is None or isinstance(formula, n.OutOfScope | n.Number):
            return ()
        if isinstance(formula, n.Ref | n.IsOneOf):
            return (plain_text(formula),)
        return tuple(dict.fromkeys((plain_text(formula), with_numbers(formula, self._trace))))

    def _children(self, formula: n.Expr | None, uses: tuple[str, ...]) -> tuple[Node, ...]:
        """The formula's own operands come first, and then what its conditions and provisos read."""
        operands = [name for name in n.names_in(formula) if name in uses]
        return tuple(self.node(self._trace.calculation.quantity(name)) for name in dict.fromkeys((*operands, *uses)))
