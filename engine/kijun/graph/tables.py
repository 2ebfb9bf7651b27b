"""Turns a table's keys into a condition for each cell, and finds cells that overlap or are lacking."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from kijun.graph import nodes as n
from kijun.graph.checker import Checker, all_of, option_named
from kijun.graph.interpolation import Point, stretches
from kijun.graph.typed import Typed
from kijun.language import formulas as f
from kijun.language.source import Span, error_at
from kijun.language.statements import Interpolation, KeyCell, Table, TableKey
from kijun.text import Text

MOST_CELLS = 2_000
_End = tuple[float, int]  # a number, and -1, 0 or 1 for just below, at or just above it
_EVERYWHERE = ((-math.inf, 0), (math.inf, 0))
_NO_ROW = Text("表に当てはまる行がありません。", "No row of the table applies.")


@dataclass(frozen=True)
class _Region:
    """What one key cell admits: some names, or some intervals (none, if a limit is not a constant)."""

    test: n.Expr | None
    names: frozenset[str] = frozenset()
    intervals: tuple[tuple[_End, _End], ...] = ()

    def meets(self, other: _Region) -> bool:
        pairs = itertools.product(self.intervals, other.intervals)
        return bool(self.names & other.names) or any(max(a[0], b[0]) <= min(a[1], b[1]) for a, b in pairs)


_ANY = _Region(None, intervals=(_EVERYWHERE,))


class _Cell(NamedTuple):
    regions: Sequence[_Region]  # one for each key
    result: n.Expr
    span: Span


def table_cases(table: Table, checker: Checker, bare: Checker, result_of: Callable[[f.Formula], n.Expr]) -> n.Cases:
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
        found = _region(subject, cell, checker, has_unit)
        if key.interpolation and not (isinstance(found.test, n.Compare) and found.test.op == "=" and found.intervals):
            cause = Text(
                "補間するキーの欄には、数を1つ書きます。", "A key to interpolate in takes one number in each cell."
            )
            raise error_at(
                cell.span,
                cause,
                Text(
                    "範囲の外は interpolated の ( ) に書きます。",
                    "What lies beyond the ends is stated after 'interpolated'.",
                ),
            )
        return found

    columns = [[region(len(keys) - 1, cell)] for cell in table.header] or [[]]
    cells: list[_Cell] = []
    for row in table.rows:
        leading = [region(index, cell) for index, cell in enumerate(row.keys)]
        cells += [
            _Cell(leading + column, result_of(each), each.span)
            for column, each in zip(columns, row.results, strict=True)
        ]
    _refuse_overlaps(cells)
    _require_every_option(table, subjects, [cell.regions for cell in cells])
    written = tuple(cell.result for cell in cells) if any(key.interpolation for key in keys) else ()
    has_holes = any(isinstance(each, n.OutOfScope) for each in written)
    for index, key in enumerate(keys):
        if key.interpolation:
            cells = list(_interpolated(cells, index, key.interpolation, has_holes))
            if len(cells) > 2 * MOST_CELLS:
                cause = Text("補間する区間が多すぎます。", "There are too many stretches to interpolate in.")
                raise error_at(table.span, cause, Text("表を分けてください。", "Split the table."))
    branches = (n.Branch(all_of([r.test for r in cell.regions if r.test is not None]), cell.result) for cell in cells)
    return n.Cases((*branches, n.Branch(None, n.OutOfScope(_NO_ROW))), is_table=True, cells=written)


def _refuse_overlaps(cells: Sequence[_Cell]) -> None:
    # Only cells that share an option of the first key can overlap, which keeps a long catalogue quick.
    sharing: dict[str, list[_Cell]] = {}
    for cell in cells:
        for name in sorted(cell.regions[0].names) or [""]:
            sharing.setdefault(name, []).append(cell)
    for earlier, later in (pair for some in sharing.values() for pair in itertools.combinations(some, 2)):
        if all(a.meets(b) for a, b in zip(earlier.regions, later.regions, strict=True)):
            raise error_at(
                later.span,
                Text("この欄と重なる欄があります。", "This cell overlaps another."),
                Text(
                    "境界がどちらに入るかを < と <= で書き分けてください。",
                    "Give each key to one cell only; use < and <= at boundaries.",
                ),
                earlier.span,
            )


def _interpolated(cells: Sequence[_Cell], index: int, how: Interpolation, has_holes: bool) -> Iterator[_Cell]:
    """Cells whose other keys are the same lie on one curve."""
    curves: dict[tuple[_Region, ...], list[Point]] = {}
    for regions, result, span in cells:
        if isinstance(result, n.Cap | n.Root | n.Search):
            cause = Text("この欄からは補間できません。", "Nothing can be interpolated from this cell.")
            raise error_at(span, cause, Text("名前を付けた値にしてください。", "Make it a named value."))
        at = regions[index].test
        assert isinstance(at, n.Compare)
        curves.setdefault((*regions[:index], _ANY, *regions[index + 1 :]), []).append(Point(at, result, span))
    _refuse_overlaps([_Cell(others, points[0].result, points[0].span) for others, points in curves.items()])
    for others, points in curves.items():
        for tests, result, span in stretches(points, how, has_holes=has_holes):
            stretch = _Region(all_of(tests), intervals=_interval(tests))
            yield _Cell((*others[:index], stretch, *others[index + 1 :]), result, span)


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


def _interval(tests: Sequence[n.Compare]) -> tuple[tuple[_End, _End], ...]:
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


def _require_every_option(table: Table, subjects: list[Typed], cells: list[Sequence[_Region]]) -> None:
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
