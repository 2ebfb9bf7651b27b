"""A sheet with every cell in its place, ready to be written for any member that shares its layout."""

from __future__ import annotations

from dataclasses import dataclass, field

from kijun.text import NO_TEXT, Text
from kijun.workbook.addresses import place
from kijun.workbook.choices import stacked
from kijun.workbook.formulas import Cell, Cells
from kijun.workbook.rows import Row

Looks = tuple[str, ...]  # see styles.py
WORKING: Looks = ("working",)
_ERRATUM = Text("（正誤あり）", " (erratum)")


@dataclass
class Page:
    sheet: int
    widths: dict[int, float] = field(default_factory=dict)
    cells: list[tuple[Cell, Looks]] = field(default_factory=list)
    texts: dict[int, list[tuple[str, float]]] = field(default_factory=dict)  # that set each row's height, with widths
    folded: set[int] = field(default_factory=set)
    merged: list[tuple[int, int, int]] = field(default_factory=list)  # a row, and its first and last column
    drop_downs: list[tuple[Cell, Cells]] = field(default_factory=list)
    links: list[tuple[int, int, int]] = field(default_factory=list)  # a row, a column, and the row of a table
    last_row: int = 0
    last_printed: int = 0  # column

    def put(self, cell: Cell, row: int, column: int, looks: Looks) -> None:
        place(cell, self.sheet, row, column)
        if looks is not WORKING or cell.content is not None or cell.source:
            self.cells.append((cell, looks))

    def write(self, words: str, row: int, column: int, looks: Looks, span: int = 1) -> Cell:
        self.put(cell := Cell(words), row, column, looks)
        self.make_room(words, row, sum(self.widths[at] for at in range(column, column + span)))
        if span > 1:
            self.merged.append((row, column, column + span - 1))
        return cell

    def make_room(self, words: str, row: int, width: float) -> None:
        self.texts.setdefault(row, []).append((words, width))


def citation(row: Row, lang: str) -> str:
    cited = Text.join((cite.label for cite in row.cites), "\n", "\n")
    return stacked(cited + (_ERRATUM if row.has_errata else NO_TEXT), lang)


def entry_looks(row: Row) -> Looks:
    if not row.entry.source:
        return ("outcome",)
    return ("entry", "text") if row.choices else ("entry", "date") if row.measure.is_date else ("entry",)


def value_looks(row: Row) -> Looks:
    return ("ratio",) if row.style == "verdict" else ("right", "date") if row.measure.is_date else ("right",)
