"""Writes frames of results one after another into one file, which takes its place only when it is whole."""

from __future__ import annotations

import codecs
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import polars as pl

from kijun.files import replacing
from kijun.members.series import SeriesCells

Add = Callable[[pl.DataFrame], None]

# A spreadsheet would take such a cell of a CSV file for a formula. After an apostrophe it is text.
_RUNS = r"^(\s*[=+\-@＝＋－＠]|[\t\r\n])"
_FROM_USERS = ("id", "case", "calc", "problems", "notices")  # the others start with a name from the rules


@contextmanager
def writing(path: Path) -> Iterator[Add]:
    with replacing(path, rescue=True) as scratch:
        suffix = path.suffix.lower()
        if suffix == ".xlsx":
            from kijun.tables.results_sheet import sheet_writer as writer
        else:
            writer = _parquet_writer if suffix == ".parquet" else _csv_writer
        try:
            with writer(scratch) as add:
                yield add
        except pl.exceptions.ComputeError as error:
            if "os error" not in str(error):
                raise
            raise OSError(str(error)) from error  # how polars reports a full disk


@contextmanager
def _csv_writer(path: Path) -> Iterator[Add]:
    with path.open("wb", buffering=0) as file:
        file.write(codecs.BOM_UTF8)  # without it, Excel takes the file for Shift_JIS

        def add(frame: pl.DataFrame) -> None:
            risky = [name for name in _FROM_USERS if SeriesCells(frame[name]).matching(_RUNS).any()]
            inert = frame.with_columns(pl.col(risky).str.replace(_RUNS, "'${1}")) if risky else frame
            inert.write_csv(file, include_header=file.tell() == len(codecs.BOM_UTF8), line_terminator="\r\n")

        yield add


@contextmanager
def _parquet_writer(path: Path) -> Iterator[Add]:
    """polars cannot append to a Parquet file, so the frames wait on disk."""
    with tempfile.TemporaryDirectory(prefix=".kijun-", dir=path.parent) as folder:
        parts: list[Path] = []

        def add(frame: pl.DataFrame) -> None:
            parts.append(Path(folder, f"{len(parts)}.parquet"))
            frame.write_parquet(parts[-1], compression="lz4")

        yield add
        pl.scan_parquet(parts, glob=False, hive_partitioning=False).sink_parquet(path)
