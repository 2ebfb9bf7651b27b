"""The text of cells, with the formatting that changes what it says."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from kijun.members import limits
from kijun.members.xlsx.formats import is_on
from kijun.members.xlsx.package import Attributes, Package, unescaped

_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


class Written(NamedTuple):
    text: str
    inherited: int = 0  # how much of its start is in the cell's own font, where the rest has another

    def in_font(self, is_struck: bool) -> str:
        return _struck(self.text[: self.inherited]) + self.text[self.inherited :] if is_struck else self.text


class Strings:
    """Gathers text, without the readings (furigana) that Japanese Excel stores beside what was typed.

    Struck and raised parts keep their look, so that a struck 35 before 30 is not 3530, and 10² is not 102.
    """

    def __init__(self) -> None:
        self.shared: list[Written] = []
        self._text, self._is_open, self._in_reading = "", False, False
        self._is_struck = self._is_raised = False
        self._inherited: int | None = None

    def start(self, tag: str, attributes: Attributes) -> None:
        self._in_reading |= tag == "rPh"
        self._is_open = tag in ("t", "v") and not self._in_reading
        if tag == "rPr" and self._inherited is None:
            self._inherited = len(self._text)
        elif tag == "strike":
            self._is_struck = is_on(attributes)
        elif tag == "vertAlign":
            self._is_raised = attributes.get("val") == "superscript"

    def end(self, tag: str) -> None:
        self._is_open = False
        if tag == "rPh":
            self._in_reading = False
        elif tag == "r":
            self._is_struck = self._is_raised = False
        elif tag == "si":
            self.shared.append(self.taken())

    def text(self, text: str) -> None:
        if self._is_open and len(self._text) <= limits.CELL_CHARACTERS:
            self._text += _struck(text) if self._is_struck else text.translate(_RAISED) if self._is_raised else text

    def taken(self) -> Written:
        written = Written(unescaped(self._text), self._inherited or 0)
        self._text, self._inherited = "", None
        return written


def shared_strings(package: Package) -> Sequence[Written]:
    strings = Strings()
    if "sharedStrings" in package.linked:
        package.parse(package.linked["sharedStrings"], strings.start, strings.end, strings.text)
    return strings.shared


def _struck(text: str) -> str:
    return "".join(f"{character}\u0336" for character in text)
