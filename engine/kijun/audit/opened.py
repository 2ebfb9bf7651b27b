"""Opens a PDF and finds its record, or says why it cannot."""

from __future__ import annotations

import hashlib
import logging
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import Any

from pypdf import PdfReader
from pypdf.errors import DependencyError, LimitReachedError, PyPdfError

from kijun.audit.files import MEGABYTE, PAGES, RECORD, RESULTS, Attachment
from kijun.audit.stored import ASK_AGAIN, read_record
from kijun.audit.streams import TooLarge, content_of, entry, lines_of
from kijun.files import unreadable
from kijun.problems import KijunError, refusal
from kijun.report.versions import versions
from kijun.text import Text

LARGEST_PDF = 500 * MEGABYTE
_LONGEST_LINE = 5 * MEGABYTE
_MOST_ATTACHMENTS = 1_000
# pypdf lets a malformed file through as objects of the wrong type, which then fail in any of these ways.
MALFORMED = (
    PyPdfError,
    zlib.error,
    AttributeError,
    LookupError,
    TypeError,
    ValueError,
    ArithmeticError,
    AssertionError,
    RuntimeError,  # also too deep a recursion, and what PDFium raises
)


class Opened:
    def __init__(self, content: bytes, place: object) -> None:
        self.content, self.place = content, place
        if b"%PDF-" not in content[:1024]:
            mend = Text("kijun report で作った PDF を指定してください。", "Give a PDF that kijun report made.")
            raise refusal(place, Text("PDF ではありません。", "This is not a PDF."), mend)
        if not content[-2048:].rstrip(b"\0\t\n\r ").endswith(b"%%EOF"):
            raise refusal(
                place, Text("PDF が途中で切れています。", "The PDF is truncated: its end is missing."), ASK_AGAIN
            )
        with self.reading():
            self.reader = PdfReader(BytesIO(content))
            if self.reader.is_encrypted:
                raise DependencyError
            files = attached(self.reader)
            self.streams = dict(reversed(files))
            names = [name for name, _ in files]
            for own in (RECORD, RESULTS, PAGES):
                if own.name in names:
                    names.remove(own.name)
            self.other_attachments = names
        if RECORD.name not in self.streams:
            raise refusal(
                place,
                Text("この PDF には kijun の記録がありません。", "This PDF carries no kijun record."),
                Text("印刷や結合をすると記録は失われます。", "Printing to PDF or merging drops the record. ")
                + ASK_AGAIN,
            )
        with self.reading(RECORD):
            stored = content_of(self.streams[RECORD.name], RECORD.limit)
        self.fingerprint = hashlib.sha256(stored).hexdigest()
        self.record = read_record(stored, place)

    @property
    def is_of_this_build(self) -> bool:
        return self.record.versions.get("build") == versions()["build"]

    @property
    def is_of_later_release(self) -> bool:
        """A release that is named by no number counts as later: it is none that this one knows."""
        theirs, ours = (
            [int(number) for number in re.findall("[0-9]{1,9}", each.get("kijun", ""))[:3]]
            for each in (self.record.versions, versions())
        )
        return not theirs or theirs > ours

    def lines(self, attachment: Attachment) -> Iterator[bytes]:
        """None if the file is not attached."""
        if attachment.name in self.streams:
            with self.reading(attachment):
                yield from lines_of(self.streams[attachment.name], attachment.limit, _LONGEST_LINE)

    @contextmanager
    def reading(self, attachment: Attachment | None = None) -> Iterator[None]:
        """Turns the ways in which a damaged file fails into refusals."""
        logging.getLogger("pypdf").setLevel(logging.CRITICAL)
        try:
            yield
        except (TooLarge, LimitReachedError):
            raise self._too_large(attachment) from None
        except DependencyError:
            raise refusal(self.place, Text("PDF が暗号化されています。", "The PDF is encrypted."), ASK_AGAIN) from None
        except MALFORMED:
            raise refusal(
                self.place, Text("PDF が壊れていて読めません。", "The PDF is damaged and cannot be read."), ASK_AGAIN
            ) from None

    def _too_large(self, attachment: Attachment | None) -> KijunError:
        if attachment is None:
            return refusal(
                self.place, Text("PDF の内容が大きすぎます。", "The content of the PDF is too large."), ASK_AGAIN
            )
        limits = f"{attachment.name}: {attachment.limit // MEGABYTE} MB"
        cause = Text(f"記録が大きすぎます（上限 {limits}）。", f"Its record is too large (the limit is {limits}).")
        return refusal(self.place, cause, ASK_AGAIN)


def attached(reader: PdfReader) -> list[tuple[str, Any]]:
    """The name and stream of each file."""
    found: list[tuple[str, Any]] = []
    pending = [entry(entry(reader.root_object, "/Names", {}), "/EmbeddedFiles", {})]
    for _ in range(_MOST_ATTACHMENTS):
        if not pending:
            return found
        node = pending.pop()
        pending += [each.get_object() for each in entry(node, "/Kids", ())]
        for spec in (each.get_object() for each in entry(node, "/Names", ())[1::2]):
            found.append((str(spec["/UF" if "/UF" in spec else "/F"]), spec["/EF"]["/F"]))
    raise TooLarge


def open_report(path: Path) -> Opened:
    try:
        if path.stat().st_size > LARGEST_PDF:
            size = LARGEST_PDF // MEGABYTE
            raise refusal(
                path, Text(f"PDF が {size} MB を超えています。", f"The PDF is larger than {size} MB."), ASK_AGAIN
            )
        content = path.read_bytes()
    except OSError as error:
        raise unreadable(path, error) from None
    return Opened(content, path)
