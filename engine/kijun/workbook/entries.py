"""What is typed on one member's sheet."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import partial

from kijun.evaluate.cursor import Cursor
from kijun.evaluate.frame import Frame, evaluating
from kijun.evaluate.trace import column_of
from kijun.graph.model import Input
from kijun.members.columns import BarGroup, Batch, Column
from kijun.text import Text
from kijun.workbook.cache import Cache, Entry
from kijun.workbook.formulas import Cell, Plain
from kijun.workbook.inputs import options_of
from kijun.workbook.layout import Layout, Shape
from kijun.workbook.lists import NO, YES, Lists
from kijun.workbook.roots import RootEntry
from kijun.workbook.rows import Row

_SPARE_ITEMS = 3


class Entries:
    def __init__(self, batch: Batch, row: int, typed: Mapping[str, str]) -> None:
        self._batch, self._row, self._typed = batch, row, typed
        self._columns = {name: column.take(slice(row, row + 1)) for name, column in batch.columns.items()}
        self._bad = [bad for bad in batch.bad if row in bad.rows]

    @property
    def shape(self) -> Shape:
        calculation, columns = self._batch.calculation, self._columns
        longest = max((int(c.lengths[0]) for c in columns.values() if c.lengths is not None), default=0)
        return Shape(
            calculation,
            list_room=longest + _SPARE_ITEMS,
            bar_groups=tuple((name, len(groups)) for name in columns if (groups := self._bars(name))),
            waived=tuple(name for name, rows in self._batch.waivers.items() if self._row in rows),
            replaced=tuple(name for name in columns if name in calculation.values),
            is_unreadable=any(bad.field not in calculation.inputs for bad in self._bad),
        )

    def cells(self, layout: Layout, lists: Lists) -> dict[Cell, Entry]:
        cells: dict[Cell, Entry] = {}
        answers = lists.choices((YES, NO)).shown
        for name, column in self._columns.items():
            quantity = layout.quantities[name]
            if groups := self._bars(name):
                for rows, group in zip(layout.bars[name].groups, groups, strict=True):
                    cells |= {row.entry: getattr(group, part) for part, row in rows.items()}
                    cells[rows["deformed"].entry] = answers["yes" if group.deformed else "no"]
            elif column.missing is None or not column.missing[0]:
                numbers = column.data[0, : column.lengths[0]] if column.lengths is not None else column.data[:1]
                for row, number in zip(layout.items.get(name, [layout.inputs[name]]), numbers, strict=False):
                    cells[row.entry] = _shown(quantity, float(number), lists)
        for name in (bad.field for bad in self._bad if bad.field in layout.inputs):
            # The mark keeps it an error even where the words alone would be accepted.
            cells[layout.items.get(name, [layout.inputs[name]])[0].entry] = f"? {self._typed.get(name, '')}"
        cells |= {row.entry: answers["yes"] for row in layout.waivers.values()}
        return cells | {root.cell: partial(self._solved, root) for root in layout.values.roots}

    def remarks(self, layout: Layout, lang: str) -> dict[Row, list[Text]]:
        """What the file said of a row, to stand beside it."""
        remarks: dict[Row, list[Text]] = {}
        for name, row in layout.inputs.items():
            if name in self._typed and layout.quantities[name].kind == "number":
                remarks[row] = [Text.same(f"{Text('原入力', 'as typed').get(lang)}: {self._typed[name]}")]
        for rows, signed in ((layout.inputs, self._batch.decisions), (layout.waivers, self._batch.waivers)):
            for name, row in rows.items():
                if each := signed.get(name, {}).get(self._row):
                    remarks.setdefault(row, []).append(Text.same(f"{each.by}: {each.reason}"))
        for bad in self._bad:
            remarks.setdefault(layout.inputs.get(bad.field, layout.admission), []).append(
                Text.same(f"{bad.field}: ") + bad.cause
            )
        return remarks

    def _bars(self, name: str) -> tuple[BarGroup, ...]:
        column = self._columns[name]
        return () if column.bar_codes is None or column.bar_codes[0] < 0 else column.bar_sets[column.bar_codes[0]]

    def _solved(self, root: RootEntry, cache: Cache) -> Plain:
        if cache(root.ends):
            return None
        own: dict[str, Column] = self._columns if root.calculation is self._batch.calculation else {}
        columns = own | {name: column_of(float(cache(value))) for name, value in root.trials.items()}
        cursor = Cursor(Frame(root.calculation, 1, columns), None, root.root.unknown)
        with evaluating():
            found = float(cursor.evaluate(root.root).item(0))
        return None if math.isnan(found) else found


def _shown(quantity: Input, number: float, lists: Lists) -> Plain:
    if not math.isfinite(number):
        return f"? {number}"
    if quantity.kind == "number":
        return number
    option = (YES if number == 1 else NO) if quantity.kind == "yes/no" else quantity.option(number)
    return lists.choices(options_of(quantity)).shown[option.name] if option else "?"
