"""The rows and formulas of a member's sheet. Members of one shape share them, and differ only in what is typed."""

from __future__ import annotations

from dataclasses import dataclass, fields

from kijun.graph import nodes as n
from kijun.graph.model import Calculation, Input, Quantity
from kijun.graph.plain import plain_text
from kijun.text import Text
from kijun.workbook.bars import Bars
from kijun.workbook.checks import OK, WAIVED, verdict_row
from kijun.workbook.formulas import Cell, Cells, Formula, all_of, any_of, choose, f, greatest, length_of
from kijun.workbook.inputs import fill, input_row, list_items, when_absent
from kijun.workbook.lists import Lists, stacked
from kijun.workbook.rows import ERROR, NO_VALUE, Row, Term, first_fault
from kijun.workbook.terms import Place
from kijun.workbook.values import Values

FIRST_ROW = 4
WAIVER = Input(name="", label=Text("照査を省略する", "Waived"), block="", symbol="", kind="yes/no", default=0)
_LONGEST_FORMULA, _MOST_OPERANDS = 6_000, 250
_NO_RATIO = -1e300


@dataclass(frozen=True)
class Shape:
    calculation: Calculation
    list_room: int = 0
    bar_groups: tuple[tuple[str, int], ...] = ()  # how many, for each input that is written as bars
    waived: tuple[str, ...] = ()
    replaced: tuple[str, ...] = ()  # values that are given in place of their formulas
    is_unreadable: bool = False  # for a reason that no entry can mend


