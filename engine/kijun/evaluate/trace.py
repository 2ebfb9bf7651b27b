"""One member's calculation, step by step: a single row of the same evaluation, with what each step read."""

from __future__ import annotations

import copy
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np

from kijun.evaluate.arithmetic import Data
from kijun.evaluate.bars import one_bar
from kijun.evaluate.cursor import Cursor
from kijun.evaluate.frame import Frame, Items, evaluating
from kijun.evaluate.governing import governing_among
from kijun.evaluate.judge import RESULTS_STEP, check_step, judge, perform, standing_of
from kijun.evaluate.list_results import listed_result, typed
from kijun.evaluate.notices import notices_in, remarks_in
from kijun.evaluate.remarks import items_asked
from kijun.evaluate.status import Fault, Notice, Standing, Status
from kijun.evaluate.steps import AmendmentUse, Choice, InputUse, Result, Step, Verdict
from kijun.graph import nodes as n
from kijun.graph.model import Amendment, Calculation, Check, Input, Value
from kijun.graph.ordering import repeat_step
from kijun.members.columns import Batch, Column

_EACH = repeat_step("")
_TIE = 1e-12  # of items that differ only by the noise of arithmetic, as on a symmetric deck, the first governs
_ASIDE = ("require ", "notice ", "omits ", "range ", "check ")


