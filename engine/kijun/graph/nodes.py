"""Checked formulas. Every number is in a known unit, and each change of unit is a node of its own.

The evaluator, the report and the workbook all read these trees, so they cannot disagree.
`Cases`, `Cap`, `Root`, `Search` and `OutOfScope` stand only at the top of a value's formula, in the order
Cap* > Cases? > Cap* > (Root | Search | OutOfScope | arithmetic).

`Each`, `Map`, `ListCall` and a `Ref` to a list are lists. In a `Reduce` or `Map` that has one of them among its
`lists`, it stands for the item in hand.
"""

from __future__ import annotations

import zlib
from collections.abc import Iterator
from typing import assert_never

from kijun.frozen import frozen
from kijun.text import Text
from kijun.units import PURE, Unit


@frozen(slots=True)
class Number:
    value: float
    unit: Unit = PURE
    written: str = ""  # as in the rule file; "pi" for π


@frozen(slots=True)
class Flag:
    value: bool


@frozen(slots=True)
class Option:
    name: str
    label: Text

    @property
    def code(self) -> float:
        """What stands for this option in a column; the same in every pack."""
        return float(zlib.crc32(self.name.encode()))


@frozen(slots=True)
class Bound:
    """One end of a range. `limit` is in the unit of the quantity that it bounds."""

    op: str
    limit: Expr


@frozen(slots=True)
class Ref:
    """An input or value. `bounds` is a range that this clause asks of it beyond its own; outside is an error."""

    name: str
    bounds: tuple[Bound, ...] = ()
    via: tuple[
        str, ...
    ] = ()  # loops, each over the items of the next: it is read at the item that they were drawn from


@frozen(slots=True)
class Before:
    """In an amendment, the amended value so far."""


@frozen(slots=True)
class Convert:
    operand: Expr
    factor: float
    source: Unit
    target: Unit


@frozen(slots=True)
class Negate:
    operand: Expr


@frozen(slots=True)
class Binary:
    op: str  # + - * / ^
    left: Expr
    right: Expr


@frozen(slots=True)
class Call:
    function: str
    arguments: tuple[Expr, ...]


@frozen(slots=True)
class Reduce:
    """One number from `body`, taken item by item over `lists`, of the items for which `where` holds."""

    function: str
    body: Expr
    lists: tuple[Expr, ...]
    where: Expr | None = None
    key: Expr | None = None  # if given, `body` is taken at the item where this is least or greatest


@frozen(slots=True)
class Map:
    """The same as a list. With no `lists`, it is a list of one."""

    body: Expr
    lists: tuple[Expr, ...]
    where: Expr | None = None


@frozen(slots=True)
class Each:
    """`of`, for each item of a list of records. Where that is a list too, they are joined."""

    repeat: str
    of: Expr


@frozen(slots=True)
class ListCall:
    function: str
    arguments: tuple[Expr, ...]


@frozen(slots=True)
class Nth:
    of: Expr
    number: Expr  # from 1


@frozen(slots=True)
class Position:
    """The number of the item in hand, from 1."""


@frozen(slots=True)
class Alternative:
    label: Text
    formula: Expr
    when: Expr | None


@frozen(slots=True)
class Extreme:
    """The least or greatest of the named alternatives that apply."""

    function: str
    alternatives: tuple[Alternative, ...]


@frozen(slots=True)
class Compare:
    op: str  # < <= > >= = !=
    left: Expr
    right: Expr
    unit: Unit = PURE  # of both sides


@frozen(slots=True)
class Logic:
    op: str  # and, or; `right` is needed only where `left` does not settle it
    left: Expr
    right: Expr


@frozen(slots=True)
class Not:
    operand: Expr


@frozen(slots=True)
class IsOneOf:
    subject: Expr
    options: tuple[Option, ...]


@frozen(slots=True)
class Given:
    """Whether the member gives this input itself."""

    name: str
    via: tuple[str, ...] = ()


@frozen(slots=True)
class Cap:
    op: str  # "at most" or "at least"
    operand: Expr
    limit: Expr


@frozen(slots=True)
class Branch:
    when: Expr | None  # None is `otherwise`
    result: Expr


@frozen(slots=True)
class Cases:
    """The first branch that holds. The last always has `when` None; a table has one branch for each cell."""

    branches: tuple[Branch, ...]
    is_table: bool = False
    cells: tuple[Expr, ...] = ()  # as written, for a table whose branches are the stretches between its points


@frozen(slots=True)
class Root:
    """The value of `unknown`, between `low` and `high`, at which the two sides agree."""

    unknown: str
    left: Expr
    right: Expr
    low: Expr
    high: Expr


@frozen(slots=True)
class Search:
    """The value of `unknown`, between `low` and `high`, at which `objective` is greatest or least."""

    unknown: str
    sense: str  # greatest or least
    objective: Expr
    low: Expr
    high: Expr
    breaks: Expr | None  # a list of the places where it may jump or bend


@frozen(slots=True)
class OutOfScope:
    reason: Text


Expr = (
    Number | Flag | Option | Ref | Before | Convert | Negate | Binary | Call | Reduce
    | Compare | Logic | Not | IsOneOf | Given | Cap | Cases | Root | OutOfScope
    | Map | Each | ListCall | Nth | Position | Extreme | Search
)  # fmt: skip


def children(node: Expr) -> tuple[Expr, ...]:
    match node:
        case Ref():
            return tuple(bound.limit for bound in node.bounds)
        case Binary() | Compare() | Logic():
            return node.left, node.right
        case Convert() | Negate() | Not():
            return (node.operand,)
        case Call() | ListCall():
            return node.arguments
        case Reduce():
            return _present(node.body, node.where, node.key)
        case Map():
            return _present(node.body, node.where)
        case Each():
            return (node.of,)
        case Nth():
            return node.of, node.number
        case Extreme():
            return _present(*(part for each in node.alternatives for part in (each.when, each.formula)))
        case Search():
            return _present(node.objective, node.low, node.high, node.breaks)
        case IsOneOf():
            return (node.subject,)
        case Cap():
            return node.operand, node.limit
        case Cases():
            return _present(*(part for branch in node.branches for part in (branch.when, branch.result)))
        case Root():
            return node.left, node.right, node.low, node.high
        case Number() | Flag() | Option() | Before() | Given() | OutOfScope() | Position():
            return ()
        case _:
            assert_never(node)


def _present(*parts: Expr | None) -> tuple[Expr, ...]:
    return tuple(part for part in parts if part is not None)


def walk(*roots: Expr | None) -> Iterator[Expr]:
    """Every node, parents first, left to right."""
    pending = [root for root in reversed(roots) if root is not None]
    while pending:
        node = pending.pop()
        yield node
        pending.extend(reversed(children(node)))


def names_in(*roots: Expr | None) -> tuple[str, ...]:
    return tuple(dict.fromkeys(node.name for node in walk(*roots) if isinstance(node, Ref | Given)))


def repeats_in(*roots: Expr | None) -> tuple[str, ...]:
    named = (
        (node.repeat,) if isinstance(node, Each) else node.via
        for node in walk(*roots)
        if isinstance(node, Each | Ref | Given)
    )
    return tuple(dict.fromkeys(name for names in named for name in names))


def constant(node: Expr) -> float | None:
    """What a column would hold for a number, an answer or an option; None for anything that must be worked out."""
    if isinstance(node, Convert):
        inner = constant(node.operand)
        return None if inner is None else inner * node.factor
    if isinstance(node, Option):
        return node.code
    return float(node.value) if isinstance(node, Number | Flag) else None
