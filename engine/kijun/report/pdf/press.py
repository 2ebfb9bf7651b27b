"""Lays HTML out and paints it, and puts paintings onto pages.

A laid-out page takes megabytes and cannot leave its process; its painting is a few kilobytes of plain data. WeasyPrint has
no public way to keep the one without the other, so tests/report/test_weasyprint.py holds what this relies on.
"""

from __future__ import annotations

import copy
import re
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from html.entities import html5
from pathlib import Path
from tempfile import mkdtemp
from typing import Any
from xml.etree import ElementTree

from kijun.problems import KijunError, refusal
from kijun.report.garbage_collection import collector_paused
from kijun.report.marks import PageMarks, marks_on
from kijun.report.pdf.pango import load_weasyprint
from kijun.report.pdf.shortcuts import Shortcuts
from kijun.text import Text

_MARGIN_BOXES = [
    *(
        f"{edge}-{place}"
        for edge in ("top", "bottom")
        for place in ("left-corner", "left", "center", "right", "right-corner")
    ),
    *(f"{edge}-{place}" for edge in ("left", "right") for place in ("top", "middle", "bottom")),
]
_BARE_PAGE = "".join(
    ["@page { background: none !important;", *(f"@{box} {{ content: none !important }}" for box in _MARGIN_BOXES), "}"]
)
_RESOURCE_KINDS = ("ExtGState", "XObject", "Pattern", "Shading")
_ENTITY = re.compile(r"&(?!lt;|gt;|amp;|quot;)([a-z]+;)")
_SHOWN = re.compile(rb"\[<([0-9a-f]{4})")
_ONE_AT_A_TIME = threading.Lock()  # the shortcuts are in force for the whole process


@dataclass(frozen=True)
class Face:
    """One weight of the report's font."""

    file: bytes
    characters: Mapping[int, str]  # of each glyph
    widths: Mapping[int, int]  # in thousandths of an em


@dataclass(frozen=True)
class Setup:
    """All that a process needs to paint parts of one report."""

    css: str
    defaults: str  # in place of a browser's own styles, which are slow to match
    faces: tuple[Face, Face]  # regular and bold
    scratch: Path


@dataclass(frozen=True)
class Folio:
    """A page number that is still to be filled in, where zeros keep its room."""

    target: str
    zero: int  # the glyph; the other digits follow it
    digits: int
    width: float  # of one digit, in thousandths of an em

    def shown(self, page: int) -> bytes:
        glyphs = "".join(f"{self.zero + int(digit):04x}" for digit in str(page))
        return f"[{round((len(str(page)) - self.digits) * self.width)}<{glyphs}>] TJ".encode()


@dataclass(frozen=True)
class Painted:
    operators: list[bytes | Folio]
    links: list[tuple[str, Any]]
    anchors: dict[str, Any]
    bookmarks: list[Any]
    marks: PageMarks


@dataclass
class Painting:
    """The pages of one part, and the only resources that can go from process to process."""

    pages: list[Painted]
    opacities: dict[str, Any]


@dataclass
class _Stock:
    """What pages refer to by name."""

    fonts: dict[Any, Any]
    images: dict[str, Any] = field(default_factory=dict)
    resources: dict[str, Any] = field(
        default_factory=lambda: {kind: {} for kind in _RESOURCE_KINDS} | {"ColorSpace": "<< >>"}
    )


class _Link:
    """Stands for the box of a link, on which WeasyPrint notes the annotation that it makes."""

    def is_attachment(self) -> bool:
        return False


