"""Members as the evaluator takes them: one typed column for each input."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from kijun.frozen import frozen
from kijun.graph.model import Calculation, Cite
from kijun.text import NO_TEXT, Text

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Rows = NDArray[np.intp]


@frozen(slots=True)
class BarGroup:
    """`4-φ22`, `D19@150` or `2-φ9@200`."""

    count: int | None
    size: float
    deformed: bool
    spacing_mm: float | None = None


@frozen(slots=True)
class Column:
    """Numbers in the input's declared unit; 0 or 1 for yes/no; `Option.code` for a choice.

    `data` means nothing in rows that are missing or hold bars. Anywhere else NaN is an error.
    A list of numbers has two dimensions, and `lengths` says how much of each row counts.
    A list of records has `fields`: columns with the items of all members end to end, found by `starts` and `lengths`.
    """

    data: Floats
    missing: Mask | None = None
    lengths: Rows | None = None
    bar_codes: Rows | None = None  # an index into `bar_sets`, or -1 where the row holds no bars
    bar_sets: Sequence[tuple[BarGroup, ...]] = ()
    starts: Rows | None = None
    fields: Mapping[str, Column] = field(default_factory=dict)  # by short name; one that no item gives may be absent

    @classmethod
    def of_items(cls, lengths: Rows, fields: Mapping[str, Column], missing: Mask | None = None) -> Column:
        return cls(np.zeros(len(lengths)), missing, lengths, starts=np.cumsum(lengths) - lengths, fields=fields)

    def take(self, rows: slice | Rows) -> Column:
        return Column(
            self.data[rows],
            None if self.missing is None else self.missing[rows],
            None if self.lengths is None else self.lengths[rows],
            None if self.bar_codes is None else self.bar_codes[rows],
            self.bar_sets,
            None if self.starts is None else self.starts[rows],
            self.fields,
        )


@frozen(slots=True)
class BadRows:
    """Rows that could not be read. They end as `error`, and are not evaluated."""

    rows: Rows
    field: str
    cause: Text
    mend: Text = NO_TEXT


@frozen(slots=True)
class Signed:
    """Who decided or waived something, and why."""

    by: str
    reason: str


@frozen(slots=True)
class Taken:
    """An input, or a part of one, that is another member's value."""

    member: str
    case: str
    name: str
    label: Text
    cites: tuple[Cite, ...]
    position: int  # of that member in the file
    at: str = ""  # "2" is item 2 of a list and "2.P" its field P; "" is the whole input


@frozen()
class Batch:
    """The members that share one calculation. A column named after a value takes the place of its formula."""

    calculation: Calculation
    size: int
    columns: Mapping[str, Column]
    bad: Sequence[BadRows] = ()
    waivers: Mapping[str, Mapping[int, Signed]] = field(default_factory=dict)  # check, then row
    decisions: Mapping[str, Mapping[int, Signed]] = field(default_factory=dict)  # input, then row
    notices: Sequence[tuple[Rows, Text]] = ()  # what a reader skipped or assumed in these rows
    taken: Mapping[str, Mapping[int, tuple[Taken, ...]]] = field(default_factory=dict)  # input, then row

    def bad_at(self, row: int) -> list[BadRows]:
        """Why this row could not be read."""
        rows, which = self._bad_by_row
        return [self.bad[index] for index in which[slice(*np.searchsorted(rows, [row, row + 1]))].tolist()]

    @cached_property
    def _bad_by_row(self) -> tuple[Rows, Rows]:
        """A column of bad cells has a message for each, too many to go through for every row."""
        rows = np.concatenate([np.zeros(0, np.intp), *(bad.rows for bad in self.bad)])
        order = np.argsort(rows, kind="stable")
        return rows[order], np.repeat(np.arange(len(self.bad)), [len(bad.rows) for bad in self.bad])[order]
