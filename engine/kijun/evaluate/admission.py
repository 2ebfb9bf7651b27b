"""Finds the members whose inputs are bad. They are not evaluated, so nothing about them can say OK."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from kijun.evaluate import faults
from kijun.evaluate.arithmetic import Data, compare
from kijun.evaluate.bars import require_agreement
from kijun.evaluate.cursor import Cursor, pick
from kijun.evaluate.status import Status
from kijun.graph.model import Input
from kijun.graph.nodes import Bound, constant
from kijun.members.columns import Column
from kijun.text import Text

_NOT_A_NUMBER = Text("数値ではありません（NaN か無限大）。", "This is not a number (NaN or infinity).")
_LEAVE_EMPTY = Text("数値を入れるか、不明なら空にしてください。", "Enter a number, or leave it empty if it is unknown.")


def admit(members: Cursor, declared: Iterable[Input]) -> None:
    """Marks on `members`, a cursor over the whole frame, each row with a bad input."""
    frame = members.frame
    inputs = [each for each in declared if frame.given(each.name).any()]
    for quantity in inputs:
        if quantity.name in frame.columns and not quantity.fields:
            _typed(members, quantity, frame.columns[quantity.name])
    # What depends on other inputs comes second, so that one bad input does not make others look bad.
    for quantity in inputs:
        source = frame.columns.get(quantity.bars.source) if quantity.bars else None
        has_bars = source is not None and source.bar_codes is not None
        bounds = [bound for bound in quantity.bounds if has_bars or constant(bound.limit) is None]
        if not (bounds or has_bars) or not (given := members.where(frame.given(quantity.name) & members.sound)):
            continue
        aside = Cursor(frame, given.rows, "")
        data = aside.read(quantity.name)
        if aside.codes is not None:
            given.mark(aside.codes * (aside.codes == Status.ERROR))
        if has_bars and source and quantity.name in frame.columns and source is not frame.columns[quantity.name]:
            require_agreement(given, quantity, source)
        if known := given.where(aside.sound):
            _within_range(known, quantity, pick(data, known.picked), bounds)
    for quantity in (each for each in inputs if each.fields):
        if given := members.where(frame.given(quantity.name) & members.sound):
            held, spans = frame.items(Cursor(frame, given.rows, ""), quantity.name)
            items = Cursor(held, None, "")
            admit(items, quantity.fields)
            if items.codes is not None:
                given.mark(spans.reduced(np.maximum, items.codes[spans.index], 0))


def _within_range(members: Cursor, quantity: Input, data: Data, bounds: Sequence[Bound]) -> None:
    items = Cursor(members.frame.terms(members, {}, data), None, "") if quantity.is_list else members
    for bound in bounds:
        items.require(quantity.name, data.flat if quantity.is_list else data, bound)
    if quantity.is_list:
        members.take_faults(data, items)


def _typed(members: Cursor, quantity: Input, column: Column) -> None:
    """Tests the numbers that were typed against the ends of their range that are constants."""
    data = column.data
    present: Data = np.True_ if column.missing is None else ~column.missing
    if column.bar_codes is not None:
        present = present & (column.bar_codes < 0)
    if column.lengths is not None:
        present = np.reshape(present, (-1, 1)) & (np.arange(data.shape[1]) < column.lengths[:, None])
    limits = [(bound, limit) for bound in quantity.bounds if (limit := constant(bound.limit)) is not None]
    typed = data if present.ndim == 0 else data[present]
    if not typed.size:
        return
    # Nearly always every row is sound, and the two extremes show it.
    ends = np.array([typed.min(), typed.max()])
    is_plain = not quantity.is_whole and all(bound.op[0] in "<>" for bound, _ in limits)
    if is_plain and np.isfinite(ends).all() and all(compare(bound.op, ends, limit).all() for bound, limit in limits):
        return
    with np.errstate(all="ignore"):
        tests = [(np.isfinite(data), faults.bad_input(quantity, _NOT_A_NUMBER, _LEAVE_EMPTY))]
        tests += [(compare(bound.op, data, limit), faults.out_of_range(quantity, bound)) for bound, limit in limits]
        if quantity.is_whole:
            tests.append(
                (
                    data == np.round(data),
                    faults.bad_input(quantity, Text("整数が必要です。", "This must be a whole number.")),
                )
            )
    own = Cursor(members.frame, None, quantity.name)  # so that each bad input of a member is named
    for passes, fault in tests:
        failed = present & ~passes
        own.fail(failed.any(axis=1) if failed.ndim == 2 else failed, fault)
    if own.codes is not None:
        members.mark(own.codes)
