"""Checks members, in all their load cases, with trial values of one input."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from kijun.evaluate.arithmetic import Data
from kijun.evaluate.frame import Frame
from kijun.evaluate.judge import judge
from kijun.evaluate.results import BLOCK_ROWS
from kijun.evaluate.status import Codes, Status
from kijun.evaluate.trace import Trace
from kijun.graph.model import Calculation, Input
from kijun.graph.nodes import Compare
from kijun.inverse.unknown import Unknown
from kijun.members.columns import Batch, Floats, Mask, Rows
from kijun.members.model import Group

Marks = NDArray[np.uint64]


@dataclass(frozen=True)
class Subject:
    """One member: the rows that share an id and take the input."""

    unknown: Unknown
    input: Input
    rows: Sequence[tuple[Group, int]]

    @property
    def positions(self) -> list[int]:
        return [int(group.positions[row]) for group, row in self.rows]

    def factor_in(self, calculation: Calculation) -> float:
        """From the unit of `input` to that of a load case, whose calculation may be another."""
        declared = self.unknown.declared_in(calculation)
        assert declared
        return self.input.unit.factor_to(declared.unit)

    def traces(self, x: float) -> Iterator[tuple[int, Trace]]:
        """Each load case with the input set to `x`, and its position in the file."""
        for position, (group, row) in zip(self.positions, self.rows, strict=True):
            batch = group.batch
            columns = {each: column.take(slice(row, row + 1)) for each, column in batch.columns.items()}
            columns = self.unknown.set_to(np.array([x * self.factor_in(batch.calculation)]), batch.calculation, columns)
            waivers = {check: {0: rows[row]} for check, rows in batch.waivers.items() if row in rows}
            yield position, Trace(Batch(batch.calculation, 1, columns, waivers=waivers), 0)


@dataclass(frozen=True)
class Samples:
    owner: Rows  # which subject
    x: Floats
    status: Codes  # the worst of its load cases
    ratio: Floats  # the greatest of any check; NaN if there is none
    mark: Marks  # the same for two trials that take the same branches to the same verdicts

    @property
    def passes(self) -> Mask:
        passes: Mask = self.status == Status.OK
        return passes

    def take(self, rows: Rows | slice) -> Samples:
        return Samples(*(column[rows] for column in vars(self).values()))

    def merged(self, other: Samples) -> Samples:
        """Both sets, in order of owner and then x."""
        both = Samples(*(np.concatenate(pair) for pair in zip(vars(self).values(), vars(other).values(), strict=True)))
        ordered = both.take(np.lexsort((both.x, both.owner)))
        is_new = np.r_[True, (np.diff(ordered.owner) != 0) | (np.diff(ordered.x) != 0)]
        return ordered.take(np.flatnonzero(is_new))


class _Following(Frame):
    mark: Marks

    def compared(self, node: Compare, rows: Rows | None, truth: Data) -> None:
        # A sum, because the order in which values are asked for depends on the other rows.
        self.mark[slice(None) if rows is None else rows] += truth * _salt(id(node))


def _salt(*parts: object) -> np.uint64:
    return np.uint64(hash(parts) % 2**52)


class Trials:
    def __init__(self, subjects: Sequence[Subject]) -> None:
        self.subjects = subjects
        # One pass for each group's first load case of every subject, one for the second, and so on.
        self._passes: dict[tuple[int, int], tuple[Group, Rows, Floats]] = {}
        for index, subject in enumerate(subjects):
            for turn, (group, row) in enumerate(subject.rows):
                if (id(group), turn) not in self._passes:
                    self._passes[id(group), turn] = (group, np.full(len(subjects), -1), np.ones(len(subjects)))
                _, rows, factors = self._passes[id(group), turn]
                rows[index], factors[index] = row, subject.factor_in(group.batch.calculation)

    def __call__(self, owner: Rows, x: Floats) -> Samples:
        size, unknown = len(x), self.subjects[0].unknown
        samples = Samples(owner, x, np.zeros(size, np.uint8), np.full(size, np.nan), np.zeros(size, np.uint64))
        for key, (group, rows, factors) in self._passes.items():
            batch, taking = group.batch, np.flatnonzero(rows[owner] >= 0)
            for start in range(0, len(taking), BLOCK_ROWS):
                part = taking[start : start + BLOCK_ROWS]
                copies = rows[owner[part]]
                columns = {each: column.take(copies) for each, column in batch.columns.items()}
                columns = unknown.set_to(x[part] * factors[owner[part]], batch.calculation, columns)
                frame = _Following(batch.calculation, len(part), columns)
                frame.mark = np.zeros(len(part), np.uint64)
                waived = {check: np.isin(copies, list(waiving)) for check, waiving in batch.waivers.items()}
                judgement = judge(frame, None, waived)
                for check, codes in (*judgement.checks.items(), ("", judgement.status)):
                    frame.mark += codes * _salt(check)
                for check, ratio in judgement.ratios.items():
                    samples.ratio[part] = np.fmax(
                        samples.ratio[part], np.where(waived.get(check, False), np.nan, ratio)
                    )
                samples.status[part] = np.maximum(samples.status[part], judgement.status)
                samples.mark[part] += frame.mark * (_salt(key) | np.uint64(1))
        return samples
