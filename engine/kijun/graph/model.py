"""A calculation: the inputs, values and checks of several clauses, linked into one immutable graph."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import field
from functools import cached_property
from typing import Literal

from kijun.frozen import frozen
from kijun.graph.nodes import Before, Bound, Compare, Expr, Option, Ref, walk
from kijun.language.statements import Erratum, Gap
from kijun.problems import Problem
from kijun.text import NO_TEXT, Text
from kijun.units import DATE, PURE, Unit

Kind = Literal["number", "yes/no", "choice"]


@frozen(slots=True)
class Cite:
    clause: str  # rc1931:73.1
    label: Text  # RC 1931 第73条(1) 式(2)
    kind: str = "provision"  # or commentary, mechanics, external


@frozen(kw_only=True)
class Element:
    name: str  # `x.sigma_ca` inside the copy `x`
    label: Text
    block: str  # the clause or calculation that declares it; "" for a shared input
    group: Text = NO_TEXT  # the labels of the copies that it is in
    cites: tuple[Cite, ...] = ()
    errata: tuple[Erratum, ...] = ()
    per: str = ""  # the repeat for each of whose items there is one of it; "" for the member


@frozen(kw_only=True)
class Quantity(Element):
    symbol: str  # "σ_ca": what follows the first underscore is the subscript
    kind: Kind = "number"
    unit: Unit = PURE
    options: tuple[Option, ...] = ()
    is_list: bool = False

    @property
    def short(self) -> str:
        """`b`, of the field `plates.b`."""
        return self.name.rpartition(".")[2]

    def option(self, code: float) -> Option | None:
        return next((option for option in self.options if option.code == code), None)


@frozen(kw_only=True)
class BarReading:
    """How an input is read from bars as drawings write them."""

    function: str  # sum, min, max, count or spacing
    source: str  # the input that holds the notation: this one, or another
    table: Calculation | None  # gives `value` from bar_size and bar_deformed
    value: str
    over: Expr | None  # the width, in mm, that a spacing is counted over


@frozen(kw_only=True)
class Input(Quantity):
    role: str = "input"  # or decide, confirm, supply
    bounds: tuple[Bound, ...] = ()
    default: float | None = None  # as a column holds it: in `unit`, 0 or 1, or an option's code
    fields: tuple[Input, ...] = ()  # of a list of records
    may_be_empty: bool = False  # a list that has no items when it is left out
    is_ordered: bool = False  # a list whose order means something
    is_whole: bool = False
    bars: BarReading | None = None
    gap: Gap | None = None  # what a `supply` input stands in for


@frozen(kw_only=True)
class Amendment:
    label: Text
    cites: tuple[Cite, ...]
    errata: tuple[Erratum, ...]
    when: Expr | None
    formula: Expr  # of Before()

    @cached_property
    def replaces(self) -> bool:
        """Where it applies, the value so far plays no part and is not worked out."""
        return not any(isinstance(node, Before) for node in walk(self.formula, self.when))


@frozen(kw_only=True)
class Value(Quantity):
    formula: Expr
    amendments: tuple[Amendment, ...] = ()  # in the order that they apply
    scopes: tuple[str, ...] = ()  # yes/no values that must hold, in order, or this one is out of scope
    is_scope: bool = False
    through: tuple[str, ...] = ()  # for a root or a search: the values in its equation that depend on it
    through_repeats: frozenset[str] = frozenset()  # and the repeats that hold some of those
    topic: str = ""


@frozen(kw_only=True)
class Repeat(Element):
    """A list of records: one that is typed, or the items of a `for each`."""

    kind: Literal["typed", "records", "numbers", "bars"]
    base: str = ""  # records: the repeat that its items are drawn from
    over: tuple[Expr, ...] = ()  # numbers: the lists that it runs through side by side
    variables: tuple[str, ...] = ()  # numbers: the value that stands for the item of each of those
    bars: Ref | None = None  # bars: the input that holds the notation
    where: Expr | None = None
    order: Expr | None = None

    @property
    def formulas(self) -> tuple[Expr | None, ...]:
        return *self.over, self.bars, self.where, self.order


@frozen(kw_only=True)
class Check(Element):
    condition: Expr
    when: Expr | None = None  # where it applies; asked before its scopes
    scopes: tuple[str, ...] = ()
    guards: tuple[Expr | None, ...] = ()  # for each repeat down to `per`, the part of `when` that is asked outside it

    @property
    def comparison(self) -> Compare | None:
        """The inequality, if the check is just one and so has a ratio."""
        condition = self.condition
        return (
            condition if isinstance(condition, Compare) and condition.op[0] in "<>" and condition.unit != DATE else None
        )


@frozen(kw_only=True)
class Remark(Element):
    """A `require`, `notice` or `omits`."""

    kind: str
    condition: Expr  # a `require` fails where this does not hold; the others speak where it does
    when: Expr | None = None
    # It holds for the members that work out one of these values or perform one of these checks; with None, for all.
    reached_by: tuple[tuple[str, ...], tuple[str, ...]] | None = None
    guards: tuple[Expr | None, ...] = ()  # as for a check
    is_for_all_items: bool = False  # it stands under `for each`, and not merely in a copy made for each item
    excuses: tuple[str, ...] = ()  # inputs in which the standard itself has a step here


@frozen()
class Direction:
    input: str
    harms: bool  # or else it helps
    when: Expr | None = None


@frozen()
class Group:
    label: Text
    inputs: tuple[str, ...]


@frozen()
class Chapter:
    label: Text
    values: tuple[str, ...]
    checks: tuple[str, ...]
    is_detailing: bool = False


Point = tuple[Expr, Expr]


@frozen(kw_only=True)
class Shape:
    """One line of a drawing. Lengths are in cm; a `mark` is in the units of its plot's axes."""

    kind: str
    points: tuple[Point, ...] = ()
    numbers: tuple[Expr, ...] = ()  # radius, count, diameter, length, in the order written
    quantity: str = ""  # what a dimension or label shows
    words: Text = NO_TEXT
    when: Expr | None = None
    per: str = ""  # it is drawn for each item of this repeat


