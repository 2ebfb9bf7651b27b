"""One row of a table, looked up when someone asks: where it is, what was typed, and the row as a project's member."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from kijun.graph.model import Calculation
from kijun.members.cells import as_text, is_blank
from kijun.members.columns import BadRows
from kijun.members.flaws import standing_fault
from kijun.members.headers import Header, Match, is_remark, matcher_for
from kijun.members.model import Group
from kijun.members.numerals import Marks
from kijun.members.restate import as_entry, as_typed
from kijun.members.table import Table
from kijun.text import Text


class Entries(NamedTuple):
    table: Table
    marks: Marks
    calcs: Sequence[str]
    meanings: Sequence[object]  # each row's calculation, if it has one
    groups: Sequence[Group]

    def place(self, row: int, field: str = "") -> Text:
        """With the name of an input or of a fault, the cell that holds it."""
        table = self.table
        named = (
            h for h, match, _ in self._cells(row) if field == h.text or (match.kind, match.name) == ("input", field)
        )
        key = next((header.key for header in named), field) if field else ""
        sheet, _, letter = key[1:-1].rpartition("!") if key.startswith("(") else ("", "", "")
        origin, numbers = table.joined.get(sheet, (table.origin, table.numbers))
        is_letter = letter.isdigit() if origin.is_transposed else letter.isalpha() and letter.isupper()
        return origin.row(int(numbers[row]), letter if is_letter else "")

    def remarks(self, row: int) -> Mapping[str, str]:
        """What the row holds in the columns that are not read."""
        found: dict[str, str] = {}
        for header, match, cell in self._cells(row):
            is_skipped = match.kind == "unknown" and isinstance(self.meanings[row], Calculation)
            if match.kind == "remark" or (is_skipped and not self.refused(row, header)):
                found[_free(found, header.written or "".join(header.names[:1]) or header.key)] = as_text(cell)
        return found

    def typed(self, row: int) -> Mapping[str, str]:
        if not isinstance(calculation := self.meanings[row], Calculation):
            return {}
        return {
            match.name: as_typed(calculation.inputs[match.name], cell, match.unit, self.marks)
            for _, match, cell in self._cells(row)
            if match.kind == "input"
        }

    def entry(self, row: int) -> Mapping[str, object]:
        table, calculation = self.table, self.meanings[row]
        entry: dict[str, Any] = {"id": table.ids[row], "calc": self.calcs[row]}
        entry |= {"case": table.cases[row]} if table.cases[row] else {}
        signatures: dict[str, dict[str, str]] = {}
        for header, match, cell in self._cells(row):
            if match.kind == "input" and isinstance(calculation, Calculation):
                value = as_entry(calculation.inputs[match.name], cell, match.unit, self.marks)
                if match.other_unit is not None:
                    value = f"{as_text(cell)} {match.unit} or {match.other_unit}?"
                entry[_free(entry, match.name)] = value
            elif match.kind == "decision":
                signatures.setdefault(match.name, {})[match.part] = as_text(cell)
            elif match.kind == "waiver" and match.part:
                entry.setdefault("waive", {}).setdefault(match.name, {})[match.part] = as_text(cell)
            elif self.refused(row, header) or (match.kind != "remark" and not isinstance(calculation, Calculation)):
                name = header.names[0] if header.names else header.key
                value = as_entry(None, cell, None, self.marks)
                entry[_free(entry, f"{name} [{header.unit}]" if header.unit else name)] = value
        for name, signature in signatures.items():
            if name in entry:
                entry[name] = {"value": entry[name], **signature}
        for bad in self._bad(row):
            if bad.field.startswith("(") and bad.field not in entry:
                entry |= standing_fault(bad.field, bad.cause, bad.mend)
        return entry

    def refused(self, row: int, header: Header) -> bool:
        return any(bad.field in (header.text or header.key, *header.names[:1]) for bad in self._bad(row))

    def _bad(self, row: int) -> list[BadRows]:
        for group in self.groups:
            own = int(np.searchsorted(group.positions, row))
            if own < len(group.positions) and group.positions[own] == row:
                return group.batch.bad_at(own)
        return [bad for bad in self.table.bad if row in bad.rows]

    def _cells(self, row: int) -> Iterator[tuple[Header, Match, object]]:
        calculation = self.meanings[row]
        for header, cells in self.table.columns:
            if not is_blank(cell := cells[row]):
                if isinstance(calculation, Calculation):
                    yield header, matcher_for(calculation).match(header), cell
                else:
                    yield header, Match("remark" if is_remark(header) else "unknown"), cell


def _free(entry: Mapping[str, object], key: str) -> str:
    """An input that is given twice stays given twice, and one with the name of a word of format 2 stays an input."""
    while key in entry or key in ("like", "cases"):
        key += " "
    return key
