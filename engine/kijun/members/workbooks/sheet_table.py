"""One sheet to a table, with a member in each row or in each column."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from kijun.graph.model import Calculation
from kijun.members import limits
from kijun.members.body import block_of, tables_of
from kijun.members.captions import caption_of
from kijun.members.cells import as_text, folded, is_blank
from kijun.members.columns import BadRows
from kijun.members.flaws import Flaw
from kijun.members.headers import Header, is_remark, matcher_for, role_of
from kijun.members.layout import HEAD_ROWS, Layout, Row, find_layout, names_column
from kijun.members.request import Request
from kijun.members.table import Origin, Table, Tell
from kijun.members.workbooks.sheet import Marked, Sheet
from kijun.text import Text

_CORNERS = ("", "項目", "item", "input", "入力", "諸元")
_HIDDEN_ROW = Text(
    "表では非表示になっていますが、読みました。", "This is hidden in its sheet, and was read all the same."
)
_MOST_NAMED = 10


def sheet_table(origin: Origin, sheet: Sheet, request: Request, tell: Tell) -> list[Table] | None:
    """None if it has no header, and an empty list if it has no rows under it."""
    if (column := names_column(_head(sheet), request)) is not None:
        sheet, origin = _turned(sheet, column, request), replace(origin, is_transposed=True)
        tell(origin.words + Text(": 1 列を 1 部材として読みました。", ": read with a member in each column."))
    layout = find_layout(origin, _head(sheet), request, sheet.merges, sheet.hidden_columns)
    if layout is None:
        return None
    boxes = [caption for text in (sheet.name, *sheet.boxes) for caption in caption_of(text, "")]
    layout = layout._replace(captions=[*layout.captions, *boxes])
    body = {number: row for number, row in sheet.rows.items() if number > layout.end}
    width = max([layout.width, *map(len, body.values())])
    if width > limits.COLUMNS:
        raise limits.too_wide(origin.words)
    if width * len(body) > limits.WORKBOOK_CELLS:
        raise limits.too_many_cells(origin.words)
    _mark_merges_across(sheet, layout)
    bad = list(_flawed(origin, sheet, layout, body))
    for number in sorted(sheet.hidden_rows.intersection(range(layout.start + 1, layout.end + 1), sheet.rows)):
        tell(origin.row(number) + Text(": 非表示ですが、見出しとして読みました。", ": hidden, and read as a header."))
    for role in (role for role, index in layout.roles.items() if index in sheet.hidden_columns):
        tell(
            origin.words + Text(f": {role} は非表示の列から読みました。", f": the {role} is read from a hidden column.")
        )
    block = block_of(list(body.values()), np.array(list(body), np.intp), layout.width, bad)
    return [_with_hidden_rows(table, sheet, tell) for table in tables_of(origin, layout, [block], tell)]


def _head(sheet: Sheet) -> list[Row]:
    return [sheet.rows.get(number + 1, ()) for number in range(HEAD_ROWS)]


def _turned(sheet: Sheet, column: int, request: Request) -> Sheet:
    """A cell alone in its row is a title, a group header or a note, unless it names an input that nobody gives."""
    filled = {number: [cell for cell in row if not is_blank(cell)] for number, row in sheet.rows.items()}
    named = [
        cell for number, cells in filled.items() if role_of(sheet.get(number, column)) == "calc" for cell in cells[1:]
    ]
    calculations = [
        each for each in map(request.calculation, {"", *map(as_text, named)}) if isinstance(each, Calculation)
    ]
    for number, cells in filled.items():
        if len(cells) == 1 and not role_of(cells[0]):
            header = request.columns.applied(Header((as_text(cells[0]),)))
            if all(matcher_for(each).match(header).kind == "unknown" for each in calculations):
                sheet.boxes.append(as_text(cells[0]))
                del sheet.rows[number]
    if not any(role_of(request.columns.target([text]) or text) == "id" for text in _texts(sheet, column)):
        first = next(iter(sheet.rows))
        if folded(as_text(sheet.get(first, column))) in _CORNERS:
            sheet.put(first, column, "id")
    turned = sheet.transposed()
    for index, text in enumerate(_texts(sheet, column)):
        if role_of(request.columns.target([text]) or text) == "id":
            _drop_remarks(turned, list(sheet.rows)[index] - 1, column + 1)
    return turned


def _drop_remarks(turned: Sheet, ids: int, header: int) -> None:
    """A column headed 備考 beside those of the members is no member."""
    for number in [number for number in turned.rows if number > header]:
        if (name := as_text(turned.get(number, ids))) and not name.startswith("#") and is_remark(Header((name,))):
            turned.boxes += map(as_text, turned.rows.pop(number))


def _texts(sheet: Sheet, column: int) -> Iterator[str]:
    return (as_text(sheet.get(number, column)) for number in sheet.rows)


def _mark_merges_across(sheet: Sheet, layout: Layout) -> None:
    named = {index for index, header in layout.headers.items() if header.names and not is_remark(header)}
    for area in sheet.merges:
        if area.top > layout.end and area.left in named and not is_blank(held := sheet.get(area.top, area.left)):
            is_note = sum(not is_blank(cell) for cell in sheet.rows[area.top]) == 1
            for index in () if is_note else named.intersection(range(area.left + 1, min(area.right + 1, layout.width))):
                sheet.flaws.setdefault((area.top, index), Marked(Flaw.MERGED_ACROSS, as_text(held)))


def _flawed(origin: Origin, sheet: Sheet, layout: Layout, body: dict[int, list[object]]) -> Iterator[BadRows]:
    """Marks the flawed cells of `body`. An id, calc or case is left as it is, and its row is given instead."""
    places = {number: place for place, number in enumerate(body)} if sheet.flaws else {}
    roles, struck = set(layout.roles.values()), set[int]()
    rows: dict[tuple[int, Marked], list[int]] = {}
    for (number, index), marked in sorted(sheet.flaws.items(), key=lambda each: each[0][1] not in roles):
        header = layout.headers.get(index)
        if number not in places or number in struck or (header and is_remark(header)):
            continue
        if index not in roles:
            row = body[number] = body[number] + [None] * (index + 1 - len(body[number]))
            row[index] = marked.flaw.marking(marked.held)
        elif marked.flaw not in (Flaw.HIDDEN, Flaw.NO_RESULT):  # an id that repeats is often made white
            rows.setdefault((index, marked), []).append(places[number])
            struck |= {number} if marked.flaw == Flaw.STRUCK else set()
    for (index, marked), found in rows.items():
        yield BadRows(np.array(found, np.intp), f"({origin.letter(index)})", *marked.flaw.words(marked.held))
    for (number, index), marked in sheet.flaws.items():
        header = layout.headers.get(index)
        is_withdrawn = marked.flaw == Flaw.STRUCK and layout.start < number <= layout.end
        if is_withdrawn and header and not is_remark(header):
            given = [place for place, row in enumerate(body.values()) if index < len(row) and not is_blank(row[index])]
            cause, mend = marked.flaw.words(marked.held)
            yield BadRows(np.array(given, np.intp), header.key, Text("見出し: ", "In the header: ") + cause, mend)


def _with_hidden_rows(table: Table, sheet: Sheet, tell: Tell) -> Table:
    if not len(rows := np.flatnonzero(np.isin(table.numbers, list(sheet.hidden_rows)))):
        return table
    if not sheet.is_filtered:
        return replace(table, notices=[(rows, _HIDDEN_ROW)])
    ids = ", ".join(table.ids[row] for row in rows[:_MOST_NAMED]) + " …" * (len(rows) > _MOST_NAMED)
    words = Text(
        f": フィルターで隠れた {len(rows):,} 件（{ids}）も読みました。",
        f": rows that a filter hides were read too: {len(rows):,} ({ids}).",
    )
    tell(table.origin.words + words)
    return table
