"""Writes a member's sheets. Their formulas are spelled out once for all the members that share a layout."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from xlsxwriter.utility import xl_range

from kijun.text import Text
from kijun.workbook.addresses import SHEET_MARKS, Addresses
from kijun.workbook.cache import Cache
from kijun.workbook.formulas import Cell
from kijun.workbook.layout import Layout
from kijun.workbook.member_page import HEADER, STATE, WORKING_COLUMN, member_page
from kijun.workbook.page import WORKING, Page
from kijun.workbook.rows import MEMBER_SHEET, TABLE_SHEET, Row
from kijun.workbook.styles import Styles, as_text, height_for, put, set_up_printing
from kijun.workbook.table_page import table_page

TABLES = Text("表", "Tables")
_TO_TABLE = Text("→ 表", "→ Table")
_WORKING_CELLS = Text("作業用", "Working")


class Sheets:
    def __init__(self, layout: Layout, lang: str) -> None:
        self.layout, self._lang = layout, lang
        tables = table_page(layout.tables, lang)
        own, self._notes = member_page(layout, lang)
        self._pages = [own, tables] if tables.cells else [own]
        last = self._pages[-1]
        column = max(cell.column for cell, _ in tables.cells) + 2 if tables.cells else WORKING_COLUMN + 1
        last.put(Cell(_WORKING_CELLS.get(lang)), HEADER, column, WORKING)
        self._addresses = Addresses(last.sheet, HEADER + 1, column)
        self._addresses.write([cell for page in self._pages for cell, _ in page.cells])
        self.formulas = self._addresses.texts
        last.cells += [(cell, WORKING) for cell in self._addresses.working]

    def write(
        self,
        workbook: Any,
        styles: Styles,
        names: Sequence[str],
        titles: Sequence[str],
        cache: Cache,
        remarks: Mapping[Row, list[Text]],
        givers: Sequence[str],
    ) -> None:
        """`names` are those of its own sheet, its tables and the choices; `givers`, of the sheets that it takes from."""
        lang, marks = self._lang, {ord(mark): f"'{name}'!" for mark, name in zip(SHEET_MARKS, names, strict=True)}
        noted = {
            self._notes[row]: "\n".join(each.get(lang) for each in (row.note, *said) if each)
            for row, said in remarks.items()
            if said
        }
        for page in self._pages:
            sheet = workbook.add_worksheet(names[page.sheet])
            put(sheet, 0, 0, titles[0], styles("title"))
            put(sheet, 1, 0, titles[1], styles("line"))
            self._cells(sheet, page, styles, cache, marks, noted if page.sheet == MEMBER_SHEET else {})
            if page.sheet == TABLE_SHEET:
                styles.mark_statuses(sheet, lang, 0, 1, page.last_row, page.last_printed)
                set_up_printing(sheet, page.last_row, page.last_printed, None)
                continue
            for row, column, top in page.links:
                target = f"internal:'{names[TABLE_SHEET]}'!A{top + 1}"
                sheet.write_url(row, column, target, styles("input", "link"), _TO_TABLE.get(lang))
            if givers:
                self._watch(sheet, styles, givers)
            first = HEADER + 2
            styles.mark_statuses(sheet, lang, first - 1, STATE, page.last_row, STATE)
            is_unused = f'=AND(NOT(ISBLANK($J{first})),NOT($J{first}),$G{first}="")'
            unused = {"type": "formula", "criteria": is_unused, "format": styles.unused}
            sheet.conditional_format(first - 1, 0, page.last_row, page.last_printed, unused)
            sheet.freeze_panes(first, 0)
            set_up_printing(sheet, page.last_row, page.last_printed, HEADER)

    def _watch(self, sheet: Any, styles: Styles, givers: Sequence[str]) -> None:
        """In the first row, a cell for each member that it takes a value from."""
        cell, look = self.layout.giver_changed, styles(*WORKING)
        for column, name in enumerate(givers, cell.column + 1):
            sheet.write_formula(cell.row, column, f"='{name}'!{self.layout.changed.address}", look, False)
        watched = xl_range(cell.row, cell.column + 1, cell.row, cell.column + len(givers))
        sheet.write_formula(cell.row, cell.column, f"=OR({watched})", look, False)

    def _cells(
        self, sheet: Any, page: Page, styles: Styles, cache: Cache, marks: Mapping[int, str], noted: Mapping[Cell, str]
    ) -> None:
        for column, width in page.widths.items():
            sheet.set_column(column, column, width)
        sheet.set_row(0, 22)
        longer = {cell.row: [(words, page.widths[cell.column])] for cell, words in noted.items()}
        for row in page.texts.keys() | page.folded:
            height = height_for([("", 1), *page.texts.get(row, ()), *longer.get(row, ())])
            sheet.set_row(row, height, None, {"level": 1, "hidden": True} if row in page.folded else None)
        for row, first, last in page.merged:
            sheet.merge_range(row, first, row, last, "", styles("input"))
        for cell, looks in page.cells:
            if text := self.formulas.get(cell):
                value = cache.stored(cell)
                value = as_text(value) if isinstance(value, str) else value
                sheet.write_formula(cell.row, cell.column, text.translate(marks), styles(*looks), value)
            else:
                put(sheet, cell.row, cell.column, noted.get(cell) or cache(cell), styles(*looks))
        for cell, choices in page.drop_downs:
            source = "=" + self._addresses.written(choices, page.sheet).translate(marks)
            sheet.data_validation(cell.row, cell.column, cell.row, cell.column, {"validate": "list", "source": source})
