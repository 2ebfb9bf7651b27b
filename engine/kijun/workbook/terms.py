"""Turns a formula of the rules into spreadsheet formulas, with rows of its own for cases, lists and unknowns."""

from __future__ import annotations

from dataclasses import replace
from typing import assert_never

from kijun.graph import nodes as n
from kijun.graph.functions import CAPS
from kijun.workbook.arithmetic import compare, operation, repeats_operand
from kijun.workbook.formulas import any_of, choose, f, greatest
from kijun.workbook.lists import nth_term, reduce_term
from kijun.workbook.place import Place
from kijun.workbook.roots import root_term
from kijun.workbook.rows import ERROR, OUT_OF_SCOPE, Term, first_fault
from kijun.workbook.searches import search_term
from kijun.workbook.selections import cases_term, extreme_term

_LONGEST_REPEATED = 40


def term_of(place: Place, node: n.Expr) -> Term:
    match node:
        case n.Number():
            return Term(f("PI") if node.written == "pi" else node.value)
        case n.Flag():
            return Term(node.value)
        case n.Option():
            return Term(node.name)
        case n.Before():
            return place.before
        case n.Given():
            return Term(place.scope.followed(node.via).given(node.name))
        case n.Ref():
            return _ref(place, node)
        case n.Each() | n.Map() | n.ListCall() | n.Position():
            return place.hand[node](place.asked)
        case n.Convert():
            inner, divisor = place.term(node.operand), 1 / node.factor
            scaling = ("/", divisor) if divisor.is_integer() else ("*", node.factor)
            return Term(f(scaling[0], inner.value, scaling[1]), inner.code)
        case n.Negate(operand=n.Number(value=value)):
            return Term(-value)
        case n.Negate():
            return _applied(place, "-", n.Number(0), node.operand)
        case n.Not():
            return _applied(place, "not", node.operand)
        case n.Binary():
            return _applied(place, node.op, node.left, node.right)
        case n.Call():
            return _applied(place, node.function, *node.arguments)
        case n.Cap():
            return _applied(place, CAPS[node.op].name, node.operand, node.limit)
        case n.Compare():
            left, right = place.term(node.left), place.term(node.right)
            return Term(compare(node.op, left.value, right.value), greatest(left.code, right.code))
        case n.IsOneOf():
            subject = place.term(node.subject)
            return Term(any_of(*(f("EXACT", subject.value, option.name) for option in node.options)), subject.code)
        case n.Logic():
            return _logic(place, node)
        case n.Cases():
            return cases_term(place, node)
        case n.Reduce():
            return reduce_term(place, node)
        case n.Root():
            return root_term(place, node)
        case n.Search():
            return search_term(place, node)
        case n.Nth():
            return nth_term(place, node)
        case n.Extreme():
            return extreme_term(place, node)
        case n.OutOfScope():
            return Term(0, OUT_OF_SCOPE)
        case _:
            assert_never(node)


def _ref(place: Place, node: n.Ref) -> Term:
    if place.scope.calculation.quantity(node.name).is_list:
        term = (place.hand.get(node) or place.hand[replace(node, bounds=())])(place.asked)
    else:
        term = place.scope.followed(node.via).read(node.name, place.asked)
    if not node.bounds:
        return term
    breaches = (place.breach(term.value, bound) for bound in node.bounds)
    return Term(term.value, first_fault(term.code, greatest(*breaches)))


def _applied(place: Place, name: str, *nodes: n.Expr) -> Term:
    terms = [place.term(node, _LONGEST_REPEATED) if repeats_operand(name) else place.term(node) for node in nodes]
    return Term(operation(name, *(term.value for term in terms)), greatest(*(term.code for term in terms)))


def _logic(place: Place, node: n.Logic) -> Term:
    while (
        isinstance(node.left, n.Logic) and node.left.op == node.op
    ):  # nested leftward, each would repeat all before it
        node = n.Logic(node.op, node.left.left, n.Logic(node.op, node.left.right, node.right))
    left = place.term(node.left)
    goes_on = left.value if node.op == "and" else f("NOT", left.value)
    asks = f("IFERROR", choose(left.sound, goes_on, False), False)
    right = place.when(asks).term(node.right)
    value = choose(left.value, right.value, False) if node.op == "and" else choose(left.value, True, right.value)
    if greatest(left.code, right.code) == left.code:
        return Term(value, left.code)
    return Term(value, first_fault(left.code, f("IFERROR", choose(goes_on, right.code, 0), ERROR)))
