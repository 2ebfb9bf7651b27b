"""Symbols, units and words as HTML. Whatever comes from rules or users is escaped here."""

from __future__ import annotations

import re
from functools import lru_cache

from markupsafe import Markup, escape

from kijun.explain.notation import Sign
from kijun.graph.model import Quantity
from kijun.text import Text
from kijun.typeset.numbers import signed
from kijun.units import Unit

NBSP = "\u00a0"
_LOWERED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_WIDTHS = {
    **dict.fromkeys("\n \u00a0.,:;ijl|′()", 0.3),
    **dict.fromkeys("0123456789+−=·", 0.57),
    **dict.fromkeys("mwMW%×", 1.0),
}
_POWER = re.compile(r"\^([-\d.]+)|([⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+)")


def words_html(words: Text, lang: str) -> Markup:
    """One language, or Japanese with the English after it in `<span class="en">`."""
    if lang != "both" or words.ja == words.en or not words.en:
        return escape(words.en if lang == "en" else words.ja)
    return Markup('{} <span class="en" lang="en">{}</span>').format(words.ja, words.en)


def symbol_parts(symbol: str) -> tuple[str, str]:
    """What follows the first underscore is the subscript. A prime goes with the letter."""
    base, _, subscript = symbol.partition("_")
    primes = "".join(char for char in subscript if char in "′″")
    return base + primes, re.sub("[′″]", "", subscript)


@lru_cache(maxsize=4096)
def symbol_html(symbol: str) -> Markup:
    base, subscript = symbol_parts(symbol)
    return Markup("{}<sub>{}</sub>").format(base, subscript) if subscript else escape(base)


@lru_cache(maxsize=512)
def unit_html(unit: Unit) -> Markup:
    def raised(match: re.Match[str]) -> str:
        return (
            match[0]
            if match[0] in ("²", "³", "⁴")
            else f"<sup>{signed(match[1] or match[2].translate(_LOWERED))}</sup>"
        )

    return Markup(_POWER.sub(raised, str(escape(unit.pretty))))


def name_html(quantity: Quantity, lang: str) -> Markup:
    """A number goes by its symbol; an answer or a choice by its label."""
    return symbol_html(quantity.symbol) if quantity.kind == "number" else words_html(quantity.label, lang)


def spaced(sign: Sign, text: str, breaking: str, binding: str) -> str:
    """A sign with the spaces around it, of which one may end a line."""
    if sign.is_tight:
        return text
    if sign.text == " ":
        return breaking
    return text + (binding if text == ":" else breaking) if text in ",;:" else breaking + text + binding


@lru_cache(maxsize=8192)
def ems(text: str) -> float:
    """The width of some text; an estimate that errs on the wide side."""
    return sum(_WIDTHS.get(char, 1 if char > "\u2100" else 0.68) for char in text)
