"""Spreadsheet formulas as trees, which can be measured and written before their cells have addresses."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

Plain = float | bool | str | None  # None is an empty cell

_LEVELS = dict.fromkeys(("=", "<>", "<", "<=", ">", ">="), 1) | {"+": 2, "-": 2, "*": 3, "/": 3, "^": 4}
_ADDRESS_LENGTH = 8


@dataclass(eq=False, repr=False, slots=True)  # a repr would spell out every cell that it reads
class Cell:
    content: Formula = None
    is_entry: bool = False  # its content differs from member to member, and a checker may change it
    address: str = ""


@dataclass(frozen=True, eq=False, slots=True)
class Cells:
    """A range in one column. It may be filled later; the cells between those listed are empty."""

    cells: Sequence[Cell]


@dataclass(frozen=True, slots=True)
class Apply:
    """A function or an infix operator, with its operands."""

    name: str
    operands: tuple[Formula, ...]
    length: int = field(compare=False)  # no less than that of its text, unless it reads another sheet
    depth: int = field(compare=False)


Formula = Plain | Cell | Cells | Apply


def f(name: str, *operands: Formula) -> Apply:
    length = len(name) + 2 + sum(length_of(operand) + 1 for operand in operands)
    return Apply(name, operands, length, (name not in _LEVELS) + max(map(depth_of, operands), default=0))


def length_of(formula: Formula) -> int:
    if isinstance(formula, Apply):
        return formula.length
    if isinstance(formula, Cell | Cells):
        return _ADDRESS_LENGTH * (1 + isinstance(formula, Cells))
    return len(written(formula))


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


def written(formula: Formula, least: int = 0) -> str:
    match formula:
        case Cell():
            return formula.address
        case Cells():
            return f"{formula.cells[0].address}:{formula.cells[-1].address.rpartition('!')[2]}"
        case Apply(name=name, operands=(left, right)) if name in _LEVELS:
            level = _LEVELS[name]
            text = f"{written(left, level + (level in (1, 4)))}{name}{written(right, level + 1)}"
            return f"({text})" if level < least else text
        case Apply():
            return f"{formula.name}({','.join(map(written, formula.operands))})"
        case bool():
            return "TRUE" if formula else "FALSE"
        case str():
            return '"' + formula.replace('"', '""') + '"'
        case None:
            return '""'
    text = repr(float(formula) + 0.0).removesuffix(".0").upper()
    return f"({text})" if formula < 0 and least else text
