"""The rows where a checker types: numbers, answers, choices and lists, each with its range and default."""

from __future__ import annotations

from dataclasses import replace

from kijun.graph import nodes as n
from kijun.graph.model import Input
from kijun.graph.plain import plain_text
from kijun.text import Text
from kijun.typeset.numbers import exact_text
from kijun.workbook.arithmetic import compare
from kijun.workbook.formulas import Cells, Formula, all_of, choose, f
from kijun.workbook.lists import NO, YES, Lists
from kijun.workbook.rows import ERROR, INCOMPLETE, Row, Term, first_fault
from kijun.workbook.values import label_of

_ROLES = {
    "decide": Text("責任技術者が定める", "for the responsible engineer to decide"),
    "confirm": Text("確認事項", "to be confirmed"),
    "supply": Text("原文に欠けている値", "missing from the source"),
}


def options_of(quantity: Input) -> tuple[n.Option, ...]:
    return (YES, NO) if quantity.kind == "yes/no" else quantity.options


def input_row(quantity: Input) -> Row:
    notes = [Text.same(f"{bound.op} {plain_text(bound.limit)}") for bound in quantity.bounds]
    notes += [Text("整数", "whole")] * quantity.is_whole + ([_ROLES[quantity.role]] if quantity.role in _ROLES else [])
    if quantity.default is not None:
        option = (YES if quantity.default else NO) if quantity.kind == "yes/no" else quantity.option(quantity.default)
        notes.append(
            Text("既定値 ", "default ") + (option.label if option else Text.same(exact_text(quantity.default)))
        )
    row = Row(label_of(quantity), quantity.name, Text.join(notes, ", "), quantity.unit.pretty, quantity.cites, "input")
    row.entry.is_entry = not quantity.is_list
    return row


def fill(row: Row, quantity: Input, lists: Lists, untyped: Term | None = None) -> None:
    """`untyped` is what an empty entry means, if that is not the default."""
    typed, untyped = _typed(row, quantity, lists), untyped or when_absent(quantity)
    is_empty = f("ISBLANK", row.entry)
    value = typed.value if untyped.code == INCOMPLETE else choose(is_empty, untyped.value, typed.value)
    row.hold(value, choose(is_empty, untyped.code, typed.code))
    row.refusal.content = f("IF", f(">=", row.code, ERROR), row.code, 0)


def when_absent(quantity: Input) -> Term:
    if quantity.default is None:
        return Term(0, INCOMPLETE)
    if quantity.kind == "number":
        return Term(quantity.default)
    option = quantity.option(quantity.default)
    return Term(option.name if option else bool(quantity.default))


def _typed(row: Row, quantity: Input, lists: Lists) -> Term:
    entry = row.entry
    if quantity.kind == "number":
        is_whole = f("=", entry, f("INT", entry)) if quantity.is_whole else True
        inside = choose(all_of(is_in_fixed_range(entry, quantity), is_whole), 0, ERROR)
        return Term(entry, f("IF", f("ISNUMBER", entry), inside, ERROR))
    choices = lists.choices(options_of(quantity))
    row.choices, position = choices.offered, choices.position(entry)
    value = f("=", position, 1) if quantity.kind == "yes/no" else f("INDEX", choices.names, position)
    return Term(value, f("IFERROR", f("IF", f(">", position, 0), 0, ERROR), ERROR))


def is_in_fixed_range(value: Formula, quantity: Input) -> Formula:
    limits = ((bound.op, n.constant(bound.limit)) for bound in quantity.bounds)
    return all_of(*(compare(op, value, limit) for op, limit in limits if limit is not None))


def list_items(head: Row, quantity: Input, lists: Lists, room: int) -> list[Row]:
    """A row for each item. `head` counts them; a gap between items is an error."""
    items: list[Row] = []
    for number in range(1, room + 1):
        row = Row(Text.same(f"  ({number})"), f"{quantity.name}[{number}]", unit=head.unit, style="input")
        row.entry.is_entry, row.readers = True, [all_of(head.used, f("NOT", f("ISBLANK", row.entry)))]
        fill(row, replace(quantity, is_list=False), lists)
        items.append(row)
    count = f("COUNTA", Cells([row.entry for row in items]))
    codes = Cells([row.code for row in items])
    has_gap = f("IFERROR", f("<=", f("MATCH", INCOMPLETE, codes, 0), count), False)
    bad = f("IF", has_gap, ERROR, f("IF", f("=", f("MAX", codes), ERROR), ERROR, 0))
    head.hold(count, first_fault(bad, f("IF", f("=", count, 0), INCOMPLETE, 0)))
    head.refusal.content = f("IF", f("=", head.code, ERROR), ERROR, 0)
    head.unit, head.label = "", head.label + Text("（個数）", " (number of items)")
    return items
