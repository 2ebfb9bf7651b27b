"""The inputs and values of a block of rows. Each is worked out once, for the rows that ask for it.

The rows of a `Frame` are members. Each row of an inner frame belongs to one row of its outer frame, from which it
takes whatever is not its own.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import assert_never

import numpy as np

from kijun.evaluate import lists
from kijun.evaluate.arithmetic import Data
from kijun.evaluate.cursor import NAN, Compound, Cursor, Known, Leaf, Source, distinct, pick, spread_out
from kijun.evaluate.quantities import worked_out
from kijun.evaluate.ragged import Ragged
from kijun.evaluate.repeats import Contents, contents_of
from kijun.evaluate.roots import solved
from kijun.evaluate.searches import searched
from kijun.evaluate.status import Codes, Fault
from kijun.graph import nodes as n
from kijun.graph.model import Calculation, Input, Repeat, Value
from kijun.graph.ordering import DEEPEST_CHAIN, repeat_step
from kijun.members.columns import Column, Floats, Mask, Rows
from kijun.text import Text


@contextmanager
def evaluating() -> Iterator[None]:
    """What cursors need around them: domain errors raised, and room for the deepest chain that loads."""
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 8 * DEEPEST_CHAIN))
    with np.errstate(all="raise", under="ignore"):
        yield


class Frame:
    tests_ranges = True

    def __init__(self, calculation: Calculation, size: int, columns: Mapping[str, Column]) -> None:
        self.calculation, self.size, self.columns = calculation, size, columns
        self._lists: dict[str, _Items] = {}
        self.notes: list[tuple[Rows, Fault]] = []
        self.reads: dict[str, dict[str, None]] | None = None  # what each step used; kept only for a trace
        self.used: dict[str, Mask] | None = None  # the rows in which a step read each input; kept only for notices
        self.latest: dict[str, tuple[tuple[Data, ...], Data]] = {}  # each operation's last operands and result
        self._known: dict[str, tuple[Rows | None, Data, Codes | None]] = {}
        self._done: dict[str, Mask] = {}  # for a name that is known in some rows of a whole column

    def note(self, rows: Rows, fault: Fault) -> None:
        self.notes.append((rows, fault))

    def compared(self, node: n.Compare, rows: Rows | None, truth: Data) -> None:
        """Called with the outcome of each comparison in a formula, for a frame that follows branches."""

    def record(self, reader: str, name: str) -> None:
        if self.reads is not None:
            self.reads.setdefault(reader, {})[name] = None

    def get(self, name: str, rows: Rows | None, reader: str = "") -> Known:
        self.record(reader, name)
        if self.used is not None and reader and name in self.calculation.inputs:
            self.used.setdefault(name, np.zeros(self.size, bool))[slice(None) if rows is None else rows] = True
        if name not in self._known:
            self._known[name] = (rows, *self._work_out(name, rows))
        held, data, codes = self._known[name]
        if held is not None and held is not rows:
            data, codes = self._spread(name)
        elif name not in self._done and held is rows:
            return data, codes
        if name in self._done:
            data, codes = self._complete(name, rows)
        return spread_out((data, codes), rows)

    def gather(self, name: str, rows: Rows | None, reader: str) -> Known:
        """The same, where rows may come many times."""
        if rows is None or (name in self._known and self._known[name][0] is None and name not in self._done):
            return self.get(name, rows, reader)
        once, places = distinct(rows, self.size)
        return spread_out(self.get(name, once, reader), places)

    def column(self, name: str) -> Data:
        """A name as numbers, NaN where it has none or was not needed."""
        if name not in self._known or self.calculation.quantity(name).is_list:
            return NAN
        held, data, codes = self._known[name]
        if held is not None:
            data, codes = self._spread(name)
        if name in self._done:
            data = np.where(self._done[name], data, NAN)
        return data if codes is None else np.where(codes == 0, data, NAN)

    def reached(self, name: str) -> Data:
        """The rows for which a name has been asked; if it is one of their items', for any of them."""
        if self._lists and (per := self.calculation.quantity(name).per):
            for repeat in (each for each in self.calculation.lineage(per) if each in self._lists):
                return self._lists[repeat].reaching(name)
        if name not in self._known:
            return np.False_
        if self._known[name][0] is not None:
            self._spread(name)
        return self._done.get(name, np.True_)

    def given(self, name: str) -> Data:
        column = self.columns.get(name)
        present = np.False_ if column is None else np.True_ if column.missing is None else ~column.missing
        quantity = self.calculation.quantity(name)
        bars = quantity.bars if isinstance(quantity, Input) else None
        if column is not None and column.lengths is not None:
            present = present & (column.lengths > 0)
        source = self.columns.get(bars.source) if bars else None
        return present if source is None or source.bar_codes is None else present | (source.bar_codes >= 0)

    def compound(self, cursor: Cursor, node: Compound) -> Data:
        match node:
            case n.Reduce():
                return lists.reduced(cursor, node)
            case n.Nth():
                return lists.nth(cursor, node)
            case n.Each():
                return lists.of_each(cursor, node)
            case n.Map():
                return lists.mapped(cursor, node)
            case n.ListCall():
                return lists.called(cursor, node)
            case n.Root():
                return solved(cursor, node)
            case n.Search():
                return searched(cursor, node)
            case _:
                assert_never(node)

    def item(self, cursor: Cursor, node: n.Expr) -> Data:
        raise AssertionError("the checker lets a list stand only where something runs over it")

    def drawn_from(self, repeat: str, rows: Rows | None) -> tuple[Source, Rows | None]:
        raise AssertionError("the checker lets a field stand only under its loop")

    def owner_of(self, name: str, rows: Rows | None) -> tuple[Source, Rows | None]:
        return self, rows

    def route(self, per: str) -> tuple[str, ...] | None:
        """How a quantity of this repeat is reached from here; None if no one item of it is in hand."""
        return None if per else ()

    def items(self, cursor: Cursor, repeat: str) -> tuple[Items, Ragged]:
        """The frame that holds a repeat's items, and where those of each of the cursor's rows are in it."""
        home, rows = self._home_of(self.calculation.repeats[repeat], cursor.rows)
        held = home._items(self.calculation.repeats[repeat], rows)
        self.record(cursor.step, repeat_step(repeat))
        if repeat in self.calculation.inputs:
            cursor.read(repeat)
        return held.frame, cursor.take(spread_out((held.spans, held.codes), rows)).only(cursor.sound)

    def terms(self, cursor: Cursor, lists: Mapping[n.Expr, Leaf], spans: Ragged) -> Frame:
        return _Running(self, cursor.rows, spans, lists)

    def trial(self, rows: Rows | None, unknown: str, reader: str, *, repeats_rows: bool = False) -> Trial:
        return Trial(self, rows, self.calculation.values[unknown], reader, repeats_rows)

    def alone(self, calculation: Calculation, columns: Mapping[str, Column]) -> Frame:
        return Frame(calculation, 1, columns)

    def _home_of(self, repeat: Repeat, rows: Rows | None) -> tuple[Frame, Rows | None]:
        return self, rows

    def _items(self, repeat: Repeat, rows: Rows | None) -> _Items:
        """They are made for the rows that ask, and made anew if more rows come to."""
        earlier = self._lists.get(repeat.name)
        if earlier and (earlier.made is None or pick(earlier.made, rows).all()):
            return earlier
        made = np.zeros(self.size, bool) if earlier is None or earlier.made is None else earlier.made.copy()
        made[slice(None) if rows is None else rows] = True
        whole = Cursor(self, None, repeat_step(repeat.name))
        asking = whole.where(made)
        assert asking
        contents = contents_of(asking, repeat, lambda found: Items(self, asking.rows, repeat, found))
        spans = Ragged.packed(asking.put(np.intp(0), contents.spans.lengths))
        items = Items(self, asking.rows, repeat, contents)
        self._lists[repeat.name] = _Items(items, spans, whole.codes, None if asking.rows is None else made, earlier)
        return self._lists[repeat.name]

    def _spread(self, name: str) -> Known:
        """Turns what is known for some rows into whole columns."""
        rows, part, part_codes = self._known[name]
        assert rows is not None
        data = _filled(
            Ragged.of(None, self.size) if isinstance(part, Ragged) else np.zeros(self.size, part.dtype), rows, part
        )
        codes, done = np.zeros(self.size, np.uint8), np.zeros(self.size, bool)
        codes[rows], done[rows] = 0 if part_codes is None else part_codes, True
        self._known[name], self._done[name] = (None, data, codes), done
        return data, codes

    def _complete(self, name: str, rows: Rows | None) -> Known:
        _, data, codes = self._known[name]
        done = self._done[name]
        lacking = np.flatnonzero(~done) if rows is None else rows[~done[rows]]
        if len(lacking) and codes is not None:
            part, part_codes = self._work_out(name, lacking)
            data = _filled(self._known[name][1], lacking, part)
            codes[lacking], done[lacking] = 0 if part_codes is None else part_codes, True
            self._known[name] = (None, data, codes)
        return data, codes

    def _work_out(self, name: str, rows: Rows | None) -> Known:
        cursor = Cursor(self, rows, name)
        return worked_out(cursor, self.calculation.quantity(name)), cursor.codes


