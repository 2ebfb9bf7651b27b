"""Checked formulas. Every number is in a known unit, and each change of unit is a node of its own.

The evaluator, the report and the workbook all read these trees, so they cannot disagree.
`Cases`, `Cap`, `Root` and `OutOfScope` stand only at the top of a value's formula, in the order
Cap* > Cases? > Cap* > (Root | OutOfScope | arithmetic).
"""

from __future__ import annotations

import zlib
from collections.abc import Iterator
from dataclasses import dataclass

from kijun.text import Text
from kijun.units import PURE, Unit


@dataclass(frozen=True, slots=True)
class Number:
    value: float
    unit: Unit = PURE
    written: str = ""  # as in the rule file; "pi" for π


@dataclass(frozen=True, slots=True)
class Flag:
    value: bool


@dataclass(frozen=True, slots=True)
class Option:
    name: str
    label: Text

    @property
    def code(self) -> float:
        """What stands for this option in a column; the same in every pack."""
        return float(zlib.crc32(self.name.encode()))


@dataclass(frozen=True, slots=True)
class Bound:
    """One end of a range. `limit` is in the unit of the quantity that it bounds."""

    op: str
    limit: Expr


@dataclass(frozen=True, slots=True)
class Ref:
    """An input or value. `bounds` is a range that this clause asks of it beyond its own; outside is an error."""

    name: str
    bounds: tuple[Bound, ...] = ()


@dataclass(frozen=True, slots=True)
class Before:
    """In an amendment, the amended value so far."""


@dataclass(frozen=True, slots=True)
class Convert:
    operand: Expr
    factor: float
    source: Unit
    target: Unit


@dataclass(frozen=True, slots=True)
class Negate:
    operand: Expr


@dataclass(frozen=True, slots=True)
class Binary:
    op: str  # + - * / ^
    left: Expr
    right: Expr


@dataclass(frozen=True, slots=True)
class Call:
    function: str
    arguments: tuple[Expr, ...]


@dataclass(frozen=True, slots=True)
class Reduce:
    """`sum`, `mean`, `min`, `max` or `count` of `body`, taken item by item over the inputs in `lists`."""

    function: str
    body: Expr
    lists: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Compare:
    op: str  # < <= > >= = !=
    left: Expr
    right: Expr
    unit: Unit = PURE  # of both sides


@dataclass(frozen=True, slots=True)
class Logic:
    op: str  # and, or; `right` is needed only where `left` does not settle it
    left: Expr
    right: Expr


@dataclass(frozen=True, slots=True)
class Not:
    operand: Expr


@dataclass(frozen=True, slots=True)
class IsOneOf:
    subject: Expr
    options: tuple[Option, ...]


@dataclass(frozen=True, slots=True)
class Given:
    """Whether the member gives this input itself."""

    name: str


@dataclass(frozen=True, slots=True)
class Cap:
    op: str  # "at most" or "at least"
    operand: Expr
    limit: Expr


@dataclass(frozen=True, slots=True)
class Branch:
    when: Expr | None  # None is `otherwise`
    result: Expr


@dataclass(frozen=True, slots=True)
class Cases:
    """The first branch that holds. The last always has `when` None; a table has one branch for each cell."""

    branches: tuple[Branch, ...]
    is_table: bool = False


@dataclass(frozen=True, slots=True)
class Root:
    """The value of `unknown`, between `low` and `high`, at which the two sides agree."""

    unknown: str
    left: Expr
    right: Expr
    low: Expr
    high: Expr


@dataclass(frozen=True, slots=True)
class OutOfScope:
    reason: Text


Expr = (
    Number | Flag | Option | Ref | Before | Convert | Negate | Binary | Call | Reduce
    | Compare | Logic | Not | IsOneOf | Given | Cap | Cases | Root | OutOfScope
)  # fmt: skip


def children(node: Expr) -> tuple[Expr, ...]:
    match node:
        case Ref():
            return tuple(bound.limit for bound in node.bounds)
        case Binary() | Compare() | Logic():
            return node.left, node.right
        case Convert() | Negate() | Not():
            return (node.operand,)
        case Call():
            return node.arguments
        case Reduce():
            return (node.body,)
        case IsOneOf():
            return (node.subject,)
        case Cap():
            return node.operand, node.limit
        case Cases():
            return tuple(part for b in node.branches for part in (b.when, b.result) if part is not None)
        case Root():
            return node.left, node.right, node.low, node.high
    return ()


def walk(*roots: Expr | None) -> Iterator[Expr]:
    """Every node, parents first, left to right."""
    pending = [root for root in reversed(roots) if root is not None]
    while pending:
        node = pending.pop()
        yield node
        pending.extend(reversed(children(node)))


def names_in(*roots: Expr | None) -> tuple[str, ...]:
    return tuple(dict.fromkeys(node.name for node in walk(*roots) if isinstance(node, Ref | Given)))


def constant(node: Expr) -> float | None:
    """What a column would hold for a number, an answer or an option; None for anything that must be worked out."""
    if isinstance(node, Convert):
        inner = constant(node.operand)
        return None if inner is None else inner * node.factor
    if isinstance(node, Option):
        return node.code
    return float(node.value) if isinstance(node, Number | Flag) else None
