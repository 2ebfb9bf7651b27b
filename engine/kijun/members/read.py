"""A file of members, in any format."""

from __future__ import annotations

import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePath
from typing import BinaryIO

from kijun.files import unreadable
from kijun.graph.rulebook import Rulebook
from kijun.members import limits
from kijun.members.assemble import Source
from kijun.members.decoding import decoded_pieces
from kijun.members.delimited import delimited_tables
from kijun.members.documents import parse_document
from kijun.members.model import Members
from kijun.members.project import document_source
from kijun.members.table import Table, Tell
from kijun.problems import refusal
from kijun.text import Text

KEPT_BYTES = 64 * limits.MB  # a larger text file is read twice in place of being held
_SAVE_AS = Text(
    "パスワードなしの .xlsx か CSV で保存し直してください。", "Save it as .xlsx with no password, or as CSV."
)


def read_members(path: Path, book: Rulebook, calc: str | None = None) -> Members:
    return open_members(path, book, calc).members()


def members_from_bytes(content: bytes, name: str, book: Rulebook, calc: str | None = None) -> Members:
    """`name` is for messages, and its suffix tells a project from a table. Pasted rows need none."""
    return _source(lambda: io.BytesIO(content), name, book, calc).members()


def open_members(path: Path, book: Rulebook, calc: str | None = None) -> Source:
    """For going through a file a part at a time."""
    with _reading(str(path)):
        if path.is_file():
            return _source(lambda: path.open("rb"), str(path), book, calc)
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
    return _source(lambda: io.BytesIO(content), str(path), book, calc)


@contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        yield
    except FileNotFoundError as error:
        cause = Text("ファイルがありません。", "There is no such file.")
        raise refusal(name, cause, Text("名前と場所を確かめてください。", "Check its name and folder.")) from error
    except OSError as error:
        raise unreadable(name, error) from None


def _source(opened: Callable[[], BinaryIO], name: str, book: Rulebook, calc: str | None) -> Source:
    with opened() as stream:
        start, size = stream.read(8), stream.seek(0, io.SEEK_END)
    suffix = PurePath(name).suffix.lower()
    most = limits.PROJECT_BYTES if suffix in (".toml", ".json") else limits.TABLE_BYTES
    if size > most:
        raise limits.too_much(name, Text("ファイルの大きさ", "The size of the file"), most, "bytes")
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        cause = Text(
            "古い形式（.xls）か、パスワード付きのブックです。", "This is an old (.xls) or password-protected workbook."
        )
        raise refusal(name, cause, _SAVE_AS)
    if suffix in (".toml", ".json"):
        notes: list[Text] = []
        with opened() as stream:
            text = "".join(decoded_pieces(stream, name, notes.append))
        source = document_source(parse_document(text, name, suffix == ".json"), book, name, calc)
        source.notes |= dict.fromkeys(notes)
        return source
    is_workbook = start.startswith(b"PK\x03\x04") or suffix in (".xlsx", ".xlsm")
    is_parquet = not is_workbook and (start.startswith(b"PAR1") or suffix == ".parquet")

    def tables(tell: Tell) -> Iterator[Table]:
        calculation = None if calc is None else book.calculation(calc)
        with _reading(name), opened() as stream:
            if is_workbook:
                from kijun.members.xlsx.sheets import workbook_tables

                yield from workbook_tables(stream, name, calculation, tell)
            elif is_parquet:
                from kijun.members.parquet import parquet_tables

                yield from parquet_tables(stream, name, calculation, tell)
            else:
                yield from delimited_tables(stream, name, calculation, tell)

    return Source(name, book, calc, tables, keeps_tables=is_workbook or (size <= KEPT_BYTES and not is_parquet))
