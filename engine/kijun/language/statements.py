"""The syntax tree of a rule file. Each part keeps its place, so that editors can change just that text."""

from __future__ import annotations

from functools import cached_property

from kijun.frozen import frozen
from kijun.language.formulas import Formula, Name, Words
from kijun.language.source import Span
from kijun.text import Text
from kijun.units import Unit

LineRange = tuple[int, int]


@frozen(kw_only=True, eq=False)
class Statement:
    span: Span


@frozen(kw_only=True, eq=False)
class Origin(Statement):
    """A `source` line."""

    kind: str = ""  # provision, commentary, mechanics or external
    force: str = ""  # shall, standard or may
    document: str = ""
    equation: str = ""
    table: str = ""
    figure: str = ""
    page: str = ""
    file: str = ""
    lines: tuple[LineRange, ...] = ()


@frozen(kw_only=True, eq=False)
class Looped(Statement):
    """What may stand under `for each`. Its name then starts with the loop's: `plates.A`."""

    loop: str = ""


@frozen(kw_only=True, eq=False)
class Cited(Looped):
    origins: tuple[Origin, ...] = ()
    cites: tuple[Name, ...] = ()


@frozen(kw_only=True, eq=False)
class OptionLine(Statement):
    name: str
    label: Words


@frozen(kw_only=True, eq=False)
class Declaration(Cited):
    name: str
    label: Words
    unit: Unit
    is_flag: bool = False
    options: tuple[OptionLine, ...] = ()
    symbol: str = ""
    is_list: bool = False


@frozen(kw_only=True, eq=False)
class Limit(Statement):
    """`> 0`, or `at most 65 [kgf/cm2]`."""

    op: str
    limit: Formula


@frozen(kw_only=True, eq=False)
class Bars(Statement):
    function: Name
    value: Name | None
    clause: Name | None
    over: Formula | None
    source: Name | None


@frozen(kw_only=True, eq=False)
class InputLine(Declaration):
    role: str  # input, decide, confirm or supply
    bounds: tuple[Limit, ...] = ()
    default: Formula | None = None
    is_whole: bool = False
    is_ordered: bool = False
    bars: Bars | None = None
    fields: tuple[InputLine, ...] = ()  # of a list of records


@frozen(kw_only=True, eq=False)
class Case(Statement):
    result: Formula
    when: Formula | None


@frozen(kw_only=True, eq=False)
class KeyCell(Statement):
    """Options or exact values, or a band; with neither, `any`."""

    values: tuple[Formula, ...] = ()
    band: tuple[Limit, ...] = ()


@frozen(kw_only=True, eq=False)
class Interpolation(Statement):
    """What a table gives beyond its first and last points: held, extended or out of scope."""

    below: str
    above: str


@frozen(kw_only=True, eq=False)
class TableKey(Statement):
    subject: Formula
    unit: Unit | None
    interpolation: Interpolation | None = None


@frozen(kw_only=True, eq=False)
class TableRow(Statement):
    keys: tuple[KeyCell, ...]
    results: tuple[Formula, ...]


@frozen(kw_only=True, eq=False)
class Table(Statement):
    by: tuple[TableKey, ...]
    across: TableKey | None
    header: tuple[KeyCell, ...] = ()
    rows: tuple[TableRow, ...] = ()


@frozen(kw_only=True, eq=False)
class Empirical(Statement):
    units: tuple[tuple[Name, Unit], ...]


@frozen(kw_only=True, eq=False)
class Topic(Statement):
    name: str
    label: Words | None


@frozen(kw_only=True, eq=False)
class ValueLine(Declaration):
    cases: tuple[Case, ...] = ()
    table: Table | None = None
    caps: tuple[Limit, ...] = ()
    empirical: Empirical | None = None
    topic: Topic | None = None


@frozen(kw_only=True, eq=False)
class CheckLine(Cited):
    name: str
    label: Words
    condition: Formula
    when: Formula | None
    is_confirmation: bool = False


@frozen(kw_only=True, eq=False)
class Scope(Cited):
    condition: Formula
    label: Words


@frozen(kw_only=True, eq=False)
class Amend(Cited):
    targets: tuple[Name, ...]
    of: Name | None
    before: tuple[Name, ...]
    after: tuple[Name, ...]
    label: Words | None
    when: Formula | None
    op: str  # times, plus, at most, at least or becomes
    operand: Formula


@frozen(kw_only=True, eq=False)
class RemarkLine(Cited):
    kind: str  # require, notice or omits
    name: str
    label: Words
    condition: Formula | None  # what a `require` asks for
    when: Formula | None
    excuses: tuple[Name, ...] = ()


@frozen(kw_only=True, eq=False)
class DirectionLine(Statement):
    harms: bool
    names: tuple[Name, ...]
    when: Formula | None


@frozen(kw_only=True, eq=False)
class Shows(Statement):
    names: tuple[Name, ...]
    when: Formula | None


