"""The results of a run as a polars frame, with a row for each member."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import polars as pl

from kijun.dates import date_text
from kijun.evaluate.run import Run
from kijun.evaluate.status import Fault, Standing, Status
from kijun.members.columns import Rows
from kijun.members.model import Coded
from kijun.members.series import text_series
from kijun.tables.columns import HEADERS, LAST_HEADERS, clauses_of, governing_in, waivers_in
from kijun.tables.messages import Notices
from kijun.tables.values import Chosen


def results_frame(run: Run, notices: Notices, values: Sequence[Chosen], lang: str) -> pl.DataFrame:
    members = run.members
    ratio, governing, checks = governing_in(run)
    waivers = (
        (np.array([at]), f"{check.name} ({signed.by}: {signed.reason})") for at, check, signed in waivers_in(run)
    )
    columns = (
        _texts(members.ids),
        _texts(members.cases),
        _texts(members.calcs),
        pl.Series([status.word for status in Status]).gather(run.codes),
        pl.Series(np.where(np.isfinite(ratio), ratio, np.nan), nan_to_null=True),
        pl.Series([check and check.name for check in checks], dtype=pl.String).gather(governing),
        pl.Series([check and clauses_of(check) for check in checks], dtype=pl.String).gather(governing),
        _gathered(waivers, len(run), "; "),
        _gathered(((rows, fault.render(lang)) for rows, fault in _faults(run)), len(run), " | "),
    )
    checked = np.zeros(len(run), bool)
    for group, results in zip(members.groups, run.results, strict=True):
        checked[group.positions] = results.checked
    last = (
        pl.Series(checked),
        pl.Series([standing.label.get(lang) for standing in Standing]).gather(run.standings),
        _gathered(((rows, notice.words.get(lang)) for rows, notice in notices), len(run), " | "),
    )
    headers = (*HEADERS, *(each.header for each in values), *LAST_HEADERS)
    return pl.DataFrame(dict(zip(headers, (*columns, *(_value(each, run) for each in values), *last), strict=True)))


def _texts(cells: Sequence[str]) -> pl.Series:
    if isinstance(cells, Coded):
        return _texts(cells.values).gather(cells.codes)
    series = text_series(cells)
    is_empty = series.str.len_bytes() == 0
    if is_empty.all():
        return series.clear(len(series))
    return series.set(is_empty, None) if is_empty.any() else series


def _faults(run: Run) -> Iterator[tuple[Rows, Fault]]:
    for bad in run.members.unplaced:
        yield bad.rows, Fault(Status.ERROR, bad.field, bad.cause, bad.mend)
    for group, results in zip(run.members.groups, run.results, strict=True):
        yield from ((group.positions[rows], fault) for rows, fault in results.faults())


def _gathered(found: Iterable[tuple[Rows, str]], size: int, separator: str) -> pl.Series:
    """For each row, all the texts that name it."""
    column = pl.repeat(None, size, dtype=pl.String, eager=True)
    if not (pairs := list(found)):
        return column
    rows, texts = zip(*pairs, strict=True)
    which = np.repeat(np.arange(len(rows)), [len(each) for each in rows])
    each = pl.DataFrame({"row": np.concatenate(rows), "text": pl.Series(texts, dtype=pl.String).gather(which)})
    if each["row"].n_unique() < len(each):
        each = each.group_by("row").agg(pl.col("text").str.join(separator))
    index = np.full(size, len(each))
    index[each["row"].to_numpy()] = np.arange(len(each))
    return pl.concat([each["text"], column.head(1)]).gather(index)


def _value(chosen: Chosen, run: Run) -> pl.Series:
    numbers = pl.Series(chosen.numbers(run), nan_to_null=True)
    if chosen.kind == "choice":
        return numbers.replace_strict(chosen.words, default=None, return_dtype=pl.String)
    if chosen.kind == "date":
        return numbers.replace_strict(
            {day: date_text(day) for day in numbers.drop_nulls().unique()}, default=None, return_dtype=pl.String
        )
    return numbers == 1 if chosen.kind == "yes/no" else numbers
