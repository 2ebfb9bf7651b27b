"""Big columns, held by polars: no Python object is made for a row."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl

from kijun.members import limits
from kijun.members.body import Block
from kijun.members.cells import as_text, is_blank
from kijun.members.columns import Mask, Rows
from kijun.members.numerals import Marks
from kijun.members.raw import Cells, Hashes, ListCells, Split, plain_cell, split_at

_WITH_CONTENT = r"[0-9A-Za-z]"


class SeriesCells(Cells):
    def __init__(self, series: pl.Series, may_have_comma: bool = True) -> None:
        """Of text, 64-bit floats, integers or booleans."""
        self.series, self._may_have_comma = series, may_have_comma

    def __len__(self) -> int:
        return len(self.series)

    def __getitem__(self, row: Any) -> Any:
        return self.series[row if isinstance(row, slice) else int(row)]

    def __iter__(self) -> Iterator[Any]:
        return iter(self.series.to_list())

    @property
    def _is_text(self) -> bool:
        return self.series.dtype == pl.String

    def take(self, rows: Rows) -> Cells:
        return SeriesCells(self.series.gather(rows))

    def distinct(self) -> tuple[Rows, Sequence[object]]:
        return self._distinct

    @cached_property
    def _distinct(self) -> tuple[Rows, Sequence[object]]:
        if self._is_constant:
            return np.broadcast_to(np.intp(0), len(self)), [self[0]]
        values = self.series.drop_nulls().unique()
        if not len(values):
            return np.zeros(len(self), np.intp), [None] if len(self) else []
        if self._is_text:
            codes = self.series.cast(pl.Enum(values)).to_physical().cast(pl.Int64)
        else:
            codes = self.series.replace_strict(values, pl.int_range(len(values), eager=True), default=None)
        return codes.fill_null(len(values)).to_numpy(), values.to_list() + [None] * self.series.has_nulls()

    def split(self, marks: Marks) -> Split:
        if self.series.dtype == pl.Boolean:
            return Split(np.zeros(len(self)), *self.distinct())
        if not self._is_text:
            numbers = self.series.cast(pl.Float64)
            return split_at(self, numbers.fill_null(0).to_numpy(), numbers.is_not_null().to_numpy())
        numbers = self._numbers
        if not self._is_all_numbers:
            numbers = _unmarked(self.series.str.strip_chars(" "), marks).cast(pl.Float64, strict=False)
        data = numbers.to_numpy()
        is_number = np.isfinite(data)
        if marks.point != "decimal":
            is_number &= ~self.matching(r"\.")
        return split_at(self, data, is_number)

    @cached_property
    def _numbers(self) -> pl.Series:
        return self.series.cast(pl.Float64, strict=False)

    @property
    def _is_all_numbers(self) -> bool:
        return self._numbers.null_count() == self.series.null_count()

    @cached_property
    def _is_constant(self) -> bool:
        return len(self) > 1 and self[0] == self[-1] and self.series.eq_missing(self.series.head(1)).all()

    def too_long(self) -> Mask:
        if self.series.str.len_bytes().le(limits.CELL_CHARACTERS).all():
            return np.zeros(len(self), bool)
        return (self.series.str.len_chars() > limits.CELL_CHARACTERS).to_numpy()

    def padded(self) -> Mask:
        is_worth_a_look = self._is_text and self.series.str.starts_with("0").any()
        return super().padded() if is_worth_a_look else np.zeros(len(self), bool)

    def has_comma(self) -> bool:
        return self._may_have_comma and not self._is_all_numbers and bool(self.matching(",").any())

    def blank(self) -> Mask:
        return self._blank

    @cached_property
    def _blank(self) -> Mask:
        if not self._is_text:
            return self.series.is_null().to_numpy()
        rows, blank = np.flatnonzero(~self.matching(_WITH_CONTENT)), np.zeros(len(self), bool)
        if len(rows):
            codes, cells = (self if len(rows) == len(self) else self.take(rows)).distinct()
            blank[rows] = np.array([is_blank(cell) for cell in cells])[codes]
        return blank

    def texts(self) -> Cells:
        if self._is_constant:
            return SeriesCells(pl.repeat(as_text(self[0]), len(self), eager=True))
        text = self.series.cast(pl.String)
        text = text.str.strip_suffix(".0") if self.series.dtype.is_float() else text.str.strip_chars()
        texts = SeriesCells(text.fill_null(""))
        texts._blank = self._blank
        return texts

    def matching(self, pattern: str) -> Mask:
        if not self._is_text:
            return np.zeros(len(self), bool)
        if self._is_constant:
            return np.full(len(self), SeriesCells(self.series.head(1)).matching(pattern)[0])
        return self.series.str.contains(pattern).fill_null(False).to_numpy()

    def after(self, first: str) -> Cells:
        return SeriesCells(pl.concat([pl.Series(self.series.name, [first]), self.series]))

    def hashes(self) -> Hashes:
        return self._hashes

    @cached_property
    def _hashes(self) -> Hashes:
        if self._is_constant:
            return np.broadcast_to(SeriesCells(self.series.head(1)).hashes(), len(self))
        text = self.series
        is_ascii = text.str.len_bytes().sum() == text.str.len_chars().sum()
        return (text if is_ascii else text.str.normalize("NFKC")).hash().to_numpy()

    def nothing(self) -> Cells:
        return SeriesCells(pl.repeat("", len(self), eager=True))

    def counted(self, numbers: Rows, prefix: str) -> Cells:
        return SeriesCells(prefix + pl.Series(numbers).cast(pl.String))


def _unmarked(text: pl.Series, marks: Marks) -> pl.Series:
    """Takes out the commas whose meaning is settled. The cell reader gets whatever is still no number."""
    if marks.comma == "unsure":
        return text
    is_decimal = marks.comma == "decimal"
    pattern = r"^-?[0-9]+,[0-9]+$" if is_decimal else r"^-?[1-9][0-9]{0,2}(?:,[0-9]{3})+(?:\.[0-9]+)?$"
    plain = text.str.replace_all(",", "." if is_decimal else "", literal=True)
    return plain.zip_with(text.str.contains(pattern).fill_null(False), text)


def cells_of(series: pl.Series) -> Cells:
    kind = series.dtype
    if kind in (pl.Categorical, pl.Enum, pl.Null) or kind.is_decimal():
        return SeriesCells(series.cast(pl.String))
    if kind.is_float() or kind.is_integer() or kind in (pl.String, pl.Boolean):
        return SeriesCells(series.cast(pl.Float64) if kind.is_float() else series)
    return ListCells(map(plain_cell, series.to_list()))


def text_series(cells: Sequence[Any]) -> pl.Series:
    if isinstance(cells, SeriesCells):
        return cells.series
    return pl.Series([None if cell is None else as_text(cell) for cell in cells], dtype=pl.String)


def in_series(block: Block) -> Block:
    distinct = {id(cells): cells for cells in block.columns}  # the columns that no row reaches are one object
    held = {key: SeriesCells(text_series(cells)) for key, cells in distinct.items()}
    return Block(block.numbers, [held[id(cells)] for cells in block.columns], block.bad)


def parse_plain(text: str, delimiter: str, width: int) -> list[Cells] | None:
    """None if a row has too many cells, or polars would not give a row for each record."""
    if not text or not delimiter.isascii():
        return None
    try:
        frame = pl.read_csv(
            (delimiter * (width - 1) + "-\n" + text).encode(),  # a full first row, so that no blank one is dropped
            has_header=False,
            separator=delimiter,
            infer_schema=False,
        )
    except pl.exceptions.PolarsError:
        return None
    may_have_comma = ('"' if delimiter == "," else ",") in text
    return [SeriesCells(series, may_have_comma) for series in frame.slice(1)] if frame.width == width else None
