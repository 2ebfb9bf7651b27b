"""A checked formula as mathematics: in symbols, or with a member's numbers. Brackets follow the tree."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import assert_never

from kijun.evaluate.steps import Result
from kijun.evaluate.trace import Trace
from kijun.explain import notation as m
from kijun.explain.conversions import factor_math
from kijun.explain.naming import NO, Naming, result_math
from kijun.explain.notation import Level, Math, at_least
from kijun.explain.rounding import CLEAN_FIGURES, FIGURES, rounded
from kijun.graph import nodes as n
from kijun.graph.functions import CAPS, FUNCTIONS, REDUCTIONS, Function, Reduction
from kijun.text import Text

RELATIONS = {"<": "<", "<=": "≦", ">": ">", ">=": "≧", "=": "=", "!=": "≠"}
OPPOSITES = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "=": "!=", "!=": "="}
GIVEN, NOT_GIVEN = Text("入力あり", "given"), Text("入力なし", "not given")
OTHERWISE = m.Words(Text("その他", "otherwise"))
BEFORE = ""  # the name under which the amended value so far has its figures
_LOGIC = {"and": (Text("かつ", "and"), Level.AND), "or": (Text("または", "or"), Level.OR)}
_SHORT_DECIMAL = re.compile(r"-?\d{1,3}(\.\d+)?")
_TIMES, _DOT, _BESIDE = m.Sign("×"), m.Sign("·", True), m.Sign("", True)


@dataclass
class Symbolic:
    """Quantities stand for themselves here, so changes of unit show only once numbers are put in."""

    naming: Naming
    before: Math = m.DASH  # what an amendment acts on

    def math(self, node: n.Expr, flat: bool = False) -> Math:
        """`flat` writes a division with a slash, as inside a fraction or an exponent."""
        match node:
            case n.Number():
                return self.number(node)
            case n.Ref():
                return self.name(node.name)
            case n.Before():
                return self.before
            case n.Convert():
                return self.converted(node, flat)
            case n.Negate():
                return m.row(m.Sign("−", True), at_least(Level.SLASH, self.math(node.operand, flat)), level=Level.SIGN)
            case n.Binary():
                return self._binary(node, flat)
            case n.Call():
                return applied(FUNCTIONS[node.function], [self.math(each, flat) for each in node.arguments])
            case n.Reduce():
                return self.reduced(node, flat)
            case n.Cap():
                return applied(CAPS[node.op], [self.math(node.operand, flat), self.math(node.limit, flat)])
            case n.Compare():
                return m.row(self.math(node.left, flat), m.Sign(RELATIONS[node.op]), self.math(node.right, flat))
            case n.Logic():
                word, level = _LOGIC[node.op]
                left, right = (at_least(level, self.math(side, flat)) for side in (node.left, node.right))
                return m.row(left, m.SPACE, m.Words(word), m.SPACE, right, level=level)
            case n.Root():
                return m.row(self.math(node.left, flat), m.EQUALS, self.math(node.right, flat))
            case n.Cases():
                return m.joined(map(self._branch, node.branches), m.SEMICOLON)
            case n.Not():
                return self._denied(node.operand)
            case n.IsOneOf():
                return self._among(node, "=")
            case n.Given():
                return m.row(self.naming.of(node.name), m.COLON, m.Words(GIVEN))
            case n.Flag():
                return result_math(node.value)
            case n.Option():
                return result_math(node)
            case n.OutOfScope():
                return m.Words(Text("適用範囲外: ", "Out of scope: ") + node.reason)
            case n.Map() | n.Each() | n.ListCall() | n.Nth() | n.Position() | n.Extreme() | n.Search():
                raise NotImplementedError(type(node).__name__)
            case _:
                assert_never(node)

    def name(self, name: str) -> Math:
        return self.naming.of(name)

    def number(self, node: n.Number) -> Math:
        return m.with_unit(constant(node), node.unit) if node.value else constant(node)

    def converted(self, node: n.Convert, flat: bool) -> Math:
        return self.math(node.operand, flat)

    def reduced(self, node: n.Reduce, flat: bool) -> Math:
        return applied(REDUCTIONS[node.function], [self.math(node.body, flat)])

    def times(self, left: Math, right: Math) -> m.Sign:
        """`2a`, `a·b`, and a cross wherever a digit or a unit would run into the next factor."""
        last, first = _edge(left, -1), _edge(right, 0)
        if isinstance(first, m.Figure) or isinstance(last, m.Measure) or _shows_index(first):
            return _TIMES
        if isinstance(last, m.Figure) and _is_tall(left):
            return _TIMES
        return _BESIDE if isinstance(left, m.Figure) and not (left.number.exponent or _is_tall(right)) else _DOT

    def _binary(self, node: n.Binary, flat: bool) -> Math:
        if node.op == "/":
            return divided(self.math(node.left, True), self.math(node.right, True), flat)
        left = self.math(node.left, flat)
        if node.op == "^":
            return m.Power(at_least(Level.ATOM, left), self.math(node.right, True))
        right = self.math(node.right, flat)
        if node.op == "*":
            left, right = at_least(Level.PRODUCT, left), at_least(Level.FRACTION, right)
            return m.row(left, self.times(left, right), right, level=Level.PRODUCT)
        return m.row(left, m.Sign(node.op.replace("-", "−")), at_least(Level.SLASH, right), level=Level.SUM)

    def _denied(self, node: n.Expr) -> Math:
        if isinstance(node, n.Compare):
            return self.math(replace(node, op=OPPOSITES[node.op]))
        if isinstance(node, n.IsOneOf):
            return self._among(node, "≠")
        if isinstance(node, n.Given):
            return m.row(self.naming.of(node.name), m.COLON, m.Words(NOT_GIVEN))
        return m.row(at_least(Level.ATOM, self.math(node)), m.COLON, m.Words(NO))

    def _among(self, node: n.IsOneOf, sign: str) -> Math:
        return m.row(self.math(node.subject), m.Sign(sign), m.Words(Text.join(each.label for each in node.options)))

    def _branch(self, branch: n.Branch) -> Math:
        when = OTHERWISE if branch.when is None else self.math(branch.when, True)
        return m.row(self.math(branch.result), m.SPACE, m.Fenced(when, "[]"), level=Level.OR)


@dataclass(kw_only=True)
class Substituted(Symbolic):
    trace: Trace
    figures: Mapping[str, int] = field(default_factory=dict)  # by name
    usual: int = FIGURES  # for the other names
    inexact: dict[str, None] = field(default_factory=dict)  # the names that it has rounded
    item: int = 0  # of a list

    def operand(self, name: str, result: Result) -> Math:
        shown = result_math(result, name, self.figures.get(name, self.usual))
        if isinstance(shown, m.Figure) and shown.number.value != result:
            self.inexact[name] = None
        return shown

    def name(self, name: str) -> Math:
        result = self.trace.result(name)
        if result is None or result == ():
            return super().name(name)
        shown = self.operand(self.naming.origin(name), result[self.item] if isinstance(result, tuple) else result)
        return m.dated(shown, self.trace.calculation.quantity(name).unit)

    def number(self, node: n.Number) -> Math:
        return m.dated(constant(node), node.unit)

    def converted(self, node: n.Convert, flat: bool) -> Math:
        factor = factor_math(node.factor)
        return m.row(at_least(Level.PRODUCT, self.math(node.operand, flat)), factor, level=factor.level)

    def times(self, left: Math, right: Math) -> m.Sign:
        return _TIMES

    def reduced(self, node: n.Reduce, flat: bool) -> Math:
        items, row = self.trace.result(n.names_in(*node.lists)[0]), REDUCTIONS[node.function]
        if not isinstance(items, tuple):
            return super().reduced(node, flat)
        count, outer, terms = result_math(float(len(items))), self.item, []
        for self.item in range(len(items) if row.joins else 0):
            terms.append(self.math(node.body, flat or row.averages))
        self.item = outer
        if not terms:
            return count
        if row.joins in FUNCTIONS:
            return applied(FUNCTIONS[row.joins], terms)
        total = m.joined([terms[0], *(at_least(Level.SLASH, term) for term in terms[1:])], m.Sign("+"), Level.SUM)
        return divided(total, count, flat) if row.averages else total


def applied(row: Function | Reduction, arguments: Sequence[Math]) -> Math:
    printed = row.printed
    if printed.root:
        return m.Radical(arguments[0], printed.root)
    if printed.fence:
        return m.Fenced(arguments[0], 2 * printed.fence)
    if isinstance(row, Function) and row.takes == "alike":  # min(a, min(b, c)) is min(a, b, c)
        arguments = [
            inner
            for each in arguments
            for inner in (each.arguments if _applies(each, row) and isinstance(each, m.Applied) else (each,))
        ]
    return m.Applied(row.name, tuple(arguments), "_".join(filter(None, (row.word, printed.subscript))))


def divided(top: Math, bottom: Math, flat: bool) -> Math:
    return m.slashed(top, bottom) if flat else m.Fraction(top, bottom)


def constant(node: n.Number) -> Math:
    if node.written == "pi" and node.value == math.pi:
        return m.PI
    number = rounded(node.value, CLEAN_FIGURES)
    is_short = _SHORT_DECIMAL.fullmatch(node.written)
    return m.Figure(replace(number, digits=node.written, exponent=0) if is_short else number)


def _applies(math: Math, row: Function) -> bool:
    return isinstance(math, m.Applied) and math.function == row.name and len(math.arguments) > 1


def _edge(math: Math, end: int) -> Math:
    """What stands at one end of a product."""
    while isinstance(math, m.Row) or (isinstance(math, m.Power) and end == 0):
        math = math.parts[end] if isinstance(math, m.Row) else math.base
    return math


def _shows_index(math: Math) -> bool:
    return isinstance(math, m.Radical) and math.index != 2


def _is_tall(math: Math) -> bool:
    return isinstance(math, m.Fraction) or any(map(_is_tall, m.parts_of(math)))
