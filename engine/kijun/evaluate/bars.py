"""Reads an input from bars as drawings write them. What one bar measures comes from the rules."""

from __future__ import annotations

from weakref import WeakKeyDictionary

import numpy as np

from kijun.evaluate import faults
from kijun.evaluate.arithmetic import Data
from kijun.evaluate.cursor import Cursor, Source, pick
from kijun.evaluate.status import Fault, Status
from kijun.graph.inputs import MILLIMETRE
from kijun.graph.model import Calculation, Input
from kijun.members.columns import BarGroup, Column
from kijun.text import Text

_LOOKED_UP: WeakKeyDictionary[Calculation, dict[tuple[str, float, bool], float]] = WeakKeyDictionary()
AGREEMENT = 0.025  # a deformed bar's name rounds its diameter by this much


def read_bars(cursor: Cursor, quantity: Input, source: Column) -> Data:
    assert quantity.bars
    distinct, index = np.unique(pick(source.bar_codes, cursor.rows), return_inverse=True)
    fixed, per_width = np.zeros(len(distinct)), np.zeros(len(distinct))
    for position, code in enumerate(distinct):
        reading = _reading(cursor.frame, quantity, source.bar_sets[code])
        if isinstance(reading, Fault):
            cursor.fail(index == position, reading)
        else:
            fixed[position], per_width[position] = reading
    data = fixed[index]
    if quantity.bars.over is not None and (spaced := cursor.where(per_width[index] > 0)):
        width = spaced.evaluate(quantity.bars.over)
        data = spaced.put(data, pick(data, spaced.picked) + pick(per_width[index], spaced.picked) * width)
    return data


def require_agreement(members: Cursor, quantity: Input, source: Column) -> None:
    """An input that is typed, and can also be read from another's bars, must say what they say."""
    assert quantity.bars
    typed = members.frame.columns[quantity.name]
    is_typed = np.True_ if typed.missing is None else pick(~typed.missing, members.rows)
    if not (both := members.where(is_typed & (pick(source.bar_codes, members.rows) >= 0))):
        return
    aside = Cursor(both.frame, both.rows, "")
    read = read_bars(aside, quantity, source)
    # A spacing counts parts of a bar over a width.
    allowed = np.where((quantity.bars.function == "count") & (read % 1 != 0), 1, AGREEMENT * abs(read))
    if quantity.bars.function == "spacing":
        allowed, read = _spacings(quantity, source, both)
    other = both.frame.calculation.quantity(quantity.bars.source)
    cause = Text(
        f"「{quantity.label.ja}」（{quantity.name}）が「{other.label.ja}」（{other.name}）の鉄筋の表記と食い違っています。",
        f"'{quantity.label.en}' ({quantity.name}) disagrees with the bars written for '{other.label.en}' ({other.name}).",
    )
    mend = Text(
        f"{quantity.name} を空にするか、両者を合わせてください。",
        f"Leave {quantity.name} empty, or make the two agree.",
    )
    differs = (aside.sound | (quantity.bars.function == "spacing")) & (
        abs(pick(typed.data, both.rows) - read) > allowed
    )
    both.fail(differs, faults.bad_input(quantity, cause, mend))


def _spacings(quantity: Input, source: Column, members: Cursor) -> tuple[Data, Data]:
    """Half the width, and the middle, of the spacings that bars allow: groups may alternate, or lie together."""
    distinct, index = np.unique(pick(source.bar_codes, members.rows), return_inverse=True)
    written = [[group.spacing_mm for group in source.bar_sets[code] if group.spacing_mm] for code in distinct]
    ends = np.array([(1 / sum(1 / s for s in each), max(each)) if each else (np.nan, np.nan) for each in written])
    low, high = (ends * MILLIMETRE.factor_to(quantity.unit))[index].T
    return (high - low) / 2 + AGREEMENT * low, (high + low) / 2


def one_bar(frame: Source, quantity: Input, group: BarGroup) -> float:
    """What one bar of the group adds, in the input's unit; NaN if the rules have no such bar."""
    reading = quantity.bars
    assert reading
    if reading.table is None:
        return 1.0
    unit = reading.table.quantity(reading.value).unit
    return _looked_up(frame, reading.table, reading.value, group.size, group.deformed) * unit.factor_to(quantity.unit)


def _looked_up(frame: Source, table: Calculation, name: str, size: float, deformed: bool) -> float:
    known = _LOOKED_UP.setdefault(table, {})
    if (name, size, deformed) not in known:
        own = frame.alone(
            table, {"bar_size": Column(np.array([size])), "bar_deformed": Column(np.array([float(deformed)]))}
        )
        with np.errstate(all="raise", under="ignore"):
            own.get(name, None)
        known[name, size, deformed] = float(np.ravel(own.column(name))[0]) if size > 0 else np.nan
    return known[name, size, deformed]


def _reading(frame: Source, quantity: Input, groups: tuple[BarGroup, ...]) -> tuple[float, float] | Fault:
    """The part that is fixed, and the part for each mm of width."""
    assert quantity.bars
    function, is_counted_over = quantity.bars.function, quantity.bars.over is not None
    for group in (group for group in groups if group.spacing_mm and group.spacing_mm <= group.size):
        cause = Text(
            f"間隔 {group.spacing_mm:g} mm では、径 {group.size:g} mm の鉄筋が重なります。",
            f"Bars of {group.size:g} mm overlap at a spacing of {group.spacing_mm:g} mm.",
        )
        return faults.bad_input(quantity, cause, Text("間隔は mm で書きます。", "A spacing is written in mm."))
    if function == "spacing":
        spacings = {group.spacing_mm or 0 for group in groups}
        if len(spacings) > 1 or not min(spacings):
            return faults.missing(quantity)
        return min(spacings) * MILLIMETRE.factor_to(quantity.unit), 0
    each = [one_bar(frame, quantity, group) for group in groups]
    for group in (group for group, measure in zip(groups, each, strict=True) if np.isnan(measure)):
        size = f"{'D' if group.deformed else 'φ'}{group.size:g}"
        cause = Text(f"鉄筋 {size} は規則の表にありません。", f"The rules have no bar {size}.")
        return faults.bad_input(
            quantity, cause, Text("径を確かめるか、数値で入力してください。", "Check its size, or enter a number.")
        )
    if function in ("min", "max"):
        return (min if function == "min" else max)(each), 0
    fixed = per_width = 0.0
    for group, measure in zip(groups, each, strict=True):
        if group.spacing_mm and is_counted_over:
            per_width += (group.count or 1) * measure / group.spacing_mm
        elif group.count:
            fixed += group.count * measure
        else:
            cause = Text("鉄筋の本数がありません。", "The number of bars is not given.")
            mend = Text("4-φ22 や 2-φ9@200 のように本数を書いてください。", "Write the count, as in 4-φ22 or 2-φ9@200.")
            return Fault(
                Status.ERROR if quantity.bars.source == quantity.name else Status.INCOMPLETE, quantity.name, cause, mend
            )
    return fixed, per_width
