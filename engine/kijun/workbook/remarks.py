"""The rows of a `require`, a `notice` or an `omits`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace

from kijun.evaluate.remarks import remark_step
from kijun.graph import nodes as n
from kijun.graph.model import Remark, full_label
from kijun.text import Text
from kijun.workbook.checks import descent
from kijun.workbook.choices import NOTICE_LABEL, OMITTED_LABEL
from kijun.workbook.formulas import Cell, Cells, Formula, all_of, any_of, choose, f, greatest, kept
from kijun.workbook.needs import Asked, Need, Purpose
from kijun.workbook.place import Place, Scope
from kijun.workbook.rows import ERROR, NG, OK, TRUTH, Row, first_fault, refusing


def drawing_on(scope: Scope, remark: Remark, checks: Mapping[str, Cell]) -> Formula:
    """Whether the member works out a value, or performs a check, of the remark's clause."""
    if remark.reached_by is None:
        return True
    values, performed = remark.reached_by
    judged = (f("=", checks[name], code) for name in performed for code in (OK, NG))
    key = ("reached", remark.reached_by)
    if key not in scope.memo:
        scope.memo[key] = kept(any_of(_reached(scope, values), *judged))
    reached: Formula = scope.memo[key]
    return reached


def remark_row(remark: Remark, place: Place, is_reached: Formula, depth: int = 0) -> Row:
    """Its `refusal` is the code of a `require` that fails. Its `own` is 1 where any other remark speaks."""
    is_required, is_reached = remark.kind == "require", all_of(is_reached, place.there)
    place = replace(place, label=full_label(remark))
    row = place.row(place.label, remark.condition)
    row.name, row.cites, row.style = remark_step(remark).strip(), remark.cites, "remark"
    if depth < len(remark.guards):
        down = descent(place, remark, depth, is_reached)
        rows = [remark_row(remark, each, down.is_reached, depth + 1) for each in down.places]
        code = greatest(Cells([each.refusal if is_required else each.own for each in rows])) if rows else 0
        if is_required:
            code = greatest(code, refusing(first_fault(down.guard.code, choose(down.guard.value, down.items.code, 0))))
        row.table = down.items.lines[0].table if rows else None
    else:
        is_reached = all_of(is_reached, _item_drawing_on(place.scope, remark) if depth else True)
        condition = remark.condition
        if remark.when:
            condition = (
                n.Logic("or", n.Not(remark.when), condition) if is_required else n.Logic("and", remark.when, condition)
            )
            row.note += Text.same("  when ") + place.scope.work.written(remark.when)
        term = place.when(is_reached).term(condition)
        term = row.hold(term.value, term.whole_code)
        row.measure = TRUTH
        code = (
            choose(term.sound, choose(term.value, 0, ERROR), refusing(term.code))
            if is_required
            else choose(term.holds, 1, 0)
        )
    row.need = Need(Asked().when(is_reached))
    (row.refusal if is_required else row.own).content = choose(is_reached, code, 0)
    if not is_required:
        words = NOTICE_LABEL if remark.kind == "notice" else OMITTED_LABEL
        row.state.content = f("IF", f(">", row.own, 0), words.get(place.scope.work.choices.lang), "")
    place.rows.append(row)
    return row


def _item_drawing_on(item: Scope, remark: Remark) -> Formula:
    """Every item does, unless it is one item's own values that draw on the remark."""
    calculation, (values, checks) = item.calculation, remark.reached_by or ((), ())
    own = [name for name in values if remark.per in calculation.lineage(calculation.values[name].per)]
    return kept(_reached(item, own)) if own and not (checks or remark.is_for_all_items) else True


def _reached(scope: Scope, names: Iterable[str]) -> Formula:
    return any_of(*(need.formula(Purpose.TEST) for name in names for need in scope.needs(name)))
