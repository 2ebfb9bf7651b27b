"""Finds the header of a sheet among its title rows, with any rows of labels and units that belong to it."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import NamedTuple

from kijun.members import limits
from kijun.members.captions import caption_of
from kijun.members.cells import as_text, folded, is_blank, looks_like_a_value
from kijun.members.headers import Header, is_remark, is_unit, matcher_for, role_of, split_unit
from kijun.members.numerals import narrowed
from kijun.members.request import Request
from kijun.members.scales import is_multiplier, names_units
from kijun.members.table import Area, Caption, Origin
from kijun.problems import KijunError, refusal
from kijun.text import Text

Row = Sequence[object]
_MOST_HEADER_ROWS = 5
_SURE = 3
_LONGEST_GROUP = 24  # a longer text is a title
_MARGIN = 4  # the columns in which a transposed table may have its names
HEAD_ROWS = limits.TITLE_ROWS + _MOST_HEADER_ROWS
_ALSO_ID = ("member", "name", "名称", "符号", "記号")  # only where no column has a surer name
_UNIT_LEAD = re.compile(r"^単位\s*[:：]\s*")
_UNIT_TITLES = ("単位", "unit", "units", "単位/unit", "単位/units")


class Layout(NamedTuple):
    rows: Sequence[Row]  # those of the header
    start: int  # the rows before the header
    end: int  # the rows before the first member
    roles: Mapping[str, int]  # the columns of id, calc and case
    headers: Mapping[int, Header]  # every other column that may be read
    width: int
    strays: Sequence[int]  # the numbers of rows above the header that look more like members than titles
    captions: Sequence[Caption]


def find_layout(
    origin: Origin, written: Sequence[Row], request: Request, merges: Sequence[Area] = (), hidden: Container[int] = ()
) -> Layout | None:
    """None if no row of `written`, the first rows of a sheet, is a header."""
    head = [_with_mapped_roles(row, request) for row in written] if request.columns.columns else written
    if (found := _header_row(origin, head, request)) is None:
        return None
    start, role_columns = found
    if "id" in role_columns and not role_of(head[start][role_columns["id"]]):
        head = [_as_id(row, role_columns["id"], head[start]) for row in head]
    numbers = [start]
    for number, row in enumerate(head[start + 1 : start + _MOST_HEADER_ROWS], start + 1):
        if all(map(is_blank, row)):
            continue
        if not continues_header(row, role_columns):
            break
        numbers.append(number)
    width = max(len(head[number]) for number in numbers)
    if width > limits.COLUMNS:
        raise limits.too_wide(origin.words)
    rows = [written[number] for number in numbers]
    texts = [[as_text(cell) for cell in row] + [""] * (width - len(row)) for row in rows]
    columns = [index for index in range(width) if index not in role_columns.values()]
    unit_rows = [row for row in texts[1:] if _is_units_row(row, texts, columns)]
    name_rows = [row for row in reversed(texts) if not any(row is each for each in unit_rows)]
    headers = {index: _header(index, origin.letter(index), name_rows, unit_rows) for index in columns}
    # What stands left of the first header is a margin, or the row numbers that some programs add.
    first = min([*role_columns.values(), *(index for index, header in headers.items() if header.names)])
    headers = {
        index: replace(request.columns.applied(header), is_hidden=index in hidden)
        for index, header in headers.items()
        if index > first or header.names
    }
    strays = [number for number, row in enumerate(head[:start], 1) if _is_like_a_member(row, headers)]
    headers |= _under_groups(written[start - 1] if start else (), headers)
    captions = _captions(origin, written[: numbers[-1] + 1], start, headers, merges)
    return Layout(rows, start, numbers[-1] + 1, role_columns, headers, width, strays, captions)


def _with_mapped_roles(row: Row, request: Request) -> Row:
    def mapped(cell: object) -> object:
        target = request.columns.target([cell]) if isinstance(cell, str) and cell else None
        is_role = target is not None and (role_of(target) or role_of(cell) or folded(as_text(cell)) in _ALSO_ID)
        return target or "#" if is_role else cell

    return [mapped(cell) for cell in row[: limits.COLUMNS + 1]]


def _as_id(row: Row, column: int, header: Row) -> Row:
    is_header = column < len(row) and row[column] == header[column]
    return [*row[:column], "id", *row[column + 1 :]] if is_header else row


def _header_row(origin: Origin, head: Sequence[Row], request: Request) -> tuple[int, dict[str, int]] | None:
    ranks: list[int] = []
    for row in head[: limits.TITLE_ROWS + 1]:
        ranks.append(_rank(row, request))
        if ranks[-1] == _SURE:
            break
    start = ranks.index(max(ranks)) if any(ranks) else None
    roles = {} if start is None else _roles(origin, head[start], start)
    for above in range(start - 1, max(start - 3, -1), -1) if start and "id" not in roles else ():
        # The id's header may be in the top row of several, beside group headers.
        if "id" in (upper := _roles(origin, head[above], above)) and continues_header(head[above + 1], upper):
            return above, upper
    if request.is_guessing and "id" not in roles and (guess := _likely_header(head)):
        return guess[0], {"id": guess[1]} | _roles(origin, head[guess[0]], guess[0])
    return None if start is None else (start, roles)


def _likely_header(head: Sequence[Row]) -> tuple[int, int] | None:
    """The row and column of the words that stand over the first column of names, above the first row of values."""
    for number, row in enumerate(head):
        values = [index for index, cell in enumerate(row) if looks_like_a_value(cell)]
        above = [each for each in range(max(0, number - _MOST_HEADER_ROWS), number) if _is_of_words(head[each])]
        if len(values) >= 3 and above:
            for column in [*(i for i, cell in enumerate(row) if not is_blank(cell) and i not in values), *values]:
                for each in above:
                    cell = head[each][column] if column < len(head[each]) else None
                    if not (is_blank(cell) or role_of(cell) or is_remark(Header((as_text(cell),)))):
                        return each, column
    return None


def _is_of_words(row: Row) -> bool:
    return sum(not is_blank(cell) for cell in row) >= 3 and not any(map(looks_like_a_value, row))


def names_column(head: Sequence[Row], request: Request) -> int | None:
    """The column that holds the headers, if the table has a member in each column."""
    across = 0
    for row in head:
        if (across := max(across, _named(row, request))) >= _SURE:
            return None
    down = [_named(column, request) for column in zip_longest(*(row[:_MARGIN] for row in head))]
    return down.index(max(down)) if down and max(down) > max(across, 1) else None


def _named(line: Row, request: Request) -> int:
    """How many different things the cells of a row or column would name as headers."""
    names, default = set(), request.default
    for cell in line[: limits.COLUMNS]:
        if isinstance(cell, str) and cell and not looks_like_a_value(cell):
            text = request.columns.target([cell]) or cell
            stem, unit = split_unit(text)
            match = default and matcher_for(default).match(Header((text,)))
            is_named = text is not cell or (stem and unit and is_unit(unit))
            names.add(role_of(text) or (match and match.kind == "input" and match.name) or (is_named and stem))
    return sum(map(bool, names))


def _under_groups(row: Row, headers: Mapping[int, Header]) -> dict[int, Header]:
    """Those under a group header in the row above the header. Each runs to the right as far as the next."""
    found, group = {}, ""
    for index, header in headers.items():
        if index < len(row) and not is_blank(row[index]):
            text = as_text(row[index])
            group = text if len(text) <= _LONGEST_GROUP and not re.search("表|書|一覧", text) else ""
        if group and header.names and not (header.left or header.written):
            found[index] = replace(header, left=("", group))
    return found


def _captions(
    origin: Origin, head: Sequence[Row], start: int, headers: dict[int, Header], merges: Sequence[Area]
) -> list[Caption]:
    """From the titles and the header. A group header's unit goes to those of `headers` that are under it."""
    ends = {(area.top - 1, area.left): area.right for area in merges if area.top <= len(head)}
    width = max(map(len, head[start:]))
    found: list[tuple[Caption, Sequence[int]]] = []
    for number, index, text in _statements(head, start):
        own, is_in_header, row = headers.get(index), number >= start, head[number]
        if is_in_header and (index + 1 == len(row) == width or not is_blank([*row, None][index + 1])):
            continue  # it spans nothing, and its own column is the business of its header
        is_group = own is not None and number >= start - 1
        if (is_group and own and is_remark(own)) or not (said := caption_of(text, origin.cell(number + 1, index))):
            continue
        span = [each for each in headers if index <= each <= ends.get((number, index), index)]
        if is_in_header:
            filled = (each for each in range(index + 1, len(row)) if not is_blank(row[each]))
            blank = range(index + 1, next(filled, width))
            span = [each for each in (blank if said[0].is_scale else span[1:]) if each in headers]
            if own is not None and not span:
                continue
        elif not is_group or names_units(text) or said[0].is_scale:
            span = []
        unit = split_unit(text)[1] or text
        for each in span if is_unit(unit) and not said[0].is_scale else ():
            headers[each] = replace(headers[each], group_unit=unit)
        found.append((said[0], span))
    return [caption._replace(over=tuple(headers[index] for index in span)) for caption, span in found]


