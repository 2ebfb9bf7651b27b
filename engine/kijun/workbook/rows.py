"""A row of a member's sheet. Beside each value stands a code that says why it has none; 0 if it has one.

In a table, each item has a line, and the line's rows are its columns.
"""

from __future__ import annotations

from dataclasses import dataclass, field

from kijun.evaluate.status import Status
from kijun.graph.model import Cite, Quantity
from kijun.graph.nodes import Option
from kijun.text import NO_TEXT, Text
from kijun.units import DATE, PURE, Unit
from kijun.workbook.formulas import Apply, Cell, Cells, Formula, choose, f
from kijun.workbook.needs import Need

OK, NG, WAIVED = int(Status.OK), int(Status.NG), int(Status.WAIVED)
INCOMPLETE, OUT_OF_SCOPE, ERROR = int(Status.INCOMPLETE), int(Status.OUT_OF_SCOPE), int(Status.ERROR)
RECOMPUTE = ERROR + 1  # the sheet cannot follow a change
ABSENT = RECOMPUTE + 1  # it belongs to an item that is not in its list
NO_VALUE = "—"
MEMBER_SHEET, TABLE_SHEET, CHOICE_SHEET = range(3)
YES, NO = Option("yes", Text("はい", "Yes")), Option("no", Text("いいえ", "No"))


@dataclass(frozen=True, slots=True)
class Measure:
    """How a value is shown."""

    unit: Unit = PURE
    options: tuple[Option, ...] = ()

    @classmethod
    def of(cls, quantity: Quantity) -> Measure:
        return TRUTH if quantity.kind == "yes/no" else cls(quantity.unit, quantity.options)

    @property
    def is_date(self) -> bool:
        return self.unit is not PURE and self.unit == DATE

    @property
    def words(self) -> str:
        return "" if self.unit is PURE or self.is_date else self.unit.pretty


PLAIN, TRUTH = Measure(), Measure(options=(YES, NO))


@dataclass(frozen=True, slots=True)
class Term:
    """A formula, and the code of what it reads. `value` means nothing unless `code` is 0."""

    value: Formula
    code: Formula = 0
    there: Formula = True  # unless this holds, `value` is a cell with no number

    @property
    def sound(self) -> Formula:
        return self.code == 0 or f("=", self.code, 0)

    @property
    def whole_code(self) -> Formula:
        """With the errors of the formula itself, such as a division by zero."""
        if not isinstance(self.value, Apply) or self.value.name == "INDEX":
            return self.code
        return first_fault(self.code, f("IF", f("ISERROR", self.value), ERROR, 0))

    @property
    def holds(self) -> Formula:
        """Whether a condition is known to hold."""
        known = choose(self.sound, self.value, False)
        return f("IFERROR", known, False) if isinstance(self.value, Apply) else known


def first_fault(*codes: Formula) -> Formula:
    result: Formula = 0
    for code in reversed([code for code in codes if code != 0]):
        result = code if result == 0 or isinstance(code, int) else f("IF", f(">", code, 0), code, result)
    return result


def refusing(code: Formula) -> Formula:
    """A code that stops a member even where the value is not needed; 0 for any other."""
    return 0 if code == 0 else f("IF", f("OR", f("=", code, ERROR), f("=", code, RECOMPUTE)), code, 0)


@dataclass(eq=False, slots=True)
class Row:
    label: Text
    name: str = ""
    note: Text = NO_TEXT  # its formula in the words of the rules, or its range
    measure: Measure = PLAIN
    cites: tuple[Cite, ...] = ()
    style: str = "part"  # or heading, input, value, verdict, remark, words, margin
    is_folded: bool = False
    choices: Cells | None = None  # for a drop-down
    has_errata: bool = False
    there: Formula = True  # whether its item is in its list
    table: Table | None = None  # that it leads to
    need: Need = field(default_factory=Need)
    entry: Cell = field(default_factory=Cell)  # what is typed; for a case or an amendment, 1 if it applies
    value: Cell = field(default_factory=Cell)
    shown: Cell | None = None  # the label of a value that is an answer or an option
    state: Cell = field(default_factory=Cell)  # the code in words
    code: Cell = field(default_factory=Cell)
    refusal: Cell = field(default_factory=Cell)  # a code that stops the whole member
    own: Cell = field(default_factory=Cell)  # a verdict's code, before whatever stops the member

    def hold(self, value: Formula, code: Formula) -> Term:
        self.code.content = code = choose(self.there, code, ABSENT)
        self.value.content = choose(code == 0 or f("=", self.code, 0), value, NO_VALUE)
        return self.term

    @property
    def term(self) -> Term:
        return Term(self.value, 0 if self.code.content == 0 else self.code, self.there)


@dataclass(eq=False)
class Line:
    table: Table
    title: Cell
    rows: list[Row] = field(default_factory=list)


@dataclass(eq=False)
class Table:
    label: Text
    is_typed: bool = False
    lines: list[Line] = field(default_factory=list)
    top: int = -1  # its first row on the sheet of tables, if it has anything to show


def outcome(condition: Term) -> Formula:
    """1 if it holds, 0 if not, or the code of why that is not known."""
    return f("IFERROR", first_fault(condition.code, f("IF", condition.value, 1, 0)), ERROR)


def undecided(outcomes: Formula) -> Formula:
    """The greatest code among some outcomes; 0 if all are known."""
    greatest = f("MAX", outcomes)
    return f("IF", f(">", greatest, 1), greatest, 0)