class Press:
    def __init__(self, setup: Setup) -> None:
        self._weasyprint = weasyprint = load_weasyprint()
        self._fetcher = weasyprint.URLFetcher(allowed_protocols=["data"])
        self._configuration = weasyprint.text.fonts.FontConfiguration()
        self._configuration._folder = Path(mkdtemp(dir=setup.scratch))
        self._defaults, self._bare_page = self._css(setup.defaults), self._css(_BARE_PAGE)
        try:
            self._style = self._css(setup.css)
        except (UnicodeError, OSError):  # in writing the fonts, or in naming their files to fontconfig
            raise _fonts_not_loaded(setup) from None
        self._shortcuts = Shortcuts(lambda stream: self._has_own_fonts(stream._fonts))
        self._fonts = self._own_fonts(setup)
        self._kept = self._stock()

    def paint(self, html: str) -> Painting | None:
        """None if it needs a picture, a pattern or another font: then only `paint_here` will do."""
        stock = self._stock()
        pages, resources = self._paint(html, stock), stock.resources
        is_plain = not any(resources[kind] for kind in _RESOURCE_KINDS[1:]) and self._has_own_fonts(stock.fonts)
        is_plain = is_plain and all(name[0] in "aA" for name in resources["ExtGState"])
        return Painting(pages, resources["ExtGState"]) if is_plain else None

    def paint_here(self, html: str) -> Painting:
        """For this press to bind. Resources are numbered as they come, so parts must come in their order."""
        return Painting(self._paint(html, self._kept), {})

    def bind(self, frame: str, paintings: Sequence[Painting], pages: Mapping[str, int], identifier: str) -> bytes:
        """`frame` has a blank page for each painted one; `pages` has the page of each anchor."""
        for painting in paintings:
            self._kept.resources["ExtGState"] |= painting.opacities
        with self._working():
            document = self._lay_out(frame, is_own=False)
            document.fonts = self._kept.fonts
            every = [page for painting in paintings for page in painting.pages]
            for page, painted in zip(document.pages, every, strict=True):
                page.links = [("internal", target, area, _Link()) for target, area in painted.links]
                page.anchors, page.bookmarks = painted.anchors, painted.bookmarks
                page.paint = partial(self._overprint, page.paint, painted, pages, painted is every[0])
            return bytes(document.write_pdf(pdf_variant="pdf/a-3b", pdf_identifier=identifier.encode()))

    @property
    def other_fonts(self) -> list[str]:
        """Those that the bound pages use besides the report's own."""
        return sorted({font.family for key, font in self._kept.fonts.items() if key not in self._fonts})

    def _css(self, text: str) -> Any:
        return self._weasyprint.CSS(string=text, font_config=self._configuration, url_fetcher=self._fetcher)

    @contextmanager
    def _working(self) -> Iterator[None]:
        with _ONE_AT_A_TIME, collector_paused(), self._shortcuts.taken():
            yield

    def _own_fonts(self, setup: Setup) -> dict[Any, Any]:
        """Complete from the start and embedded as they are, so that no part changes them and no library cuts them again."""
        stock = _Stock({})
        sample = "".join(f"<p style='font: {weight} 12px Kijun Sans !important'>0</p>" for weight in (400, 700))
        with _ONE_AT_A_TIME:
            for page in self._lay_out(sample, self._bare_page, is_own=False).pages:
                page.paint(self._stream(page, stock), 1)
        if [font.file_content for font in stock.fonts.values()] != [face.file for face in setup.faces]:
            raise _fonts_not_loaded(setup)
        for font, face in zip(stock.fonts.values(), setup.faces, strict=True):
            font.to_unicode, font.widths, font.subset = face.characters, face.widths, lambda *_: None
        return stock.fonts

    def _stock(self) -> _Stock:
        fonts = {key: copy.copy(font) for key, font in self._fonts.items()}
        for font in fonts.values():
            font.to_unicode, font.widths, font.missing = dict(font.to_unicode), dict(font.widths), {}
        return _Stock(fonts)

    def _has_own_fonts(self, fonts: Mapping[Any, Any]) -> bool:
        own = self._fonts
        return len(fonts) == len(own) and all(len(fonts[key].to_unicode) == len(own[key].to_unicode) for key in own)

    def _lay_out(self, html: str, *styles: Any, is_own: bool) -> Any:
        # Drawings take no font from the page around them, and each `lang` would be parsed as a style.
        html = html.replace("<svg ", '<svg font-family="Kijun Sans" ').replace('"en" lang="en">', '"en">')
        tree = _as_xml(html) if is_own else None
        source = self._weasyprint.HTML(string=html if tree is None else "", url_fetcher=self._fetcher)
        if tree is not None:
            source.wrapper_element = type(source.wrapper_element).from_html_root(tree, content_language=None)
            source.etree_element = tree
        if is_own:
            source._ua_stylesheets = lambda forms: [self._defaults]
        return source.render(font_config=self._configuration, stylesheets=[self._style, *styles])

    def _stream(self, page: Any, stock: _Stock) -> Any:
        area = (0, 0, page.width, page.height)
        return self._weasyprint.pdf.stream.Stream(
            stock.fonts, area, stock.resources, stock.images, None, {}, None, compress=True
        )

    def _paint(self, html: str, stock: _Stock) -> list[Painted]:
        with self._working():
            document = self._lay_out(html, self._bare_page, is_own='<div class="office">' not in html)
            return [self._painted(page, stock, "data-folio=" in html) for page in document.pages]

    def _painted(self, page: Any, stock: _Stock, has_folios: bool) -> Painted:
        stream = self._stream(page, stock)
        stream.transform(d=-1, f=page.height * 0.75)
        page.paint(stream, 0.75)
        if len(stream._ctm_stack) > 1:  # WeasyPrint gave up inside an SVG, and its clip would hide what follows
            cause = Text("図を描けませんでした。", "A picture could not be drawn.")
            raise refusal("PDF", cause, Text("ロゴが SVG なら PNG にしてください。", "If the logo is SVG, use a PNG."))
        operators = [each if isinstance(each, bytes) else str(each).encode() for each in stream.stream[1:]]
        folios = dict(_folios(page, stream, operators)) if has_folios else {}
        pieces: list[bytes | Folio] = []
        start = 0
        for end in (*sorted(folios), len(operators)):
            pieces.append(b"\n".join(operators[start:end]).replace(b">0<", b""))  # kerning by nothing
            pieces += [folios[end]] if end in folios else []
            start = end + 1
        links = [(target, area) for kind, target, area, _ in page.links if kind == "internal"]
        return Painted(pieces, links, page.anchors, page.bookmarks, marks_on(page))

    def _overprint(
        self, paint_frame: Any, painted: Painted, pages: Mapping[str, int], is_first: bool, stream: Any, scale: float
    ) -> None:
        if is_first:  # all pages share their resources
            for kind in _RESOURCE_KINDS:
                stream._resources[kind].update(self._kept.resources[kind])
            stream._images.update(self._kept.images)
        paint_frame(stream, scale)
        stream.stream += (
            each if isinstance(each, bytes) else each.shown(pages[each.target]) for each in painted.operators
        )


