"""The rows of one value: its scopes, its formula and its amendments."""

from __future__ import annotations

from dataclasses import replace

from kijun.graph import nodes as n
from kijun.graph.model import Value, full_label
from kijun.graph.plain import plain_text
from kijun.text import NO_TEXT, Text
from kijun.workbook.formulas import choose, f, greatest
from kijun.workbook.lists import held, items_of
from kijun.workbook.orders import Listing
from kijun.workbook.place import Place
from kijun.workbook.rows import PLAIN, Measure, Row, Term, first_fault, outcome
from kijun.workbook.selections import is_in_one_cell


def value_row(place: Place, value: Value) -> Row:
    row, place = _head(place, value)
    place, outside = place.within(value.scopes)
    if value.amendments:
        term = _amended(place, value, len(value.amendments), row)
        row.hold(term.value, first_fault(outside, term.code))
    else:
        term = place.term(value.formula)
        row.hold(term.value, first_fault(outside, term.whole_code))
    return row


def list_row(place: Place, value: Value) -> tuple[Row, Listing]:
    """The row counts the items, which are a column of a table."""
    row, place = _head(place, value)
    place, outside = place.within(value.scopes)
    items = held(place, items_of(place, value.formula), NO_TEXT, value.formula, like=row)
    row.hold(items.order.count, first_fault(outside, items.code))
    row.label, row.measure = row.label + Text("（個数）", " (number of items)"), PLAIN
    row.table = items.lines[0].table if items.lines else None
    return row, replace(items, code=row.term.code)


def _head(place: Place, value: Value) -> tuple[Row, Place]:
    row = place.row(full_label(value), None, Measure.of(value))
    row.name, row.note, row.cites, row.has_errata = (
        value.name,
        _note(place, value.formula),
        value.cites,
        bool(value.errata),
    )
    if value.is_scope:
        row.label, row.name = Text("適用範囲: ", "Scope: ") + row.label, ""
    return row, replace(place, label=row.label, measure=row.measure)


def _amended(place: Place, value: Value, count: int, head: Row) -> Term:
    """The value after its first `count` amendments."""
    if not count:
        term = place.part(Text("変更前の値", "Before amendment"), None, place.term(value.formula), place.measure)
        place.rows[-1].note, place.rows[-1].cites, head.note = head.note, head.cites, NO_TEXT
        return term
    amendment = value.amendments[count - 1]
    row = place.row(amendment.label, None, place.measure)
    applies = f("=", row.entry, 1)
    before = _amended(place.when(f("=", row.entry, 0)) if amendment.replaces else place, value, count - 1, head)
    place = replace(place, before=before)
    when = f"  when {plain_text(amendment.when, before=value.name)}" if amendment.when else ""
    row.note, row.cites = Text.same(plain_text(amendment.formula, before=value.name) + when), amendment.cites
    row.has_errata = bool(amendment.errata)
    row.entry.content = choose(place.there, 1 if amendment.when is None else outcome(place.term(amendment.when)), 0)
    changed = place.when(applies).term(amendment.formula)
    unknown = f("IF", f(">", row.entry, 1), row.entry, 0)
    if amendment.replaces:
        code = first_fault(unknown, choose(applies, changed.whole_code, before.code))
    else:
        code = first_fault(greatest(before.code, unknown), choose(applies, changed.whole_code, 0))
    row.need.readers = [place.asked.when(applies)]
    place.rows.append(row)
    return row.hold(choose(applies, changed.value, before.value), code)


def _note(place: Place, formula: n.Expr) -> Text:
    """Cases have rows of their own above the value, so only the caps on them are left to say."""
    if isinstance(formula, n.Cases) and not is_in_one_cell(place, formula):
        if formula.is_table:
            return Text("表の該当する行", "The row of the table that applies")
        return (
            place.scope.work.written(formula) if place.is_tabled else Text("該当する場合の値", "The case that applies")
        )
    if isinstance(formula, n.Cap):
        return _note(place, formula.operand) + Text.same(f", {formula.op} ") + place.scope.work.written(formula.limit)
    return place.scope.work.written(formula)
