"""The rows of a table."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from kijun.language.build_statements import parse_statement
from kijun.language.outline import STRING_OR_COMMENT, Line
from kijun.language.source import Span, error_at
from kijun.language.statements import Table, TableRow
from kijun.problems import KijunError, Problem
from kijun.text import Text


def cells(row: Span) -> list[Span]:
    """What stands between the bars of a row, without the spaces around it."""
    code = STRING_OR_COMMENT.sub(lambda found: '"' * len(found[0]), row.text)
    if not (code.startswith("|") and code.endswith("|")):
        raise error_at(
            row,
            Text("表の行は | で始めて | で終えます。", "A row of a table starts and ends with |."),
            Text("例: | slab | 1.5 |", "For example: | slab | 1.5 |"),
        )
    spans = []
    for cell in re.finditer(r"\|([^|]*)(?=\|)", code):
        start = row.start + cell.end(1) - len(cell[1].lstrip())
        spans.append(Span(row.source, start, start + len(cell[1].strip())))
    return spans


def with_rows(table: Table, lines: Sequence[Line]) -> Table:
    written, keys = row_spans(lines), len(table.by)
    if len(written) < (2 if table.across else 1):
        cause = Text("表に行がありません。", "The table has no rows.")
        raise error_at(table.span, cause, Text("行を字下げして続けてください。", "Indent its rows beneath it."))
    if table.across:
        header = tuple(parse_statement(cell, "key_cell") for cell in cells(written.pop(0))[keys:])
        table = replace(table, header=header)
    return replace(table, rows=rows_of(written, keys, len(table.header) if table.across else 1))


def row_spans(lines: Sequence[Line]) -> list[Span]:
    """Without the rules that only divide a header from the rows."""
    return [row.span for line in lines for row in flattened(line) if row.span.text.strip("|-: ")]


def rows_of(written: Sequence[Span], keys: int, results: int, key_start: str = "key_cell") -> tuple[TableRow, ...]:
    width = keys + max(1, results)
    rows: list[TableRow] = []
    problems: list[Problem] = []
    for row in written:
        try:
            found = cells(row)
            if len(found) != width or not results:
                raise error_at(
                    row,
                    Text(f"欄が {width} 個必要ですが {len(found)} 個です。", f"{len(found)} cells, not {width}."),
                    Text("キーごとに1欄、続けて値の欄を書きます。", "Write a cell for each key, then the results."),
                )
            parsed = [parse_statement(c, key_start if i < keys else "result_cell") for i, c in enumerate(found)]
            rows.append(TableRow(span=row, keys=tuple(parsed[:keys]), results=tuple(parsed[keys:])))
        except KijunError as error:
            problems += error.problems
    if problems:
        raise KijunError(*problems)
    return tuple(rows)


def flattened(line: Line) -> list[Line]:
    """Rows that are indented unevenly are still rows."""
    rows, pending = [], [line]
    while pending:
        rows.append(pending.pop())
        pending.extend(reversed(rows[-1].children))
    return rows
