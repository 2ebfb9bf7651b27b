"""Tables to members: each row to its calculation, after a look over the whole file."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath

import numpy as np

from kijun.graph.model import Calculation
from kijun.members import limits
from kijun.members.batches import BatchBuilder
from kijun.members.captions import caption_faults, row_caption_faults
from kijun.members.columns import BadRows, Mask, Rows
from kijun.members.differing_cases import with_case_notices
from kijun.members.entries import Entries
from kijun.members.flaws import standing_words
from kijun.members.headers import Header, matcher_for
from kijun.members.identity import identity_faults
from kijun.members.marks import marks_from, signs_in
from kijun.members.model import Coded, Group, Links, Members, Project, joined
from kijun.members.numerals import USUAL, Marks
from kijun.members.raw import Hashes
from kijun.members.records import field_named, with_fields_gathered
from kijun.members.request import NO_CALC, Request
from kijun.members.slips import slipped_rows
from kijun.members.table import HIDDEN_READ, NOT_READ, Caption, Origin, Table, Tell
from kijun.members.typed_columns import rows_by_code
from kijun.problems import Problem, refusal
from kijun.text import Text

_MOST_TOGETHER = 200_000  # members typed at once, so that the cases of one can be compared across sheets
_REPEATED = (
    Text("同じ部材名と荷重ケースが繰り返されています。", "This id and case come more than once."),
    Text("部材名を変えるか、荷重ケースで区別してください。", "Change the id, or tell them apart by case."),
)


@dataclass
class Source:
    """A file of members, gone through twice so that it never has to be in memory at once."""

    name: str
    request: Request
    tables: Callable[[Tell], Iterable[Table]]
    project: Project = field(default_factory=Project)
    keeps_tables: bool = True  # in place of reading them again
    size: int = 0  # the members seen so far by `survey`
    notes: dict[Text, None] = field(default_factory=dict)
    links: Links | None = None

    def members(self) -> Members:
        self.survey()
        return self._whole()

    def _whole(self) -> Members:
        parts = list(self._parts())
        return replace(joined(parts, tuple(self.notes)), links=self.links)

    def survey(self) -> None:
        """Finds what only the whole file can tell: repeated ids, and how it writes numbers."""
        if self.request.calc is not None:
            self.request.book.calculation(self.request.calc)
        self._captions: dict[str, Sequence[Caption]] = {}
        self._kept: list[Table] = []
        signs: dict[Origin, set[str]] = {}
        keys = []
        for table in self.tables(self.tell):
            self.size += len(table)
            if self.size > limits.ROWS:
                raise limits.too_long(self.name)
            keys.append(_keys(table))
            self._captions.setdefault(table.origin.sheet, table.captions)
            signs.setdefault(table.origin, set()).update(self._signs(table))
            self._kept += [table] if self.keeps_tables else []
        if not self.size:
            mend = Text("kijun new CALC -o FILE で記入用の表を作れます。", "Get a form with: kijun new CALC -o FILE")
            raise refusal(self.name, Text("部材が 1 つもありません。", "There are no members."), mend)
        every = np.concatenate(keys)
        keys.clear()
        every.sort()
        self._repeated = every[1:][every[1:] == every[:-1]]
        self._marks = {origin.sheet: marks_from(found, origin.delimiter) for origin, found in signs.items()}
        if any(marks.comma == "decimal" for marks in self._marks.values()):
            self.tell(
                Text(
                    f"{self.name}: コンマを小数点として読みました。", f"{self.name}: commas are read as decimal marks."
                )
            )

    def parts(self) -> Iterator[Members]:
        """The members in order, a table at a time. `survey` comes first."""
        return iter([self._whole()]) if self.links else self._parts()

    def _parts(self) -> Iterator[Members]:
        done, tables = 0, self._kept if self.keeps_tables else self.tables(self.tell)
        parts = (self._members(table, self._marks.get(table.origin.sheet, USUAL)) for table in tables)
        for run in [list(parts)] if self.size <= _MOST_TOGETHER else ([part] for part in parts):
            done += sum(map(len, run))
            yield from with_case_notices(run)
        if done != self.size:
            cause = Text("読み込み中にファイルが変わりました。", "The file changed while it was being read.")
            raise refusal(self.name, cause, Text("もう一度実行してください。", "Run the command again."))

    def tell(self, note: Text) -> None:
        """Notes go into reports, so they name the file without its folder."""
        short = PurePath(self.name).name
        self.notes[Text(note.ja.replace(self.name, short, 1), note.en.replace(self.name, short, 1))] = None

    @property
    def calculations(self) -> list[Calculation]:
        """Those that `survey` met."""
        return self.request.met

    def _signs(self, table: Table) -> set[str]:
        found = {
            each for each in map(self.request.calculation, table.calcs.distinct()[1]) if isinstance(each, Calculation)
        }
        if table.origin.is_project:
            return set()
        columns = (
            cells
            for header, cells in table.columns
            for calculation in found
            if (match := matcher_for(calculation).match(header)).kind == "input"
            and calculation.inputs[match.name].kind == "number"
            and not calculation.inputs[match.name].is_list
        )
        return signs_in({id(cells): cells for cells in columns}.values(), table.origin.delimiter)

    def _members(self, table: Table, marks: Marks) -> Members:
        inputs = self._inputs(table)
        faults = [*table.bad, *self._faults(table, inputs.__contains__)]
        columns, uneven = with_fields_gathered(table.columns, self.calculations)
        table = replace(table, columns=columns, bad=faults + uneven)
        inputs = self._inputs(table)
        codes, written = table.calcs.distinct()
        meanings = [self.request.calculation(each) for each in written]
        kinds = {meaning: index for index, meaning in enumerate(dict.fromkeys(meanings))}
        meaning_of, bad = list(kinds), [*table.bad]
        if len(self._repeated) and (repeats := _among(_keys(table), self._repeated) & ~table.ids.blank()).any():
            bad.append(BadRows(np.flatnonzero(repeats), "id", *_REPEATED))
        groups: list[Group] = []
        unplaced: list[BadRows] = []
        for code, rows in rows_by_code(np.array([kinds[each] for each in meanings], np.intp)[codes]):
            if isinstance(meaning := meaning_of[code], Problem):
                unplaced += _unplaced(table, rows, meaning)
                continue
            builder = BatchBuilder(meaning, len(rows), marks, table.origin.is_project, inputs, _within(bad, rows))
            builder.notices += [(own, words) for each, words in table.notices if len(own := _places(each, rows))]
            builder.add_all([(h, cells if len(rows) == len(table) else cells.take(rows)) for h, cells in table.columns])
            groups.append(Group(rows, builder.batch()))
            left_out = [header for header, _ in table.columns if header.written and header.names == ("#",)]
            for headers, words in ((builder.skipped + left_out, NOT_READ), (builder.hidden, HIDDEN_READ)):
                for header in headers:
                    origin = table.joined[header.sheet][0] if header.sheet else table.origin
                    self.tell(origin.words + Text.same(": ") + origin.column(header) + words)
        names = [
            each.name if isinstance(each, Calculation) else str(w) for each, w in zip(meanings, written, strict=True)
        ]
        calcs = Coded(codes, names)
        entries = Entries(table, marks, calcs, Coded(codes, meanings), groups)
        return Members(
            self.project, table.ids, table.cases, calcs, groups, unplaced, entries.typed, entries.place, entries.entry,
            remarks=entries.remarks,
        )  # fmt: skip

    def _inputs(self, table: Table) -> frozenset[Header]:
        """The headers that some calculation of the file reads."""
        return frozenset(
            header
            for each in self.calculations
            for header, _ in table.columns
            if matcher_for(each).match(header).kind == "input"
            or (header.names and field_named(header.names[0], [each]))
        )

    def _faults(self, table: Table, is_read: Callable[[Header], bool]) -> Iterator[BadRows]:
        yield from identity_faults(table.ids, table.cases, not table.origin.is_project)
        if not table.origin.is_project:
            yield from caption_faults(table, self._captions.get(table.origin.sheet, ()))
            yield from row_caption_faults(table, is_read)
        if table.origin.delimiter == "," and not table.origin.is_transposed:
            yield from slipped_rows(table, is_read)


def _unplaced(table: Table, rows: Rows, problem: Problem) -> Iterator[BadRows]:
    """A row with no calculation is told only of its other fault, if that is likely the cause."""
    causes = [bad for bad in table.bad if bad.field == "(id)" and not table.origin.is_project]
    for header, cells in table.columns if table.origin.is_project else ():
        for row in rows.tolist() if header.text.startswith("(") else ():
            if words := standing_words(header.text, cells[row]):
                causes.append(BadRows(np.array([row]), header.text, words))
    for cause in causes:
        if len(own := np.intersect1d(rows, cause.rows)):
            yield replace(cause, rows=own)
    if problem is NO_CALC and causes:
        rows = np.setdiff1d(rows, np.concatenate([cause.rows for cause in causes]))
    if len(rows):
        yield BadRows(rows, "calc", problem.cause, problem.mend)


def _keys(table: Table) -> Hashes:
    return table.ids.hashes() * np.uint64(0x9E3779B97F4A7C15) + table.cases.hashes()


def _among(keys: Hashes, ascending: Hashes) -> Mask:
    found: Mask = ascending[np.searchsorted(ascending, keys) % len(ascending)] == keys
    return found


def _places(some: Rows, rows: Rows) -> Rows:
    """Those of `rows`, counted among `rows`, which ascend."""
    places = np.searchsorted(rows, some)
    return np.unique(places[rows[places % len(rows)] == some])


def _within(bad: Iterable[BadRows], rows: Rows) -> list[BadRows]:
    return [replace(each, rows=own) for each in bad if len(own := _places(each.rows, rows))]