@frozen(kw_only=True, eq=False)
class Heading(Statement):
    kind: str  # group, chapter or detailing
    label: Words
    names: tuple[Name, ...]


@frozen(kw_only=True, eq=False)
class Loop(Looped):
    """The head of a `for each`. It runs over one of `records`, `numbers` and `bars`."""

    name: str = ""  # without `as`, that of the list which it adds to
    is_named: bool = False
    label: Words | None = None
    records: Name | None = None
    numbers: tuple[tuple[Name, Formula], ...] = ()
    bars: Name | None = None
    where: Formula | None = None
    order: Formula | None = None


@frozen(kw_only=True, eq=False)
class Apply(Looped):
    block: Name
    name: str
    label: Words | None
    bindings: tuple[tuple[Name, Formula], ...]


@frozen(kw_only=True, eq=False)
class Performs(Looped):
    """A `checks` line."""

    names: tuple[Name, ...]
    when: Formula | None


@frozen(kw_only=True, eq=False)
class DrawLine(Looped):
    kind: Name
    arguments: tuple[Formula | Words, ...]
    when: Formula | None


@frozen(kw_only=True, eq=False)
class Figure(Statement):
    label: Words
    lines: tuple[DrawLine, ...] = ()


@frozen(kw_only=True, eq=False)
class Note(Statement):
    """Equal to any other reading of the same text, so that a report lists it once."""

    clause: str

    def _identity(self) -> tuple[str, int, str]:
        return self.clause, self.span.start, self.span.source.text

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Note) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity()[:2])


@frozen(kw_only=True, eq=False)
class Erratum(Note):
    certainty: str  # certain or reading
    file: str
    lines: tuple[LineRange, ...]
    affects: tuple[Name, ...]
    text: str
    used: str
    evidence: Text


@frozen(kw_only=True, eq=False)
class Gap(Note):
    reason: Text
    origins: tuple[Origin, ...]
    supplies: tuple[InputLine, ...]


@frozen(kw_only=True, eq=False)
class Derived(Statement):
    numbers: tuple[float, ...]
    reason: Text


@frozen(kw_only=True, eq=False)
class Expectation(Statement):
    name: Name
    value: Formula | None = None
    within: Formula | None = None
    status: Name | None = None


@frozen(kw_only=True, eq=False)
class Example(Statement):
    title: Text
    given: tuple[tuple[Name, Formula], ...]
    expectations: tuple[Expectation, ...]


@frozen(kw_only=True, eq=False)
class Block(Statement):
    """A clause or a calculation. `span` is its first line, and `extent` the whole of it."""

    extent: Span
    pack: str
    number: str  # 73.1, or rect
    is_calc: bool
    title: Words
    summary: Words | None = None
    cited_as: Words | None = None
    origins: tuple[Origin, ...] = ()
    uses: tuple[Name, ...] = ()
    extends: tuple[Name, ...] = ()
    inputs: tuple[InputLine, ...] = ()  # with those of `confirm` and `supply`
    values: tuple[ValueLine, ...] = ()
    checks: tuple[CheckLine, ...] = ()  # with those of `confirm`
    scopes: tuple[Scope, ...] = ()
    amends: tuple[Amend, ...] = ()
    applies: tuple[Apply, ...] = ()
    performs: tuple[Performs, ...] = ()
    results: tuple[Name, ...] = ()
    conditional_results: tuple[tuple[Name, Formula], ...] = ()
    figures: tuple[Figure, ...] = ()
    errata: tuple[Erratum, ...] = ()
    gaps: tuple[Gap, ...] = ()
    derived: tuple[Derived, ...] = ()
    examples: tuple[Example, ...] = ()
    loops: tuple[Loop, ...] = ()
    remarks: tuple[RemarkLine, ...] = ()
    directions: tuple[DirectionLine, ...] = ()
    headings: tuple[Heading, ...] = ()
    per_case: tuple[Name, ...] = ()
    shows: tuple[Shows, ...] = ()

    @property
    def id(self) -> str:
        return f"{self.pack}:{self.number}"

    @property
    def public_name(self) -> str:
        """What a member writes as its `calc`."""
        return f"{self.pack}.{self.number}" if self.is_calc else self.id

    @cached_property
    def names(self) -> dict[str, InputLine | ValueLine | Apply]:
        declared: tuple[InputLine | ValueLine | Apply, ...] = (*self.inputs, *self.values, *self.applies)
        return {line.name: line for line in declared}

    @property
    def state(self) -> str:
        requires = any(remark.kind == "require" for remark in self.remarks)
        decides = any(line.role == "decide" for line in self.inputs)
        if (
            self.values
            or self.amends
            or self.performs
            or requires
            or any(not check.is_confirmation for check in self.checks)
        ):
            return "computed"
        return "confirmed" if self.checks or decides else "gap" if self.gaps else "informative"
