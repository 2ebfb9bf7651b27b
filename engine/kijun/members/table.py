"""Rows of members from any format, still as written."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from kijun.members.columns import BadRows, Rows
from kijun.members.headers import Header
from kijun.members.raw import Cells
from kijun.text import Text


@dataclass(frozen=True, eq=False)
class Origin:
    """One sheet, text file or project. Its tables share a header, and one way of writing numbers."""

    file: str
    sheet: str = ""
    delimiter: str = ""
    is_project: bool = False

    @property
    def words(self) -> Text:
        if not self.sheet:
            return Text.same(self.file)
        return Text(f"{self.file} シート「{self.sheet}」", f"{self.file}, sheet '{self.sheet}'")

    def row(self, number: int) -> Text:
        if self.is_project:
            return self.words + Text(f" {number} 番目の部材", f", member {number}")
        return self.words + Text(f" {number} 行目", f", row {number}")


@dataclass(frozen=True)
class Table:
    """All the members of an origin, or a run of them."""

    origin: Origin
    numbers: Rows  # of each row, as a spreadsheet counts them
    ids: Cells
    cases: Cells
    calcs: Cells
    columns: Sequence[tuple[Header, Cells]]
    bad: Sequence[BadRows] = ()

    def __len__(self) -> int:
        return len(self.numbers)


Tell = Callable[[Text], None]  # takes what was skipped or assumed in reading


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
