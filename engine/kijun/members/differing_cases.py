"""Notices the load cases of one member that differ in an input of the member itself."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from kijun.graph.model import Calculation, Input
from kijun.members.columns import Batch, Column, Floats, Rows
from kijun.members.model import Group, Members
from kijun.members.raw import Cells, Hashes
from kijun.text import Text


def with_case_notices(parts: Sequence[Members]) -> list[Members]:
    by_calculation: dict[Calculation, list[tuple[Group, Hashes]]] = {}
    for part in parts:
        assert isinstance(part.ids, Cells)
        assert isinstance(part.cases, Cells)
        for group in part.groups:
            if group.batch.calculation.per_case and not part.cases.blank().all():
                ids = part.ids.hashes()[group.positions]
                by_calculation.setdefault(group.batch.calculation, []).append((group, ids))
    noticed: dict[int, Group] = {}
    for groups in by_calculation.values():
        found = list(_differing([group.batch for group, _ in groups], np.concatenate([ids for _, ids in groups])))
        start = 0
        for group, ids in groups:
            own = ((rows[(rows >= start) & (rows < start + len(ids))] - start, words) for rows, words in found)
            told = {words for _, words in group.batch.notices}  # in a record, which keeps them
            notices = [*group.batch.notices, *((rows, words) for rows, words in own if len(rows) and words not in told)]
            noticed[id(group)] = Group(
                group.positions, replace(group.batch, notices=sorted(notices, key=lambda each: each[1].en))
            )
            start += len(ids)
    return [replace(part, groups=[noticed.get(id(group), group) for group in part.groups]) for part in parts]


def _differing(batches: Sequence[Batch], ids: Hashes) -> Iterator[tuple[Rows, Text]]:
    calculation = batches[0].calculation
    sound = np.flatnonzero(np.concatenate([_is_sound(batch) for batch in batches]))
    order = sound[np.argsort(ids[sound])]
    earlier, later = order[:-1], order[1:]
    is_pair = ids[earlier] == ids[later]
    earlier, later = earlier[is_pair], later[is_pair]
    for name, quantity in calculation.inputs.items() if len(later) else ():
        if name not in calculation.per_case and any(name in batch.columns for batch in batches):
            keys = np.concatenate([_keys(quantity, batch.columns.get(name), batch.size) for batch in batches])
            one, other = keys[earlier], keys[later]
            unequal = np.flatnonzero(one != other)
            if len(apart := unequal[~np.isclose(one[unequal], other[unequal], 1e-9, 0, equal_nan=True)]):
                yield np.flatnonzero(np.isin(ids, ids[later[apart]])), _words(quantity)


def _is_sound(batch: Batch) -> Floats:
    sound = np.ones(batch.size)
    for bad in batch.bad:
        sound[bad.rows] = 0
    return sound


def _keys(quantity: Input, column: Column | None, size: int) -> Floats:
    """A number for each row, equal where the rows give the same."""
    absent = np.nan if quantity.default is None else quantity.default
    if column is None:
        return np.full(size, absent)
    keys = column.data
    if column.starts is not None and column.lengths is not None:
        members = np.repeat(np.arange(size), column.lengths)
        places = np.arange(len(members)) - (np.cumsum(column.lengths) - column.lengths)[members]
        count = max((len(each.data) for each in column.fields.values()), default=0)
        keys = np.zeros(size)
        for index, each in enumerate(quantity.fields if count else ()):
            own = np.nan_to_num(_keys(each, column.fields.get(each.short), count), nan=-np.e)
            keys += np.bincount(
                members, own[column.starts[members] + places] * np.sqrt(places + index * np.pi + 2), size
            )
    elif column.lengths is not None:
        weights = np.sqrt(np.arange(keys.shape[1]) + 2.0)
        keys = (keys * weights * (np.arange(keys.shape[1]) < column.lengths[:, None])).sum(axis=1)
    if column.bar_codes is not None:
        written = np.array([*(-1.0 - hash(bars) % 1_000_003 for bars in column.bar_sets), 0.0])
        keys = np.where(column.bar_codes >= 0, written[column.bar_codes], keys)
    return keys if column.missing is None else np.where(column.missing, absent, keys)


def _words(quantity: Input) -> Text:
    return Text(
        f"「{quantity.label.ja}」（{quantity.name}）は部材そのものの入力ですが、この部材の荷重ケースによって違います。",
        f"'{quantity.label.en}' ({quantity.name}) belongs to the member, yet its load cases give it differently.",
    )
