"""Members of one calculation that the probe makes and judges, many at a time."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kijun.evaluate.arithmetic import Data
from kijun.evaluate.cursor import Cursor
from kijun.evaluate.frame import Frame, evaluating
from kijun.evaluate.judge import ask, judge
from kijun.evaluate.notices import remarks_in
from kijun.evaluate.results import BLOCK_ROWS
from kijun.evaluate.status import Codes, Status
from kijun.graph.model import Calculation, Direction, Input, Remark
from kijun.graph.nodes import Search, walk
from kijun.members.columns import Batch, Column, Floats, Mask, Rows
from kijun.probe import columns as c


@dataclass(frozen=True)
class Outcomes:
    """The last axis runs over the members."""

    status: Codes
    checks: Codes
    ratios: Floats
    results: Floats
    bound: Mask  # by each direction: its condition holds, and no notice excuses its input
    read: Mask  # each input, by some step
    lacks: Mask  # each input, for want of which something has no number

    @classmethod
    def joined(cls, parts: Sequence[Outcomes]) -> Outcomes:
        return cls(*(np.concatenate(same, -1) for same in zip(*(vars(part).values() for part in parts), strict=True)))

    @property
    def has_verdict(self) -> Mask:
        has_verdict: Mask = (self.status == Status.OK) | (self.status == Status.NG)
        return has_verdict

    def take(self, rows: Rows | slice) -> Outcomes:
        return Outcomes(*(each[..., rows] for each in vars(self).values()))


@dataclass(frozen=True)
class Population:
    calculation: Calculation
    columns: Mapping[str, Column]  # one for each input
    origins: Rows  # the example or given member that each comes from

    @classmethod
    def of(cls, calculation: Calculation, batches: Sequence[Batch]) -> Population:
        columns = {
            name: c.stacked(quantity, [batch.columns.get(name) or c.absent(quantity, batch.size) for batch in batches])
            for name, quantity in calculation.inputs.items()
        }
        return cls(calculation, columns, np.arange(sum(batch.size for batch in batches)))

    @property
    def inputs(self) -> Mapping[str, Input]:
        """With the fields of its lists."""
        own = self.calculation.inputs
        return {**own, **{field.name: field for each in own.values() for field in each.fields}}

    def has(self, name: str) -> Mask:
        if field := self.calculation.fields.get(name):
            return c.has_field(self.calculation.inputs[field.per], self.columns[field.per], field)
        return c.is_given(self.columns[name])

    def __len__(self) -> int:
        return len(self.origins)

    def __add__(self, other: Population) -> Population:
        columns = {
            name: c.stacked(self.calculation.inputs[name], [column, other.columns[name]])
            for name, column in self.columns.items()
        }
        return Population(self.calculation, columns, np.concatenate([self.origins, other.origins]))

    def take(self, rows: Sequence[int] | NDArray[np.intp]) -> Population:
        index = np.asarray(rows, np.intp)
        columns = {name: column.take(index) for name, column in self.columns.items()}
        return Population(self.calculation, columns, self.origins[index])

    def with_inputs_of(self, other: Population, where: Mapping[str, Mask]) -> Population:
        """Row for row, with the inputs in `where` taken from `other`."""
        rows = np.arange(len(self))
        taken = {
            name: c.stacked(self.calculation.inputs[name], [self.columns[name], other.columns[name]]).take(
                rows + mask * len(self)
            )
            for name, mask in where.items()
        }
        return replace(self, columns={**self.columns, **taken})

    def turned(self, levels: Mapping[str, Floats], items: Rows | None = None, *, supplies: bool = False) -> Population:
        """See `columns.turned`."""
        items = np.full(len(self), -1) if items is None else items
        inputs, columns = self.inputs, dict(self.columns)
        with np.errstate(all="ignore"):
            for name, level in levels.items():
                if owner := inputs[name].per:
                    columns[owner] = c.with_field_turned(inputs[owner], columns[owner], inputs[name], level, items)
                else:
                    columns[name] = c.turned(inputs[name], columns[name], level, items, supplies=supplies)
        return replace(self, columns=columns)

    def swept(
        self, names: Sequence[str], levels: Floats, items: Rows | None = None, *, supplies: bool = False
    ) -> Population:
        """Each member once for each level in its row of `levels`, with the input that `names` has for it turned."""
        owners, named = np.repeat(np.arange(len(self)), levels.shape[1]), np.array(names)
        by_name = {name: ((named == name)[:, None] * levels).ravel() for name in dict.fromkeys(names)}
        return self.take(owners).turned(by_name, None if items is None else items[owners], supplies=supplies)

    def judged(self) -> Outcomes:
        step = BLOCK_ROWS // weight_of(self.calculation) ** 2
        return Outcomes.joined([self._judged(slice(at, at + step)) for at in range(0, len(self), step)])

    def _judged(self, rows: slice) -> Outcomes:
        calculation, size = self.calculation, len(self.origins[rows])
        columns = {name: column.take(rows) for name, column in self.columns.items()}
        frame = Frame(calculation, size, {name: column for name, column in columns.items() if c.is_given(column).any()})
        used: dict[str, Mask] = {}
        frame.used = used
        judgement = judge(frame, None, {})

        def table(parts: Sequence[object], kind: type) -> NDArray[Any]:
            return np.array([np.broadcast_to(np.asarray(part), size) for part in parts], kind).reshape(len(parts), size)

        read = table([used.get(name, False) for name in calculation.inputs], bool)
        lacks = {name: np.zeros(size, bool) for name in calculation.inputs}
        for where, fault in frame.notes:
            if fault.status == Status.INCOMPLETE and fault.name in lacks:
                lacks[fault.name][where] = True
        results = table([_result(frame, name) for name in calculation.results], float)
        has_excuses = any(remark.excuses for remark in calculation.remarks)
        notices = remarks_in(frame, judgement, "notice") if has_excuses else []
        excused = {
            each.input: table([at for remark, at in notices if _excuses(remark, each.input)], bool).any(axis=0)
            for each in calculation.directions
        }
        parts = (
            table([judgement.status], np.uint8)[0],
            table(list(judgement.checks.values()), np.uint8),
            table(list(judgement.ratios.values()), float),
            results,
            table([_applies(frame, each) & ~excused[each.input] for each in calculation.directions], bool),
            read,
            table(list(lacks.values()), bool) & read & (judgement.status != Status.OK),
        )
        return Outcomes(*parts)


@lru_cache(maxsize=16)
def weight_of(calculation: Calculation) -> int:
    """By how much fewer members are tried, because each costs more. A clock would make findings depend on the machine."""
    if any(isinstance(node, Search) for each in calculation.values.values() for node in walk(each.formula)):
        return 10
    return 3 if any(each.per and each.kind != "bars" for each in calculation.repeats.values()) else 1


def _excuses(notice: Remark, name: str) -> bool:
    return any(f"{name}.".startswith(f"{each}.") for each in notice.excuses)


def _result(frame: Frame, name: str) -> Data:
    """A list is stood for by its sum."""
    quantity, members = frame.calculation.quantity(name), Cursor(frame, None, "")
    if not (quantity.is_list or quantity.per) or name in frame.calculation.inputs:
        return frame.column(name)
    with evaluating():
        lists = ask(members, name).only(members.sound)
    return lists.reduced(np.add, lists.flat.astype(np.float64), 0.0) if lists.total else 0


def _applies(frame: Frame, direction: Direction) -> Data:
    with evaluating():
        return np.True_ if direction.when is None else Cursor(frame, None, "").holds(direction.when)
