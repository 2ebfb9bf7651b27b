"""Which check governs a member, and which of several members or load cases is the worst."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from kijun.evaluate.arithmetic import Data


def governing_among(status: Data, checks: Iterable[tuple[Data, Data]]) -> tuple[Data, Data]:
    """Of the checks (status, ratio) that share the member's status, the first with the greatest ratio.

    Gives its position, or -1, and its ratio.
    """
    index, ratio = np.full(np.shape(status), -1), np.full(np.shape(status), np.nan)
    for position, (codes, own) in enumerate(checks):
        decides = (codes == status) & ((index < 0) | (own > ratio) | (np.isnan(ratio) & ~np.isnan(own)))
        index, ratio = np.where(decides, position, index), np.where(decides, own, ratio)
    return index, ratio


def severity(status: int, ratio: float | None) -> tuple[int, float]:
    """A key under which the worst member, case or item is the greatest."""
    return status, -np.inf if ratio is None or np.isnan(ratio) else ratio
