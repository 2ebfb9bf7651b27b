"""One member's calculation, step by step: a single row of the same evaluation, with what each step read."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from functools import cached_property

import numpy as np

from kijun.evaluate.arithmetic import Data
from kijun.evaluate.bars import one_bar
from kijun.evaluate.cursor import Cursor
from kijun.evaluate.frame import Frame, evaluating
from kijun.evaluate.governing import governing_among
from kijun.evaluate.judge import RESULTS_STEP, check_step, judge, standing_of
from kijun.evaluate.notices import notices_in, remarks_in
from kijun.evaluate.status import Fault, Notice, Standing, Status
from kijun.evaluate.steps import AmendmentUse, Choice, InputUse, Result, Step, Verdict
from kijun.graph import nodes as n
from kijun.graph.model import Calculation, Check, Input, Quantity, Value
from kijun.members.columns import Batch, Column


class Trace:
    def __init__(self, batch: Batch, row: int) -> None:
        self.calculation, self._batch, self._row = batch.calculation, batch, row
        self.columns = {name: column.take(slice(row, row + 1)) for name, column in batch.columns.items()}
        self.waivers = {name: rows[row] for name, rows in batch.waivers.items() if row in rows}
        unreadable = [Fault(Status.ERROR, bad.field, bad.cause, bad.mend) for bad in batch.bad_at(row)]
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
        self._faults: dict[str, tuple[Fault, ...]] = {}

    @cached_property
    def verdicts(self) -> Mapping[str, Verdict]:
        """Every check, those that do not apply included."""
        return {name: self._verdict(check) for name, check in self.calculation.checks.items()}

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
                if name in self.calculation.values and name not in seen:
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
        """Any input or value, worked out now if no check needed it."""
        quantity = self.calculation.quantity(name)
        if isinstance(quantity, Input) and quantity.is_list:
            column = self.columns.get(name)
            is_given = column is not None and self._frame.given(name).all()
            return tuple(column.data[0, : self._frame.lengths(name)[0]].tolist()) if column and is_given else None
        return _typed(quantity, self.evaluate(n.Ref(name)))

    def evaluate(self, node: n.Expr, before: Result = None, step: str = "") -> float | None:
        """Any formula of the calculation, for this member; a condition gives 1 or 0."""
        return _evaluate(Cursor(self._frame, None, step), node, before)

    def input_use(self, name: str) -> InputUse:
        """Any input, even one that no check needed."""
        return self.inputs.get(name) or self._input(self.calculation.inputs[name], is_used=False)

    def step(self, name: str) -> Step:
        if name not in self._steps:
            self._steps[name] = self._step(self.calculation.values[name])
        return self._steps[name]

    def _step(self, value: Value) -> Step:
        name, result = value.name, self.result(value.name)
        in_scope = all(self.result(scope) for scope in value.scopes) and name not in self.columns
        formula, choice = self._chosen(value.formula) if in_scope else (None, None)
        base = result
        if in_scope and value.amendments:
            base = _typed(value, self.evaluate(formula)) if formula else None
        if result is not None:
            for root in (node for node in n.walk(formula) if isinstance(node, n.Root)):
                self.evaluate(n.Binary("-", root.left, root.right), step=name)  # so that its terms count as used
        if value.amendments and formula and base is not None:
            self.evaluate(value.formula, step=name)  # where it is replaced, it is still shown with its operands
        elif result is not None and base is None:
            formula, choice = None, None
        amendments, so_far = [], base
        for amendment in value.amendments if in_scope else ():
            if so_far is None and not amendment.replaces:
                continue
            applied = amendment.when is None or bool(self.evaluate(amendment.when, so_far))
            after = _typed(value, self.evaluate(amendment.formula, so_far)) if applied else so_far
            amendments.append(AmendmentUse(amendment=amendment, applied=applied, before=so_far, after=after))
            so_far = after
        applied_cites = [cite for use in amendments if use.applied for cite in use.amendment.cites]
        passes_on = formula.name if isinstance(formula, n.Ref) and not applied_cites else ""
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

    def _verdict(self, check: Check) -> Verdict:
        unwaived = Status(_first(self._judgement.checks[check.name]))
        waiver = self.waivers.get(check.name) if unwaived != Status.NOT_APPLICABLE else None
        comparison = check.comparison if unwaived in (Status.OK, Status.NG) else None
        ratio, step = float(_first(self._judgement.ratios[check.name])), check_step(check.name)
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

    def _origin(self, step: Step) -> Step:
        return self._origin(self.step(step.passes_on)) if step.passes_on in self.calculation.values else step

    def _has_bars(self, name: str) -> bool:
        codes = self.columns[name].bar_codes if name in self.columns else None
        return codes is not None and bool(codes[0] >= 0)

    def _input(self, quantity: Input, is_used: bool) -> InputUse:
        name, reading = quantity.name, quantity.bars
        column, result = self.columns.get(name), self.result(name)
        is_typed = column is not None and not self._has_bars(name) and (column.missing is None or not column.missing[0])
        origin, bars, width = "given" if is_typed else "missing" if result is None else "default", [], None
        if reading and not is_typed and result is not None and self._has_bars(reading.source):
            source = self.columns[reading.source]
            groups = source.bar_sets[_first(source.bar_codes)]
            origin, bars = "bars", [(group, one_bar(quantity, group)) for group in groups]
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

    def _uses(self, step: str) -> tuple[str, ...]:
        return tuple(name for name in self._reads.get(step, ()) if name != step)

    def _faults_of(self, name: str) -> tuple[Fault, ...]:
        if name not in self._faults:
            self._faults[name] = ()  # a root and its terms use each other
            self._faults[name] = self._gathered(name, self._uses(name))
        return self._faults[name]

    def _gathered(self, step: str, uses: Iterable[str]) -> tuple[Fault, ...]:
        """The faults that arose in a step, or in what it read."""
        names = {step, *uses}
        noted = [*self._noted, *(fault for _, fault in self._frame.notes)]
        inherited = [fault for name in uses if self.result(name) is None for fault in self._faults_of(name)]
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


def column_of(result: float | bool | n.Option | tuple[float, ...]) -> Column:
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


def _typed(quantity: Quantity, number: float | None) -> Result:
    if number is None or quantity.kind == "number":
        return number
    return bool(number) if quantity.kind == "yes/no" else quantity.option(number)
