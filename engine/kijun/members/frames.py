"""Columns from Python to a batch: a dict of arrays or lists, or a polars or pandas frame."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from kijun.graph.model import Calculation, Input
from kijun.members.batches import BatchBuilder, holds_forces, no_such_input, two_units
from kijun.members.cells import convert, is_blank
from kijun.members.columns import BadRows, Batch, Column
from kijun.members.headers import Header, Match, matcher_for, role_of
from kijun.members.numerals import USUAL, CellError
from kijun.members.raw import Cells, ListCells, plain_cell
from kijun.members.record_frames import Flat, flat_fields, flat_structs, flat_table, is_polars
from kijun.members.records import field_named, items_of, member_faults
from kijun.members.typed_columns import typed_column
from kijun.problems import KijunError, refusal
from kijun.text import Text
from kijun.units import DATE


def batch_from_columns(calculation: Calculation, columns: Any) -> Batch:
    """A fault in a whole column is raised. A bad cell makes its own member `error`."""
    named = [(Header((str(name),)), column) for name, column in _named(columns)]
    ids = next((column for header, column in named if role_of(header.names[0]) == "id"), None)
    named, lists = _lists_apart(calculation, named)
    matrices = [
        (Header((key,)), each) for fields in lists.values() if "id" not in fields for key, each in fields.items()
    ]
    builder, matcher = BatchBuilder(calculation, _size(named + matrices)), matcher_for(calculation)
    for name, fields in lists.items():
        flat = flat_table(name, fields, ids) if "id" in fields else flat_fields(name, fields, builder.size)
        builder.add(name, *_records(calculation.inputs[name], flat))
    others = []
    for header, column in named:
        match, role = matcher.match(header), role_of(header.names[0])
        if role == "calc":
            builder.bad += _other_calcs(calculation, _cells(column, builder.size))
        elif match.kind == "input" and role is None and not calculation.inputs[match.name].fields:
            builder.add(match.name, *_input(calculation.inputs[match.name], header, match, column, builder.size))
        elif match.kind == "input" and role is None and (structs := flat_structs(match.name, column)):
            builder.add(match.name, *_records(calculation.inputs[match.name], structs))
        elif match.kind != "remark" and role is None:
            others.append((header, match, column))
    for header, match, column in others:
        if match.kind != "unknown":
            builder.add_all([(header, _cells(column, builder.size))])
        elif not builder.may_be_input(match).any() and not (
            match.is_force and holds_forces(match, _cells(column, builder.size)).any()
        ):
            warnings.warn(f"{calculation.name} has no input '{header.text}'; the column is not read.", stacklevel=3)
        elif not _cells(column, builder.size).blank().all():
            raise refusal(header.text, *no_such_input(calculation, header, match))
    return builder.batch()


def _lists_apart(
    calculation: Calculation, named: Sequence[tuple[Header, Any]]
) -> tuple[list[tuple[Header, Any]], dict[str, dict[str, Any]]]:
    """The other columns, and the lists of records that are given field by field."""
    others: list[tuple[Header, Any]] = []
    lists: dict[str, dict[str, Any]] = {}
    for header, column in named:
        match = matcher_for(calculation).match(header)
        is_list = match.kind == "input" and calculation.inputs[match.name].fields
        if is_list and (isinstance(column, Mapping) or hasattr(column, "columns")):
            lists.setdefault(match.name, {}).update((role_of(key) or str(key), each) for key, each in _named(column))
        elif found := field_named(header.names[0], [calculation]):
            lists.setdefault(found[0].name, {})[found[1]] = column
        else:
            others.append((header, column))
    return others, lists


def _records(quantity: Input, flat: Flat) -> tuple[Column, Sequence[BadRows]]:
    lengths, fields = flat
    try:
        items = batch_from_columns(items_of(quantity), {"#": range(lengths.sum()), **fields})
    except KijunError as error:
        problem = error.problems[0]
        raise refusal(Text.same(f"{quantity.name}.") + problem.place, problem.cause, problem.mend) from error
    bad = list(member_faults(quantity.name, items.bad, lengths, ()))
    return Column.of_items(lengths, items.columns, None if lengths.all() else lengths == 0), bad


def _named(columns: Any) -> Iterator[tuple[object, Any]]:
    if hasattr(columns, "get_columns"):
        return ((series.name, series) for series in columns.get_columns())
    if hasattr(columns, "items"):
        return ((name, column) for name, column in columns.items())
    cause = Text(
        "列は dict か、polars か pandas の DataFrame で渡します。",
        "Give a dict of columns, or a polars or pandas DataFrame.",
    )
    raise refusal(type(columns).__name__, cause)


def _is_single(column: Any) -> bool:
    if isinstance(column, list | tuple) and column and isinstance(column[0], Mapping):  # one list of records
        return True
    return (
        isinstance(column, str | bytes | Mapping) or not hasattr(column, "__len__") or getattr(column, "ndim", 1) == 0
    )


def _size(named: Sequence[tuple[Header, Any]]) -> int:
    """A single value stands for a column of that value."""
    sizes = {header.text: len(column) for header, column in named if not _is_single(column)}
    if len(set(sizes.values())) > 1:
        listed = ", ".join(f"{name}: {size}" for name, size in sizes.items())
        raise refusal(
            "columns", Text(f"列の長さがそろっていません（{listed}）。", f"They differ in length ({listed}).")
        )
    return next(iter(sizes.values()), 1)


def _input(quantity: Input, header: Header, match: Match, column: Any, size: int) -> tuple[Column, Sequence[BadRows]]:
    if match.other_unit is not None:
        raise refusal(header.text, *two_units(header, match))
    if quantity.is_list and size > 1 and _is_flat(column):
        cause = Text(
            "1 部材の並びとも、部材ごとの 1 項目とも読めます。",
            "This could be one member's list, or one item for each member.",
        )
        raise refusal(
            header.text, cause, Text("並びの並びにしてください: [[900, 600]]", "Give a list of lists: [[900, 600]].")
        )
    if _is_single(column):
        one, bad = _input(quantity, header, match, [column], 1)
        return _repeated(one, size), [BadRows(np.arange(size), each.field, each.cause, each.mend) for each in bad]
    if quantity.kind == "choice" and not quantity.is_list and (codes := _option_codes(quantity, column)) is not None:
        return Column(codes), ()
    try:
        if quantity.kind == "number" and match.unit is not None:
            convert(1.0, quantity, match.unit)
        if (array := _numeric(column)) is not None and (whole := _as_it_is(quantity, array, match.unit)):
            return whole, ()
    except CellError as error:
        raise refusal(header.text, error.cause, error.mend) from error
    return typed_column(quantity, _cells(column, size), match.unit, USUAL)


def _option_codes(quantity: Input, column: Any) -> np.ndarray[Any, Any] | None:
    """Of an array that holds nothing but the names of options."""
    if not (type(column) is np.ndarray and column.dtype.kind in "UT" and column.ndim == 1):
        return None
    codes = np.full(len(column), np.nan)
    for option in quantity.options:
        np.putmask(codes, column == option.name, option.code)
    return None if np.isnan(codes).any() else codes


def _is_flat(column: Any) -> bool:
    """Plain numbers that are not a column of a frame."""
    array = _numeric(column) if isinstance(column, list | tuple | np.ndarray) else None
    return array is not None and array.ndim == 1


def _as_it_is(quantity: Input, array: np.ndarray[Any, Any], unit: str | None) -> Column | None:
    """An array that needs no reading cell by cell."""
    if array.ndim != 1 + quantity.is_list or not array.size:
        return None
    if quantity.kind == "yes/no" and (array.dtype.kind == "b" or ((array == 0) | (array == 1)).all()):
        return Column(array.astype(np.float64, copy=False))
    if quantity.kind != "number" or quantity.unit == DATE or array.dtype.kind == "b":
        return None
    with np.errstate(over="ignore"):
        data = convert(array.astype(np.float64, copy=False), quantity, unit)
    return Column(data, lengths=np.full(len(data), array.shape[1]) if quantity.is_list else None)


def _repeated(column: Column, size: int) -> Column:
    def repeat(array: Any) -> Any:
        return None if array is None else np.broadcast_to(array, (size, *array.shape[1:]))

    data, missing, lengths, codes = map(repeat, (column.data, column.missing, column.lengths, column.bar_codes))
    return Column(data, missing, lengths, codes, column.bar_sets)


def _numeric(column: Any) -> np.ndarray[Any, Any] | None:
    """The column itself, not a copy, if it holds only numbers or only booleans."""
    if is_polars(column):
        is_plain = column.dtype.is_float() or column.dtype.is_integer() or str(column.dtype) == "Boolean"
        column = column.to_numpy() if is_plain and not column.has_nulls() else None
    elif hasattr(column, "isna"):
        column = column.to_numpy() if isinstance(column.dtype, np.dtype) else None
    elif isinstance(column, list | tuple | range) and set(map(type, column)) <= {int, float}:
        column = np.array(column)
    if not isinstance(column, np.ndarray) or column.dtype.kind not in "fiub" or np.ma.is_masked(column):
        return None
    # Subclasses are left to the cell reader: some carry units of their own.
    return np.asarray(column) if type(column) in (np.ndarray, np.memmap, np.ma.MaskedArray) else None


def _cells(column: Any, size: int) -> Cells:
    if _is_single(column):
        return ListCells([plain_cell(column)] * size)
    if is_polars(column):
        from kijun.members.series import cells_of

        return cells_of(column)
    if hasattr(column, "isna") and not (isinstance(column.dtype, np.dtype) and column.dtype.kind == "f"):
        column = column.to_numpy(dtype=object, na_value=None, copy=True)  # pandas has no other mark for missing text
    if isinstance(column, np.ndarray) and column.ndim == 1 and column.dtype.kind in "fiubUT":
        return ListCells(column.tolist())
    return ListCells(map(plain_cell, column))


def _other_calcs(calculation: Calculation, cells: Cells) -> list[BadRows]:
    codes, names = cells.distinct()
    is_other = np.array([not is_blank(name) and str(name).strip() != calculation.name for name in names], bool)
    cause = Text(f"この行の計算は {calculation.name} ではありません。", f"This row is not for {calculation.name}.")
    return [BadRows(np.flatnonzero(is_other[codes]), "calc", cause)] if is_other.any() else []
