"""Sets a formula tree in symbols. Brackets follow the tree."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass

from markupsafe import escape

from kijun.graph import nodes as n
from kijun.graph.model import Calculation
from kijun.text import Text
from kijun.typeset import boxes as b
from kijun.typeset.boxes import Box
from kijun.typeset.numbers import Printed, printed, signed
from kijun.typeset.symbols import NBSP, NO, YES, name_html, with_unit, words_html

LINE = 53.0  # em: what a printed page leaves for a formula
RELATIONS = {"<": "&lt;", "<=": "≦", ">": "&gt;", ">=": "≧", "=": "=", "!=": "≠"}
OPPOSITES = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "=": "!=", "!=": "="}
GIVEN, NOT_GIVEN = Text("入力あり", "given"), Text("入力なし", "not given")
_LOGIC = {"and": (Text("かつ", "and"), b.AND), "or": (Text("または", "or"), b.OR)}
_FUNCTIONS = {"log10": "log<sub>10</sub>", "asin": "arcsin", "acos": "arccos", "atan": "arctan", "sum": "Σ"}
_SHORT_DECIMAL = re.compile(r"-?\d{1,3}(\.\d+)?")


@dataclass(kw_only=True)
class Symbolic:
    """Quantities stand for themselves here, so changes of unit show only once numbers are put in."""

    calculation: Calculation
    lang: str
    is_linked: bool = True  # each name carries `data-name`
    before: Box | None = None  # what an amendment acts on
    line: float = LINE

    def box(self, node: n.Expr, flat: bool = False) -> Box:
        """`flat` writes a division with a slash, as inside a fraction or an exponent."""
        match node:
            case n.Number():
                return self.number(node)
            case n.Ref():
                return self.name(node.name)
            case n.Before():
                return self.before or b.text("…")
            case n.Convert():
                return self.converted(node, flat)
            case n.Negate():
                return b.row(["−", b.at_least(b.SLASH, self.box(node.operand, flat))], b.SIGN)
            case n.Binary():
                return self._binary(node, flat)
            case n.Call():
                return self._call(node, flat)
            case n.Reduce():
                return self.reduced(node, flat)
            case n.Cap():
                parts = [self.box(node.operand, flat), self.box(node.limit, flat)]
                return self.function("min" if node.op == "at most" else "max", parts)
            case n.Compare():
                return b.infix(self.box(node.left, flat), RELATIONS[node.op], self.box(node.right, flat), b.RELATION)
            case n.Logic():
                word, level = _LOGIC[node.op]
                left, right = (b.at_least(level, self.box(side, flat)) for side in (node.left, node.right))
                return b.infix(left, self._words(word).html, right, level)
            case n.Root():
                return b.infix(self.box(node.left, flat), "=", self.box(node.right, flat), b.RELATION)
            case n.Cases():
                return b.joined([self._branch(branch) for branch in node.branches], "; ", b.OR)
            case n.Not():
                return self._denied(node.operand)
            case n.IsOneOf():
                return self._among(node, "=")
            case n.Given():
                return b.row([self.name(node.name), ": ", self._words(GIVEN)], b.RELATION)
            case n.Flag():
                return self._words(YES if node.value else NO)
            case n.Option():
                return self._words(node.label)
            case n.OutOfScope():
                return self._words(Text("適用範囲外: ", "Out of scope: ") + node.reason)

    def name(self, name: str) -> Box:
        return self.linked(name, b.text(name_html(self.calculation.quantity(name), self.lang)))

    def linked(self, name: str, box: Box) -> Box:
        html = f'<span data-name="{escape(name)}">{box.html}</span>'
        return Box(html, box.width, box.level) if self.is_linked else box

    def number(self, node: n.Number) -> Box:
        box = constant_box(node)
        has_unit = node.unit and node.value
        return b.text(with_unit(box.html, node.unit), min(box.level, b.PRODUCT)) if has_unit else box

    def converted(self, node: n.Convert, flat: bool) -> Box:
        return self.box(node.operand, flat)

    def reduced(self, node: n.Reduce, flat: bool) -> Box:
        return self.function(node.function, [self.box(node.body, flat)])

    def product(self, node: n.Binary, left: Box, right: Box) -> Box:
        first, second = _edge(node.left, "right"), _edge(node.right, "left")
        if isinstance(second, n.Number) and second.written != "pi" and not right.html.startswith("("):
            return b.infix(left, "×", right, b.PRODUCT)
        if isinstance(first, n.Number) and (first.unit or left.is_tall):
            return b.infix(left, "×", right, b.PRODUCT)
        is_coefficient = isinstance(node.left, n.Number) and node.left.written != "pi" and not right.is_tall
        return b.row([left, "" if is_coefficient and "<sup" not in left.html else "·", right], b.PRODUCT)

    def function(self, name: str, arguments: list[Box]) -> Box:
        return b.row([_FUNCTIONS.get(name, name), b.fenced(b.joined(arguments, f",{NBSP}{b.BREAK}", b.OR))], b.POWER)

    def divided(self, top: Box, bottom: Box, flat: bool) -> Box:
        """The parts must be flat. A fraction cannot break, so one wider than the line takes a slash."""
        if not flat and (built := b.fraction(top, bottom)).width <= self.line - 6:
            return built
        return b.row([b.at_least(b.PRODUCT, top), "/" if flat else f" /{NBSP}", b.at_least(b.POWER, bottom)], b.SLASH)

    def _binary(self, node: n.Binary, flat: bool) -> Box:
        if node.op == "/":
            return self.divided(self.box(node.left, True), self.box(node.right, True), flat)
        left = self.box(node.left, flat)
        if node.op == "^":
            return b.power(b.at_least(b.ATOM, left), self.box(node.right, True))
        right = self.box(node.right, flat)
        if node.op == "*":
            return self.product(node, b.at_least(b.PRODUCT, left), b.at_least(b.FRACTION, right))
        return b.infix(left, signed(node.op), b.at_least(b.SLASH, right), b.SUM)

    def _call(self, node: n.Call, flat: bool) -> Box:
        arguments = [self.box(argument, flat) for argument in node.arguments]
        if node.function == "abs":
            return b.fenced(arguments[0], "|", "|")
        if node.function not in ("sqrt", "cbrt"):
            return self.function(node.function, arguments)
        if arguments[0].width <= self.line - 8:
            return b.radical(arguments[0], "3" if node.function == "cbrt" else "")
        return b.power(b.fenced(arguments[0]), b.text("1/3" if node.function == "cbrt" else "1/2"))

    def _denied(self, node: n.Expr) -> Box:
        match node:
            case n.Compare():
                return self.box(n.Compare(OPPOSITES[node.op], node.left, node.right))
            case n.IsOneOf():
                return self._among(node, "≠")
            case n.Given():
                return b.row([self.name(node.name), ": ", self._words(NOT_GIVEN)], b.RELATION)
        return b.row([b.at_least(b.ATOM, self.box(node)), ": ", self._words(NO)], b.RELATION)

    def _among(self, node: n.IsOneOf, sign: str) -> Box:
        return b.infix(self.box(node.subject), sign, self._words(Text.join(o.label for o in node.options)), b.RELATION)

    def _branch(self, branch: n.Branch) -> Box:
        when = self._words(Text("その他", "otherwise")) if branch.when is None else self.box(branch.when, True)
        return b.row([self.box(branch.result), " [", when, "]"], b.OR)

    def _words(self, words: Text) -> Box:
        return b.text(words_html(words, self.lang))


def printed_box(shown: Printed, html: str = "") -> Box:
    return b.text(html or shown.html, b.SIGN if shown.value < 0 else b.PRODUCT if shown.exponent else b.ATOM)


def constant_box(node: n.Number) -> Box:
    if node.written == "pi" and node.value == math.pi:
        return b.text("π")
    as_written = signed(node.written) if _SHORT_DECIMAL.fullmatch(node.written) else ""
    return printed_box(printed(node.value, 14), as_written)


def _edge(node: n.Expr, side: str) -> n.Expr:
    """What stands at one end of a product or a power."""
    while isinstance(node, n.Convert | n.Binary):
        if isinstance(node, n.Convert):
            node = node.operand
        elif node.op == "*" or (node.op == "^" and side == "left"):
            node = node.left if side == "left" else node.right
        else:
            break
    return node
