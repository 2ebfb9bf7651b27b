"""A cell taken out of its table: with the header's unit, and reading the same wherever it is put."""

from __future__ import annotations

import math
from contextlib import suppress

from kijun.graph.model import Input
from kijun.members.bars import parse_bars
from kijun.members.cells import as_text, list_items, read_cell
from kijun.members.headers import is_unit
from kijun.members.numerals import USUAL, Ambiguous, CellError, Marks, narrowed, split_number


def as_typed(quantity: Input, cell: object, unit: str | None, marks: Marks) -> str:
    text = as_text(cell)
    with suppress(CellError):
        if unit and quantity.unit and quantity.kind == "number":
            parts = split_number(list_items(text)[-1], marks)
            return f"{text} {unit}" if parts and not parts[1] else text
    return text


def as_entry(quantity: Input | None, cell: object, unit: str | None, marks: Marks) -> object:
    """For a project file: it gives the same bits there, and a bad cell stays bad."""
    if quantity is None or quantity.kind != "number" or (unit is None and marks == USUAL):
        return _plain(cell)
    if not quantity.is_list:
        return _plain(cell) if isinstance(cell, tuple) else _alone(cell, unit, marks)
    try:
        read_cell(quantity, cell, unit, marks)
    except CellError:
        return f"{as_text(cell)} ?"
    return [_alone(item, unit, marks) for item in list_items(cell)]


def _alone(cell: object, unit: str | None, marks: Marks) -> object:
    text = narrowed(as_text(cell))
    try:
        parts = None if parse_bars(text) else split_number(text, marks)
    except Ambiguous as doubt:
        return f"{doubt.marked} {unit}" if unit and doubt.marked.endswith("?") else doubt.marked
    except CellError:
        parts = None
    if parts is None:
        return _plain(cell)
    number, own = parts
    if own and marks.comma != "decimal" and marks.point == "decimal":
        return _plain(cell)
    return f"{number} {own or _spelled(unit or '')}".strip()


def _spelled(unit: str) -> str:
    """A header may say `[-]` of a pure number; after a number that is written `[1]`."""
    return "[1]" if narrowed(unit) in ("-", "1") else f"[{unit}]" if unit[:1].isdigit() or not is_unit(unit) else unit


def _plain(cell: object) -> object:
    if isinstance(cell, tuple):
        return [_plain(item) if not isinstance(item, tuple) else f"[{as_text(item)}]" for item in cell]
    if isinstance(cell, float):
        return cell if math.isfinite(cell) else str(cell)
    return cell if isinstance(cell, str | bool) or (isinstance(cell, int) and abs(cell) < 2**53) else as_text(cell)
