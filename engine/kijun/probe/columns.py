"""Changes one input of many members at once. This is all that the probe knows of how a column is laid out."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from kijun.dates import date_text
from kijun.evaluate.ragged import Ragged
from kijun.graph.functions import to_figures
from kijun.graph.model import Input
from kijun.members.columns import BarGroup, Column, Floats, Mask, Rows
from kijun.units import DATE, Unit

NOTHING = -30.0  # the level at which a positive number becomes zero
_FIGURES = 5
_DAYS_IN_LEVEL = 3650


def absent(quantity: Input, size: int) -> Column:
    if quantity.fields:
        return Column.of_items(np.zeros(size, np.intp), {}, np.ones(size, bool))
    if quantity.is_list:
        return Column(np.zeros((size, 1)), np.ones(size, bool), np.zeros(size, np.intp))
    return Column(np.zeros(size), np.ones(size, bool))


def is_given(column: Column) -> Mask:
    return np.ones(len(column.data), bool) if column.missing is None else ~column.missing


def numbers_in(column: Column) -> Floats:
    numbers = column.data[is_given(column)].ravel()
    return numbers[np.isfinite(numbers)]


def _items(quantity: Input, column: Column) -> tuple[Ragged, dict[str, Column]]:
    """Of a list of records: where each member's items are, and every field with just those items."""
    assert column.lengths is not None and column.starts is not None
    spans = Ragged.packed(column.lengths)
    index = column.starts[spans.owner] + spans.position
    held = {each.short: column.fields.get(each.short) for each in quantity.fields}
    return spans, {
        each.short: own.take(index) if (own := held[each.short]) else absent(each, spans.total)
        for each in quantity.fields
    }


def stacked(quantity: Input, columns: Sequence[Column]) -> Column:
    """End to end."""
    missing = np.concatenate([~is_given(each) for each in columns])
    if quantity.fields:
        parts = [_items(quantity, each) for each in columns]
        fields = {each.short: stacked(each, [own[each.short] for _, own in parts]) for each in quantity.fields}
        return Column.of_items(np.concatenate([spans.lengths for spans, _ in parts]), fields, missing)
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
    stays so, unless `supplies`. Less of a list of records is one item fewer.
    """
    given, moves = is_given(column), levels != 0
    if quantity.fields:
        spans, fields = _items(quantity, column)
        kept = (levels >= 0)[spans.owner] | (spans.position != (items % np.maximum(spans.lengths, 1))[spans.owner])
        fields = {name: each.take(np.flatnonzero(kept)) for name, each in fields.items()}
        return Column.of_items(np.bincount(spans.owner[kept], minlength=len(levels)), fields, column.missing)
    if column.lengths is not None:
        place = (items % np.maximum(column.lengths, 1))[:, None]
        chosen = (items[:, None] < 0) | (np.arange(column.data.shape[1]) == place)
        return replace(column, data=_moved(quantity, column.data, chosen * levels[:, None]))
    moves &= given | (quantity.default is not None or supplies)
    own = np.where(given, column.data, quantity.default or 0)
    data = np.where(moves, _moved(quantity, own, levels), column.data)
    column = replace(column, data=data, missing=~(given | moves))
    return column if column.bar_codes is None else _with_more_bars(column, levels)


def with_field_turned(quantity: Input, column: Column, field: Input, levels: Floats, items: Rows) -> Column:
    spans, fields = _items(quantity, column)
    chosen = (items < 0)[spans.owner] | (spans.position == (items % np.maximum(spans.lengths, 1))[spans.owner])
    fields[field.short] = turned(field, fields[field.short], chosen * levels[spans.owner], items[spans.owner])
    return Column.of_items(spans.lengths, fields, column.missing)


def has_field(quantity: Input, column: Column, field: Input) -> Mask:
    spans, fields = _items(quantity, column)
    counted = is_given(fields[field.short]) | (field.default is not None)
    return np.bincount(spans.owner[counted], minlength=len(spans.lengths)) > 0


def _moved(quantity: Input, own: Floats, levels: Floats) -> Floats:
    if quantity.kind == "yes/no":
        return np.where(levels == 0, own, levels > 0)
    if quantity.kind == "choice":  # options have no order, so any level picks one
        codes = np.array([option.code for option in quantity.options])
        return np.where(levels == 0, own, codes[(abs(levels) * 997).astype(np.intp) % len(codes)])
    sizes = abs(own[np.isfinite(own) & (own != 0)])
    from_zero = (np.median(sizes) if len(sizes) else 1) * np.expm1(np.maximum(levels, 0))
    if quantity.unit == DATE:
        return own + np.round(np.clip(levels, -5, 5) * _DAYS_IN_LEVEL)
    scaled = np.where((levels <= NOTHING) & (own > 0), 0, own * np.exp(levels * np.sign(own)))
    moved = np.where(own == 0, from_zero, scaled)
    moved = np.round(moved) if quantity.is_whole else to_figures(moved, _FIGURES)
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


def by_way_of(quantity: Input, column: Column, units: Mapping[str, Unit]) -> Column:
    """The same quantities, typed in other units and converted on reading."""
    if quantity.fields:
        held = (each for each in quantity.fields if each.short in column.fields)
        return replace(column, fields={each.short: by_way_of(each, column.fields[each.short], units) for each in held})
    if (unit := units.get(quantity.name)) is None:
        return column
    typed = to_figures(column.data * quantity.unit.factor_to(unit), 15)
    return replace(column, data=typed * unit.factor_to(quantity.unit))


def reordered(quantity: Input, column: Column, shift: int) -> Column:
    """Each list reversed, or with a `shift` rotated; lists of one length are all changed alike."""
    assert column.lengths is not None

    def moved(places: Rows, lengths: Rows) -> Rows:
        return (places + shift if shift else -1 - places) % np.maximum(lengths, 1)

    if quantity.fields:
        spans, fields = _items(quantity, column)
        order = np.arange(spans.total) - spans.position + moved(spans.position, spans.lengths[spans.owner])
        return Column.of_items(spans.lengths, {name: each.take(order) for name, each in fields.items()}, column.missing)
    places, lengths = np.arange(column.data.shape[1]), column.lengths[:, None]
    return replace(
        column, data=np.take_along_axis(column.data, np.where(places < lengths, moved(places, lengths), places), 1)
    )


def entries(
    inputs: Iterable[Input], columns: Mapping[str, Column], row: int, units: Mapping[str, Unit]
) -> dict[str, object]:
    """As a project file has them, without those that are left out."""
    found = {each.short if each.per else each.name: each for each in inputs}
    written = {name: _entry(each, columns[name], row, units) for name, each in found.items()}
    return {name: value for name, value in written.items() if value is not None}


def _entry(quantity: Input, column: Column, row: int, units: Mapping[str, Unit]) -> object:
    unit = units.get(quantity.name)
    if not is_given(column)[row]:
        return None
    if quantity.fields:
        spans, fields = _items(quantity, column.take(np.array([row])))
        return [entries(quantity.fields, fields, item, units) for item in range(spans.total)]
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
    if quantity.unit == DATE:
        return date_text(number)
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
