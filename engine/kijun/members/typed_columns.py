"""A written column to a typed one, parsing each distinct cell once."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from kijun.graph.model import Input
from kijun.members import limits
from kijun.members.cells import Reading, convert, read_cell
from kijun.members.columns import BadRows, Column, Floats, Rows
from kijun.members.numerals import CellError, Marks
from kijun.members.raw import Cells, Split
from kijun.text import Text
from kijun.units import DATE

_MOST_LIST_CELLS = 20_000_000  # a list column is as wide as its longest row


def typed_column(quantity: Input, cells: Cells, unit: str | None, marks: Marks) -> tuple[Column, list[BadRows]]:
    if quantity.kind == "number" and not quantity.is_list and quantity.unit != DATE:
        return column_from(quantity, cells.split(marks), unit, marks)
    return column_from(quantity, Split(np.zeros(len(cells)), *cells.distinct()), unit, marks)


def column_from(quantity: Input, split: Split, unit: str | None, marks: Marks) -> tuple[Column, list[BadRows]]:
    data, codes, bad = split.numbers, split.codes, []
    if len(data) and (codes is None or codes.min() < 0):
        try:
            with np.errstate(over="ignore"):
                data = convert(data, quantity, unit)
        except CellError as error:
            rows = np.arange(len(data)) if codes is None else np.flatnonzero(codes < 0)
            bad.append(BadRows(rows, quantity.name, error.cause, error.mend))
    if codes is None:
        return Column(data), bad
    readings: list[Reading] = []
    errors: dict[tuple[Text, Text], int] = {}
    error_of = np.full(len(split.others) + 1, -1, np.intp)  # each look-up ends with an entry for the code -1
    for code, cell in enumerate(split.others):
        try:
            readings.append(read_cell(quantity, cell, unit, marks))
        except CellError as error:
            readings.append(None)
            error_of[code] = errors.setdefault((error.cause, error.mend), len(errors))
    if errors:
        causes = list(errors)
        bad += [BadRows(rows, quantity.name, *causes[code]) for code, rows in rows_by_code(error_of[codes])]
    if quantity.is_list:
        return _list_column(quantity, readings, codes, bad), bad
    return _number_column(data, readings, codes), bad


def rows_by_code(codes: Rows) -> Iterator[tuple[int, Rows]]:
    """Each code that is not negative, with its rows."""
    if len(codes) and codes.min() == codes.max() >= 0:
        yield int(codes[0]), np.arange(len(codes))
        return
    rows = np.flatnonzero(codes >= 0)
    rows = rows[np.argsort(codes[rows], kind="stable")]
    for part in np.split(rows, np.flatnonzero(np.diff(codes[rows])) + 1) if len(rows) else ():
        yield int(codes[part[0]]), part


def _number_column(numbers: Floats, readings: Sequence[Reading], codes: Rows) -> Column:
    values = np.array([*(each if isinstance(each, float) else 0.0 for each in readings), 0.0])
    missing = np.array([*(each is None for each in readings), False])[codes]
    bar_sets = [each for each in readings if isinstance(each, tuple)]
    is_bars = np.array([*(isinstance(each, tuple) for each in readings), False])
    return Column(
        np.where(codes < 0, numbers, values[codes]),
        missing if missing.any() else None,
        bar_codes=np.where(is_bars, is_bars.cumsum() - 1, -1)[codes] if bar_sets else None,
        bar_sets=bar_sets,
    )


def _list_column(quantity: Input, readings: Sequence[Reading], codes: Rows, bad: list[BadRows]) -> Column:
    lists = [each if isinstance(each, list) else [] for each in readings]
    longest = min(limits.LIST_ITEMS, max(1, _MOST_LIST_CELLS // max(1, len(codes))))
    lengths = np.array([len(each) for each in lists], np.intp)
    if (lengths > longest).any():
        cause = Text("この行数の表には、並びが長すぎます。", "This list is too long for a table of so many rows.")
        mend = Text("この部材を別のファイルに分けてください。", "Move this member to a file of its own.")
        bad.append(BadRows(np.flatnonzero(lengths[codes] > longest), quantity.name, cause, mend))
        lengths[lengths > longest] = 0
    data = np.ones((len(lists), lengths.max(initial=1)))
    for row, items in enumerate(lists):
        data[row, : lengths[row]] = items[: lengths[row]]
    return Column(data[codes], lengths[codes] == 0, lengths[codes])


def _overlaid_records(under: Column, over: Column) -> Column:
    assert under.lengths is not None and over.lengths is not None
    assert under.starts is not None and over.starts is not None and over.missing is not None
    before, after = (
        max([int(lengths.sum()), *(len(each.data) for each in column.fields.values())])
        for column, lengths in ((under, under.lengths), (over, over.lengths))
    )
    size = before + after

    def spread(column: Column | None, start: int) -> Column:
        data, missing, codes = np.zeros(size), np.ones(size, bool), np.full(size, -1)
        if column is None:
            return Column(data, missing)
        own = slice(start, start + len(column.data))
        data[own], missing[own] = column.data, False if column.missing is None else column.missing
        codes[own] = -1 if column.bar_codes is None else column.bar_codes
        return Column(data, missing, None, codes, column.bar_sets)

    names, keep = {**under.fields, **over.fields}, over.missing
    fields = {
        name: overlaid(spread(under.fields.get(name), 0), spread(over.fields.get(name), before)) for name in names
    }
    lengths = np.where(keep, under.lengths, over.lengths)
    return Column(
        under.data, lengths == 0, lengths, starts=np.where(keep, under.starts, over.starts + before), fields=fields
    )


def overlaid(under: Column, over: Column) -> Column:
    """One input that came in two columns: `over` wherever it has something."""
    if over.missing is None or under.missing is None:
        return over if over.missing is None else under
    keep = over.missing
    if under.starts is not None and over.starts is not None:
        return _overlaid_records(under, over)
    if under.lengths is not None and over.lengths is not None:
        width = max(under.data.shape[1], over.data.shape[1])
        below, above = (
            np.pad(c.data, ((0, 0), (0, width - c.data.shape[1])), constant_values=1) for c in (under, over)
        )
        return Column(np.where(keep[:, None], below, above), under.missing & keep, under.lengths + over.lengths)
    bar_sets, bar_codes = [*under.bar_sets, *over.bar_sets], np.full(len(keep), -1, np.intp)
    for column, offset in ((under, 0), (over, len(under.bar_sets))):
        if column.bar_codes is not None:
            bar_codes = np.where(column.bar_codes >= 0, column.bar_codes + offset, bar_codes)
    data = np.where(keep, under.data, over.data)
    return Column(data, under.missing & keep, None, bar_codes if bar_sets else None, bar_sets)