@frozen(kw_only=True)
class Plot:
    y: str
    x: str
    low: Expr  # in the unit of x
    high: Expr
    when: Expr | None = None


@frozen(kw_only=True)
class Drawing:
    label: Text
    shapes: tuple[Shape, ...]
    plots: tuple[Plot, ...]
    per: str = ""  # it shows one item of this repeat
    when: Expr | None = None


@frozen(kw_only=True, eq=False)
class Calculation:
    name: str  # rc1931.rect, or rc1931:57.1 for one clause
    block: str  # rc1931:rect
    title: Text
    summary: Text
    inputs: Mapping[str, Input]
    values: Mapping[str, Value]  # each after those that it needs, except that a root precedes its `through`
    checks: Mapping[str, Check]
    results: tuple[str, ...]  # always worked out, and missing ones make a member incomplete
    scopes: tuple[str, ...]  # outside these, nothing is worked out
    drawings: tuple[Drawing, ...]
    blocks: tuple[str, ...]  # every clause and calculation that it draws on
    result_conditions: Mapping[str, Expr] = field(default_factory=dict)  # of results that only some members have
    repeats: Mapping[str, Repeat] = field(default_factory=dict)
    fields: Mapping[str, Input] = field(default_factory=dict)  # of every list of records
    remarks: tuple[Remark, ...] = ()
    directions: tuple[Direction, ...] = ()
    groups: tuple[Group, ...] = ()
    chapters: tuple[Chapter, ...] = ()
    per_case: frozenset[str] = frozenset()  # the inputs that belong to a load case; empty if that is not declared
    warnings: tuple[Problem, ...] = ()  # formulas of a format 1 pack that can be read in two ways

    def quantity(self, name: str) -> Input | Value:
        return self.inputs.get(name) or self.values.get(name) or self.fields[name]

    def lineage(self, repeat: str) -> tuple[str, ...]:
        return lineage(self.repeats, repeat)


def full_label(element: Element) -> Text:
    """With the copies that it is in, for where nothing else says which."""
    return element.group + Text("：", ": ") + element.label if element.group else element.label


def lineage(repeats: Mapping[str, Repeat], name: str) -> tuple[str, ...]:
    """The repeats from the outermost down to this one."""
    return (*lineage(repeats, repeats[name].per), name) if name else ()
