"""The text of XLSX cells, with the formatting within it that changes what it says."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from kijun.members import limits
from kijun.members.flaws import Flaw
from kijun.members.numerals import RAISED
from kijun.members.workbooks.archive import Archive, Attributes, unescaped
from kijun.members.workbooks.looks import Look
from kijun.members.workbooks.xlsx_styles import Change, font_change


class Written(NamedTuple):
    text: str
    fonts: tuple[Change, ...] = ()  # of the parts that have one of their own

    def flaw_in(self, look: Look) -> Flaw | None:
        """So that a struck 35 before 30 is not 3530."""
        return next(filter(None, (replace(look, **font).flaw for font in self.fonts)), None)


class Strings:
    """Gathers text, without the readings (furigana) that Japanese Excel stores beside it. 10² is not 102."""

    def __init__(self) -> None:
        self.shared: list[Written] = []
        self._text, self._is_open, self._in_reading, self._is_raised = "", False, False, False
        self._font: Change = {}
        self._fonts: list[Change] = []

    def start(self, tag: str, attributes: Attributes) -> None:
        self._in_reading |= tag == "rPh"
        self._is_open = tag == "t" and not self._in_reading
        if tag == "vertAlign":
            self._is_raised = attributes.get("val") == "superscript"
        elif tag in ("strike", "color", "sz"):
            self._font |= font_change(tag, attributes)

    def end(self, tag: str) -> None:
        self._is_open = False
        if tag == "rPh":
            self._in_reading = False
        elif tag == "r":
            self._font, self._is_raised = {}, False
        elif tag == "si":
            self.shared.append(self.taken())

    def text(self, text: str) -> None:
        if self._is_open and len(self._text) <= limits.CELL_CHARACTERS:
            self._text += text.translate(RAISED) if self._is_raised else text
            if self._font and text.strip() and self._font not in self._fonts[-8:]:
                self._fonts.append(self._font)

    def taken(self) -> Written:
        written = Written(unescaped(self._text), tuple(self._fonts))
        self._text, self._font, self._fonts = "", {}, []
        return written


def shared_strings(archive: Archive, part: str | None) -> Sequence[Written]:
    strings = Strings()
    if part:
        archive.parse(part, strings.start, strings.end, strings.text)
    return strings.shared
