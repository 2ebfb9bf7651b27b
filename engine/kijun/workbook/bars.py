"""Bars as drawings write them: a count, a size, a kind and a spacing for each group, and what the rules read from them."""

from __future__ import annotations

from dataclasses import dataclass, replace

from kijun.graph import nodes as n
from kijun.graph.inputs import MILLIMETRE
from kijun.graph.model import Calculation, Input
from kijun.text import Text
from kijun.workbook.formulas import Cells, Formula, all_of, choose, f, greatest
from kijun.workbook.inputs import fill, input_row, is_in_fixed_range, when_absent
from kijun.workbook.lists import Lists
from kijun.workbook.rows import ERROR, INCOMPLETE, Row, Term, first_fault
from kijun.workbook.terms import Place
from kijun.workbook.values import Values

_POSITIVE = (n.Bound(">", n.Number(0, written="0")),)
PARTS = {
    "count": Input(name="", label=Text("本数", "count"), block="", symbol="", bounds=_POSITIVE, is_whole=True),
    "size": Input(name="", label=Text("径（呼び名）", "size"), block="", symbol="", bounds=_POSITIVE),
    "deformed": Input(name="", label=Text("異形鉄筋 (D)", "deformed (D)"), block="", symbol="", kind="yes/no"),
    "spacing_mm": Input(name="", label=Text("間隔", "spacing"), block="", symbol="", bounds=_POSITIVE, unit=MILLIMETRE),
}


@dataclass(frozen=True)
class _Defaults:
    """The inputs of a table of bars besides the size and the kind."""

    table: Calculation

    def read(self, name: str, asked: Formula, item: int | None = None) -> Term:
        return when_absent(self.table.inputs[name])

    def given(self, name: str) -> Formula:
        return False


class Bars:
    """The bars written for one input. A number typed for that input takes their place."""

    def __init__(self, source: Row, count: int, lists: Lists, tables: list[Row]) -> None:
        self.groups = [{part: input_row(quantity) for part, quantity in PARTS.items()} for _ in range(count)]
        self.rows = [row for group in self.groups for row in group.values()]
        entries = (row.entry for group in self.groups for part, row in group.items() if part != "deformed")
        self.is_written = all_of(f("ISBLANK", source.entry), f(">", f("COUNTA", *entries), 0))
        self._name, self._tables = source.name, tables
        self._measures: dict[tuple[Calculation, int], Values] = {}
        for number, group in enumerate(self.groups, 1):
            for part, row in group.items():
                fill(row, PARTS[part], lists)
                row.label = Text(f"  鉄筋 {number}: ", f"  Bars {number}: ") + row.label
                row.name = f"{source.name}[{number}].{part}"
                is_needed = part in ("size", "deformed")
                row.readers = [all_of(self.is_written, is_needed or _has(row))]
                row.refusal.content = f("IF", all_of(row.used, f(">", row.code, 0)), ERROR, 0)

    def reading(self, quantity: Input, place: Place) -> Term:
        """What the bars give for an input, on a row of its own."""
        assert quantity.bars
        function, unreadable = quantity.bars.function, f("MAX", Cells([row.refusal for row in self.rows]))
        if function == "spacing":
            first, *others = spacings = [group["spacing_mm"] for group in self.groups]
            is_even = choose(
                all_of(*map(_has, spacings)), all_of(*(f("=", row.value, first.value) for row in others)), False
            )
            value = _scaled(first.value, MILLIMETRE.factor_to(quantity.unit))
            term = Term(value, f("IF", is_even, 0, INCOMPLETE))
        else:
            measures = [self._measure(quantity, index, place) for index in range(len(self.groups))]
            unknown = greatest(*(measure.code for measure in measures))
            is_extreme = function in ("min", "max")
            terms = (
                measures
                if is_extreme
                else [self._total(quantity, place, *each) for each in zip(self.groups, measures, strict=True)]
            )
            if len(terms) > 1:
                labels = (Text(f"鉄筋 {at + 1}", f"Bars {at + 1}") for at in range(len(terms)))
                terms = [place.part(label, None, each, place.unit) for label, each in zip(labels, terms, strict=True)]
            value = f(function.upper() if is_extreme else "SUM", *(each.value for each in terms))
            no_such_bar = 0 if unknown == 0 else f("IF", f(">", unknown, 0), ERROR, 0)
            term = Term(value, first_fault(no_such_bar, 0 if is_extreme else greatest(*(each.code for each in terms))))
        outside = choose(is_in_fixed_range(term.value, quantity), 0, ERROR)
        label = Text(f"  {self._name} の鉄筋から", f"  From the bars of {self._name}")
        read = place.part(label, None, Term(term.value, first_fault(unreadable, term.code, outside)), place.unit)
        place.rows[-1].note = Text.same(f"{function} {quantity.bars.value}")
        return read

    def _total(self, quantity: Input, place: Place, group: dict[str, Row], measure: Term) -> Term:
        assert quantity.bars
        count, spacing = group["count"], group["spacing_mm"]
        uncounted = ERROR if quantity.bars.source == quantity.name else INCOMPLETE
        counted = Term(f("*", count.value, measure.value), choose(_has(count), 0, uncounted))
        if quantity.bars.over is None:
            return counted
        width = place.when(_has(spacing)).term(quantity.bars.over)
        each = f("*", choose(_has(count), count.value, 1), measure.value)
        spaced = f("*", f("/", each, spacing.value), width.value)
        return Term(choose(_has(spacing), spaced, counted.value), choose(_has(spacing), width.whole_code, counted.code))

    def _measure(self, quantity: Input, index: int, place: Place) -> Term:
        """What one bar of a group adds, from the rules' own table."""
        assert quantity.bars
        table, name, group = quantity.bars.table, quantity.bars.value, self.groups[index]
        if table is None:
            return Term(1)
        if (table, index) not in self._measures:
            fixed = {"bar_size": group["size"].term, "bar_deformed": group["deformed"].term}
            trials = {name: term.value for name, term in fixed.items()}
            self._measures[table, index] = replace(
                place.values,
                calculation=table,
                own=table.values,
                outer=_Defaults(table),
                rows=[],
                made={},
                fixed=fixed,
                trials=trials,
                style="part",
            )
        values = self._measures[table, index]
        term = values.read(name, place.asked)
        if values.rows:
            last = values.rows[-1]
            last.label, last.style = Text.same(f"{self._name}[{index + 1}]: ") + last.label, "value"
        self._tables += values.rows
        values.rows.clear()
        return Term(_scaled(term.value, table.quantity(name).unit.factor_to(quantity.unit)), term.code)


def _has(row: Row) -> Formula:
    return f("NOT", f("ISBLANK", row.entry))


def _scaled(value: Formula, factor: float) -> Formula:
    return value if factor == 1 else f("*", value, factor)
