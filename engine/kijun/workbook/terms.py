"""Turns a formula of the rules into spreadsheet formulas, with rows of its own for cases, lists and roots."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from kijun.graph import nodes as n
from kijun.graph.functions import CAPS
from kijun.graph.plain import plain_text
from kijun.text import Text
from kijun.workbook.arithmetic import compare, operation, repeats_operand
from kijun.workbook.formulas import Formula, all_of, any_of, choose, depth_of, f, greatest, length_of
from kijun.workbook.roots import root_term
from kijun.workbook.rows import ERROR, OUT_OF_SCOPE, RECOMPUTE, Row, Term, first_fault
from kijun.workbook.selections import cases_term, reduce_term

if TYPE_CHECKING:
    from kijun.workbook.values import Values

# A term is repeated a few times in the cells that hold it, and Excel allows 8,192 characters and 64 levels.
_LONGEST_TERM, _DEEPEST_TERM, _MOST_OPERANDS = 700, 16, 8


@dataclass(frozen=True)
class Place:
    """Where a formula stands."""

    values: Values
    rows: list[Row]  # takes the rows of its parts
    asked: Formula  # holds when the member needs it
    unit: str = ""
    before: Term = field(default_factory=lambda: Term(0))
    item: int | None = None

    def when(self, condition: Formula) -> Place:
        return replace(self, asked=all_of(self.asked, condition))

    def row(self, label: Text, node: n.Expr | None = None, unit: str = "") -> Row:
        """A row for a part, which is not yet on the sheet."""
        return Row(label, note=Text.same(plain_text(node) if node else ""), unit=unit, readers=[self.asked])

    def part(self, label: Text, node: n.Expr | None, term: Term, unit: str = "") -> Term:
        self.rows.append(row := self.row(label, node, unit))
        return row.hold(term.value, term.whole_code)

    def term(self, node: n.Expr) -> Term:
        return self._fitted(node, self._term(node))

    def within(self, scopes: Sequence[str]) -> tuple[Place, Formula]:
        """The place inside these scopes, and the code of a member that is not."""
        place, codes = self, list[Formula]()
        for name in scopes:
            scope = place.term(n.Ref(name))
            codes.append(first_fault(scope.code, f("IF", scope.value, 0, OUT_OF_SCOPE)))
            place = place.when(f("=", codes[-1], 0))
        code: Formula = 0
        for each in reversed(codes):
            code = self._fitted(None, Term(0, first_fault(each, code))).code
        return place, code

    def breach(self, value: Formula, bound: n.Bound) -> Formula:
        """The code of a number outside a range. A limit that cannot be worked out is not tested."""
        limit = replace(self, asked=False).term(bound.limit)
        tested = f("IF", compare(bound.op, value, limit.value), 0, ERROR)
        if limit.whole_code == 0:
            return tested
        return choose(limit.sound, f("IFERROR", tested, 0), f("IF", f("=", limit.code, RECOMPUTE), RECOMPUTE, 0))

    def _fitted(self, node: n.Expr | None, term: Term, longest: int = _LONGEST_TERM) -> Term:
        is_long = max(length_of(term.value), length_of(term.code)) > longest
        if is_long or max(depth_of(term.value), depth_of(term.code)) > _DEEPEST_TERM:
            return self.part(Text("途中の値", "Part of the formula"), node, term)
        return term

    def _term(self, node: n.Expr) -> Term:
        match node:
            case n.Number():
                return Term(f("PI") if node.written == "pi" else node.value)
            case n.Flag():
                return Term(node.value)
            case n.Option():
                return Term(node.name)
            case n.Before():
                return self.before
            case n.Given():
                return Term(self.values.given(node.name))
            case n.Ref():
                term = self.values.read(node.name, self.asked, self.item)
                breaches = (self.breach(term.value, bound) for bound in node.bounds)
                return Term(term.value, first_fault(term.code, greatest(*breaches)))
            case n.Convert():
                inner, divisor = self.term(node.operand), 1 / node.factor
                scaling = ("/", divisor) if divisor.is_integer() else ("*", node.factor)
                return Term(f(scaling[0], inner.value, scaling[1]), inner.code)
            case n.Negate(operand=n.Number(value=value)):
                return Term(-value)
            case n.Negate():
                return self._applied("-", n.Number(0), node.operand)
            case n.Not():
                return self._applied("not", node.operand)
            case n.Binary():
                return self._applied(node.op, node.left, node.right)
            case n.Call() if len(node.arguments) > _MOST_OPERANDS:
                half = len(node.arguments) // 2
                halves = (n.Call(node.function, part) for part in (node.arguments[:half], node.arguments[half:]))
                return self._applied(node.function, *halves)
            case n.Call():
                return self._applied(node.function, *node.arguments)
            case n.Cap():
                return self._applied(CAPS[node.op].name, node.operand, node.limit)
            case n.Compare():
                left, right = self.term(node.left), self.term(node.right)
                return Term(compare(node.op, left.value, right.value), greatest(left.code, right.code))
            case n.IsOneOf():
                subject = self.term(node.subject)
                return Term(any_of(*(f("EXACT", subject.value, option.name) for option in node.options)), subject.code)
            case n.Logic():
                return self._logic(node)
            case n.Cases():
                return cases_term(self, node)
            case n.Reduce():
                return reduce_term(self, node)
            case n.Root():
                return root_term(self, node)
            case n.OutOfScope():
                return Term(0, OUT_OF_SCOPE)
            case _:
                raise NotImplementedError(type(node).__name__)

    def _applied(self, name: str, *nodes: n.Expr) -> Term:
        longest = 30 if repeats_operand(name) else _LONGEST_TERM
        terms = [self._fitted(node, self._term(node), longest) for node in nodes]
        return Term(operation(name, *(term.value for term in terms)), greatest(*(term.code for term in terms)))

    def _logic(self, node: n.Logic) -> Term:
        left = self.term(node.left)
        goes_on = left.value if node.op == "and" else f("NOT", left.value)
        asks = f("IFERROR", choose(left.sound, goes_on, False), False)
        right = self.when(asks).term(node.right)
        value = choose(left.value, right.value, False) if node.op == "and" else choose(left.value, True, right.value)
        if greatest(left.code, right.code) == left.code:
            return Term(value, left.code)
        return Term(value, first_fault(left.code, f("IFERROR", choose(goes_on, right.code, 0), ERROR)))
