"""Lays out the fields of a clause: numbers first, a table as a table, and the two languages of a wording together."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from kijun.editing.fields import Field, fields_of
from kijun.editing.wording import one_line
from kijun.language.source import Span
from kijun.language.statements import Block, InputLine, Table
from kijun.text import Text

PARTS = {
    "values": Text("値と式", "Values and formulas"),
    "amends": Text("ほかの値を改める規定", "Amendments"),
    "checks": Text("照査", "Checks"),
    "scopes": Text("適用範囲", "Scope"),
    "applies": Text("ほかの条文の適用", "Other clauses applied"),
    "loops": Text("繰返し", "Loops"),
    "remarks": Text("入力の条件、注意、照査しない事項", "Requirements, notices and omissions"),
    "directions": Text("不利・有利の向き", "Directions of harm"),
    "shows": Text("示す図", "Drawings shown"),
    "headings": Text("入力のまとまりと章", "Groups and chapters"),
    "clause": Text("見出しと要約", "Heading and summary"),
    "inputs": Text("入力", "Inputs"),
    "gaps": Text("欠落", "Gaps"),
    "examples": Text("例題", "Examples"),
}
Cell = list[str | Field]  # its text, with a field in place of each number


@dataclass(frozen=True)
class Item:
    name: str
    label: Text
    formulas: Sequence[tuple[Text, Cell]]  # each with what its numbers are
    table: Sequence[Sequence[Cell]]  # the first row is its header
    words: Sequence[Sequence[Field]]  # Japanese, then English


def laid_out(owner: Block | InputLine) -> dict[Text, list[Item]]:
    """By the heading of each part."""
    tables = {line.name: line.table for line in owner.values} if isinstance(owner, Block) else {}
    parts: dict[str, list[Item]] = {part: [] for part in PARTS}
    grouped: dict[str, list[Field]] = {}  # the cells of a catalogue's columns alternate
    for field in fields_of(owner):
        grouped.setdefault(field.key.rpartition(".")[0], []).append(field)
    for fields in grouped.values():
        first, words = fields[0], [each for each in fields if each.kind == "words"]
        table = tables.get(first.name) if first.part == "values" else None
        parts[first.part].append(
            Item(
                first.name,
                first.group,
                list(_formulas([each for each in fields if each.kind != "words" and each.cell is None])),
                list(_rows(table, fields)) if table else (),
                [words[at : at + 1 + (each.lang == "ja")] for at, each in enumerate(words) if each.lang != "en"],
            )
        )
    return {PARTS[part]: items for part, items in parts.items() if items}


def _formulas(numbers: Sequence[Field]) -> Iterator[tuple[Text, Cell]]:
    """The numbers of one formula share a line."""
    for _, grouped in groupby(numbers, lambda each: "".join(each.span.text.join(each.context).split())):
        fields = list(grouped)
        pieces: Cell = [fields[0].context[0], fields[0]]
        for before, field in pairwise(fields):
            pieces += [one_line(field.span.source.text[before.span.end : field.span.start]), field]
        yield Text.join(dict.fromkeys(each.caption for each in fields)), [*pieces, fields[-1].context[1]]


def _rows(table: Table, fields: Sequence[Field]) -> Iterator[list[Cell]]:
    def cell(span: Span) -> Cell:
        pieces: Cell = []
        at = span.start
        for field in (each for each in fields if span.start <= each.span.start < span.end):
            pieces += [span.source.text[at : field.span.start], field]
            at = field.span.end
        return [*pieces, span.source.text[at : span.end]]

    heads: list[Cell] = [[key.span.text] for key in table.by]
    across = [[f"{table.across.span.text}: ", *cell(each.span)] for each in table.header] if table.across else [[""]]
    yield [*heads, *across]
    for row in table.rows:
        yield [*(cell(each.span) for each in row.keys), *(cell(each.span) for each in row.results)]
