"""CSV and TSV. A small file is read without polars, whose import would take longer than the check."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice, pairwise
from typing import BinaryIO

import numpy as np

from kijun.members import limits
from kijun.members.body import Block, block_of, tables_of
from kijun.members.columns import BadRows
from kijun.members.decoding import decoded_pieces
from kijun.members.layout import HEAD_ROWS, Layout, find_layout, names_column, no_calc, no_header, require_calc
from kijun.members.request import Request
from kijun.members.slips import QUOTE_IT
from kijun.members.table import Origin, Table, Tell
from kijun.problems import KijunError, refusal
from kijun.text import Text

SMALL_CHARACTERS = 256_000
_DELIMITERS = ",\t;"
_BLOCK_CELLS = 2_000_000
_TOO_MANY = (
    Text(
        "この行は見出しより列が多く、値がずれているおそれがあります。",
        "This row has more cells than the header, so its values may have shifted.",
    ),
    QUOTE_IT,
)


def delimited_tables(stream: BinaryIO, name: str, request: Request, tell: Tell) -> Iterator[Table]:
    pieces = decoded_pieces(stream, name, tell)
    start = next(pieces)
    hint = re.match(r'"?sep=(.)"?\n', start)  # Excel's own way of naming the delimiter
    origin, layout = _header(start, name, hint[1] if hint else _DELIMITERS, request)
    texts = _whole_records(chain([start], pieces), origin)
    if layout is None:
        yield from _transposed(texts, origin, request, tell)
    else:
        require_calc(origin, layout, request)
        yield from tables_of(origin, layout, _blocks(texts, origin, layout, len(start) > SMALL_CHARACTERS), tell)


def _transposed(texts: Iterable[tuple[str, int, bool]], origin: Origin, request: Request, tell: Tell) -> list[Table]:
    from kijun.members.workbooks.sheet import CellCount, Sheet
    from kijun.members.workbooks.sheet_table import sheet_table

    sheet = Sheet("", CellCount(origin.file))
    rows = (row for text, _, _ in texts for row in _reader(io.StringIO(text), origin.delimiter))
    for number, row in enumerate(rows, 1):
        if number > limits.COLUMNS:
            raise limits.too_wide(origin.words)
        for column, cell in enumerate(row):
            if cell.strip():
                sheet.put(number, column, cell)
    tables = sheet_table(origin, sheet, request, tell) or []
    for table in tables:
        if "calc" not in table.roles and request.calc is None and not request.is_guessing:
            raise no_calc(origin)
        # One cell too many moves a value to the next member, and the last one out to a column with no id.
        for header, cells in table.columns if table.ids.blank()[-1] else ():
            if cells[len(table) - 1]:
                raise refusal(origin.row(int(header.letter)), *_TOO_MANY)
    return tables


def _reader(lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    csv.field_size_limit(max(csv.field_size_limit(), limits.ROW_BYTES))
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _header(start: str, name: str, delimiters: str, request: Request) -> tuple[Origin, Layout | None]:
    """No layout, if the table has a member in each column."""
    found: list[tuple[Origin, Layout]] = []
    turned: list[tuple[int, Origin]] = []
    for delimiter in delimiters:
        origin = Origin(name, delimiter=delimiter)
        head = list(islice(_reader(io.StringIO(start[: limits.ROW_BYTES]), delimiter), HEAD_ROWS))
        if len(delimiters) > 1 and found and all(len(row) < 2 for row in head):
            continue
        if (width := max(map(len, head), default=0)) > 1 and names_column(head, request) is not None:
            turned.append((width, origin))
        elif layout := find_layout(origin, head, request):
            found.append((origin, layout))
    best = max(found, key=lambda each: (len(each[1].roles), each[1].width), default=None)
    if turned and (best is None or best[1].width < max(width for width, _ in turned)):
        return max(turned, key=lambda each: each[0])[1], None
    if best is None:
        raise no_header(name, is_empty=not start.strip())
    return best


def _records(delimiter: str, is_plain: bool) -> re.Pattern[str]:
    """Whole records. Plain ones have quotes only right round a cell, which every reader takes in the same way."""
    mark = re.escape(delimiter)
    cell = r'"(?:[^"]++|"")*+"'
    if is_plain:
        return re.compile(rf'(?:(?:[^"\n]++|(?<![^{mark}\n]){cell}(?=[{mark}\n]))*+\n)*+')
    field = rf' *+(?:{cell} *+|(?!")[^{mark}\n]*+)'
    return re.compile(rf"(?:{field}(?:{mark}{field})*+\n)*+")


def _whole_records(pieces: Iterator[str], origin: Origin) -> Iterator[tuple[str, int, bool]]:
    """Runs of records, each with its number of lines and whether it is plain."""
    rest, line = "", 1
    for piece in chain(pieces, [None]):
        text = rest + (piece if piece is not None else "\n" if rest else "")
        if (long := _long_line(text)) is not None:
            raise _too_long(origin, line + text.count("\n", 0, long))
        end = plain_end = text.rfind("\n") + 1
        if '"' in text:
            plain_end = end = _matched(_records(origin.delimiter, True), text, 0)
            end = _matched(_records(origin.delimiter, False), text, end)
        if lines := text.count("\n", 0, end):
            yield text[:end], lines, end == plain_end
        rest, line = text[end:], line + lines
        if rest and (piece is None or len(rest) > limits.ROW_BYTES):
            raise _unclosed(origin, line)


def _long_line(text: str) -> int | None:
    """Where the first line that is over the limit starts."""
    start = 0
    while len(text) - start > limits.ROW_BYTES:
        if (end := text.rfind("\n", start, start + limits.ROW_BYTES + 1)) < 0:
            return start
        start = end + 1
    return None


def _matched(pattern: re.Pattern[str], text: str, start: int) -> int:
    match = pattern.match(text, start)
    return match.end() if match else start


def _unclosed(origin: Origin, line: int) -> KijunError:
    cause = Text('引用符 " が正しく閉じていません。', 'A quote (") is not closed properly.')
    return refusal(origin.row(line), cause, Text("この行の引用符を直してください。", "Mend the quotes in this row."))


def _too_long(origin: Origin, line: int) -> KijunError:
    return limits.too_much(origin.row(line), Text("1 行の長さ", "The length of a row"), limits.ROW_BYTES, "bytes")


def _blocks(texts: Iterable[tuple[str, int, bool]], origin: Origin, layout: Layout, is_big: bool) -> Iterator[Block]:
    done, most = 0, max(1, _BLOCK_CELLS // layout.width)
    for text, count, is_plain in texts:
        if done < layout.end:
            lines = io.StringIO(text[: limits.ROW_BYTES])
            done += len(list(islice(_reader(iter(lines.readline, ""), origin.delimiter), layout.end - done)))
            text, count = text[lines.tell() :], count - text.count("\n", 0, lines.tell())
        if is_big:
            from kijun.members import series

            # Short rows cost a full row of memory each, so a text of very many goes a block at a time.
            is_dense = count * layout.width <= 4 * len(text)
            if is_plain and is_dense and (columns := series.parse_plain(text, origin.delimiter, layout.width)):
                block = Block(np.arange(done + 1, done + 1 + len(columns[0])), columns)
                yield _unswallowed(block, origin) if len(block.numbers) < count else block
                done += len(columns[0])
                continue
        records = _reader(io.StringIO(text), origin.delimiter)
        while rows := _some(records, most, origin, done):
            block = _block(rows, done, layout.width, origin.delimiter)
            if len(block.numbers):
                block = _unswallowed(block, origin) if '"' in text else block
                yield series.in_series(block) if is_big else block
            done += len(rows)


def _unswallowed(block: Block, origin: Origin) -> Block:
    """A `"` typed as a ditto mark opens a quote, which runs on to the next one and takes the rows between with it."""
    mark, most = re.escape(origin.delimiter), min(max(2, len(block.columns) - 2), 20)
    swallowed = rf"^[ ]*[{mark}\n][^\n]*\n[^\n]*{mark}|^[ ]*\n[^\n]*{mark}[ ]*$|\n(?:[^{mark}\n]*{mark}){{{most}}}"
    if rows := [int(found.argmax()) for cells in block.columns if (found := cells.matching(swallowed)).any()]:
        raise refusal(
            origin.row(int(block.numbers[min(rows)])),
            Text(
                '引用符 " から次の " までが 1 つのセルになり、間の行が消えてしまいます。',
                'From a quote (") here to the next one is read as one cell, so the rows between would vanish.',
            ),
            Text('「同上」の " なら、省略せずに書いてください。', 'If the " is a ditto mark, write the value out.'),
        )
    return block


def _some(records: Iterator[list[str]], most: int, origin: Origin, done: int) -> list[list[str]]:
    rows: list[list[str]] = []
    try:
        rows.extend(islice(records, most))
    except csv.Error as error:
        raise _too_long(origin, done + len(rows) + 1) from error
    return rows


def _block(rows: list[list[str]], done: int, width: int, delimiter: str) -> Block:
    numbers = np.array([number for number, row in enumerate(rows, done + 1) if any(row)], np.intp)
    rows = [row for row in rows if any(row)]
    shifted = [index for index, row in enumerate(rows) if len(row) > width and _may_have_shifted(row, width, delimiter)]
    bad = [BadRows(np.array(shifted, np.intp), "(row)", *_TOO_MANY)] if shifted else []
    return block_of([row[:width] for row in rows], numbers, width, bad)


def _may_have_shifted(row: Sequence[str], width: int, delimiter: str) -> bool:
    """A delimiter at the end of a row is harmless, unless the row may hold a 1,200 that was not quoted."""
    if any(cell.strip() for cell in row[width:]):
        return True
    return delimiter == "," and any(
        re.fullmatch(r"-?[0-9]{1,3},[0-9]{3}(?:[^0-9].*)?", f"{a},{b}") for a, b in pairwise(row)
    )
