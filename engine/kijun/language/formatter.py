"""Lays a rule file out in the usual way. Words, comments and line breaks stay; only spaces change."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from kijun.language.blocks import read_section
from kijun.language.catalogues import is_row
from kijun.language.meaning import meaning
from kijun.language.outline import STRING_OR_COMMENT, Line, outline, sections
from kijun.language.source import FORMAT, Source, Span, display_width
from kijun.language.spacing import spaced
from kijun.language.tables import cells, flattened
from kijun.problems import KijunError, Problem, refusal
from kijun.text import Text

_STEP = "  "
_ENTRY = re.compile(r'\w+ ".*"')  # of a catalogue, with its label


@dataclass
class _Row:
    """One line of the result. A line in two parts is padded between them, together with its neighbours."""

    depth: int
    code: str = ""
    tail: str = ""
    comment: str = ""


def formatted(name: str, text: str) -> str:
    """`text` has \\n line ends. Raises with every syntax error in it."""
    try:
        said, version = _meanings(Source(name, text)), FORMAT
    except KijunError as error:
        try:
            said, version = _meanings(Source(name, text, 1)), 1  # it may use later words as names
        except KijunError:
            raise error from None
    result = _laid_out(Source(name, text, version))
    try:
        is_same = _meanings(Source(name, result, version)) == said and comments(result) == comments(text)
    except KijunError:
        is_same = False
    if not is_same:
        cause = Text("意味を変えずに整えることができません。", "This cannot be laid out without changing its meaning.")
        raise refusal(
            name,
            cause,
            Text("ファイルはそのままです。不具合としてお知らせください。", "It is left as it is. Please report this."),
        )
    return result


def comments(text: str) -> list[str]:
    return [found.rstrip() for found in STRING_OR_COMMENT.findall(text) if found.startswith("#")]


def _meanings(source: Source) -> list[object]:
    said: list[object] = []
    problems: list[Problem] = []
    for section in sections(source):
        try:
            if declared := read_section(section, ""):
                said.append(meaning(declared))
        except KijunError as error:
            problems += error.problems
    if problems:
        raise KijunError(*problems)
    return said


def _laid_out(source: Source) -> str:
    code: dict[int, _Row] = {}
    for section in sections(source):
        for line in outline(section):
            code.update(_statement(line, "top", 0))
    rows: list[_Row] = []
    pending: list[_Row] = []  # blank lines and comments, which wait to see what follows them
    for number, text in enumerate(source.text.split("\n"), 1):
        comment = "".join(comments(text))
        if row := code.get(number):
            row.comment = comment
            rows += [*_between(pending, rows[-1] if rows else None, row), row]
            pending = []
        else:
            pending.append(_Row(int(not text.startswith("#")), comment=comment))
    rows += _between(pending, rows[-1] if rows else None, _Row(0))
    lines = [text for text, same in groupby(_aligned(rows)) for _ in (same if text else [text])]
    body = "\n".join(lines).strip("\n")
    return body and body + "\n"


def _between(rows: list[_Row], earlier: _Row | None, later: _Row) -> list[_Row]:
    """A comment is indented like the statement below it, unless it ends a clause."""
    for row in rows:
        row.depth = later.depth or (row.depth if earlier else 0)
    starts_block = later.code.startswith(("clause ", "calc ")) and later.depth == 0
    if starts_block and earlier and all(row.comment for row in rows):
        rows.insert(next((i for i, row in enumerate(rows) if not row.depth), len(rows)), _Row(0))
    return rows


def _aligned(rows: Sequence[_Row]) -> Iterator[str]:
    for _, group in groupby(rows, lambda row: (row.depth, bool(row.tail), row.code[:1])):
        run = list(group)
        width = _column_width(row.code for row in run)
        for row in run:
            code = _padded(row.code, width) + _STEP + row.tail if row.tail else row.code
            text = _STEP.join(filter(None, (code, row.comment)))
            yield text and _STEP * row.depth + text


def _statement(line: Line, start: str, depth: int) -> Iterator[tuple[int, _Row]]:
    """The rows of a statement and of all beneath it, by line number."""
    texts = spaced(line.span, start)
    for index, (number, (code, tail)) in enumerate(zip(_code_lines(line.span), texts, strict=True)):
        yield number, _Row(depth + bool(index), code, tail)
    word = texts[0][0].split()[0]
    if start == "detail" and word == "table":
        yield from _table([row.span for child in line.children for row in flattened(child)], depth + 1)
        return
    if start == "item" and word == "catalogue" and line.span.source.format > 1:
        yield from _table([row.span for child in filter(is_row, line.children) for row in flattened(child)], depth + 1)
        yield from (row for child in line.children if not is_row(child) for row in _statement(child, start, depth + 1))
        return
    under = "item" if start == "top" and word != "shared" else "draw" if word == "drawing" else "detail"
    if texts[0][0].split()[:2] == ["for", "each"]:
        under = start
    for child in line.children:
        yield from _statement(child, under, depth + 1)


def _code_lines(span: Span) -> dict[int, str]:
    lines = enumerate(span.text.split("\n"), span.line)
    return {number: text.strip() for number, text in lines if text.strip()[:1] not in ("", "#")}


def _table(rows: Sequence[Span], depth: int) -> Iterator[tuple[int, _Row]]:
    grid = {
        row: [_cell(cell) for cell in cells(row)] for row in rows if row.text.strip("|-: ") and "\n" not in row.text
    }
    columns = max(map(len, grid.values()), default=0)
    widths = [_column_width(each[i] for each in grid.values() if i < len(each)) for i in range(columns)]
    for row in rows:
        if row in grid:
            padded = (f"| {_padded(text, width)} " for text, width in zip(grid[row], widths, strict=False))
            yield row.line, _Row(depth, "".join(padded) + "|")
        elif "\n" not in row.text and widths:
            yield row.line, _Row(depth, "".join("|" + "-" * (width + 2) for width in widths) + "|")
        else:
            for index, (number, text) in enumerate(_code_lines(row).items()):
                code = text.removesuffix("".join(comments(text))).rstrip()
                yield number, _Row(depth + bool(index), code)


def _cell(cell: Span) -> str:
    for start in ("result_cell", "key_cell", "entry_cell"):
        try:
            return spaced(cell, start)[0][0] if cell.text else ""
        except KijunError:
            continue
    return cell.text  # the corner of a header, which may hold anything


def _column_width(texts: Iterable[str]) -> int:
    """A reason in words, as after `out of scope`, sticks out rather than widening the column."""
    return max((display_width(text) for text in texts if '"' not in text or _ENTRY.fullmatch(text)), default=0)


def _padded(text: str, width: int) -> str:
    return text + " " * (width - display_width(text))
