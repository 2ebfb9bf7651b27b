"""Bars as drawings write them: a count, a size, a kind and a spacing for each group, and what the rules read from them."""

from __future__ import annotations

from dataclasses import replace

from kijun.evaluate.bars import AGREEMENT
from kijun.graph import nodes as n
from kijun.graph.inputs import MILLIMETRE
from kijun.graph.model import Calculation, Input
from kijun.text import Text
from kijun.workbook.formulas import Cells, Formula, all_of, any_of, choose, f, greatest, kept
from kijun.workbook.inputs import fill, input_row, is_in_fixed_range, is_typed
from kijun.workbook.needs import Asked
from kijun.workbook.origins import Typed
from kijun.workbook.place import Place, Scope, Work
from kijun.workbook.rows import ERROR, INCOMPLETE, Row, Term, first_fault

_POSITIVE = (n.Bound(">", n.Number(0, written="0")),)
PARTS = {
    "count": Input(name="", label=Text("本数", "count"), block="", symbol="", bounds=_POSITIVE, is_whole=True),
    "size": Input(name="", label=Text("径（呼び名）", "size"), block="", symbol="", bounds=_POSITIVE),
    "deformed": Input(name="", label=Text("異形鉄筋 (D)", "deformed (D)"), block="", symbol="", kind="yes/no"),
    "spacing_mm": Input(name="", label=Text("間隔", "spacing"), block="", symbol="", bounds=_POSITIVE, unit=MILLIMETRE),
}


class Bars:
    """The bars written for one input. A number typed for that input takes their place."""

    def __init__(self, source: Row, typed: Typed, count: int, work: Work) -> None:
        self.groups = [{part: input_row(each, source.there) for part, each in PARTS.items()} for _ in range(count)]
        self.rows = [row for group in self.groups for row in group.values()]
        entries = (row.entry for group in self.groups for part, row in group.items() if part != "deformed")
        self.is_written = kept(all_of(f("ISBLANK", source.entry), f(">", f("COUNTA", *entries), 0)))
        self._name = source.name
        self._title = "".join(f"{name}[{index + 1}] " for name, index in typed.path) + typed.quantity.short
        self._measures: dict[tuple[Calculation, int], Scope] = {}
        for index, group in enumerate(self.groups):
            for part, row in group.items():
                work.enter(row.entry, replace(typed, index=index, part=part))
                fill(row, PARTS[part], work.choices)
                row.label = Text(f"  鉄筋 {index + 1}: ", f"  Bars {index + 1}: ") + row.label
                row.name = f"{source.name}[{index + 1}].{part}"
                is_read = all_of(self.is_written, part in ("size", "deformed") or is_typed(row))
                row.need.readers.append(Asked().when(is_read))
                is_bad: Formula = f(">", row.code, 0)
                if part == "spacing_mm":
                    row.note = Text("径より大きい", "over the size, or the bars overlap")
                    size = group["size"]
                    overlaps = choose(all_of(row.term.sound, size.term.sound), f("<=", row.value, size.value), False)
                    is_bad = any_of(is_bad, overlaps)
                row.refusal.content = f("IF", all_of(is_read, is_bad), ERROR, 0)

    def reading(self, quantity: Input, place: Place) -> tuple[Term, Formula]:
        """What the bars give for an input, on a row of its own, and the code of its range."""
        assert quantity.bars
        function, unreadable = quantity.bars.function, f("MAX", Cells([row.refusal for row in self.rows]))
        if function == "spacing":
            first, *others = spacings = [group["spacing_mm"] for group in self.groups]
            is_even = choose(
                all_of(*map(is_typed, spacings)), all_of(*(f("=", row.value, first.value) for row in others)), False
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
                terms = [
                    place.part(label, None, each, place.measure) for label, each in zip(labels, terms, strict=True)
                ]
            value = f(function.upper() if is_extreme else "SUM", *(each.value for each in terms))
            no_such_bar = 0 if unknown == 0 else f("IF", f(">", unknown, 0), ERROR, 0)
            term = Term(value, first_fault(no_such_bar, 0 if is_extreme else greatest(*(each.code for each in terms))))
        label = Text(f"  {self._name} の鉄筋から", f"  From the bars of {self._name}")
        read = place.part(label, None, Term(term.value, first_fault(unreadable, term.code)), place.measure)
        place.rows[-1].note = Text.same(f"{function} {quantity.bars.value}")
        return read, choose(is_in_fixed_range(read.value, quantity), 0, ERROR)

    def disagrees(self, quantity: Input, typed: Term, read: Term) -> Formula:
        """Whether a number that is typed says something other than the bars."""
        assert quantity.bars
        allowed: Formula = f("*", AGREEMENT, f("ABS", read.value))
        if quantity.bars.function == "count":  # a spacing counts parts of a bar over a width
            allowed = f("IF", f("=", read.value, f("INT", read.value)), allowed, 1)
        if quantity.bars.function != "spacing":
            return choose(read.sound, f(">", f("ABS", f("-", typed.value, read.value)), allowed), False)
        # Groups may alternate, or lie together.
        spacings, factor = [group["spacing_mm"] for group in self.groups], MILLIMETRE.factor_to(quantity.unit)
        low = f("/", factor, f("SUM", *(choose(row.term.sound, f("/", 1, row.value), 0) for row in spacings)))
        high = _scaled(f("MAX", Cells([row.value for row in spacings])), factor)
        slack = f("*", AGREEMENT, low)
        is_outside = any_of(f("<", typed.value, f("-", low, slack)), f(">", typed.value, f("+", high, slack)))
        return f("IFERROR", is_outside, False)

    def _total(self, quantity: Input, place: Place, group: dict[str, Row], measure: Term) -> Term:
        assert quantity.bars
        count, spacing = group["count"], group["spacing_mm"]
        uncounted = ERROR if quantity.bars.source == quantity.name else INCOMPLETE
        counted = Term(f("*", count.value, measure.value), choose(is_typed(count), 0, uncounted))
        if quantity.bars.over is None:
            return counted
        width = place.when(is_typed(spacing)).term(quantity.bars.over)
        each = f("*", choose(is_typed(count), count.value, 1), measure.value)
        spaced = f("*", f("/", each, spacing.value), width.value)
        return Term(
            choose(is_typed(spacing), spaced, counted.value), choose(is_typed(spacing), width.whole_code, counted.code)
        )

    def _measure(self, quantity: Input, index: int, place: Place) -> Term:
        """What one bar of a group adds, from the rules' own table."""
        assert quantity.bars
        table, name, group = quantity.bars.table, quantity.bars.value, self.groups[index]
        if table is None:
            return Term(1)
        if (table, index) not in self._measures:
            fixed = {"bar_size": group["size"].term, "bar_deformed": group["deformed"].term}
            self._measures[table, index] = place.scope.alone(table, fixed)
        scope = self._measures[table, index]
        term = scope.read(name, place.asked)
        if scope.rows:
            last = scope.rows[-1]
            last.label, last.style = Text.same(f"{self._title}[{index + 1}]: ") + last.label, "value"
        scope.work.bar_steps += scope.rows
        scope.rows.clear()
        return Term(_scaled(term.value, table.quantity(name).unit.factor_to(quantity.unit)), term.code)


def _scaled(value: Formula, factor: float) -> Formula:
    return value if factor == 1 else f("*", value, factor)
