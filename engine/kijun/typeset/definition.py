"""Formulas as a clause states them, for pages that show the rules themselves."""

from __future__ import annotations

from markupsafe import Markup

from kijun.explain import notation as m
from kijun.explain.formulas import OTHERWISE, Symbolic
from kijun.explain.naming import Naming
from kijun.graph import nodes as n
from kijun.graph.model import Calculation, Value
from kijun.typeset.html import Html


def formula_html(node: n.Expr, calculation: Calculation, lang: str, *, of: str = "") -> Markup:
    """Any formula or condition in symbols. `of` names the value that an amendment changes."""
    naming = Naming(calculation)
    math = Symbolic(naming, naming.of(of) if of else m.DASH).math(node)
    return Markup('<span class="math">{}</span>').format(Html(lang, is_live=True).math(math))


def definition_html(value: Value, calculation: Calculation, lang: str) -> Markup:
    """`symbol = formula`, with a row for each case. Amendments are not included."""
    setter, html, caps, node = Symbolic(Naming(calculation)), Html(lang, is_live=True), [], value.formula
    while isinstance(node, n.Cap):
        caps.append(node)
        node = node.operand
    branches = node.branches if isinstance(node, n.Cases) else (n.Branch(None, node),)
    rows = []
    for branch in branches:
        result = branch.result
        for cap in reversed(caps) if not isinstance(result, n.OutOfScope) else ():
            result = n.Cap(cap.op, result, cap.limit)
        sign = m.COLON if isinstance(result, n.Root | n.OutOfScope) or value.kind != "number" else m.EQUALS
        formula = html.math(m.row(setter.naming.of(value.name), sign, setter.math(result)))
        when = html.math(setter.math(branch.when) if branch.when else OTHERWISE)
        rows.append(f'<tr><td>{formula}</td><td class="when">{when}</td></tr>' if len(branches) > 1 else formula)
    body = f'<table class="cases">{"".join(rows)}</table>' if len(branches) > 1 else rows[0]
    return Markup(f'<div class="math">{body}</div>')
