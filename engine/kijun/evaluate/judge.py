"""Performs a calculation's checks on one frame, and gives each member its status."""

from __future__ import annotations

from collections.abc import Container, Mapping
from dataclasses import dataclass
from functools import reduce

import numpy as np

from kijun.evaluate import faults
from kijun.evaluate.admission import admit
from kijun.evaluate.arithmetic import Data, compare, ratio_of
from kijun.evaluate.cursor import NAN, Cursor
from kijun.evaluate.frame import Frame, evaluating
from kijun.evaluate.remarks import drawing_on, items_asked, require
from kijun.evaluate.status import Fault, Standing, Status
from kijun.graph import nodes as n
from kijun.graph.model import Check
from kijun.members.columns import Mask, Rows

_OK, _NG, _NONE = np.uint8(Status.OK), np.uint8(Status.NG), np.uint8(0)

RESULTS_STEP = "results when"  # the step that reads the conditions of results


@dataclass(frozen=True)
class Judgement:
    status: Data
    checks: Mapping[str, Data]  # the status of each, before any waiver
    ratios: Mapping[str, Data]
    refusal: Data  # the status of rows that were not evaluated at all; 0 for the others

    @property
    def checked(self) -> Data:
        """Whether any check applied."""
        return reduce(np.maximum, self.checks.values(), _NONE) > _NONE


def check_step(name: str) -> str:
    """Checks have names of their own, so their steps are kept apart from those of values."""
    return f"check {name}"


def judge(
    frame: Frame, unreadable: Mask | None, waived: Mapping[str, Mask], no_ratio: Container[str] = ()
) -> Judgement:
    """`no_ratio` names checks whose ratio the caller does not need."""
    calculation = frame.calculation
    with evaluating():
        members = Cursor(frame, None, "")
        if unreadable is not None and unreadable.any():
            members.mark(unreadable * np.uint8(Status.ERROR))
        requires = [remark for remark in calculation.remarks if remark.kind == "require"]
        if not (calculation.checks or calculation.results or calculation.scopes or requires):
            members.fail(np.True_, faults.nothing_to_do(calculation))
        admit(members, calculation.inputs.values())
        admitted = members.sound
        for remark in (each for each in requires if each.reached_by is None):
            require(members, remark, admitted)
        inside = members.within(calculation.scopes)
        refusal = _NONE if members.codes is None else members.codes
        status = np.maximum(refusal, _OK)
        checks: dict[str, Data] = dict.fromkeys(calculation.checks, refusal)
        ratios: dict[str, Data] = dict.fromkeys(calculation.checks, NAN)
        if inside is not None:
            for name, check in calculation.checks.items():
                code, ratio = perform(Cursor(frame, inside.rows, check_step(name)), check, name not in no_ratio)
                checks[name], ratios[name] = inside.put(refusal, code), inside.put(NAN, ratio)
                status = np.maximum(
                    status, np.where(waived[name], _NONE, checks[name]) if name in waived else checks[name]
                )
            for name in calculation.results:
                _work_out(inside, name)
            # These depend on which clauses a member came to need, so they are tested last.
            late = Cursor(frame, None, "")
            for remark, rows in [(each, drawing_on(late, each, checks)) for each in requires if each.reached_by]:
                require(late, remark, rows & (refusal == _NONE))
            if late.codes is not None and late.codes.any():
                refusal, status = np.maximum(refusal, late.codes), np.maximum(status, late.codes)
                checks = {name: np.maximum(code, late.codes) for name, code in checks.items()}
                ratios = {name: np.where(late.sound, ratio, NAN) for name, ratio in ratios.items()}
    return Judgement(status if members.codes is None else np.maximum(status, members.codes), checks, ratios, refusal)


def _work_out(members: Cursor, result: str) -> None:
    when = members.frame.calculation.result_conditions.get(result)
    if when is None:
        ask(members, result)
        return
    own = Cursor(members.frame, members.rows, RESULTS_STEP)
    if asked := own.where(own.holds(when)):
        asked.step = ""
        ask(asked, result)
    if own.codes is not None:
        members.mark(own.codes)


def ask(members: Cursor, name: str) -> Data:
    """A quantity of the members; if it is their items', a list of it."""
    calculation = members.frame.calculation
    if not (per := calculation.quantity(name).per):
        return members.read(name)
    node: n.Expr = n.Ref(name)
    for repeat in reversed(calculation.lineage(per)):
        node = n.Each(repeat, node)
    return members.listed(node)


def perform(cursor: Cursor, check: Check, with_ratio: bool = True, depth: int = 0) -> tuple[Data, Data]:
    """The status and ratio in each row; for a check of items, those of the worst. The rows are `depth` repeats down."""
    if depth == len(check.guards):
        return _perform(cursor, check, with_ratio)
    code, ratio = _NONE, NAN
    if found := items_asked(cursor, check, depth):
        applying, items, spans = found
        repeat = cursor.frame.calculation.repeats[cursor.frame.calculation.lineage(check.per)[depth]]
        applying.fail(spans.lengths == 0, faults.no_items(cursor.step, repeat.label))
        if spans.total:
            codes, ratios = (np.broadcast_to(each, spans.total) for each in perform(items, check, True, depth + 1))
            worst = spans.reduced(np.maximum, codes, 0)
            greatest = spans.reduced(np.fmax, np.where(codes == worst[spans.owner], ratios, NAN), NAN)
            code, ratio = applying.put(_NONE, worst), applying.put(NAN, greatest)
    if cursor.codes is None:
        return code, ratio
    return np.where(cursor.sound, code, cursor.codes), np.where(cursor.sound, ratio, NAN)


def _perform(cursor: Cursor, check: Check, with_ratio: bool) -> tuple[Data, Data]:
    applying = cursor.where(np.True_ if check.when is None else cursor.holds(check.when))
    inner = applying.within(check.scopes) if applying else None
    code, ratio = _NONE, NAN
    if applying and inner:
        if comparison := check.comparison:
            left, right = inner.evaluate(comparison.left), inner.evaluate(comparison.right)
            with np.errstate(all="ignore"):
                holds = compare(comparison.op, left, right)
                ratio = ratio_of(comparison.op, left, right) if with_ratio else NAN
        else:
            holds = inner.evaluate(check.condition)
        code = applying.put(_NONE, inner.put(_NONE, _NG - holds * (_NG - _OK)))
        ratio = applying.put(NAN, inner.put(NAN, ratio))
    if cursor.codes is None:
        return code, ratio
    return np.where(cursor.sound, code, cursor.codes), np.where(cursor.sound, ratio, NAN)


def standing_of(status: Data, checked: Data, waives_a_failure: Data) -> Data:
    """Each member's `Standing`, as a number."""
    passing = np.where(waives_a_failure, Standing.WAIVED, np.where(checked, Standing.OK, Standing.COMPUTED))
    return np.where(status == Status.OK, passing, status).astype(np.uint8)


def needed_notes(frame: Frame) -> list[tuple[Rows, Fault]]:
    """A judged frame's faults, but for inputs that only a range or a `require` lacked. It must have kept its `reads`."""
    reads = frame.reads or {}
    needed = {"", RESULTS_STEP, *map(check_step, frame.calculation.checks)}
    pending = list(needed) if frame.notes else []
    while pending:
        fresh = reads.get(pending.pop(), {}).keys() - needed
        needed |= fresh
        pending += fresh
    spare = frame.calculation.inputs.keys() - needed
    return [(rows, fault) for rows, fault in frame.notes if fault.status == Status.ERROR or fault.name not in spare]
