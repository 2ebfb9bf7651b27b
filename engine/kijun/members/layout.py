"""Finds the header of a sheet among its title rows, with any rows of labels and units that belong to it."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from kijun.graph.model import Calculation
from kijun.members import limits
from kijun.members.cells import as_text, folded, is_blank, looks_like_a_value
from kijun.members.headers import Header, is_remark, is_unit, matcher_for, role_of, split_unit
from kijun.members.numerals import narrowed
from kijun.members.table import Origin, column_letter
from kijun.problems import KijunError, refusal
from kijun.text import Text

Row = Sequence[object]
_MOST_HEADER_ROWS = 5
_SURE = 3
HEAD_ROWS = limits.TITLE_ROWS + _MOST_HEADER_ROWS
_ALSO_ID = ("member", "name", "名称", "符号", "記号")  # only where no column has a surer name
_UNIT_LEAD = re.compile(r"^単位\s*[:：]\s*")
_UNIT_TITLES = ("単位", "unit", "units", "単位/unit", "単位/units")


@dataclass(frozen=True)
class Layout:
    rows: Sequence[Row]  # those of the header
    end: int  # the rows before the first member
    roles: Mapping[str, int]  # the columns of id, calc and case
    headers: Mapping[int, Header]  # every other column that may be read
    width: int
    strays: Sequence[int] = ()  # the numbers of rows above the header that look more like members than titles


def find_layout(origin: Origin, head: Sequence[Row], calculation: Calculation | None) -> Layout | None:
    """None if no row of `head` is a header. `calculation` is the one that `--calc` names."""
    ranks: list[int] = []
    for row in head[: limits.TITLE_ROWS + 1]:
        ranks.append(_rank(row, calculation))
        if ranks[-1] == _SURE:
            break
    if not any(ranks):
        return None
    start = ranks.index(max(ranks))
    role_columns = _roles(origin, head[start], start)
    rows, end = [head[start]], start + 1
    for number, row in enumerate(head[start + 1 : start + _MOST_HEADER_ROWS], start + 2):
        if all(map(is_blank, row)):
            continue
        if not continues_header(row, role_columns):
            break
        rows, end = [*rows, row], number
    width = max(map(len, rows))
    if width > limits.COLUMNS:
        raise limits.too_wide(origin.words)
    texts = [[as_text(cell) for cell in row] + [""] * (width - len(row)) for row in rows]
    columns = [index for index in range(width) if index not in role_columns.values()]
    unit_rows = [row for row in texts[1:] if _is_units_row(row, texts, columns)]
    name_rows = [row for row in reversed(texts) if not any(row is each for each in unit_rows)]
    headers = {index: _header(index, name_rows, unit_rows) for index in columns}
    # What stands left of the first header is a margin, or the row numbers that some programs add.
    first = min([*role_columns.values(), *(index for index, header in headers.items() if header.names)])
    headers = {index: header for index, header in headers.items() if index > first or header.names}
    strays = [number for number, row in enumerate(head[:start], 1) if _is_like_a_member(row, headers)]
    return Layout(rows, end, role_columns, headers, width, strays)


def _is_like_a_member(row: Row, headers: Mapping[int, Header]) -> bool:
    values = sum(looks_like_a_value(row[index]) for index in headers if index < len(row))
    return values >= min(3, max(1, len(headers)))


def continues_header(row: Row, roles: Mapping[str, int]) -> bool:
    """A row that names no member and holds no value."""
    if not roles:  # then nothing but its units tells it from a member
        return any(is_unit_cell(as_text(cell)) for cell in row if not is_blank(cell)) and not any(
            map(looks_like_a_value, row)
        )
    for role, index in roles.items():
        cell = row[index] if index < len(row) else None
        text = folded(as_text(cell)).strip("()[]")
        if not (is_blank(text) or role_of(cell) == role or text in _UNIT_TITLES + _ALSO_ID):
            return False
    is_labelled = any(index < len(row) and role_of(row[index]) == role for role, index in roles.items())
    return is_labelled or not any(looks_like_a_value(cell) and not is_unit_cell(as_text(cell)) for cell in row)


def is_unit_cell(text: str) -> bool:
    return is_unit(_unbracketed(text)) and narrowed(text) != "1"


def _unbracketed(text: str) -> str:
    name, unit = split_unit(text)
    return _UNIT_LEAD.sub("", unit if unit is not None and not name else text)


def _rank(row: Row, calculation: Calculation | None) -> int:
    """How much a row looks like a header. A title block may have a cell that says 部材名 or 照査, too."""
    filled = {cell for cell in row[: limits.COLUMNS] if isinstance(cell, str) and not is_blank(cell)}
    roles = set(map(role_of, filled))
    inputs = (
        sum(matcher_for(calculation).match(Header((cell,))).kind == "input" for cell in filled) if calculation else 0
    )
    has_units = any(unit and is_unit(unit) for _, unit in map(split_unit, filled)) if roles - {None} else False
    if "id" in roles and len(filled) > 1:
        return _SURE if "calc" in roles or inputs or has_units else 2
    if inputs > 1 or ("calc" in roles and has_units):
        return _SURE
    return 1 if inputs or ("calc" in roles and len(filled) > 1) else 0


def _roles(origin: Origin, row: Row, index: int) -> dict[str, int]:
    roles: dict[str, int] = {}
    for column, cell in enumerate(row):
        if (role := role_of(cell)) is None:
            continue
        if role in roles:
            exact = [each for each in (roles[role], column) if folded(as_text(row[each])) == role]
            if len(exact) != 1:
                both = column_letter(roles[role]), column_letter(column)
                cause = Text(
                    f"{both[0]} 列と {both[1]} 列がどちらも {role} です。",
                    f"Columns {both[0]} and {both[1]} are both the {role}.",
                )
                raise refusal(
                    origin.row(index + 1),
                    cause,
                    Text("一方の見出しの先頭に # を付けてください。", "Start one header with #."),
                )
            column = exact[0]
        roles[role] = column
    also = (column for column, cell in enumerate(row) if folded(as_text(cell)) in _ALSO_ID)
    if "id" not in roles and (found := next(also, None)) is not None:
        roles["id"] = found
    return roles


def _is_units_row(row: Sequence[str], rows: Sequence[Sequence[str]], columns: Sequence[int]) -> bool:
    above = rows[: next(index for index, each in enumerate(rows) if each is row)]
    own = [i for i in columns if not is_blank(row[i]) and row[i] != above[-1][i]]
    units = [i for i in own if is_unit_cell(row[i]) and any(each[i] for each in above)]
    return bool(own) and 2 * len(units) > len(own) - any(len(narrowed(row[i])) > 1 for i in units)


def _header(index: int, name_rows: Sequence[Sequence[str]], unit_rows: Sequence[Sequence[str]]) -> Header:
    names = tuple(dict.fromkeys(row[index] for row in name_rows if not is_blank(row[index])))
    written = (row[index] for row in unit_rows if row[index] not in names or is_unit_cell(row[index]))
    units = list(dict.fromkeys(unit for unit in map(_unbracketed, written) if not is_blank(unit)))
    header = Header(names, " or ".join(units) or None, column_letter(index), _spanning(index, name_rows))
    return Header(names, None, header.letter) if is_remark(header) else header


def _spanning(index: int, name_rows: Sequence[Sequence[str]]) -> tuple[str, ...]:
    """A merged header is saved in its first column alone. The rows come lowest first."""
    for column in range(index, -1, -1):
        lowest, *above = (row[column] for row in name_rows)
        if is_blank(lowest):
            break
        if titles := [name for name in above if not is_blank(name)]:
            return (lowest, *titles) if column < index else ()
    return ()


def no_header(place: object, is_empty: bool = False) -> KijunError:
    mend = Text(
        "id（部材名）、calc（照査）、b [cm] のような見出しの行が必要です。記入用の表: kijun new CALC -o FILE",
        "It needs a header row such as: id, calc, b [cm]. Get a form with: kijun new CALC -o FILE",
    )
    if is_empty:
        return refusal(place, Text("ファイルが空です。", "The file is empty."), mend)
    return refusal(place, Text("見出しの行が見つかりません。", "No header row was found."), mend)


def require_calc(origin: Origin, layout: Layout, calculation: Calculation | None) -> None:
    if "calc" not in layout.roles and calculation is None:
        raise refusal(
            origin.words,
            Text("どの計算で照査するかの指定がありません。", "No calculation is named."),
            Text("calc（照査）の列を足すか、--calc NAME を付けてください。", "Add a calc column, or give --calc NAME."),
        )
