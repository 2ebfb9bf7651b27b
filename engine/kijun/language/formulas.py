"""Formulas as written, before names and units are checked."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, fields

from kijun.language.source import Span
from kijun.text import Text
from kijun.units import Unit


@dataclass(frozen=True, slots=True)
class Words:
    """`"日本語" / "English"`, and where each half stands (quotes included)."""

    text: Text
    ja: Span
    en: Span


@dataclass(frozen=True, slots=True)
class Formula:
    span: Span

    def walk(self) -> Iterator[Formula]:
        yield self
        for slot in fields(self):
            held = getattr(self, slot.name)
            for part in held if isinstance(held, tuple) else (held,):
                if isinstance(part, Formula):
                    yield from part.walk()


@dataclass(frozen=True, slots=True)
class Literal(Formula):
    value: float
    digits: Span  # the number without its unit
    unit: Unit | None


@dataclass(frozen=True, slots=True)
class Answer(Formula):
    value: bool


@dataclass(frozen=True, slots=True)
class Name(Formula):
    name: str


@dataclass(frozen=True, slots=True)
class Quoted(Formula):
    text: str


@dataclass(frozen=True, slots=True)
class Bracketed(Formula):
    """One item is grouping; more are a point or a list."""

    items: tuple[Formula, ...]


@dataclass(frozen=True, slots=True)
class Prefix(Formula):
    op: str  # - or not
    operand: Formula


@dataclass(frozen=True, slots=True)
class Infix(Formula):
    op: str  # + - * / ^ and or
    left: Formula
    right: Formula


@dataclass(frozen=True, slots=True)
class Chain(Formula):
    ops: tuple[str, ...]
    operands: tuple[Formula, ...]


@dataclass(frozen=True, slots=True)
class Is(Formula):
    subject: Formula
    options: tuple[Name, ...]
    negated: bool


@dataclass(frozen=True, slots=True)
class Function(Formula):
    name: str
    arguments: tuple[Formula, ...]


@dataclass(frozen=True, slots=True)
class Capped(Formula):
    op: str  # "at most" or "at least"
    operand: Formula
    limit: Formula


@dataclass(frozen=True, slots=True)
class Solve(Formula):
    left: Formula
    right: Formula
    low: Formula
    high: Formula


@dataclass(frozen=True, slots=True)
class Outside(Formula):
    reason: Words | None


@dataclass(frozen=True, slots=True)
class Search(Formula):
    sense: str  # greatest or least
    objective: Formula
    low: Formula
    high: Formula
    breaks: Formula | None = None


@dataclass(frozen=True, slots=True)
class Filtered(Formula):
    """`FORMULA where CONDITION`, as the argument of a function on lists."""

    operand: Formula
    where: Formula


@dataclass(frozen=True, slots=True)
class Alternative(Formula):
    label: Words
    operand: Formula
    when: Formula | None


@dataclass(frozen=True, slots=True)
class Record(Formula):
    """`{x = 0, P = 2 [tf]}`, in an example."""

    names: tuple[Name, ...]
    values: tuple[Formula, ...]
