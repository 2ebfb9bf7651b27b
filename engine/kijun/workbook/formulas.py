"""Spreadsheet formulas as trees, which can be measured and written before their cells have addresses."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

Plain = float | bool | str | None  # None is an empty cell

LEVELS = dict.fromkeys(("=", "<>", "<", "<=", ">", ">="), 1) | {"+": 2, "-": 2, "*": 3, "/": 3, "^": 4}
_LEAF_LENGTH = 8


@dataclass(eq=False, repr=False, slots=True)  # a repr would spell out every cell that it reads
class Cell:
    """One that no row gives a place is a working cell, which gets one when a formula first reads it."""

    content: Formula = None
    source: object = None  # for a cell that differs from member to member, what it holds; see origins.py
    block: Cells | None = None
    sheet: int = 0
    row: int = -1
    column: int = 0
    address: str = ""


@dataclass(frozen=True, eq=False, slots=True)
class Cells:
    """A range. It may be filled later, and its cells need not stand together."""

    cells: Sequence[Cell]


@dataclass(eq=False, slots=True)
class Apply:
    """A function or an infix operator, with its operands."""

    name: str
    operands: tuple[Formula, ...]
    length: int  # about that of its text
    depth: int
    digest: int = 0

    def __hash__(self) -> int:
        self.digest = self.digest or hash((self.name, self.operands))
        return self.digest

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Apply) and self.name == other.name and self.operands == other.operands


Formula = Plain | Cell | Cells | Apply


def f(name: str, *operands: Formula) -> Apply:
    length, depth = len(name) + 2, 0
    for operand in operands:
        if isinstance(operand, Apply):
            length, depth = length + operand.length + 1, max(depth, operand.depth)
        else:
            length += _LEAF_LENGTH
    return Apply(name, operands, length, depth + (name not in LEVELS))


def length_of(formula: Formula) -> int:
    return formula.length if isinstance(formula, Apply) else _LEAF_LENGTH


def depth_of(formula: Formula) -> int:
    return formula.depth if isinstance(formula, Apply) else 0


def choose(condition: Formula, then: Formula, otherwise: Formula) -> Formula:
    if isinstance(condition, bool):
        return then if condition else otherwise
    return f("IF", condition, then, otherwise)


def all_of(*conditions: Formula) -> Formula:
    return _joined("AND", conditions, neutral=True)


def any_of(*conditions: Formula) -> Formula:
    return _joined("OR", conditions, neutral=False)


def _joined(name: str, conditions: Sequence[Formula], neutral: bool) -> Formula:
    parts = [part for part in _flattened(name, conditions) if part is not neutral]
    if any(part is (not neutral) for part in parts):
        return not neutral
    return f(name, *parts) if len(parts) > 1 else parts[0] if parts else neutral


def greatest(*codes: Formula) -> Formula:
    """Of numbers that are never negative."""
    parts = [part for part in _flattened("MAX", codes) if part != 0]
    return f("MAX", *parts) if len(parts) > 1 or any(isinstance(p, Cells) for p in parts) else parts[0] if parts else 0


def _flattened(name: str, parts: Sequence[Formula]) -> list[Formula]:
    nested = (part.operands if isinstance(part, Apply) and part.name == name else (part,) for part in parts)
    return list(dict.fromkeys(part for inner in nested for part in inner))


def conjuncts(condition: Formula) -> tuple[Formula, ...]:
    if isinstance(condition, Apply) and condition.name == "AND":
        return condition.operands
    return () if condition is True else (condition,)


def kept(formula: Formula) -> Formula:
    """In a working cell, so that it is worked out once however often it is read."""
    return Cell(formula) if isinstance(formula, Apply) else formula


def block(formulas: Iterable[Formula]) -> Cells:
    """Working cells that stand together."""
    cells = Cells([Cell(formula) for formula in formulas])
    for cell in cells.cells:
        cell.block = cells
    return cells
