"""The formulas of an Excel 97-2003 workbook, which xlrd leaves out: as text where they are plain arithmetic."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from typing import NamedTuple

from kijun.members.table import column_letter
from kijun.members.workbooks.formulas import Formula
from kijun.members.workbooks.sheet import At

# The types of records and tokens, in [MS-XLS].
_FORMULA, _END, _CALC_MODE, _CALC_ON_SAVE, _SHEET = 0x06, 0x0A, 0x0D, 0x5F, 0x85
_SIGNS = {0x03: "+", 0x04: "-", 0x05: "*", 0x06: "/", 0x07: "^"}
_BRACKETS, _ATTRIBUTE, _WHOLE, _NUMBER, _CALL, _CELL, _AREA = 0x15, 0x19, 0x1E, 0x1F, 0x22, 0x24, 0x25
_FUNCTIONS = {4: "SUM", 6: "MIN", 7: "MAX"}
_UNKNOWN = "?"


class SheetFormulas(NamedTuple):
    formulas: dict[At, Formula]
    is_trusted: bool


def sheet_formulas(stream: bytes) -> dict[str, SheetFormulas]:
    """By the name of the sheet. `stream` is the workbook's, in BIFF8."""
    found = {}
    for kind, record in _records(stream, 0):
        if kind == _SHEET:
            start, length, is_wide = struct.unpack_from("<I2xBB", record)
            name = record[8 : 8 + 2 * length].decode("utf-16-le") if is_wide else record[8:].decode("latin-1")
            found[name] = _of_sheet(stream, start)
    return found


def _of_sheet(stream: bytes, start: int) -> SheetFormulas:
    formulas, settings = {}, {}
    for kind, record in _records(stream, start):
        if kind == _FORMULA:
            row, column, length = struct.unpack_from("<HH16xH", record)
            formulas[row + 1, column] = Formula(_text(record[22 : 22 + length]), (row + 1, column))
        elif kind in (_CALC_MODE, _CALC_ON_SAVE):
            settings[kind] = any(record)
    return SheetFormulas(formulas, settings.get(_CALC_MODE, True) or settings.get(_CALC_ON_SAVE, True))


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    while (head := struct.unpack_from("<HH", stream, at))[0] != _END:
        yield head[0], stream[at + 4 : (at := at + 4 + head[1])]


def _text(tokens: bytes) -> str:
    """They are in reverse Polish notation."""
    stack: list[str] = []
    while tokens:
        kind, rest, size = tokens[0] & 0x1F | 0x20 * (tokens[0] > 0x1F), tokens[1:], 0
        if kind in _SIGNS and len(stack) > 1:
            stack[-2:] = [f"({stack[-2]}{_SIGNS[kind]}{stack[-1]})"]
        elif kind in (_WHOLE, _NUMBER):
            size = struct.calcsize(form := "<H" if kind == _WHOLE else "<d")
            stack.append(repr(struct.unpack_from(form, rest)[0]).upper())
        elif kind == _CELL:
            stack, size = [*stack, _cell(*struct.unpack_from("<HH", rest))], 4
        elif kind == _AREA:
            top, bottom, left, right = struct.unpack_from("<4H", rest)
            stack, size = [*stack, f"{_cell(top, left)}:{_cell(bottom, right)}"], 8
        elif kind == _ATTRIBUTE and rest[0] == 0x10 and stack:
            stack[-1], size = f"SUM({stack[-1]})", 3
        elif kind == _CALL and 0 < rest[0] <= len(stack) and rest[1] in _FUNCTIONS and not rest[2]:
            stack[-rest[0] :], size = [f"{_FUNCTIONS[rest[1]]}({','.join(stack[-rest[0] :])})"], 3
        elif kind != _BRACKETS:
            return _UNKNOWN
        tokens = rest[size:]
    return stack[0] if len(stack) == 1 else _UNKNOWN


def _cell(row: int, column: int) -> str:
    return f"{column_letter(column & 0x3FFF)}{row + 1}"