def _filled(whole: Data, rows: Rows, part: Data) -> Data:
    if isinstance(whole, Ragged):
        return whole.with_rows(rows, part)
    whole[rows] = part
    return whole


@dataclass(frozen=True)
class _Items:
    frame: Items
    spans: Ragged
    codes: Codes | None
    made: Mask | None  # the rows that they were made for; None for all
    earlier: _Items | None

    def reaching(self, name: str) -> Data:
        own = self.spans.reduced(np.maximum, self.frame.reached(name), False)
        return own | self.earlier.reaching(name) if self.earlier else own


class _Inner(Frame):
    def __init__(self, outer: Frame, size: int, columns: Mapping[str, Column]) -> None:
        super().__init__(outer.calculation, size, columns)
        self.outer, self.reads, self.tests_ranges = outer, outer.reads, outer.tests_ranges
        self.widest = size  # the most rows in this frame or any within it
        while isinstance(outer, _Inner):
            outer.widest, outer = max(outer.widest, size), outer.outer

    def outer_rows(self, rows: Rows | None) -> Rows | None:
        raise NotImplementedError

    def _owns(self, name: str) -> bool:
        return False

    def _hosts(self, repeat: Repeat) -> bool:
        return False

    def note(self, rows: Rows, fault: Fault) -> None:
        owners = self.outer_rows(rows)
        assert owners is not None
        self.outer.note(np.unique(owners), fault)

    def given(self, name: str) -> Data:
        return super().given(name) if self._owns(name) else pick(self.outer.given(name), self.outer_rows(None))

    def drawn_from(self, repeat: str, rows: Rows | None) -> tuple[Source, Rows | None]:
        return self.outer.drawn_from(repeat, self.outer_rows(rows))

    def owner_of(self, name: str, rows: Rows | None) -> tuple[Source, Rows | None]:
        return (self, rows) if self._owns(name) else self.outer.owner_of(name, self.outer_rows(rows))

    def route(self, per: str) -> tuple[str, ...] | None:
        return self.outer.route(per)

    def _home_of(self, repeat: Repeat, rows: Rows | None) -> tuple[Frame, Rows | None]:
        return (self, rows) if self._hosts(repeat) else self.outer._home_of(repeat, self.outer_rows(rows))

    def _work_out(self, name: str, rows: Rows | None) -> Known:
        return super()._work_out(name, rows) if self._owns(name) else self._from_outside(name, rows)

    def _from_outside(self, name: str, rows: Rows | None) -> Known:
        return self.outer.gather(name, self.outer_rows(rows), name)


