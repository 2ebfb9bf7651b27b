"""The rows of a check: where it applies, its two sides, its ratio and its verdict."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from kijun.graph.model import Check, Remark, full_label
from kijun.text import Text
from kijun.workbook.arithmetic import compare
from kijun.workbook.formulas import Cell, Cells, Formula, all_of, block, choose, f, greatest, kept
from kijun.workbook.needs import Need
from kijun.workbook.place import Items, Place
from kijun.workbook.rows import (
    INCOMPLETE,
    NG,
    NO_VALUE,
    OK,
    RECOMPUTE,
    TRUTH,
    WAIVED,
    Measure,
    Row,
    Term,
    first_fault,
)

APPLIES = Text("照査する条件", "Applies when")


@dataclass(frozen=True)
class Descent:
    """One repeat further down towards a check or a remark."""

    guard: Term
    items: Items
    is_reached: Formula  # whether the items are asked at all
    places: list[Place]


def descent(place: Place, asked: Check | Remark, depth: int, is_reached: Formula) -> Descent:
    node = asked.guards[depth]
    guard = Term(True) if node is None else place.part(APPLIES, node, place.term(node), TRUTH)
    place = place.when(guard.holds)
    items = place.scope.items(place.scope.calculation.lineage(asked.per)[depth], place.asked)
    is_sound = items.code == 0 or f("=", items.code, 0)
    places = [
        replace(scope.place(place.asked.when(all_of(is_sound, there))), label=place.label)
        for scope, there in zip(items.scopes, items.order.there, strict=True)
    ]
    return Descent(guard, items, kept(all_of(is_reached, guard.holds, is_sound)), places)


class Performance:
    """One check, with a row for the member and one for each item that it is asked of."""

    def __init__(self, check: Check, place: Place, refusal: Cell) -> None:
        self.check, self._refusal, self._rows = check, refusal, list[Row]()
        self.row = self.final = self._performed(replace(place, label=full_label(check)), 0, True)

    def waive(self, waiver: Row, rows: list[Row]) -> None:
        row, label = self.row, self.row.label + Text("（省略を反映）", " (with its waiver)")
        self.final = Row(label, row.name, cites=row.cites, style="verdict")
        row.name = ""
        self.final.code.content = f("IF", all_of(waiver.term.holds, f(">", row.code, 0)), WAIVED, row.code)
        self.final.value.content = row.value if self.check.comparison else None
        rows += [waiver, self.final]

    def settle(self, is_stale: Formula) -> Iterator[Row]:
        """`is_stale` holds if a search that it depends on needs a new run."""
        for row in self._rows:
            own = choose(all_of(is_stale, f(">", row.own, 0)), RECOMPUTE, row.own)
            row.code.content = choose(row.there, first_fault(self._refusal, own), 0)
        yield from dict.fromkeys((*self._rows, self.final))

    def _performed(self, place: Place, depth: int, is_reached: Formula) -> Row:
        check = self.check
        row = place.row(place.label, check.condition)
        row.name, row.cites, row.style, row.has_errata = (
            f"check {check.name}",
            check.cites,
            "verdict",
            bool(check.errata),
        )
        row.need = Need()
        code, ratio = self._of_items(place, row, depth, is_reached) if depth < len(check.guards) else self._here(place)
        row.own.content = choose(all_of(is_reached, place.there), code, 0)
        if check.comparison:
            is_judged = all_of(f("=", self._refusal, 0), f("OR", f("=", row.own, OK), f("=", row.own, NG)))
            row.value.content = f("IF", is_judged, ratio, NO_VALUE)
        place.rows.append(row)
        self._rows.append(row)
        return row

    def _of_items(self, place: Place, row: Row, depth: int, is_reached: Formula) -> tuple[Formula, Formula]:
        """The status and ratio of the worst."""
        down = descent(place, self.check, depth, all_of(is_reached, place.there))
        rows = [self._performed(each, depth + 1, down.is_reached) for each in down.places]
        worst: Formula = INCOMPLETE
        ratio: Formula = NO_VALUE
        if rows:
            row.table = down.items.lines[0].table
            worst = greatest(Cells([each.own for each in rows]))
            if not down.items.order.is_full:
                worst = f("IF", f("=", down.items.order.count, 0), INCOMPLETE, worst)
            ratios = block(f("IF", f("=", each.own, row.own), each.value, NO_VALUE) for each in rows)
            ratio = f("IF", f(">", f("COUNT", ratios), 0), f("MAX", ratios), NO_VALUE)
        return first_fault(down.guard.code, choose(down.guard.value, first_fault(down.items.code, worst), 0)), ratio

    def _here(self, place: Place) -> tuple[Formula, Formula]:
        check, applies = self.check, Term(True)
        if check.when is not None:
            applies = place.part(APPLIES, check.when, place.term(check.when), TRUTH)
        place, outside = place.when(applies.holds).within(check.scopes)
        ratio: Formula = NO_VALUE
        if comparison := check.comparison:
            measure = Measure(comparison.unit)
            left = place.part(Text("照査値", "Value"), comparison.left, place.term(comparison.left), measure)
            right = place.part(Text("制限値", "Limit"), comparison.right, place.term(comparison.right), measure)
            holds, fault = compare(comparison.op, left.value, right.value), greatest(left.code, right.code)
            top, bottom = (left.value, right.value) if comparison.op[0] == "<" else (right.value, left.value)
            ratio = f("IF", f(">", bottom, 0), f("IFERROR", f("/", top, bottom), NO_VALUE), NO_VALUE)
        else:
            condition = place.term(check.condition)
            holds, fault = condition.value, condition.whole_code
        code = first_fault(outside, fault, f("IF", holds, OK, NG))
        return first_fault(applies.code, choose(applies.value, code, 0)), ratio
