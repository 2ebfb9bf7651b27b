"""The values that `--values` adds to a table of results."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from kijun.evaluate.run import Run
from kijun.graph.model import Calculation, Quantity
from kijun.members.columns import Floats
from kijun.problems import refusal, suggest
from kijun.text import Text
from kijun.units import DATE


@dataclass(frozen=True)
class Chosen:
    """One column. A name that two calculations give in different units has a column for each."""

    header: str
    kind: str
    quantities: dict[Calculation, Quantity]

    @property
    def name(self) -> str:
        return next(iter(self.quantities.values())).name

    def numbers(self, run: Run) -> Floats:
        """NaN for a member that has no such value."""
        numbers = np.full(len(run), np.nan)
        for group, results in zip(run.members.groups, run.results, strict=True):
            if results.calculation in self.quantities:
                numbers[group.positions] = results.numbers(self.name)
        return numbers

    @property
    def words(self) -> dict[float, str]:
        """What each number stands for, if this is a choice."""
        return {option.code: option.name for quantity in self.quantities.values() for option in quantity.options}


def choose_values(asked: Sequence[str], calculations: Sequence[Calculation], taken: Sequence[str]) -> list[Chosen]:
    """`asked` may hold several names with commas between. `taken` are the headers that the table already has."""
    names = dict.fromkeys(name for each in asked for name in each.replace(",", " ").replace("、", " ").split())
    known = {calculation: {each.name: each for each in _single(calculation)} for calculation in calculations}
    chosen: dict[tuple[str, str], Chosen] = {}
    headers = set(taken)
    for name in names:
        if not (having := {calculation: own[name] for calculation, own in known.items() if name in own}):
            cause = Text(
                f"このファイルの計算に「{name}」という値はありません。",
                f"No calculation in this file has a value '{name}'.",
            )
            raise refusal("--values", cause, suggest(name, (each for own in known.values() for each in own)))
        for calculation, quantity in having.items():
            kind = "date" if quantity.unit == DATE else quantity.kind
            header = f"{name} [{quantity.unit}]" if quantity.unit and kind != "date" else name
            if (key := (header, kind)) not in chosen:
                chosen[key] = Chosen(f"{header} ({kind})" if header in headers else header, kind, {})
                headers.add(header)
            chosen[key].quantities[calculation] = quantity
    return list(chosen.values())


def _single(calculation: Calculation) -> Iterator[Quantity]:
    yield from (value for value in calculation.values.values() if not (value.is_scope or value.is_list or value.per))
    yield from (each for each in calculation.inputs.values() if not each.is_list)
