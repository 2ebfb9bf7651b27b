"""A ratio in print."""

from __future__ import annotations

from kijun.evaluate.status import Status
from kijun.explain.rounding import rounded_ratio
from kijun.typeset.numbers import keyed


def ratio_text(ratio: float | None, status: Status) -> str:
    return "" if ratio is None else keyed(rounded_ratio(ratio, status))
