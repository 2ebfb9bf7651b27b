"""Why a condition holds or fails, as statements that are all true as printed."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from kijun.evaluate.arithmetic import compare
from kijun.evaluate.status import Status
from kijun.graph import nodes as n
from kijun.typeset import boxes as b
from kijun.typeset.formula import GIVEN, LINE, NOT_GIVEN, OPPOSITES, RELATIONS
from kijun.typeset.numbers import Printed, fewest_figures, printed, restated
from kijun.typeset.ratio import ratio_text
from kijun.typeset.symbols import NBSP, NO, YES, result_html, with_unit, words_html
from kijun.typeset.working import Working, lines
from kijun.units import Unit

_MOST_FOR_RATIO = 9  # a ratio that is just on a half would ask for figures without end


@dataclass(frozen=True)
class Sides:
    """Two numbers and the relation that holds between them, to enough figures that it shows."""

    left: Printed
    op: str
    right: Printed

    @classmethod
    def of(cls, op: str, left: float, right: float, holds: bool, has_ratio: bool = False) -> Sides:
        """With `has_ratio`, the two as printed also give the ratio as printed."""
        true_op = op if holds else OPPOSITES[op]

        def shows(figures: int) -> bool:
            first, second = printed(left, figures).value, printed(right, figures).value
            exact = {"<": first < second, ">": first > second, "=": first == second}
            return (first != second) if true_op == "!=" else any(exact[sign] for sign in true_op)

        def ratio(first: float, second: float) -> str:
            top, bottom = (first, second) if op[0] == "<" else (second, first)
            return ratio_text(top / bottom, Status.OK if holds else Status.NG) if has_ratio and bottom > 0 else ""

        def gives_ratio(figures: int) -> bool:
            as_printed = ratio(printed(left, figures).value, printed(right, figures).value)
            return figures > _MOST_FOR_RATIO or as_printed == ratio(left, right)

        # What only the evaluator's tolerance lets pass is equal in print.
        if true_op in ("<=", ">=", "=") and compare("=", np.float64(left), right):
            left = right
        figures = fewest_figures(lambda count: shows(count) and gives_ratio(count))
        return cls(printed(left, figures), true_op, printed(right, figures))

    @property
    def sign(self) -> str:
        return RELATIONS[self.op]


def facts(node: n.Expr, working: Working) -> list[str]:
    """Only what decided the outcome; nothing if the outcome is not known."""
    truth = working.evaluate(node)
    if truth is None:
        return []
    match node:
        case n.Not():
            return facts(node.operand, working)
        case n.Logic():
            settles = node.op == "or"
            if bool(truth) != settles:
                return facts(node.left, working) + facts(node.right, working)
            return facts(node.left if bool(working.evaluate(node.left)) == settles else node.right, working)
        case n.Compare():
            return [comparison(node, working, bool(truth))]
        case n.IsOneOf():
            return facts(node.subject, working)
        case n.Given():
            return [
                f"{working.symbolic.name(node.name).html}: {words_html(GIVEN if truth else NOT_GIVEN, working.lang)}"
            ]
        case n.Ref():
            quantity = working.trace.calculation.quantity(node.name)
            result = result_html(working.trace.result(node.name), quantity, working.lang)
            return [f"{working.symbolic.name(node.name).html}: {result}"]
        case n.Before():
            answer = working.before.label if isinstance(working.before, n.Option) else YES if truth else NO
            return [f"{working.before_name}: {words_html(answer, working.lang)}"]
    return []


def comparison(node: n.Compare, working: Working, holds: bool, path: str = "") -> str:
    """`σ = 40.85 ≦ σa = 53.33 kgf/cm²`. `path` is that of a check in the record; only checks are restated in SI."""
    left, right = working.evaluate(node.left) or 0.0, working.evaluate(node.right) or 0.0
    sides, unit = Sides.of(node.op, left, right, holds, bool(path)), node.unit
    forms = [working.chain(node.left, sides.left), working.chain(node.right, sides.right)]
    si = unit.in_si() if path and working.units != "source" else None
    converted = in_si(sides, left, right, unit, si) if si else None
    # A side that is worked out here must end in the unit of its operands.
    is_si_only = working.units == "si" and all(isinstance(side, n.Ref | n.Number) for side in (node.left, node.right))
    if converted and si and is_si_only:
        return _stated(forms, converted, si, working, path, si)
    stated = _stated(forms, sides, unit, working, path, None)
    if converted and si:
        return f'{stated} <span class="si">({_stated([[], []], converted, si, working, path, si)})</span>'
    return stated


def in_si(sides: Sides, left: float, right: float, unit: Unit, si: Unit) -> Sides:
    first, second = restated(left, sides.left, unit, si), restated(right, sides.right, unit, si)
    if np.sign(first.value - second.value) == np.sign(sides.left.value - sides.right.value):
        return Sides(first, sides.op, second)
    factor = unit.factor_to(si)
    return Sides.of(sides.op, left * factor, right * factor, True)


def _stated(
    forms: list[list[b.Box]], sides: Sides, unit: Unit, working: Working, path: str, restated_in: Unit | None
) -> str:
    left = b.text(working.tagged(sides.left.html, path and f"{path}/demand", restated_in))
    right = b.text(with_unit(working.tagged(sides.right.html, path and f"{path}/limit", restated_in), unit))
    if sides.op == "=" and not forms[1] and not path:
        return lines([*forms[0], right])
    first, second = [*forms[0], left], [*forms[1], right]
    is_long = sum(form.width + 1.2 for form in first + second) > LINE - 4
    gap = "<br>" if is_long and len(second) > 2 else " "
    pad = NBSP if forms[0] and forms[1] else ""
    return f"{lines(first)}{pad}{gap}{sides.sign}{NBSP}{pad}{lines(second)}"
