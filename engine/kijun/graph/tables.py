"""Turns a table's keys into a condition for each cell, and finds cells that overlap or are lacking."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass

from kijun.graph import nodes as n
from kijun.graph.checker import Checker, all_of, option_named
from kijun.graph.typed import Typed
from kijun.language import formulas as f
from kijun.language.source import error_at
from kijun.language.statements import KeyCell, Table, TableKey
from kijun.text import Text

MOST_CELLS = 2_000
_End = tuple[float, int]  # a number, and -1, 0 or 1 for just below, at or just above it
_EVERYWHERE = ((-math.inf, 0), (math.inf, 0))


@dataclass(frozen=True)
class _Region:
    """What one key cell admits: some names, or some intervals (none, if a limit is not a constant)."""

    test: n.Expr | None
    names: frozenset[str] = frozenset()
    intervals: tuple[tuple[_End, _End], ...] = ()

    def meets(self, other: _Region) -> bool:
        pairs = itertools.product(self.intervals, other.intervals)
        return bool(self.names & other.names) or any(max(a[0], b[0]) <= min(a[1], b[1]) for a, b in pairs)


def cell_conditions(table: Table, checker: Checker, bare: Checker) -> list[tuple[n.Expr, f.Formula]]:
    keys = [*table.by, *filter(None, [table.across])]
    subjects = [_subject(key, checker) for key in keys]
    if sum(len(row.results) for row in table.rows) > MOST_CELLS:
        cause = Text(f"表の欄が {MOST_CELLS} 個を超えています。", f"The table has more than {MOST_CELLS} cells.")
        raise error_at(table.span, cause, Text("表を分けてください。", "Split the table."))

    def region(index: int, cell: KeyCell) -> _Region:
        key = keys[index]
        has_unit = key.unit is not None or key.subject.span.text in bare.bare_units
        subject = subjects[index]
        if key.unit is None and has_unit:
            subject = subject.to(bare.bare_units[key.subject.span.text], key.span)
        return _region(subject, cell, checker, has_unit)

    columns = [[region(len(keys) - 1, cell)] for cell in table.header] or [[]]
    cells: list[tuple[list[_Region], f.Formula]] = []
    for row in table.rows:
        leading = [region(index, cell) for index, cell in enumerate(row.keys)]
        cells += [(leading + column, result) for column, result in zip(columns, row.results, strict=True)]
    for (first, earlier), (second, later) in itertools.combinations(cells, 2):
        if all(a.meets(b) for a, b in zip(first, second, strict=True)):
            raise error_at(
                later.span,
                Text("この欄と重なる欄があります。", "This cell overlaps another."),
                Text(
                    "境界がどちらに入るかを < と <= で書き分けてください。",
                    "Give each key to one cell only; use < and <= at boundaries.",
                ),
                earlier.span,
            )
    _require_every_option(table, subjects, [regions for regions, _ in cells])
    return [(all_of([r.test for r in regions if r.test is not None]), result) for regions, result in cells]


def _subject(key: TableKey, checker: Checker) -> Typed:
    subject = checker.single(key.subject)
    return subject if key.unit is None else subject.to(key.unit, key.span)


def _names(subject: Typed) -> list[str]:
    return ["yes", "no"] if subject.kind == "yes/no" else [option.name for option in subject.options]


def _region(subject: Typed, cell: KeyCell, checker: Checker, has_unit: bool) -> _Region:
    if not (cell.values or cell.band):
        return _Region(None, frozenset(_names(subject)), (_EVERYWHERE,))
    if subject.kind == "choice" and cell.values:
        options = tuple(option_named(value, subject.options) for value in cell.values)
        return _Region(n.IsOneOf(subject.expr, options), frozenset(option.name for option in options))
    if subject.kind == "yes/no" and cell.span.text in ("yes", "no"):
        return _Region(subject.expr if cell.span.text == "yes" else n.Not(subject.expr), frozenset([cell.span.text]))
    subject.of_kind("number", cell.span)

    def compare(op: str, formula: f.Formula) -> n.Compare:
        unit = subject.unit
        if has_unit:
            return n.Compare(op, subject.expr, checker.in_unit(formula, unit), unit)
        return n.Compare(op, subject.expr, checker.converted(checker.single(formula), formula, unit).expr, unit)

    if cell.band:
        tests = [compare(limit.op, limit.limit) for limit in cell.band]
        return _Region(all_of(tests), intervals=_interval(tests))
    tests = [compare("=", value) for value in cell.values]
    either: n.Expr = tests[0]
    for test in tests[1:]:
        either = n.Logic("or", either, test)
    return _Region(either, intervals=tuple(interval for test in tests for interval in _interval([test])))


def _interval(tests: list[n.Compare]) -> tuple[tuple[_End, _End], ...]:
    low, high = _EVERYWHERE
    for test in tests:
        value = n.constant(test.right)
        if value is None or test.op == "!=":
            return ()
        if test.op in (">", ">=", "="):
            low = max(low, (value, int(test.op == ">")))
        if test.op in ("<", "<=", "="):
            high = min(high, (value, -int(test.op == "<")))
    return ((low, high),)


def _require_every_option(table: Table, subjects: list[Typed], cells: list[list[_Region]]) -> None:
    discrete = [index for index, subject in enumerate(subjects) if subject.kind != "number"]
    for names in itertools.islice(itertools.product(*(_names(subjects[index]) for index in discrete)), MOST_CELLS):
        if not any(
            all(name in cell[index].names for index, name in zip(discrete, names, strict=True)) for cell in cells
        ):
            lacking = ", ".join(names)
            raise error_at(
                table.span,
                Text(f"表にこの場合の欄がありません: {lacking}", f"The table has no cell for: {lacking}"),
                Text(
                    "行を加えてください。値がなければ out of scope と書きます。",
                    "Add a row; write 'out of scope' if it has no value.",
                ),
            )
