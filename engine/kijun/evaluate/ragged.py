"""A list for each row: the items of all rows in one array, found by offsets."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from kijun.evaluate.arithmetic import Data
from kijun.members.columns import Column, Mask, Rows

_NO_VALUES = np.zeros(0, bool)  # joins with any other type without changing it


class Ragged:
    """It can be indexed by rows like a column, so that it is kept, picked and spread in the same way."""

    ndim = 1

    def __init__(self, starts: Rows, lengths: Rows, values: Data = _NO_VALUES) -> None:
        self.starts, self.lengths, self.values = starts, lengths, values

    @classmethod
    def packed(cls, lengths: Rows, values: Data = _NO_VALUES) -> Ragged:
        return cls(np.cumsum(lengths) - lengths, lengths, values)

    @classmethod
    def of(cls, data: Data, size: int) -> Ragged:
        """Where a formula gave no list at all, an empty one."""
        return data if isinstance(data, Ragged) else cls.packed(np.zeros(size, np.intp))

    @classmethod
    def of_column(cls, column: Column) -> Ragged:
        assert column.lengths is not None
        if column.starts is not None:
            return cls(column.starts, column.lengths)
        size, width = column.data.shape
        return cls(np.arange(size) * width, column.lengths, column.data.ravel())

    @property
    def dtype(self) -> Any:
        return self.values.dtype

    def __getitem__(self, rows: Rows) -> Ragged:
        return Ragged(self.starts[rows], self.lengths[rows], self.values)

    def only(self, rows: Data) -> Ragged:
        """The lists of the other rows emptied."""
        return self if np.all(rows) else Ragged(self.starts, self.lengths * rows, self.values)

    def with_rows(self, rows: Rows, part: Ragged) -> Ragged:
        starts, lengths = self.starts.copy(), self.lengths.copy()
        lengths[rows] = part.lengths
        if not len(part.values):  # records: their starts point into columns held elsewhere
            starts[rows] = part.starts
            return Ragged(starts, lengths, self.values)
        starts[rows] = len(self.values) + part.offsets
        return Ragged(starts, lengths, np.concatenate([self.values, part.flat]))

    # Below, the items of these rows are taken in order, end to end.

    @cached_property
    def offsets(self) -> Rows:
        offsets: Rows = np.cumsum(self.lengths) - self.lengths
        return offsets

    @cached_property
    def total(self) -> int:
        return int(self.lengths.sum())

    @cached_property
    def owner(self) -> Rows:
        """The row that each item belongs to."""
        return np.repeat(np.arange(len(self.lengths)), self.lengths)

    @cached_property
    def position(self) -> Rows:
        return np.arange(self.total) - np.repeat(self.offsets, self.lengths)

    @cached_property
    def _is_packed(self) -> bool:
        return bool((self.starts - self.starts[:1] == self.offsets).all())

    @cached_property
    def index(self) -> slice | Rows:
        """Where each item is held; a slice if they lie side by side, as they mostly do."""
        if self._is_packed:
            first = int(self.starts[0]) if len(self.starts) else 0
            return slice(first, first + self.total)
        return np.arange(self.total) + np.repeat(self.starts - self.offsets, self.lengths)

    def rows_in(self, size: int) -> Rows | None:
        """The same, for what has `size` rows; None for all of them."""
        if not isinstance(self.index, slice):
            return self.index
        return None if self.total == size else np.arange(self.index.start, self.index.stop)

    @property
    def flat(self) -> Data:
        return self.values[self.index]

    def kept(self, items: Mask) -> Rows:
        """How many of these items each row has."""
        lengths: Rows = self.reduced(np.add, items.astype(np.intp), 0)
        return lengths

    def reduced(self, join: np.ufunc, items: Data, of_none: Data) -> Data:
        items = np.broadcast_to(items, self.total)
        if self.lengths.all():
            return join.reduceat(items, self.offsets)
        result = np.full(len(self.lengths), of_none, items.dtype)
        filled = self.lengths > 0
        result[filled] = join.reduceat(items, self.offsets[filled])
        return result

    def first(self, items: Mask) -> Rows:
        """The first of these items in each row; `total` where it has none."""
        first: Rows = self.reduced(np.minimum, np.where(items, np.arange(self.total), self.total), self.total)
        return first
