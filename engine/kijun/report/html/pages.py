"""A document as HTML: in parts that each start a page and can be laid out alone, and as one page for a browser."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from markupsafe import Markup

from kijun.report.document import Document, Tick
from kijun.report.fonts import Fonts
from kijun.report.html.blocks import Writer, width_classes
from kijun.report.html.heights import height_of
from kijun.report.html.templates import render, stylesheet
from kijun.report.model import Banner, Block, Contents, Grid, Heading, Section
from kijun.report.office import Office
from kijun.report.words import words
from kijun.typeset.symbols import words_html

# In tags, to which the time and memory of a layout are proportional. A page has about 600.
PART_SIZE = 7000
PART_ROWS = 300
_LAST_PAGE = 200  # the least that the last page of a part is left with
_NEARLY_A_PAGE = 165, 230  # mm, of 259: in a run of members of this length, each gets a page
_FEW_MEMBERS = 10
_FOLIO = re.compile(r' data-folio="([^"]*)">0+')
_ISO_DATE = re.compile(r"[0-9]{4}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])")


@dataclass(frozen=True)
class _Piece:
    section: tuple[int, str]  # its number and its classes
    html: str
    size: int
    patience: float  # a part ends before it once it has this many times its size


def size_of_part(html: str) -> int:
    return html.count("<")


def numbered(html: str, page_of: Callable[[str], str]) -> str:
    """With what stands for the page of each anchor."""
    return _FOLIO.sub(lambda match: f">{page_of(match[1])}", html)


class Pages:
    def __init__(self, document: Document, office: Office) -> None:
        self.document, self.office, self._lang = document, office, document.options.lang

    def parts(self, tick: Tick = lambda done: None) -> Iterator[str]:
        """Where they end depends on nothing but the document."""
        yield self._cover()
        full: list[_Piece] = []  # held back until what follows it is enough for a part
        part: list[_Piece] = []
        size = 0
        for piece in self._pieces(self.document.sections(tick)):
            if part and not full and size > piece.patience * PART_SIZE:
                full, part, size = part, [], 0
            part.append(piece)
            size += piece.size
            if full and size > PART_SIZE / 4:
                yield _joined(full)
                full = []
        yield _joined(full + part)

    def alone(self, part: str) -> str:
        return str(render("part.html", self._lang, body=part))

    def frame(self, members: Sequence[str]) -> str:
        """A blank page for each of `members`, which are the names for the running heads."""
        document, date = self.document, self.document.project.date
        context = {"title": document.title, "fingerprint": document.record.short, "number": document.project.document}
        return str(
            render("frame.html", self._lang, members=members, created=_ISO_DATE.fullmatch(date) and date, **context)
        )

    def css(self, medium: str) -> str:
        return (
            stylesheet("math.css", "report/sheet.css", "report/report.css", medium)
            + width_classes()
            + self.office.style
        )

    def fonts(self, parts: Iterable[str]) -> Fonts:
        return Fonts([*parts, self.frame([]), self.office.style, self.office.logo_words, words("fingerprint").ja])

    def for_browser(self, tick: Tick) -> tuple[bytes, Fonts]:
        parts = [numbered(part, lambda _: "→") for part in self.parts(tick)]
        fonts = self.fonts(parts)
        page = render(
            "page.html",
            self._lang,
            title=self.document.title,
            fingerprint=self.document.record.short,
            caption=words("fingerprint"),
            css=Markup(fonts.css() + self.css("report/screen.css")),
            parts=map(Markup, parts),
        )
        return page.encode(errors="replace"), fonts

    def _cover(self) -> str:
        lang, project, cover = self._lang, self.document.project, self.document.cover
        logo, seals = self.office.logo, render("seals.html", lang, roles=cover.seals)
        fields: dict[str, object] = {
            "title": words_html(cover.title, lang),
            "structure": words_html(project.structure, lang),
            "client": words_html(project.client, lang),
            "document": project.document,
            "revision": project.revision,
            "date": project.date,
            "logo": logo,
            "seals": seals,
            "lang": lang,
        }
        return str(render("cover.html", lang, cover=cover, own=self.office.cover(fields), logo=logo, seals=seals))

    def _pieces(self, sections: Iterable[Section]) -> Iterator[_Piece]:
        """A part ends before a member if it can, else before a chapter, else inside a long table."""
        writer = Writer(self._lang)
        may_start_a_page = has_many = len(self.document.detailed) > _FEW_MEMBERS
        for number, section in enumerate(sections):
            classes: str = section.kind
            if section.kind == "member":
                fills_a_page = has_many and _NEARLY_A_PAGE[0] < height_of(section.blocks) < _NEARLY_A_PAGE[1]
                classes += " new-page" * (fills_a_page and may_start_a_page)
                may_start_a_page = fills_a_page
            earlier: Block | None = None
            for block in section.blocks:
                for index, batch in enumerate(_batches(block)):
                    is_chapter = isinstance(block, Heading) and not isinstance(earlier, Heading | Banner)
                    patience = 1 if index or earlier is None else 2 if is_chapter else float("inf")
                    html = writer.block(batch)
                    yield _Piece((number, classes), html, size_of_part(html), patience)
                earlier = block


def _batches(block: Block) -> Sequence[Block]:
    def evenly(count: int, most: int) -> list[slice]:
        batches = -(-count // most) or 1
        return [slice(count * index // batches, count * (index + 1) // batches) for index in range(batches)]

    if isinstance(block, Grid) and len(block.rows) > PART_ROWS:
        return [replace(block, rows=block.rows[rows]) for rows in evenly(len(block.rows), PART_ROWS)]
    if isinstance(block, Contents):
        return [Contents(block.headings[lines]) for lines in evenly(len(block.headings), 6 * PART_ROWS)]
    return [block]


def _joined(part: Sequence[_Piece]) -> str:
    """The end of whatever comes before a new page is kept together, so that no page has only a line or two."""
    sections = [(classes, list(pieces)) for (_, classes), pieces in groupby(part, key=lambda piece: piece.section)]
    html = []
    for (classes, pieces), (following, _) in pairwise([*sections, ("new-page", [])]):
        kept = len(pieces)
        while "new-page" in following and kept and sum(piece.size for piece in pieces[kept - 1 :]) < _LAST_PAGE:
            kept -= 1
        loose, last = ("".join(piece.html for piece in some) for some in (pieces[:kept], pieces[kept:]))
        is_slight = (
            sum(piece.size for piece in pieces[kept:]) < _LAST_PAGE / 2
        )  # it then takes the end of a table along
        last = last and f'<div class="together{" slight" * is_slight}">{last}</div>'
        html.append(f'<section class="{classes}">{loose}{last}</section>')
    return "".join(html)
