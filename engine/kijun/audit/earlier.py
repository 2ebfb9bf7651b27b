"""Puts a recomputed member in the terms of the release that recorded it. No verdict or amount is taken from the record."""

from __future__ import annotations

from kijun.audit.claims import factor_between
from kijun.evaluate.as_json import Json
from kijun.evaluate.trace import Trace
from kijun.graph.nodes import Option

_REMARKS = ("problems", "notices")  # releases differ in what they point out beside a verdict


def as_recorded(new: Json, old: Json, trace: Trace | None) -> Json:
    member = new | {key: old[key] for key in _REMARKS if key in old}
    member["checks"] = {name: _in_unit(check, old["checks"].get(name, {})) for name, check in new["checks"].items()}
    for group in ("inputs", "values"):
        # It may have worked out what is now passed over, such as a rule that an amendment replaces.
        skipped = (name for name in old[group] if name not in new[group])
        member[group] = new[group] | {name: old[group][name] | _amount(trace, name) for name in skipped}
    return member


def _in_unit(check: Json, old: Json) -> Json:
    """Releases differ in which side of a comparison gives it its unit."""
    if (unit := str(old.get("unit", check["unit"]))) == check["unit"] or not (
        factor := factor_between(check["unit"], unit)
    ):
        return check
    return check | {"unit": unit} | {side: check[side] and check[side] * factor for side in ("demand", "limit")}


def _amount(trace: Trace | None, name: str) -> Json:
    if not trace or trace.is_refused or not (name in trace.calculation.values or name in trace.calculation.inputs):
        return {"value": None, "unit": None}
    result = trace.result(name)
    value = result.name if isinstance(result, Option) else list(result) if isinstance(result, tuple) else result
    return {"value": value, "unit": str(trace.calculation.quantity(name).unit)}
