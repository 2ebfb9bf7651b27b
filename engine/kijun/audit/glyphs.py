"""What the glyphs of a font in a report stand for, and how wide they are."""

from __future__ import annotations

import re
from itertools import pairwise
from typing import Any

from kijun.audit.streams import entry

_SHOWN = re.compile(rb"<([0-9A-Fa-f\s]*)>|\(((?:[^()\\]|\\.)*)\)|(-?[\d.]+)", re.DOTALL)
_CHARACTERS = re.compile(rb"beginbfchar(.*?)endbfchar", re.DOTALL)
_PAIR = re.compile(rb"<([0-9A-Fa-f]+)>\s*<([0-9A-Fa-f]*)>")
_EM = 1000
_UNKNOWN = ("\ufffd", _EM)


class Glyphs(dict[bytes, tuple[str, float]]):
    """The text and its width in em, by the operands that show it."""

    def __init__(self, to_unicode: bytes = b"", descendants: Any = ()) -> None:
        widths: dict[int, float] = {}
        for font in descendants:
            runs = entry(font.get_object(), "/W", [])
            for first, run in pairwise(runs):
                if isinstance(run := run.get_object(), list):
                    widths.update(enumerate(map(float, run), first))
        self._by_code = {
            code.lower(): (bytes.fromhex(text.decode()).decode("utf-16-be", "replace"), widths.get(int(code, 16), _EM))
            for block in _CHARACTERS.findall(to_unicode)
            for code, text in _PAIR.findall(block)
        }

    def __missing__(self, operands: bytes) -> tuple[str, float]:
        text, width = "", 0.0
        for codes, literal, kerning in _SHOWN.findall(operands):
            if codes:
                digits = b"".join(codes.split()).lower()
                for at in range(0, len(digits), 4):
                    character, advance = self._by_code.get(digits[at : at + 4], _UNKNOWN)
                    text, width = text + character, width + advance
            elif kerning:
                width -= float(kerning)
            else:
                text, width = text + literal.decode("latin-1"), width + len(literal) * _EM / 2
        self[operands] = found = text, width / _EM
        return found
