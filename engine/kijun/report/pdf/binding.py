"""The report as PDF/A-3b.

Each part is laid out and painted once, alone. The paintings then go onto blank pages that carry only the running heads,
and get their page numbers, neither of which can be set until every part has its length.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from kijun.report.document import Document, Tick
from kijun.report.fonts import Fonts
from kijun.report.html.pages import PART_SIZE, Pages, size_of_part
from kijun.report.html.templates import stylesheet
from kijun.report.marks import PageMarks
from kijun.report.pdf.press import Face, Painted, Setup
from kijun.report.pdf.scratch import scratch_folder
from kijun.report.pdf.workers import Workers
from kijun.report.pieces import member_anchor

_TOP_OF_PAGE = 150  # px: a member that starts above this has the page from its top


@dataclass(frozen=True)
class Bound:
    content: bytes
    marks: Sequence[PageMarks]
    fonts: Fonts
    other_fonts: Sequence[str]


def bound(pages: Pages, tick: Tick) -> Bound:
    document = pages.document
    with scratch_folder() as scratch, Workers() as workers:
        parts, size = [], 0
        for part in pages.parts(lambda done: tick(0.15 * done)):
            parts.append(pages.alone(part))
            size += size_of_part(part)
            workers.start(size // PART_SIZE)
        css = pages.css("report/print.css")
        fonts = pages.fonts(parts)
        regular, bold = (Face(fonts.file(weight), *fonts.glyphs(weight)) for weight in (400, 700))
        setup = Setup(fonts.css() + css, stylesheet("report/defaults.css"), (regular, bold), scratch)
        press, paintings = workers.paint(
            setup, list(map(fonts.printable, parts)), lambda done: tick(0.15 + 0.75 * done)
        )
        every = [page for painting in paintings for page in painting.pages]
        numbers = {name: number for number, page in reversed(list(enumerate(every, 1))) for name in page.anchors}
        frame = fonts.printable(pages.frame(_members_on(every, document)))
        content, other_fonts = press.bind(frame, paintings, numbers, document.record.short), press.other_fonts
        del press  # it holds the fonts' files open
    return Bound(content, [page.marks for page in every], fonts, other_fonts)


def _members_on(pages: Sequence[Painted], document: Document) -> list[str]:
    """For each page, the member that it continues or starts with."""
    names = {member_anchor(brief.position): brief.name for brief in document.detailed}
    names |= {f"table-{brief.position}": "" for brief in document.detailed} | {"clauses": ""}
    heads, current = [], ""
    for page in pages:
        starting = [(place[1], names[name]) for name, place in page.anchors.items() if name in names]
        heads.append(min(starting)[1] if starting and min(starting)[0] < _TOP_OF_PAGE else current)
        current = max(starting)[1] if starting else current
    return heads
