"""Lists as values, and what reduces them. Every step is on the items of all rows at once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kijun.evaluate import faults
from kijun.evaluate.arithmetic import Data, compare
from kijun.evaluate.cursor import NAN, Cursor, Known, Leaf, distinct, pick, spread_out
from kijun.evaluate.ragged import Ragged
from kijun.graph import nodes as n
from kijun.graph.functions import JOINS, LIST_FUNCTIONS, REDUCTIONS
from kijun.members.columns import Floats, Mask, Rows

MOST_ITEMS = 100_000  # in one list of one member
MOST_ROWS = 20_000_000  # in lists within lists, for one block of members


@dataclass(frozen=True)
class Terms:
    """A formula over the items of each row's lists."""

    spans: Ragged  # of all items
    kept: Mask | None  # those for which `where` holds; None for all
    values: Data
    keys: Data

    @property
    def counts(self) -> Rows:
        return self.spans.lengths if self.kept is None else self.spans.kept(self.kept)

    def joined(self, function: str) -> Data:
        """The sum, least or greatest of the keys."""
        join = JOINS[function]
        neutral = 0.0 if join is np.add else -join(np.inf, -np.inf)
        keys = self.keys.astype(np.float64, copy=False)
        with np.errstate(all="ignore"):
            return self.spans.reduced(join, keys if self.kept is None else np.where(self.kept, keys, neutral), neutral)

    def chosen(self, function: str) -> Rows:
        """The first item of each row whose key is the least or greatest; `spans.total` where there is none."""
        is_best = self.keys == self.joined(function)[self.spans.owner]
        return self.spans.first(is_best if self.kept is None else is_best & self.kept)


def leaves_of(cursor: Cursor, lists: Sequence[n.Expr]) -> tuple[dict[n.Expr, Leaf], Ragged]:
    """Lists to be run through side by side, and the one length that they have."""
    leaves: dict[n.Expr, Leaf] = {}
    for node in lists:
        if isinstance(node, n.Each) and not _is_list(cursor, node.of):
            source, spans = cursor.frame.items(cursor, node.repeat)
            leaves[node] = Leaf(spans, source, node.of)
        else:
            leaves[node] = Leaf(cursor.listed(node))
    lengths, *others = [leaf.spans.lengths for leaf in leaves.values()] or [np.ones(cursor.size, np.intp)]
    for other in others:
        cursor.fail(other != lengths, faults.undefined(cursor.step, "lists"))
    cursor.fail(lengths.sum() > MOST_ROWS, faults.undefined(cursor.step, "length"))
    sound = cursor.sound
    return {node: leaf._replace(spans=leaf.spans.only(sound)) for node, leaf in leaves.items()}, Ragged.packed(
        lengths * sound
    )


def items_of(leaf: Leaf, rows: Rows | None, step: str) -> Known:
    """Some of a leaf's items, counted end to end; with None, all."""
    if leaf.source is None or leaf.of is None:
        return pick(leaf.spans.flat, rows), None
    held = leaf.spans.rows_in(leaf.source.size)
    at = rows if held is None else pick(held, rows)
    if isinstance(leaf.of, n.Ref) and not (leaf.of.via or leaf.of.bounds):
        return leaf.source.gather(leaf.of.name, at, step)
    once, places = (None, None) if at is None else distinct(at, leaf.source.size)
    cursor = Cursor(leaf.source, once, step)
    return spread_out((cursor.evaluate(leaf.of), cursor.codes), places)


def terms_of(cursor: Cursor, node: n.Reduce | n.Map) -> Terms:
    leaves, spans = leaves_of(cursor, node.lists)
    if not spans.total:
        return Terms(spans, None, np.zeros(0, bool), np.zeros(0))
    items = Cursor(cursor.frame.terms(cursor, leaves, spans), None, cursor.step)
    items.before = cursor.before[spans.owner] if cursor.before.ndim else cursor.before
    kept = None if node.where is None else np.broadcast_to(items.holds(node.where), spans.total)
    values = keys = NAN
    is_counted = isinstance(node, n.Reduce) and not REDUCTIONS[node.function].joins
    if not is_counted and (inner := items.where(np.True_ if kept is None else kept)):
        part = inner.evaluate(node.body)
        values = keys = inner.put(np.False_ if part.dtype == bool else NAN, part)
        if isinstance(node, n.Reduce) and node.key:
            keys = inner.put(NAN, inner.evaluate(node.key))
    cursor.take_faults(spans, items)
    return Terms(spans, kept, np.broadcast_to(values, spans.total), np.broadcast_to(keys, spans.total))


