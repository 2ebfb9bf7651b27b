"""The inputs and values of a block of members. Each is worked out once, for the rows that ask for it."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import numpy as np

from kijun.evaluate import faults
from kijun.evaluate.arithmetic import Data
from kijun.evaluate.cursor import NAN, Cursor, pick
from kijun.evaluate.status import Codes, Fault
from kijun.graph.model import Calculation, Input, Value
from kijun.graph.nodes import Compare
from kijun.graph.ordering import DEEPEST_CHAIN
from kijun.members.columns import Column, Floats, Mask, Rows

Known = tuple[Data, Codes | None]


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
        self.notes: list[tuple[Rows, Fault]] = []
        self.reads: dict[str, dict[str, None]] | None = None  # what each step used; kept only for a trace
        self.used: dict[str, Mask] | None = None  # the rows in which a step read each input; kept only for notices
        self.latest: dict[str, tuple[tuple[Data, ...], Data]] = {}  # each operation's last operands and result
        self._known: dict[str, tuple[Rows | None, Data, Codes | None]] = {}
        self._done: dict[str, Mask] = {}  # for a name that is known in some rows of a whole column

    def note(self, rows: Rows, fault: Fault) -> None:
        self.notes.append((rows, fault))

    def compared(self, node: Compare, rows: Rows | None, truth: Data) -> None:
        """Called with the outcome of each comparison in a formula, for a frame that follows branches."""

    def get(self, name: str, rows: Rows | None, reader: str = "") -> Known:
        if self.reads is not None:
            self.reads.setdefault(reader, {})[name] = None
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
        codes = codes if codes is None or rows is None else codes[rows]
        return pick(data, rows), codes if codes is not None and codes.any() else None

    def column(self, name: str) -> Data:
        """A name as numbers, NaN where it has none or was not needed."""
        if name not in self._known:
            return NAN
        held, data, codes = self._known[name]
        if held is not None:
            data, codes = self._spread(name)
        if name in self._done:
            data = np.where(self._done[name], data, NAN)
        return data if codes is None else np.where(codes == 0, data, NAN)

    def reached(self, name: str) -> Data:
        """The rows for which a name has been asked."""
        if name not in self._known:
            return np.False_
        if self._known[name][0] is not None:
            self._spread(name)
        return self._done.get(name, np.True_)

    def given(self, name: str) -> Data:
        column = self.columns.get(name)
        present = np.False_ if column is None else np.True_ if column.missing is None else ~column.missing
        bars = self.calculation.inputs[name].bars
        source = self.columns.get(bars.source) if bars else None
        return present if source is None or source.bar_codes is None else present | (source.bar_codes >= 0)

    def lengths(self, name: str) -> Rows:
        column = self.columns.get(name)
        return np.zeros(self.size, np.intp) if column is None or column.lengths is None else column.lengths

    def trial(self, cursor: Cursor, unknown: str) -> Trial:
        return Trial(cursor, self.calculation.values[unknown])

    def _spread(self, name: str) -> Known:
        """Turns what is known for some rows into whole columns."""
        rows, part, part_codes = self._known[name]
        data = np.zeros((self.size, *part.shape[1:]), part.dtype)
        codes, done = np.zeros(self.size, np.uint8), np.zeros(self.size, bool)
        data[rows], codes[rows], done[rows] = part, 0 if part_codes is None else part_codes, True
        self._known[name], self._done[name] = (None, data, codes), done
        return data, codes

    def _complete(self, name: str, rows: Rows | None) -> Known:
        _, data, codes = self._known[name]
        done = self._done[name]
        lacking = np.flatnonzero(~done) if rows is None else rows[~done[rows]]
        if len(lacking) and codes is not None:
            part, part_codes = self._work_out(name, lacking)
            data[lacking], codes[lacking], done[lacking] = part, 0 if part_codes is None else part_codes, True
        return data, codes

    def _work_out(self, name: str, rows: Rows | None) -> Known:
        cursor, quantity = Cursor(self, rows, name), self.calculation.quantity(name)
        if isinstance(quantity, Input):
            data = self._input(cursor, quantity)
        elif name in self.columns:
            data = pick(self.columns[name].data, rows)
        else:
            data = _value(cursor, quantity)
        return data == 1 if quantity.kind == "yes/no" and data.dtype != bool else data, cursor.codes

    def _input(self, cursor: Cursor, quantity: Input) -> Data:
        column = self.columns.get(quantity.name)
        data = NAN if column is None else pick(column.data, cursor.rows)
        absent = (
            np.True_ if column is None else np.False_ if column.missing is None else pick(column.missing, cursor.rows)
        )
        source = self.columns.get(quantity.bars.source) if quantity.bars else None
        if source is not None and source.bar_codes is not None:
            from kijun.evaluate.bars import read_bars  # it evaluates the table of bars in a frame of its own

            written = pick(source.bar_codes, cursor.rows) >= 0
            if inner := cursor.where(written if source is column else written & absent):
                data = inner.put(data, read_bars(inner, quantity, source))
                absent = absent & ~written
        if not absent.any():
            return data
        if quantity.default is not None:
            return np.where(absent, quantity.default, data)[()]
        cursor.fail(absent, faults.missing(quantity))
        return data if quantity.is_list else np.where(absent, NAN, data)[()]


def _value(cursor: Cursor, value: Value) -> Data:
    inner = cursor.within(value.scopes) if value.scopes else cursor
    if inner is None:
        return NAN
    data = _amended(inner, value, len(value.amendments))
    return data if inner is cursor else inner.put(NAN if data.dtype != bool else np.False_, data)


def _amended(cursor: Cursor, value: Value, count: int) -> Data:
    """The value after its first `count` amendments."""
    if not count:
        return cursor.evaluate(value.formula)
    amendment = value.amendments[count - 1]
    if not amendment.replaces:
        cursor.before = _amended(cursor, value, count - 1)
    data = NAN if amendment.replaces else cursor.before
    applies = cursor.sound if amendment.when is None else cursor.holds(amendment.when)
    if amendment.replaces and (others := cursor.where(~applies & cursor.sound)):
        data = others.put(data, _amended(others, value, count - 1).astype(np.float64, copy=False))
    if amended := cursor.where(applies):
        data = amended.put(data, amended.evaluate(amendment.formula).astype(data.dtype, copy=False))
    return data


class Trial(Frame):
    """The rows of a root's cursor, with the unknown set to a guess. Other names come from the real frame."""

    def __init__(self, cursor: Cursor, unknown: Value) -> None:
        super().__init__(cursor.frame.calculation, cursor.size, {})
        self._outer, self._unknown = cursor, unknown

    def at(self, guess: Floats) -> Cursor:
        for name in self._unknown.through:
            self._known.pop(name, None)
            self._done.pop(name, None)
        self._known[self._unknown.name] = (None, guess, None)
        return Cursor(self, None, self._unknown.name)

    def report(self, unsolved: Mask) -> None:
        """Passes on the faults that kept rows from being solved."""
        for rows, fault in self.notes:
            if len(failed := rows[unsolved[rows]]):
                self._outer.frame.note(self._outer_rows(failed), fault)

    def given(self, name: str) -> Data:
        return pick(self._outer.frame.given(name), self._outer.rows)

    def lengths(self, name: str) -> Rows:
        lengths: Rows = pick(self._outer.frame.lengths(name), self._outer.rows)
        return lengths

    def _outer_rows(self, rows: Rows) -> Rows:
        return rows if self._outer.rows is None else self._outer.rows[rows]

    def _work_out(self, name: str, rows: Rows | None) -> Known:
        if name in self._unknown.through:
            return super()._work_out(name, rows)
        outer = self._outer
        return outer.frame.get(name, outer.rows if rows is None else self._outer_rows(rows), outer.step)
