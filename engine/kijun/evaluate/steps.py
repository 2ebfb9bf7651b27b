"""What a trace says about one member's inputs, values and checks."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TypeAlias

from kijun.evaluate.status import Fault, Status
from kijun.frozen import frozen
from kijun.graph.model import Amendment, Check, Cite, Input, Value
from kijun.graph.nodes import Expr, Option
from kijun.members.columns import BarGroup, Signed, Taken

# A number in its declared unit, an answer, an option, a list, or None where there is none.
# A record maps its fields' short names to their results.
Result: TypeAlias = "float | bool | Option | tuple[Result, ...] | Mapping[str, Result] | None"


@frozen(kw_only=True)
class InputUse:
    input: Input
    result: Result
    origin: str  # given, default, bars or missing
    is_used: bool
    bars: tuple[tuple[BarGroup, float], ...] = ()  # each group, and what one of its bars measures
    width_mm: float | None = None  # what a spacing was counted over
    decision: Signed | None = None
    taken: tuple[Taken, ...] = ()


@frozen(kw_only=True)
class Choice:
    """Which of a value's cases was taken."""

    when: Expr | None  # None for `otherwise`
    rejected: tuple[Expr, ...]  # the earlier conditions, which did not hold
    is_table: bool


@frozen(kw_only=True)
class AmendmentUse:
    amendment: Amendment
    applied: bool
    before: Result
    after: Result


@frozen(kw_only=True)
class Step:
    value: Value
    result: Result
    status: Status  # OK if it has a result
    faults: tuple[Fault, ...]  # its own, and those of what it uses
    formula: Expr | None  # the case taken, with its caps; None if no case could be chosen
    choice: Choice | None
    base: Result  # before any amendment
    amendments: tuple[AmendmentUse, ...]
    uses: tuple[str, ...]  # the inputs and values that it read, scopes included
    cites: tuple[Cite, ...]  # with those of the amendments that applied, and of a value that it passes on
    passes_on: str = ""  # the quantity that it merely repeats, if it does


@frozen(kw_only=True)
class Verdict:
    check: Check
    status: Status
    unwaived: Status  # what it would be without its waiver
    demand: float | None  # the left and right sides of `check.comparison`, in its unit
    limit: float | None
    ratio: float | None
    faults: tuple[Fault, ...]
    uses: tuple[str, ...]
    cites: tuple[Cite, ...]  # with those of the amendments that changed its sides
    waiver: Signed | None
    item: tuple[int, ...] = ()  # for a check of items, the index of the worst in each repeat down to `check.per`
