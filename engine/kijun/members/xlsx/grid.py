"""The cells of one sheet."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from functools import lru_cache

from kijun.members import limits
from kijun.members.cells import NO_RESULT
from kijun.members.xlsx.formats import Shown
from kijun.members.xlsx.package import Attributes, Package, unescaped
from kijun.text import Text


class Strings:
    """Gathers text, without the readings (furigana) that Japanese Excel stores beside what was typed."""

    def __init__(self) -> None:
        self.shared: list[str] = []
        self._text, self._is_open, self._in_reading = "", False, False

    def start(self, tag: str, attributes: Attributes) -> None:
        self._in_reading |= tag == "rPh"
        self._is_open = tag in ("t", "v") and not self._in_reading

    def end(self, tag: str) -> None:
        self._is_open = False
        if tag == "rPh":
            self._in_reading = False
        elif tag == "si":
            self.shared.append(unescaped(self.taken()))

    def text(self, text: str) -> None:
        if self._is_open and len(self._text) <= limits.CELL_CHARACTERS:
            self._text += text

    def taken(self) -> str:
        text, self._text = self._text, ""
        return text


def shared_strings(package: Package) -> Sequence[str]:
    strings = Strings()
    if "sharedStrings" in package.linked:
        package.parse(package.linked["sharedStrings"], strings.start, strings.end, strings.text)
    return strings.shared


class Grid:
    def __init__(self, package: Package, shared: Sequence[str], formats: Mapping[str, Shown]) -> None:
        self._package, self._shared, self._formats = package, shared, formats
        self._strings, self._count = Strings(), 0

    def rows(self, part: str) -> dict[int, list[object]]:
        """Those with anything in them, by number. A merged cell is repeated down its rows."""
        if self._package.holds_more(part, b"</c>", limits.WORKBOOK_CELLS - self._count):
            raise too_many_cells(self._package.name)
        self._rows: dict[int, list[object]] = {}
        self._merges: list[str] = []
        self._row, self._column = 0, -1
        self._cell: Attributes = {}
        self._has_formula = False
        self._package.parse(part, self._start, self._end, self._strings.text)
        numbers = sorted(self._rows)
        for merge in self._merges:
            (column, top), (_, bottom) = map(_position, (merge.partition(":")[0], merge.rpartition(":")[2]))
            if column < len(row := self._rows.get(top, [])) and row[column] is not None:
                for number in numbers[bisect_right(numbers, top) : bisect_right(numbers, bottom)]:
                    self._put(number, column, row[column])
        return {number: self._rows[number] for number in numbers}

    def _start(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            self._cell, self._has_formula = attributes, False
            self._strings.taken()
            if "r" in attributes:
                self._column, self._row = _position(attributes["r"])
            else:
                self._column += 1
        elif tag == "f":
            self._has_formula = True
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), -1
        elif tag == "mergeCell":
            self._merges.append(attributes["ref"])
        else:
            self._strings.start(tag, attributes)

    def _end(self, tag: str) -> None:
        if tag != "c":
            self._strings.end(tag)
        elif (value := self._value(self._strings.taken(), self._cell.get("t", "n"))) is not None:
            self._put(self._row, self._column, value)

    def _value(self, text: str, kind: str) -> object:
        if self._has_formula and kind != "str" and (not text or (text == "0" and self._package.is_uncalculated)):
            return NO_RESULT
        if not text:
            return None
        if kind == "n":
            shown = self._formats.get(self._cell.get("s", "0"))
            return shown(float(text)) if shown and math.isfinite(float(text)) else float(text)
        if kind == "d":
            return text.partition("T")[0].replace("-", "/")
        if kind == "s":
            return self._shared[int(text)] or None
        return text in ("1", "true") if kind == "b" else unescaped(text)

    def _put(self, number: int, column: int, value: object) -> None:
        if not 0 < number <= limits.ROWS:
            raise ValueError("no such row")
        row = self._rows.setdefault(number, [])
        self._count += max(1, column + 1 - len(row))
        if self._count > limits.WORKBOOK_CELLS:
            raise too_many_cells(self._package.name)
        if column >= len(row):
            row += [None] * (column + 1 - len(row))
        row[column] = value


def too_many_cells(place: object) -> Exception:
    return limits.too_much(place, Text("セルの数", "The number of cells"), limits.WORKBOOK_CELLS)


def _position(reference: str) -> tuple[int, int]:
    letters = reference.rstrip("0123456789")
    return _index(letters), int(reference[len(letters) :])


@lru_cache(maxsize=4096)
def _index(letters: str) -> int:
    if not (letters.isascii() and letters.isalpha() and len(letters) <= 3):
        raise ValueError("no such column")
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters.upper()))) - 1
