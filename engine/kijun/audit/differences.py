"""Where two results of one member differ."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from kijun.evaluate.as_json import Json

_TOLERANCE = 1e-9  # machines differ in the last bits of sin, exp and the like
_SEARCH_TOLERANCE = 1e-6  # of the ends of a solved range
_WORDING = ("message", "uses")  # a later release may put these differently
_UNORDERED = ("cites", "missing", "waived")
_FIRST = ("id", "case", "calc", "status", "ratio")


@dataclass(frozen=True)
class Difference:
    field: str
    old: Any
    new: Any


def differences(old: Json, new: Json) -> list[Difference]:
    """Keys that only `new` has are passed over, since later releases add some; a check or a verdict is not."""
    old = dict.fromkeys(_FIRST) | old
    if isinstance(old.get("checks"), dict):
        old["checks"] = dict.fromkeys(new["checks"]) | old["checks"]
    tied = new["checks"].get(str(old.get("governing")))
    if (
        tied
        and tied["status"] == new["status"]
        and new["ratio"] is not None
        and _agree(tied["ratio"], new["ratio"], _TOLERANCE)
    ):
        del old["governing"]
    return list(_walk(old, new, ()))


def _walk(old: Any, new: Any, path: tuple[str, ...]) -> Iterator[Difference]:
    if isinstance(old, dict) and isinstance(new, dict):
        is_by_name = path in (("inputs",), ("values",), ("checks",))
        for key in old:
            if not is_by_name and key in _UNORDERED and _same_items(old[key], new.get(key)):
                continue
            if is_by_name or key not in _WORDING:
                yield from _walk(old[key], new.get(key), (*path, key))
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, (before, after) in enumerate(zip(old, new, strict=True)):
            yield from _walk(before, after, (*path, str(index)))
    elif not _agree(old, new, _SEARCH_TOLERANCE if path[:1] == ("solved",) else _TOLERANCE):
        yield Difference(".".join(path).removesuffix(".value"), _gist(old), _gist(new))


def _same_items(old: Any, new: Any) -> bool:
    return isinstance(old, list) and isinstance(new, list) and set(map(str, old)) == set(map(str, new))


def _agree(old: Any, new: Any, tolerance: float) -> bool:
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=tolerance, abs_tol=_TOLERANCE)
    return bool(old == new)


def _gist(thing: Any) -> Any:
    if isinstance(thing, list):
        return [_gist(item) for item in thing]
    return thing.get("value", thing.get("status")) if isinstance(thing, dict) else thing
