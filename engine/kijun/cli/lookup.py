"""`kijun show`, `search`, `errata`, `coverage` and `site`."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import typer

from kijun.cli import terminal
from kijun.cli.clause_text import say_clause, say_defect, say_original
from kijun.cli.options import AsJson, Lang, Rules
from kijun.graph.rulebook import Rulebook
from kijun.lookup import wording
from kijun.lookup.clause import describe
from kijun.lookup.originals import Originals
from kijun.lookup.references import find_clauses
from kijun.lookup.registers import clauses_of, defects_of, listed_json, original_json, packs_named, state_counts
from kijun.lookup.relations import Relations
from kijun.lookup.search import SearchIndex
from kijun.problems import refusal
from kijun.text import Text

Reference = Annotated[list[str], typer.Argument(metavar="CLAUSE", help="rc1931:73.1, 第73条, Art. 73(1), 表-13 …")]
Question = Annotated[list[str], typer.Argument(metavar="TEXT", help="探す言葉 / Words, in Japanese or English.")]
PackName = Annotated[str | None, typer.Argument(metavar="[PACK]", help="このパックだけ / Only this pack.")]
Folder = Annotated[Path, typer.Argument(metavar="DIR", help="書き出すフォルダ / The folder to write into.")]
Limit = Annotated[int, typer.Option("--limit", min=1, metavar="N", help="表示する件数 / How many clauses to list.")]
Sources = Annotated[
    Path | None,
    typer.Option("--sources", metavar="DIR", help="手元の転記から原文を示す / Quote your own transcriptions."),
]


def register(app: typer.Typer) -> None:
    for command in (show, search, errata, coverage, site):
        app.command()(command)


def show(
    reference: Reference, sources: Sources = None, rules: Rules = None, as_json: AsJson = False, lang: Lang = None
) -> None:
    """条文の出典、要約、式、正誤、関係 / A clause: its place, summary, formulas, errata and links."""
    book = Rulebook.open(rules)
    blocks = find_clauses(book, " ".join(reference))
    originals, relations = _originals(book, sources, [blocks[0].pack]), Relations(book)
    clauses = [describe(book, block, relations, originals) for block in blocks]
    if as_json:
        terminal.say_json([clause.as_json() for clause in clauses])
        return
    for clause in clauses:
        say_clause(clause, beside=blocks)


def search(
    question: Question,
    limit: Limit = 10,
    sources: Sources = None,
    rules: Rules = None,
    as_json: AsJson = False,
    lang: Lang = None,
) -> None:
    """言葉から条文を探す / Find clauses by words, old or new, Japanese or English."""
    text = " ".join(question)
    if not text.strip():
        example = Text("例: kijun search かぶり", "For example: kijun search cover")
        raise refusal("TEXT", Text("探す言葉がありません。", "There is nothing to search for."), example)
    book = Rulebook.open(rules)
    originals = _originals(book, sources, book.packs)
    hits = SearchIndex(book, originals).search(text, limit)
    quoted = [originals.quote(hit.block, hit.block.origins[:1]) if originals else [] for hit in hits]
    if not hits:
        terminal.tell(wording.NOTHING_FOUND)
    if as_json:
        listed = (listed_json(book, hit.block) | {"score": hit.score} for hit in hits)
        terminal.say_json([each | original_json(original) for each, original in zip(listed, quoted, strict=True)])
        return
    for hit, original in zip(hits, quoted, strict=True):
        block = hit.block
        terminal.say(
            Text.same(f"{block.id}  ") + block.title.text + wording.bracketed(wording.citation_of(book, block))
        )
        if block.summary:
            terminal.say(Text.same("    ") + block.summary.text)
        say_original(original, most=3)
    if hits:
        terminal.say(Text.same("\n") + wording.SUMMARIES)


def errata(
    pack: PackName = None, sources: Sources = None, rules: Rules = None, as_json: AsJson = False, lang: Lang = None
) -> None:
    """原文の正誤と欠落、その根拠 / Every correction and gap, with its evidence."""
    book = Rulebook.open(rules)
    packs = packs_named(book, pack)
    originals = _originals(book, sources, (each.name for each in packs))
    defects = defects_of((block for each in packs for block in each.blocks()), originals)
    if as_json:
        terminal.say_json([defect.as_json() for defect in defects])
        return
    for defect in defects:
        terminal.say(Text.same(f"{defect.block.id}  ") + defect.block.title.text)
        say_defect(defect)
        terminal.say()
    gaps = sum(defect.record in defect.block.gaps for defect in defects)
    terminal.say(
        Text(f"正誤 {len(defects) - gaps} 件、欠落 {gaps} 件", f"Errata: {len(defects) - gaps}. Gaps: {gaps}.")
    )


def coverage(
    pack: PackName = None, sources: Sources = None, rules: Rules = None, as_json: AsJson = False, lang: Lang = None
) -> None:
    """どの条文を計算し、確認し、欠いているか / Each pack's articles by state."""
    book = Rulebook.open(rules)
    packs = packs_named(book, pack)
    originals = _originals(book, sources, (each.name for each in packs))
    if as_json:
        terminal.say_json(
            [
                listed_json(book, block)
                | {"errata": len(block.errata), "gaps": len(block.gaps)}
                | original_json(originals.quote(block, block.origins[:1]) if originals else [])
                for each in packs
                for block in clauses_of(each)
            ]
        )
        return
    header = (
        Text("条文", "Clause"),
        Text("扱い", "State"),
        Text("正誤", "Errata"),
        Text("欠落", "Gaps"),
        Text("見出し", "Heading"),
    )
    for each in packs:
        terminal.say(Text.same(f"{each.name}  ") + wording.standard_of(each.manifest))
        terminal.say(wording.EDITIONS[each.manifest.certainty])
        rows = [
            (
                block.id,
                wording.STATES[block.state],
                str(len(block.errata) or ""),
                str(len(block.gaps) or ""),
                block.title.text,
            )
            for block in clauses_of(each)
        ]
        terminal.say_table(header, rows, right=(2, 3))
        terminal.say()
    totals = [(each.name, *map(str, state_counts(each).values())) for each in packs]
    terminal.say_table((Text("パック", "Pack"), *wording.STATES.values()), totals, right=range(1, 5))


def site(
    folder: Folder, sources: Sources = None, rules: Rules = None, as_json: AsJson = False, lang: Lang = None
) -> None:
    """条文集をオフラインで読める HTML に書き出す / Write the knowledge base as pages that work offline."""
    from kijun.lookup.site import Site, write_site
    from kijun.report.fonts import Fonts

    book = Rulebook.open(rules)
    originals = _originals(book, sources, book.packs)
    with terminal.progress(Text("ページを作成中", "Writing pages")) as advance:
        start = write_site(Site(book, originals, lambda characters: Fonts(characters).css()), folder, advance)
    if originals:
        terminal.tell(
            Text(
                "ページには原文が入っています。配る前に権利を確かめてください。",
                "The pages hold the original wording: check your rights before passing them on.",
            )
        )
    if as_json:
        terminal.say_json({"format": 1, "index": str(start)})
    else:
        terminal.say(Text(f"{start} をブラウザで開いてください。", f"Open {start} in a browser."))


def _originals(book: Rulebook, folder: Path | None, pack_names: Iterable[str]) -> Originals | None:
    if folder is None:
        return None
    originals = Originals(book, folder)
    for problem in originals.problems(pack_names):
        terminal.tell(problem.render(terminal.language()))
    return originals
