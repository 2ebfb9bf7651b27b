"""Spans for colouring rule text. It reads word by word, so it also works on text that does not parse."""

from __future__ import annotations

import re
from functools import cache
from typing import NamedTuple

from kijun.graph.functions import NAMES
from kijun.language.notes import FORCES, KINDS
from kijun.language.parser import keywords

_PIECE = re.compile(
    r'(?P<string>"(?:[^"\\\n]|\\.)*"?)|(?P<comment>#.*)|(?P<unit>\[[^\[\]\n]*\])'
    r"|(?P<word>yes/no\b|[^\W\d][\w.]*)|(?P<number>[0-9]+(?:\.[0-9]+)*(?:[eE][+-]?[0-9]+)?)"
)


class Piece(NamedTuple):
    start: int  # in code points, as Python counts
    end: int
    kind: str  # keyword, string, comment, unit or number


def highlights(text: str) -> list[Piece]:
    """In order, and never across a line end. What lies between them is plain."""
    found = ((match, match.lastgroup or "") for match in _PIECE.finditer(text))
    return [
        Piece(*match.span(), "keyword" if kind == "word" else kind)
        for match, kind in found
        if kind != "word" or match[0] in _keywords() or (match[0] in NAMES and text.startswith("(", match.end()))
    ]


@cache
def _keywords() -> set[str]:
    return {*keywords(), *KINDS, *FORCES}
