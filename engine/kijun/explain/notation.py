"""Mathematics as it is read, with its brackets and digits settled. `typeset` draws it as text, HTML or Word's."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Literal, assert_never

from kijun.dates import date_text
from kijun.explain.rounding import Rounded
from kijun.text import Text
from kijun.units import DATE, Unit


class Level(IntEnum):
    """How tightly a piece binds. One that binds less than its place needs takes brackets."""

    OR = 0
    AND = 1
    RELATION = 2
    SUM = 3
    SIGN = 4
    SLASH = 5
    PRODUCT = 6
    FRACTION = 7
    POWER = 8
    ATOM = 9


@dataclass(frozen=True, slots=True)
class Figure:
    """A number. `name` is the input or value that it is; `path` is its place in the member's results."""

    number: Rounded
    name: str = ""
    path: str = ""  # values/sigma_c
    restated_in: Unit | None = None  # if it is not in the declared unit
    is_result: bool = False


@dataclass(frozen=True, slots=True)
class Symbol:
    text: str  # σ_ca: what follows the first underscore is the subscript
    name: str = ""


@dataclass(frozen=True, slots=True)
class Words:
    text: Text
    name: str = ""
    is_result: bool = False


@dataclass(frozen=True, slots=True)
class Sign:
    """An operator or a separator. A tight one has no space around it; "" is the product in `2a`."""

    text: str
    is_tight: bool = False


@dataclass(frozen=True, slots=True)
class Measure:
    """The unit of what stands before it."""

    unit: Unit


@dataclass(frozen=True, slots=True)
class Row:
    """An `equation` breaks at its `=`; a `factor` changes a unit; `si` restates what stands before it."""

    parts: tuple[Math, ...]
    level: Level = Level.ATOM
    role: Literal["", "equation", "factor", "si"] = ""

    def __bool__(self) -> bool:
        return bool(self.parts)


@dataclass(frozen=True, slots=True)
class Fraction:
    top: Math
    bottom: Math


@dataclass(frozen=True, slots=True)
class Radical:
    inner: Math
    index: int = 2


@dataclass(frozen=True, slots=True)
class Power:
    base: Math
    exponent: Math


@dataclass(frozen=True, slots=True)
class Fenced:
    inner: Math
    marks: str = "()"  # the opening and the closing one


@dataclass(frozen=True, slots=True)
class Applied:
    """A function that is written as a word before brackets."""

    function: str
    arguments: tuple[Math, ...]
    word: str  # log_10: what follows an underscore is a subscript


Math = Figure | Symbol | Words | Sign | Measure | Row | Fraction | Radical | Power | Fenced | Applied

NOTHING = Row(())
PI = Symbol("π")
DASH = Words(Text.same("—"))
EQUALS, COMMA, SEMICOLON, COLON, ARROW, SPACE = map(Sign, ("=", ",", ";", ":", "→", " "))


def level_of(math: Math) -> Level:
    if isinstance(math, Figure):
        return Level.SIGN if math.number.value < 0 else Level.PRODUCT if math.number.exponent else Level.ATOM
    if isinstance(math, Row):
        return math.level
    if isinstance(math, Fraction):
        return Level.FRACTION
    return Level.POWER if isinstance(math, Power | Radical | Applied) else Level.ATOM


def at_least(level: Level, math: Math) -> Math:
    return math if level_of(math) >= level else Fenced(math)


def row(*parts: Math, level: Level = Level.RELATION) -> Row:
    return Row(parts, level)


def joined(parts: Iterable[Math], sign: Math, level: Level = Level.OR) -> Math:
    pieces = [piece for part in parts for piece in (sign, part)][1:]
    return pieces[0] if len(pieces) == 1 else Row(tuple(pieces), level) if pieces else NOTHING


def equation(forms: Iterable[Math]) -> Row:
    return Row(tuple(piece for form in forms for piece in (EQUALS, form))[1:], Level.RELATION, "equation")


def slashed(top: Math, bottom: Math) -> Row:
    """A division on one line."""
    return Row((at_least(Level.PRODUCT, top), Sign("/", True), at_least(Level.POWER, bottom)), Level.SLASH)


def dated(math: Math, unit: Unit) -> Math:
    """As a date, if it is one."""
    if unit != DATE:
        return math
    if isinstance(math, Figure):
        day = math.number.value
        return replace(math, number=Rounded(day, date_text(day), 0, 1.0, is_date=True), path="")
    return replace(math, parts=tuple(dated(part, unit) for part in math.parts)) if isinstance(math, Row) else math


def with_unit(math: Math, unit: Unit) -> Math:
    if not unit or unit == DATE:
        return dated(math, unit)
    return Row((math, Measure(unit)), min(level_of(math), Level.PRODUCT))


def parts_of(math: Math) -> tuple[Math, ...]:
    match math:
        case Row():
            return math.parts
        case Fraction():
            return math.top, math.bottom
        case Power():
            return math.base, math.exponent
        case Radical() | Fenced():
            return (math.inner,)
        case Applied():
            return math.arguments
        case Figure() | Symbol() | Words() | Sign() | Measure():
            return ()
        case _:
            assert_never(math)


def leaves(math: Math) -> Iterator[Math]:
    """Left to right."""
    pending = [math]
    while pending:
        if parts := parts_of(part := pending.pop()):
            pending += reversed(parts)
        elif not isinstance(part, Row):
            yield part


def reading(math: Math) -> tuple[object, ...]:
    """What the eye sees, for telling whether two forms say the same."""
    if isinstance(math, Figure):
        return (math.number.value,)
    if isinstance(math, Symbol | Words):
        return (math.text,)
    if isinstance(math, Sign | Measure):
        return (math,)
    seen = tuple(each for part in parts_of(math) for each in reading(part))
    return seen if isinstance(math, Row) else (type(math), *seen)


def has_figures(math: Math) -> bool:
    return any(isinstance(leaf, Figure) for leaf in leaves(math))
