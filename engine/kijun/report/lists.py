"""A table with a row for each item or member, whose columns are as wide as what they hold."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from kijun.explain import notation as m
from kijun.report.model import Block, Cell, Formula, Grid, Inline, Inlines, Paragraph, Row, Span
from kijun.report.pieces import GAP, words_width
from kijun.text import Text
from kijun.typeset.html import width

_PAGE, _PADDING, _WIDEST = 71, 0.8, 22  # in em of the table's type


@dataclass(frozen=True)
class ListColumn:
    label: Text
    symbol: Formula  # and its unit
    cells: Sequence[Inlines]
    ems: float  # of its widest cell

    @property
    def has_symbol(self) -> bool:
        return any(isinstance(leaf, m.Symbol) for leaf in m.leaves(self.symbol.math))

    def share(self, lang: str, is_terse: bool) -> int:
        """In per cent of the page. Its label may take three lines, and a long cell several."""
        label = (
            0 if is_terse and self.has_symbol else min(words_width(self.label, lang) / 3 + 1, 5.5 if is_terse else 8)
        )
        symbol = 0.85 * max(width(part, lang) for part in m.parts_of(self.symbol.math) or [self.symbol.math])
        return math.ceil(100 * (min(max(self.ems, label, symbol), _WIDEST) + _PADDING) / _PAGE)

    def head(self, is_terse: bool) -> Inlines:
        return [self.symbol] if is_terse and self.has_symbol else [self.label, Span([self.symbol], "line")]


def listed(
    columns: Sequence[ListColumn], rows: Sequence[Row], lang: str, anchors: Sequence[str] = ()
) -> Iterator[Block]:
    """With the styles of `rows`. A wide table has its labels in a key above it; a wider one goes on below."""
    is_terse = sum(column.share(lang, False) for column in columns) > 100
    shares = [column.share(lang, is_terse) for column in columns]
    if is_terse and (keyed := [column for column in columns if column.has_symbol]):
        key: list[Inline] = []
        for column in keyed:
            symbol = next(leaf for leaf in m.leaves(column.symbol.math) if isinstance(leaf, m.Symbol))
            key += [Formula(symbol), ": ", column.label, f";{GAP} "]
        yield Paragraph(key[:-1], "small")
    batches = [[0]] if columns else []
    for at in range(1, len(columns)):
        if sum(shares[each] for each in batches[-1]) + shares[at] > 100:
            batches.append([0])
        batches[-1].append(at)
    for batch in batches:
        stretch = min(1.5, 100 / sum(shares[at] for at in batch))
        made = []
        for index, row in enumerate(rows):
            anchor = anchors[index] if anchors and batch is batches[0] else ""
            made.append(Row([Cell(columns[at].cells[index], anchor="" if at else anchor) for at in batch], row.style))
        yield Grid(
            "listed", [int(shares[at] * stretch) for at in batch], [columns[at].head(is_terse) for at in batch], made
        )
