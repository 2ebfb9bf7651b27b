"""A row of a member's sheet. Beside each value stands a code that says why it has none; 0 if it has one."""

from __future__ import annotations

from dataclasses import dataclass, field

from kijun.evaluate.status import Status
from kijun.graph.model import Cite
from kijun.text import NO_TEXT, Text
from kijun.workbook.formulas import Apply, Cell, Cells, Formula, choose, f

INCOMPLETE, OUT_OF_SCOPE, ERROR = int(Status.INCOMPLETE), int(Status.OUT_OF_SCOPE), int(Status.ERROR)
RECOMPUTE = ERROR + 1  # a root that no longer solves its equation
NO_VALUE = "—"


@dataclass(frozen=True, slots=True)
class Term:
    """A formula, and the code of what it reads. `value` means nothing unless `code` is 0."""

    value: Formula
    code: Formula = 0

    @property
    def sound(self) -> Formula:
        return self.code == 0 or f("=", self.code, 0)

    @property
    def whole_code(self) -> Formula:
        """With the errors of the formula itself, such as a division by zero."""
        if not isinstance(self.value, Apply) or self.value.name == "INDEX":
            return self.code
        return first_fault(self.code, f("IF", f("ISERROR", self.value), ERROR, 0))


def first_fault(*codes: Formula) -> Formula:
    result: Formula = 0
    for code in reversed([code for code in codes if code != 0]):
        result = code if result == 0 or isinstance(code, int) else f("IF", f(">", code, 0), code, result)
    return result


@dataclass(eq=False)
class Row:
    label: Text
    name: str = ""
    note: Text = NO_TEXT  # its formula in the words of the rules, or its range
    unit: str = ""
    cites: tuple[Cite, ...] = ()
    style: str = "part"  # or heading, input, value, verdict
    is_folded: bool = False
    choices: Cells | None = None  # for a drop-down
    readers: list[Formula] = field(default_factory=list)  # it is used when any of these holds
    has_errata: bool = False
    title: Cell = field(default_factory=Cell)  # the label, in the workbook's language
    entry: Cell = field(default_factory=Cell)  # what is typed; for a case or an amendment, 1 if it applies
    value: Cell = field(default_factory=Cell)
    state: Cell = field(default_factory=Cell)  # the code in words
    code: Cell = field(default_factory=Cell)
    used: Cell = field(default_factory=Cell)
    refusal: Cell = field(default_factory=Cell)  # a code that stops the whole member
    rank: Cell = field(default_factory=Cell)  # among the checks that decide the member

    def hold(self, value: Formula, code: Formula) -> Term:
        self.code.content = code
        self.value.content = choose(code == 0 or f("=", self.code, 0), value, NO_VALUE)
        return self.term

    @property
    def term(self) -> Term:
        return Term(self.value, 0 if self.code.content == 0 else self.code)

    @property
    def cells(self) -> dict[str, Cell]:
        """By column."""
        cells = (self.title, self.entry, self.value, self.state, self.code, self.used, self.refusal, self.rank)
        return dict(zip("ADEGIJKL", cells, strict=True))


def outcome(condition: Term) -> Formula:
    """1 if it holds, 0 if not, or the code of why that is not known."""
    return f("IFERROR", first_fault(condition.code, f("IF", condition.value, 1, 0)), ERROR)
