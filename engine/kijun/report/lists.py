"""A table with a row for each item or member, whose columns are as wide as what they hold."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from kijun.explain import notation as m
from kijun.report.model import Block, Cell, Formula, Grid, Inline, Inlines, Paragraph, Row, Span
from kijun.report.pieces import GAP
from kijun.text import Text
from kijun.typeset.html import width
from kijun.typeset.symbols import ems

_PAGE, _PADDING, _WIDEST = 71, 1.1, 22  # in em of the table's type
_LABELS = (16, 10, 7, 5.5, 0)  # the room for a label: the first with which the table fits


@dataclass(frozen=True)
class ListColumn:
    label: Text
    symbol: Formula  # and its unit
    cells: Sequence[Inlines]
    ems: float  # of its widest cell

    @property
    def has_symbol(self) -> bool:
        return any(isinstance(leaf, m.Symbol) for leaf in m.leaves(self.symbol.math))

    def share(self, lang: str, label_ems: float) -> float:
        """In per cent of the page. A long label or cell takes several lines; with no room for it, a symbol stands alone."""
        longest = max(ems(self.label.get(each)) for each in (("ja", "en") if lang == "both" else (lang,)))
        label = 0 if self.has_symbol and not label_ems else min(0.85 * longest, label_ems or _LABELS[-2])
        symbol = 0.85 * max(width(part, lang) for part in m.parts_of(self.symbol.math) or [self.symbol.math])
        return 100 * (min(max(self.ems, label, symbol), _WIDEST) + _PADDING) / _PAGE

    def head(self, is_terse: bool) -> Inlines:
        return [self.symbol] if is_terse and self.has_symbol else [self.label, Span([self.symbol], "line")]


def listed(
    columns: Sequence[ListColumn], rows: Sequence[Row], lang: str, anchors: Sequence[str] = ()
) -> Iterator[Block]:
    """With the styles of `rows`. A wide table has its labels in a key above it; a wider one goes on below."""
    label_ems = next((each for each in _LABELS if sum(column.share(lang, each) for column in columns) <= 100), 0)
    shares, is_terse = [column.share(lang, label_ems) for column in columns], not label_ems
    if is_terse and (keyed := [column for column in columns if column.has_symbol]):
        key: list[Inline] = []
        for column in keyed:
            symbol = next(leaf for leaf in m.leaves(column.symbol.math) if isinstance(leaf, m.Symbol))
            key += [Formula(symbol), ":\u00a0", column.label, f";{GAP} "]
        yield Paragraph(key[:-1], "small")
    batches = [[0]] if columns else []
    for at in range(1, len(columns)):
        if sum(shares[each] for each in batches[-1]) + shares[at] > 100:
            batches.append([0])
        batches[-1].append(at)
    for batch in batches:
        stretch = min(1.3, 100 / sum(shares[at] for at in batch))
        made = []
        for index, row in enumerate(rows):
            anchor = anchors[index] if anchors and batch is batches[0] else ""
            made.append(Row([Cell(columns[at].cells[index], anchor="" if at else anchor) for at in batch], row.style))
        yield Grid("listed", [shares[at] * stretch for at in batch], [columns[at].head(is_terse) for at in batch], made)
