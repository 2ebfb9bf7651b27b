"""Lists of records from Python arrays and frames, laid end to end without a loop over members."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import chain
from typing import Any

import numpy as np

from kijun.members.columns import Rows
from kijun.problems import refusal
from kijun.text import Text

Flat = tuple[Rows, dict[str, Any]]  # how many items each member has, and a column of all items for each field


def is_polars(column: Any) -> bool:
    return type(column).__module__.startswith("polars.")


def flat_fields(name: str, fields: Mapping[str, Any], size: int) -> Flat:
    """Each field is a matrix with a row for each member, a list of lists, a polars list column, or one value for all."""
    lengths: Rows | None = None
    flat = {}
    for key, column in fields.items():
        own, flat[key] = _flat(f"{name}.{key}", column, size)
        if lengths is not None and own is not None and not np.array_equal(lengths, own):
            cause = Text(
                "項目の数が他の列と違います。", "Its members have other numbers of items than in the other fields."
            )
            raise refusal(f"{name}.{key}", cause)
        lengths = own if lengths is None else lengths
    return np.ones(size, np.intp) if lengths is None else lengths, flat


def _flat(name: str, column: Any, size: int) -> tuple[Rows | None, Any]:
    if isinstance(column, str) or np.isscalar(column) or column is None:
        return None, column
    if is_polars(column) and column.dtype.is_nested():
        lists = column.arr.to_list() if hasattr(column.dtype, "size") else column
        lengths = lists.list.len().fill_null(0).to_numpy().astype(np.intp)
        return lengths, lists.filter(lengths > 0).explode()
    if getattr(column, "ndim", 1) == 2:
        matrix = column if isinstance(column, np.ndarray) else column.to_numpy()
        return np.full(size, matrix.shape[1]), matrix.reshape(-1)
    rows = [() if row is None else row for row in column]
    if not all(isinstance(row, list | tuple | np.ndarray) for row in rows):
        cause = Text("部材ごとの並びが必要です。", "This needs a list of items for each member.")
        raise refusal(name, cause, Text("並びの並びか行列にしてください。", "Give a list of lists, or a matrix."))
    return np.fromiter(map(len, rows), np.intp, size), list(chain.from_iterable(rows))


def flat_structs(name: str, column: Any) -> Flat | None:
    """Of a polars column of lists of structs."""
    if not (is_polars(column) and hasattr(getattr(column.dtype, "inner", None), "fields")):
        return None
    lengths, items = _flat(name, column, len(column))
    assert lengths is not None
    return lengths, {each.name: each for each in items.struct.unnest()}


def flat_table(name: str, items: Mapping[str, Any], ids: Any) -> Flat:
    """A table with a row for each item, whose column `id` names the member."""
    import polars as pl

    if ids is None:
        cause = Text(
            "id で結び付けるには、部材にも id の列が必要です。", "To be joined by id, the members need an id column."
        )
        raise refusal(name, cause)
    members, own = (
        (each if is_polars(each) else pl.Series(each.tolist() if getattr(each, "dtype", 0) == "O" else np.asarray(each)))
        .cast(pl.String).to_frame("id").with_row_index(index)
        for each, index in ((ids, "member"), (items["id"], "item"))
    )  # fmt: skip
    if len(strays := own.join(members, on="id", how="anti")):
        stray = strays["id"][0]
        raise refusal(name, Text(f"id が {stray} の部材はありません。", f"No member has the id {stray}."))
    pairs = members.join(own, on="id").sort("member", "item")
    order = pairs["item"].to_numpy()
    is_in_order = np.array_equal(order, np.arange(len(own)))
    fields = {key: column if is_in_order else _gathered(column, order) for key, column in items.items() if key != "id"}
    return np.bincount(pairs["member"].to_numpy(), minlength=len(members)), fields


def _gathered(column: Any, order: Rows) -> Any:
    if is_polars(column):
        return column.gather(order)
    if hasattr(column, "take"):
        return column.take(order)
    return [column[at] for at in order.tolist()] if isinstance(column, list | tuple) else column
