"""A cell taken out of its table: with the header's unit, and reading the same wherever it is put."""

from __future__ import annotations

import math
from contextlib import suppress

from kijun.dates import date_text, parse_date
from kijun.graph.model import Input
from kijun.members.bars import parse_bars
from kijun.members.cells import as_text, list_items, read_cell, undressed
from kijun.members.headers import Header, is_unit, matcher_for
from kijun.members.numerals import USUAL, Ambiguous, CellError, Marks, narrowed, split_number
from kijun.members.records import items_of
from kijun.members.reference import Reference, reference_of
from kijun.units import DATE


def as_typed(quantity: Input, cell: object, unit: str | None, marks: Marks) -> str:
    text = as_text(cell)
    with suppress(CellError):
        if isinstance(cell, Reference):
            return as_text(cell.cell()).removesuffix(" [1]").replace("[", "").replace("]", "")
        if quantity.unit == DATE:
            return _as_date(text)
        if unit and quantity.unit and quantity.kind == "number":
            parts = split_number(list_items(text)[-1], marks)
            return f"{text} {unit}" if parts and not parts[1] else text
    return text


def as_entry(quantity: Input | None, cell: object, unit: str | None, marks: Marks) -> object:
    """For a project file: it gives the same bits there, and a bad cell stays bad."""
    if quantity and quantity.fields and isinstance(cell, tuple) and marks != USUAL:
        return [_record(quantity, item, marks) if isinstance(item, dict) else _plain(item) for item in cell]
    if quantity and quantity.unit == DATE and not isinstance(cell, Reference | tuple):
        return _as_date(as_text(cell))
    if quantity is None or quantity.fields or quantity.kind != "number" or (unit is None and marks == USUAL):
        return _plain(cell)
    if isinstance(cell, Reference) or (isinstance(cell, tuple) and not quantity.is_list):
        return _plain(cell)
    if isinstance(cell, tuple) and any(isinstance(item, Reference) for item in cell):
        return [_plain(item) if isinstance(item, Reference) else _alone(item, unit, marks) for item in cell]
    text = narrowed(as_text(cell))
    if not quantity.is_list and parse_bars(text) and _reads(quantity, cell, None, marks):
        return _plain(cell) if _reads(quantity, cell, unit, marks) else f"{text} [{unit}]"
    if not quantity.is_list:
        return _alone(cell if (bare := undressed(quantity, text, unit)) == text else bare, unit, marks)
    if not _reads(quantity, cell, unit, marks):
        return text if text.startswith("#") else f"{as_text(cell)} ?"
    return [_alone(item, unit, marks) for item in list_items(cell)]


def _as_date(text: str) -> str:
    return text if (day := parse_date(text)) is None else date_text(day)


def _record(quantity: Input, record: dict[str, object], marks: Marks) -> dict[str, object]:
    items = items_of(quantity)
    matches = ((key, matcher_for(items).match(Header((key,))), cell) for key, cell in record.items())
    return {key: as_entry(items.inputs.get(match.name), cell, match.unit, marks) for key, match, cell in matches}


def _reads(quantity: Input, cell: object, unit: str | None, marks: Marks) -> bool:
    try:
        read_cell(quantity, cell, unit, marks)
    except CellError:
        return False
    return True


def _alone(cell: object, unit: str | None, marks: Marks) -> object:
    text = narrowed(as_text(cell))
    try:
        parts = None if parse_bars(text) else split_number(text, USUAL if isinstance(cell, float) else marks)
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
    if isinstance(cell, Reference):
        return cell.written
    if isinstance(cell, dict) and not reference_of(cell):  # in format 1, that is none
        return {key: _plain(value) for key, value in cell.items() if value is not None}
    if isinstance(cell, tuple):
        return [_plain(item) if not isinstance(item, tuple) else f"[{as_text(item)}]" for item in cell]
    if isinstance(cell, float):
        return cell if math.isfinite(cell) else str(cell)
    return cell if isinstance(cell, str | bool) or (isinstance(cell, int) and abs(cell) < 2**53) else as_text(cell)
