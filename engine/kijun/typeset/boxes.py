"""Pieces of a formula as HTML (styled by math.css), each with the room that it takes."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from html import unescape

from kijun.typeset.symbols import NBSP

# How tightly a piece binds. One that binds less than its place needs takes brackets.
OR, AND, RELATION, SUM, SIGN, SLASH, PRODUCT, FRACTION, POWER, ATOM = range(10)

BREAK = "\n"  # a space at which a line may break
_WIDEST_TERM = 26  # em

_SCRIPT = re.compile(r"<su[bp]>(.*?)</su[bp]>")
_TAG = re.compile(r"<[^>]*>")


@dataclass(frozen=True, slots=True)
class Box:
    html: str
    width: float  # in em; an estimate that errs on the wide side
    level: int = ATOM
    is_tall: bool = False  # it holds a built-up fraction


@lru_cache(maxsize=8192)
def width_of(html: str) -> float:
    def ems(fragment: str) -> float:
        text = unescape(_TAG.sub("", fragment))
        return sum(
            0.3
            if c in "\n \u00a0.,:ijl|′"
            else 0.57
            if c in "0123456789+−=·"
            else 1
            if c in "mwMW%×" or c > "\u2100"
            else 0.68
            for c in text
        )

    return ems(_SCRIPT.sub("", html)) + 0.75 * sum(map(ems, _SCRIPT.findall(html)))


def text(html: str, level: int = ATOM) -> Box:
    return Box(html, width_of(html), level)


def row(parts: Sequence[Box | str], level: int) -> Box:
    boxes = [text(part) if isinstance(part, str) else part for part in parts]
    return Box("".join(b.html for b in boxes), sum(b.width for b in boxes), level, any(b.is_tall for b in boxes))


def infix(left: Box, sign: str, right: Box, level: int) -> Box:
    """A line may break before the sign."""
    whole = row([left, f"{BREAK}{sign}{NBSP}", right], level)
    return unbroken(whole) if level >= PRODUCT else whole


def unbroken(box: Box) -> Box:
    """Keeps a short term on one line, so that a long formula breaks between its terms."""
    return box if box.width > _WIDEST_TERM else replace(box, html=box.html.replace(BREAK, NBSP))


def joined(parts: Sequence[Box], separator: str, level: int) -> Box:
    return row([piece for part in parts for piece in (separator, part)][1:], level)


def fenced(inner: Box, left: str = "(", right: str = ")") -> Box:
    if not inner.is_tall:
        return unbroken(row([left, inner, right], ATOM))
    whole = unbroken(row([f'<span class="tall">{left}</span>', inner, f'<span class="tall">{right}</span>'], ATOM))
    # A line may break beside any built-up piece, and so would leave a bracket behind.
    return whole if whole.width > _WIDEST_TERM else replace(whole, html=f'<span class="whole">{whole.html}</span>')


def at_least(level: int, inner: Box) -> Box:
    return inner if inner.level >= level else fenced(inner)


def fraction(top: Box, bottom: Box) -> Box:
    html = f'<span class="frac"><span class="over">{top.html}</span><span class="under">{bottom.html}</span></span>'
    return Box(html, max(top.width, bottom.width) + 0.7, FRACTION, True)


def radical(inner: Box, index: str = "") -> Box:
    degree = f'<sup class="degree">{index}</sup>' if index else ""
    kind = "root deep" if inner.is_tall else "root"
    html = f'{degree}<span class="{kind}"><span class="surd">√</span>{inner.html}</span>'
    return Box(html, inner.width + 1.5, POWER, inner.is_tall)


def power(base: Box, exponent: Box) -> Box:
    tag = '<sup class="high">' if base.is_tall else "<sup>"
    return Box(f"{base.html}{tag}{exponent.html}</sup>", base.width + 0.75 * exponent.width, POWER, base.is_tall)


def bare(html: str) -> str:
    """The characters alone, for telling whether two forms read the same."""
    return " ".join(_TAG.sub("", html).split())
