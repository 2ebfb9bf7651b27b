"""A checked formula as mathematics: in symbols, or with a member's numbers. Brackets follow the tree."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import assert_never

from kijun.evaluate import insight
from kijun.evaluate.steps import Result
from kijun.evaluate.trace import Trace
from kijun.explain import notation as m
from kijun.explain.conversions import factor_math
from kijun.explain.naming import NO, Naming, result_math
from kijun.explain.notation import Level, Math, at_least
from kijun.explain.rounding import CLEAN_FIGURES, FIGURES, rounded
from kijun.graph import nodes as n
from kijun.graph.functions import CAPS, FUNCTIONS, LIST_FUNCTIONS, REDUCTIONS, Function, Reduction
from kijun.text import Text

RELATIONS = {"<": "<", "<=": "≦", ">": ">", ">=": "≧", "=": "=", "!=": "≠"}
OPPOSITES = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "=": "!=", "!=": "="}
GIVEN, NOT_GIVEN = Text("入力あり", "given"), Text("入力なし", "not given")
OTHERWISE = m.Words(Text("その他", "otherwise"))
BEFORE = ""  # the name under which the amended value so far has its figures
_TERMS, _TOTALS = " terms", " totals"  # and those of numbers that have no name
_MOST_TERMS = 48
_INDICES = "ijkmn"
_WHERE = m.Words(Text("ただし", "where"))
_EXTREMES = {False: Text("最大", "greatest"), True: Text("最小", "least")}
_LOGIC = {"and": (Text("かつ", "and"), Level.AND), "or": (Text("または", "or"), Level.OR)}
_SHORT_DECIMAL = re.compile(r"-?\d{1,3}(\.\d+)?")
_TIMES, _DOT, _BESIDE = m.Sign("×"), m.Sign("·", True), m.Sign("", True)


@dataclass
class Symbolic:
    """Quantities stand for themselves here, so changes of unit show only once numbers are put in."""

    naming: Naming
    before: Math = m.DASH  # what an amendment acts on
    trace: Trace | None = None  # if given, alternatives that do not apply to it are left out
    lists: tuple[n.Expr, ...] = ()  # those that stand for the item in hand
    letters: dict[str, str] = field(default_factory=dict)  # the index of each list: ΣA_i + ΣA_j

    def math(self, node: n.Expr, flat: bool = False) -> Math:
        """`flat` writes a division with a slash, as inside a fraction or an exponent."""
        if self.lists and (isinstance(node, n.Nth) or node in self.lists):
            return self.item(node)
        match node:
            case n.Number():
                return self.number(node)
            case n.Ref():
                return self.name(node)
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
            case n.Map() | n.Each() | n.ListCall() | n.Nth() | n.Position():
                return self.listed(node)
            case n.Extreme():
                return self._extreme(node, flat)
            case n.Search():
                return m.row(self.math(node.objective, flat), m.COLON, m.Words(_EXTREMES[node.sense == "least"]))
            case _:
                assert_never(node)

    def name(self, node: n.Ref) -> Math:
        return self.naming.of(node.name)

    def number(self, node: n.Number) -> Math:
        return m.with_unit(constant(node), node.unit) if node.value else constant(node)

    def converted(self, node: n.Convert, flat: bool) -> Math:
        return self.math(node.operand, flat)

    def reduced(self, node: n.Reduce, flat: bool) -> Math:
        row, within = REDUCTIONS[node.function], replace(self.symbolic, lists=node.lists)
        body = within.math(node.body, flat)
        if node.key:
            which = m.row(within.math(node.key, True), m.COLON, m.Words(_EXTREMES[row.joins == CAPS["at most"].name]))
            return m.row(body, m.SPACE, m.Fenced(within._only(which, node.where), "[]"), level=Level.POWER)
        if row.label:
            return m.row(m.Words(row.label), m.Fenced(within._only(body, node.where)), level=Level.POWER)
        return applied(row, [within._only(body, node.where)])

    @property
    def symbolic(self) -> Symbolic:
        return Symbolic(self.naming, self.before, letters=self.letters)

    def item(self, node: n.Expr) -> Math:
        """The item in hand of a list."""
        first = self.lists[0] if self.lists else node
        repeat = first.repeat.removesuffix("[]") if isinstance(first, n.Each) else ""
        while isinstance(node, n.Each) and isinstance(node.of, n.Each | n.Ref):
            node = node.of
        quantity = self.naming.calculation.quantity(self.naming.origin(node.name)) if isinstance(node, n.Ref) else None
        if quantity and (quantity.per or quantity.is_list):
            letter = self.letters.setdefault(repeat, _INDICES[min(len(self.letters), len(_INDICES) - 1)])
            return self.naming.indexed(quantity.name, letter)
        return self.symbolic.math(node, True)

    def listed(self, node: n.Map | n.Each | n.ListCall | n.Nth | n.Position) -> Math:
        if isinstance(node, n.Position):
            return m.Symbol("No.")
        if isinstance(node, n.Each):
            is_counted = isinstance(node.of, n.Position)
            return m.Words(self.naming.calculation.repeats[node.repeat].label) if is_counted else self._of_each(node)
        if isinstance(node, n.Map):
            within = replace(self.symbolic, lists=node.lists)
            return (
                m.Fenced(within._only(body, node.where))
                if (body := within.math(node.body, True)) and node.where
                else body
            )
        if isinstance(node, n.Nth):
            place = m.Fenced(self.math(node.number, True), "[]")
            whole = node.of.of if isinstance(node.of, n.Each) else node.of
            return m.row(at_least(Level.ATOM, self.symbolic.math(whole, True)), place, level=Level.POWER)
        row, inner = LIST_FUNCTIONS[node.function], m.joined((self.math(x, True) for x in node.arguments), m.COMMA)
        if row.takes == "lists":
            return m.Fenced(inner, "{}")
        return m.row(m.Words(row.label), inner if isinstance(inner, m.Fenced) else m.Fenced(inner), level=Level.POWER)

    def alternative(self, node: n.Alternative, flat: bool) -> Math:
        when = node.when if self.trace is None else None
        return self._only(m.row(m.Words(node.label), m.COLON, self.math(node.formula, flat)), when)

    def _of_each(self, node: n.Each) -> Math:
        return self.symbolic.item(node) if isinstance(node.of, n.Ref) else self.math(node.of)

    def _only(self, math: Math, where: n.Expr | None) -> Math:
        return m.row(math, m.SEMICOLON, _WHERE, m.SPACE, self.math(where, True)) if where else math

    def _extreme(self, node: n.Extreme, flat: bool) -> Math:
        trace = self.trace
        applying = [each for each in node.alternatives if not (trace and each.when and trace.evaluate(each.when) == 0)]
        return applied(FUNCTIONS[node.function], [self.alternative(each, flat) for each in applying])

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
    totals_only: bool = False  # a sum stands as one number, without its terms
    figures: Mapping[str, int] = field(default_factory=dict)  # by name
    usual: int = FIGURES  # for the other names
    inexact: dict[str, None] = field(default_factory=dict)  # the names that it has rounded
    _term: tuple[n.Reduce, int] | None = None  # which it is setting, of which sum
    _terms: dict[tuple[n.Reduce, n.Expr | None], tuple[float | None, ...]] = field(default_factory=dict)

    def operand(self, name: str, result: Result) -> Math:
        shown = result_math(result, "" if name in (_TERMS, _TOTALS) else name, self.figures.get(name, self.usual))
        if isinstance(shown, m.Figure) and shown.number.value != result:
            self.inexact[name] = None
        return shown

    def name(self, node: n.Ref) -> Math:
        quantity = self.trace.calculation.quantity(node.name)
        result = self.trace.evaluate(node) if node.via and quantity.kind == "number" else self.trace.result(node.name)
        if result is None or isinstance(result, tuple):
            return super().name(node)
        return m.dated(self.operand(self.naming.origin(node.name), result), quantity.unit)

    def item(self, node: n.Expr) -> Math:
        assert self._term
        names = n.names_in(node)
        number = self._terms_of(self._term[0], node)[self._term[1]]
        return self.operand(self.naming.origin(names[0]) if names else _TERMS, number)

    def listed(self, node: n.Map | n.Each | n.ListCall | n.Nth | n.Position) -> Math:
        is_number = isinstance(node, n.Nth | n.Position)
        return self.operand(_TERMS, self.trace.evaluate(node)) if is_number else super().listed(node)

    def alternative(self, node: n.Alternative, flat: bool) -> Math:
        return self.math(node.formula, flat)

    def number(self, node: n.Number) -> Math:
        return m.dated(constant(node), node.unit)

    def converted(self, node: n.Convert, flat: bool) -> Math:
        factor = factor_math(node.factor)
        return m.row(at_least(Level.PRODUCT, self.math(node.operand, flat)), factor, level=factor.level)

    def times(self, left: Math, right: Math) -> m.Sign:
        return _TIMES

    def reduced(self, node: n.Reduce, flat: bool) -> Math:
        """Term by term with its operands; of many, their values; of very many, only the result."""
        row, values = REDUCTIONS[node.function], self._terms_of(node, None)
        kept = [index for index, value in enumerate(values) if value is not None]
        is_sum = row.joins == "+"
        if self.totals_only or row.label or row.is_keyed or not 0 < len(kept) <= (_MOST_TERMS if is_sum else 8):
            return self.operand(_TOTALS, self.trace.evaluate(node))
        operands = sum(isinstance(part, n.Ref | n.Number) for part in n.walk(node.body))
        if operands * len(kept) > _MOST_TERMS:
            terms = [self.operand(_TERMS, values[index]) for index in kept]
        else:
            within = (replace(self, lists=node.lists, _term=(node, index)) for index in kept)
            terms = [each.math(node.body, flat or row.averages) for each in within]
        if not is_sum:
            return applied(FUNCTIONS[row.joins], terms) if terms[1:] else terms[0]
        total = m.joined([terms[0], *(at_least(Level.SLASH, term) for term in terms[1:])], m.Sign("+"), Level.SUM)
        return divided(total, result_math(float(len(terms))), flat) if row.averages else total

    def _terms_of(self, node: n.Reduce, part: n.Expr | None) -> tuple[float | None, ...]:
        if (node, part) not in self._terms:
            self._terms[node, part] = insight.terms(self.trace, node, part).values
        return self._terms[node, part]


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
