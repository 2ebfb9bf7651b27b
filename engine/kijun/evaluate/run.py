"""The results of a whole file of members, in the order written."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kijun.evaluate.references import resolved
from kijun.evaluate.results import Results
from kijun.evaluate.status import Codes, Fault, Notice, Standing, Status
from kijun.evaluate.trace import Trace
from kijun.members.model import Members
from kijun.text import NO_TEXT, Text


@dataclass(frozen=True)
class MemberResult:
    position: int
    id: str
    case: str
    calc: str
    status: Status
    faults: tuple[Fault, ...]
    trace: Trace | None  # None if its calculation is unknown

    @property
    def standing(self) -> Standing:
        return self.trace.standing if self.trace else Standing(self.status)

    @property
    def notices(self) -> tuple[Notice, ...]:
        return self.trace.notices if self.trace else ()

    @property
    def status_with_waivers(self) -> Text:
        waived = ", ".join(self.trace.waivers) if self.trace else ""
        return self.standing.label + (Text(f"（照査省略: {waived}）", f" (waived: {waived})") if waived else NO_TEXT)


class Run:
    def __init__(self, members: Members, keep: Sequence[str] | None = None) -> None:
        self.members = members = resolved(members)
        self.results = [
            Results(
                group.batch,
                keep and [name for name in keep if name in group.batch.calculation.values],
                with_notices=True,
            )
            for group in members.groups
        ]

    def __len__(self) -> int:
        return len(self.members)

    @cached_property
    def codes(self) -> Codes:
        return self._in_order([results.codes for results in self.results])

    @cached_property
    def standings(self) -> Codes:
        return self._in_order([results.standings for results in self.results])

    def _in_order(self, parts: Sequence[Codes]) -> Codes:
        codes = np.full(len(self), Status.ERROR, np.uint8)
        for group, part in zip(self.members.groups, parts, strict=True):
            codes[group.positions] = part
        return codes

    @property
    def all_ok(self) -> bool:
        return bool((self.codes == Status.OK).all())

    def __iter__(self) -> Iterator[MemberResult]:
        return (self.member(position) for position in range(len(self)))

    def member(self, position: int) -> MemberResult:
        """One member with its trace, which is drawn now."""
        members, trace = self.members, None
        for group, results in zip(members.groups, self.results, strict=True):
            row = int(np.searchsorted(group.positions, position))
            if row < len(group.positions) and group.positions[row] == position:
                trace = results.trace(row)
        unplaced = (
            Fault(Status.ERROR, bad.field, bad.cause, bad.mend) for bad in members.unplaced if position in bad.rows
        )
        return MemberResult(
            position,
            members.ids[position],
            members.cases[position],
            members.calcs[position],
            Status(self.codes[position]),
            trace.faults if trace else tuple(unplaced),
            trace,
        )
