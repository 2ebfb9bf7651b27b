"""Formulas as written, before names and units are checked."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import fields

from kijun.frozen import frozen
from kijun.language.source import Span
from kijun.text import Text
from kijun.units import Unit


@frozen(slots=True)
class Words:
    """`"日本語" / "English"`, and where each half stands (quotes included)."""

    text: Text
    ja: Span
    en: Span


@frozen(slots=True)
class Formula:
    span: Span

    def walk(self) -> Iterator[Formula]:
        yield self
        for slot in fields(self):
            held = getattr(self, slot.name)
            for part in held if isinstance(held, tuple) else (held,):
                if isinstance(part, Formula):
                    yield from part.walk()


@frozen(slots=True)
class Literal(Formula):
    value: float
    digits: Span  # the number without its unit
    unit: Unit | None


@frozen(slots=True)
class Answer(Formula):
    value: bool


@frozen(slots=True)
class Name(Formula):
    name: str


@frozen(slots=True)
class Quoted(Formula):
    text: str


@frozen(slots=True)
class Bracketed(Formula):
    """One item is grouping; more are a point or a list."""

    items: tuple[Formula, ...]


@frozen(slots=True)
class Prefix(Formula):
    op: str  # - or not
    operand: Formula


@frozen(slots=True)
class Infix(Formula):
    op: str  # + - * / ^ and or
    left: Formula
    right: Formula


@frozen(slots=True)
class Chain(Formula):
    ops: tuple[str, ...]
    operands: tuple[Formula, ...]


@frozen(slots=True)
class Is(Formula):
    subject: Formula
    options: tuple[Name, ...]
    negated: bool


@frozen(slots=True)
class Function(Formula):
    name: str
    arguments: tuple[Formula, ...]


@frozen(slots=True)
class Capped(Formula):
    op: str  # "at most" or "at least"
    operand: Formula
    limit: Formula


@frozen(slots=True)
class Solve(Formula):
    left: Formula
    right: Formula
    low: Formula
    high: Formula


@frozen(slots=True)
class Outside(Formula):
    reason: Words | None


@frozen(slots=True)
class Search(Formula):
    sense: str  # greatest or least
    objective: Formula
    low: Formula
    high: Formula
    breaks: Formula | None = None


@frozen(slots=True)
class Filtered(Formula):
    """`FORMULA where CONDITION`, as the argument of a function on lists."""

    operand: Formula
    where: Formula


@frozen(slots=True)
class Alternative(Formula):
    label: Words
    operand: Formula
    when: Formula | None


@frozen(slots=True)
class Record(Formula):
    """`{x = 0, P = 2 [tf]}`, in an example."""

    names: tuple[Name, ...]
    values: tuple[Formula, ...]
