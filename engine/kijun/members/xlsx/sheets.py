"""Which sheets of a workbook hold members, and their tables."""

from __future__ import annotations

import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import BinaryIO
from xml.parsers import expat

import numpy as np

from kijun.graph.model import Calculation
from kijun.members import limits
from kijun.members.body import block_of, tables_of
from kijun.members.headers import matcher_for, split_unit
from kijun.members.layout import HEAD_ROWS, Layout, Row, find_layout, no_header, require_calc
from kijun.members.table import Origin, Table, Tell
from kijun.members.xlsx.grid import Grid, too_many_cells
from kijun.members.xlsx.package import Package
from kijun.problems import KijunError, Problem, refusal
from kijun.text import NO_TEXT, Text

CHOICES_SHEET = "#choices"  # where a blank form keeps its drop-down lists
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    expat.ExpatError,
    ValueError,
    LookupError,
    StopIteration,
    EOFError,
    RuntimeError,
)


def workbook_tables(stream: BinaryIO, name: str, calculation: Calculation | None, tell: Tell) -> Iterator[Table]:
    with _unpacking(name):
        package = Package(stream, name)
        grid = Grid(package)
    sheets = [sheet for sheet in package.sheets if sheet.name != CHOICES_SHEET]
    skipped: list[Problem] = []
    without_calc: list[tuple[Origin, Layout]] = []
    for sheet in sheets:
        origin, reason = Origin(name, sheet.name), NO_TEXT
        if sheet.is_hidden:
            reason = Text("非表示のシート", "it is hidden")
        elif sheet.name.startswith("#"):
            reason = Text("名前が # で始まるシート", "its name starts with #")
        else:
            with _unpacking(name):
                rows = grid.rows(sheet.part) if sheet.part else {}
            layout = find_layout(origin, [rows.get(number + 1, ()) for number in range(HEAD_ROWS)], calculation)
            if layout is None:
                reason = (
                    Text("見出しの行がないシート", "it has no header row")
                    if rows
                    else Text("空のシート", "it is empty")
                )
            elif not _has_inputs(layout, calculation):
                reason = Text("計算の指定も入力の列もないシート", "it has no calc column and no inputs")
                without_calc.append((origin, layout))
            else:
                require_calc(origin, layout, calculation)
                tables = list(_tables(origin, layout, rows, tell))
                if len(sheets) > 1:
                    count = sum(map(len, tables))
                    tell(origin.words + Text(f": {count:,} 行を読みました。", f": read, rows of members: {count:,}."))
                yield from tables
        if reason:
            skipped.append(
                Problem(origin.words, Text(f"{reason.ja}なので読んでいません。", f"skipped, because {reason.en}."))
            )
            tell(origin.words + Text.same(": ") + skipped[-1].cause)
    if len(skipped) == len(sheets):
        for origin, layout in without_calc:
            require_calc(origin, layout, calculation)
        raise KijunError(*skipped, *no_header(name).problems)


def _has_inputs(layout: Layout, calculation: Calculation | None) -> bool:
    """Not so of a list of results or of contents, which has ids too."""
    headers = layout.headers.values()
    if "calc" in layout.roles or any(each.unit or any(split_unit(n)[1] for n in each.names) for each in headers):
        return True
    if calculation is None:
        return len([header for header in headers if header.names]) > 3
    return any(matcher_for(calculation).match(header).kind == "input" for header in headers)


def _tables(origin: Origin, layout: Layout, rows: Mapping[int, Row], tell: Tell) -> Iterator[Table]:
    body = {number: row for number, row in rows.items() if number > layout.end}
    width = max([layout.width, *map(len, body.values())])
    if width > limits.COLUMNS:
        raise limits.too_wide(origin.words)
    if width * len(body) > limits.WORKBOOK_CELLS:
        raise too_many_cells(origin.words)
    return tables_of(origin, layout, [block_of(list(body.values()), np.array(list(body), np.intp), layout.width)], tell)


@contextmanager
def _unpacking(name: str) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise refusal(
            name,
            Text(
                "Excel のブック（.xlsx）でないか、壊れています。",
                "This is not an Excel workbook (.xlsx), or it is damaged.",
            ),
            Text(
                "Excel で開いて、.xlsx か CSV で保存し直してください。", "Open it in Excel and save it as .xlsx or CSV."
            ),
        ) from error
