"""Changes of unit in print."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

from kijun.explain import notation as m
from kijun.explain.rounding import CLEAN_FIGURES, rounded
from kijun.graph import nodes as n
from kijun.graph.functions import CAPS
from kijun.units import Unit

_HALF_TURN = m.Figure(rounded(180))
_TIMES, _OVER = m.Sign("×"), m.Sign("/")
_SELECTING = {row.name for row in CAPS.values()}


def factor_math(factor: float) -> m.Row:
    """A change of unit, written so that it is exact."""
    if math.isclose(factor, math.pi / 180, rel_tol=1e-12):
        return m.Row((_TIMES, m.slashed(m.PI, _HALF_TURN)), m.Level.SLASH, "factor")
    if math.isclose(factor, 180 / math.pi, rel_tol=1e-12):
        return m.Row((_TIMES, m.slashed(_HALF_TURN, m.PI)), m.Level.SLASH, "factor")
    times, over = rounded(factor, CLEAN_FIGURES), rounded(1 / factor, CLEAN_FIGURES)
    if len(over.digits) + 4 < len(times.digits) and not over.exponent:
        return m.Row((_OVER, m.Figure(over)), m.Level.SLASH, "factor")
    return m.Row((_TIMES, m.Figure(times)), m.Level.PRODUCT, "factor")


def conversions(*nodes: n.Expr | None) -> m.Math:
    """Those in some formulas, but for degrees and per cent, which speak for themselves: `m → cm (× 100)`."""

    def named(unit: Unit) -> m.Math:
        return m.Measure(unit) if unit else m.Figure(rounded(1))

    changes = (part for node in nodes if node for part in shown_parts(direct(node)) if isinstance(part, n.Convert))
    notes = (
        m.row(named(each.source), m.ARROW, named(each.target), m.SPACE, m.Fenced(m.row(*factor.parts)))
        for each in changes
        if m.PI not in m.leaves(factor := factor_math(each.factor))
        and str(each.source / each.target) not in ("%", "1/%")
    )
    return m.joined(dict.fromkeys(notes), m.COMMA)


def direct(node: n.Expr) -> n.Expr:
    """The same formula, where no term goes into another unit only to come back: `(a + b × 100) × 0.01`."""
    if isinstance(node, n.Convert):
        operand = node.operand
        if isinstance(operand, n.Convert) and operand.target == node.source:
            factor = node.factor * operand.factor
            merged = n.Convert(operand.operand, factor, operand.source, node.target)
            return direct(operand.operand if math.isclose(factor, 1) else merged)
        if _has_like_terms(operand) and _converts_a_term(operand):
            return _mapped(operand, lambda term: direct(replace(node, operand=term)))
    return _mapped(node, direct)


def shown_parts(node: n.Expr) -> Iterator[n.Expr]:
    """Like `walk`, without the ranges that names carry."""
    yield node
    for child in () if isinstance(node, n.Ref) else n.children(node):
        yield from shown_parts(child)


def selects(node: n.Expr) -> bool:
    return isinstance(node, n.Cap | n.Extreme) or (isinstance(node, n.Call) and node.function in _SELECTING)


def _has_like_terms(node: n.Expr) -> bool:
    return selects(node) or (isinstance(node, n.Binary) and node.op in "+-")


def _converts_a_term(node: n.Expr) -> bool:
    return isinstance(node, n.Convert) or (_has_like_terms(node) and any(map(_converts_a_term, n.children(node))))


def _mapped(node: n.Expr, change: Callable[[n.Expr], n.Expr]) -> n.Expr:
    match node:
        case n.Binary() | n.Compare() | n.Logic():
            return replace(node, left=change(node.left), right=change(node.right))
        case n.Convert() | n.Negate() | n.Not():
            return replace(node, operand=change(node.operand))
        case n.Call():
            return replace(node, arguments=tuple(map(change, node.arguments)))
        case n.Cap():
            return replace(node, operand=change(node.operand), limit=change(node.limit))
        case n.Extreme():
            return replace(node, alternatives=tuple(replace(x, formula=change(x.formula)) for x in node.alternatives))
    return node
