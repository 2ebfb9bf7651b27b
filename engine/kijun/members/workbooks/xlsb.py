"""The sheets of a binary Excel workbook. calamine gives the values; what is hidden or in error is in the records."""

from __future__ import annotations

import datetime
import io
import struct
from collections.abc import Iterator

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from kijun.members import limits
from kijun.members.table import Area
from kijun.members.workbooks.archive import Archive
from kijun.members.workbooks.sheet import CellCount, Sheet
from kijun.text import Text

_UNSEEN = Text(
    ".xlsb 形式では、表示形式（単位や倍率）、文字の色、取り消し線、数式の結果が古いかどうかを確かめられません。"
    ".xlsx なら確かめられます。",
    "in an .xlsb file, number formats (units and scales), colours, struck-out text and stale formulas cannot be seen. "
    "In .xlsx they can.",
)
# The types of records, in [MS-XLSB].
_ROW, _CELLS, _ERRORS, _COLUMNS, _SHEET, _MERGE = 0, range(2, 12), (3, 11), 60, 156, 176
BOOK = "xl/workbook.bin"


def xlsb_sheets(archive: Archive, content: bytes) -> Iterator[Sheet]:
    count, links = CellCount(archive.name), archive.links(BOOK)
    parts = {part: archive.content(part) for part in archive if part.endswith(".bin")}  # each within the limits
    try:
        listed = (record for kind, record in _records(parts[BOOK]) if kind == _SHEET)
        ids = [record[12 : 12 + 2 * struct.unpack_from("<I", record, 8)[0]].decode("utf-16-le") for record in listed]
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for about, link in zip(book.sheets_metadata, ids, strict=True):
            sheet = Sheet(about.name, count, about.visible != SheetVisibleEnum.Visible, notes=[_UNSEEN])
            if about.typ == SheetTypeEnum.WorkSheet and not sheet.is_hidden:
                _scan(sheet, parts[links[link][1].lower()])
                for number, row in enumerate(book.get_sheet_by_name(about.name).to_python(skip_empty_area=False), 1):
                    for column, cell in enumerate(row):
                        if cell != "":
                            sheet.put(number, column, _cell(cell))
            yield sheet.settled()
    except (CalamineError, struct.error) as error:
        raise ValueError("not a workbook") from error
    except BaseException as error:
        if type(error).__name__ != "PanicException":  # from calamine's Rust, which has no class to import
            raise
        raise ValueError("not a workbook") from error


def _cell(cell: object) -> object:
    if isinstance(cell, datetime.date):
        return f"{cell.year}/{cell.month}/{cell.day}"
    return cell if isinstance(cell, bool | str) else float(cell) if isinstance(cell, int | float) else str(cell)


def _scan(sheet: Sheet, part: bytes) -> None:
    number = width = 0
    for kind, record in _records(part):
        if kind == _ROW:
            row, flags = struct.unpack_from("<I7xB", record)
            number = row + 1
            sheet.hidden_rows.update([number] if flags & 0x10 else [])
        elif kind in _CELLS:
            (column,) = struct.unpack_from("<I", record)
            if number * (width := max(width, column + 1)) > sheet.count.left:  # calamine would fill the whole area
                raise limits.too_many_cells(sheet.count.name)
            if kind in _ERRORS:
                sheet.put(number, column, "#VALUE!")
        elif kind == _COLUMNS:
            first, last, breadth, flags = struct.unpack_from("<III4xH", record)
            sheet.hidden_columns.update(range(first, min(last + 1, limits.COLUMNS)) if flags & 1 or not breadth else ())
        elif kind == _MERGE:
            top, bottom, left, right = struct.unpack_from("<4I", record)
            sheet.merges.append(Area(top + 1, left, bottom + 1, right))


def _records(part: bytes) -> Iterator[tuple[int, bytes]]:
    stream = io.BytesIO(part)

    def number() -> int:
        """Seven bits to a byte, the lowest first."""
        value = 0
        for shift in (0, 7, 14, 21):
            (byte,) = stream.read(1)
            value |= (byte & 0x7F) << shift
            if byte < 0x80:
                break
        return value

    while stream.tell() < len(part):
        yield number(), stream.read(number())
