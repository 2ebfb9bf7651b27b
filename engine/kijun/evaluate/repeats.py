"""Makes the items of a repeat: typed records, a loop's numbers, bar notation, or another repeat's items."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import assert_never

import numpy as np

from kijun.evaluate import faults
from kijun.evaluate.cursor import Cursor, Leaf, Source, pick
from kijun.evaluate.lists import MOST_ROWS, leaves_of
from kijun.evaluate.ragged import Ragged
from kijun.graph import nodes as n
from kijun.graph.loops import BAR_FIELDS
from kijun.graph.model import Repeat
from kijun.members.columns import Column, Rows


@dataclass(frozen=True)
class Contents:
    spans: Ragged
    columns: Mapping[str, Column] = field(default_factory=dict)
    leaves: Mapping[n.Expr, Leaf] = field(default_factory=dict)
    base: Leaf | None = None
    kept_numbers: Rows | None = None

    @cached_property
    def numbers(self) -> Rows:
        """Of each item in its list, from 1."""
        return self.spans.position + 1 if self.kept_numbers is None else self.kept_numbers

    def picked(self, items: Rows, lengths: Rows, *, keeps_numbers: bool = False) -> Contents:
        def own(leaf: Leaf) -> Leaf:
            index = leaf.spans.index
            held = items + index.start if isinstance(index, slice) else index[items]
            return leaf._replace(spans=Ragged(held, np.ones(len(items), np.intp), leaf.spans.values))

        return Contents(
            Ragged.packed(lengths),
            {name: column.take(items) for name, column in self.columns.items()},
            {node: own(leaf) for node, leaf in self.leaves.items()},
            own(self.base) if self.base else None,
            self.numbers[items] if keeps_numbers else None,
        )


def contents_of(cursor: Cursor, repeat: Repeat, framed: Callable[[Contents], Source]) -> Contents:
    """`framed` makes a frame of candidates, on which `where` and `sorted by` are worked out."""
    contents = _candidates(cursor, repeat)
    spans = contents.spans
    if not (spans.total and (repeat.where or repeat.order)):
        return contents
    items = Cursor(framed(contents), None, cursor.step)
    kept = np.broadcast_to(items.holds(repeat.where) if repeat.where else np.True_, spans.total)
    order = np.flatnonzero(kept)
    if repeat.order and (inner := items.where(kept)):
        order = order[np.lexsort((np.broadcast_to(inner.evaluate(repeat.order), inner.size), spans.owner[order]))]
    cursor.take_faults(spans, items)
    return contents.picked(order, spans.kept(kept))


def _candidates(cursor: Cursor, repeat: Repeat) -> Contents:
    match repeat.kind:
        case "typed":
            spans, column = cursor.listed(n.Ref(repeat.name)), cursor.frame.columns.get(repeat.name)
            fields = column.fields.items() if column else ()
            return Contents(
                Ragged.packed(spans.lengths), {f"{repeat.name}.{name}": each.take(spans.index) for name, each in fields}
            )
        case "records":
            source, spans = cursor.frame.items(cursor, repeat.base)
            cursor.fail(spans.lengths.sum() > MOST_ROWS, faults.undefined(cursor.step, "length"))
            spans = spans.only(cursor.sound)
            return Contents(Ragged.packed(spans.lengths), base=Leaf(spans, source))
        case "numbers":
            leaves, spans = leaves_of(cursor, repeat.over)
            return Contents(spans, leaves=leaves)
        case "bars":
            return _bars(cursor, repeat)
        case _:
            assert_never(repeat.kind)


def _bars(cursor: Cursor, repeat: Repeat) -> Contents:
    """An input that is a plain number, or is left out, has no bars."""
    frame, rows = cursor.holding(repeat.bars) if repeat.bars else (None, None)
    column = frame.columns.get(repeat.bars.name) if frame and repeat.bars else None
    if column is None or column.bar_codes is None or repeat.bars is None:
        return Contents(Ragged.of(None, cursor.size))
    codes = pick(column.bar_codes, rows)
    if written := cursor.where(codes >= 0):
        written.evaluate(repeat.bars)
    sets = Ragged.packed(np.array([*map(len, column.bar_sets), 0]))  # the last is for the code -1
    groups = [(each.count, each.size, each.spacing_mm, each.deformed) for held in column.bar_sets for each in held]
    spans = sets[codes].only(cursor.sound)
    table = np.array(groups, np.float64).reshape(-1, len(BAR_FIELDS))[spans.index]
    columns = {
        f"{repeat.name}.{name}": Column(data, np.isnan(data)) for name, data in zip(BAR_FIELDS, table.T, strict=True)
    }
    return Contents(Ragged.packed(spans.lengths), columns)
