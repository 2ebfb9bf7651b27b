"""The report as PDF/A-3b.

Laid-out pages take megabytes each, so every part is painted at once and its layout freed. The paintings then go
onto blank pages that carry only the running heads, which cannot be set until the number of pages is known.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from kijun.problems import refusal
from kijun.report.document import Document, Pages, Tick
from kijun.report.fonts import Fonts
from kijun.report.garbage_collection import collector_paused
from kijun.report.marks import PageMarks, marks_on
from kijun.report.pango import load_weasyprint
from kijun.report.views import member_name, render, stylesheet
from kijun.text import Text

_MARGIN_BOXES = [
    *(
        f"{edge}-{place}"
        for edge in ("top", "bottom")
        for place in ("left-corner", "left", "center", "right", "right-corner")
    ),
    *(f"{edge}-{place}" for edge in ("left", "right") for place in ("top", "middle", "bottom")),
]
_NO_HEADS = "@page {" + "".join(f"@{box} {{ content: none !important }}" for box in _MARGIN_BOXES) + "}"
_RESOURCE_KINDS = ("ExtGState", "XObject", "Pattern", "Shading")
_TOP_OF_PAGE = 150  # px: a member that starts above this has the page from its top


@dataclass(frozen=True)
class _Painted:
    operators: bytes
    links: list[Any]
    anchors: dict[str, Any]
    bookmarks: list[Any]
    marks: PageMarks


class _Link:
    """Stands for the box of a link, on which WeasyPrint notes the annotation that it makes."""

    def is_attachment(self) -> bool:
        return False


class _Press:
    def __init__(self, document: Document, fonts: Fonts) -> None:
        self._weasyprint = weasyprint = load_weasyprint()
        self._document, self._fonts = document, fonts
        self._fetcher = weasyprint.URLFetcher(allowed_protocols=["data"])
        self._configuration = weasyprint.text.fonts.FontConfiguration()
        self._styles = [self._css(fonts.css() + page_css(document, "report/print.css"))]
        self._no_heads = self._css(_NO_HEADS)
        self._used_fonts: dict[Any, Any] = {}
        self._images: dict[str, Any] = {}
        self._resources: dict[str, Any] = {kind: {} for kind in _RESOURCE_KINDS} | {"ColorSpace": "<< >>"}

    def _css(self, text: str) -> Any:
        return self._weasyprint.CSS(string=text, font_config=self._configuration, url_fetcher=self._fetcher)

    def _lay_out(self, html: str, *styles: Any) -> Any:
        # Drawings take no font from the page around them.
        html = self._fonts.printable(html).replace("<svg ", '<svg font-family="Kijun Sans" ')
        source = self._weasyprint.HTML(string=html, url_fetcher=self._fetcher)
        return source.render(font_config=self._configuration, stylesheets=[*self._styles, *styles])

    def paint(self, body: str) -> list[_Painted]:
        html = render("part.html", self._document.options.lang, body=body)
        with collector_paused():
            return [self._painted(page) for page in self._lay_out(html, self._no_heads).pages]

    def _painted(self, page: Any) -> _Painted:
        area = (0, 0, page.width, page.height)
        stream = self._weasyprint.pdf.stream.Stream(
            self._used_fonts, area, self._resources, self._images, None, {}, None, compress=True
        )
        stream.transform(d=-1, f=page.height * 0.75)
        page.paint(stream, 0.75)
        if len(stream._ctm_stack) > 1:  # WeasyPrint gave up inside an SVG, and its clip would hide what follows
            cause = Text("図を描けませんでした。", "A picture could not be drawn.")
            raise refusal("PDF", cause, Text("ロゴが SVG なら PNG にしてください。", "If the logo is SVG, use a PNG."))
        operators = b"\n".join(each if isinstance(each, bytes) else str(each).encode() for each in stream.stream[1:])
        links = [(kind, target, area, _Link()) for kind, target, area, _ in page.links if kind == "internal"]
        return _Painted(operators, links, page.anchors, page.bookmarks, marks_on(page))

    def bind(self, pages: Sequence[_Painted]) -> bytes:
        document = self._document
        frame = self._lay_out(document.frame(_members_on(pages, document)))
        frame.fonts = self._used_fonts
        for index, (page, painted) in enumerate(zip(frame.pages, pages, strict=True)):
            page.links, page.anchors, page.bookmarks = painted.links, painted.anchors, painted.bookmarks
            page.paint = partial(self._overprint, page.paint, painted, not index)
        return bytes(frame.write_pdf(pdf_variant="pdf/a-3b", pdf_identifier=document.record.short.encode()))

    def _overprint(self, paint_heads: Any, painted: _Painted, is_first: bool, stream: Any, scale: float) -> None:
        if is_first:  # all pages share their resources
            for kind in _RESOURCE_KINDS:
                stream._resources[kind].update(self._resources[kind])
            stream._images.update(self._images)
        paint_heads(stream, scale)
        stream.stream.append(painted.operators)


def page_css(document: Document, medium: str) -> str:
    return stylesheet("math.css", "report/sheet.css", "report/report.css", medium) + document.office.style


def pdf_bytes(document: Document, fonts: Fonts, tick: Tick) -> tuple[bytes, list[PageMarks]]:
    """The PDF without its record, and the marks of each page, which the record's account of them needs."""
    press, parts = _Press(document, fonts), document.parts
    total, done = sum(len(part.html) for part in parts) * 1.1, 0
    painted: list[list[_Painted]] = [[] for _ in parts]

    def paint(index: int, html: str) -> None:
        nonlocal done
        done += 0 if painted[index] else len(html)
        painted[index] = press.paint(html)
        tick(min(done / total, 0.9))

    for index, part in enumerate(parts):
        if not part.numbered:
            paint(index, part.html)
    # Page numbers stand in columns of fixed width, so once every part has its length, they move nothing.
    settled: dict[int, str] = {}
    for _ in range(2):
        for index, part in reversed(list(enumerate(parts))):
            if part.numbered and (html := part.numbered(_pages(painted))) != settled.get(index):
                paint(index, html)
                settled[index] = html
    every = [page for part in painted for page in part]
    return press.bind(every), [page.marks for page in every]


def _pages(painted: Sequence[Sequence[_Painted]]) -> Pages:
    """A part that is not painted yet counts as one page."""
    pages, first = {}, 1
    for part in painted:
        for number, page in enumerate(part, first):
            pages.update({name: number for name in page.anchors if name not in pages})
        first += len(part) or 1
    return pages


def _members_on(pages: Sequence[_Painted], document: Document) -> list[str]:
    """For each page, the member that it continues or starts with."""
    names = {f"member-{brief.position}": member_name(brief) for brief in document.detailed} | {"clauses": ""}
    heads, current = [], ""
    for page in pages:
        starting = [(place[1], names[name]) for name, place in page.anchors.items() if name in names]
        heads.append(min(starting)[1] if starting and min(starting)[0] < _TOP_OF_PAGE else current)
        current = max(starting)[1] if starting else current
    return heads
