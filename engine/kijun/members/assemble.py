"""Tables to members: each row to its calculation, after a look over the whole file."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from kijun.graph.model import Calculation
from kijun.graph.rulebook import Rulebook
from kijun.members import limits
from kijun.members.batches import BatchBuilder
from kijun.members.cells import is_blank
from kijun.members.columns import BadRows, Mask, Rows
from kijun.members.entries import Entries
from kijun.members.headers import matcher_for, narrowed_brackets
from kijun.members.identity import identity_faults
from kijun.members.marks import marks_from, signs_in
from kijun.members.model import Coded, Group, Members, Project, joined
from kijun.members.numerals import USUAL, Marks, quoted
from kijun.members.raw import Hashes
from kijun.members.table import Origin, Table, Tell
from kijun.members.typed_columns import rows_by_code
from kijun.problems import KijunError, Problem, refusal
from kijun.text import Text

_MOST_SUGGESTIONS = 200  # a column of something else taken for `calc` has a new word in every row
_NO_CALC = Problem(
    Text.same("calc"),
    Text("計算の指定がありません。", "No calculation is named."),
    Text("calc に書くか、--calc NAME を付けてください。", "Name one under calc, or give --calc NAME."),
)
_REPEATED = (
    Text("同じ部材名と荷重ケースが繰り返されています。", "This id and case come more than once."),
    Text("部材名を変えるか、荷重ケースで区別してください。", "Change the id, or tell them apart by case."),
)


@dataclass
class Source:
    """A file of members, gone through twice so that it never has to be in memory at once."""

    name: str
    book: Rulebook
    calc: str | None
    tables: Callable[[Tell], Iterable[Table]]
    project: Project = field(default_factory=Project)
    keeps_tables: bool = True  # in place of reading them again
    size: int = 0  # the members seen so far by `survey`
    notes: dict[Text, None] = field(default_factory=dict)
    _found: dict[str, Calculation | Problem] = field(default_factory=dict)

    def members(self) -> Members:
        self.survey()
        parts = list(self.parts())
        return joined(parts, tuple(self.notes))

    def survey(self) -> None:
        """Finds what only the whole file can tell: repeated ids, and how it writes numbers."""
        if self.calc is not None:
            self.book.calculation(self.calc)
        self._kept: list[Table] = []
        signs: dict[Origin, set[str]] = {}
        keys = []
        for table in self.tables(self._tell):
            self.size += len(table)
            if self.size > limits.ROWS:
                raise limits.too_long(self.name)
            keys.append(_keys(table))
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
            self._tell(
                Text(
                    f"{self.name}: コンマを小数点として読みました。", f"{self.name}: commas are read as decimal marks."
                )
            )

    def parts(self) -> Iterator[Members]:
        """The members in order, a table at a time. `survey` comes first."""
        done = 0
        for table in self._kept if self.keeps_tables else self.tables(self._tell):
            done += len(table)
            yield self._members(table, self._marks.get(table.origin.sheet, USUAL))
        if done != self.size:
            cause = Text("読み込み中にファイルが変わりました。", "The file changed while it was being read.")
            raise refusal(self.name, cause, Text("もう一度実行してください。", "Run the command again."))

    def _tell(self, note: Text) -> None:
        self.notes[note] = None

    @property
    def calculations(self) -> list[Calculation]:
        """Those that `survey` met."""
        return list(dict.fromkeys(each for each in self._found.values() if isinstance(each, Calculation)))

    def _calculation(self, written: object) -> Calculation | Problem:
        name = self.calc if is_blank(written) else narrowed_brackets(str(written)[:200])
        if name is None:
            return _NO_CALC
        if name not in self._found:
            known = next((each for each in self.book.calc_names() if each.casefold() == name.casefold()), None)
            if known is None and ":" not in name and len(self._found) > _MOST_SUGGESTIONS:
                return Problem(_NO_CALC.place, Text("その計算はありません。", "There is no such calculation."))
            try:
                self._found[name] = self.book.calculation(name if name in self.book.calc_names() else known or name)
            except KijunError as error:
                if error.problems[0].file:  # the rules are at fault, not the member
                    raise
                self._found[name] = error.problems[0]
        return self._found[name]

    def _signs(self, table: Table) -> set[str]:
        found = {each for each in map(self._calculation, table.calcs.distinct()[1]) if isinstance(each, Calculation)}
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
        table = replace(table, bad=[*table.bad, *identity_faults(table.ids, table.cases, not table.origin.is_project)])
        codes, written = table.calcs.distinct()
        meanings = [self._calculation(each) for each in written]
        kinds = {meaning: index for index, meaning in enumerate(dict.fromkeys(meanings))}
        meaning_of, bad = list(kinds), [*table.bad]
        if len(self._repeated) and (repeats := _among(_keys(table), self._repeated) & ~table.ids.blank()).any():
            bad.append(BadRows(np.flatnonzero(repeats), "id", *_REPEATED))
        elsewhere = frozenset(
            header
            for each in self.calculations
            for header, _ in table.columns
            if matcher_for(each).match(header).kind == "input"
        )
        groups, unplaced = [], []
        for code, rows in rows_by_code(np.array([kinds[each] for each in meanings], np.intp)[codes]):
            if isinstance(meaning := meaning_of[code], Problem):
                unplaced.append(BadRows(rows, "calc", meaning.cause, meaning.mend))
                continue
            builder = BatchBuilder(meaning, len(rows), marks, table.origin.is_project, elsewhere, _within(bad, rows))
            builder.add_all([(h, cells if len(rows) == len(table) else cells.take(rows)) for h, cells in table.columns])
            groups.append(Group(rows, builder.batch()))
            for header in builder.skipped:
                name = f"{header.letter} {quoted(header.text)}".strip()
                self._tell(
                    table.origin.words + Text(f": 列「{name}」は読んでいません。", f": column '{name}' is not read.")
                )
        names = [
            each.name if isinstance(each, Calculation) else str(w) for each, w in zip(meanings, written, strict=True)
        ]
        calcs = Coded(codes, names)
        entries = Entries(table, marks, calcs, Coded(codes, meanings), groups)
        return Members(
            self.project, table.ids, table.cases, calcs, groups, unplaced, entries.typed, entries.place, entries.entry,
            column=entries.column,
        )  # fmt: skip


def _keys(table: Table) -> Hashes:
    return table.ids.hashes() * np.uint64(0x9E3779B97F4A7C15) + table.cases.hashes()


def _among(keys: Hashes, ascending: Hashes) -> Mask:
    found: Mask = ascending[np.searchsorted(ascending, keys) % len(ascending)] == keys
    return found


def _within(bad: Iterable[BadRows], rows: Rows) -> list[BadRows]:
    """Those of `rows`, counted among `rows`."""
    own = ((np.flatnonzero(np.isin(rows, each.rows)), each) for each in bad)
    return [BadRows(found, each.field, each.cause, each.mend) for found, each in own if len(found)]
