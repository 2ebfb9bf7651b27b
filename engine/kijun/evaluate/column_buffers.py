"""Whole columns, put together from blocks of rows."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kijun.evaluate.arithmetic import Data


class Gathered:
    """Named columns of one type. A column costs no memory for as long as every block gives the same scalar."""

    def __init__(self, names: Iterable[str], size: int, dtype: type) -> None:
        distinct = list(dict.fromkeys(names))
        # One allocation, because touching fresh pages costs more than the arithmetic does, and large pages cost less.
        self._columns: dict[str, NDArray[Any]] = dict(
            zip(distinct, np.empty((len(distinct), size), dtype), strict=True)
        )
        self._scalars: dict[str, Data] = {}

    @property
    def names(self) -> Iterable[str]:
        return self._columns

    def add(self, name: str, rows: slice, part: Data) -> None:
        """Blocks come in order."""
        scalar = self._scalars.get(name)
        if part.ndim == 0 and (rows.start == 0 or (scalar is not None and scalar.tobytes() == part.tobytes())):
            self._scalars[name] = part
            return
        if scalar is not None:
            self._columns[name][: rows.start] = self._scalars.pop(name)
        self._columns[name][rows] = part

    def __getitem__(self, name: str) -> NDArray[Any]:
        if name in self._scalars:
            self._columns[name][:] = self._scalars.pop(name)
        return self._columns[name]
