"""Where a formula stands: among which values, on which rows, and under what conditions."""

from __future__ import annotations

from collections.abc import Callable, Container, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Protocol, TypeVar

from kijun.graph import nodes as n
from kijun.graph.model import Calculation
from kijun.graph.plain import plain_text
from kijun.problems import refusal
from kijun.text import NO_TEXT, Text
from kijun.workbook.arithmetic import compare
from kijun.workbook.cache import Cache
from kijun.workbook.choices import ChoiceSheet
from kijun.workbook.formulas import Cell, Formula, all_of, choose, depth_of, f, length_of
from kijun.workbook.needs import Asked, Need
from kijun.workbook.orders import Listing, Order
from kijun.workbook.origins import Turn, Typed
from kijun.workbook.rows import ERROR, OUT_OF_SCOPE, PLAIN, RECOMPUTE, Line, Measure, Row, Table, Term, first_fault

T = TypeVar("T")
Hand = Mapping[n.Expr, Callable[[Asked], Term]]  # the item in hand, of each list that is being run through
MOST_SHEETS, MOST_ROWS = 1_000, 200_000
_LONGEST_TERM, _DEEPEST_TERM = 700, 16  # a term is repeated a few times in the cells that hold it


def refuse_over(count: int, most: int) -> None:
    if count > most:
        raise refusal(
            ".xlsx",
            Text(
                f"数式つきのブックは部材 {MOST_SHEETS:,} 件、値は合計 {MOST_ROWS:,} 個までです。",
                f"A workbook of formulas holds at most {MOST_SHEETS:,} members and {MOST_ROWS:,} values in all.",
            ),
            Text(
                "部材をいくつかのファイルに分けるか、結果だけなら kijun check -o を使ってください。",
                "Split the members into several files; for the results alone, use kijun check -o.",
            ),
        )


class Work:
    """What all the scopes of one layout share."""

    def __init__(self, choices: ChoiceSheet, sample: Cache, searched: Container[str]) -> None:
        self.searched = searched  # what a search depends on: any change there needs a new run, so it gets no spare room
        self.choices = choices
        self.sample = sample  # of the member that the layout is made for, which decides how much room a list gets
        self.steps: list[Row] = []
        self.bar_steps: list[Row] = []
        self.tables: dict[Hashable, Table] = {}
        self.entries: dict[str, list[Cell]] = {}  # by the member's input
        self.overflows: list[Cell] = []  # each is 0 while a list has room for its items
        self.searches: list[tuple[Place, n.Search, Row]] = []
        self.changes: dict[Hashable, Formula] = {}
        self.costly: dict[str, bool] = {}  # by repeat
        self.size = 0
        self._written: dict[int, tuple[n.Expr, Text]] = {}

    def grow(self, count: int = 1) -> None:
        self.size += count
        refuse_over(self.size, MOST_ROWS)

    def enter(self, cell: Cell, source: Typed) -> None:
        cell.source = source
        self.entries.setdefault(source.path[0][0] if source.path else source.quantity.name, []).append(cell)

    def written(self, node: n.Expr) -> Text:
        if id(node) not in self._written:
            self._written[id(node)] = node, Text.same(plain_text(node))
        return self._written[id(node)][1]


@dataclass(frozen=True, eq=False)
class Items:
    """Of a repeat."""

    order: Order
    scopes: Sequence[Scope]
    code: Formula
    lines: Sequence[Line]
    home: Scope


class Scope(Protocol):
    """The names of a member, of an item, or of a trial of an unknown. `values.py` has it."""

    calculation: Calculation
    work: Work
    rows: list[Row]
    there: Formula
    path: str  # the numbers of the slots that lead to it
    key: tuple[Hashable, ...]  # the same for the scopes that share a table
    title: Text
    trail: tuple[Turn, ...]
    memo: dict[Hashable, Any]

    def place(self, asked: Asked) -> Place: ...
    def term(self, place: Place, node: n.Expr) -> Term: ...
    def followed(self, via: Sequence[str]) -> Scope: ...
    def read(self, name: str, asked: Asked) -> Term: ...
    def listed(self, name: str, asked: Asked) -> Listing: ...
    def given(self, name: str) -> Formula: ...
    def needs(self, name: str) -> list[Need]: ...
    def host_of(self, repeat: str) -> Scope: ...
    def items(self, repeat: str, asked: Asked) -> Items: ...
    def trial(self, unknown: str, guess: Term, rows: list[Row], title: Text) -> Scope: ...
    def alone(self, calculation: Calculation, fixed: Mapping[str, Term]) -> Scope: ...


