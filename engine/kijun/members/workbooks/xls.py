"""The sheets of an Excel 97-2003 workbook, through xlrd, which gives styles as well as values."""

from __future__ import annotations

import io
import struct
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc, CompDocError

from kijun.members.flaws import Flaw
from kijun.members.numerals import RAISED
from kijun.members.table import Area
from kijun.members.workbooks.formulas import Recalculation, Saved
from kijun.members.workbooks.looks import BLACK, WHITE, Look
from kijun.members.workbooks.number_formats import BUILT_IN, formatter
from kijun.members.workbooks.sheet import NARROWEST_POINTS, At, CellCount, Sheet
from kijun.members.workbooks.xls_formulas import SheetFormulas, sheet_formulas
from kijun.text import Text

_UNSEEN = Text(
    ".xls 形式では、条件付き書式とテキストボックスを確かめられず、結果が古いとわかる数式も簡単なものだけです。",
    "in an .xls file, conditional formats and text boxes cannot be seen, and only simple stale formulas can.",
)
_BIFF8 = 80
_TWIPS, _SOLID, _SUPERSCRIPT = 20, 1, 1
_WIDTH_PER_POINT = 256 / 5.25


def xls_sheets(content: bytes, name: str) -> Iterator[Sheet]:
    try:
        document = _document(content) if content.startswith(b"\xd0\xcf") else None
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
        )
        count, looks = CellCount(name), [_look(book, style) for style in book.xf_list]
        stream = document.get_named_stream("Workbook") if document and book.biff_version == _BIFF8 else None
        formulas = sheet_formulas(stream) if stream else {}
        for index in range(book.nsheets):
            source = book.sheet_by_index(index)
            sheet = _sheet(book, source, looks, count)
            _mark_stale(sheet, source, formulas.get(source.name))
            yield sheet.settled()
            book.unload_sheet(index)
    except (xlrd.XLRDError, CompDocError, struct.error, AssertionError, AttributeError, TypeError) as error:
        raise ValueError("not a workbook") from error


def _document(content: bytes) -> Any:
    """xlrd would follow a damaged chain of short sectors round for ever."""
    document = CompDoc(content, io.StringIO())
    for entry in document.dirlist:
        if entry.name.lower() in ("workbook", "book") and entry.tot_size < document.min_size_std_stream:
            sector, seen = entry.first_SID, set()
            while sector >= 0:
                if sector in seen:
                    raise ValueError("a chain without end")
                seen.add(sector)
                sector = document.SSAT[sector]
    return document


def _look(book: Any, style: Any) -> Look:
    written = book.format_map.get(style.format_key)
    code = BUILT_IN.get(style.format_key) or (written and written.format_str) or ""
    fill, border = style.background, style.border
    paper = (book.colour_map.get(fill.pattern_colour_index) or WHITE) if fill.fill_pattern == _SOLID else "pattern"
    look = Look(
        formatter(code, bool(book.datemode)),
        paper=paper if fill.fill_pattern else WHITE,
        is_crossed=bool((border.diag_up or border.diag_down) and border.diag_line_style),
    )
    return _in_font(book, look, style.font_index)


def _in_font(book: Any, look: Look, index: int) -> Look:
    font = book.font_list[index]
    ink = book.colour_map.get(font.colour_index) or BLACK
    return replace(look, ink=ink, points=font.height / _TWIPS, is_struck=bool(font.struck_out))


def _sheet(book: Any, source: Any, looks: list[Look], count: CellCount) -> Sheet:
    sheet = Sheet(source.name, count, bool(source.visibility), notes=[_UNSEEN])
    for row in range(source.nrows):
        for column, cell in enumerate(source.row(row)):
            if cell.ctype == xlrd.XL_CELL_ERROR:
                sheet.put(row + 1, column, xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
            elif cell.value != "":
                value: Any = bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
                look = looks[cell.xf_index]
                runs, within = source.rich_text_runlist_map.get((row, column), []), None
                for (start, font), (end, _) in zip(runs, [*runs[1:], (None, None)], strict=False):
                    part = value[start:end]
                    within = within or (_in_font(book, look, font).flaw if part.strip() else None)
                    if book.font_list[font].escapement == _SUPERSCRIPT:
                        value = value[:start] + part.translate(RAISED) + value[start + len(part) :]
                shown, flaw = look.shown(value)
                sheet.put(row + 1, column, shown, flaw or within)
    sheet.merges = [Area(top + 1, left, bottom, right - 1) for top, bottom, left, right in source.merged_cells]
    sheet.hidden_rows = {
        row + 1 for row, each in source.rowinfo_map.items() if each.hidden or each.height < NARROWEST_POINTS * _TWIPS
    }
    sheet.hidden_columns = {
        column
        for column, each in source.colinfo_map.items()
        if each.hidden or each.width < NARROWEST_POINTS * _WIDTH_PER_POINT
    }
    return sheet


def _mark_stale(sheet: Sheet, source: Any, found: SheetFormulas | None) -> None:
    if found is None or not found.formulas:
        return
    cells = ((row + 1, column, cell) for row in range(source.nrows) for column, cell in enumerate(source.row(row)))
    values: dict[At, object] = {
        (number, column): bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
        for number, column, cell in cells
        if cell.value != "" and cell.ctype != xlrd.XL_CELL_ERROR
    }
    recalculation = Recalculation({sheet.name: Saved(values, found.formulas)}.get, found.is_trusted)
    for at in found.formulas:
        if recalculation.is_stale(sheet.name, at):
            sheet.mark(at, Flaw.STALE)
