"""The rows and formulas of a member's sheet. Members of one shape share them, and differ only in what is typed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import fields, replace

from kijun.evaluate.notices import SMALL, SMALL_RATIO, is_of_force
from kijun.evaluate.status import Standing
from kijun.explain.inputs import OTHERS
from kijun.graph import nodes as n
from kijun.graph.model import Input, Quantity, Remark
from kijun.text import Text
from kijun.workbook.cache import Cache
from kijun.workbook.checks import Performance
from kijun.workbook.choices import NOTICE_LABEL, ChoiceSheet, stacked
from kijun.workbook.formulas import Cell, Cells, Formula, all_of, any_of, block, choose, f, greatest
from kijun.workbook.inputs import fill, input_row
from kijun.workbook.lists import listed
from kijun.workbook.needs import Asked, Purpose
from kijun.workbook.origins import Fact, Shape
from kijun.workbook.place import Place, Work
from kijun.workbook.records import Record
from kijun.workbook.remarks import drawing_on, remark_row
from kijun.workbook.rows import ERROR, NO_VALUE, OK, RECOMPUTE, TRUTH, WAIVED, Row, first_fault
from kijun.workbook.searches import changed, depended_on, searches_in, show_objectives, stale_searches
from kijun.workbook.values import Values

_WAIVER = Input(name="", label=Text("照査を省略する", "Waived"), block="", symbol="", kind="yes/no", default=0)
_NO_RATIO = -1e300
_INPUTS, _STEPS = Text("入力", "Inputs"), Text("計算と照査", "Steps and checks")
_NEW_RUN = Text(
    "変更に追随できません。kijun で計算し直してください", "The sheet cannot follow this change; run kijun again"
)
_UNREAD = Asked(purpose=Purpose.REMARK)


class Layout:
    def __init__(self, shape: Shape, choices: ChoiceSheet, sample: Cache) -> None:
        self.calculation = calculation = shape.calculation
        self.work = work = Work(choices, sample, depended_on(calculation, searches_in(calculation)))
        replaced = {name: _as_input(calculation.values[name]) for name in shape.replaced}
        self.record = Record({**calculation.inputs, **replaced}, shape.form, work)
        self._scope = Values(calculation, work, work.steps, record=self.record)
        self.waivers = {name: input_row(_WAIVER) for name in shape.waived}
        for name, row in self.waivers.items():
            fill(row, _WAIVER, choices)
            row.name, row.entry.source, row.need.readers = f"waive.{name}", Fact.WAIVER, [Asked()]

        self.verdict = Row(Text("判定", "Verdict"), "status", style="verdict")  # with the governing ratio
        self.governing = Row(Text("決定する照査", "Governing check"), style="words")
        self.waived = Row(Text("省略した照査の数", "Checks waived"), style="words")
        self.notices = Row(Text("要確認の数", "Notices"), style="words")
        self.admission = Row(Text("入力と適用範囲", "Inputs and scope"), style="value")
        self.admission.need.readers.append(Asked())
        self.as_written = Row(Text("作成時の注意", "Notices for the member as written"), style="remark")
        self.giver_changed = Cell(source=Fact.GIVER_CHANGED)
        self.changed = Cell(self.giver_changed)  # for the members that take a value from this one
        self._checks: dict[str, Performance] = {}

        asked = self._scope.place(Asked().when(f("=", self.admission.own, 0)))
        results = self._chapters(asked)
        requires = self._admit()
        notices = self._remarks()
        self._judge(results, requires, notices)
        if shape.is_taken_from:
            self.changed.content = any_of(self.giver_changed, changed(work, "", lambda: work.entries))
        head = [self.verdict, self.governing, self.waived, self.notices, self.admission]
        self.rows = [*head, *self._input_rows(), *work.steps, _heading(Text("鉄筋の諸元", "Bars")), *work.bar_steps]
        self.tables = sorted(work.tables.values(), key=lambda table: not table.is_typed)
        for row in self.rows:
            self._finish(row)
        for row in (row for table in self.tables for line in table.lines for row in line.rows):
            self._finish(row, is_tabled=True)

    def has_room_for(self, cache: Cache) -> bool:
        return not any(map(cache, self.work.overflows))

    def _input_rows(self) -> Iterator[Row]:
        """In their groups, with what is read from bars after those."""
        quantities, groups = self.record.quantities, self.calculation.groups
        titles = {name: group.label for group in groups for name in group.inputs}
        sections: dict[Text, list[str]] = {group.label: [] for group in groups}
        for name, quantity in quantities.items():
            title = titles.get(name) or titles.get(quantity.bars.source if quantity.bars else "")
            sections.setdefault(title or OTHERS, []).append(name)
        for title, names in sections.items():
            yield _heading(_INPUTS + Text("：", ": ") + title if groups else _INPUTS)
            yield from (row for name in names for row in self.record.rows_of(name))

    def _chapters(self, asked: Place) -> list[Formula]:
        """Reading a value makes its rows, so reading in the chapters' order puts them in it. Gives the results' codes."""
        calculation, steps = self.calculation, self.work.steps
        if calculation.chapters:
            results = (*calculation.results, *n.names_in(*calculation.result_conditions.values()))
            ends = [*calculation.checks.values(), *map(calculation.quantity, results)]
            needed = depended_on(calculation, ends) | set(results)
        for chapter in calculation.chapters:
            steps.append(_heading(chapter.label))
            for name in (name for name in chapter.values if name in needed):
                self._ask(replace(asked, asked=_UNREAD), name, is_judged=False)
            self._perform(chapter.checks, asked)
        steps.append(_heading(OTHERS if calculation.chapters else _STEPS))
        for name in calculation.checks:
            self._perform([] if name in self._checks else [name], asked)
        codes = []
        for name in calculation.results:
            if (when := calculation.result_conditions.get(name)) is None:
                codes.append(self._ask(asked, name))
            else:
                label = calculation.quantity(name).label + Text("を求める条件", ": worked out when")
                applies = asked.part(label, when, asked.term(when), TRUTH)
                codes.append(
                    first_fault(applies.code, choose(applies.value, self._ask(asked.when(applies.holds), name), 0))
                )
        return codes

    def _ask(self, place: Place, name: str, *, is_judged: bool = True) -> Formula:
        """The code of a quantity; if items have one each, of the worst."""
        quantity = self.calculation.quantity(name)
        if not quantity.per:
            return self._scope.read(name, place.asked).code
        repeats = self.calculation.lineage(quantity.per)
        if not is_judged:
            scopes = [place.scope]
            for repeat in repeats:
                scopes = [item for scope in scopes for item in scope.items(repeat, place.asked).scopes]
            return greatest(*(scope.read(name, place.asked).code for scope in scopes))
        node: n.Expr = n.Ref(name)
        for repeat in reversed(repeats):
            node = n.Each(repeat, node)
        return listed(replace(place, label=quantity.label), node).code

    def _perform(self, names: Sequence[str], asked: Place) -> None:
        """The checks stand together, after all that they read."""
        place = replace(asked, rows=[])
        for name in names:
            self._checks[name] = Performance(self.calculation.checks[name], place, self.admission.code)
            if name in self.waivers:
                self._checks[name].waive(self.waivers[name], place.rows)
        self.work.steps += place.rows

    def _admit(self) -> list[Row]:
        """Whatever stops the whole member, in the engine's order. Gives the rows of the requirements."""
        calculation, scope, admission = self.calculation, self._scope, self.admission
        self.work.steps.append(_heading(Text("適用範囲と入力の整合", "Scope and requirements")))
        requires = [each for each in calculation.remarks if each.kind == "require"]
        is_idle = not (calculation.checks or calculation.results or calculation.scopes or requires)
        waivers = (row.refusal for row in self.waivers.values())
        bad = Cell(greatest(ERROR if is_idle else 0, self.record.admit(), *waivers))
        is_admitted, tests = f("=", bad, 0), scope.place(Asked(purpose=Purpose.TEST))
        early = [remark_row(each, tests, is_admitted) for each in requires if each.reached_by is None]
        unmet = Cell(first_fault(bad, _worst(early)))
        outside = scope.place(Asked().when(f("=", unmet, 0))).within(calculation.scopes)[1]
        admission.own.content = first_fault(Cell(source=Fact.REFUSAL), unmet, outside)
        show_objectives(self.work)
        late = self._reached([each for each in requires if each.reached_by], f("=", admission.own, 0))
        admission.code.content = first_fault(admission.own, _worst(late), f("IF", self.giver_changed, RECOMPUTE, 0))
        return early + late

    def _reached(self, remarks: Sequence[Remark], is_judged: Formula) -> list[Row]:
        """The rows of those that the member can come to draw on."""
        owns = {name: each.row.own for name, each in self._checks.items()}
        reached = ((each, all_of(is_judged, drawing_on(self._scope, each, owns))) for each in remarks)
        return [remark_row(each, self._scope.place(_UNREAD), when) for each, when in reached if when is not False]

    def _remarks(self) -> list[Row]:
        """Gives the rows of the notices."""
        steps, remarks = self.work.steps, self.calculation.remarks
        is_judged, words = f("<>", self.admission.code, ERROR), NOTICE_LABEL.get(self.work.choices.lang)
        steps.append(_heading(NOTICE_LABEL))
        notices = self._reached([each for each in remarks if each.kind == "notice"], is_judged)
        if ratios := [each.row.value for each in self._checks.values() if is_of_force(each.check)]:
            small, cells = Row(SMALL, "notice small_ratio", style="remark"), Cells(ratios)
            is_small = all_of(f(">", f("COUNT", cells), 0), f("<", f("MAX", cells), SMALL_RATIO))
            small.own.content = f("IF", is_small, 1, 0)
            small.need.readers.append(Asked().when(f(">", small.own, 0)))
            notices.append(small)
            steps.append(small)
        self.as_written.own.source = Fact.NOTICES
        self.as_written.need.readers.append(Asked().when(f(">", self.as_written.own, 0)))
        notices.append(self.as_written)
        for row in notices:
            row.state.content = f("IF", f(">", row.own, 0), words, "")
        steps += [self.as_written, _heading(Text("照査していない事項", "Not checked"))]
        self._reached([each for each in remarks if each.kind == "omits"], is_judged)
        return notices

    def _judge(self, results: Sequence[Formula], requires: Sequence[Row], notices: Sequence[Row]) -> None:
        calculation, choices, verdict, admission = self.calculation, self.work.choices, self.verdict, self.admission
        stale = stale_searches(self.work, calculation)
        checks = [self._checks[name] for name in calculation.checks]
        for each in checks:
            needed = depended_on(calculation, [each.check]) if stale else set()
            for row in each.settle(any_of(*(flag for name, flag in stale.items() if name in needed))):
                row.state.content = choose(row.there, choices.status_words(row.code), "")
        codes, is_stale = Cells([each.final.code for each in checks]), any_of(*stale.values())
        worst = f("MAX", OK, *([codes] if checks else []), *(code for code in results if code != 0))
        verdict.own.content = first_fault(admission.code, choose(is_stale, RECOMPUTE, worst))
        waived = [f("=", each.final.code, WAIVED) for each in checks if each.final is not each.row]
        failures = (f(">", each.row.code, OK) for each in checks if each.final is not each.row)
        is_checked = f(">", f("MAX", codes), 0) if checks else False
        passing = choose(any_of(*failures), int(Standing.WAIVED), choose(is_checked, OK, int(Standing.COMPUTED)))
        verdict.code.content = f("IF", f("=", verdict.own, OK), passing, verdict.own)
        verdict.state.content = choices.standing_words(verdict.code)
        self.waived.value.content = f("SUM", *(f("IF", each, 1, 0) for each in waived)) if waived else 0
        self.notices.value.content = f("SUM", Cells([row.own for row in notices]))

        ratios = (f("IF", f("ISNUMBER", each.final.value), each.final.value, _NO_RATIO) for each in checks)
        ranks = block(
            f("IF", f("=", code, verdict.own), ratio, NO_VALUE) for code, ratio in zip(codes.cells, ratios, strict=True)
        )
        highest, is_decided = f("MAX", ranks), f(">", f("COUNT", ranks), 0) if checks else False
        verdict.value.content = choose(all_of(is_decided, f(">", highest, _NO_RATIO)), highest, NO_VALUE)
        governing = choose(is_decided, self._title([each.final for each in checks], highest, ranks), NO_VALUE)
        refused: Formula = stacked(admission.label, choices.lang)
        if requires:
            refused = f("IFERROR", self._title(requires, ERROR, Cells([row.refusal for row in requires])), refused)
        governing = f("IF", f(">", admission.code, 0), refused, governing)
        self.governing.value.content = f(
            "IF", f("=", verdict.own, RECOMPUTE), stacked(_NEW_RUN, choices.lang), governing
        )

    def _title(self, rows: Sequence[Row], wanted: Formula, among: Cells) -> Formula:
        titles = block(stacked(row.label, self.work.choices.lang) for row in rows)
        return f("INDEX", titles, f("MATCH", wanted, among, 0))

    def _finish(self, row: Row, *, is_tabled: bool = False) -> None:
        choices, has_code = self.work.choices, row.code.content is not None
        if (
            row.measure.options
            and row.value.content is not None
            and not (is_tabled and (row.is_folded or row.entry.source))
        ):
            row.shown = Cell(choose(row.term.sound, choices.label(row.value, row.measure.options), NO_VALUE))
        if row.style == "verdict" or (is_tabled and row.style != "remark"):
            return
        if not is_tabled and (has_code or row.need.readers):
            row.need.formula(Purpose.VERDICT)
        if row.state.content is None:
            is_shown = row.style != "remark" and has_code and row.code.content != 0
            code: Formula = f("IF", row.need.cell, row.code, 0) if is_shown else 0
            code = first_fault(0 if row.refusal.content is None else row.refusal, code)
            row.state.content = None if code == 0 else f("IF", f(">", code, 0), choices.status_words(code), "")


def _heading(title: Text) -> Row:
    return Row(title, style="heading")


def _worst(rows: Sequence[Row]) -> Formula:
    return greatest(Cells([row.refusal for row in rows])) if rows else 0


def _as_input(quantity: Quantity) -> Input:
    return Input(**{each.name: getattr(quantity, each.name) for each in fields(Quantity)})
