"""What is solved for: an input, one item of a list (`plates.2.h`), or a list's total in its proportions (`axles.P`)."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from kijun.evaluate.cursor import Cursor
from kijun.evaluate.frame import Frame, evaluating
from kijun.evaluate.judge import ask
from kijun.evaluate.ragged import Ragged
from kijun.graph.model import Calculation, Input
from kijun.graph.nodes import constant
from kijun.members.cells import list_items
from kijun.members.columns import Batch, Column, Floats, Mask
from kijun.members.headers import Header, matcher_for
from kijun.members.records import items_of
from kijun.text import NO_TEXT, Text
from kijun.units import DATE


@dataclass(frozen=True)
class Unknown:
    owner: str  # the input, or the list that it is part of
    field: str = ""
    item: int = 0  # from 1; 0 for the whole

    @classmethod
    def named(cls, written: str, calculation: Calculation) -> Unknown | None:
        for owner in calculation.inputs.values():
            if written == owner.name:
                return cls(owner.name)
            if owner.is_list and written.startswith(f"{owner.name}."):
                first, _, rest = (path := written.removeprefix(f"{owner.name}.")).partition(".")
                item, field = (
                    (int(first), rest) if first.isdecimal() and 0 < int(first[:9]) == int(first) else (0, path)
                )
                if field in ([each.short for each in owner.fields] or [""]) and (item or field):
                    return cls(owner.name, field, item)
        return None

    @property
    def name(self) -> str:
        return ".".join(filter(None, (self.owner, str(self.item or ""), self.field)))

    @property
    def declared_name(self) -> str:
        return f"{self.owner}.{self.field}" if self.field else self.owner

    def declared_in(self, calculation: Calculation) -> Input | None:
        owner = calculation.inputs.get(self.owner)
        if owner and self.field:
            return next((each for each in owner.fields if each.short == self.field), None)
        return owner if owner and (not self.item or (owner.is_list and not owner.fields)) else None

    def is_total_in(self, calculation: Calculation) -> bool:
        return calculation.inputs[self.owner].is_list and not self.item

    def input_in(self, calculation: Calculation) -> Input | None:
        """As an input of its own would be."""
        if (declared := self.declared_in(calculation)) is None:
            return None
        owner = calculation.inputs[self.owner]
        single = replace(declared, is_whole=True) if declared.unit == DATE else declared
        if not owner.is_list or declared.fields:
            return single
        label = owner.label + (Text(f" {self.item}番目", f", item {self.item}") if self.item else NO_TEXT)
        label += Text("の", ": ") + declared.label if self.field else NO_TEXT
        single = replace(single, name=self.name, label=label, per="", is_list=False)
        if self.item:
            return replace(single, symbol=f"{single.symbol}{',' if '_' in single.symbol else '_'}{self.item}")
        signs = tuple(bound for bound in single.bounds if constant(bound.limit) == 0)
        return replace(
            single, label=label + Text("の合計", ", total"), symbol=f"Σ{single.symbol}", bounds=signs, is_whole=False
        )

    def is_in(self, batch: Batch) -> Mask:
        """The members whose list has the item, or proportions to keep."""
        owner, column = batch.calculation.inputs[self.owner], batch.columns.get(self.owner)
        if not owner.is_list or (owner.fields and not self.field):
            return np.ones(batch.size, bool)
        if column is None or column.lengths is None:
            return np.zeros(batch.size, bool)
        if self.item:
            return column.lengths >= self.item
        numbers = self._numbers(batch.calculation, batch.columns, batch.size)
        return np.bincount(numbers.owner, numbers.flat, batch.size).astype(bool)

    def _numbers(self, calculation: Calculation, columns: Mapping[str, Column], size: int) -> Ragged:
        """Of every item, whether typed, read from bars or a default; none for a member that lacks any."""
        members = Cursor(Frame(calculation, size, columns), None, "")
        with evaluating():
            numbers: Ragged = ask(members, self.declared_name).only(members.sound)
        return numbers

    def set_to(self, x: Floats, calculation: Calculation, columns: Mapping[str, Column]) -> dict[str, Column]:
        """`columns`, with `x` in the calculation's own unit for each row. A list must be there, and long enough."""
        if not calculation.inputs[self.owner].is_list:
            return {**columns, self.owner: Column(x)}
        column = columns[self.owner]
        assert column.lengths is not None
        spans = Ragged.packed(column.lengths)
        if column.starts is None:
            fields, own = {}, Column(column.data[spans.owner, spans.position])
        else:
            fields = {
                name: each.take(column.starts[spans.owner] + spans.position) for name, each in column.fields.items()
            }
            own = fields.get(self.field, Column(np.zeros(spans.total), np.ones(spans.total, bool)))
        if self.item:
            chosen = spans.position == self.item - 1
            own = replace(
                own,
                data=np.where(chosen, x[spans.owner], own.data),
                missing=None if own.missing is None else own.missing & ~chosen,
                bar_codes=None if own.bar_codes is None else np.where(chosen, -1, own.bar_codes),
            )
        else:
            numbers = self._numbers(calculation, columns, len(x)).flat
            own = Column(numbers * (x / np.bincount(spans.owner, numbers, len(x)))[spans.owner])
        if column.starts is not None:
            return {**columns, self.owner: Column.of_items(column.lengths, fields | {self.field: own}, column.missing)}
        data = column.data.copy()
        data[spans.owner, spans.position] = own.data
        return {**columns, self.owner: replace(column, data=data)}

    def written_into(self, entry: Mapping[str, Any], text: str, calculation: Calculation) -> dict[str, Any]:
        """A member of a project, with this as typed."""
        if not self.item:
            return {**entry, self.owner: text}
        held = entry[self.owner]
        items: list[Any] = list(held if isinstance(held, list | tuple) else list_items(held))
        if self.field:  # which may have been typed under its label
            match = matcher_for(items_of(calculation.inputs[self.owner])).match
            others = {
                key: cell for key, cell in items[self.item - 1].items() if match(Header((key,))).name != self.field
            }
        items[self.item - 1] = others | {self.field: text} if self.field else text
        return {**entry, self.owner: items}
