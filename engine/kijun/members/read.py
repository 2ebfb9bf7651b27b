"""A file of members, in any format."""

from __future__ import annotations

import io
from collections.abc import Callable, Iterator
from pathlib import Path, PurePath
from typing import BinaryIO

from kijun.graph.rulebook import Rulebook
from kijun.members import limits
from kijun.members.assemble import Source
from kijun.members.column_map import ColumnMap, read_column_map
from kijun.members.documents import document_text, parse_document
from kijun.members.model import Members
from kijun.members.opening import reading
from kijun.members.request import Request
from kijun.members.table import Table, Tell
from kijun.problems import refusal
from kijun.text import Text

KEPT_BYTES = 64 * limits.MB  # a larger text file is read twice in place of being held
_PROJECTS, _WORKBOOKS = (".toml", ".json"), (".xlsx", ".xlsm", ".xlsb", ".ods")
SUFFIXES = (*_PROJECTS, ".csv", ".tsv", ".txt", *_WORKBOOKS, ".xls", ".parquet")


def read_members(
    path: Path, book: Rulebook, calc: str | None = None, columns: ColumnMap | Path | None = None
) -> Members:
    return open_members(path, book, calc, columns).members()


def members_from_bytes(
    content: bytes, name: str, book: Rulebook, calc: str | None = None, columns: ColumnMap | None = None
) -> Members:
    """`name` is for messages, and its suffix tells a project from a table. Pasted rows need none."""
    return source_of(lambda: io.BytesIO(content), name, _request(book, calc, columns)).members()


def open_members(
    path: Path, book: Rulebook, calc: str | None = None, columns: ColumnMap | Path | None = None
) -> Source:
    """For going through a file a part at a time."""
    with reading(str(path)):
        return source_of(opener(path), str(path), _request(book, calc, columns))


def _request(book: Rulebook, calc: str | None, columns: ColumnMap | Path | None) -> Request:
    columns = read_column_map(columns) if isinstance(columns, Path) else columns
    return Request(book, calc or columns.calc, columns) if columns else Request(book, calc)


def opener(path: Path) -> Callable[[], BinaryIO]:
    if path.is_file():
        return lambda: path.open("rb")
    if path.is_dir():
        raise refusal(
            path,
            Text("これはフォルダです。", "This is a folder."),
            Text("ファイルを指定してください。", "Name a file."),
        )
    with path.open("rb") as pipe:  # it can be read only once
        content = pipe.read(KEPT_BYTES + 1)
    if len(content) > KEPT_BYTES:
        raise limits.too_much(path, Text("パイプからの入力", "Input from a pipe"), KEPT_BYTES, "bytes")
    return lambda: io.BytesIO(content)


def source_of(opened: Callable[[], BinaryIO], name: str, request: Request) -> Source:
    with opened() as stream:
        start, size = stream.read(8), stream.seek(0, io.SEEK_END)
    suffix = PurePath(name).suffix.lower()
    most = limits.PROJECT_BYTES if suffix in _PROJECTS else limits.TABLE_BYTES
    if size > most:
        raise limits.too_large(name, most)
    is_workbook = start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")) or suffix in _WORKBOOKS
    is_parquet = not is_workbook and (start.startswith(b"PAR1") or suffix == ".parquet")
    if suffix in _PROJECTS and not is_workbook:
        if request.columns.columns or request.is_guessing:
            cause = Text(
                "列の対応表は表に使うもので、プロジェクトには使えません。",
                "A map of columns is for tables, not projects.",
            )
            raise refusal(name, cause, Text("kijun check FILE だけで読めます。", "Read it with just: kijun check FILE"))
        from kijun.members.project import document_source

        notes: list[Text] = []
        with opened() as stream:
            text = document_text(stream, name, notes.append)
        source = document_source(parse_document(text, name, suffix == ".json"), request.book, name, request.calc)
        for note in notes:
            source.tell(note)
        return source

    def tables(tell: Tell) -> Iterator[Table]:
        with reading(name), opened() as stream:
            if is_workbook:
                from kijun.members.workbooks.tables import workbook_tables

                yield from workbook_tables(stream, name, request, tell)
            elif is_parquet:
                from kijun.members.parquet import parquet_tables

                yield from parquet_tables(stream, name, request, tell)
            else:
                from kijun.members.delimited import delimited_tables

                yield from delimited_tables(stream, name, request, tell)

    return Source(name, request, tables, keeps_tables=is_workbook or (size <= KEPT_BYTES and not is_parquet))
