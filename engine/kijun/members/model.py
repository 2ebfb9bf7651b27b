"""The members of one file, in the order written."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from kijun.members.columns import BadRows, Batch, Rows
from kijun.text import NO_TEXT, Text


@dataclass(frozen=True)
class Project:
    title: Text = NO_TEXT
    structure: Text = NO_TEXT
    client: Text = NO_TEXT
    notes: Text = NO_TEXT
    document: str = ""
    revision: str = ""
    date: str = ""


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
    place: Callable[[int], Text]  # file, sheet and row
    # A row as a member of a JSON project, which reads back to the same bits, or to the same error.
    entry: Callable[[int], Mapping[str, object]]

    def __len__(self) -> int:
        return len(self.ids)
