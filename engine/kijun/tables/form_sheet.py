"""A blank form as a workbook, with drop-down choices and a sheet for each list of records."""

from __future__ import annotations

import io
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_range_abs

from kijun.graph.model import Calculation
from kijun.language.source import display_width
from kijun.members.record_sheets import LONGEST_SHEET_NAME
from kijun.members.workbooks.tables import CHOICES_SHEET
from kijun.tables.forms import FormColumn, form_columns, form_rows, item_columns, record_lists

_FIRST_ROW, _LAST_ROW = 3, 1_048_575
_LONGEST_INLINE_LIST = 255
_LINE_POINTS = 13


def xlsx_form(calculation: Calculation, lang: str) -> bytes:
    content = io.BytesIO()
    book = xlsxwriter.Workbook(content, {"in_memory": True})
    lists = {
        each.name[:LONGEST_SHEET_NAME]: item_columns(each, calculation, lang) for each in record_lists(calculation)
    }
    forms = {"members" if "members" not in lists else "members 1": form_columns(calculation, lang)} | lists
    for sheet, columns in [(book.add_worksheet(name), columns) for name, columns in forms.items()]:
        _fill(book, sheet, columns)
    book.close()
    return content.getvalue()


def _fill(book: Any, sheet: Any, columns: list[FormColumn]) -> None:
    headers, labels, hints, first = form_rows(columns, "\n")
    text = book.add_format({"num_format": "@"})
    box = {"text_wrap": True, "valign": "top", "border": 1, "border_color": "#BBBBBB", "num_format": "@"}
    widths = [_width(*cells) for cells in zip(headers, labels, hints, strict=True)]
    for index, column in enumerate(columns):
        shaded = box | {"bg_color": "#F2F2F2" if column.is_optional else "#DDEBF7"}
        sheet.set_column(index, index, max(widths[index], len(column.first) + 3), text if column.is_text else None)
        sheet.write_string(0, index, headers[index], book.add_format(shaded | {"bold": True}))
        sheet.write_string(1, index, labels[index], book.add_format(shaded | {"font_size": 9}))
        sheet.write_string(2, index, hints[index], book.add_format(shaded | {"font_size": 9, "font_color": "#555555"}))
        if first[index]:
            sheet.write_string(_FIRST_ROW, index, first[index], text)
        if column.choices:
            rule = {"validate": "list", "source": _source(book, column), "error_type": "warning"}
            sheet.data_validation(_FIRST_ROW, index, _LAST_ROW, index, rule)
    for row, cells in ((1, labels), (2, hints)):
        lines = max(
            sum(display_width(line) // width + 1 for line in cell.split("\n"))
            for cell, width in zip(cells, widths, strict=True)
        )
        sheet.set_row(row, _LINE_POINTS * min(lines, 8) + 3)
    sheet.freeze_panes(_FIRST_ROW, 1)


def _width(header: str, label: str, hint: str) -> int:
    longest = max(map(display_width, f"{label}\n{hint}".split("\n")))
    return max(len(header) + 3, 10, min(longest // 2 + 4, 32))


def _source(book: Any, column: FormColumn) -> list[str] | str:
    listed = ",".join(column.choices)
    if len(listed) <= _LONGEST_INLINE_LIST and listed.count(",") < len(column.choices) and '"' not in listed:
        return list(column.choices)
    sheet = book.get_worksheet_by_name(CHOICES_SHEET) or book.add_worksheet(CHOICES_SHEET)
    sheet.hide()
    index = 0 if sheet.dim_colmax is None else sheet.dim_colmax + 1
    for row, choice in enumerate(column.choices):
        sheet.write_string(row, index, choice)
    return f"='{CHOICES_SHEET}'!{xl_range_abs(0, index, len(column.choices) - 1, index)}"
