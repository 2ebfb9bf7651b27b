"""The whole right-hand side of a value: cases, caps, roots and empirical units."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from kijun.graph import nodes as n
from kijun.graph.checker import Checker
from kijun.graph.list_functions import require_list
from kijun.graph.model import Quantity
from kijun.graph.tables import table_cases
from kijun.graph.typed import Typed
from kijun.language import formulas as f
from kijun.language.source import Span, error_at
from kijun.language.statements import Amend, Case, ValueLine
from kijun.problems import KijunError
from kijun.text import Text
from kijun.units import DATE, PURE

_OUTSIDE = Text("この場合について基準は値を定めていません。", "The standard gives no value for this case.")


@dataclass(frozen=True)
class Definer:
    """Builds formulas that give `head`."""

    head: Quantity
    checker: Checker
    is_empirical: bool = False

    def result(self, formula: f.Formula, *, in_table: bool = False) -> n.Expr:
        match formula:
            case f.Capped():
                return self.capped(formula.op, self.result(formula.operand, in_table=in_table), formula.limit, in_table)
            case f.Outside():
                return n.OutOfScope(formula.reason.text if formula.reason else _OUTSIDE)
            case f.Solve():
                self.require_number(formula.span)
                for side in (formula.left, formula.right):
                    self.checker.single(side)
                left, right = self.checker.aligned((formula.left, formula.right))
                return n.Root(
                    self.head.name, left.expr, right.expr, self.result(formula.low), self.result(formula.high)
                )
            case f.Search():
                return self._search(formula)
        head, span = self.head, formula.span
        if head.is_list:
            return self._list(formula)
        typed = self.checker.single(formula, head.options).of_kind(head.kind, span)
        if head.kind != "number":
            require_options(typed.options, head.options, span)
            return typed.expr
        is_bare = (self.is_empirical and not typed.unit) or (in_table and typed.bare is not None)
        if is_bare and head.unit != DATE:
            return typed.read_as(head.unit).expr
        return self.checker.converted(typed, formula, head.unit).expr

    def _list(self, formula: f.Formula) -> n.Expr:
        typed = require_list(self.checker.typed(formula), formula, self.head.name).of_kind(self.head.kind, formula.span)
        if self.head.kind == "number":
            is_bare = self.is_empirical and not typed.unit
            typed = typed.read_as(self.head.unit) if is_bare else self.checker.converted(typed, formula, self.head.unit)
        require_options(typed.options, self.head.options, formula.span)
        return typed.as_list

    def _search(self, search: f.Search) -> n.Expr:
        self.require_number(search.span)
        objective = self.checker.single(search.objective).of_kind("number", search.objective.span)
        breaks = (
            self.checker.converted(self.checker.typed(search.breaks), search.breaks, self.head.unit).as_list
            if search.breaks
            else None
        )
        return n.Search(
            self.head.name, search.sense, objective.expr, self.result(search.low), self.result(search.high), breaks
        )

    def capped(self, op: str, operand: n.Expr, limit: f.Formula, in_table: bool = False) -> n.Expr:
        self.require_number(limit.span)
        return n.Cap(op, operand, self.result(limit, in_table=in_table))

    def change(self, amend: Amend) -> n.Expr:
        if amend.op == "becomes" and not self.head.is_list:
            return self.result(amend.operand)
        self.require_number(amend.span)
        if amend.op == "times":
            factor = self.checker.single(amend.operand).to(PURE, amend.operand.span)
            return n.Binary("*", n.Before(), factor.expr)
        if amend.op == "plus":
            return n.Binary("+", n.Before(), self.result(amend.operand))
        return self.capped(amend.op, n.Before(), amend.operand)

    def require_number(self, span: Span) -> None:
        if self.head.is_list:
            cause = Text("値の並びには使えません。", "This cannot be done to a list.")
            raise error_at(span, cause, Text("for each の下の値にしてください。", "Make it a value under 'for each'."))
        Typed.like(self.head, n.Before()).of_kind("number", span)


def define(head: Quantity, line: ValueLine, checker: Checker) -> n.Expr:
    assumed = line.empirical.units if line.empirical else ()
    for name, unit in assumed:
        checker.resolve(name).to(unit, name.span)
    bare = replace(checker, bare_units={name.name: unit for name, unit in assumed})
    definer = Definer(head, bare, line.empirical is not None)
    formula: n.Expr
    if line.table:
        if any(key and key.interpolation for key in (*line.table.by, line.table.across)):
            definer.require_number(line.table.span)
        formula = table_cases(line.table, checker, bare, lambda cell: definer.result(cell, in_table=True))
    elif len(line.cases) == 1 and line.cases[0].when is None:
        formula = definer.result(line.cases[0].result)
    else:
        branches = [n.Branch(_condition(case, checker, bare), definer.result(case.result)) for case in line.cases]
        formula = n.Cases(_closed(branches, line.cases, checker))
    for cap in line.caps:
        formula = definer.capped(cap.op, formula, cap.limit)
    return formula


def require_options(offered: Sequence[n.Option], accepted: Sequence[n.Option], span: Span) -> None:
    known = {option.name for option in accepted}
    if extra := ", ".join(option.name for option in offered if option.name not in known):
        raise error_at(
            span,
            Text(f"受け取る側にない選択肢があります: {extra}", f"These options are not provided for: {extra}"),
            Text("option の行をそろえてください。", "Make the 'option' lines agree."),
        )


def _condition(case: Case, checker: Checker, bare: Checker) -> n.Expr | None:
    """An empirical value's conditions may be written with or without units."""
    try:
        return checker.optional_condition(case.when)
    except KijunError:
        return bare.optional_condition(case.when)


def _closed(branches: list[n.Branch], cases: Sequence[Case], checker: Checker) -> tuple[n.Branch, ...]:
    """The branches, ending in `otherwise`; an error unless they provide for every member."""
    for case in cases[:-1]:
        if case.when is None:
            cause = Text("この後の場合には決して届きません。", "The cases after this one can never be reached.")
            raise error_at(case.span, cause, Text("when で条件を付けてください。", "Give it a condition with 'when'."))
    if branches[-1].when is None:
        return tuple(branches)
    conditions = [branch.when for branch in branches if branch.when is not None]
    lacking = None if any(n.Not(when) in conditions for when in conditions) else "otherwise"
    tests = [case.when for case in cases if isinstance(case.when, f.Is) and not case.when.negated]
    if lacking and tests:
        subject = tests[-1].subject
        named = {name.name for test in tests if test.subject.span.text == subject.span.text for name in test.options}
        lacking = ", ".join(option.name for option in checker.single(subject).options if option.name not in named)
    if lacking:
        raise error_at(
            cases[-1].span,
            Text(f"場合分けに漏れがあります: {lacking}", f"The cases do not provide for: {lacking}"),
            Text(
                "その場合を加えるか、「= out of scope otherwise」で終えてください。",
                "Add that case, or end with: = out of scope otherwise",
            ),
        )
    return (*branches, n.Branch(None, n.OutOfScope(_OUTSIDE)))