def _statements(head: Sequence[Row], start: int) -> Iterator[tuple[int, int, str]]:
    """The cells of text, but for a title block's labels and units, which belong to a value beside or below them."""
    for number, row in enumerate(head):
        filled = [(index, cell) for index, cell in enumerate(row[: limits.COLUMNS]) if not is_blank(cell)]
        for place, (index, cell) in enumerate(filled):
            if not isinstance(cell, str):
                continue
            near = [each for _, each in filled[max(0, place - 1) : place + 2] if each is not cell]
            near += head[number + 1][index : index + 1] if number + 1 < start else ()
            is_of_a_value = number < start and any(map(_is_amount, near))
            if not is_of_a_value or names_units(cell) or is_multiplier(cell):
                yield number, index, cell


def _is_amount(cell: object) -> bool:
    amount = re.fullmatch(r"[-+]?[0-9][0-9.,]* *(.*)", narrowed(as_text(cell)))
    return amount is not None and is_unit(amount[1]) and amount[1] != "年"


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
    return is_labelled or not any(
        looks_like_a_value(cell) and not is_unit_cell(text := as_text(cell)) and not is_multiplier(text) for cell in row
    )


def is_unit_cell(text: str) -> bool:
    return is_unit(_unbracketed(text)) and narrowed(text) != "1"