def reduced(cursor: Cursor, node: n.Reduce) -> Data:
    row, terms = REDUCTIONS[node.function], terms_of(cursor, node)
    if not row.joins:
        return terms.counts.astype(np.float64)
    if row.of_none is None:
        cursor.fail(terms.counts == 0, faults.no_items(cursor.step))
    if row.is_keyed:
        return np.append(terms.values, np.zeros(1, terms.values.dtype))[terms.chosen(row.joins)]
    result = terms.joined(row.joins)
    if row.kind == "yes/no":
        return result == 1
    if not (finite := np.isfinite(result)).all():
        cursor.fail(~finite, faults.undefined(cursor.step, node.function))
        result = np.where(finite, result, NAN)
    return cursor.apply("/", result, terms.counts) if row.averages else result


def mapped(cursor: Cursor, node: n.Map) -> Ragged:
    terms = terms_of(cursor, node)
    return Ragged.packed(terms.counts, terms.values if terms.kept is None else terms.values[terms.kept])


def of_each(cursor: Cursor, node: n.Each) -> Ragged:
    source, spans = cursor.frame.items(cursor, node.repeat)
    if not spans.total:
        return Ragged.of(None, cursor.size)
    if not _is_list(cursor, node.of):
        data, codes = items_of(Leaf(spans, source, node.of), None, cursor.step)
        lists = Ragged.packed(spans.lengths, np.broadcast_to(data, spans.total))
    else:
        held = spans.rows_in(source.size)
        once, places = (None, None) if held is None else distinct(held, source.size)
        items = Cursor(source, once, cursor.step)
        inner, codes = spread_out((items.listed(node.of), items.codes), places)
        lists = Ragged.packed(spans.reduced(np.add, inner.lengths, 0), inner.flat)
    if codes is not None:
        cursor.mark(spans.reduced(np.maximum, codes, 0))
    return lists


def nth(cursor: Cursor, node: n.Nth) -> Data:
    lists, number = cursor.listed(node.of), np.broadcast_to(cursor.evaluate(node.number), cursor.size)
    with np.errstate(all="ignore"):
        is_held = (number >= 1) & (number <= lists.lengths) & (number % 1 == 0)
    cursor.fail(~is_held, faults.undefined(cursor.step, "item"))
    if not is_held.any():
        return np.False_ if lists.dtype == bool else NAN
    return lists.values[np.where(is_held, lists.starts + np.where(is_held, number, 1).astype(np.intp) - 1, 0)]


def called(cursor: Cursor, node: n.ListCall) -> Ragged:
    row = LIST_FUNCTIONS[node.function]
    if row.takes == "ends, count":
        return _evenly(cursor, *(np.broadcast_to(cursor.evaluate(each), cursor.size) for each in node.arguments))
    lists = joined([cursor.listed(each) for each in node.arguments])
    cursor.fail(lists.lengths > MOST_ITEMS, faults.undefined(cursor.step, "length"))
    if row.sorts:
        lists = in_rising_order(lists)
    if row.drops_repeats:
        lists = without_repeats(lists)
    return _running(lists) if row.accumulates else lists


def joined(parts: Sequence[Ragged]) -> Ragged:
    whole = Ragged.packed(np.sum([part.lengths for part in parts], axis=0))
    whole.values, starts = np.empty(whole.total), whole.starts
    for part in parts:
        whole.values[Ragged(starts, part.lengths).index] = part.flat
        starts = starts + part.lengths
    return whole


def in_rising_order(lists: Ragged) -> Ragged:
    values = lists.flat
    return Ragged.packed(lists.lengths, values[np.lexsort((values, lists.owner))])


def without_repeats(rising: Ragged) -> Ragged:
    values = rising.flat
    is_new = (rising.position == 0) | compare("!=", values, np.roll(values, 1))
    return Ragged.packed(rising.kept(is_new), values[is_new])


def _running(lists: Ragged) -> Ragged:
    """Summed in a table with a line for each row, so that no row's digits depend on another's."""
    table = np.zeros((len(lists.lengths), lists.lengths.max(initial=0)))
    table[lists.owner, lists.position] = lists.flat
    with np.errstate(all="ignore"):
        return Ragged.packed(lists.lengths, table.cumsum(axis=1)[lists.owner, lists.position])


def _evenly(cursor: Cursor, low: Floats, high: Floats, count: Floats) -> Ragged:
    with np.errstate(all="ignore"):
        cursor.fail(~((count >= 1) & (count < MOST_ITEMS) & (count % 1 == 0)), faults.undefined(cursor.step, "parts"))
    lists = Ragged.packed(np.where(cursor.sound, count + 1, 0).astype(np.intp))
    share = lists.position / count[lists.owner]
    lists.values = low[lists.owner] * (1 - share) + high[lists.owner] * share
    return lists


def _is_list(cursor: Cursor, node: n.Expr) -> bool:
    return isinstance(node, n.Each) or (
        isinstance(node, n.Ref) and cursor.frame.calculation.quantity(node.name).is_list
    )