class _Running(_Inner):
    """The items that a sum, or another function of lists, runs over."""

    def __init__(
        self,
        outer: Frame,
        rows: Rows | None,
        spans: Ragged,
        leaves: Mapping[n.Expr, Leaf],
        columns: Mapping[str, Column] | None = None,
    ) -> None:
        super().__init__(outer, spans.total, columns or {})
        self.spans, self._rows, self._leaves = spans, rows, leaves

    @cached_property
    def _owners(self) -> Rows:
        return self.spans.owner if self._rows is None else np.repeat(self._rows, self.spans.lengths)

    def outer_rows(self, rows: Rows | None) -> Rows:
        owners: Rows = pick(self._owners, rows)
        return owners

    def item(self, cursor: Cursor, node: n.Expr) -> Data:
        leaf = self._leaves.get(node) or self._leaves[replace(node, bounds=()) if isinstance(node, n.Ref) else node]
        if isinstance(leaf.of, n.Ref):
            self.record(cursor.step, leaf.of.name)
        return cursor.take(lists.items_of(leaf, cursor.rows, cursor.step))


class Items(_Running):
    """The items of a repeat."""

    def __init__(self, outer: Frame, rows: Rows | None, repeat: Repeat, contents: Contents) -> None:
        super().__init__(outer, rows, contents.spans, contents.leaves, contents.columns)
        self.repeat, self._contents = repeat, contents

    def single(self, outer: Frame, row: int) -> Items:
        """One item alone, under a frame that holds just its owner."""
        return Items(
            outer, None, self.repeat, self._contents.picked(np.array([row]), np.ones(1, np.intp), keeps_numbers=True)
        )

    def note(self, rows: Rows, fault: Fault) -> None:
        """Names the first item of each member that has the fault, by its number in the list that was typed."""
        owners, first = np.unique(self.outer_rows(rows), return_index=True)
        source: Source = self
        at = rows[first]
        while isinstance(source, Items) and source.repeat.base:
            source, drawn = source.drawn_from(source.repeat.name, at)
            at = at if drawn is None else drawn
        assert isinstance(source, Items)
        numbers, label = source._contents.numbers[at], source.repeat.label
        for number in np.unique(numbers).tolist():
            item = Text.join(filter(None, (Text(f"{label.ja} {number}番目", f"{label.en}, item {number}"), fault.item)))
            self.outer.note(owners[numbers == number], replace(fault, item=item))

    def item(self, cursor: Cursor, node: n.Expr) -> Data:
        if isinstance(node, n.Position):
            return pick(self._contents.numbers, cursor.rows).astype(np.float64)
        return super().item(cursor, node)

    def drawn_from(self, repeat: str, rows: Rows | None) -> tuple[Source, Rows | None]:
        if repeat != self.repeat.name:
            return super().drawn_from(repeat, rows)
        base = self._contents.base
        assert base and base.source
        held = base.spans.rows_in(base.source.size)
        return base.source, rows if held is None else pick(held, rows)

    def route(self, per: str) -> tuple[str, ...] | None:
        via: list[str] = []
        repeat = self.repeat
        while repeat.name != per and repeat.base:
            via.append(repeat.name)
            repeat = self.calculation.repeats[repeat.base]
        return tuple(via) if repeat.name == per else super().route(per)

    def _owns(self, name: str) -> bool:
        return self.calculation.quantity(name).per == self.repeat.name

    def _hosts(self, repeat: Repeat) -> bool:
        return repeat.per == self.repeat.name


