"""A member's sheet of tables: a line for each item of a list, and a column for each of its fields, values and checks.

A table with many columns and few items is turned, so that it reads downward like the member's own sheet.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field

from kijun.text import Text
from kijun.workbook.choices import stacked
from kijun.workbook.formulas import Cell
from kijun.workbook.page import WORKING, Looks, Page, citation, entry_looks, value_looks
from kijun.workbook.rows import TABLE_SHEET, Line, Row, Table

_WIDTH, _FIRST_WIDTH, _MOST_ACROSS, _MOST_COLUMNS = 15, 9, 12, 16_000
_HEADS = (
    Text("項目", "Item"),
    Text("名前", "Name"),
    Text("式・範囲", "Formula"),
    Text("単位", "Unit"),
    Text("出典", "Citation"),
)
_TURNED_SPANS = (3, 1, 3, 1, 2)
_ROLES = ("entry", "value", "code", "own", "refusal")
_HOW = Text(
    "黄色の欄の外に項目は足せません。足すときは kijun で作り直してください。",
    "No item can be added outside the yellow cells; make the workbook again for that.",
)


@dataclass
class _Column:
    like: Row
    role: str
    cells: dict[int, tuple[Cell, Row]] = field(default_factory=dict)  # by line


def table_page(tables: Sequence[Table], lang: str) -> Page:
    page, arranged = Page(TABLE_SHEET), []
    for table in tables:
        lines = [line for line in table.lines if line.rows or table.is_typed]
        shown, working = _columns(lines)
        is_turned = len(shown) > max(_MOST_ACROSS, len(lines)) or len(shown) + len(working) > _MOST_COLUMNS
        if shown:
            arranged.append((table, lines, shown, working, is_turned))
            page.last_printed = max(page.last_printed, sum(_TURNED_SPANS) + len(lines) - 1 if is_turned else len(shown))
    page.widths = {0: _FIRST_WIDTH} | dict.fromkeys(range(1, page.last_printed + 1), _WIDTH)
    top = 2
    for table, lines, shown, working, is_turned in arranged:
        table.top = top
        page.put(Cell(table.label.get(lang)), top, 0, ("caption",))
        if table.is_typed:
            page.put(Cell(_HOW.get(lang)), top := top + 1, 0, ("line", "small"))
        page.last_row = (_turned if is_turned else _upright)(page, top + 1, lines, shown, working, lang)
        top = page.last_row + 2
    return page


def _upright(page: Page, top: int, lines: list[Line], shown: list[_Column], working: list[_Column], lang: str) -> int:
    """Gives its last row."""
    heads = [(title, [_heads(each, lang)[at] for each in shown]) for at, title in enumerate(_HEADS)]
    heads = [head for head in heads if any(head[1])]
    first = top + len(heads)
    for index, (title, words) in enumerate(heads, top):
        for column, text in enumerate((stacked(title, lang), *words)):
            page.write(text, index, column, ("header", "centre") if index == top else ("subheader",))
    for index, line in enumerate(lines, first):
        page.put(line.title, index, 0, ("input", "centre") if line.title.content else ("margin",))
    for column, each in enumerate(shown, 1):
        for at, line in enumerate(lines):
            _place(page, each, at, line, first + at, column, lang)
    for column, each in enumerate(working, page.last_printed + 2):
        page.put(Cell(f"{each.role} {each.like.name}"), first - 1, column, WORKING)
        for at, (cell, _) in each.cells.items():
            page.put(cell, first + at, column, WORKING)
    return first + len(lines) - 1


def _turned(page: Page, top: int, lines: list[Line], shown: list[_Column], working: list[_Column], lang: str) -> int:
    first, starts = sum(_TURNED_SPANS), [sum(_TURNED_SPANS[:at]) for at in range(len(_HEADS))]
    for title, column, span in zip(_HEADS, starts, _TURNED_SPANS, strict=True):
        page.write(stacked(title, lang), top, column, ("header",), span)
    for column, line in enumerate(lines, first):
        page.put(line.title, top, column, ("header", "centre") if line.title.content else ("margin",))
    for index, each in enumerate(shown, top + 1):
        for words, column, span in zip(_heads(each, lang), starts, _TURNED_SPANS, strict=True):
            page.write(words, index, column, (each.like.style, "small") if column else (each.like.style,), span)
        for at, line in enumerate(lines):
            _place(page, each, at, line, index, first + at, lang)
    for index, each in enumerate(working, top + 1 + len(shown)):
        page.put(Cell(f"{each.role} {each.like.name or each.like.label.get(lang)}"), index, 0, WORKING)
        page.folded.add(index)
        for at, (cell, _) in each.cells.items():
            page.put(cell, index, first + at, WORKING)
    return top + len(shown) + len(working)


def _place(page: Page, column: _Column, at: int, line: Line, index: int, number: int, lang: str) -> None:
    cell, row = column.cells.get(at, (Cell(), column.like))
    looks: Looks = ("centre",) if column.role == "state" else value_looks(row)
    if at in column.cells and column.role == "entry":
        looks = entry_looks(row)
        page.drop_downs += [(cell, row.choices)] if row.choices else []
    page.put(cell, index, number, ("input", *looks) if line.title.content else ("margin",))
    if row.measure.options or column.role == "state":
        page.make_room("\n" * (lang == "both"), index, 1)


def _heads(column: _Column, lang: str) -> tuple[str, ...]:
    row = column.like
    if column.role == "state" and (row.value.content is not None or row.entry.source):
        return stacked(Text("判定", "Status"), lang), "", "", "", ""
    return stacked(row.label, lang).strip(), row.name, row.note.get(lang), row.measure.words, citation(row, lang)


def _columns(lines: Sequence[Line]) -> tuple[list[_Column], list[_Column]]:
    """Those that are shown, and those that only formulas read. Lines differ where their bars or lists do."""
    keys: list[Hashable] = []
    rows: dict[Hashable, dict[int, Row]] = {}
    for at, line in enumerate(lines):
        seen = Counter[Hashable]()
        previous: Hashable = None
        key: Hashable
        for row in line.rows:
            seen[heading := (row.name, row.label, row.note)] += 1
            if (key := (heading, seen[heading])) not in rows:
                keys.insert(len(keys) if not at else keys.index(previous) + 1 if previous else 0, key)
            rows.setdefault(key, {})[at], previous = row, key
    shown: list[_Column] = []
    working: dict[str, list[_Column]] = {role: [] for role in _ROLES}
    for key in keys:
        like = next(iter(rows[key].values()))
        roles = list(_shown_roles(like))
        for role in (*roles, *(each for each in _ROLES if each not in roles)):
            cells = {at: (getattr(row, role) or Cell(), row) for at, row in rows[key].items()}
            if role in roles:
                shown.append(_Column(like, role, cells))
            elif any(cell.content is not None or cell.source for cell, _ in cells.values()):
                working[role].append(_Column(like, role, cells))
    return shown, [each for columns in working.values() for each in columns]


def _shown_roles(row: Row) -> Iterator[str]:
    if row.is_folded and not row.entry.source:
        return
    if row.entry.source or (row.value.content is None and row.entry.content is not None):
        yield "entry"
    elif row.value.content is not None:
        yield "shown" if row.shown else "value"
    if row.state.content is not None:
        yield "state"
