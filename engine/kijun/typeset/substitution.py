"""Sets a formula with numbers in place of its names, to as many figures as its printed result needs."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from kijun.evaluate.steps import Result
from kijun.evaluate.trace import evaluate_with
from kijun.graph import nodes as n
from kijun.graph.model import Calculation
from kijun.typeset import boxes as b
from kijun.typeset.boxes import Box
from kijun.typeset.formula import Symbolic, constant_box, printed_box
from kijun.typeset.numbers import FIGURES, Printed, fewest_figures, printed
from kijun.typeset.symbols import NBSP, result_html


@dataclass(kw_only=True)
class Substituted(Symbolic):
    result_of: Callable[[str], Result]
    figures: Mapping[str, int] = field(default_factory=dict)  # by name, where the usual number will not do
    item: int = 0  # of a list

    def name(self, name: str) -> Box:
        result = self.result_of(name)
        if result is None or (isinstance(result, tuple) and not result):
            return super().name(name)
        number = result[self.item] if isinstance(result, tuple) else result
        if isinstance(number, float):
            return self.linked(name, printed_box(printed(number, self.figures.get(name, FIGURES))))
        return self.linked(name, b.text(result_html(number, self.calculation.quantity(name), self.lang)))

    def number(self, node: n.Number) -> Box:
        return constant_box(node)

    def converted(self, node: n.Convert, flat: bool) -> Box:
        factor, level = factor_html(node.factor)
        operand = b.at_least(b.PRODUCT, self.box(node.operand, flat))
        return b.unbroken(b.row([operand, f'{b.BREAK}<span class="factor">{factor}</span>'], level))

    def product(self, node: n.Binary, left: Box, right: Box) -> Box:
        return b.infix(left, "×", right, b.PRODUCT)

    def reduced(self, node: n.Reduce, flat: bool) -> Box:
        items = self.result_of(n.names_in(*node.lists)[0])
        if not isinstance(items, tuple):
            return super().reduced(node, flat)
        count, outer, terms = b.text(str(len(items))), self.item, []
        for self.item in range(0 if node.function == "count" else len(items)):
            terms.append(self.box(node.body, flat or node.function == "mean"))
        self.item = outer
        if not terms:
            return count
        if node.function in ("min", "max"):
            return self.function(node.function, terms)
        total = b.joined([terms[0], *(b.at_least(b.SLASH, term) for term in terms[1:])], f"{b.BREAK}+{NBSP}", b.SUM)
        return total if node.function == "sum" else self.divided(total, count, flat)


def factor_html(factor: float) -> tuple[str, int]:
    """A change of unit, written so that it is exact, and how tightly that binds."""
    for known, written in ((math.pi / 180, "π/180"), (180 / math.pi, "180/π")):
        if math.isclose(factor, known, rel_tol=1e-12):
            return f"×{NBSP}{written}", b.SLASH
    times, over = printed(factor, 14), printed(1 / factor, 14)
    if len(over.digits) + 4 < len(times.digits) and not over.exponent:
        return f"/{NBSP}{over.html}", b.SLASH
    return f"×{NBSP}{times.html.removeprefix('1×')}", b.PRODUCT


BEFORE = ""  # the name under which the amended value so far has its figures


def figures_for(
    calculation: Calculation, node: n.Expr, results: Mapping[str, Result], target: Printed
) -> dict[str, int]:
    """The figures of each operand, so that the operands as printed give `target` to its last digit."""

    def gives(figures: Mapping[str, int]) -> bool:
        shown = {name: as_printed(result, figures.get(name, FIGURES)) for name, result in results.items()}
        before = shown.pop(BEFORE, None)
        return target.is_given_by(evaluate_with(calculation, node, shown, before))

    inexact = [name for name, result in results.items() if _is_rounded(result)]
    if not inexact:
        return {}
    enough = fewest_figures(lambda count: gives(dict.fromkeys(inexact, count)))
    figures = dict.fromkeys(inexact, enough)
    # Usually one operand is to blame, and the others can stay as they were printed before.
    for name in inexact if enough > FIGURES and len(inexact) > 1 else ():
        if gives(figures | {name: FIGURES}):
            figures[name] = FIGURES
    return figures


def as_printed(result: Result, figures: int) -> Result:
    if isinstance(result, tuple):
        return tuple(printed(item, figures).value for item in result)
    return printed(result, figures).value if isinstance(result, float) else result


def _is_rounded(result: Result) -> bool:
    return as_printed(result, FIGURES) != result
