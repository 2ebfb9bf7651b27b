"""One member's equations as a reader follows them: in symbols, in numbers, and the result."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from markupsafe import escape

from kijun.evaluate.steps import Result
from kijun.evaluate.trace import Trace, evaluate_with
from kijun.graph import nodes as n
from kijun.graph.model import Quantity
from kijun.typeset import boxes as b
from kijun.typeset.boxes import Box
from kijun.typeset.conversions import direct, selects, shown_parts
from kijun.typeset.formula import LINE, Symbolic, printed_box
from kijun.typeset.numbers import FIGURES, Printed, printed, restated
from kijun.typeset.substitution import BEFORE, Substituted, as_printed, figures_for
from kijun.typeset.symbols import NBSP, result_html, with_unit
from kijun.units import Unit

_EQUALS = f" ={NBSP}"


@dataclass(frozen=True, kw_only=True)
class Working:
    trace: Trace
    lang: str
    units: str = "both"
    is_linked: bool = False  # numbers carry `data-name`
    audit: str = ""  # where this member stands in the record, if results are to carry `data-audit`
    before: Result = None  # in an amendment, the value so far,
    before_name: str = ""  # and what stands for it, as HTML

    def evaluate(self, node: n.Expr) -> float | None:
        return self.trace.evaluate(node, self.before)

    @property
    def symbolic(self) -> Symbolic:
        before = b.text(self.before_name) if self.before_name else None
        return Symbolic(calculation=self.trace.calculation, lang=self.lang, is_linked=self.is_linked, before=before)

    def chain(self, node: n.Expr, target: Printed) -> list[Box]:
        """The forms that lead to `target`, without those that would say nothing new."""
        if isinstance(node, n.Number) and node.written != "pi":
            return []
        if isinstance(node, n.Ref | n.Before):
            return [self.symbolic.box(node)]
        node = direct(node)
        forms = [self.symbolic.box(node), self._substituted(node, target)]
        if selects(node):
            forms.append(self._substituted(self._candidates(node), target))
        return list({b.bare(form.html): form for form in forms if b.bare(form.html) != b.bare(target.html)}.values())

    def equation(
        self, lead: Box | None, node: n.Expr, number: float, unit: Unit, path: str = "", name: str = ""
    ) -> str:
        """`lead = formula = numbers = result`, broken at `=` if it is too long for a line."""
        shown = printed(number)
        forms = self.chain(node, shown)
        if lead:  # a value passed on under the same symbol is not `M = M`
            forms = [lead, *(form for form in forms if b.bare(form.html) != b.bare(lead.html))]
        return lines([*forms, self.amount(number, shown, unit, path, name)])

    def near_zero(self, node: n.Expr, unit: Unit) -> str:
        """For terms that cancel: the result is whatever the printed operands leave."""
        node = direct(node)
        results = {name: as_printed(result, FIGURES + 2) for name, result in self._operands(node).items()}
        number = evaluate_with(self.trace.calculation, node, results) or 0.0
        numbers = self._setter(dict.fromkeys(results, FIGURES + 2)).box(node)
        return lines([self.symbolic.box(node), numbers, b.text(with_unit(printed(number, 2, 0).html, unit))])

    def amount(self, number: float, shown: Printed, unit: Unit, path: str = "", name: str = "") -> Box:
        """A result. The operands give it in the unit of the rules, so that form comes first even among SI."""
        si = unit.in_si() if self.units != "source" else None
        if si is None:
            return b.text(with_unit(self.tagged(shown.html, path, name=name, tag="b"), unit))
        other, is_si = restated(number, shown, unit, si).html, self.units == "si"
        first = with_unit(self.tagged(shown.html, path, name=name, tag="span" if is_si else "b"), unit)
        second = with_unit(self.tagged(other, path, si, name, tag="b" if is_si else "span"), si)
        return b.text(f"{first}{_EQUALS}{second}" if is_si else f'{first} <span class="si">({second})</span>')

    def answer(self, result: Result, quantity: Quantity) -> str:
        return self.tagged(result_html(result, quantity, self.lang), name=quantity.name, tag="b")

    def tagged(self, html: str, path: str = "", unit: Unit | None = None, name: str = "", tag: str = "span") -> str:
        attributes = f' data-name="{escape(name)}"' if self.is_linked and name else ""
        if self.audit and path:
            attributes += f' data-audit="{self.audit}/{escape(path)}"' + (f' data-unit="{unit}"' if unit else "")
        return f"<{tag}{attributes}>{html}</{tag}>" if attributes or tag != "span" else html

    def _operands(self, node: n.Expr) -> dict[str, Result]:
        names = (part.name for part in shown_parts(node) if isinstance(part, n.Ref))
        results = {name: self.trace.result(name) for name in names}
        return results if self.before is None else results | {BEFORE: self.before}

    def _substituted(self, node: n.Expr, target: Printed) -> Box:
        return self._setter(figures_for(self.trace.calculation, node, self._operands(node), target)).box(node)

    def _setter(self, figures: dict[str, int]) -> Substituted:
        before = printed(self.before, figures.get(BEFORE, FIGURES)) if isinstance(self.before, float) else None
        return Substituted(
            calculation=self.trace.calculation,
            lang=self.lang,
            is_linked=self.is_linked,
            result_of=self.trace.result,
            figures=figures,
            before=printed_box(before) if before else None,
        )

    def _candidates(self, node: n.Expr) -> n.Expr:
        """A cap, `min` or `max` with each of its candidates worked out."""
        if isinstance(node, n.Cap):
            return n.Cap(node.op, self._candidates(node.operand), self._candidates(node.limit))
        if isinstance(node, n.Call) and selects(node):
            return replace(node, arguments=tuple(map(self._candidates, node.arguments)))
        number = None if isinstance(node, n.Number | n.Ref | n.Before) else self.evaluate(node)
        return node if number is None else number_node(printed(number))


def number_node(shown: Printed) -> n.Number:
    return n.Number(shown.value, written="" if shown.exponent else shown.digits.replace("−", "-"))


def lines(forms: Sequence[Box]) -> str:
    """Forms joined by `=`. Later lines start under the first `=`; within a form, the page breaks at an operator."""
    first, *rest = forms
    indent = first.width if first.width < 8 else 0
    html, used = first.html, first.width
    for index, form in enumerate(rest):
        if (index or not indent) and used + form.width + 1.2 > LINE:
            ghost = f'<span class="ghost">{first.html}</span>{NBSP}' if indent else ""
            html, used = f"{html}<br>{ghost}={NBSP}{form.html}", indent + form.width + 1.2
        else:
            html, used = f"{html}{_EQUALS if index else NBSP + '=' + NBSP}{form.html}", used + form.width + 1.2
    return html
