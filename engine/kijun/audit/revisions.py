"""A signature or a comment is appended to a PDF, and leaves the earlier file inside. Each must be the same report."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from io import BytesIO
from itertools import islice, zip_longest

from pypdf import PdfReader

from kijun.audit.digests import Digests
from kijun.audit.files import PAGES, RECORD, RESULTS
from kijun.audit.findings import Finding
from kijun.audit.opened import MALFORMED, Opened, attached
from kijun.audit.streams import TooLarge
from kijun.text import Text

_END = re.compile(rb"startxref\s+0*[1-9]\d*\s+%%EOF")  # a linearized file has a 0 near its start
_MOST_REVISIONS = 200


@dataclass
class Revisions:
    same_report: set[int]  # the lengths of those with the pages and record of the last
    findings: list[Finding] = field(default_factory=list)


def revisions_of(opened: Opened, digests: Digests) -> Revisions:
    """`digests` are those of the file as it is now."""
    ends = [found.end() for found in islice(_END.finditer(opened.content), _MOST_REVISIONS + 1)]
    if len(ends) > _MOST_REVISIONS:
        raise TooLarge
    revisions = Revisions(set(ends[-1:]))
    # Before the first attachment are the pages alone, to which the record was appended.
    attachment = opened.content.find(b"/EmbeddedFile")
    if not (earlier := [end for end in ends[:-1] if end > attachment]):
        return revisions
    pages, files = _state(opened.reader, digests)
    for end in earlier:
        try:
            reader = PdfReader(BytesIO(opened.content[:end]), strict=True)
            earlier_pages, earlier_files = _state(reader, Digests(reader, digests))
        except MALFORMED:
            continue  # the end of a PDF that is attached, or of one that no viewer could show
        pairs = enumerate(zip_longest(earlier_pages, pages), 1)
        if changed := tuple(number for number, (was, now) in pairs if was != now):
            cause = Text("PDF への後からの追記で変更されています。", "changed in a later revision of the file.")
            revisions.findings.append(Finding(kind="page", pages=changed, cause=cause))
        for name in (name for name in earlier_files if earlier_files[name] != files.get(name)):
            cause = Text("PDF への後からの追記で差し替えられています。", "replaced in a later revision of the file.")
            revisions.findings.append(Finding(kind="record", field=name, cause=cause))
        if (earlier_pages, earlier_files) == (pages, files):
            revisions.same_report.add(end)
    return revisions


def _state(reader: PdfReader, digests: Digests) -> tuple[list[dict[str, str]], dict[str, bytes]]:
    own = {each.name for each in (RECORD, RESULTS, PAGES)}
    files = {name: digests.of(stream) for name, stream in reversed(attached(reader)) if name in own}
    return [digests.of_drawing(page) for page in reader.pages], files