class Trial(_Inner):
    """Rows of the outer frame, with an unknown set to a guess. It keeps its faults until it is asked to report them."""

    def __init__(self, outer: Frame, rows: Rows | None, unknown: Value, reader: str, repeats_rows: bool) -> None:
        super().__init__(outer, outer.size if rows is None else len(rows), {})
        self._rows, self._unknown, self._reader, self._repeats_rows = rows, unknown, reader, repeats_rows
        self._through = frozenset(unknown.through)
        self.reads = None

    def at(self, guess: Floats) -> Cursor:
        self._lists.clear()
        for name in self._through:
            self._known.pop(name, None)
            self._done.pop(name, None)
        self._known[self._unknown.name] = (None, guess, None)
        return Cursor(self, None, self._unknown.name)

    def note(self, rows: Rows, fault: Fault) -> None:
        self.notes.append((rows, fault))

    def report(self, failed: Data) -> None:
        for rows, fault in self.notes:
            if len(own := rows[failed[rows]]):
                super().note(own, fault)

    def outer_rows(self, rows: Rows | None) -> Rows | None:
        return rows if self._rows is None else pick(self._rows, rows)

    def _owns(self, name: str) -> bool:
        return name in self._through

    def _hosts(self, repeat: Repeat) -> bool:
        return repeat.per == self._unknown.per and repeat.name in self._unknown.through_repeats

    def _from_outside(self, name: str, rows: Rows | None) -> Known:
        take = self.outer.gather if self._repeats_rows else self.outer.get
        return take(name, self.outer_rows(rows), self._reader)
