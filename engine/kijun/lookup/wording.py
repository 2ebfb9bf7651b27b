"""How a standard, a place in it and a clause's standing are put into words."""

from __future__ import annotations

from collections.abc import Iterable

from kijun.explain.why import DECIDED
from kijun.graph.heads import cite
from kijun.graph.library import Library
from kijun.graph.manifest import Manifest
from kijun.language.statements import Block, LineRange, Origin
from kijun.text import NO_TEXT, Text

KINDS = {
    "provision": Text("本文", "provision"),
    "commentary": Text("解説", "commentary"),
    "mechanics": Text("力学（基準の外）", "mechanics, outside the standard"),
    "external": Text("他の文書", "another document"),
}
FORCES = {
    "shall": Text("義務（べし）", "shall"),
    "standard": Text("標準", "standard practice"),
    "may": Text("許容（得）", "may"),
}
STATES = {
    "computed": Text("計算する", "computed"),
    "confirmed": Text("人が確認する", "confirmed"),
    "informative": Text("参考", "informative"),
    "gap": Text("欠落", "gap"),
}
EDITIONS = {
    "stated": Text("題名と年は原本に記載", "title and year are stated in the original"),
    "inferred": Text("題名と年は推定", "title and year are inferred"),
    "unknown": Text("題名と年は不明", "title and year are unknown"),
}
ROLES = {
    "input": NO_TEXT,
    "decide": DECIDED,
    "confirm": Text("人が確認する", "to be confirmed"),
    "supply": Text("原文の欠落を補う", "fills a gap in the text"),
}
UNOFFICIAL = Text("モデルが書いた非公式の要約", "unofficial and model-written")
SUMMARIES = Text(
    "同梱の規則の要約と英訳は、モデルが書いた非公式のものである。",
    "The summaries and translations in the built-in rules are unofficial and model-written.",
)
NOTHING_FOUND = Text("見つかりません。別の言葉で探してください。", "Nothing was found. Try other words.")
EDITED = Text("同梱の規則ではない: 編集または追加されたパック", "not the built-in rules: an edited or added pack")
HISTORICAL = Text(
    "過去の基準である。既設構造物がどう設計されたかを示し、今日の新設には使えない。",
    "A historical standard: it tells how a structure was designed, not what a new one needs today.",
)


def standard_of(manifest: Manifest) -> Text:
    known = filter(None, (manifest.issuer, Text.same(str(manifest.year or ""))))
    published = Text.join(known)
    return manifest.title + (bracketed(published) if published else NO_TEXT)


def citation_of(library: Library, block: Block) -> Text:
    return Text.same(block.public_name) if block.is_calc else cite(library, block).label


def bracketed(words: Text) -> Text:
    return Text(f"（{words.ja}）", f" ({words.en})")


def lines_text(ranges: Iterable[LineRange]) -> Text:
    listed = ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in ranges)
    return Text(f"転記 {listed} 行", f"{'line' if listed.isdecimal() else 'lines'} {listed}") if listed else NO_TEXT


def place_text(origin: Origin) -> Text:
    """All that a `source` line says: provision, shall, equation 2, page 62, lines 1730-1734."""
    numbered = (
        (origin.equation, Text("式({})", "eq. ({})")),
        (origin.table, Text("表{}", "table {}")),
        (origin.figure, Text("図{}", "figure {}")),
        (origin.page, Text("{}頁", "page {}")),
    )
    parts = (
        KINDS.get(origin.kind),
        Text.same(origin.document),
        FORCES.get(origin.force),
        *(Text(form.ja.format(number), form.en.format(number)) for number, form in numbered if number),
        lines_text(origin.lines),
    )
    return Text.join(filter(None, parts))


def both(words: Text) -> dict[str, str]:
    """As JSON holds it."""
    return {"ja": words.ja, "en": words.en}
