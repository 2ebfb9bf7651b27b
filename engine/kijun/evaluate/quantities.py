"""Works out one input or value, for the rows of a cursor."""

from __future__ import annotations

import numpy as np

from kijun.evaluate import faults
from kijun.evaluate.arithmetic import Data
from kijun.evaluate.bars import read_bars
from kijun.evaluate.cursor import NAN, Cursor, pick
from kijun.evaluate.ragged import Ragged
from kijun.graph.model import Input, Value


def worked_out(cursor: Cursor, quantity: Input | Value) -> Data:
    column = cursor.frame.columns.get(quantity.name)
    if quantity.is_list:
        return _list(cursor, quantity)
    if isinstance(quantity, Input):
        data = _input(cursor, quantity)
    else:
        data = _value(cursor, quantity) if column is None else pick(column.data, cursor.rows)
    return data == 1 if quantity.kind == "yes/no" and data.dtype != bool else data


def _list(cursor: Cursor, quantity: Input | Value) -> Ragged:
    column = cursor.frame.columns.get(quantity.name)
    data = None if column is None or column.lengths is None else pick(Ragged.of_column(column), cursor.rows)
    if isinstance(quantity, Input):
        given = pick(cursor.frame.given(quantity.name), cursor.rows)
        if not quantity.may_be_empty:
            cursor.fail(~given, faults.missing(quantity))
        return Ragged.of(data, cursor.size).only(given)
    if data is None and (inner := cursor.within(quantity.scopes)):
        data = inner.put(NAN, inner.listed(quantity.formula))
    return Ragged.of(data, cursor.size)


def _input(cursor: Cursor, quantity: Input) -> Data:
    column = cursor.frame.columns.get(quantity.name)
    data = NAN if column is None else pick(column.data, cursor.rows)
    absent = np.True_ if column is None else np.False_ if column.missing is None else pick(column.missing, cursor.rows)
    source = cursor.frame.columns.get(quantity.bars.source) if quantity.bars else None
    if source is not None and source.bar_codes is not None:
        written = pick(source.bar_codes, cursor.rows) >= 0
        if inner := cursor.where(written if source is column else written & absent):
            data = inner.put(data, read_bars(inner, quantity, source))
            absent = absent & ~written
    if not absent.any():
        return data
    if quantity.default is not None:
        return np.where(absent, quantity.default, data)[()]
    cursor.fail(absent, faults.missing(quantity))
    return np.where(absent, NAN, data)[()]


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
