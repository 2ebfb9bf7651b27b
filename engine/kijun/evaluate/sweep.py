"""One member, with one of its quantities run through a range."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from kijun.evaluate.frame import Frame, evaluating
from kijun.graph.model import Calculation
from kijun.members.columns import Column, Floats


def swept(calculation: Calculation, member: Mapping[str, Column], x: str, xs: Floats, y: str) -> Floats:
    """`y` at each of `xs`, NaN where it has no value. `member` has columns of one row."""
    copies = np.zeros(len(xs), np.intp)
    frame = Frame(
        calculation, len(xs), {name: column.take(copies) for name, column in member.items()} | {x: Column(xs)}
    )
    with evaluating():
        frame.get(y, None)
    return np.broadcast_to(frame.column(y), len(xs)).astype(np.float64)
