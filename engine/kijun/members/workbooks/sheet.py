"""One sheet of any format: what its cells show, and what is wrong with them."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from kijun.members import limits
from kijun.members.cells import as_text, is_blank
from kijun.members.flaws import Flaw
from kijun.members.table import Area
from kijun.text import Text

At = tuple[int, int]  # the row's number from 1, and the column's index from 0
NARROWEST_POINTS = 3.0  # of a row or column in which anything can be read


class Marked(NamedTuple):
    flaw: Flaw
    held: str


class CellCount:
    """The cells of a whole workbook, held to their limit."""

    def __init__(self, name: str) -> None:
        self.name, self.left = name, limits.WORKBOOK_CELLS

    def spend(self, cells: int) -> None:
        self.left -= cells
        if self.left < 0:
            raise limits.too_many_cells(self.name)


@dataclass
class Sheet:
    name: str
    count: CellCount
    is_hidden: bool = False
    rows: dict[int, list[object]] = field(default_factory=dict)  # those with anything in them
    flaws: dict[At, Marked] = field(default_factory=dict)
    merges: list[Area] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    is_filtered: bool = False
    boxes: list[str] = field(default_factory=list)  # the text of text boxes, and of printed headers
    notes: list[Text] = field(default_factory=list)  # what could not be seen

    def get(self, number: int, column: int) -> object:
        row = self.rows.get(number, ())
        return row[column] if column < len(row) else None

    def put(self, number: int, column: int, value: object, flaw: Flaw | None = None) -> None:
        if not 0 < number <= limits.ROWS:
            raise ValueError("no such row")
        row = self.rows.setdefault(number, [])
        self.count.spend(max(1, column + 1 - len(row)))
        if column >= len(row):
            row += [None] * (column + 1 - len(row))
        row[column] = value
        if flaw:
            self.mark((number, column), flaw)

    def mark(self, at: At, flaw: Flaw) -> None:
        self.flaws.setdefault(at, Marked(flaw, as_text(self.get(*at))))

    def filled_in(self, area: Area, numbers: list[int]) -> Iterator[At]:
        """`numbers` are those of the rows, ascending."""
        for number in numbers[bisect_left(numbers, area.top) : bisect_right(numbers, area.bottom)]:
            row = self.rows[number]
            self.count.spend(max(1, min(area.right + 1, len(row)) - area.left))
            yield from ((number, i) for i in range(area.left, min(area.right + 1, len(row))) if row[i] is not None)

    def settled(self) -> Sheet:
        """With its rows in order, and a merged cell in each of its rows in place of whatever lies under it."""
        numbers = sorted(self.rows)
        for area in self.merges:
            seen = as_text(self.get(area.top, area.left))
            for number, column in self.filled_in(area, numbers):
                if (number, column) != (area.top, area.left):
                    held, self.rows[number][column] = self.rows[number][column], None
                    self.flaws.pop((number, column), None)
                    if not is_blank(held) and as_text(held) != seen:
                        self.flaws[number, column] = Marked(Flaw.UNDER_MERGE, as_text(held))
        self.rows = {n: self.rows[n] for n in numbers if any(cell is not None for cell in self.rows[n])}
        numbers = list(self.rows)
        for area in self.merges:
            if (value := self.get(area.top, area.left)) is not None:
                for number in numbers[bisect_right(numbers, area.top) : bisect_right(numbers, area.bottom)]:
                    self.put(number, area.left, value)
                    if marked := self.flaws.get((area.top, area.left)):
                        self.flaws.setdefault((number, area.left), marked)
        return self

    def transposed(self) -> Sheet:
        turned = Sheet(self.name, CellCount(self.count.name), is_filtered=self.is_filtered, boxes=[*self.boxes])
        for number, row in self.rows.items():
            for column, cell in enumerate(row):
                if cell is not None:
                    turned.put(column + 1, number - 1, cell)
        turned.flaws = {(column + 1, number - 1): marked for (number, column), marked in self.flaws.items()}
        turned.merges = [Area(a.left + 1, a.top - 1, a.right + 1, a.bottom - 1) for a in self.merges]
        turned.hidden_rows = {column + 1 for column in self.hidden_columns}
        turned.hidden_columns = {number - 1 for number in self.hidden_rows}
        return turned


def position(reference: str) -> At:
    """Of `B3`."""
    letters = reference.rstrip("0123456789")
    return int(reference[len(letters) :]), column_index(letters)


def area_of(reference: str) -> Area:
    """Of `B3:D5` or `B3`."""
    return Area(*position(reference.partition(":")[0]), *position(reference.rpartition(":")[2]))


@lru_cache(maxsize=4096)
def column_index(letters: str) -> int:
    if not (letters.isascii() and letters.isalpha() and len(letters) <= 3):
        raise ValueError("no such column")
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters.upper()))) - 1
