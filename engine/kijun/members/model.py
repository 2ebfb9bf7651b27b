"""The members of one file, in the order written."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any, NamedTuple, Protocol, TypeVar

from kijun.members.columns import BadRows, Batch, Rows
from kijun.members.numerals import CellError
from kijun.members.reference import Answer, Reference
from kijun.text import NO_TEXT, Text

T = TypeVar("T")


@dataclass(frozen=True)
class Project:
    title: Text = NO_TEXT
    structure: Text = NO_TEXT
    client: Text = NO_TEXT
    notes: Text = NO_TEXT
    document: str = ""
    revision: str = ""
    date: str = ""
    amended_by: tuple[str, ...] | None = None  # the packs that may amend others; None for all


class Place(Protocol):
    def __call__(self, position: int, field: str = "", /) -> Text:
        """File, sheet and row; with the name of an input or of a fault, its column too."""


Answers = Mapping[tuple[int, Reference], Answer | CellError]  # by the position of the member that asks


class Links(NamedTuple):
    """The references of a project, which only evaluation can answer."""

    references: Mapping[int, Sequence[Reference]]
    read: Callable[
        [Answers, Sequence[int] | None], Members
    ]  # again with answers: the members at these positions, or all


@dataclass(frozen=True)
class Group:
    positions: Rows  # where in the file each row of the batch stands, ascending
    batch: Batch


@dataclass(frozen=True)
class Members:
    project: Project
    ids: Sequence[str]
    cases: Sequence[str]  # "" where there is none
    calcs: Sequence[str]  # the calculation's name, or what was typed if there is none such
    groups: Sequence[Group]
    unplaced: Sequence[BadRows]  # rows, by position, that are in no group: their calculation is unknown
    typed: Callable[[int], Mapping[str, str]]  # a row's inputs as typed, with the header's unit, by input name
    place: Place
    # A row as a member of a JSON project, which reads back to the same bits, or to the same error.
    entry: Callable[[int], Mapping[str, object]]
    notes: Sequence[Text] = ()  # what was skipped or assumed in reading; show these to the user
    remarks: Callable[[int], Mapping[str, str]] = lambda position: {}  # a row's cells that are not read, by header
    links: Links | None = None  # until `evaluate.references.resolved` has been through, their rows are errors

    def __len__(self) -> int:
        return len(self.ids)


@dataclass(frozen=True, eq=False)
class Coded(Sequence[T]):
    """A column with few distinct values."""

    codes: Rows
    values: Sequence[T]

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: Any) -> Any:
        return Coded(self.codes[row], self.values) if isinstance(row, slice) else self.values[self.codes[row]]


def joined(parts: Sequence[Members], notes: Sequence[Text]) -> Members:
    """Several sheets, or runs of rows, as one file. A calculation then has a group in each part."""
    starts = [0, *accumulate(map(len, parts))]
    placed = list(zip(starts, parts, strict=False))

    def of_part(name: str) -> Callable[..., Any]:
        def look_up(position: int, *more: str) -> Any:
            start, part = placed[bisect_right(starts, position) - 1]
            return getattr(part, name)(position - start, *more)

        return look_up

    return Members(
        parts[0].project,
        [each for part in parts for each in part.ids],
        [each for part in parts for each in part.cases],
        [each for part in parts for each in part.calcs],
        [Group(group.positions + start, group.batch) for start, part in placed for group in part.groups],
        [replace(bad, rows=bad.rows + start) for start, part in placed for bad in part.unplaced],
        of_part("typed"),
        of_part("place"),
        of_part("entry"),
        notes,
        of_part("remarks"),
    )
