"""The rows of a check: where it applies, its two sides, its ratio and its verdict."""

from __future__ import annotations

from kijun.evaluate.status import Status
from kijun.graph.model import Check
from kijun.graph.plain import plain_text
from kijun.text import Text
from kijun.workbook.arithmetic import compare
from kijun.workbook.formulas import Formula, all_of, choose, f, greatest
from kijun.workbook.rows import NO_VALUE, Row, first_fault
from kijun.workbook.terms import Place
from kijun.workbook.values import label_of

OK, NG, WAIVED = int(Status.OK), int(Status.NG), int(Status.WAIVED)


def verdict_row(check: Check, place: Place, refusal: Formula, waiver: Row | None) -> Row:
    """Adds the check's rows to `place.rows`. The last, which is returned, has its status as its code."""
    applies = None
    if check.when is not None:
        applies = place.part(Text("照査する条件", "Applies when"), check.when, place.term(check.when))
        place = place.when(choose(applies.sound, applies.value, False))
    place, outside = place.within(check.scopes)
    row = Row(
        label_of(check), f"check {check.name}", Text.same(plain_text(check.condition)), "", check.cites, "verdict"
    )
    row.has_errata = bool(check.errata)
    if comparison := check.comparison:
        unit = comparison.unit.pretty
        left = place.part(Text("照査値", "Value"), comparison.left, place.term(comparison.left), unit)
        right = place.part(Text("制限値", "Limit"), comparison.right, place.term(comparison.right), unit)
        holds, fault = compare(comparison.op, left.value, right.value), greatest(left.code, right.code)
        top, bottom = (left.value, right.value) if comparison.op[0] == "<" else (right.value, left.value)
        ratio = f("IF", f(">", bottom, 0), f("IFERROR", f("/", top, bottom), NO_VALUE), NO_VALUE)
        row.value.content = f("IF", f("OR", f("=", row.code, OK), f("=", row.code, NG)), ratio, NO_VALUE)
    else:
        condition = place.term(check.condition)
        holds, fault = condition.value, condition.whole_code
    code = first_fault(outside, fault, f("IF", holds, OK, NG))
    if applies:
        code = first_fault(applies.code, f("IF", applies.value, code, 0))
    row.code.content = first_fault(refusal, code)
    place.rows.append(row)
    if waiver is None:
        return row
    label = row.label + Text("（省略を反映）", " (with its waiver)")
    waived = Row(label, row.name, cites=check.cites, style="verdict")
    row.name = ""
    is_waived = all_of(choose(waiver.term.sound, waiver.value, False), f(">", row.code, 0))
    waived.code.content = f("IF", is_waived, WAIVED, row.code)
    waived.value.content = row.value if comparison else None
    place.rows.extend([waiver, waived])
    return waived
