"""The rule text around a form's fields, in an engineer's symbols and words."""

from __future__ import annotations

import re
from collections.abc import Mapping
from contextlib import suppress

from markupsafe import Markup, escape

from kijun.explain.naming import NO, YES
from kijun.graph.heads import default_symbol
from kijun.graph.model import Quantity
from kijun.graph.rulebook import Rulebook
from kijun.language.formulas import Name
from kijun.language.statements import Block, InputLine
from kijun.problems import KijunError
from kijun.text import Text
from kijun.typeset.symbols import name_html, symbol_html, unit_html
from kijun.units import UnitError, parse_unit

_SIGNS = {"<=": "≦", ">=": "≧", "!=": "≠", "*": "×", "-": "−", "sqrt": "√", "pi": "π"}
_JAPANESE = {
    "at most": "上限",
    "at least": "下限",
    "when": "条件:",
    "otherwise": "（その他の場合）",
    "and": "かつ",
    "or": "または",
    "is one of": "∈",
    "is not": "≠",
    "is": "=",
    "any": "すべて",
    "out of scope": "適用範囲外",
    "amend": "改める値:",
    "of": "／定める条文:",
    "before": "／この後に適用する条文:",
    "after": "／先に適用する条文:",
    "times": "×",
    "plus": "+",
    "becomes": "←",
    "within": "±",
    "given": "入力あり",
}
_WORDS = {
    **{word: Text.same(sign) for word, sign in _SIGNS.items()},
    **{word: Text(japanese, word) for word, japanese in _JAPANESE.items()},
    "yes": YES,
    "no": NO,
}
_PHRASES = "|".join(word for word in _WORDS if " " in word)
_PIECE = re.compile(rf'("(?:[^"\\]|\\.)*"|\[[^\[\]]*\]|[<>!]=|[*-]|\b(?:{_PHRASES})\b|\b[^\W\d][\w.]*)')


class Reader:
    def __init__(self, book: Rulebook, owner: Block | InputLine | None, lang: str) -> None:
        self._lang, self._quantities = lang, _quantities(book, owner) if isinstance(owner, Block) else {}
        self._words = _WORDS | {each.name: each.label for q in self._quantities.values() for each in q.options}

    def __call__(self, text: str) -> Markup:
        pieces = _PIECE.split(text)
        return Markup().join(self._piece(each) if at % 2 else each for at, each in enumerate(pieces))

    def _piece(self, text: str) -> Markup:
        if text in self._quantities:
            return name_html(self._quantities[text], self._lang)
        if text in self._words:
            return escape(self._words[text].get(self._lang))
        if text[0] == "[":
            with suppress(UnitError):
                return unit_html(parse_unit(text[1:-1]))
        return symbol_html(default_symbol(text)) if text.isidentifier() else escape(text)


def _quantities(book: Rulebook, block: Block) -> Mapping[str, Quantity]:
    try:
        calculation, _ = book.link(block, [Name(line.span, line.name) for line in block.values])
    except KijunError:
        return {}  # a draft that does not load still has its form
    return {**calculation.inputs, **calculation.values}
