"""Formulas as a clause states them, for pages that show the rules themselves."""

from __future__ import annotations

from collections.abc import Callable

from markupsafe import Markup

from kijun.evaluate.steps import Result
from kijun.graph import nodes as n
from kijun.graph.model import Calculation, Value
from kijun.text import Text
from kijun.typeset.formula import Symbolic
from kijun.typeset.substitution import Substituted
from kijun.typeset.symbols import words_html


def formula_html(
    node: n.Expr, calculation: Calculation, lang: str, *, results: Callable[[str], Result] | None = None, of: str = ""
) -> Markup:
    """Any formula or condition in symbols, or with `results` put in. `of` names the value that an amendment changes."""
    setter = Symbolic(calculation=calculation, lang=lang)
    before = setter.name(of) if of else None
    if results:
        setter = Substituted(calculation=calculation, lang=lang, result_of=results)
    setter.before = before
    return Markup(f'<span class="math">{setter.box(node).html}</span>')


def definition_html(value: Value, calculation: Calculation, lang: str) -> Markup:
    """`symbol = formula`, with a row for each case. Amendments are not included."""
    setter, caps, node = Symbolic(calculation=calculation, lang=lang), [], value.formula
    while isinstance(node, n.Cap):
        caps.append(node)
        node = node.operand
    branches = node.branches if isinstance(node, n.Cases) else (n.Branch(None, node),)
    rows = []
    for branch in branches:
        result = branch.result
        for cap in reversed(caps) if not isinstance(result, n.OutOfScope) else ():
            result = n.Cap(cap.op, result, cap.limit)
        sign = ":" if isinstance(result, n.Root | n.OutOfScope) or value.kind != "number" else "="
        formula = f"{setter.name(value.name).html} {sign} {setter.box(result).html}"
        when = setter.box(branch.when).html if branch.when else words_html(Text("その他", "otherwise"), lang)
        rows.append(f'<tr><td>{formula}</td><td class="when">{when}</td></tr>' if len(branches) > 1 else formula)
    body = f'<table class="cases">{"".join(rows)}</table>' if len(branches) > 1 else rows[0]
    return Markup(f'<div class="math">{body}</div>')
