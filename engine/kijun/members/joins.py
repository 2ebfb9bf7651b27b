"""Joins the sheets of a workbook by id: one of members, and others of their forces and their lists of records."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from kijun.graph.model import Calculation
from kijun.members.captions import caption_faults
from kijun.members.columns import BadRows, Rows
from kijun.members.headers import Match, matcher_for
from kijun.members.layout import no_calc
from kijun.members.numerals import quoted
from kijun.members.raw import Cells, ListCells, keys_of
from kijun.members.record_sheets import RecordSheet, list_in
from kijun.members.request import Request
from kijun.members.table import Table, Tell
from kijun.text import Text

_NONE = -1


def joined_tables(tables: Sequence[Table], request: Request, tell: Tell) -> list[Table]:
    for table in tables:
        for written in table.calcs.distinct()[1]:
            request.calculation(written)
    calculations = request.met
    inputs = {id(table): _inputs(table, calculations) for table in tables}
    members: list[Table] = []
    forces: dict[frozenset[str], list[Table]] = {}  # sheets with the same inputs have rows of one list
    lists: list[RecordSheet] = []
    for table in sorted(tables, key=lambda each: ("calc" not in each.roles, "case" in each.roles)):
        if len(tables) > 1 and (name := list_in(table, calculations)):
            lists.append(RecordSheet(table, name, tell))
            continue
        hosts = [other for other in members if _shares_members(other, table)]
        is_whole = "calc" in table.roles or request.calc is not None
        if "calc" not in table.roles and not inputs[id(table)] and not _may_hold_inputs(table, calculations):
            tell(
                table.origin.words
                + Text(": 入力の列がないので読んでいません。", ": skipped, because it has no inputs.")
            )
        elif is_whole and not (hosts and all(inputs[id(host)].isdisjoint(inputs[id(table)]) for host in hosts)):
            members.append(table)
        elif members and "id" in table.roles:
            forces.setdefault(inputs[id(table)], []).append(table)
        else:
            raise no_calc(table.origin)
    if not members and tables:
        raise no_calc(tables[0].origin)
    members.sort(key=lambda each: _order(tables, each))
    strays: list[Table] = []
    for others in forces.values():
        join = _Join(others)
        members = [join.to(table) for table in members]
        strays += join.strays()
    for sheet in lists:
        members = [sheet.added_to(each, [request.calculation(name) for name in each.calcs]) for each in members]
        strays += [replace(without_member(sheet.table, rows), columns=[])] if len(rows := sheet.strays) else []
    for table in members if len(tables) > 1 else ():
        tell(table.origin.words + Text(f": {len(table):,} 件を読みました。", f": read, members: {len(table):,}."))
    for table in (*(each for others in forces.values() for each in others), *(sheet.table for sheet in lists)):
        tell(table.origin.words + Text(": 部材名で部材の表に結び付けました。", ": joined to the members by id."))
    return members + strays


def _order(tables: Sequence[Table], table: Table) -> int:
    return next(index for index, each in enumerate(tables) if each is table)


def _matches(table: Table, calculations: Sequence[Calculation]) -> Iterator[Match]:
    return (matcher_for(each).match(header) for each in calculations for header, _ in table.columns)


def _inputs(table: Table, calculations: Sequence[Calculation]) -> frozenset[str]:
    return frozenset(match.name for match in _matches(table, calculations) if match.kind in ("input", "waiver"))


def _may_hold_inputs(table: Table, calculations: Sequence[Calculation]) -> bool:
    """Not so of a list of results or of contents, which has ids too."""
    matchers = [matcher_for(each) for each in calculations]
    own = (header for header, _ in table.columns if not any(matcher.is_computed(header) for matcher in matchers))
    return any(each.match(header).unit or each.match(header).is_force for header in own for each in matchers)


def _shares_members(one: Table, other: Table) -> bool:
    if "id" not in one.roles or "id" not in other.roles:
        return False
    if "calc" not in other.roles:
        return not set(keys_of(one.ids)).isdisjoint(keys_of(other.ids))
    return not set(zip(keys_of(one.ids), one.calcs, strict=True)).isdisjoint(
        zip(keys_of(other.ids), other.calcs, strict=True)
    )


class _Join:
    def __init__(self, others: Sequence[Table]) -> None:
        self._others = [replace(each, bad=[*each.bad, *caption_faults(each, each.captions)]) for each in others]
        self._used = [np.zeros(len(each), bool) for each in others]
        self._by_id: dict[str, list[tuple[int, int, str]]] = {}
        for which, other in enumerate(others):
            for row, (key, case) in enumerate(zip(keys_of(other.ids), keys_of(other.cases), strict=True)):
                self._by_id.setdefault(key, []).append((which, row, case))

    def to(self, table: Table) -> Table:
        """A row for each member and each of its rows in the other sheets. A blank case goes with any."""
        pairs = []
        for row, (key, case) in enumerate(zip(keys_of(table.ids), keys_of(table.cases), strict=True)):
            found = [(row, *each[:2]) for each in self._by_id.get(key, ()) if not case or each[2] in ("", case)]
            pairs += found if found and key else [(row, _NONE, _NONE)]
        rows, sheets, theirs = np.array(pairs, np.intp).T
        joined = taken(table, rows)
        for which, other in enumerate(self._others):
            self._used[which][theirs[sheets == which]] = True
            own, sheet = taken(other, np.where(sheets == which, theirs, _NONE)), other.origin.sheet
            joined = replace(
                joined,
                cases=ListCells(a or b or "" for a, b in zip(joined.cases, own.cases, strict=True)),
                columns=[*joined.columns, *((replace(header, sheet=sheet), cells) for header, cells in own.columns)],
                bad=[*joined.bad, *(replace(each, field=f"({sheet}!{each.field[1:]}") for each in own.bad)],
                notices=[*joined.notices, *own.notices],
                joined={**joined.joined, sheet: (other.origin, own.numbers)},
            )
        return joined

    def strays(self) -> Iterator[Table]:
        for other, used in zip(self._others, self._used, strict=True):
            if not used.all():
                yield without_member(other, np.flatnonzero(~used))


def without_member(table: Table, rows: Rows) -> Table:
    """Rows whose member is in no other sheet. They are errors, since a slip in an id would drop a load or a plate."""
    sheet = quoted(table.origin.sheet)
    cause = Text(
        f"シート「{sheet}」のこの行に合う部材名と荷重ケースが、部材の表にありません。",
        f"No member has the id and case of this row of the sheet '{sheet}'.",
    )
    bad = BadRows(np.arange(len(rows)), "(id)", cause, Text("部材名をそろえてください。", "Make the ids agree."))
    return replace(taken(table, rows), bad=[bad], captions=())


def taken(table: Table, rows: Rows) -> Table:
    """These rows, and an empty one for each -1."""

    def cells(column: Cells) -> Cells:
        return ListCells(None if row == _NONE else column[row] for row in rows.tolist())

    def among(own: Rows) -> Rows:
        return np.flatnonzero(np.isin(rows, own))

    def numbers(own: Rows) -> Rows:
        return np.where(rows == _NONE, 0, own[rows])

    return replace(
        table,
        numbers=numbers(table.numbers),
        ids=cells(table.ids),
        cases=cells(table.cases),
        calcs=cells(table.calcs),
        columns=[(header, cells(column)) for header, column in table.columns],
        bad=[replace(each, rows=among(each.rows)) for each in table.bad],
        notices=[(among(own), words) for own, words in table.notices],
        joined={sheet: (origin, numbers(own)) for sheet, (origin, own) in table.joined.items()},
    )
