"""What differs between members that share a layout: where each such cell gets its content from."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto

from kijun.graph import nodes as n
from kijun.graph.model import Calculation, Input
from kijun.workbook.formulas import Formula

Path = tuple[tuple[str, int], ...]  # a list of records and an index, for each level down to an item


@dataclass(frozen=True)
class Form:
    """How much is typed for a member, or for one item of a list."""

    list_room: int = 0
    bar_groups: tuple[tuple[str, int], ...] = ()  # how many, for each input that is written as bars
    records: tuple[tuple[str, tuple[Form, ...]], ...] = ()
    is_blank: bool = False  # an item that is there, although nothing is typed in it


@dataclass(frozen=True)
class Shape:
    calculation: Calculation
    form: Form
    waived: tuple[str, ...] = ()
    replaced: tuple[str, ...] = ()  # values that are given in place of their formulas
    is_taken_from: bool = False


@dataclass(frozen=True)
class Typed:
    path: Path
    quantity: Input
    index: int = 0  # of an item in a list of numbers, or of a group of bars
    part: str = ""  # of a group of bars


@dataclass(frozen=True)
class Turn:
    """One step from the member to where an unknown stands: into an item, or to a trial of another unknown."""

    name: str
    number: Formula
    is_item: bool = False


@dataclass(frozen=True, eq=False)
class Found:
    """A root or the place of a search, as the engine finds it."""

    calculation: Calculation
    node: n.Root | n.Search
    trail: tuple[Turn, ...]
    is_sought: Formula


@dataclass(frozen=True)
class FaultOf:
    found: Found


class Fact(Enum):
    WAIVER = auto()
    REFUSAL = auto()  # the code of a fault that no entry can mend
    NOTICES = auto()  # how many there are that the sheet does not work out
    GIVER_CHANGED = auto()  # whether an entry has changed in a member that this one takes a value from
