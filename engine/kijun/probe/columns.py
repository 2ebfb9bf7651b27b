"""Changes one input of many members at once. This is all that the probe knows of how a column is laid out."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from kijun.graph.functions import FUNCTIONS
from kijun.graph.model import Input
from kijun.members.columns import BarGroup, Column, Floats, Mask, Rows
from kijun.units import Unit

NOTHING = -30.0  # the level at which a positive number becomes zero
_FIGURES = 5


def absent(quantity: Input, size: int) -> Column:
    if quantity.is_list:
        return Column(np.zeros((size, 1)), np.ones(size, bool), np.zeros(size, np.intp))
    return Column(np.zeros(size), np.ones(size, bool))


def is_given(column: Column) -> Mask:
    return np.ones(len(column.data), bool) if column.missing is None else ~column.missing


def numbers_in(column: Column) -> Floats:
    numbers = column.data[is_given(column)].ravel()
    return numbers[np.isfinite(numbers)]


def stacked(columns: Sequence[Column]) -> Column:
    """End to end."""
    missing = np.concatenate([~is_given(each) for each in columns])
    if lengths := [each.lengths for each in columns if each.lengths is not None]:
        width = max(each.data.shape[1] for each in columns)
        data = np.concatenate([np.pad(each.data, ((0, 0), (0, width - each.data.shape[1]))) for each in columns])
        return Column(data, missing, np.concatenate(lengths))
    sets: dict[tuple[BarGroup, ...], int] = {}
    codes = []
    for each in columns:
        renumbered = np.array([*(sets.setdefault(bars, len(sets)) for bars in each.bar_sets), -1])
        codes.append(np.full(len(each.data), -1) if each.bar_codes is None else renumbered[each.bar_codes])
    data = np.concatenate([each.data for each in columns])
    return Column(data, missing, None, np.concatenate(codes) if sets else None, list(sets))


def turned(quantity: Input, column: Column, levels: Floats, items: Rows, *, supplies: bool = False) -> Column:
    """More of the input where its level is above 0, and less below: a number is multiplied by e to that power.

    Of a list, `items` picks the one that changes, or all with -1. An input that is left out and has no default
    stays so, unless `supplies`.
    """
    given, moves = is_given(column), levels != 0
    if column.lengths is not None:
        place = (items % np.maximum(column.lengths, 1))[:, None]
        chosen = (items[:, None] < 0) | (np.arange(column.data.shape[1]) == place)
        return replace(column, data=_moved(quantity, column.data, chosen * levels[:, None]))
    moves &= given | (quantity.default is not None or supplies)
    own = np.where(given, column.data, quantity.default or 0)
    data = np.where(moves, _moved(quantity, own, levels), column.data)
    column = replace(column, data=data, missing=~(given | moves))
    return column if column.bar_codes is None else _with_more_bars(column, levels)


def _moved(quantity: Input, own: Floats, levels: Floats) -> Floats:
    if quantity.kind == "yes/no":
        return np.where(levels == 0, own, levels > 0)
    if quantity.kind == "choice":  # options have no order, so any level picks one
        codes = np.array([option.code for option in quantity.options])
        return np.where(levels == 0, own, codes[(abs(levels) * 997).astype(np.intp) % len(codes)])
    sizes = abs(own[np.isfinite(own) & (own != 0)])
    from_zero = (np.median(sizes) if len(sizes) else 1) * np.expm1(np.maximum(levels, 0))
    scaled = np.where((levels <= NOTHING) & (own > 0), 0, own * np.exp(levels * np.sign(own)))
    moved = np.where(own == 0, from_zero, scaled)
    moved = np.round(moved) if quantity.is_whole else FUNCTIONS["figures"].numpy(moved, _FIGURES)
    return np.where(levels > 0, np.maximum(moved, own), np.where(levels < 0, np.minimum(moved, own), own))


def _with_more_bars(column: Column, levels: Floats) -> Column:
    assert column.bar_codes is not None
    rows = np.flatnonzero((column.bar_codes >= 0) & (levels != 0))
    steps = np.round(np.clip(levels[rows], -3, 3) * 20).astype(np.intp)
    keys, index = np.unique(column.bar_codes[rows] * 200 + steps + 100, return_inverse=True)
    sets = {bars: code for code, bars in enumerate(column.bar_sets)}
    changed = (
        tuple(_more(each, np.exp((key % 200 - 100) / 20)) for each in column.bar_sets[key // 200]) for key in keys
    )
    codes = column.bar_codes.copy()
    codes[rows] = np.array([sets.setdefault(bars, len(sets)) for bars in changed], np.intp)[index]
    return replace(column, bar_codes=codes, bar_sets=list(sets))


def _more(bars: BarGroup, factor: float) -> BarGroup:
    if bars.spacing_mm:
        return replace(bars, spacing_mm=float(max(1, round(bars.spacing_mm / factor))))
    return replace(bars, count=bars.count and max(1, round(bars.count * factor)))


def by_way_of(quantity: Input, column: Column, unit: Unit) -> Column:
    """The same quantities, typed in another unit and converted on reading."""
    typed = FUNCTIONS["figures"].numpy(column.data * quantity.unit.factor_to(unit), 15)
    return replace(column, data=typed * unit.factor_to(quantity.unit))


def reordered(column: Column, shift: int) -> Column:
    """Each list reversed, or with a `shift` rotated; lists of one length are all changed alike."""
    if column.lengths is None:
        return column
    places, lengths = np.arange(column.data.shape[1]), np.maximum(column.lengths, 1)[:, None]
    order = np.where(places < lengths, (places + shift if shift else -1 - places) % lengths, places)
    return replace(column, data=np.take_along_axis(column.data, order, axis=1))


def entry(quantity: Input, column: Column, row: int, unit: Unit | None = None) -> object:
    """As a project file has it; None if it is left out."""
    if not is_given(column)[row]:
        return None
    if column.bar_codes is not None and column.bar_codes[row] >= 0:
        return "+".join(map(_notation, column.bar_sets[column.bar_codes[row]]))
    if column.lengths is not None:
        return [_written(quantity, number, unit) for number in column.data[row, : column.lengths[row]]]
    return _written(quantity, column.data[row], unit)


def _written(quantity: Input, number: float, unit: Unit | None) -> object:
    if quantity.kind == "yes/no":
        return bool(number)
    if option := quantity.option(number):
        return option.name
    unit = unit or quantity.unit
    digits = f"{number * quantity.unit.factor_to(unit):.15g}"
    return (
        f"{digits} [{unit}]"
        if str(unit)[:1] == "1"
        else f"{digits} {unit}"
        if unit
        else int(digits)
        if digits.isdecimal()
        else float(digits)
    )


def _notation(bars: BarGroup) -> str:
    count, spacing = f"{bars.count}-" if bars.count else "", f"@{bars.spacing_mm:g}mm" if bars.spacing_mm else ""
    return f"{count}{'D' if bars.deformed else 'φ'}{bars.size:g}{spacing}"
