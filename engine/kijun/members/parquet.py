"""Parquet, a run of rows at a time."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO

import numpy as np
import polars as pl

from kijun.members import limits
from kijun.members.body import Block, tables_of
from kijun.members.layout import find_layout, no_header, require_calc
from kijun.members.numerals import quoted
from kijun.members.request import Request
from kijun.members.series import cells_of
from kijun.members.table import Origin, Table, Tell
from kijun.problems import refusal
from kijun.text import Text

_BLOCK_CELLS = 2_000_000


def parquet_tables(stream: BinaryIO, name: str, request: Request, tell: Tell) -> Iterator[Table]:
    with _scanning(name):
        frame = pl.scan_parquet(stream)
        names, size = frame.collect_schema().names(), frame.select(pl.len()).collect().item()
    if size > limits.ROWS:
        raise limits.too_long(name)
    origin = Origin(name)
    if (layout := find_layout(origin, [names], request)) is None:
        raise no_header(name)
    require_calc(origin, layout, request)

    def blocks(step: int) -> Iterator[Block]:
        for start in range(0, size, step):
            with _scanning(name):
                columns = [cells_of(series) for series in frame.slice(start, step).collect().rechunk()]
            yield Block(np.arange(start + 1, start + 1 + len(columns[0])), columns)

    yield from tables_of(origin, layout, blocks(_BLOCK_CELLS // len(names)), tell)


@contextmanager
def _scanning(name: str) -> Iterator[None]:
    try:
        yield
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException) as error:
        cause = Text(
            f"Parquet として読めません（{quoted(error)}）。", f"This cannot be read as Parquet ({quoted(error)})."
        )
        raise refusal(name, cause, Text("書き出し直してください。", "Export it again.")) from error
