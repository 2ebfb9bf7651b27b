"""Puts the record into a finished PDF, with an account of what each page says."""

from __future__ import annotations

import zlib
from collections.abc import Iterator, Sequence
from io import BytesIO
from typing import Any

from pypdf import PdfReader, PdfWriter
from pypdf.generic import (
    ArrayObject,
    ByteStringObject,
    DictionaryObject,
    NameObject,
    NumberObject,
    StreamObject,
    TextStringObject,
)

from kijun.audit.digests import Digests
from kijun.audit.files import PAGES, RECORD, RESULTS, Attachment
from kijun.audit.painting import Painter, Piece
from kijun.problems import refusal
from kijun.report.marks import Mark
from kijun.report.record import Record, json_line
from kijun.report.versions import layout_engine
from kijun.text import Text

_NEAR = 0.01  # px


def with_record(pdf: bytes, record: Record, marks: Sequence[Sequence[Mark]]) -> bytes:
    """`marks` holds those of each page, in order."""
    reader = PdfReader(BytesIO(pdf))
    pages = b"".join(map(json_line, _account(reader, record, marks)))
    files = {PAGES: pages, RECORD: record.record_file, RESULTS: record.results_file}  # in the order of their names
    writer: Any = PdfWriter(clone_from=reader)
    writer.pdf_header = reader.pdf_header
    listed = [(each.name, _attach(writer, each, content)) for each, content in files.items()]
    root = writer.root_object
    tree = _dictionary(Names=ArrayObject(part for name, spec in listed for part in (TextStringObject(name), spec)))
    root.setdefault(NameObject("/Names"), DictionaryObject()).get_object()[NameObject("/EmbeddedFiles")] = tree
    root[NameObject("/AF")] = ArrayObject(spec for _, spec in listed)
    writer._ID = ArrayObject([ByteStringObject(bytes.fromhex(record.fingerprint[:32]))] * 2)
    written = BytesIO()
    writer.write(written)
    return written.getvalue()


def _account(reader: PdfReader, record: Record, marks: Sequence[Sequence[Mark]]) -> Iterator[object]:
    digests, painter = Digests(reader), Painter()
    pages = []
    for page, own in zip(reader.pages, marks, strict=True):
        pieces = painter.read(page).pieces
        pages.append(
            {"digests": digests.of_page(page), "text": [p.text for p in pieces], "marks": _placed(own, pieces)}
        )
    yield {"fingerprint": record.fingerprint, "layout": layout_engine(), "document": digests.of_document()}
    yield from pages


def _placed(marks: Sequence[Mark], pieces: list[Piece]) -> list[tuple[str, str, list[int]]]:
    """Each mark with the positions of its pieces in the page's text."""
    columns: dict[int, list[int]] = {}
    for index, piece in enumerate(pieces):
        for column in {int(piece.origin[0] - _NEAR), int(piece.origin[0] + _NEAR)}:
            columns.setdefault(column, []).append(index)

    def at(x: float, y: float) -> list[int]:
        near = columns.get(int(x), ())
        return [index for index in near if abs(complex(*pieces[index].origin) - complex(x, y)) < _NEAR][:1]

    placed = ((mark.path, mark.unit, [index for origin in mark.origins for index in at(*origin)]) for mark in marks)
    return [each for each in placed if each[2]]


def _attach(writer: Any, attachment: Attachment, content: bytes) -> Any:
    if len(content) > attachment.limit:
        raise refusal(
            attachment.name,
            Text("記録が大きすぎて計算書に収められません。", "The record is too large to go into a report."),
            Text("部材をいくつかのファイルに分けてください。", "Split the members into several files."),
        )
    stream = StreamObject()
    stream.set_data(zlib.compress(content))
    stream.update(
        _dictionary(
            Type=NameObject("/EmbeddedFile"),
            Subtype=NameObject(f"/{attachment.media_type}"),
            Filter=NameObject("/FlateDecode"),
            # PDF/A asks for a date here, and the clock must not enter a report.
            Params=_dictionary(Size=NumberObject(len(content)), ModDate=TextStringObject("D:20000101000000Z")),
        )
    )
    name, embedded = TextStringObject(attachment.name), writer._add_object(stream)
    return writer._add_object(
        _dictionary(
            Type=NameObject("/Filespec"),
            F=name,
            UF=name,
            Desc=TextStringObject(attachment.description),
            AFRelationship=NameObject(f"/{attachment.relationship}"),
            EF=_dictionary(F=embedded, UF=embedded),
        )
    )


def _dictionary(**entries: Any) -> DictionaryObject:
    return DictionaryObject({NameObject(f"/{key}"): value for key, value in entries.items()})