def _fonts_not_loaded(setup: Setup) -> KijunError:
    return refusal(
        setup.scratch.parent,
        Text(
            "計算書のフォントをこの一時フォルダから読み込めません。",
            "The report's fonts could not be loaded from this temporary folder.",
        ),
        Text(
            "環境変数 TMPDIR に、英数字だけの名前で空きのあるフォルダ（例: C:\\Temp）を設定してください。",
            "Set the environment variable TMPDIR to a folder with free space and only ASCII in its path, such as C:\\Temp.",
        ),
    )


def _as_xml(html: str) -> ElementTree.Element | None:
    """Thirty times as fast as an HTML parser, where it can be done."""
    with suppress(ElementTree.ParseError, KeyError, UnicodeError):
        return ElementTree.fromstring(_ENTITY.sub(lambda match: html5[match[1]], html).replace("<br>", "<br/>"))
    return None


def _folios(page: Any, stream: Any, operators: Sequence[bytes]) -> Iterator[tuple[int, Folio]]:
    """Each with the position of the operator that shows its zeros, which follows the one that places them."""
    placings = {operator: index for index, operator in enumerate(operators) if operator.endswith(b" Tm")}
    for box in page._page_box.descendants(placeholders=True):
        if getattr(box, "text", "") and box.element is not None and (target := box.element.get("data-folio")):
            stream.set_text_matrix(1, 0, 0, -1, box.position_x, box.position_y + box.baseline)
            if (index := placings.get(stream.stream[-1])) is not None:  # an office's styles may hide it
                index += 1 + operators[index + 1].endswith(b" Tf")
                if shown := _SHOWN.match(operators[index]):
                    width = 1000 * box.width / len(box.text) / box.style["font_size"]
                    yield index, Folio(target, int(shown[1], 16), len(box.text), width)
