"""Rows of members from any format, still as written."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from kijun.members.columns import BadRows, Rows
from kijun.members.headers import Header
from kijun.members.raw import Cells
from kijun.text import NO_TEXT, Text
from kijun.units import Unit


class Area(NamedTuple):
    """Rows count from 1 and columns from 0, and both ends are in it."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True, eq=False)
class Origin:
    """One sheet, text file or project. Its tables share a header, and one way of writing numbers."""

    file: str
    sheet: str = ""
    delimiter: str = ""
    is_project: bool = False
    is_transposed: bool = False  # then what the readers call a row is a column to the user

    @property
    def words(self) -> Text:
        if not self.sheet:
            return Text.same(self.file)
        return Text(f"{self.file} シート「{self.sheet}」", f"{self.file}, sheet '{self.sheet}'")

    def row(self, number: int, letter: str = "") -> Text:
        """With a column's letter, one cell."""
        if self.is_project:
            return self.words + Text(f" {number} 番目の部材", f", member {number}")
        row, column = (letter, column_letter(number - 1)) if self.is_transposed else (str(number), letter)
        down = Text(f" {row} 行目", f", row {row}") if row else NO_TEXT
        return self.words + down + (Text(f" {column} 列", f", column {column}") if column else NO_TEXT)

    def letter(self, index: int) -> str:
        return str(index + 1) if self.is_transposed else column_letter(index)

    def cell(self, number: int, index: int) -> str:
        return f"{column_letter(number - 1)}{index + 1}" if self.is_transposed else f"{column_letter(index)}{number}"

    def column(self, header: Header) -> Text:
        name = f"{header.letter} {header.text}".strip()
        return (
            Text(f"行「{name}」", f"row '{name}'") if self.is_transposed else Text(f"列「{name}」", f"column '{name}'")
        )


class Caption(NamedTuple):
    """A title, group header or note that states units or a scale."""

    text: str
    cell: str  # "" for a text box or a sheet's name
    units: tuple[Unit, ...]
    is_scale: bool
    over: tuple[Header, ...] = ()  # the columns that it is known to stand over


@dataclass(frozen=True)
class Table:
    """All the members of an origin, or a run of them."""

    origin: Origin
    numbers: Rows  # of each row, as a spreadsheet counts them
    ids: Cells
    cases: Cells
    calcs: Cells
    columns: Sequence[tuple[Header, Cells]]
    bad: Sequence[BadRows] = ()  # each field is in brackets, as `(H)`
    notices: Sequence[tuple[Rows, Text]] = ()
    roles: Mapping[str, str] = field(default_factory=dict)  # the headers of id, calc and case, as written
    captions: Sequence[Caption] = ()  # shared by the tables of an origin, and whole only when the last is read
    joined: Mapping[str, tuple[Origin, Rows]] = field(default_factory=dict)  # other sheets, and each row's number there

    def __len__(self) -> int:
        return len(self.numbers)


NOT_READ = Text("は読んでいません。", " is not read.")
HIDDEN_READ = Text(
    "は非表示ですが、必要な入力なので読みました。", " is hidden, and is read because its input is required."
)
Tell = Callable[[Text], None]  # takes what was skipped or assumed in reading


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
