"""Tests a calculation's `require` lines, and finds the members to which a `notice` or `omits` applies."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from kijun.evaluate import faults
from kijun.evaluate.arithmetic import Data
from kijun.evaluate.cursor import Cursor, pick
from kijun.evaluate.status import Status
from kijun.graph import nodes as n
from kijun.graph.model import Quantity, Remark
from kijun.text import Text

MOST_WITH_NUMBERS = 200  # rows of a block whose message states its numbers; the others share one that names them


def remark_step(remark: Remark) -> str:
    return f"{remark.kind} {remark.name}"


def drawing_on(members: Cursor, remark: Remark, checks: Mapping[str, Data]) -> Data:
    """The rows that a remark holds for. `checks` has the status of each check."""
    if remark.reached_by is None:
        return np.True_
    reached: Data = np.False_
    for name in remark.reached_by[0]:
        reached = reached | members.frame.reached(name)
    for name in remark.reached_by[1]:
        reached = reached | (checks[name] != Status.NOT_APPLICABLE)
    return reached


def require(members: Cursor, remark: Remark, rows: Data) -> None:
    """Marks on `members` those of `rows` for which the condition is known to be false."""
    if not (asked := members.where(rows)):
        return
    aside = Cursor(asked.frame, asked.rows, remark_step(remark))
    fails = aside.holds(
        n.Logic("and", remark.when, n.Not(remark.condition)) if remark.when else n.Not(remark.condition)
    )
    if aside.codes is not None:  # what is merely missing is left to the checks that need it
        asked.mark(aside.codes * (aside.codes == Status.ERROR))
    if failing := Cursor(asked.frame, asked.rows, "").where(fails):
        _name_the_numbers(failing, remark)
        asked.mark(failing.put(np.uint8(0), np.full(failing.size, Status.ERROR, np.uint8)))


def applying(members: Cursor, remark: Remark, rows: Data) -> Data:
    """Those of `rows` for which a `notice` or `omits` speaks."""
    if not (asked := members.where(rows)):
        return np.False_
    aside = Cursor(asked.frame, asked.rows, remark_step(remark))
    return asked.put(
        np.False_, aside.holds(n.Logic("and", remark.when, remark.condition) if remark.when else remark.condition)
    )


def _name_the_numbers(failing: Cursor, remark: Remark) -> None:
    frame, rows = failing.frame, np.arange(failing.size) if failing.rows is None else failing.rows
    quantities = [frame.calculation.quantity(name) for name in n.names_in(remark.condition)]
    columns = [frame.column(each.name) if len(rows) <= MOST_WITH_NUMBERS else np.float64("nan") for each in quantities]
    for part in np.split(rows, len(rows)) if len(rows) <= MOST_WITH_NUMBERS else [rows]:
        facts = (_fact(each, pick(column, part[0])) for each, column in zip(quantities, columns, strict=True))
        frame.note(part, faults.unmet(remark, Text.join(facts)))


def _fact(quantity: Quantity, number: Data) -> Text:
    named = quantity.label + Text.same(f" {quantity.name}")
    if np.ndim(number) or np.isnan(number):
        return named
    if quantity.kind == "number":
        return named + Text.same(f" = {number:.6g} {quantity.unit.pretty}".rstrip())
    option = quantity.option(float(number))
    return (
        named + Text.same(" = ") + (option.label if option else Text("はい", "yes") if number else Text("いいえ", "no"))
    )
