"""Tests a calculation's `require` lines, and finds the members to which a `notice` or `omits` applies."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import reduce

import numpy as np

from kijun.evaluate import faults
from kijun.evaluate.arithmetic import Data
from kijun.evaluate.cursor import NAN, Cursor, pick
from kijun.evaluate.ragged import Ragged
from kijun.evaluate.status import Status
from kijun.graph import nodes as n
from kijun.graph.model import Calculation, Check, Quantity, Remark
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
        reached = reached | (checks[name] == Status.OK) | (checks[name] == Status.NG)
    return reached


def items_asked(cursor: Cursor, asked: Check | Remark, depth: int) -> tuple[Cursor, Cursor, Ragged] | None:
    """One repeat further down towards a check or remark: the rows that it applies to, their items, and whose each is."""
    guard = asked.guards[depth]
    if not (applying := cursor.where(cursor.sound if guard is None else cursor.holds(guard))):
        return None
    source, spans = cursor.frame.items(applying, cursor.frame.calculation.lineage(asked.per)[depth])
    return applying, Cursor(source, spans.rows_in(source.size), cursor.step), spans


def require(members: Cursor, remark: Remark, rows: Data) -> None:
    """Marks on `members` those of `rows` for which the condition is known to be false."""
    if asked := members.where(rows):
        aside = Cursor(asked.frame, asked.rows, remark_step(remark))
        fails = _speaks(aside, remark, 0)
        if aside.codes is not None:  # what is merely missing is left to the checks that need it
            fails = fails | (aside.codes == Status.ERROR)
        if np.any(fails):
            asked.mark(np.broadcast_to(fails, asked.size) * np.uint8(Status.ERROR))


def applying(members: Cursor, remark: Remark, rows: Data) -> Data:
    """Those of `rows` for which a `notice` or `omits` speaks."""
    asked = members.where(rows)
    return (
        asked.put(np.False_, _speaks(Cursor(asked.frame, asked.rows, remark_step(remark)), remark, 0))
        if asked
        else np.False_
    )


def _speaks(cursor: Cursor, remark: Remark, depth: int) -> Data:
    if depth < len(remark.guards):
        found = items_asked(cursor, remark, depth)
        if not (found and found[2].total):
            return np.False_
        asked, items, spans = found
        speaks = _speaks(items, remark, depth + 1)
        asked.take_faults(spans, items)
        return asked.put(np.False_, spans.reduced(np.maximum, speaks, False))
    is_required = remark.kind == "require"
    condition = n.Not(remark.condition) if is_required else remark.condition
    if not (asking := cursor.where(_items_drawing_on(cursor, remark) if depth else np.True_)):
        return np.False_
    speaks = asking.holds(n.Logic("and", remark.when, condition) if remark.when else condition)
    if is_required and (failing := asking.where(speaks)):
        _name_the_numbers(failing, remark)
    return asking.put(np.False_, speaks)


def _items_drawing_on(items: Cursor, remark: Remark) -> Data:
    """All of them, unless it is one item's own values that draw on the remark."""
    calculation = items.frame.calculation
    values, checks = remark.reached_by or ((), ())
    own = [name for name in values if remark.per in calculation.lineage(calculation.values[name].per)]
    own = [] if remark.is_for_all_items else own
    return pick(reduce(np.logical_or, map(items.frame.reached, own)), items.rows) if own and not checks else np.True_


def _name_the_numbers(failing: Cursor, remark: Remark) -> None:
    frame, rows = failing.frame, np.arange(failing.size) if failing.rows is None else failing.rows
    refs = list(
        {ref.name: replace(ref, bounds=()) for ref in _single_refs(frame.calculation, remark.condition)}.values()
    )
    quantities = [frame.calculation.quantity(ref.name) for ref in refs]
    if len(rows) > MOST_WITH_NUMBERS:
        frame.note(rows, faults.unmet(remark, Text.join(_fact(each, NAN) for each in quantities)))
        return
    columns = [_numbers(failing, ref) for ref in refs]
    for index in range(len(rows)):
        facts = (_fact(each, column[index]) for each, column in zip(quantities, columns, strict=True))
        frame.note(rows[index : index + 1], faults.unmet(remark, Text.join(facts)))


def _single_refs(calculation: Calculation, node: n.Expr) -> Iterator[n.Ref]:
    if isinstance(node, n.Ref):
        yield from () if calculation.quantity(node.name).is_list else (node,)
    elif not isinstance(node, n.Each):
        yield from (ref for part in n.children(node) for ref in _single_refs(calculation, part))


def _numbers(rows: Cursor, ref: n.Ref) -> Data:
    """As far as they have been worked out already."""
    frame, held = rows.holding(ref)
    return np.broadcast_to(pick(frame.column(ref.name), held), rows.size)


def _fact(quantity: Quantity, number: Data) -> Text:
    named = quantity.label + Text.same(f" {quantity.name}")
    if np.isnan(number):
        return named
    if quantity.kind == "number":
        return named + Text.same(f" = {number:.6g} {quantity.unit.pretty}".rstrip())
    option = quantity.option(float(number))
    return (
        named + Text.same(" = ") + (option.label if option else Text("はい", "yes") if number else Text("いいえ", "no"))
    )
