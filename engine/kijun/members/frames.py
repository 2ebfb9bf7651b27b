"""Columns from Python to a batch."""

from __future__ import annotations

from typing import Any

import numpy as np

from kijun.graph.model import Calculation
from kijun.members.columns import Batch, Column
from kijun.units import parse_unit


def batch_from_columns(calculation: Calculation, columns: Any) -> Batch:
    typed = {}
    for header, cells in columns.items():
        name, _, unit = header.partition("[")
        quantity = calculation.inputs[name.strip()]
        if quantity.kind == "choice":
            cells = [next(o.code for o in quantity.options if o.name == cell) for cell in cells]
        data = np.asarray(cells, dtype=np.float64)
        factor = parse_unit(unit.rstrip("]")).factor_to(quantity.unit)
        typed[quantity.name] = Column(data if factor == 1 else data * factor)
    return Batch(calculation, len(data), typed)
