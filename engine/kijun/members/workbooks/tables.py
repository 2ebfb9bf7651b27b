"""Which sheets of a workbook hold members, and their tables."""

from __future__ import annotations

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO
from xml.parsers import expat

from kijun.members import limits
from kijun.members.joins import joined_tables
from kijun.members.layout import no_header
from kijun.members.request import Request
from kijun.members.table import Origin, Table, Tell
from kijun.members.workbooks.archive import Archive
from kijun.members.workbooks.sheet import Sheet
from kijun.members.workbooks.sheet_table import sheet_table
from kijun.problems import KijunError, Problem, refusal
from kijun.text import Text

CHOICES_SHEET = "#choices"  # where a blank form keeps its drop-down lists
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    expat.ExpatError,
    ValueError,
    LookupError,
    ArithmeticError,
    StopIteration,
    EOFError,
    RuntimeError,
)


def workbook_tables(stream: BinaryIO, name: str, request: Request, tell: Tell) -> Iterator[Table]:
    with _unpacking(name):
        sheets = [sheet for sheet in _sheets(stream, name) if sheet.name != CHOICES_SHEET]
    tables: list[Table] = []
    skipped: list[Problem] = []
    for sheet in sheets:
        origin = Origin(name, sheet.name)
        if sheet.is_hidden:
            reason = Text("非表示のシート", "it is hidden")
        elif sheet.name.startswith("#"):
            reason = Text("名前が # で始まるシート", "its name starts with #")
        elif (found := sheet_table(origin, sheet, request, tell)) is None:
            reason = (
                Text("見出しの行がないシート", "it has no header row")
                if sheet.rows
                else Text("空のシート", "it is empty")
            )
        else:
            tables += found
            for note in sheet.notes:
                tell(Text.same(f"{name}: ") + note)
            continue
        cause = Text(f"{reason.ja}なので読んでいません。", f"skipped, because {reason.en}.")
        skipped.append(Problem(origin.words, cause))
        tell(origin.words + Text.same(": ") + cause)
    if len(skipped) == len(sheets):
        raise KijunError(*skipped, *no_header(name).problems)
    yield from tables if request.is_guessing else joined_tables(tables, request, tell)


def _sheets(stream: BinaryIO, name: str) -> Iterator[Sheet]:
    """The format is told by what the file holds, whatever its name."""
    is_zip, size = stream.read(2) == b"PK", stream.seek(0, 2)
    if size > limits.WORKBOOK_BYTES:
        raise limits.too_large(name, limits.WORKBOOK_BYTES)
    stream.seek(0)
    if not is_zip:
        from kijun.members.workbooks.xls import xls_sheets

        return xls_sheets(stream.read(), name)
    archive = Archive(stream, name)
    if "content.xml" in archive:
        from kijun.members.workbooks.ods import ods_sheets

        return ods_sheets(archive)
    if "xl/workbook.bin" in archive:
        from kijun.members.workbooks.xlsb import xlsb_sheets

        stream.seek(0)
        return xlsb_sheets(archive, stream.read())
    from kijun.members.workbooks.xlsx import xlsx_sheets

    return xlsx_sheets(archive)


@contextmanager
def _unpacking(name: str) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise refusal(
            name,
            Text(
                "Excel のブックでないか、パスワード付きか、壊れています。",
                "This is not an Excel workbook, or it has a password, or it is damaged.",
            ),
            Text(
                "Excel で開いて、パスワードなしの .xlsx か CSV で保存し直してください。",
                "Open it in Excel and save it as .xlsx with no password, or as CSV.",
            ),
        ) from error
