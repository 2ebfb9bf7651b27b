"""Results as a sheet, with the rows that need attention marked."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import polars as pl
import xlsxwriter

from kijun.evaluate.status import Status
from kijun.typeset.ratio import ratio_text

_WIDTHS = {"id": 14, "case": 14, "calc": 28, "status": 13, "ratio": 9, "governing": 22, "clause": 22, "waived": 30, "problems": 50, "verdict": 14, "notices": 50}  # fmt: skip
_AMBER = {"bg_color": "#FFEB9C"}
_MARKS: dict[str, dict[str, object]] = {
    "ok": {},
    "computed": {"font_color": "#595959", "italic": True},
    "ng": {"bg_color": "#FFC7CE", "font_color": "#9C0006", "bold": True},
    "error": {"bg_color": "#E4D7F5", "font_color": "#4B1F87", "bold": True},
}
_MARK = (
    pl.when(pl.col("status") != "ok")
    .then("status")
    .when(pl.col("waived").is_not_null() | pl.col("notices").is_not_null())
    .then(pl.lit("second look"))
    .when("checked")
    .then("status")
    .otherwise(pl.lit("computed"))
)


@contextmanager
def sheet_writer(path: Path) -> Iterator[Callable[[pl.DataFrame], None]]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        book = xlsxwriter.Workbook(path, {"constant_memory": True, "tmpdir": folder, "use_zip64": True})
        sheet = _Sheet(book)
        try:
            yield sheet.add
        except BaseException:
            sheet.sheet.row_data_fh.close()
            raise
        try:
            book.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise error.args[0] from error


class _Sheet:
    def __init__(self, book: Any) -> None:
        self.book, self.sheet, self.row = book, book.add_worksheet("results"), 0
        self.style = cache(self._style)

    def _style(self, mark: str, number_format: str) -> Any:
        return self.book.add_format({**_MARKS.get(mark, _AMBER), "num_format": number_format})

    def add(self, frame: pl.DataFrame) -> None:
        sheet, (status_at, ratio_at) = self.sheet, map(frame.columns.index, ("status", "ratio"))
        marks = frame.select(_MARK).to_series()
        if not self.row:
            heading = self.book.add_format({"bold": True, "bottom": 1, "bg_color": "#EEEEEE"})
            for column, name in enumerate(frame.columns):
                sheet.set_column(column, column, _WIDTHS.get(name, len(name) + 4))
                sheet.write_string(0, column, name, heading)
            sheet.freeze_panes(1, 1)
            sheet.repeat_rows(0)
            sheet.set_landscape()
            sheet.set_paper(9)  # A4
            sheet.fit_to_pages(1, 0)
        for cells, mark in zip(frame.iter_rows(), marks, strict=True):
            self.row += 1
            status = cells[status_at]
            for column, cell in enumerate(cells):
                if isinstance(cell, str):
                    sheet.write_string(self.row, column, as_plain_text(cell), self.style(mark, "@"))
                elif isinstance(cell, float) and column == ratio_at:
                    decimals = len(ratio_text(cell, Status[status.upper()]).partition(".")[2])
                    sheet.write_number(self.row, column, cell, self.style(mark, "0." + "0" * decimals))
                else:
                    sheet.write(self.row, column, cell, self.style(mark, "General"))
        sheet.autofilter(0, 0, self.row, frame.width - 1)


def as_plain_text(text: str) -> str:
    """XlsxWriter would copy text of the form `<r>…</r>` into the file as markup."""
    return text + " " if text.startswith("<r>") and text.endswith("</r>") else text
