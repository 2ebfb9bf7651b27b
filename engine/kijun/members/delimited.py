"""CSV and TSV. A small file is read without polars, whose import would take longer than the check."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice, pairwise
from typing import BinaryIO

import numpy as np

from kijun.graph.model import Calculation
from kijun.members import limits
from kijun.members.body import Block, block_of, tables_of
from kijun.members.columns import BadRows
from kijun.members.decoding import decoded_pieces
from kijun.members.layout import HEAD_ROWS, Layout, find_layout, no_header, require_calc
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
    Text(
        '1,200 のようにコンマを含む値は "1,200" と引用符で囲んでください。',
        'Put quotes round a value with a comma: "1,200".',
    ),
)


def delimited_tables(stream: BinaryIO, name: str, calculation: Calculation | None, tell: Tell) -> Iterator[Table]:
    pieces = decoded_pieces(stream, name, tell)
    start = next(pieces)
    hint = re.match(r'"?sep=(.)"?\n', start)  # Excel's own way of naming the delimiter
    origin, layout = _header(start, name, hint[1] if hint else _DELIMITERS, calculation)
    require_calc(origin, layout, calculation)
    texts = _whole_records(chain([start], pieces), origin)
    yield from tables_of(origin, layout, _blocks(texts, origin, layout, len(start) > SMALL_CHARACTERS), tell)


def _reader(lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    csv.field_size_limit(max(csv.field_size_limit(), limits.ROW_BYTES))
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _header(start: str, name: str, delimiters: str, calculation: Calculation | None) -> tuple[Origin, Layout]:
    found = []
    for delimiter in delimiters:
        origin = Origin(name, delimiter=delimiter)
        head = list(islice(_reader(io.StringIO(start[: limits.ROW_BYTES]), delimiter), HEAD_ROWS))
        if layout := find_layout(origin, head, calculation):
            found.append((origin, layout))
    if not found:
        raise no_header(name, is_empty=not start.strip())
    return max(found, key=lambda each: (len(each[1].roles), each[1].width))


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
            text = text[lines.tell() :]
        if is_big:
            from kijun.members import series

            # Short rows cost a full row of memory each, so a text of very many goes a block at a time.
            is_dense = count * layout.width <= 4 * len(text)
            if is_plain and is_dense and (columns := series.parse_plain(text, origin.delimiter, layout.width)):
                yield Block(np.arange(done + 1, done + 1 + len(columns[0])), columns)
                done += len(columns[0])
                continue
        records = _reader(io.StringIO(text), origin.delimiter)
        while rows := _some(records, most, origin, done):
            block = _block(rows, done, layout.width, origin.delimiter)
            if len(block.numbers):
                yield series.in_series(block) if is_big else block
            done += len(rows)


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
