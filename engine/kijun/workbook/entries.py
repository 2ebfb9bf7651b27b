"""What is typed on one member's sheets."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import assert_never, cast

from kijun.evaluate.cursor import Cursor
from kijun.evaluate.frame import Frame
from kijun.evaluate.status import Notice
from kijun.evaluate.trace import column_of
from kijun.explain.inputs import link_of
from kijun.graph import nodes as n
from kijun.graph.model import Calculation, Input
from kijun.members.columns import BarGroup, Batch, Column
from kijun.text import Text
from kijun.workbook.cache import Cache
from kijun.workbook.choices import ChoiceSheet
from kijun.workbook.formulas import Cell, Plain
from kijun.workbook.layout import Layout
from kijun.workbook.origins import Fact, FaultOf, Form, Found, Path, Shape, Typed
from kijun.workbook.rows import ERROR, NO, RECOMPUTE, TRUTH, YES, Measure, Row

_SPARE_ITEMS = 3
_Columns = Mapping[str, Column]
_Trail = tuple[tuple[str, float, bool], ...]


class Entries:
    def __init__(
        self, batch: Batch, row: int, typed: Mapping[str, str], choices: ChoiceSheet, notices: Sequence[Notice] = ()
    ) -> None:
        self._batch, self._row, self._typed, self._choices, self._notices = batch, row, typed, choices, notices
        self._columns = {name: column.take(slice(row, row + 1)) for name, column in batch.columns.items()}
        self._items: dict[Path, _Columns] = {(): self._columns}
        self._bad, inputs = batch.bad_at(row), batch.calculation.inputs
        self._marked = {bad.field for bad in self._bad if bad.field in inputs and not inputs[bad.field].fields}
        self._frames: dict[tuple[Calculation, _Trail], Frame | None] = {}
        self._found: dict[Found, tuple[float | None, int]] = {}
        self.refusal = ERROR if any(bad.field not in self._marked for bad in self._bad) else 0
        self.why_refused: Sequence[Text] = ()
        self.taken = {name: rows[row] for name, rows in batch.taken.items() if row in rows}

    def shape(self, *, is_taken_from: bool = False) -> Shape:
        calculation = self._batch.calculation
        return Shape(
            calculation,
            self._form((), list(calculation.inputs.values())),
            waived=tuple(name for name, rows in self._batch.waivers.items() if self._row in rows),
            replaced=tuple(name for name in self._columns if name in calculation.values),
            is_taken_from=is_taken_from,
        )

    def __call__(self, cell: Cell, cache: Cache) -> Plain:
        source = cast(Typed | Found | FaultOf | Fact, cell.source)
        match source:
            case Typed():
                return self._entry(source)
            case Found():
                return self._solved(source, cache)[0]
            case FaultOf():
                return self._solved(source.found, cache)[1]
            case Fact.WAIVER:
                return self._choices.choices(TRUTH.options).shown[YES.name]
            case Fact.REFUSAL:
                return self.refusal
            case Fact.NOTICES:
                return len(self._notices)
            case Fact.GIVER_CHANGED:
                return False
            case _:
                assert_never(source)

    def remarks(self, layout: Layout, lang: str) -> dict[Row, list[Text]]:
        """What the file said of a row, to stand beside it."""
        remarks: dict[Row, list[Text]] = {layout.as_written: [each.words for each in self._notices]}
        remarks[layout.admission], inputs = list(self.why_refused), layout.record.rows
        for name, row in inputs.items():
            quantity, beside = layout.record.quantities[name], remarks.setdefault(row, [])
            for each in self.taken.get(name, ()):
                cites = (cite.label for cite in each.cites)
                head = Text.same(f"{each.at} ← ".lstrip()) + link_of(each).words
                beside.append(Text.join((head, *cites), " ", " "))
            if name in self._typed and quantity.kind == "number" and not (beside or quantity.fields):
                beside.append(Text.same(f"{Text('原入力', 'as typed').get(lang)}: {self._typed[name]}"))
        for rows, signed in ((inputs, self._batch.decisions), (layout.waivers, self._batch.waivers)):
            for name, row in rows.items():
                if one := signed.get(name, {}).get(self._row):
                    remarks.setdefault(row, []).append(Text.same(f"{one.by}: {one.reason}"))
        for bad in self._bad:
            remarks[inputs.get(bad.field, layout.admission)].append(Text.same(f"{bad.field}: ") + bad.cause)
        return remarks

    def _at(self, path: Path) -> _Columns:
        """Those of one item; none for a spare line."""
        if path not in self._items:
            (name, index), self._items[path] = path[-1], {}
            column = self._at(path[:-1]).get(name)
            if column is not None and column.starts is not None and index < _length(column):
                at = slice(start := int(column.starts[0]) + index, start + 1)
                self._items[path] = {f"{name}.{short}": each.take(at) for short, each in column.fields.items()}
        return self._items[path]

    def _form(self, path: Path, quantities: Sequence[Input]) -> Form:
        columns = self._at(path)
        lengths = {each.name: _length(columns.get(each.name)) for each in quantities if each.is_list or each.fields}
        return Form(
            max((lengths[each.name] for each in quantities if each.is_list and not each.fields), default=0)
            + _SPARE_ITEMS,
            tuple((name, len(groups)) for name, column in columns.items() if (groups := _bars(column))),
            tuple(
                (
                    each.name,
                    tuple(self._form((*path, (each.name, at)), each.fields) for at in range(lengths[each.name])),
                )
                for each in quantities
                if each.fields
            ),
            is_blank=bool(path) and not any(map(_length, columns.values())),
        )

    def _entry(self, typed: Typed) -> Plain:
        quantity, column = typed.quantity, self._at(typed.path).get(typed.quantity.name)
        if quantity.name in self._marked and not (typed.index or typed.part):
            # The mark keeps it an error even where the words alone would be accepted.
            return f"? {self._typed.get(quantity.name, '')}"
        if column is None:
            return None
        if groups := _bars(column):
            if typed.part == "deformed":
                return self._choices.choices(TRUTH.options).shown[(YES if groups[typed.index].deformed else NO).name]
            return getattr(groups[typed.index], typed.part) if typed.part else None
        if typed.index >= _length(column):
            return None
        number = float(column.data[0, typed.index] if quantity.is_list else column.data[0])
        if not math.isfinite(number):
            return f"? {number}"
        if quantity.kind == "number":
            return number
        option = (YES if number == 1 else NO) if quantity.kind == "yes/no" else quantity.option(number)
        return self._choices.choices(Measure.of(quantity).options).shown[option.name] if option else "?"

    def _solved(self, found: Found, cache: Cache) -> tuple[float | None, int]:
        """The number, or else the code of why there is none."""
        if found not in self._found:
            self._found[found] = None, RECOMPUTE
            numbers = [cache(turn.number) for turn in found.trail] if cache(found.is_sought) else [""]
            if any(isinstance(number, str) for number in numbers):
                return self._found[found]
            trail = tuple(
                (turn.name, float(each), turn.is_item) for turn, each in zip(found.trail, numbers, strict=True)
            )
            if frame := self._frame(found.calculation, trail):
                value, cursor = found.calculation.values[found.node.unknown], Cursor(frame, None, found.node.unknown)
                is_whole = value.formula is found.node and not value.amendments  # so the frame may know it already
                number = float(cursor.evaluate(n.Ref(value.name) if is_whole else found.node).item(0))
                code = 0 if cursor.codes is None else int(cursor.codes.item(0))
                self._found[found] = (None, code or ERROR) if code or math.isnan(number) else (number, RECOMPUTE)
        return self._found[found]

    def _frame(self, calculation: Calculation, trail: _Trail) -> Frame | None:
        """The engine's view from the end of a trail; None if that leads to no item."""
        if (calculation, trail) in self._frames:
            return self._frames[calculation, trail]
        last = max((at for at, (_, _, is_item) in enumerate(trail) if is_item), default=-1)
        tried = {name: column_of(number) for name, number, _ in trail[last + 1 :]}
        frame: Frame | None = None
        if last < 0:
            frame = Frame(calculation, 1, (self._columns if calculation is self._batch.calculation else {}) | tried)
        elif outer := self._frame(calculation, trail[:last]):
            items, spans = outer.items(Cursor(outer, None, ""), trail[last][0])
            if 1 <= (number := int(trail[last][1])) <= spans.total:
                frame = items.single(outer, number - 1)
                frame.columns = {**frame.columns, **tried}
        self._frames[calculation, trail] = frame
        return frame


def _length(column: Column | None) -> int:
    """How many items a list has; 1 for anything else that is given."""
    if column is None or (column.missing is not None and column.missing[0]):
        return 0
    return 1 if column.lengths is None else int(column.lengths[0])


def _bars(column: Column) -> tuple[BarGroup, ...]:
    return () if column.bar_codes is None or column.bar_codes[0] < 0 else column.bar_sets[column.bar_codes[0]]
