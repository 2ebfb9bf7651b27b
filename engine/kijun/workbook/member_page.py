"""A member's own sheet: a row for each input, step and check."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from kijun.text import Text
from kijun.workbook.choices import stacked
from kijun.workbook.formulas import Cell
from kijun.workbook.layout import Layout
from kijun.workbook.page import WORKING, Page, citation, entry_looks, value_looks
from kijun.workbook.rows import MEMBER_SHEET, Row

_COLUMNS = (
    (Text("項目", "Item"), 44),
    (Text("名前", "Name"), 19),
    (Text("式・範囲", "Formula or range"), 44),
    (Text("入力・該当", "Entry or case"), 20),
    (Text("値・比", "Value or ratio"), 17),
    (Text("単位", "Unit"), 9),
    (Text("判定", "Status"), 21),
    (Text("出典", "Citation"), 30),
    (Text("状態番号", "Code"), 7),
    (Text("使用", "Used"), 7),
    (Text("入力誤り", "Bad input"), 7),
    (Text("単独の状態", "Own code"), 7),
    (Text("選択値", "Option"), 7),
)
_TITLE, _NAME, _NOTE, _ENTRY, _VALUE, _UNIT, STATE, _CITATION, _CODE, _USED, _REFUSAL, _OWN, _OPTION = range(13)
HEADER, WORKING_COLUMN = 2, len(_COLUMNS)
_HEADER_LOOKS = {_ENTRY: ("centre",), _VALUE: ("right",), STATE: ("centre",)}


def member_page(layout: Layout, lang: str) -> tuple[Page, dict[Row, Cell]]:
    """With the cell of each row's note. The tables must have their places already."""
    page = Page(MEMBER_SHEET, {at: width for at, (_, width) in enumerate(_COLUMNS)}, last_printed=_CITATION)
    for column, (title, _) in enumerate(_COLUMNS):
        if column <= _CITATION:
            page.write(stacked(title, lang), HEADER, column, ("header", *_HEADER_LOOKS.get(column, ())))
        else:
            page.put(Cell(title.get(lang)), HEADER, column, WORKING)
    page.put(layout.giver_changed, 0, _CODE, WORKING)
    page.put(layout.changed, 1, _CODE, WORKING)
    notes = {}
    for page.last_row, row in enumerate(_worth_showing(layout.rows), HEADER + 1):
        notes[row] = _place(page, page.last_row, row, lang)
    return page, notes


def _worth_showing(rows: Sequence[Row]) -> Iterator[Row]:
    """Not a heading over nothing, nor a pointer to a table that is empty or that the next row points to."""
    heading = None
    for row, following in zip(rows, [*rows[1:], None], strict=True):
        if row.style == "heading":
            heading = row
        elif not row.table or row.name or (row.table.top >= 0 and not (following and following.table is row.table)):
            yield from filter(None, (heading, row))
            heading = None


def _place(page: Page, index: int, row: Row, lang: str) -> Cell:
    look = row.style
    page.write(stacked(row.label, lang), index, _TITLE, (look, "indent") if look == "part" else (look,))
    page.write(row.name, index, _NAME, (look, "small"))
    note = page.write(row.note.get(lang), index, _NOTE, (look, "small"))
    if row.table and row.table.top >= 0:
        page.links.append((index, _ENTRY, row.table.top))
    else:
        page.put(row.entry, index, _ENTRY, (look, *entry_looks(row)))
    if look == "words":
        page.put(row.value, index, _VALUE, (look, "left"))
        page.merged.append((index, _VALUE, _CITATION))
    else:
        page.put(row.shown or row.value, index, _VALUE, (look, *value_looks(row)))
        page.write(row.measure.words, index, _UNIT, (look, "small"))
        page.put(row.state, index, STATE, (look, "centre"))
        page.write(citation(row, lang), index, _CITATION, (look, "small"))
    for column, cell in ((_CODE, row.code), (_USED, row.need.cell), (_REFUSAL, row.refusal), (_OWN, row.own)):
        page.put(cell, index, column, WORKING)
    if row.shown:
        page.put(row.value, index, _OPTION, WORKING)
    if row.choices:
        page.drop_downs.append((row.entry, row.choices))
    if row.shown or look == "words":
        page.make_room("\n" * (lang == "both"), index, 1)
    if row.is_folded:
        page.folded.add(index)
    return note
