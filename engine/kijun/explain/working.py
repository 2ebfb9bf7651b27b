"""One member's equations as a reader follows them: in symbols, in numbers, and the result."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from kijun.evaluate.steps import Result, Step
from kijun.evaluate.trace import Trace
from kijun.explain import notation as m
from kijun.explain.calculator import worked_out
from kijun.explain.conversions import direct, selects
from kijun.explain.formulas import BEFORE, Substituted, Symbolic
from kijun.explain.naming import Naming
from kijun.explain.notation import Math
from kijun.explain.rounding import FIGURES, Rounded, fewest_figures, restated, rounded
from kijun.graph import nodes as n
from kijun.units import DATE, Unit

_LONG_SUM = 8  # numbers and signs; the totals of longer ones get a form of their own


@dataclass(frozen=True)
class Working:
    trace: Trace
    naming: Naming
    units: str = "source"  # or si, or both
    steering: frozenset[str] = frozenset()  # answers and choices with no step: a condition says why they hold
    stated: set[tuple[Trace, str]] = field(default_factory=set)  # those of them that one has explained,
    untold: list[Step] = field(default_factory=list)  # and those whose clauses and marks are still to be printed
    said: set[Math] | None = None  # why cases were passed over, where only answers decided: each is said once
    is_flat: bool = False  # no built-up fractions, as in a table
    totals_only: bool = False  # a sum stands as one number, without its terms
    before: Result = None  # in an amendment, the value so far,
    before_name: Math = m.DASH  # and what stands for it

    def evaluate(self, node: n.Expr) -> float | None:
        return self.trace.evaluate(node, self.before)

    def in_symbols(self, node: n.Expr) -> Math:
        return Symbolic(self.naming, self.before_name, trace=self.trace).math(node, self.is_flat)

    def si_for(self, unit: Unit) -> Unit | None:
        return None if self.units == "source" else unit.in_si()

    def chain(self, node: n.Expr, target: Rounded, unit: Unit) -> list[Math]:
        """The forms that lead to `target`, without those that would say nothing new."""
        if isinstance(node, n.Number) and node.written != "pi":
            return []
        if isinstance(node, n.Ref | n.Before):
            return [self.in_symbols(node)]
        node = direct(node)
        forms = [self.in_symbols(node), self.in_numbers(node, target)]
        if selects(node):
            forms.append(self.in_numbers(self._candidates(node, target), target))
            if unit == DATE and isinstance(last := forms[-1], m.Applied):
                forms[-1] = replace(last, arguments=tuple(m.dated(each, unit) for each in last.arguments))
        elif any(isinstance(part, n.Reduce) and part is not node for part in n.walk(node)):
            totals = replace(self, totals_only=True).in_numbers(node, target)
            forms += [totals] * (len(m.reading(forms[-1])) > len(m.reading(totals)) + _LONG_SUM)
        distinct = {m.reading(form): form for form in forms}
        return [form for reading, form in distinct.items() if reading != (target.value,)]

    def equation(self, lead: Math | None, node: n.Expr, number: float, unit: Unit, name: str = "") -> m.Row:
        """`lead = formula = numbers = result`. `name` is the value that the result is."""
        forms = self.chain(node, rounded(number), unit)
        if lead:  # a value passed on under the same symbol is not `M = M`
            forms = [lead, *(form for form in forms if m.reading(form) != m.reading(lead))]
        result = m.Figure(rounded(number), name, "" if self.trace.parent else name and f"values/{name}", is_result=True)
        return m.equation([*forms, self.amount(result, number, unit)])

    def amount(self, figure: m.Figure, number: float, unit: Unit) -> Math:
        """The operands give a number in the unit of the rules, so that form comes first even among SI."""
        if (si := self.si_for(unit)) is None:
            return m.with_unit(figure, unit)
        other = replace(figure, number=restated(number, figure.number, unit, si), restated_in=si)
        if self.units == "si":
            return m.row(m.with_unit(replace(figure, is_result=False), unit), m.EQUALS, m.with_unit(other, si))
        return m.row(m.with_unit(figure, unit), in_brackets(m.with_unit(replace(other, is_result=False), si)))

    def near_zero(self, node: n.Expr) -> m.Row:
        """For terms that cancel: the result is whatever the printed operands leave."""
        numbers = self._substituted(direct(node), {}, FIGURES + 2)[0]
        left = m.Figure(rounded(worked_out(numbers) or 0.0, 2, False))
        return m.equation([self.in_symbols(node), numbers, left])

    def in_numbers(self, node: n.Expr, target: Rounded) -> Math:
        """With as many figures to each operand as it takes to give `target` to its last digit."""
        usual, inexact = self._substituted(node, {})
        if not inexact or target.is_given_by(worked_out(usual)):
            return usual

        def gives(figures: Mapping[str, int], others: int) -> bool:
            return target.is_given_by(worked_out(self._substituted(node, figures, others)[0]))

        enough = fewest_figures(lambda count: gives({}, count), FIGURES + 1)
        figures: dict[str, int] = {}
        # Usually one operand is to blame, and the others can stay as they were printed before.
        for name in inexact if len(inexact) > 1 else ():
            if gives(figures | {name: FIGURES}, enough):
                figures[name] = FIGURES
        return self._substituted(node, figures, enough)[0]

    def _substituted(self, node: n.Expr, figures: Mapping[str, int], usual: int = FIGURES) -> tuple[Math, list[str]]:
        setter = Substituted(self.naming, trace=self.trace, figures=figures, usual=usual, totals_only=self.totals_only)
        if self.before is not None:
            setter.before = setter.operand(BEFORE, self.before)
        return setter.math(node, self.is_flat), list(setter.inexact)

    def _candidates(self, node: n.Expr, target: Rounded) -> n.Expr:
        """A cap, `min` or `max` with each of its candidates worked out."""
        if isinstance(node, n.Cap):
            return n.Cap(node.op, self._candidates(node.operand, target), self._candidates(node.limit, target))
        if isinstance(node, n.Extreme):
            alternatives = (replace(each, formula=self._candidates(each.formula, target)) for each in node.alternatives)
            return replace(node, alternatives=tuple(alternatives))
        if isinstance(node, n.Call) and selects(node):
            return replace(node, arguments=tuple(self._candidates(each, target) for each in node.arguments))
        number = None if isinstance(node, n.Number | n.Ref | n.Before) else self.evaluate(node)
        return node if number is None else number_node(target if target.is_given_by(number) else rounded(number))


def number_node(shown: Rounded) -> n.Number:
    return n.Number(shown.value, written="" if shown.exponent else shown.digits)


def in_brackets(si: Math) -> m.Row:
    return m.Row((m.SPACE, m.Fenced(si)), role="si")
