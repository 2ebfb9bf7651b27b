"""Performs a calculation's checks on one frame, and gives each member its status."""

from __future__ import annotations

from collections.abc import Container, Mapping
from dataclasses import dataclass

import numpy as np

from kijun.evaluate import faults
from kijun.evaluate.admission import admit
from kijun.evaluate.arithmetic import Data, compare, ratio_of
from kijun.evaluate.cursor import NAN, Cursor
from kijun.evaluate.frame import Frame, evaluating
from kijun.evaluate.status import Status
from kijun.graph.model import Check
from kijun.members.columns import Mask

_OK, _NG, _NONE = np.uint8(Status.OK), np.uint8(Status.NG), np.uint8(0)


@dataclass(frozen=True)
class Judgement:
    status: Data
    checks: Mapping[str, Data]  # the status of each, before any waiver
    ratios: Mapping[str, Data]
    refusal: Data  # the status of rows that were not evaluated at all; 0 for the others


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
        if not (calculation.checks or calculation.results or calculation.scopes):
            members.fail(np.True_, faults.nothing_to_do(calculation))
        admit(members)
        inside = members.within(calculation.scopes)
        refusal = _NONE if members.codes is None else members.codes
        status = np.maximum(refusal, _OK)
        checks, ratios = dict.fromkeys(calculation.checks, refusal), dict.fromkeys(calculation.checks, NAN)
        if inside is not None:
            for name, check in calculation.checks.items():
                code, ratio = _perform(Cursor(frame, inside.rows, check_step(name)), check, name not in no_ratio)
                checks[name], ratios[name] = inside.put(refusal, code), inside.put(NAN, ratio)
                status = np.maximum(
                    status, np.where(waived[name], _NONE, checks[name]) if name in waived else checks[name]
                )
            for name in calculation.results:
                inside.read(name)
    return Judgement(status if members.codes is None else np.maximum(status, members.codes), checks, ratios, refusal)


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
