"""The rows where a checker types: numbers, dates, answers, choices and lists, each with its range and default."""

from __future__ import annotations

from collections.abc import Sequence

from kijun.dates import date_text
from kijun.graph import nodes as n
from kijun.graph.model import Input, full_label
from kijun.graph.plain import plain_text
from kijun.text import Text
from kijun.typeset.numbers import exact_text
from kijun.workbook.arithmetic import compare
from kijun.workbook.choices import ChoiceSheet
from kijun.workbook.formulas import Cell, Cells, Formula, all_of, choose, f
from kijun.workbook.rows import ERROR, INCOMPLETE, NO, RECOMPUTE, YES, Measure, Row, Term, refusing

_ROLES = {
    "decide": Text("責任技術者が定める", "for the responsible engineer to decide"),
    "confirm": Text("確認事項", "to be confirmed"),
    "supply": Text("原文に欠けている値", "missing from the source"),
}


def input_row(quantity: Input, there: Formula = True) -> Row:
    measure = Measure.of(quantity)
    notes = [Text.same(f"{bound.op} {plain_text(bound.limit)}") for bound in quantity.bounds]
    notes += [Text("整数", "whole")] * quantity.is_whole + ([_ROLES[quantity.role]] if quantity.role in _ROLES else [])
    if (default := quantity.default) is not None:
        option = (YES if default else NO) if quantity.kind == "yes/no" else quantity.option(default)
        words = option.label if option else Text.same(date_text(default) if measure.is_date else exact_text(default))
        notes.append(Text("既定値 ", "default ") + words)
    return Row(
        full_label(quantity), quantity.name, Text.join(notes, ", "), measure, quantity.cites, "input", there=there
    )


def fill(row: Row, quantity: Input, choices: ChoiceSheet, untyped: Term | None = None) -> None:
    """`untyped` is what an empty entry means, if that is not the default."""
    typed, untyped = _typed(row, quantity, choices), untyped or when_absent(quantity)
    is_empty = f("ISBLANK", row.entry)
    value = typed.value if untyped.code == INCOMPLETE else choose(is_empty, untyped.value, typed.value)
    row.hold(value, choose(is_empty, untyped.code, typed.code))
    row.refusal.content = refusing(row.code)


def when_absent(quantity: Input) -> Term:
    if quantity.default is None:
        return Term(0, INCOMPLETE)
    if quantity.kind == "number":
        return Term(quantity.default)
    option = quantity.option(quantity.default)
    return Term(option.name if option else bool(quantity.default))


def _typed(row: Row, quantity: Input, sheet: ChoiceSheet) -> Term:
    entry = row.entry
    if quantity.kind == "number":
        is_whole = f("=", entry, f("INT", entry)) if quantity.is_whole else True
        inside = choose(all_of(is_in_fixed_range(entry, quantity), is_whole), 0, ERROR)
        return Term(entry, f("IF", f("ISNUMBER", entry), inside, ERROR))
    choices = sheet.choices(row.measure.options)
    row.choices, position = choices.offered, choices.position(entry)
    value = f("=", position, 1) if quantity.kind == "yes/no" else f("INDEX", choices.names, position)
    return Term(value, f("IFERROR", f("IF", f(">", position, 0), 0, ERROR), ERROR))


def is_in_fixed_range(value: Formula, quantity: Input) -> Formula:
    limits = ((bound.op, n.constant(bound.limit)) for bound in quantity.bounds)
    return all_of(*(compare(op, value, limit) for op, limit in limits if limit is not None))


def is_typed(row: Row) -> Formula:
    return f("NOT", f("ISBLANK", row.entry))


def unstretched(cells: Sequence[Cell]) -> Formula:
    """The code of a run of cells into which a row has been inserted, whose entries no formula would read."""
    run = Cells(cells)
    return f("IF", f("=", f("*", f("ROWS", run), f("COLUMNS", run)), len(cells)), 0, RECOMPUTE)
