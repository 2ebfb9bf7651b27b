"""One row of a table, looked up when someone asks: where it is, what was typed, and the row as a project's member."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from kijun.graph.model import Calculation
from kijun.members.cells import as_text, is_blank
from kijun.members.headers import Header, Match, is_remark, matcher_for
from kijun.members.model import Group
from kijun.members.numerals import Marks
from kijun.members.restate import as_entry, as_typed
from kijun.members.table import Table
from kijun.text import Text


@dataclass(frozen=True)
class Entries:
    table: Table
    marks: Marks
    calcs: Sequence[str]
    meanings: Sequence[object]  # each row's calculation, if it has one
    groups: Sequence[Group]

    def place(self, row: int) -> Text:
        return self.table.origin.row(int(self.table.numbers[row]))

    def column(self, row: int, name: str) -> str:
        found = (h for h, match, _ in self._cells(row) if name == h.text or (match.kind, match.name) == ("input", name))
        return next((header.letter for header in found), "")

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
                name = header.names[0] if header.names else f"({header.letter})"
                value = as_entry(None, cell, None, self.marks)
                entry[_free(entry, f"{name} [{header.unit}]" if header.unit else name)] = value
        for name, signature in signatures.items():
            if name in entry:
                entry[name] = {"value": entry[name], **signature}
        # A key that is no input keeps the member an error until someone has looked and removed it.
        return entry | {bad.field: bad.cause.en for bad in table.bad if row in bad.rows and bad.field not in entry}

    def refused(self, row: int, header: Header) -> bool:
        name = header.text or f"({header.letter})"
        for group in self.groups:
            own = int(np.searchsorted(group.positions, row))
            if own < len(group.positions) and group.positions[own] == row:
                return any(bad.field == name for bad in group.batch.bad_at(own))
        return False

    def _cells(self, row: int) -> Iterator[tuple[Header, Match, object]]:
        calculation = self.meanings[row]
        for header, cells in self.table.columns:
            if not is_blank(cell := cells[row]):
                if isinstance(calculation, Calculation):
                    yield header, matcher_for(calculation).match(header), cell
                else:
                    yield header, Match("remark" if is_remark(header) else "unknown"), cell


def _free(entry: Mapping[str, object], key: str) -> str:
    """An input that is given twice stays given twice."""
    while key in entry:
        key += " "
    return key
