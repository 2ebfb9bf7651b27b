"""Formulas that mean one thing on paper and would quietly give another: bare numbers beside degrees or per cent, and dates.

Per cent and degrees are pure numbers (10 % is 0.1), so the check of dimensions cannot see these.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping

from kijun.graph.functions import FUNCTIONS, Function
from kijun.language import formulas as f
from kijun.language.source import Span
from kijun.text import Text
from kijun.units import Unit

Doubt = tuple[Span, Text, Text]  # place, cause, mend
UnitOf = Callable[[f.Name], Unit]

_HAND_FACTORS = {"%": 100, "deg": 180}  # what people divide or multiply by to convert these themselves
_DATE = re.compile(r"(?:1[89]|2[01])\d\d(?:-(?:0?[1-9]|1[012])-[0-3]?\d|/(?:0[1-9]|1[012])/[0-3]\d)(?![\w.])")


def added_to(unit: Unit, formula: f.Formula, unit_of: UnitOf, *, is_first: bool) -> Doubt | None:
    """A formula with no unit, in a sum with a quantity in `unit`. `1 - loss` is plain enough."""
    if str(unit) == "%" and is_first and _is_number(formula, 1):
        return None
    return taken_as(unit, formula, unit_of)


def taken_as(unit: Unit, formula: f.Formula, unit_of: UnitOf) -> Doubt | None:
    """A formula with no unit, where `unit` is needed."""
    if str(unit) not in _HAND_FACTORS:
        return None
    is_angle, parts = str(unit) == "deg", list(formula.walk())
    units = [part.unit for part in parts if isinstance(part, f.Literal) and part.unit]
    units += [found for part in parts if isinstance(part, f.Name) and (found := unit_of(part))]
    for term in _terms(formula):
        is_whole_of_ratio = not is_angle and term is not formula and _is_number(term, 1) and unit not in units
        if _is_bare(term) and not is_whole_of_ratio:
            return _bare(term.span, unit)
        for factor in _factors(term):
            if _is_number(factor, _HAND_FACTORS[str(unit)]):
                return _converted_twice(factor.span, unit)
    if is_angle and not units and not any(map(_is_radians, parts)) and any(map(_is_bare, parts)):
        return _bare(formula.span, unit)
    return None


def as_argument(row: Function, argument: f.Formula, unit: Unit, bare_units: Mapping[str, Unit]) -> Doubt | None:
    span, parts = argument.span, list(argument.walk())
    in_degrees = any(isinstance(part, f.Name) and str(bare_units.get(part.name)) == "deg" for part in parts)
    if row.takes == "angle" and not unit and (_is_bare(argument) or (in_degrees and not any(map(_is_radians, parts)))):
        return _bare(span, "deg")
    if row.takes != "digits" or str(unit) not in _HAND_FACTORS:
        return None
    scale = (
        Text("ラジアン", "radians") if str(unit) == "deg" else Text("小数（10 % は 0.1）", "a fraction (10 % is 0.1)")
    )
    cause = Text(
        f"[{unit}] の値が、{scale.ja}に直してから丸められます。", f"This is rounded as {scale.en}, not in [{unit}]."
    )
    written = f"{row.name}({_operand(argument)} / 1 [{unit}]) * 1 [{unit}]"
    return span, cause, Text(f"丸める単位を書いてください: {written}", f"Say what it is rounded to: {written}")


def as_divisor(unit: Unit, divisor: f.Formula) -> Doubt | None:
    factors = [factor for name, power in unit.atoms if power == 1 and (factor := _HAND_FACTORS.get(name))]
    if factors and _is_number(divisor, factors[0]):
        return _converted_twice(divisor.span, "%" if factors[0] == 100 else "deg")
    return None


def as_date(literal: f.Literal) -> Doubt | None:
    start = literal.span
    if literal.unit or not (date := _DATE.match(start.source.text, start.start)):
        return None
    cause = Text(
        f"{date[0]} は日付ではなく、数の計算として読まれます。", f"{date[0]} is read as arithmetic, not as a date."
    )
    mend = Text(
        "日付は、pack.toml を format = 2 とし、input 名前 date と宣言して 1981-06-01 の形で書きます。計算なら記号の前後を空けてください。",
        "For a date, set format = 2 in pack.toml, declare 'input NAME date' and write it like 1981-06-01. "
        "For arithmetic, put spaces around the signs.",
    )
    if start.source.format > 1:
        mend = Text(
            "日付は 1981-06-01 の形で書きます。計算なら記号の前後を空けてください。",
            "Write a date like 1981-06-01. For arithmetic, put spaces around the signs.",
        )
    return Span(start.source, *date.span()), cause, mend


def _bare(span: Span, unit: Unit | str) -> Doubt:
    text = span.text
    written = f"{text} [{unit}]" if re.fullmatch(r"-?[\d.]+", text) else f"({text}) * 1 [{unit}]"
    if str(unit) == "deg":
        cause = Text(
            f"単位のない {text} は、度ではなくラジアンとして読まれます。",
            f"{text} has no unit, so it is read as radians, not degrees.",
        )
    else:
        cause = Text(
            f"単位のない {text} は、% ではなく倍率（1 が 100 %）として読まれます。",
            f"{text} has no unit, so it is read as a ratio (1 is 100 %), not as per cent.",
        )
    return (
        span,
        cause,
        Text(f"[{unit}] のつもりなら {written} と書いてください。", f"If you mean [{unit}], write {written}"),
    )


def _converted_twice(span: Span, unit: Unit | str) -> Doubt:
    cause = Text(
        f"[{unit}] は自動で換算されるので、この {span.text} で二重に換算されます。",
        f"[{unit}] converts by itself, so this {span.text} converts it twice.",
    )
    mend = Text(
        f"手書きの換算を消してください。換算でなければ、{span.text} を名前の付いた値にします。",
        f"Delete the conversion. If it is not one, make {span.text} a named value.",
    )
    return span, cause, mend


def _operand(formula: f.Formula) -> str:
    return f"({formula.span.text})" if isinstance(formula, f.Infix) else formula.span.text


def _is_number(formula: f.Formula, value: float) -> bool:
    return isinstance(formula, f.Literal) and formula.unit is None and formula.value == value


def _is_radians(formula: f.Formula) -> bool:
    if isinstance(formula, f.Function):
        return formula.name in FUNCTIONS and FUNCTIONS[formula.name].gives_angle
    return isinstance(formula, f.Name) and formula.name == "pi"


def _is_bare(formula: f.Formula) -> bool:
    """Made only of numbers with no unit, and not zero."""
    parts = list(formula.walk())
    numbers = [part for part in parts if isinstance(part, f.Literal)]
    is_constant = not any(isinstance(part, f.Name) or _is_radians(part) for part in parts)
    return is_constant and any(each.value for each in numbers) and all(each.unit is None for each in numbers)


def _terms(formula: f.Formula) -> Iterator[f.Formula]:
    """The parts that are in the unit of the whole."""
    parts: tuple[f.Formula, ...] = ()
    match formula:
        case f.Infix(op="+" | "-"):
            parts = (formula.left, formula.right)
        case f.Bracketed():
            parts = formula.items
        case f.Function() if formula.name in FUNCTIONS and FUNCTIONS[formula.name].takes == "alike":
            parts = formula.arguments
    if not parts or _is_bare(formula):
        yield formula
    else:
        for part in parts:
            yield from _terms(part)


def _factors(formula: f.Formula) -> Iterator[f.Formula]:
    """What a product is multiplied by."""
    if isinstance(formula, f.Infix) and formula.op in "*/":
        yield from _factors(formula.left)
        yield from _factors(formula.right) if formula.op == "*" else ()
    else:
        yield formula
