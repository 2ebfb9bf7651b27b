"""An input of the rules, with what a member holds for it, as the controls of a form."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

from kijun.explain.naming import NO, YES
from kijun.graph.model import Check, Input
from kijun.members.bars import parse_bars
from kijun.members.cells import as_text, is_blank, list_items, read_cell
from kijun.members.numerals import USUAL, CellError, narrowed, split_number
from kijun.report.checks import full_label
from kijun.text import NO_TEXT, Text
from kijun.units import Unit, UnitError, parse_unit

# Offered beside the declared unit. Any other can be typed after the number.
_USUAL_UNITS = """
    mm cm m  mm2 cm2 m2  mm3 cm3 m3  mm4 cm4 m4  kgf tf N kN  kgf*cm kgf*m tf*m N*mm kN*m
    kgf/cm kgf/m tf/m kN/m  kgf/mm2 kgf/cm2 kgf/m2 tf/m2 N/mm2 kN/m2  kgf/m3 tf/m3 kN/m3
"""
# An empty box for a moment starts in this. In kgf·cm, a 6.5 meant as t·m would pass every check.
_MOMENT = parse_unit("tf*m")


@dataclass(frozen=True, kw_only=True)
class Control:
    input: Input
    typed: str  # a number without its unit, the name of a choice, or whatever else the member holds
    unit: Unit | None = None  # None where a number was stored without the unit that it needs
    units: tuple[Unit, ...] = ()
    choices: tuple[tuple[str, Text], ...] = ()
    by: str = ""
    reason: str = ""

    @property
    def kind(self) -> str:
        return "list" if self.input.is_list else self.input.kind

    @property
    def default(self) -> Text:
        quantity = self.input
        if quantity.default is None:
            return NO_TEXT
        if quantity.kind == "number":
            return Text.same(f"{quantity.default:g} {quantity.unit.pretty}".strip())
        option = quantity.option(quantity.default)
        return option.label if option else YES if quantity.default else NO

    @property
    def hint(self) -> Text:
        """For an empty box."""
        bars = self.input.bars
        if self.default:
            return Text("既定: ", "Default: ") + self.default
        if bars and bars.source != self.input.name:
            return Text(f"空なら {bars.source} の鉄筋から", f"if empty, from the bars of {bars.source}")
        if bars:
            return Text("数値か 4-φ22 など", "a number, or 4-φ22")
        return Text("並び: 1; 2; 3", "a list: 1; 2; 3") if self.input.is_list else NO_TEXT


@dataclass(frozen=True)
class Waiver:
    name: str
    label: Text
    is_waived: bool
    by: str
    reason: str


def waivers_of(checks: Mapping[str, Check], waived: object) -> list[Waiver]:
    """One for each check, and for each waiver that names no check, so that it can be taken off."""
    signed = waived if isinstance(waived, Mapping) else {}
    labels = {name: Text.same(name) for name in signed} | {name: full_label(each) for name, each in checks.items()}
    names = dict.fromkeys([*checks, *signed])
    return [Waiver(name, labels[name], name in signed, *_signature(signed.get(name))) for name in names]


def _signature(cell: object) -> tuple[str, str]:
    return (as_text(cell.get("by")), as_text(cell.get("reason"))) if isinstance(cell, Mapping) else ("", "")


def control_of(quantity: Input, cell: object = None) -> Control:
    value, (by, reason) = cell.get("value") if isinstance(cell, Mapping) else cell, _signature(cell)
    value = tuple(value) if isinstance(value, list) else value
    if quantity.kind == "number":
        typed, unit = _split(quantity, value)
        offered = _units(quantity.unit)
        unit = unit and next(
            (each for each in offered if each.size == unit.size and each.dimension == unit.dimension), unit
        )
        units = tuple(dict.fromkeys(filter(None, (*offered, unit))))
        return Control(input=quantity, typed=typed, unit=unit, units=units, by=by, reason=reason)
    choices = {each.name: each.label for each in quantity.options} or {"true": YES, "false": NO}
    typed = _chosen(quantity, value)
    if typed:
        choices.setdefault(typed, Text.same(typed))
    return Control(input=quantity, typed=typed, choices=tuple(choices.items()), by=by, reason=reason)


def _units(declared: Unit) -> list[Unit]:
    usual = [unit for unit in map(parse_unit, _USUAL_UNITS.split()) if unit.dimension == declared.dimension]
    return usual if declared in usual else [declared, *(unit for unit in usual if unit.size != declared.size)]


def _chosen(quantity: Input, cell: object) -> str:
    try:
        code = read_cell(quantity, cell)
    except CellError:
        return as_text(cell)
    if not isinstance(code, float):
        return ""
    option = quantity.option(code)
    return option.name if option else as_text(bool(code))


def _split(quantity: Input, cell: object) -> tuple[str, Unit | None]:
    """What to show in the box, and in the list of units beside it."""
    if is_blank(cell):
        return "", _MOMENT if quantity.unit.dimension == _MOMENT.dimension else quantity.unit
    items = list_items(cell) if quantity.is_list else [narrowed(as_text(cell))]
    with suppress(CellError, UnitError):
        parts = [None if parse_bars(item) else split_number(item, USUAL) for item in items]
        rests = {part[1] for part in parts if part}
        if all(parts) and len(rests) == 1 and quantity.unit:
            rest = rests.pop()
            return "; ".join(item.removesuffix(rest).strip() for item in items), parse_unit(rest) if rest else None
    return as_text(cell), quantity.unit
