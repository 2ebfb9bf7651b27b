"""The inputs of a member, or the fields of one item, with the tests that admit them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from kijun.graph import nodes as n
from kijun.graph.model import Input
from kijun.graph.plain import plain_text
from kijun.text import Text
from kijun.workbook.bars import Bars
from kijun.workbook.formulas import Cell, Cells, Formula, all_of, any_of, choose, f, greatest
from kijun.workbook.inputs import fill, input_row, is_typed, unstretched, when_absent
from kijun.workbook.needs import Asked, Need, Purpose
from kijun.workbook.orders import Listing, Order, of_cells
from kijun.workbook.origins import Form, Path, Typed
from kijun.workbook.place import Place, Scope, Work
from kijun.workbook.rows import ERROR, INCOMPLETE, PLAIN, RECOMPUTE, Line, Row, Term, first_fault

_STATUS = Text("入力の確認", "Entries")


class Record:
    scope: Scope  # that reads it

    def __init__(self, quantities: Mapping[str, Input], form: Form, work: Work, path: Path = ()) -> None:
        self.quantities, self._work = quantities, work
        self.there: Formula = Cell() if path and not form.is_blank else True
        self.rows = {name: input_row(quantity, self.there) for name, quantity in quantities.items()}
        self.bars: dict[str, Bars] = {}
        self.numbers: dict[str, list[Row]] = {}
        self.records: dict[str, list[Record]] = {}
        self.lines: dict[str, list[Line]] = {}  # of each list of records, and one more for what is typed beneath it
        self._below: dict[str, list[Row]] = {name: [] for name in quantities}
        self._lists: dict[str, Listing] = {}
        self._filled: set[str] = set()
        work.grow(len(quantities))
        groups, records = dict(form.bar_groups), dict(form.records)
        for name, quantity in quantities.items():
            row, typed = self.rows[name], Typed(path, quantity)
            if quantity.fields:
                forms, fields = records.get(name, ()), {each.name: each for each in quantity.fields}
                spare = replace(forms[-1], is_blank=False) if forms else Form(form.list_room)
                forms += () if (path[0][0] if path else name) in work.searched else (spare,)
                self.records[name] = [Record(fields, each, work, (*path, (name, at))) for at, each in enumerate(forms)]
            elif quantity.is_list:
                self._below[name] += self._number_rows(typed, form.list_room)
            else:
                work.enter(row.entry, typed)
                if name in groups:
                    self.bars[name] = Bars(row, typed, groups[name], work)
                    self._below[name] += self.bars[name].rows
        self.entries: list[Row] = [row for name in quantities for row in self.rows_of(name) if row.entry.source]
        if isinstance(self.there, Cell):
            inner = (each.there for items in self.records.values() for each in items)
            self.there.content = any_of(
                f(
                    ">",
                    f(
                        "COUNTA",
                        Cells([row.entry for row in self.entries]),
                    ),
                    0,
                )
                if self.entries
                else False,
                *inner,
            )

    def rows_of(self, name: str) -> list[Row]:
        return [self.rows[name], *self._below[name]]

    def given(self, name: str) -> Formula:
        quantity = self.quantities[name]
        if quantity.fields:
            return any_of(*(each.there for each in self.records[name]))
        if quantity.is_list:
            return f(">", f("COUNTA", Cells([row.entry for row in self.numbers[name]])), 0)
        bars = self._bars_for(quantity)
        return any_of(is_typed(self.rows[name]), bars.is_written if bars else False)

    def read(self, name: str, asked: Asked) -> Term:
        """Of a list, the number of its items."""
        self._fill(name)
        self.rows[name].need.readers.append(asked)
        return self.rows[name].term

    def listed(self, name: str, asked: Asked) -> Listing:
        self.read(name, asked)
        return self._lists[name]

    def admit(self) -> Formula:
        """Adds the tests, which may read any value. Gives the code of the worst entry."""
        for name in self.quantities:
            self._fill(name)
            self._test_range(name)
            if name in self.records:
                self._admit_items(name)
        rows = [row for name in self.quantities for row in self.rows_of(name) if row.refusal.content is not None]
        return greatest(Cells([row.refusal for row in rows])) if rows else 0

    def _admit_items(self, name: str) -> None:
        self.scope.items(name, Asked(purpose=Purpose.REMARK))
        *lines, margin = self.lines[name]
        if not lines:
            return
        statuses = []
        for line, record in zip(lines, self.records[name], strict=True):
            status = Row(_STATUS, style="remark")
            status.refusal.content = record.admit()
            line.rows[:0] = [*(row for each in record.quantities for row in record.rows_of(each)), status]
            statuses.append(status.refusal)
        margin.title.content = None
        margin.rows = [Row(row.label, row.name, row.note, style="margin") for row in record.entries]
        is_clear = f("=", f("COUNTA", Cells([row.entry for row in margin.rows])), 0) if margin.rows else True
        stretched = unstretched([line.title for line in self.lines[name]])
        self.rows[name].refusal.content = greatest(Cells(statuses), choose(is_clear, stretched, RECOMPUTE))

    def _number_rows(self, typed: Typed, room: int) -> list[Row]:
        head = self.rows[typed.quantity.name]
        self._work.grow(room)
        rows = self.numbers[head.name] = []
        for index in range(room):
            row = Row(Text.same(f"  ({index + 1})"), f"{head.name}[{index + 1}]", measure=head.measure, style="input")
            row.there = is_typed(row)
            row.need.readers.append(Asked(head.need).when(row.there))
            self._work.enter(row.entry, replace(typed, index=index))
            rows.append(row)
        return rows

    def _bars_for(self, quantity: Input) -> Bars | None:
        return self.bars.get(quantity.bars.source) if quantity.bars else None

    def _place(self, name: str, asked: Asked) -> Place:
        row = self.rows[name]
        return replace(self.scope.place(asked), rows=self._below[name], label=row.label, measure=row.measure)

    def _fill(self, name: str) -> None:
        if name in self._filled:
            return
        self._filled.add(name)
        quantity, row, choices = self.quantities[name], self.rows[name], self._work.choices
        if quantity.is_list or quantity.fields:
            self._fill_list(quantity, row)
        elif bars := self._bars_for(quantity):
            is_read = all_of(f("ISBLANK", row.entry), bars.is_written)
            need = Need(Asked(row.need).when(is_read), Asked(purpose=Purpose.TEST).when(bars.is_written))
            place, absent = self._place(name, Asked(need)), when_absent(quantity)
            read, outside = bars.reading(quantity, place)
            value = choose(bars.is_written, read.value, absent.value)
            fill(
                row,
                quantity,
                choices,
                Term(value, choose(bars.is_written, first_fault(read.code, outside), absent.code)),
            )
            if bars is not self.bars.get(name):
                is_twice = all_of(is_typed(row), row.term.sound, bars.is_written)
                words = Text("  鉄筋の表記との一致", "  Agrees with the bars")
                self._test(
                    name, words, Text("", ""), is_twice, f("IF", bars.disagrees(quantity, row.term, read), ERROR, 0)
                )
        else:
            fill(row, quantity, choices)

    def _fill_list(self, quantity: Input, head: Row) -> None:
        """Its row counts the items. In a list of numbers, a gap is an error."""
        name, bad = quantity.name, list[Formula]()
        if quantity.fields:
            order = Order([each.there for each in self.records[name]])
            self._lists[name] = Listing(order, lambda *_: Term(0), head.code)
        else:
            rows = self.numbers[name]
            for row in rows:
                fill(row, quantity, self._work.choices)
            entries = [row.entry for row in rows]
            order = Order([row.there for row in rows], Cell(f("COUNTA", Cells(entries))))
            last = greatest(*(choose(row.there, number, 0) for number, row in enumerate(rows, 1)))
            bad = [f("IF", f("=", last, order.count), 0, ERROR), greatest(Cells([row.refusal for row in rows]))]
            head.refusal.content = greatest(*bad, unstretched(entries) if self.there is True else 0)
            self._lists[name] = of_cells(order, [row.term for row in rows], head.code, (), None)
        none = 0 if quantity.may_be_empty else f("IF", f("=", order.count, 0), INCOMPLETE, 0)
        head.hold(order.count, first_fault(head.refusal if bad else 0, none))
        head.measure, head.label = PLAIN, head.label + Text("（個数）", " (number of items)")

    def _test_range(self, name: str) -> None:
        """An end that depends on other inputs is tested on a row of its own, since they may depend on this one."""
        for bound in (bound for bound in self.quantities[name].bounds if n.constant(bound.limit) is None):
            for row in self.numbers.get(name, [self.rows[name]]):
                is_known = all_of(self.given(name), f("=", row.code, 0))
                breach = self._place(name, Asked().when(is_known)).breach(row.value, bound)
                note = Text.same(f"{row.name} {bound.op} {plain_text(bound.limit)}")
                self._test(name, Text("  範囲の確認", "  Range"), note, is_known, breach)

    def _test(self, name: str, label: Text, note: Text, applies: Formula, code: Formula) -> None:
        row = Row(label, note=note, style="remark", need=Need(Asked().when(applies)))
        row.refusal.content = choose(applies, code, 0)
        self._below[name].append(row)
