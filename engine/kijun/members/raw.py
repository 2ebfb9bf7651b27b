"""A column as it was written, before anyone knows which input it is."""

from __future__ import annotations

import re
import unicodedata
from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kijun.members import limits
from kijun.members.cells import as_text, is_blank
from kijun.members.columns import Floats, Mask, Rows
from kijun.members.numerals import Marks

Hashes = NDArray[np.uint64]


class Split(NamedTuple):
    """The bare numbers of a column, and its other cells once each, so that each is parsed once."""

    numbers: Floats
    codes: Rows | None = None  # into `others`, or -1 where `numbers` counts; None if it counts everywhere
    others: Sequence[object] = ()


class Cells(Sequence[Any]):
    """Cells are None, text, numbers, booleans, dates, or tuples of those."""

    @abstractmethod
    def take(self, rows: Rows) -> Cells: ...

    @abstractmethod
    def distinct(self) -> tuple[Rows, Sequence[object]]:
        """For each row an index, and the cells that those point to."""

    @abstractmethod
    def split(self, marks: Marks) -> Split: ...

    @abstractmethod
    def blank(self) -> Mask: ...

    @abstractmethod
    def texts(self) -> Cells:
        """Each cell as trimmed text."""

    @abstractmethod
    def matching(self, pattern: str) -> Mask:
        """The rows whose text holds `pattern`, which must mean the same to Python and to polars."""

    def too_long(self) -> Mask:
        """Of texts."""
        return np.fromiter((len(cell) > limits.CELL_CHARACTERS for cell in self), bool, len(self))

    def padded(self) -> Mask:
        """The rows that start like `050`."""
        return self.matching("^0[0-9]{2}")

    def has_comma(self) -> bool:
        return bool(self.matching(",").any())

    @abstractmethod
    def after(self, first: str) -> Cells:
        """These texts, with one more before them."""

    @abstractmethod
    def hashes(self) -> Hashes:
        """Equal for texts that differ only in the width of their letters."""

    @abstractmethod
    def nothing(self) -> Cells:
        """As many empty texts, held in the same way."""

    @abstractmethod
    def counted(self, numbers: Rows, prefix: str) -> Cells:
        """These numbers as texts, held in the same way."""


class ListCells(Cells):
    def __init__(self, cells: Iterable[object]) -> None:
        self._cells = list(cells)

    def __len__(self) -> int:
        return len(self._cells)

    def __getitem__(self, row: Any) -> Any:
        return self._cells[row]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._cells)

    def take(self, rows: Rows) -> Cells:
        return ListCells(map(self._cells.__getitem__, rows.tolist()))

    def distinct(self) -> tuple[Rows, Sequence[object]]:
        seen: dict[object, int] = {}
        keys = (cell if cell is None or isinstance(cell, str) else (repr(cell),) for cell in self._cells)  # 1 == True
        codes = np.fromiter((seen.setdefault(key, len(seen)) for key in keys), np.intp, len(self))
        return codes, [self._cells[row] for row in np.unique(codes, return_index=True)[1].tolist()]

    def split(self, marks: Marks) -> Split:
        is_number = np.fromiter((type(cell) is float for cell in self._cells), bool, len(self))
        numbers = np.array([cell if type(cell) is float else 0.0 for cell in self._cells])
        return split_at(self, numbers, is_number)

    def blank(self) -> Mask:
        return np.fromiter(map(is_blank, self._cells), bool, len(self))

    def texts(self) -> Cells:
        return ListCells(map(as_text, self._cells))

    def matching(self, pattern: str) -> Mask:
        search = re.compile(pattern).search
        return np.fromiter((isinstance(cell, str) and bool(search(cell)) for cell in self._cells), bool, len(self))

    def after(self, first: str) -> Cells:
        return ListCells([first, *self._cells])

    def hashes(self) -> Hashes:
        hashes = (hash(unicodedata.normalize("NFKC", str(cell))) for cell in self._cells)
        return np.fromiter(hashes, np.int64, len(self)).view(np.uint64)

    def nothing(self) -> Cells:
        return ListCells([""] * len(self))

    def counted(self, numbers: Rows, prefix: str) -> Cells:
        return ListCells(f"{prefix}{number}" for number in numbers.tolist())


def keys_of(texts: Cells) -> list[str]:
    """Equal for ids that differ only in the width of their letters."""
    return [unicodedata.normalize("NFKC", text) for text in texts]


def split_at(cells: Cells, numbers: Floats, is_number: Mask) -> Split:
    if is_number.all():
        return Split(numbers)
    rest, codes = np.flatnonzero(~is_number), np.full(len(cells), -1, np.intp)
    codes[rest], others = (cells if len(rest) == len(cells) else cells.take(rest)).distinct()
    return Split(numbers, codes, others)


def plain_cell(cell: object) -> object:
    """A Python or NumPy value as a cell."""
    if isinstance(cell, np.ndarray | np.generic):
        cell = cell.tolist() if cell.dtype.kind not in "mM" else re.sub(r"T00:00[:.0]*$|^NaT$", "", str(cell))
    if isinstance(cell, list | tuple):
        return tuple(map(plain_cell, cell))
    if isinstance(cell, dict):  # a record
        return {str(key): plain_cell(value) for key, value in cell.items()}
    if type(cell).__name__ in ("NAType", "NaTType"):  # the nulls of pandas
        return None
    return "1e999" if isinstance(cell, int) and cell.bit_length() > 1024 else cell
