"""The results of one batch of members, as columns."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kijun.evaluate.arithmetic import Data
from kijun.evaluate.frame import Frame
from kijun.evaluate.judge import Judgement, judge
from kijun.evaluate.status import Codes, Fault, Status
from kijun.evaluate.trace import Trace
from kijun.members.columns import Batch, Floats, Mask, Rows
from kijun.problems import suggest

BLOCK_ROWS = 32_768  # so that the columns of one block stay in the processor's cache


class _Gathered:
    """A column put together from blocks. It stays one scalar for as long as every block gives the same."""

    def __init__(self, size: int, dtype: type) -> None:
        self._size, self._dtype = size, dtype
        self._data: Data = None

    def add(self, rows: slice, part: Data) -> None:
        if self._data is None or self._data.ndim == 0:
            if part.ndim == 0 and (self._data is None or self._data.tobytes() == part.tobytes()):
                self._data = part
                return
            earlier, self._data = self._data, np.empty(self._size, self._dtype)
            self._data[: rows.start] = 0 if earlier is None else earlier
        self._data[rows] = part

    @property
    def column(self) -> Any:
        if self._data is None or self._data.ndim == 0:
            self._data = np.full(self._size, 0 if self._data is None else self._data, self._dtype)
        return self._data


class Results:
    """`results["sigma_c"]`, `results.status` and `results.ratio` are NumPy arrays with a row for each member."""

    def __init__(self, batch: Batch, keep: Sequence[str] | None = None) -> None:
        """`keep` names the values to store at once, in place of the calculation's results. Others cost a second run."""
        self.batch, self.calculation = batch, batch.calculation
        size, checks = batch.size, batch.calculation.checks
        self._status = _Gathered(size, np.uint8)
        self._checks = {name: _Gathered(size, np.uint8) for name in checks}
        self._ratios = {name: _Gathered(size, np.float64) for name in checks}
        self._values = {
            name: _Gathered(size, np.float64) for name in (self.calculation.results if keep is None else keep)
        }
        self._notes = [(bad.rows, Fault(Status.ERROR, bad.field, bad.cause, bad.mend)) for bad in batch.bad]
        for rows, frame, judgement in self._blocks():
            self._status.add(rows, judgement.status)
            for name in checks:
                self._checks[name].add(rows, judgement.checks[name])
                self._ratios[name].add(rows, judgement.ratios[name])
            for name, gathered in self._values.items():
                gathered.add(rows, _numbers(frame, judgement, name))
            self._notes += [(rows.start + where, fault) for where, fault in frame.notes]

    def _blocks(self) -> Iterator[tuple[slice, Frame, Judgement]]:
        batch = self.batch
        unreadable = _mask(batch.size, np.concatenate([bad.rows for bad in batch.bad])) if batch.bad else None
        for start in range(0, batch.size, BLOCK_ROWS):
            rows = slice(start, min(start + BLOCK_ROWS, batch.size))
            frame = Frame(self.calculation, rows.stop - start, {n: c.take(rows) for n, c in batch.columns.items()})
            waived = {name: mask[rows] for name, mask in self.waived.items()}
            yield rows, frame, judge(frame, None if unreadable is None else unreadable[rows], waived)

    def __len__(self) -> int:
        return self.batch.size

    def __getitem__(self, name: str) -> NDArray[Any]:
        """A value in its declared unit, NaN where the member has none or did not need it.

        A yes/no value is 1 or 0. A choice is the option's name, or "".
        """
        numbers, quantity = self.numbers(name), self.calculation.quantity(name)
        if quantity.kind != "choice":
            return numbers
        return np.select([numbers == o.code for o in quantity.options], [o.name for o in quantity.options], "")

    def numbers(self, name: str) -> Floats:
        if name not in self._values:
            known = [*self.calculation.values, *(n for n, each in self.calculation.inputs.items() if not each.is_list)]
            if name not in known:
                raise KeyError(f"{self.calculation.name} has no value '{name}'. {suggest(name, known).en}")
            gathered = _Gathered(len(self), np.float64)
            for rows, frame, judgement in self._blocks():
                gathered.add(rows, _numbers(frame, judgement, name))
            self._values[name] = gathered
        column: Floats = self._values[name].column
        return column

    @cached_property
    def waived(self) -> Mapping[str, Mask]:
        """For each check that any member waives, the rows that do."""
        return {name: _mask(len(self), np.fromiter(rows, np.intp)) for name, rows in self.batch.waivers.items()}

    @property
    def codes(self) -> Codes:
        """Each member's `Status`, as a number."""
        codes: Codes = self._status.column
        return codes

    @cached_property
    def status(self) -> NDArray[np.str_]:
        """`ok`, `incomplete`, `out_of_scope`, `ng` or `error`."""
        codes = self.codes
        # Only as wide as the words that occur, which for a million rows saves more time than the check takes.
        words = np.array([each.word if each >= Status.OK and (codes == each.value).any() else "" for each in Status])
        return words.take(codes)

    def check_codes(self, name: str) -> Codes:
        codes: Codes = self._checks[name].column
        if name not in self.waived:
            return codes
        return np.where(self.waived[name] & (codes != Status.NOT_APPLICABLE), np.uint8(Status.WAIVED), codes)

    def check_ratio(self, name: str) -> Floats:
        ratio: Floats = self._ratios[name].column
        return ratio

    @property
    def governing(self) -> Rows:
        """The position in `calculation.checks` of the check that decides each member; -1 if none does."""
        return self._governing[0]

    @property
    def ratio(self) -> Floats:
        """The ratio of the governing check; NaN if it has none."""
        return self._governing[1]

    @cached_property
    def _governing(self) -> tuple[Rows, Floats]:
        index, ratio = np.full(len(self), -1), np.full(len(self), np.nan)
        for position, name in enumerate(self.calculation.checks):
            own = self.check_ratio(name)
            is_worse = (index < 0) | (own > ratio) | (np.isnan(ratio) & ~np.isnan(own))
            decides = (self.check_codes(name) == self.codes) & is_worse
            index, ratio = np.where(decides, position, index), np.where(decides, own, ratio)
        return index, ratio

    def faults(self) -> list[tuple[Rows, Fault]]:
        """Why members are `error`, `incomplete` or `out_of_scope`: each reason once, with its rows."""
        grouped: dict[Fault, list[Rows]] = {}
        for rows, fault in self._notes:
            grouped.setdefault(fault, []).append(rows[self.codes[rows] == fault.status])
        joined = ((np.unique(np.concatenate(parts)), fault) for fault, parts in grouped.items())
        return [(rows, fault) for rows, fault in joined if len(rows)]

    def trace(self, row: int) -> Trace:
        return Trace(self.batch, row)


def _mask(size: int, rows: Rows) -> Mask:
    mask = np.zeros(size, bool)
    mask[rows] = True
    return mask


def _numbers(frame: Frame, judgement: Judgement, name: str) -> Data:
    data = frame.column(name)
    return data if judgement.refusal.ndim == 0 else np.where(judgement.refusal == Status.ERROR, np.nan, data)
