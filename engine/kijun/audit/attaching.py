"""Appends the record to a PDF, with an account of what each page says. The bytes of the PDF stay as they are."""

from __future__ import annotations

import re
import zlib
from collections.abc import Iterator, Sequence
from io import BytesIO
from typing import Any

from pypdf import PdfReader

from kijun.audit.digests import Digests
from kijun.audit.files import PAGES, RECORD, RESULTS, Attachment
from kijun.audit.painting import Painter, Piece
from kijun.audit.streams import entry
from kijun.problems import refusal
from kijun.report.marks import PageMarks, Point
from kijun.report.record import Record, json_line
from kijun.report.versions import layout_engine
from kijun.text import Text

_NEAR = 0.01  # px


def with_record(pdf: bytes, record: Record, marks: Sequence[PageMarks]) -> bytes:
    """`marks` holds those of each page, in order."""
    reader = PdfReader(BytesIO(pdf))
    pages = b"".join(map(json_line, _account(reader, record, marks)))
    files = {PAGES: pages, RECORD: record.record_file, RESULTS: record.results_file}  # in the order of their names
    trailer: Any = reader.trailer
    objects: dict[int, bytes] = {}
    specs: dict[str, int] = {}
    for index, (attachment, content) in enumerate(files.items()):
        number = trailer["/Size"] + 2 * index
        objects |= {number: _embedded(attachment, content), number + 1: _specification(attachment, number)}
        specs[attachment.name] = number + 1
    root = trailer["/Root"]
    tree = b" ".join(b"(%b) %d 0 R" % (name.encode(), number) for name, number in specs.items())
    objects[trailer.raw_get("/Root").idnum] = b"<< %b /Names << %b /EmbeddedFiles << /Names [%b] >> >> /AF [%b] >>" % (
        _entries(root, set(root) - {"/Names", "/AF"}),
        _entries(names := entry(root, "/Names", {}), set(names) - {"/EmbeddedFiles"}),
        tree,
        b" ".join(b"%d 0 R" % number for number in specs.values()),
    )
    identifier = b"<%b>" % record.fingerprint[:32].encode()
    first = b"<%b>" % bytes(trailer["/ID"][0].original_bytes).hex().encode() if "/ID" in trailer else identifier
    return _updated(pdf, objects, b"%b /ID [%b %b]" % (_entries(trailer, {"/Root", "/Info"}), first, identifier))


def _account(reader: PdfReader, record: Record, marks: Sequence[PageMarks]) -> Iterator[object]:
    digests, painter = Digests(reader), Painter()
    yield {"fingerprint": record.fingerprint, "layout": layout_engine(), "document": digests.of_document()}
    for page, own in zip(reader.pages, marks, strict=True):
        pieces = painter.read(page).pieces
        found = _pieces_at(own.origins, pieces)
        placed = ((mark, [found[at] for at in mark.texts if at in found]) for mark in own.marks)
        yield {
            "digests": digests.of_page(page),
            "text": [piece.text for piece in pieces],
            "marks": [(mark.path, mark.unit, indices) for mark, indices in placed if indices],
            "reading": list(found.values()),
        }


def _pieces_at(origins: Sequence[Point], pieces: Sequence[Piece]) -> dict[int, int]:
    """By the position of an origin, that of the piece which starts there."""
    columns: dict[int, list[int]] = {}
    for index, piece in enumerate(pieces):
        if piece.text.strip():
            for column in {int(piece.origin[0] - _NEAR), int(piece.origin[0] + _NEAR)}:
                columns.setdefault(column, []).append(index)
    taken: dict[int, int] = {}
    for at, (x, y) in enumerate(origins):
        for index in columns.get(int(x), ()):
            across, down = pieces[index].origin
            if abs(down - y) < _NEAR and abs(across - x) < _NEAR and index not in taken:
                taken[index] = at
                break
    return {at: index for index, at in taken.items()}


def _embedded(attachment: Attachment, content: bytes) -> bytes:
    if len(content) > attachment.limit:
        raise refusal(
            attachment.name,
            Text("記録が大きすぎて計算書に収められません。", "The record is too large to go into a report."),
            Text("部材をいくつかのファイルに分けてください。", "Split the members into several files."),
        )
    # PDF/A asks for a date here, and the clock must not enter a report.
    about = b"/Type /EmbeddedFile /Subtype /%b /Filter /FlateDecode /Params << /Size %d /ModDate (D:20000101000000Z) >>"
    return _stream(about % (attachment.media_type.replace("/", "#2F").encode(), len(content)), zlib.compress(content))


def _specification(attachment: Attachment, stream: int) -> bytes:
    return (
        f"<< /Type /Filespec /F ({attachment.name}) /UF ({attachment.name}) /Desc ({attachment.description})"
        f" /AFRelationship /{attachment.relationship} /EF << /F {stream} 0 R /UF {stream} 0 R >> >>"
    ).encode()


def _stream(entries: bytes, content: bytes) -> bytes:
    return b"<< %b /Length %d >>\nstream\n%b\nendstream" % (entries, len(content), content)


def _entries(dictionary: Any, keys: set[str]) -> bytes:
    written = BytesIO()
    for key in (key for key in dictionary if key in keys):
        written.write(f" {key} ".encode())
        dictionary.raw_get(key).write_to_stream(written)
    return written.getvalue()


def _updated(pdf: bytes, objects: dict[int, bytes], trailer: bytes) -> bytes:
    """An incremental update. pypdf would first copy every object of the file."""
    previous = re.findall(rb"startxref\s+(\d+)", pdf[-100:])[-1]
    written, offsets = bytearray(pdf + b"\n"), {}
    for number in sorted(objects):
        offsets[number] = len(written)
        written += b"%d 0 obj\n%b\nendobj\n" % (number, objects[number])
    own = max(objects) + 1
    offsets[own] = len(written)
    index = b" ".join(b"%d 1" % number for number in offsets)
    head = b"/Type /XRef /Size %d /Prev %b /W [1 4 2] /Index [%b] %b" % (own + 1, previous, index, trailer)
    table = _stream(head, b"".join(b"\1" + offset.to_bytes(4) + b"\0\0" for offset in offsets.values()))
    return bytes(written + b"%d 0 obj\n%b\nendobj\nstartxref\n%d\n%%%%EOF\n" % (own, table, offsets[own]))