class Layout:
    def __init__(self, shape: Shape, lists: Lists) -> None:
        calculation, self._lists = shape.calculation, lists
        self.quantities = {
            **calculation.inputs,
            **{name: _as_input(calculation.values[name]) for name in shape.replaced},
        }
        self.inputs = {name: input_row(quantity) for name, quantity in self.quantities.items()}
        self.items: dict[str, list[Row]] = {}
        self.waivers = {name: input_row(WAIVER) for name in shape.waived}
        self._below: dict[str, list[Row]] = {name: [] for name in self.inputs}
        self._filled: set[str] = set()
        steps: list[Row] = []
        tables: list[Row] = []
        self.bars = {name: Bars(self.inputs[name], count, lists, tables) for name, count in shape.bar_groups}
        own = {name: value for name, value in calculation.values.items() if name not in shape.replaced}
        self.values = Values(calculation, own, self, steps, shape.list_room)

        self.verdict = Row(Text("判定", "Verdict"), "status", style="verdict")  # with the governing ratio
        self.governing = Row(Text("決定する照査", "Governing check"), style="words")
        self.waived = Row(Text("省略した照査の数", "Checks waived"), style="words")
        self.admission = admission = Row(Text("入力と適用範囲", "Inputs and scope"), style="value", readers=[True])
        self._judge(shape, admission, steps)
        for name in self.inputs:
            self._fill(name)
            self._test_range(name)
        typed = [row for name, head in self.inputs.items() for row in (head, *self._below[name])]
        self.rows = [self.verdict, self.governing, self.waived, admission]
        sections = (
            (Text("入力", "Inputs"), typed),
            (Text("計算と照査", "Steps and checks"), steps),
            (Text("鉄筋の諸元", "Bars"), tables),
        )
        self.rows += [row for title, rows in sections if rows for row in (Row(title, style="heading"), *rows)]
        self._refusals += [row.refusal for row in self.rows]
        for number, row in enumerate(self.rows, FIRST_ROW):
            self._finish(row, number)

    def given(self, name: str) -> Formula:
        quantity, row = self.quantities[name], self.inputs[name]
        if quantity.is_list:
            self._fill(name)
            return f(">", f("COUNTA", Cells([item.entry for item in self.items[name]])), 0)
        bars = self.bars.get(quantity.bars.source) if quantity.bars else None
        return any_of(f("NOT", f("ISBLANK", row.entry)), bars.is_written if bars else False)

    def read(self, name: str, asked: Formula, item: int | None = None) -> Term:
        self._fill(name)
        self.inputs[name].readers.append(asked)
        return (self.items[name][item] if name in self.items and item is not None else self.inputs[name]).term

    def _fill(self, name: str) -> None:
        if name in self._filled:
            return
        self._filled.add(name)
        quantity, row, below = self.quantities[name], self.inputs[name], self._below[name]
        below += self.bars[name].rows if name in self.bars else ()
        if quantity.is_list:
            self.items[name] = list_items(row, quantity, self._lists, self.values.list_room)
            below += self.items[name]
        elif bars := quantity.bars and self.bars.get(quantity.bars.source):
            is_read = all_of(row.used, f("ISBLANK", row.entry), bars.is_written)
            read, absent = bars.reading(quantity, Place(self.values, below, is_read, row.unit)), when_absent(quantity)
            untyped = (
                choose(bars.is_written, read.value, absent.value),
                choose(bars.is_written, read.code, absent.code),
            )
            fill(row, quantity, self._lists, Term(*untyped))
        else:
            fill(row, quantity, self._lists)

    def _test_range(self, name: str) -> None:
        """An end that depends on other inputs is tested on a row of its own, since they may depend on this one."""
        quantity, head = self.quantities[name], self.inputs[name]
        for bound in (bound for bound in quantity.bounds if n.constant(bound.limit) is None):
            for row in self.items.get(name, [head]):
                place = Place(self.values, self._below[name], False)
                is_known = all_of(self.given(name), f("=", row.code, 0))
                note = Text.same(f"{row.name} {bound.op} {plain_text(bound.limit)}")
                tested = Row(Text("  範囲の確認", "  Range"), note=note, readers=[is_known])
                tested.code.content = choose(is_known, place.breach(row.value, bound), 0)
                tested.refusal.content = tested.code
                place.rows.append(tested)

    def _judge(self, shape: Shape, admission: Row, steps: list[Row]) -> None:
        calculation = shape.calculation
        self._refusals: list[Cell] = []
        bad = ERROR if shape.is_unreadable else f("MAX", Cells(self._refusals))
        outside = Place(self.values, steps, True).within(calculation.scopes)[1]
        admission.code.content = first_fault(bad, outside)
        asked = f("=", admission.code, 0)
        for name, row in self.waivers.items():
            fill(row, WAIVER, self._lists)
            row.name, row.readers = f"waive.{name}", [True]
        verdicts = []
        for name, check in calculation.checks.items():
            place = Place(self.values, [], asked)
            verdicts.append(verdict_row(check, place, admission.code, self.waivers.get(name)))
            steps += place.rows
        results = [self.values.read(name, asked).code for name in calculation.results]
        codes = [*(row.code for row in verdicts), *results]
        worst = [f("MAX", OK, *codes[at : at + _MOST_OPERANDS]) for at in range(0, len(codes) or 1, _MOST_OPERANDS)]
        self.verdict.code.content = first_fault(
            admission.code, greatest(*worst) if len(worst) == 1 else f("MAX", *worst)
        )
        self._rank(verdicts, steps)

    def _rank(self, verdicts: list[Row], steps: list[Row]) -> None:
        self.verdict.value.content = self.governing.value.content = NO_VALUE
        self.waived.value.content = f("COUNTIF", Cells([row.code for row in steps]), WAIVED) if self.waivers else 0
        if not verdicts:
            return
        for row in verdicts:
            ratio = f("IF", f("ISNUMBER", row.value), row.value, _NO_RATIO)
            row.rank.content = f("IF", f("=", row.code, self.verdict.code), ratio, NO_VALUE)
        ranks, titles = Cells([row.rank for row in steps]), Cells([row.title for row in steps])
        highest, is_decided = f("MAX", ranks), f(">", f("COUNT", ranks), 0)
        self.verdict.value.content = choose(all_of(is_decided, f(">", highest, _NO_RATIO)), highest, NO_VALUE)
        governing = choose(is_decided, f("INDEX", titles, f("MATCH", highest, ranks, 0)), NO_VALUE)
        self.governing.value.content = choose(f(">", self.admission.code, 0), self.admission.title, governing)

    def _finish(self, row: Row, number: int) -> None:
        for column, cell in row.cells.items():
            cell.address = f"{column}{number}"
        row.title.content = stacked(row.label, self._lists.lang)
        words = self._lists.status_words(row.code)
        if row.style == "verdict":
            row.state.content = words
        elif row.code.content is not None:
            used = any_of(*row.readers)
            is_too_long = length_of(used) > _LONGEST_FORMULA or len(row.readers) > _MOST_OPERANDS
            row.used.content = is_too_long or used
            is_shown = any_of(row.used, f(">", row.refusal, 0) if row.refusal.content else False)
            if row.code.content != 0:
                row.state.content = f("IF", all_of(is_shown, f(">", row.code, 0)), words, "")


def _as_input(quantity: Quantity) -> Input:
    return Input(**{each.name: getattr(quantity, each.name) for each in fields(Quantity)})
