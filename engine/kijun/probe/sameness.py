"""Looks for a verdict that changes when the same member is written in other units or another order."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from kijun.evaluate.status import Status
from kijun.members.columns import Floats, Mask
from kijun.probe import columns as c
from kijun.probe.findings import Finding, witnesses
from kijun.probe.population import Population
from kijun.text import Text
from kijun.units import Unit, parse_unit

_SYSTEMS = (("N", "mm"), ("kN", "m"), ("kgf", "cm"), ("tf", "m"))
_UNITS = Text(
    "同じ部材を別の単位で書くと判定が変わります。差を 0 と比べる式は、a - b >= 0 ではなく a >= b と書いてください。",
    "The same member in other units gets another verdict. Where a difference is compared with 0, write a >= b, not a - b >= 0.",
)
_ORDER = Text(
    "並びの順序を変えると結果が変わります。順序に意味があるなら list ordered と宣言してください。",
    "The result depends on the order of the items. If that order means something, declare the input 'list ordered'.",
)


def differences(members: Population) -> Iterator[Finding]:
    calculation, size = members.calculation, len(members)
    inputs = members.inputs
    systems = [
        {name: unit for name, each in inputs.items() if (unit := _in(each.unit, *system))} for system in _SYSTEMS
    ]
    # Lists of numbers may run side by side, so if one has an order, the others keep theirs.
    keeps_numbers = any(each.is_ordered and not each.fields for each in inputs.values())
    lists = [
        each for each in inputs.values() if each.is_list and not each.is_ordered and (each.fields or not keeps_numbers)
    ]
    versions = [_retyped(members, units) for units in systems]
    for shift in (0, 1) if lists else ():
        reordered = {each.name: c.reordered(each, members.columns[each.name], shift) for each in lists}
        versions.append(replace(members, columns={**members.columns, **reordered}))
    together = sum(versions, members)
    outcomes = together.judged()
    own, kinds = outcomes.take(slice(size)), set()
    for index in range(len(versions)):
        start, kind = (index + 1) * size, "units" if index < len(systems) else "order"
        other = outcomes.take(slice(start, start + size))
        checks = own.checks != other.checks
        differs = checks.any(axis=0) | (own.status != other.status)
        if kind == "order":  # rules that refuse any other order do not depend on it
            checks |= _differ(own.ratios, other.ratios)
            differs |= (checks if len(checks) else _differ(own.results, other.results)).any(axis=0)
            differs &= other.status != Status.ERROR
        if differs.any() and kind not in kinds:
            kinds.add(kind)
            row = int(differs.argmax())
            check = list(calculation.checks)[checks[:, row].argmax()] if checks[:, row].any() else ""
            pair = witnesses(together.take([row, start + row]), check, systems[index] if kind == "units" else None)
            yield Finding(kind, "", check, _UNITS if kind == "units" else _ORDER, pair)


def _differ(own: Floats, other: Floats) -> Mask:
    return ~np.isclose(own, other, rtol=1e-3, atol=1e-6, equal_nan=True)


def _in(unit: Unit, force: str, length: str) -> Unit | None:
    forces, lengths, *others = unit.dimension
    if unit.is_pure or any(others) or lengths.denominator != 1 or forces.denominator != 1:
        return None
    return parse_unit(force) ** forces * parse_unit(length) ** lengths


def _retyped(members: Population, units: Mapping[str, Unit]) -> Population:
    inputs = members.calculation.inputs
    with np.errstate(all="ignore"):
        retyped = {name: c.by_way_of(inputs[name], column, units) for name, column in members.columns.items()}
    return replace(members, columns=retyped)