class Trace:
    """`items` gives the same view from one item of a list: there, what the item has one of is a single number."""

    repeat = ""  # whose item it is; empty for the member
    index = 0
    parent: Trace | None = None

    def __init__(self, batch: Batch, row: int) -> None:
        self.calculation, self._batch, self._row = batch.calculation, batch, row
        self.columns = {name: column.take(slice(row, row + 1)) for name, column in batch.columns.items()}
        self.waivers = {name: rows[row] for name, rows in batch.waivers.items() if row in rows}
        unreadable = [Fault(Status.ERROR, bad.field, bad.cause, bad.mend) for bad in batch.bad_at(row)]
        self._frame: Frame
        self._frame = frame = Frame(self.calculation, 1, self.columns)
        self._reads: dict[str, dict[str, None]] = {}
        frame.reads, frame.used = self._reads, {}
        self._judgement = judge(frame, np.array([bool(unreadable)]), {name: np.ones(1, bool) for name in self.waivers})
        self.status = Status(_first(self._judgement.status))
        self.is_refused = _first(self._judgement.refusal) == Status.ERROR  # a bad input: nothing was worked out
        self._noted = list(dict.fromkeys([*unreadable, *(fault for _, fault in frame.notes)]))
        self.checked = bool(_first(self._judgement.checked))
        waives_a_failure = any(_first(self._judgement.checks[name]) > Status.OK for name in self.waivers)
        self.standing = Standing(_first(standing_of(np.uint8(self.status), self.checked, waives_a_failure)))
        # Found now, because whatever is asked of the trace later would count as needed.
        found = [notice for _, notice in notices_in(frame, self._judgement)]
        found += [Notice("reader", "", words) for rows, words in batch.notices if row in rows]
        self.notices = tuple(dict.fromkeys(found))
        omitted = remarks_in(frame, self._judgement, "omits")
        self.omitted = tuple(dict.fromkeys(remark.label for remark, rows in omitted if np.any(rows)))
        self._scopes = [name for name in self.calculation.scopes if name in self._reads.get("", ())]  # those asked
        asked = (name for name in self.calculation.results if name in self._reads.get("", ()))
        self.results = (*self._uses(RESULTS_STEP), *asked)  # with what decided which of them this member has
        self._steps: dict[str, Step] = {}
        self._verdicts: dict[str, Verdict] = {}
        self._faults: dict[str, tuple[Fault, ...]] = {}
        self._items: dict[str, tuple[Trace, ...]] = {}
        self._notes = frame.notes

    def items(self, repeat: str) -> tuple[Trace, ...]:
        """A trace for each item of a repeat that stands directly under this one, or under one around it."""
        if self.calculation.repeats[repeat].per != self.repeat and self.parent:
            return self.parent.items(repeat)
        if repeat not in self._items:
            with evaluating():
                frame, spans = self._frame.items(Cursor(self._frame, None, ""), repeat)
            self._items[repeat] = tuple(
                self._of_item(frame.single(self._frame, row), row) for row in range(spans.total)
            )
        return self._items[repeat]

    def _of_item(self, frame: Items, index: int) -> Trace:
        item = copy.copy(self)
        for name in ("verdicts", "governing", "reading_order", "steps", "inputs", "faults", "_wanted"):
            vars(item).pop(name, None)
        item.repeat, item.index, item.parent, item.columns = frame.repeat.name, index, self, dict(frame.columns)
        item._reads = frame.reads = {}
        item._verdicts = {}
        item._frame, item._steps, item._faults, item._items, item._scopes = frame, {}, {}, {}, []
        # It needs what the member needed of its items.
        asked = (name for name, value in self.calculation.values.items() if item._is_under(value.per))
        item.results = tuple(filter(self._wanted.__contains__, asked))
        return item

    @cached_property
    def _wanted(self) -> set[str]:
        """What steps outside this trace's own repeats read of their items."""
        calculation = self.calculation
        read = {
            name
            for step, names in self._reads.items()
            for name in names
            if name in calculation.values and step and not step.startswith(_ASIDE) and name != step
            if step not in calculation.values or calculation.values[step].per != calculation.values[name].per
        }
        return read | self.parent._wanted if self.parent else read | set(self.results)

    def _is_under(self, per: str) -> bool:
        return not self.repeat or self.repeat in self.calculation.lineage(per)

    def home_of(self, name: str) -> Trace:
        """The trace that has one of a quantity, or else a list of it."""
        per = self.calculation.quantity(name).per
        if self._is_under(per) or self.parent is None:
            return self
        if not (via := self._frame.route(per)) or via[0] != self.repeat:
            return self.parent.home_of(name)
        _, rows = self._frame.drawn_from(self.repeat, None)
        return self.parent.items(self.calculation.repeats[self.repeat].base)[0 if rows is None else rows[0]].home_of(
            name
        )

    @cached_property
    def verdicts(self) -> Mapping[str, Verdict]:
        """Every check, those that do not apply included."""
        return {
            name: self.verdict(check) for name, check in self.calculation.checks.items() if self._is_under(check.per)
        }

    @cached_property
    def governing(self) -> Verdict | None:
        verdicts = list(self.verdicts.values())
        checks = ((each.status, np.float64("nan" if each.ratio is None else each.ratio)) for each in verdicts)
        position = _first(governing_among(self.status, checks)[0])
        return verdicts[position] if position >= 0 else None

    @property
    def ratio(self) -> float | None:
        return self.governing.ratio if self.governing else None

    @cached_property
    def reading_order(self) -> tuple[Step | Verdict, ...]:
        """Each step after those that it uses, and each check after its steps. Only what this member needed."""
        order: dict[str, Step | Verdict] = {}
        seen: set[str] = set()

        def visit(names: Iterable[str]) -> None:
            for name in names:
                if name in self.calculation.values and name not in seen and self.home_of(name) is self:
                    seen.add(name)
                    step = self.step(name)
                    visit(other for other in step.uses if other not in step.value.through)
                    order[name] = step
                    visit(step.uses)

        if not self.is_refused:
            visit(self._scopes)
            for name, verdict in self.verdicts.items():
                visit(verdict.uses)
                order[check_step(name)] = verdict
            visit(() if _first(self._judgement.refusal) else self.results)
        return tuple(order.values())

    @cached_property
    def steps(self) -> Mapping[str, Step]:
        return {each.value.name: each for each in self.reading_order if isinstance(each, Step)}

    @cached_property
    def inputs(self) -> Mapping[str, InputUse]:
        """Those that the member gives, and those that it needed."""
        used = {*self.results, *(name for each in self.reading_order for name in each.uses)}
        used |= {other for name in used if name in self.calculation.inputs for other in self._uses(name)}
        uses = (self._input(each, each.name in used) for each in self.calculation.inputs.values())
        return {
            use.input.name: use
            for use in uses
            if use.is_used or use.origin == "given" or self._has_bars(use.input.name)
        }

    @cached_property
    def faults(self) -> tuple[Fault, ...]:
        """Why the member, or a check of it that is not waived, has no number."""
        if self.is_refused:
            return tuple(fault for fault in self._noted if fault.status == Status.ERROR)
        if _first(self._judgement.refusal):
            return self._gathered("", self._scopes)
        of_checks = (fault for each in self.verdicts.values() if each.waiver is None for fault in each.faults)
        return tuple(dict.fromkeys((*of_checks, *self._gathered("", self.results))))

    def result(self, name: str) -> Result:
        """Any input or value, worked out now if no check needed it. What items have one of each is a tuple."""
        if (home := self.home_of(name)) is not self:
            return home.result(name)
        quantity = self.calculation.quantity(name)
        if quantity.per == self.repeat and not quantity.is_list:
            return typed(quantity, self.evaluate(n.Ref(name)))
        with evaluating():
            return listed_result(
                Cursor(self._frame, None, ""), quantity, self.calculation.lineage(quantity.per)[self._depth :]
            )

    @property
    def _depth(self) -> int:
        return len(self.calculation.lineage(self.repeat))

    def cursor(self) -> Cursor:
        """Over this one row. Use it within `evaluating()`."""
        return Cursor(self._frame, None, "")

    def evaluate(self, node: n.Expr, before: Result = None, step: str = "") -> float | None:
        """Any formula of the calculation, for this member; a condition gives 1 or 0."""
        return _evaluate(Cursor(self._frame, None, step), node, before)

    def input_use(self, name: str) -> InputUse:
        """Any input, even one that no check needed."""
        home, quantity = self.home_of(name), self.calculation.quantity(name)
        assert isinstance(quantity, Input)
        if quantity.per:
            return home._input(quantity, is_used=True)
        return home.inputs.get(name) or home._input(quantity, is_used=False)

    def step(self, name: str) -> Step:
        if (home := self.home_of(name)) is not self:
            return home.step(name)
        if name not in self._steps:
            self._steps[name] = self._step(self.calculation.values[name])
        return self._steps[name]

    def _step(self, value: Value) -> Step:
        name, result = value.name, self.result(value.name)
        if value.per != self.repeat:
            return self._step_of_items(value, result)
        in_scope = all(self.result(scope) for scope in value.scopes) and name not in self.columns
        formula, choice = self._chosen(value.formula) if in_scope else (None, None)
        base = result
        if in_scope and value.amendments:
            base = typed(value, self.evaluate(formula)) if formula else None
        if result is not None:
            for node in n.walk(formula):  # so that the terms of an equation count as used
                if isinstance(node, n.Root | n.Search):
                    self.evaluate(
                        node.objective if isinstance(node, n.Search) else n.Binary("-", node.left, node.right),
                        step=name,
                    )
        if value.amendments and formula and base is not None:
            self.evaluate(value.formula, step=name)  # where it is replaced, it is still shown with its operands
        elif result is not None and base is None:
            formula, choice = None, None
        amendments, so_far = [], base
        for amendment in value.amendments if in_scope else ():
            if so_far is None and not amendment.replaces:
                continue
            applied = amendment.when is None or bool(self.evaluate(amendment.when, so_far))
            after = typed(value, self.evaluate(amendment.formula, so_far)) if applied else so_far
            amendments.append(AmendmentUse(amendment=amendment, applied=applied, before=so_far, after=after))
            so_far = after
        applied_cites = [cite for use in amendments if use.applied for cite in use.amendment.cites]
        is_variable = isinstance(formula, n.Ref) and self.calculation.quantity(formula.name).is_list != value.is_list
        passes_on = formula.name if isinstance(formula, n.Ref) and not (applied_cites or is_variable) else ""
        repeated = formula.operand if isinstance(formula, n.Convert) else formula
        origin = repeated.name if isinstance(repeated, n.Ref) and not applied_cites else ""
        passed = self.step(origin).cites if origin in self.calculation.values else ()
        faults = self._faults_of(name) if result is None else ()
        return Step(
            value=value,
            result=result,
            status=Status.OK if result is not None else Status(_first(self._frame.get(name, None)[1])),
            faults=faults,
            formula=formula,
            choice=choice,
            base=base,
            amendments=tuple(amendments),
            uses=self._uses(name),
            cites=tuple(dict.fromkeys((*value.cites, *passed, *applied_cites))),
            passes_on=passes_on,
        )

    def _step_of_items(self, value: Value, result: Result) -> Step:
        """The whole formula, with a result for each item. Each item's own trace says which case it took."""
        uses = self._uses(value.name)
        faults = self._faults_of(value.name)
        amended = [cite for each in value.amendments for cite in each.cites if self._is_amended(value, each)]
        return Step(
            value=value,
            result=result,
            status=max(
                (fault.status for fault in faults), default=Status.OK if result is not None else Status.INCOMPLETE
            ),
            faults=faults,
            formula=value.formula,
            choice=None,
            base=result,
            amendments=(),
            uses=uses,
            cites=tuple(dict.fromkeys((*value.cites, *amended))),
        )

    def _is_amended(self, value: Value, amendment: Amendment) -> bool:
        """In any of the items."""
        if value.per == self.repeat:
            return any(use.applied for use in self.step(value.name).amendments if use.amendment is amendment)
        return any(
            item._is_amended(value, amendment) for item in self.items(self.calculation.lineage(value.per)[self._depth])
        )

    def _chosen(self, node: n.Expr) -> tuple[n.Expr | None, Choice | None]:
        if isinstance(node, n.Cap):
            inner, choice = self._chosen(node.operand)
            if inner is None or isinstance(inner, n.OutOfScope):
                return inner, choice
            return n.Cap(node.op, inner, node.limit), choice
        if not isinstance(node, n.Cases):
            return node, None
        rejected: list[n.Expr] = []
        for branch in node.branches:
            if branch.when is None or (holds := self.evaluate(branch.when)):
                return branch.result, Choice(when=branch.when, rejected=tuple(rejected), is_table=node.is_table)
            if holds is None:
                break
            rejected.append(branch.when)
        return None, None

    def verdict(self, check: Check) -> Verdict:
        if check.name not in self._verdicts:
            self._verdicts[check.name] = self._verdict(check)
        return self._verdicts[check.name]

    def _verdict(self, check: Check) -> Verdict:
        step = check_step(check.name)
        if self.parent:
            with evaluating():
                outcome = perform(Cursor(self._frame, None, step), check, True, self._depth)
        else:
            outcome = self._judgement.checks[check.name], self._judgement.ratios[check.name]
        unwaived, ratio = Status(_first(outcome[0])), float(_first(outcome[1]))
        if check.per != self.repeat and unwaived in (Status.OK, Status.NG):
            worst = self._worst_item(check, unwaived)
            found = worst.verdict(check)
            return replace(
                found,
                uses=self._uses(step),
                ratio=ratio if math.isfinite(ratio) else None,
                item=(worst.index, *found.item),
            )
        waiver = self.waivers.get(check.name) if unwaived != Status.NOT_APPLICABLE else None
        comparison = check.comparison if unwaived in (Status.OK, Status.NG) else None
        sides = (self.step(name) for name in n.names_in(comparison) if name in self.calculation.values)
        amended = [
            cite
            for side in sides
            for use in self._origin(side).amendments
            if use.applied
            for cite in use.amendment.cites
        ]
        faults = self.faults if _first(self._judgement.refusal) else self._gathered(step, self._uses(step))
        return Verdict(
            check=check,
            status=Status.WAIVED if waiver else unwaived,
            unwaived=unwaived,
            demand=self.evaluate(comparison.left) if comparison else None,
            limit=self.evaluate(comparison.right) if comparison else None,
            ratio=ratio if math.isfinite(ratio) else None,
            faults=() if unwaived in (Status.OK, Status.NG, Status.NOT_APPLICABLE) else faults,
            uses=self._uses(step),
            cites=tuple(dict.fromkeys((*check.cites, *amended))),
            waiver=waiver,
        )

    def _worst_item(self, check: Check, status: Status) -> Trace:
        with evaluating():
            found = items_asked(self.cursor(), check, self._depth)
            assert found
            codes, ratios = (
                np.broadcast_to(each, found[2].total) for each in perform(found[1], check, True, self._depth + 1)
            )
        index = _first(governing_among(status, zip(codes, ratios, strict=True))[0])
        ties = (codes == codes[index]) & np.isclose(ratios, ratios[index], rtol=_TIE, atol=0)
        index = int(ties.argmax()) if ties.any() else index
        return self.items(self.calculation.lineage(check.per)[self._depth])[index]

    def _origin(self, step: Step) -> Step:
        return self._origin(self.step(step.passes_on)) if step.passes_on in self.calculation.values else step

    def _has_bars(self, name: str) -> bool:
        codes = self.columns[name].bar_codes if name in self.columns else None
        return codes is not None and bool(codes[0] >= 0)

    def _input(self, quantity: Input, is_used: bool) -> InputUse:
        name, reading = quantity.name, quantity.bars
        column, result = self.columns.get(name), self.result(name)
        is_typed = (
            column is not None
            and result != ()
            and not self._has_bars(name)
            and (column.missing is None or not column.missing[0])
        )
        origin, bars, width = "given" if is_typed else "missing" if result is None else "default", [], None
        if reading and not is_typed and result is not None and self._has_bars(reading.source):
            source = self.columns[reading.source]
            groups = source.bar_sets[_first(source.bar_codes)]
            origin, bars = "bars", [(group, one_bar(self._frame, quantity, group)) for group in groups]
            width = self.evaluate(reading.over) if reading.over and any(g.spacing_mm for g in groups) else None
        decision = self._batch.decisions.get(name, {}).get(self._row)
        return InputUse(
            input=quantity,
            result=result,
            origin=origin,
            is_used=is_used,
            bars=tuple(bars),
            width_mm=width,
            decision=decision,
            taken=self._batch.taken.get(name, {}).get(self._row, ()),
        )

    def _read(self, step: str) -> Iterator[str]:
        """What a step read, and what the making of the lists that it ran over read in turn."""
        seen, pending = {step}, [step]
        while pending:
            for name in self._reads.get(pending.pop(), ()):
                if name not in seen:
                    seen.add(name)
                    pending += [name] if name.startswith(_EACH) else []
                    yield name

    def _uses(self, step: str) -> tuple[str, ...]:
        return tuple(name for name in self._read(step) if not name.startswith(_EACH))

    def _faults_of(self, name: str) -> tuple[Fault, ...]:
        if name not in self._faults:
            self._faults[name] = ()  # a root and its terms use each other
            self._faults[name] = self._gathered(name, self._uses(name))
        return self._faults[name]

    def _gathered(self, step: str, uses: Iterable[str]) -> tuple[Fault, ...]:
        """The faults that arose in a step, or in what it read."""
        names = {step, *uses, *(name for name in self._read(step) if name.startswith(_EACH))}
        if (
            value := self.calculation.values.get(step)
        ) and value.through:  # a root or a search, whose trials keep no reads
            names |= {*value.through, *map(repeat_step, value.through_repeats), *self.calculation.fields}
        # Later notes of items come from showing whole lists, whose optional fields nothing may have needed.
        noted = [*self._noted, *(fault for _, fault in self._notes if not fault.item)]
        lacking = (
            name
            for name in uses
            if self.calculation.quantity(name).per != self.home_of(name).repeat or self.result(name) is None
        )
        inherited = [fault for name in lacking for fault in self.home_of(name)._faults_of(name)]
        return tuple(dict.fromkeys((*inherited, *(fault for fault in noted if fault.name in names))))


def evaluate_with(
    calculation: Calculation, node: n.Expr, results: Mapping[str, Result], before: Result = None
) -> float | None:
    """A formula with these results in place of the names in it, such as operands rounded for print."""
    columns = {name: column_of(result) for name, result in results.items() if result is not None}
    return _evaluate(Cursor(_Unbounded(calculation, 1, columns), None, ""), node, before)


class _Unbounded(Frame):
    """Rounded operands may touch the end of a range, which is no error here."""

    tests_ranges = False


def column_of(result: Result) -> Column:
    if isinstance(result, tuple):
        return Column(np.array([result], dtype=np.float64), lengths=np.array([len(result)]))
    return Column(np.array([result.code if isinstance(result, n.Option) else result], dtype=np.float64))


def _evaluate(cursor: Cursor, node: n.Expr, before: Result) -> float | None:
    if before is not None:
        cursor.before = np.bool_(before) if isinstance(before, bool) else column_of(before).data
    with evaluating():
        data = cursor.evaluate(node)
    return float(_first(data)) if cursor.codes is None or not cursor.codes.any() else None


def _first(data: Data) -> Data:
    return data.item(0)
