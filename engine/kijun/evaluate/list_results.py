"""What one member's lists hold, as Python values."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice

import numpy as np

from kijun.evaluate.cursor import Cursor, pick
from kijun.evaluate.ragged import Ragged
from kijun.evaluate.steps import Result
from kijun.graph.model import Input, Quantity
from kijun.graph.nodes import Ref


def typed(quantity: Quantity, number: float | None) -> Result:
    if number is None or number != number:
        return None
    if quantity.kind == "number":
        return number
    return bool(number) if quantity.kind == "yes/no" else quantity.option(number)


def listed_result(row: Cursor, quantity: Quantity, repeats: Sequence[str]) -> Result:
    """A tuple for each of the repeats that lead down to the quantity, with None for an item that has no number."""
    return _results(row, quantity, repeats)[0]


def _results(rows: Cursor, quantity: Quantity, repeats: Sequence[str]) -> list[Result]:
    if repeats:
        source, spans = rows.frame.items(rows, repeats[0])
        items = Cursor(source, spans.rows_in(source.size), "")
        return _grouped(rows, spans, _results(items, quantity, repeats[1:]) if spans.total else [])
    if isinstance(quantity, Input) and quantity.fields:
        source, spans = rows.frame.items(rows, quantity.name)
        items = Cursor(source, spans.rows_in(source.size), "")
        columns = [_results(items, each, ()) if spans.total else [] for each in quantity.fields]
        names = [each.short for each in quantity.fields]
        return _grouped(rows, spans, [dict(zip(names, record, strict=True)) for record in zip(*columns, strict=True)])
    if quantity.is_list:
        lists = rows.listed(Ref(quantity.name))
        return _grouped(rows, lists, [typed(quantity, float(number)) for number in lists.flat])
    # Items that did not need a value stay without it: it may not be defined for them.
    if isinstance(quantity, Input) or not np.any(rows.frame.reached(quantity.name)):
        Cursor(rows.frame, rows.rows, "").read(quantity.name)
    numbers = np.broadcast_to(pick(rows.frame.column(quantity.name), rows.rows), rows.size)
    return [typed(quantity, float(number)) for number in numbers]


def _grouped(rows: Cursor, spans: Ragged, items: Sequence[Result]) -> list[Result]:
    pending = iter(items)
    groups = [tuple(islice(pending, length)) for length in spans.lengths.tolist()]
    return [
        group if is_sound else None
        for group, is_sound in zip(groups, np.broadcast_to(rows.sound, rows.size), strict=True)
    ]
