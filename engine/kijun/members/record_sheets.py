"""A list of records as a sheet of its own, with a row for each item, joined to its members by id."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from kijun.graph.model import Calculation, Input
from kijun.members.batches import BatchBuilder
from kijun.members.captions import caption_faults, row_caption_faults
from kijun.members.cells import as_text, folded, is_blank
from kijun.members.columns import Rows
from kijun.members.flaws import standing_fault
from kijun.members.headers import Header, matcher_for
from kijun.members.marks import marks_from, signs_in
from kijun.members.raw import ListCells, keys_of
from kijun.members.records import SheetRecord, items_of
from kijun.members.restate import as_entry
from kijun.members.table import HIDDEN_READ, NOT_READ, Table, Tell
from kijun.text import Text

LONGEST_SHEET_NAME = 31
_HIDDEN = (
    Text("非表示の行にある項目です。", "This item is in a hidden row."),
    Text("行を再表示するか、削除してください。", "Unhide the row, or delete it."),
)


def list_in(table: Table, calculations: Sequence[Calculation]) -> str | None:
    """The list of records that a sheet holds: by the sheet's name, or else by its headers."""
    lists = [(each, own) for each in calculations for own in each.inputs.values() if own.fields]
    if not lists or "id" not in table.roles or "calc" in table.roles:
        return None
    for _, quantity in lists:
        names = (quantity.name, quantity.label.ja, quantity.label.en)
        if folded(table.origin.sheet) in (folded(name[:LONGEST_SHEET_NAME]) for name in names):
            return quantity.name
    most = max(_known(table, each) for each in calculations)
    found = {quantity.name for _, quantity in lists if _known(table, items_of(quantity)) > most}
    return found.pop() if len(found) == 1 else None


def _known(table: Table, calculation: Calculation) -> int:
    return sum(matcher_for(calculation).match(header).kind == "input" for header, _ in table.columns)


class RecordSheet:
    def __init__(self, table: Table, name: str, tell: Tell) -> None:
        self.table, self._name, self._tell = table, name, tell
        self._used = np.zeros(len(table), bool)
        self._by_id: dict[str, list[tuple[int, str]]] = {}
        self._records: dict[Input, list[SheetRecord]] = {}
        above = ""
        for row, (key, case) in enumerate(zip(keys_of(table.ids), keys_of(table.cases), strict=True)):
            self._by_id.setdefault(above := key or above, []).append((row, case))  # an id is often written only once

    @property
    def strays(self) -> Rows:
        """The first row of each id that no member has."""
        rows = ([row for row, _ in own if not self._used[row]][:1] for own in self._by_id.values())
        return np.array([row for first in rows for row in first], np.intp)

    def added_to(self, members: Table, calculations: Sequence[object]) -> Table:
        """`calculations` has that of each member. An item with no case belongs to every case."""
        cells = []
        for key, case, calculation in zip(keys_of(members.ids), keys_of(members.cases), calculations, strict=True):
            rows = [row for row, own in self._by_id.get(key, ()) if key and own in ("", case)]
            quantity = calculation.inputs.get(self._name) if isinstance(calculation, Calculation) else None
            if quantity and quantity.fields and rows:
                records = self._records.get(quantity) or self._records.setdefault(quantity, self._read(quantity))
                self._used[rows] = True
                cells.append(tuple(records[row] for row in rows))
            else:
                cells.append(())
        return replace(members, columns=[*members.columns, (Header((self._name,)), ListCells(cells))])

    def _read(self, quantity: Input) -> list[SheetRecord]:
        """Each row as a project would write it. What is wrong with a row, and not in a cell, is a key in brackets."""
        table, items = self.table, items_of(quantity)
        matches = {header: matcher_for(items).match(header) for header, _ in table.columns}
        read = [(header, cells) for header, cells in table.columns if matches[header].kind == "input"]
        marks = marks_from(signs_in((cells for _, cells in read), ""), "")
        builder = BatchBuilder(items, len(table), marks)
        builder.add_all(table.columns)
        records = [SheetRecord() for _ in range(len(table))]
        for record, number in zip(records, table.numbers.tolist(), strict=True):
            record.place = table.origin.row(number)
        for header, cells in read:
            match = matches[header]
            for record, cell in zip(records, cells, strict=True):
                if not is_blank(cell):
                    record[match.name] = as_entry(items.inputs[match.name], cell, match.unit, marks)
        faults = [*table.bad, *caption_faults(table, table.captions), *builder.bad]
        for bad in (*faults, *row_caption_faults(table, lambda header: matches[header].kind == "input")):
            for row in bad.rows.tolist():
                records[row].pop(bad.field, None)
                held = next((as_text(cells[row]) for h, cells in read if matches[h].name == bad.field), "")
                name = f"{bad.field.strip('()')} {held[:40]}".strip()
                records[row].update(standing_fault(f"({name})", bad.cause, bad.mend))
        for row in (row for rows, _ in table.notices for row in rows.tolist()):
            records[row].update(standing_fault("(row)", *_HIDDEN))
        for headers, words in ((builder.skipped, NOT_READ), (builder.hidden, HIDDEN_READ)):
            for header in headers:
                self._tell(table.origin.words + Text.same(": ") + table.origin.column(header) + words)
        return records
