"""What `kijun.load()` returns."""

from __future__ import annotations

from os import PathLike
from pathlib import Path
from typing import Any

from kijun.evaluate.results import Results
from kijun.graph.rulebook import Rulebook
from kijun.members.frames import batch_from_columns


class Book:
    def __init__(self, rules: str | PathLike[str] | None = None) -> None:
        self._rulebook = Rulebook.open(None if rules is None else Path(rules))

    def check(self, calc: str, columns: Any) -> Results:
        """Checks members given as a dict of arrays, or a polars or pandas frame, with headers such as `b [cm]`."""
        return Results(batch_from_columns(self._rulebook.calculation(calc), columns))