@dataclass(frozen=True)
class Place:
    scope: Scope
    rows: list[Row]  # takes the rows of its parts
    asked: Asked
    there: Formula = True
    is_tabled: bool = False
    label: Text = NO_TEXT  # of what is being worked out
    measure: Measure = PLAIN
    before: Term = field(default_factory=lambda: Term(0))
    hand: Hand = field(default_factory=dict)

    def when(self, condition: Formula) -> Place:
        return replace(self, asked=self.asked.when(condition))

    def row(self, label: Text, node: n.Expr | None = None, measure: Measure = PLAIN) -> Row:
        """A row for a part, which is not yet on the sheet."""
        self.scope.work.grow()
        note = self.scope.work.written(node) if node else NO_TEXT
        return Row(label, note=note, measure=measure, there=self.there, need=Need(self.asked))

    def part(self, label: Text, node: n.Expr | None, term: Term, measure: Measure = PLAIN) -> Term:
        self.rows.append(row := self.row(label, node, measure))
        return row.hold(term.value, term.whole_code)

    def term(self, node: n.Expr, longest: int = _LONGEST_TERM) -> Term:
        return self.fitted(node, self.scope.term(self, node), longest)

    def fitted(self, node: n.Expr | None, term: Term, longest: int = _LONGEST_TERM) -> Term:
        is_long = max(length_of(term.value), length_of(term.code)) > longest
        if is_long or max(depth_of(term.value), depth_of(term.code)) > _DEEPEST_TERM:
            return self.part(Text("途中の値", "Part of the formula"), node, term)
        return term

    def once(self, key: Hashable, make: Callable[[Place], T]) -> T:
        """What is the same wherever in a scope it is read, such as a sum, is made at its first reading."""
        memo, key = self.scope.memo, (key, self.before)
        if key not in memo:
            need = Need()
            own = replace(self.scope.place(Asked(need)), label=self.label, before=self.before)
            memo[key] = need, make(own)
        memo[key][0].readers.append(self.asked)
        made: T = memo[key][1]
        return made

    def lines(self, key: Hashable, label: Text, count: int, *, is_typed: bool = False) -> list[Line]:
        """New lines, in the table that this scope shares with the other items of its list."""
        scope, tables = self.scope, self.scope.work.tables
        if (key := (scope.key, key)) not in tables:
            tables[key] = Table(Text.join(filter(None, (scope.title, label)), " › ", " › "), is_typed)
            if not is_typed:
                scope.work.steps.append(Row(tables[key].label, table=tables[key]))
        lines = [Line(tables[key], Cell(f"{scope.path}{slot + 1}")) for slot in range(count)]
        tables[key].lines += lines
        return lines

    def overflow(self, condition: Formula) -> Cell:
        """The code of a list that has an item for which the sheet has no slot."""
        self.scope.work.overflows.append(cell := Cell(choose(all_of(self.there, condition), RECOMPUTE, 0)))
        return cell

    def on(self, line: Line, there: Formula) -> Place:
        """On the line of one slot."""
        return replace(
            self, rows=line.rows, asked=self.asked.when(there), there=all_of(self.there, there), is_tabled=True
        )

    def within(self, scopes: Sequence[str]) -> tuple[Place, Formula]:
        """The place inside these scopes, and the code of a member that is not."""
        place, codes = self, list[Formula]()
        for name in scopes:
            scope = place.term(n.Ref(name))
            codes.append(first_fault(scope.code, f("IF", scope.value, 0, OUT_OF_SCOPE)))
            place = place.when(scope.holds)
        code: Formula = 0
        for each in reversed(codes):
            code = self.fitted(None, Term(0, first_fault(each, code))).code
        return place, code

    def breach(self, value: Formula, bound: n.Bound) -> Formula:
        """The code of a number outside a range. A limit that cannot be worked out is not tested."""
        limit = replace(self, asked=self.asked.as_test).term(bound.limit)
        tested = f("IF", compare(bound.op, value, limit.value), 0, ERROR)
        if limit.whole_code == 0:
            return tested
        return choose(limit.sound, f("IFERROR", tested, 0), f("IF", f("=", limit.code, RECOMPUTE), RECOMPUTE, 0))
