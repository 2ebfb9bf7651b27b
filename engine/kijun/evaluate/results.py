"""The results of one batch of members, as columns."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kijun.evaluate.arithmetic import Data, ratio_of
from kijun.evaluate.column_buffers import Gathered
from kijun.evaluate.cursor import Cursor
from kijun.evaluate.frame import Frame, evaluating
from kijun.evaluate.governing import governing_among
from kijun.evaluate.judge import Judgement, ask, judge, needed_notes, standing_of
from kijun.evaluate.notices import notices_in
from kijun.evaluate.status import Codes, Fault, Notice, Status
from kijun.evaluate.trace import Trace
from kijun.graph.model import Calculation, Check
from kijun.graph.nodes import Compare, Ref
from kijun.members.columns import Batch, Floats, Mask, Rows
from kijun.problems import suggest

BLOCK_ROWS = 49_152  # so that the columns of one block stay in the processor's cache


def block_rows(calculation: Calculation) -> int:
    """Fewer, the deeper that lists lie within lists. The groups in bar notation are too few to count."""
    repeats = (name for name, each in calculation.repeats.items() if each.kind != "bars")
    return BLOCK_ROWS >> 2 * min(max((len(calculation.lineage(name)) for name in repeats), default=0), 4)


class Results:
    """`results["sigma_c"]`, `results.status` and `results.ratio` are NumPy arrays with a row for each member."""

    def __init__(self, batch: Batch, keep: Sequence[str] | None = None, *, with_notices: bool = False) -> None:
        """`keep` names the values to store at once, in place of the calculation's results. Others cost a second run.

        So do the notices, unless they are asked for here.
        """
        self.batch, self.calculation = batch, batch.calculation
        size, checks = batch.size, batch.calculation.checks
        kept = [name for name in (self.calculation.results if keep is None else keep) if not self._is_list(name)]
        # Where both sides of a check are stored anyway, its ratio waits until someone asks.
        self._sides = {name: sides for name, check in checks.items() if (sides := _sides_among(check, kept))}
        self._status = Gathered([""], size, np.uint8)
        self._checks = Gathered(checks, size, np.uint8)
        self._ratios = Gathered((name for name in checks if name not in self._sides), size, np.float64)
        values = Gathered(kept, size, np.float64)
        self._values = dict.fromkeys(kept, values)
        self._notes = [(bad.rows, Fault(Status.ERROR, bad.field, bad.cause, bad.mend)) for bad in batch.bad]
        self._notices: dict[Notice, list[Rows]] | None = {} if with_notices else None
        for rows, frame, judgement in self._blocks(for_notices=with_notices):
            self._status.add("", rows, judgement.status)
            for name in checks:
                self._checks.add(name, rows, judgement.checks[name])
            for name in self._ratios.names:
                self._ratios.add(name, rows, judgement.ratios[name])
            for name in values.names:
                values.add(name, rows, _numbers(frame, judgement, name))
            self._notes += [(rows.start + where, fault) for where, fault in needed_notes(frame)]
            if self._notices is not None:
                for mask, notice in notices_in(frame, judgement):
                    self._notices.setdefault(notice, []).append(rows.start + np.flatnonzero(mask))

    def _blocks(self, *, for_notices: bool = False) -> Iterator[tuple[slice, Frame, Judgement]]:
        batch = self.batch
        unreadable = _mask(batch.size, np.concatenate([bad.rows for bad in batch.bad])) if batch.bad else None
        step = block_rows(self.calculation)
        for start in range(0, batch.size, step):
            rows = slice(start, min(start + step, batch.size))
            frame = Frame(self.calculation, rows.stop - start, {n: c.take(rows) for n, c in batch.columns.items()})
            frame.reads = {}
            frame.used, no_ratio = ({}, {}) if for_notices else (None, self._sides)
            waived = {name: mask[rows] for name, mask in self.waived.items()}
            yield rows, frame, judge(frame, None if unreadable is None else unreadable[rows], waived, no_ratio)

    def __len__(self) -> int:
        return self.batch.size

    def __getitem__(self, name: str) -> NDArray[Any]:
        """A value in its declared unit, NaN where the member has none or did not need it.

        A yes/no value is 1 or 0. A choice is the option's name, or "". A list is an array in each row.
        """
        if self._is_list(name):
            return self._lists(name)
        numbers, quantity = self.numbers(name), self.calculation.quantity(name)
        if quantity.kind != "choice":
            return numbers
        return np.select([numbers == o.code for o in quantity.options], [o.name for o in quantity.options], "")

    def _is_list(self, name: str) -> bool:
        quantity = self.calculation.values.get(name) or self.calculation.inputs.get(name)
        return quantity is not None and (quantity.is_list or bool(quantity.per))

    def _lists(self, name: str) -> NDArray[np.object_]:
        result = np.empty(len(self), object)
        for rows, frame, judgement in self._blocks():
            members = Cursor(frame, None, "")
            with evaluating():
                lists = ask(members, name).only(members.sound & (judgement.refusal != Status.ERROR))
            parts = (
                np.split(lists.flat.astype(np.float64), lists.offsets[1:])
                if len(lists.values)
                else [np.zeros(0)] * frame.size
            )
            result[rows] = np.fromiter(parts, object, frame.size)
        return result

    def numbers(self, name: str) -> Floats:
        if name not in self._values:
            known = [n for n in (*self.calculation.values, *self.calculation.inputs) if not self._is_list(n)]
            if name not in known:
                raise KeyError(f"{self.calculation.name} has no value '{name}'. {suggest(name, known).en}")
            gathered = Gathered([name], len(self), np.float64)
            for rows, frame, judgement in self._blocks():
                gathered.add(name, rows, _numbers(frame, judgement, name))
            self._values[name] = gathered
        return self._values[name][name]

    @cached_property
    def waived(self) -> Mapping[str, Mask]:
        """For each check that any member waives, the rows that do."""
        return {name: _mask(len(self), np.fromiter(rows, np.intp)) for name, rows in self.batch.waivers.items()}

    @property
    def codes(self) -> Codes:
        """Each member's `Status`, as a number."""
        return self._status[""]

    @cached_property
    def status(self) -> NDArray[np.str_]:
        """`ok`, `incomplete`, `out_of_scope`, `ng` or `error`."""
        codes = self.codes
        # Only as wide as the words that occur, which for a million rows saves more time than the check takes.
        words = np.array([each.word if each >= Status.OK and (codes == each.value).any() else "" for each in Status])
        status = np.empty(len(self), words.dtype)
        for start in range(0, len(self), BLOCK_ROWS):
            words.take(codes[start : start + BLOCK_ROWS], out=status[start : start + BLOCK_ROWS], mode="wrap")
        return status

    def check_codes(self, name: str) -> Codes:
        codes: Codes = self._checks[name]
        if name not in self.waived:
            return codes
        return np.where(self.waived[name] & (codes != Status.NOT_APPLICABLE), np.uint8(Status.WAIVED), codes)

    def check_ratio(self, name: str) -> Floats:
        if name not in self._sides:
            return self._ratios[name]
        op, left, right = self._sides[name]
        codes = self._checks[name]
        with np.errstate(all="ignore"):
            ratio = ratio_of(op, self.numbers(left), self.numbers(right))
        return np.where((codes == Status.OK) | (codes == Status.NG), ratio, np.nan)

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
        return governing_among(
            self.codes, ((self.check_codes(n), self.check_ratio(n)) for n in self.calculation.checks)
        )

    @cached_property
    def checked(self) -> Mask:
        """False where no check applied, so that `ok` means only that the values were computed."""
        return (
            reduce(np.maximum, (self._checks[name] for name in self._checks.names), np.zeros(len(self), np.uint8)) > 0
        )

    @cached_property
    def standings(self) -> Codes:
        """Each member's `Standing`, as a number."""
        failures = (rows & (self._checks[name] > Status.OK) for name, rows in self.waived.items())
        standings: Codes = standing_of(self.codes, self.checked, np.any(list(failures), axis=0))
        return standings

    def notices(self) -> list[tuple[Rows, Notice]]:
        """Each notice once, with its rows."""
        if self._notices is None:
            return Results(self.batch, (), with_notices=True).notices()
        grouped = {notice: list(parts) for notice, parts in self._notices.items()}
        for where, words in self.batch.notices:
            grouped.setdefault(Notice("reader", "", words), []).append(where)
        return [
            (np.unique(np.concatenate(parts)) if parts[1:] else parts[0], notice) for notice, parts in grouped.items()
        ]

    def faults(self) -> list[tuple[Rows, Fault]]:
        """Why members are `error`, `incomplete` or `out_of_scope`: each reason once, with its rows."""
        grouped: dict[Fault, list[Rows]] = {}
        for rows, fault in self._notes:
            grouped.setdefault(fault, []).append(rows[self.codes[rows] == fault.status])
        joined = ((np.unique(np.concatenate(parts)), fault) for fault, parts in grouped.items())
        return [(rows, fault) for rows, fault in joined if len(rows)]

    def trace(self, row: int) -> Trace:
        return Trace(self.batch, row)


def _sides_among(check: Check, names: Sequence[str]) -> tuple[str, str, str] | None:
    match check.comparison:
        case Compare(op, Ref(left), Ref(right)) if left in names and right in names:
            return op, left, right
    return None


def _mask(size: int, rows: Rows) -> Mask:
    mask = np.zeros(size, bool)
    mask[rows] = True
    return mask


def _numbers(frame: Frame, judgement: Judgement, name: str) -> Data:
    data = frame.column(name)
    return data if judgement.refusal.ndim == 0 else np.where(judgement.refusal == Status.ERROR, np.nan, data)
