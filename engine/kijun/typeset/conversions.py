"""Changes of unit in print."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

from kijun.graph import nodes as n
from kijun.typeset.substitution import factor_html
from kijun.typeset.symbols import NBSP, unit_html


def conversions(*nodes: n.Expr | None) -> str:
    """Those in some formulas: `m → cm (× 100)`."""
    changes = (part for node in nodes if node for part in shown_parts(direct(node)) if isinstance(part, n.Convert))
    notes = (
        f"{unit_html(each.source) or 1}{NBSP}→{NBSP}{unit_html(each.target) or 1}{NBSP}({factor_html(each.factor)[0]})"
        for each in changes
    )
    return ", ".join(dict.fromkeys(notes))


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
    return isinstance(node, n.Cap) or (isinstance(node, n.Call) and node.function in ("min", "max"))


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
    return node
