"""Finds clauses by references as people write them: rc1931:73.1, 第七十三條, Art. 73(1), 表-13."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache, partial

from kijun.graph.heads import cite
from kijun.graph.library import Library
from kijun.graph.pack import Pack
from kijun.language.statements import Block
from kijun.lookup.parts import blocks_where, origins_in
from kijun.lookup.spelling import modern, with_digits
from kijun.lookup.wording import citation_of
from kijun.problems import KijunError, Problem, refusal, suggest
from kijun.text import Text

Key = tuple[str, ...]  # a reference as words and numbers, without punctuation and the words for "article"

_LONGEST = 200
_TOKEN = re.compile(r"[0-9]+|[a-z]+|解説|参考[編篇]|付録|[^\W\d_a-z]")
_FILLERS = {"第", "条", "項", "章", "節", "号", "の", "art", "article", "clause", "section", "sec", "para", "paragraph", "chapter", "of"}  # fmt: skip
_SAME = {
    "表": "table", "式": "eq", "equation": "eq", "formula": "eq", "図": "figure", "fig": "figure", "解説": "commentary",
    "付録": "app", "appendix": "app", "参考編": "ref", "参考篇": "ref", "reference": "ref",
}  # fmt: skip
_PLACES = ("table", "eq", "figure")
_ARTICLE = re.compile(r"条|(?<![a-z])art(?![a-hj-z])")
_SPACED_NUMERAL = re.compile(r"第[\s〇一二三四五六七八九十百]+条")  # as old headings are set


def find_clauses(library: Library, written: str) -> list[Block]:
    """One clause, or the paragraphs of one article. A reference that fits none or several articles is refused."""
    found = candidates(library, written)
    shown = written if len(written) <= 60 else written[:60] + "…"
    if not found:
        ids = (f"{name}:{number}" for name, pack in library.packs.items() for number in pack.numbers)
        forms = Text(
            "rc1931:73.1、第73条、表-13 のように書くか、kijun search で言葉から探してください。",
            "Write it like rc1931:73.1, Art. 73 or table 13, or look for words with: kijun search",
        )
        cause = Text("この条文はありません。", "There is no such clause.")
        raise refusal(shown, cause, suggest(written, ids if ":" in written else (), forms))
    if len({_article(block) for block in found}) > 1:
        raise _ambiguous(library, shown, found)
    return found


def candidates(library: Library, written: str) -> list[Block]:
    """Every clause that the reference could mean."""
    if len(written) > _LONGEST:
        return []
    if ":" in written and (exact := library.block(written.strip())):
        return [exact]
    packs, text = _named_packs(library, with_digits(_SPACED_NUMERAL.sub(_closed_up, modern(written))))
    is_article = bool(_ARTICLE.search(text))
    is_chapter = not is_article and bool(re.search("章|chapter", text))
    key = _key(re.sub(r"第?\s*\d+\s*[章節]", " ", text) if is_article else text)
    blocks = [
        block
        for pack in packs
        for block in blocks_where(pack, partial(_could_be, pack, key))
        if not (is_article or is_chapter) or is_article == _has_articles(pack, block)
    ]
    keyed = [(block, set(_keys(library, block))) for block in blocks]
    found = _matching(keyed, key) if key else []
    # A clause may be cited as a part of another, which then still answers to its own citation.
    articles = {_article(block) for block in found}
    return [b for b, _ in keyed if b in found or (_article(b) in articles and key in _cited_keys(library, b))]


def _could_be(pack: Pack, key: Key, number: str, text: str) -> bool:
    if not key or key[0] in _PLACES or "cited" in text:
        return True
    place = pack.manifest.place(number)
    return any(_key(with_digits(modern(each)))[:1] == key[:1] for each in (number, place.ja, place.en))


def _closed_up(found: re.Match[str]) -> str:
    return "".join(found[0].split())


def _matching(keyed: list[tuple[Block, set[Key]]], key: Key) -> list[Block]:
    if key[0] in _PLACES:
        return [block for block, _ in keyed if key in _places(block)]
    found = [block for block, keys in keyed if any(own[: len(key)] == key for own in keys)]
    if found:
        is_paragraph = sum(part.isdecimal() for part in key) > 1 or not key[-1].isdecimal()
        exact = [block for block, keys in keyed if key in keys and is_paragraph]
        # 第25条 解説 is also the commentary that clause 25 itself rests on.
        if key[-1] == "commentary" and not exact:
            found = [block for block, keys in keyed if key[:-1] in keys and _has_commentary(block)] + found
        return exact or (found if any(part.isdecimal() for part in key) else [])
    # 第73条 式(2): the article, narrowed to the paragraph that has that equation.
    for words in (_PLACES, ("commentary",)):
        cut = next((at for at, part in enumerate(key) if part in words), 0)
        if cut and (wider := _matching(keyed, key[:cut])):
            return [block for block in wider if key[cut:] in _places(block)] or wider
    return []


def _named_packs(library: Library, text: str) -> tuple[list[Pack], str]:
    """The packs that the text names, or all of them, and the text without the name."""
    names = [
        (with_digits(modern(name)), pack)
        for pack in library.packs.values()
        for words in (Text.same(pack.name), pack.manifest.short, pack.manifest.title)
        for name in (words.ja, words.en, *words.ja.split()[:1])
        if name.strip()
    ]
    for name, _ in sorted(names, key=lambda each: -len(each[0])):
        letters = r"\s*".join(map(re.escape, name.replace(" ", "")))
        if found := re.search(rf"(?<![a-z0-9]){letters}" + r"(?![a-z0-9])" * name[-1].isascii(), text):
            packs = {pack.name: pack for other, pack in names if other == name}
            return list(packs.values()), f"{text[: found.start()]} {text[found.end() :]}"
    return list(library.packs.values()), text


@lru_cache(maxsize=8192)
def _key(text: str) -> Key:
    text = re.sub(r"第\s*(\d+)\s*([表図式])", r" \2 \1 ", text)
    words = (_SAME.get(token, token) for token in _TOKEN.findall(text) if token not in _FILLERS)
    return tuple(word.lstrip("0") or "0" for word in words)


def _keys(library: Library, block: Block) -> Iterator[Key]:
    manifest = library.packs[block.pack].manifest
    yield _key(modern(block.number))
    for words in (manifest.place(block.number), *([block.cited_as.text] if block.cited_as else [])):
        for text, short in ((words.ja, manifest.short.ja), (words.en, manifest.short.en)):
            yield _key(with_digits(modern(text.removeprefix(short))))


def _cited_keys(library: Library, block: Block) -> set[Key]:
    """Of its citations, as a report prints them."""
    short = library.packs[block.pack].manifest.short
    labels = (cite(library, block, origin).label for origin in origins_in(block))
    return {
        _key(with_digits(modern(each.get(lang).removeprefix(short.get(lang)))))
        for each in labels
        for lang in ("ja", "en")
    }


def _places(block: Block) -> set[Key]:
    return {
        _key(f"{word} {modern(number)}")
        for origin in origins_in(block)
        for word, numbers in (("table", origin.table), ("eq", origin.equation), ("figure", origin.figure))
        for number in numbers.split(",")
        if number
    }


def _has_commentary(block: Block) -> bool:
    return any(origin.kind == "commentary" for origin in origins_in(block))


def _has_articles(pack: Pack, block: Block) -> bool:
    return "条" in pack.manifest.place(block.number).ja + (block.cited_as.text.ja if block.cited_as else "")


def _article(block: Block) -> tuple[str, str]:
    leading = re.match(r"\D*\d*", block.number)
    return block.pack, leading[0] if leading else block.number


def _ambiguous(library: Library, written: str, found: list[Block]) -> KijunError:
    def listing(lang: str) -> str:
        return "".join(
            f"\n  {block.id}  {citation_of(library, block).get(lang)}  {block.title.text.get(lang)}" for block in found
        )

    cause = Text("当てはまる条文がいくつかあります:" + listing("ja"), "It could mean any of these:" + listing("en"))
    mend = Text(f"{found[0].id} のように1つ選んでください。", f"Name one of them, such as {found[0].id}.")
    return KijunError(Problem(Text.same(written), cause, mend))


def article_number(library: Library, block: Block) -> str:
    """Of its article, or of its section where a standard has chapters and sections; else its own."""
    has_articles, is_numbered = _has_articles(library.packs[block.pack], block), block.number[:1].isdecimal()
    if block.is_calc or not (has_articles or is_numbered):
        return block.number
    return ".".join(block.number.split(".")[: 1 if has_articles and is_numbered else 2])


def article_of(library: Library, block: Block) -> list[Block]:
    """The other paragraphs of its article."""
    number = article_number(library, block)
    paragraphs = blocks_where(library.packs[block.pack], lambda other, _: f"{other}.".startswith(f"{number}."))
    return [each for each in paragraphs if each is not block]
