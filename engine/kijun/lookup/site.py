"""The knowledge base as static pages in Japanese and English, which work from a folder with no server."""

from __future__ import annotations

import hashlib
import json
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

from markupsafe import Markup

from kijun.files import bundled, write_file
from kijun.graph.rulebook import Rulebook
from kijun.lookup.compare import compare
from kijun.lookup.compare_plot import plot
from kijun.lookup.originals import Originals
from kijun.lookup.pages import Links, Pages, pages_css
from kijun.lookup.search import SearchIndex
from kijun.lookup.topics import topics_of
from kijun.lookup.wording import citation_of
from kijun.problems import refusal
from kijun.text import NO_TEXT, Text

# Every file starts with this. Only such files are ever replaced or removed.
MARK = "Written by kijun site, which replaces this file."
LANGUAGES = ("ja", "en")
_OWN_NAME = re.compile(r"(clause|pack|topic)-[a-z0-9_.-]+\.html")
_HOME = Text("条文集", "Clauses")

Page = tuple[str, Text, Callable[[], Markup]]  # its file, title and body


def page_name(kind: str, name: str) -> str:
    """Names that would not be safe or distinct as a file on every system go by their hash."""
    is_plain = re.fullmatch(r"[a-z0-9_.:]{1,70}", name)
    return f"{kind}-{name.replace(':', '-') if is_plain else '-' + hashlib.sha256(name.encode()).hexdigest()[:16]}.html"


class Site:
    """Every file of the site, made when it is asked for."""

    def __init__(
        self,
        book: Rulebook,
        originals: Originals | None = None,
        font_css: Callable[[Iterable[str]], str] = lambda _: "",
    ) -> None:
        """`font_css` declares "Kijun Sans" for the characters of the files made so far: not every machine has kanji."""
        self._characters: set[str] = set()
        self.files = dict(_files(book, originals))
        self.files["assets/kijun-fonts.css"] = lambda: f"/* {MARK} */\n{font_css(sorted(self._characters))}"

    def page(self, path: str) -> bytes | None:
        """`path` is as `page_of` gives it."""
        if path not in self.files:
            return None
        text = self.files[path]()
        self._characters.update(text)
        return text.encode()


def page_of(clause_id: str, lang: str) -> str:
    return f"{lang}/{page_name('clause', clause_id)}"


def write_site(site: Site, folder: Path, advance: Callable[[float, float], None] = lambda done, total: None) -> Path:
    """Returns the page to open. Nothing is written if a file that is not ours stands in the way."""
    files = site.files
    for name in files:
        if (path := folder / name).exists() and not _is_ours(path):
            cause = Text(
                "kijun site が書いたものではないので、上書きしません。",
                "kijun site did not write this, and will not replace it.",
            )
            raise refusal(
                path,
                cause,
                Text("別のフォルダを指定するか、これを移してください。", "Choose another folder, or move it away."),
            )
    for done, name in enumerate(files, 1):
        write_file(folder / name, site.page(name) or b"")
        advance(done, len(files))
    for path in (path for lang in LANGUAGES for path in (folder / lang).glob("*.html")):
        if f"{path.parent.name}/{path.name}" not in files and _OWN_NAME.fullmatch(path.name) and _is_ours(path):
            with suppress(OSError):
                path.unlink()
    return folder / "index.html"


def _is_ours(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        return MARK.encode() in file.read(200)
    return False


def _files(book: Rulebook, originals: Originals | None) -> Iterator[tuple[str, Callable[[], str]]]:
    index, assets = SearchIndex(book, originals), bundled("templates") / "site"

    def asset(content: Callable[[], str]) -> Callable[[], str]:
        return lambda: f"/* {MARK} */\n{content()}"

    def framed(pages: Pages, page: Page, root: str, here: str) -> Callable[[], str]:
        file, title, body = page
        return lambda: str(
            pages.render("site.html", mark=MARK, file=file, title=title, body=body(), root=root, here=here)
        )

    yield "assets/kijun.css", asset(lambda: pages_css() + (assets / "site.css").read_text(encoding="utf-8"))
    yield "assets/kijun-search.js", asset(lambda: (assets / "search.js").read_text(encoding="utf-8"))
    yield "assets/kijun-index.js", asset(lambda: f"const KIJUN_INDEX = {_index_json(book, index)};\n")
    for lang in LANGUAGES:
        pages = Pages(book, lang, _links(""), originals)
        for page in _pages(book, pages, lang):
            yield f"{lang}/{page[0]}", framed(pages, page, "../", "")
    start = Pages(book, "ja", _links("ja/"))
    yield "index.html", framed(start, ("index.html", _HOME, start.packs), "", "ja/")


def _links(prefix: str) -> Links:
    def to(kind: str) -> Callable[[str], str]:
        return lambda name: prefix + page_name(kind, name)

    return Links(to("clause"), to("pack"), to("topic"))


def _pages(book: Rulebook, pages: Pages, lang: str) -> Iterator[Page]:
    def topic(name: str) -> Markup:
        comparison = compare(book, name)
        return pages.comparison(comparison, plot(comparison, lang))

    yield "index.html", _HOME, pages.packs
    yield "search.html", Text("検索", "Search"), partial(pages.render, "search.html")
    yield "errata.html", Text("正誤と欠落", "Errata and gaps"), partial(pages.errata, list(book.packs.values()))
    yield "topics.html", Text("基準の比較", "Comparisons"), pages.topics
    for name, subject in topics_of(book).items():
        yield page_name("topic", name), subject.label, partial(topic, name)
    for pack in book.packs.values():
        yield page_name("pack", pack.name), pack.manifest.title, partial(pages.pack, pack)
        for block in pack.blocks():
            yield (
                page_name("clause", block.id),
                Text.same(f"{block.id} ") + block.title.text,
                partial(pages.clause, block),
            )


def _index_json(book: Rulebook, index: SearchIndex) -> str:
    clauses = []
    for block in index.blocks:
        texts = (citation_of(book, block), block.title.text, block.summary.text if block.summary else NO_TEXT)
        words = {lang: [text.get(lang) for text in texts] for lang in LANGUAGES}
        clauses.append({"id": block.id, "page": page_name("clause", block.id), **words})
    return json.dumps(index.for_browser() | {"clauses": clauses}, ensure_ascii=False, separators=(",", ":"))
