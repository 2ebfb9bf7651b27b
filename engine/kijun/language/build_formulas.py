"""Turns lark's trees for formulas into syntax. Each method is named after a rule of the grammar."""

from __future__ import annotations

import math
import re
from dataclasses import replace
from typing import Any

from lark import Token, Tree

from kijun.dates import parse_date
from kijun.language import formulas as f
from kijun.language.source import Span, error_at
from kijun.language.statements import Limit
from kijun.text import Text
from kijun.units import DATE, SINCE_FORMAT_2, Unit, UnitError, parse_unit

_SIGNS = {"≤": "<=", "≦": "<=", "≥": ">=", "≧": ">=", "≠": "!=", "×": "*"}
WrittenUnit = tuple[Unit, Span]


def unquote(token: str) -> str:
    return re.sub(r'\\(["\\])', r"\1", token[1:-1])


def quote(text: str) -> str:
    """Any text as a string of the language, on one line."""
    return '"' + re.sub(r'(["\\])', r"\\\1", " ".join(text.splitlines())) + '"'


class FormulaBuilder:
    def __init__(self, span: Span) -> None:
        self.span = span

    def built(self, tree: Tree[Token]) -> Any:
        """lark's own Transformer does the same, but wraps each method anew for every node, a third of all parsing."""
        parts = [self.built(child) if isinstance(child, Tree) else child for child in tree.children]
        method = getattr(self, tree.data, None)
        return method(*parts) if method else self.unnamed(str(tree.data), parts)

    def unnamed(self, rule: str, parts: list[Any]) -> Any:
        """For a rule that has no method."""
        return tuple(parts)

    def at(self, token: Token) -> Span:
        start = self.span.start + (token.start_pos or 0)
        return Span(self.span.source, start, start + len(token))

    def name(self, token: Token) -> f.Name:
        return f.Name(self.at(token), str(token))

    def ref(self, token: Token) -> f.Name:
        return f.Name(self.at(token), str(token))

    def unit(self, token: Token) -> WrittenUnit:
        try:
            unit = parse_unit(token[1:-1])
        except UnitError as error:
            raise error_at(self.at(token), error.cause, error.mend) from None
        if self.span.source.format == 1 and any(name in SINCE_FORMAT_2 for name, _ in unit.atoms):
            cause = Text(
                f"単位 {token} は format = 2 のパックで使えます。", f"The unit {token} needs a pack of format 2."
            )
            mend = Text(
                "pack.toml に format = 2 と書くか、メートル法で書いてください。",
                "Write format = 2 in pack.toml, or use metric units.",
            )
            raise error_at(self.at(token), cause, mend)
        return unit, self.at(token)

    def words(self, ja: Token, en: Token | None) -> f.Words:
        if en is None and self.span.source.format > 1:
            en = ja
        if en is None or not unquote(ja).strip() or not unquote(en).strip():
            raise error_at(
                self.at(ja),
                Text("日本語と英語の両方が必要です。", "Both Japanese and English are needed."),
                Text('"日本語" / "English" の形で書いてください。', 'Write "日本語" / "English".'),
            )
        return f.Words(Text(unquote(ja), unquote(en)), self.at(ja), self.at(en))

    def quoted(self, token: Token) -> f.Quoted:
        return f.Quoted(self.at(token), unquote(token))

    def literal(self, number: Token, unit: WrittenUnit | None) -> f.Literal:
        digits = self.at(number)
        if not math.isfinite(float(number)):
            mend = Text("桁を確かめてください。", "Check its digits.")
            raise error_at(digits, Text("数が大きすぎます。", "The number is too large."), mend)
        return f.Literal(digits.to(unit[1]) if unit else digits, float(number), digits, unit[0] if unit else None)

    def day(self, token: Token) -> f.Literal:
        if (number := parse_date(token)) is None:
            cause = Text(f"{token} という日はありません。", f"There is no such day as {token}.")
            raise error_at(
                self.at(token),
                cause,
                Text("計算なら記号の前後を空けてください。", "For arithmetic, put spaces around the signs."),
            )
        return f.Literal(self.at(token), number, self.at(token), DATE)

    def answer(self, token: Token) -> f.Answer:
        return f.Answer(self.at(token), token == "yes")

    def bracketed(self, *parts: Token | f.Formula) -> f.Bracketed:
        opening, closing = (self.at(part) for part in parts if isinstance(part, Token))
        items = tuple(part for part in parts if isinstance(part, f.Formula))
        for left, right in zip(items, items[1:], strict=False):  # noqa: RUF007
            # max(x, 1,200) would otherwise be read as three numbers.
            around = self.span.source.text[left.span.end - 1 : right.span.start + 4]
            if re.match(r"[0-9],[0-9]{3}(?![0-9])", around):
                raise error_at(
                    right.span,
                    Text("桁区切りのカンマは使えません。", "A number has no thousands separator."),
                    Text("カンマを消すか、別の数なら後に空白を入れてください。", "Drop the comma, or add a space."),
                )
        return f.Bracketed(opening.to(closing), items)

    def function(self, name: f.Name, arguments: f.Bracketed) -> f.Function:
        return f.Function(name.span.to(arguments.span), name.name, arguments.items)

    def prefix(self, op: Token, operand: f.Formula) -> f.Prefix:
        return f.Prefix(self.at(op).to(operand.span), str(op), operand)

    def infix(self, left: f.Formula, op: Token, right: f.Formula) -> f.Infix:
        return f.Infix(left.span.to(right.span), _SIGNS.get(op, str(op)), left, right)

    def chain(self, *parts: Token | f.Formula) -> f.Chain:
        operands = tuple(part for part in parts if isinstance(part, f.Formula))
        ops = tuple(_SIGNS.get(part, str(part)) for part in parts if isinstance(part, Token))
        return f.Chain(operands[0].span.to(operands[-1].span), ops, operands)

    def options(self, *parts: f.Name | Token) -> tuple[tuple[f.Name, ...], Span]:
        last = parts[-1]
        names = tuple(part for part in parts if isinstance(part, f.Name))
        return names, last.span if isinstance(last, f.Name) else self.at(last)

    def is_one_of(self, subject: f.Formula, negated: Token | None, options: tuple[tuple[f.Name, ...], Span]) -> f.Is:
        return f.Is(subject.span.to(options[1]), subject, options[0], negated is not None)

    def band(self, op: Token, limit: f.Formula) -> Limit:
        return Limit(span=self.at(op).to(limit.span), op=_SIGNS.get(op, str(op)), limit=limit)

    def cap(self, side: Token, limit: f.Formula) -> Limit:
        return Limit(span=self.at(side).to(limit.span), op=f"at {side}", limit=limit)

    def capped(self, operand: f.Formula, cap: Limit) -> f.Capped:
        return f.Capped(operand.span.to(cap.span), cap.op, operand, cap.limit)

    def solve(self, word: Token, left: f.Formula, right: f.Formula, low: f.Formula, high: f.Formula) -> f.Solve:
        return f.Solve(self.at(word).to(high.span), left, right, low, high)

    def outside(self, first: Token, last: Token, reason: f.Words | None) -> f.Outside:
        return f.Outside(self.at(first).to(reason.en if reason else self.at(last)), reason)

    def search(self, word: Token, objective: f.Formula, low: f.Formula, high: f.Formula) -> f.Search:
        return f.Search(self.at(word).to(high.span), str(word), objective, low, high)

    def with_breaks(self, search: f.Formula, breaks: f.Formula) -> f.Search:
        if not isinstance(search, f.Search) or search.breaks:
            cause = Text(
                "breaks at は greatest か least の直後に1回だけ書けます。",
                "'breaks at' follows 'greatest' or 'least', once.",
            )
            raise error_at(breaks.span, cause, Text.same("= greatest M between 0 and span, breaks at join(a, b)"))
        return replace(search, span=search.span.to(breaks.span), breaks=breaks)

    def filtered(self, operand: f.Formula, where: f.Formula) -> f.Filtered:
        return f.Filtered(operand.span.to(where.span), operand, where)

    def alternative(self, label: f.Words, operand: f.Formula, when: f.Formula | None) -> f.Alternative:
        return f.Alternative(label.ja.to((when or operand).span), label, operand, when)

    def record(self, opening: Token, bindings: tuple[tuple[f.Name, f.Formula], ...], closing: Token) -> f.Record:
        names, values = zip(*bindings, strict=True)
        return f.Record(self.at(opening).to(self.at(closing)), names, values)
