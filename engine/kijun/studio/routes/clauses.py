"""The Clauses place: the pages of the static site, made when asked for, and comparisons with inputs set."""

from __future__ import annotations

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Body

from kijun.graph.rulebook import Rulebook
from kijun.lookup.compare import compare
from kijun.lookup.compare_plot import plot
from kijun.lookup.originals import Originals
from kijun.lookup.pages import Links, Pages
from kijun.lookup.references import candidates, find_clauses
from kijun.lookup.search import SearchIndex
from kijun.problems import refusal, suggest
from kijun.studio.request_context import Answer, Visit, Visiting, Word, link
from kijun.studio.schemas import input_schema, spellings_in, unit_schemas
from kijun.text import Text

router = APIRouter(prefix="/clauses")
_LINKS = Links(*(partial(link, "clauses", kind) for kind in ("clause", "pack", "topic")))
_MOST_HITS = 20


def pages_of(visit: Visit, book: Rulebook) -> Pages:
    originals = _originals(visit, book)
    return visit.desk.kept(f"pages {visit.lang}", (book, originals), lambda: Pages(book, visit.lang, _LINKS, originals))


def _originals(visit: Visit, book: Rulebook) -> Originals | None:
    """Those of --sources, or else of `sources` in the working folder. They are read again when that folder changes."""
    folder = visit.desk.sources or visit.desk.workspace.folder.inside("sources")
    if not folder.is_dir():
        return None
    return visit.desk.kept("originals", (book, folder.stat().st_mtime_ns), lambda: Originals(book, folder))


@router.post("/page")
def page(kind: Word, name: Word, visit: Visiting) -> Answer:
    with visit.desk.book() as book:
        if kind != "topic":
            return {"html": _page(visit, book, kind, name), "inputs": []}
        controls = list(compare(book, name).inputs.values())
        inputs = [input_schema(each, visit.lang) for each in controls]
        html = visit.html("clauses/topic.html", name=name, controls=controls)
        return {"html": html, "inputs": inputs, "units": unit_schemas(spellings_in(inputs))}


def _page(visit: Visit, book: Rulebook, kind: str, name: str) -> str:
    pages = pages_of(visit, book)
    match kind:
        case "clause":
            block = find_clauses(book, name)[0]
            originals = _originals(visit, book)
            unquoted = originals.problems([block.pack]) if originals else None
            return visit.html("clauses/clause.html", block=block, page=pages.clause(block), unquoted=unquoted)
        case "pack" if name in book.packs:
            return pages.pack(book.packs[name])
        case "pack":
            raise refusal(
                name[:60], Text("そのパックはありません。", "There is no such pack."), suggest(name, book.packs)
            )
        case "search":
            hits = visit.desk.kept("search", book, lambda: SearchIndex(book)).search(name, _MOST_HITS)
            return pages.clause_list(list(dict.fromkeys([*candidates(book, name), *(hit.block for hit in hits)])))
        case "errata":
            return pages.errata(list(book.packs.values()))
        case "topics":
            return pages.topics()
    return pages.packs()


@router.post("/compare")
def compared(name: Word, settings: Annotated[dict[str, str], Body()], visit: Visiting) -> Answer:
    with visit.desk.book() as book:
        comparison = compare(book, name, settings)
        return {"html": pages_of(visit, book).comparison(comparison, plot(comparison, visit.lang))}
