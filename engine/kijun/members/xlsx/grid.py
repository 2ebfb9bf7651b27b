"""The cells of one sheet."""

from __future__ import annotations

import math
from bisect import bisect_right
from functools import lru_cache

from kijun.members import limits
from kijun.members.cells import NO_RESULT
from kijun.members.xlsx.formats import cell_styles
from kijun.members.xlsx.package import Attributes, Package
from kijun.members.xlsx.strings import Strings, Written, shared_strings
from kijun.text import Text


class Grid:
    def __init__(self, package: Package) -> None:
        self._package, self._shared = package, shared_strings(package)
        self._formats, self._struck = cell_styles(package)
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

    def _value(self, written: Written, kind: str) -> object:
        text, style = written.text, self._cell.get("s", "0")
        if self._has_formula and kind != "str" and (not text or (text == "0" and self._package.is_uncalculated)):
            return NO_RESULT
        if not text:
            return None
        if kind == "n":
            shown = self._formats.get(style)
            return shown(float(text)) if shown and math.isfinite(float(text)) else float(text)
        if kind == "d":
            return text.partition("T")[0].replace("-", "/")
        if kind == "s":
            return self._shared[int(text)].in_font(style in self._struck) or None
        return text in ("1", "true") if kind == "b" else written.in_font(style in self._struck)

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