def _unbracketed(text: str) -> str:
    name, unit = split_unit(text)
    return _UNIT_LEAD.sub("", unit if unit is not None and not name else text)


def _rank(row: Row, request: Request) -> int:
    """How much a row looks like a header. A title block may have a cell that says 部材名 or 照査, too."""
    filled = {cell for cell in row[: limits.COLUMNS] if isinstance(cell, str) and not is_blank(cell)}
    roles = set(map(role_of, filled))
    headers, calculation = [request.columns.applied(Header((cell,))) for cell in filled], request.default
    inputs = sum(
        not is_remark(each)
        if each.written
        else bool(calculation and matcher_for(calculation).match(each).kind == "input")
        for each in headers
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
                both = origin.letter(roles[role]), origin.letter(column)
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


def _header(index: int, letter: str, name_rows: Sequence[Sequence[str]], unit_rows: Sequence[Sequence[str]]) -> Header:
    names = tuple(dict.fromkeys(row[index] for row in name_rows if not is_blank(row[index])))
    written = (row[index] for row in unit_rows if row[index] not in names or is_unit_cell(row[index]))
    units = list(dict.fromkeys(unit for unit in map(_unbracketed, written) if not is_blank(unit)))
    header = Header(names, " or ".join(units) or None, letter, _spanning(index, name_rows))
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
        "id（部材名）、calc（照査）、b [cm] のような見出しの行が必要です。記入用の表: kijun new CALC -o FILE。"
        "独自の見出しなら: kijun columns FILE --calc NAME",
        "It needs a header row such as: id, calc, b [cm]. Get a form with: kijun new CALC -o FILE. "
        "For headers of your own: kijun columns FILE --calc NAME",
    )
    if is_empty:
        return refusal(place, Text("ファイルが空です。", "The file is empty."), mend)
    return refusal(place, Text("見出しの行が見つかりません。", "No header row was found."), mend)


def require_calc(origin: Origin, layout: Layout, request: Request) -> None:
    if "calc" not in layout.roles and request.calc is None and not request.is_guessing:
        raise no_calc(origin)


def no_calc(origin: Origin) -> KijunError:
    return refusal(
        origin.words,
        Text("どの計算で照査するかの指定がありません。", "No calculation is named."),
        Text("calc（照査）の列を足すか、--calc NAME を付けてください。", "Add a calc column, or give --calc NAME."),
    )
