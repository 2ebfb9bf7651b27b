"""The rows under a header to tables: without blank rows and notes, and with merged ids filled in."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np

from kijun.members.cells import as_text, folded, is_blank
from kijun.members.columns import BadRows, Mask, Rows
from kijun.members.headers import ROLES, Header, is_remark, role_of, split_unit
from kijun.members.layout import Layout, Row, continues_header, is_unit_cell
from kijun.members.raw import Cells, ListCells
from kijun.members.table import Origin, Table, Tell, column_letter
from kijun.problems import refusal
from kijun.text import Text

_NOTE = r"^\s*(?:[※【■●◆]|注[記意]?[\s0-9０-９:：)）.]|[(（]注|# |[Nn]otes?[\s:]|以上\s*$|以下余白)"


_COMMENT = r"^\s*[#＃]\s*$"  # in place of an id; #1 is an id


@dataclass(frozen=True)
class Block:
    """A run of rows of a sheet, by column."""

    numbers: Rows
    columns: Sequence[Cells]
    bad: Sequence[BadRows] = ()


def block_of(rows: Sequence[Row], numbers: Rows, width: int, bad: Sequence[BadRows] = ()) -> Block:
    columns = [ListCells(column) for column in zip_longest(*rows)]
    return Block(numbers, columns + [ListCells([None] * len(rows))] * (width - len(columns)), bad)


def tables_of(origin: Origin, layout: Layout, blocks: Iterable[Block], tell: Tell) -> Iterator[Table]:
    if "id" not in layout.roles:
        words = Text(
            ": 部材名（id）の列がないので、行番号を部材名にします。", ": there is no id column, so rows go by number."
        )
        tell(origin.words + words)
    for number in layout.strays:
        tell(
            origin.row(number)
            + Text(": 見出しより上なので読んでいません。", ": skipped, because it is above the header.")
        )
    above = {"id": "", "calc": ""}
    for block in blocks:
        keep = _members_in(origin, layout, block, tell)
        rows = np.flatnonzero(keep)
        if not len(rows):
            continue
        columns = [cells if len(rows) == len(keep) else cells.take(rows) for cells in block.columns]
        numbers, bad = block.numbers[rows], [_kept(each, keep) for each in block.bad]
        named = {
            role: columns[layout.roles[role]].texts() if role in layout.roles else columns[0].nothing()
            for role in ROLES
        }
        if "id" not in layout.roles:
            named["id"] = columns[0].counted(numbers, f"{origin.sheet}!" if origin.sheet else "")
        elif "case" in layout.roles and (merged := named["id"].blank() & ~named["case"].blank()).any():
            # A merged cell is saved as its text and then blanks.
            named["calc"] = _filled(named["calc"], merged & named["calc"].blank(), above["calc"])
            named["id"] = _filled(named["id"], merged, above["id"])
        above = {role: named[role][len(rows) - 1] for role in above}
        headers = dict(layout.headers) | {
            i: Header((), None, column_letter(i)) for i in range(layout.width, len(columns))
        }
        written = [(header, columns[index]) for index, header in headers.items()]
        yield Table(origin, numbers, named["id"], named["case"], named["calc"], written, bad)


def _members_in(origin: Origin, layout: Layout, block: Block, tell: Tell) -> Mask:
    """Leaves out blank rows, notes, and the header where it comes again."""
    columns, roles = block.columns, layout.roles
    keep = np.ones(len(block.numbers), bool)
    first = columns[roles.get("id", roles.get("calc", 0))]
    words = "|".join([*ROLES["id"], *ROLES["calc"], "単位", "units?", "member", "name", "ｉｄ"])
    suspects = np.flatnonzero(
        first.blank() | first.matching(rf"(?i)^\s*[(\[（]?(?:{words})[)\]）]?\s*(?:$|[/(（\n])|{_NOTE}|{_COMMENT}")
    )
    if "id" not in roles and "calc" not in roles:
        suspects = np.union1d(suspects, np.flatnonzero(first.matching(r"^\s*[^\s0-9.+-]")))
    if not len(suspects):
        return keep
    read = [i for i in range(len(columns)) if i in roles.values() or not _is_aside(layout, i)]
    filled = {index: ~columns[index].take(suspects).blank() for index in read}
    count = np.sum([mask for index, mask in filled.items() if index != roles.get("calc")], axis=0)
    keep[suspects[np.broadcast_to(count == 0, suspects.shape)]] = False
    keep[suspects[first.take(suspects).matching(_COMMENT)]] = False
    is_note = first.take(suspects).matching(_NOTE) & (np.sum(list(filled.values()), axis=0) == 1)
    keep[suspects[is_note]] = False
    for number in block.numbers[suspects[is_note]][:10].tolist():
        tell(origin.row(number) + Text(": 注記として読み飛ばしました。", ": skipped as a note."))
    is_merged = filled[roles["case"]] & first.take(suspects).blank() if "case" in roles else np.False_
    for row in suspects[keep[suspects] & ~is_merged].tolist():
        keep[row] = not _is_header_again(origin, layout, [cells[row] for cells in columns], int(block.numbers[row]))
    return keep


def _is_aside(layout: Layout, index: int) -> bool:
    return is_remark(layout.headers[index]) if index in layout.headers else index < layout.width


def _is_header_again(origin: Origin, layout: Layout, row: Row, number: int) -> bool:
    if any(_same(row, each) for each in layout.rows):
        return True
    is_header = any(role_of(row[index]) == role for role, index in layout.roles.items())
    if continues_header(row, layout.roles) and (is_header or _has_units(row)):
        # The rows below it would be read with the wrong columns or units.
        cause = Text("表の途中に、上と違う見出しか単位の行があります。", "A different header or units row begins here.")
        raise refusal(
            origin.row(number),
            cause,
            Text("表ごとにシートかファイルを分けてください。", "Keep each table in a sheet or file of its own."),
        )
    return False


def _has_units(row: Row) -> bool:
    return any(
        isinstance(cell, str)
        and not is_blank(cell)
        and (is_unit_cell(cell) or is_unit_cell(split_unit(cell)[1] or "?"))
        for cell in row
    )


def _same(row: Row, other: Row) -> bool:
    return all(folded(as_text(a)) == folded(as_text(b)) for a, b in zip_longest(row, other))


def _kept(bad: BadRows, keep: Mask) -> BadRows:
    return BadRows((keep.cumsum() - 1)[bad.rows[keep[bad.rows]]], bad.field, bad.cause, bad.mend)


def _filled(cells: Cells, rows: Mask, above: str) -> Cells:
    return cells.after(above).take(np.maximum.accumulate(np.where(rows, 0, np.arange(1, len(cells) + 1))))
