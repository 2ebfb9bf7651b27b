"""The rows under a header to tables: without blank rows, notes and totals, and with merged ids filled in."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from kijun.members.captions import caption_of
from kijun.members.cells import as_text, folded, is_blank, looks_like_a_value
from kijun.members.columns import BadRows, Mask, Rows
from kijun.members.headers import ROLES, Header, is_remark, role_of, split_unit
from kijun.members.layout import Layout, Row, continues_header, is_unit_cell
from kijun.members.raw import Cells, ListCells
from kijun.members.scales import is_multiplier
from kijun.members.table import Caption, Origin, Table, Tell
from kijun.problems import refusal
from kijun.text import Text

NOTE = (
    r"^\s*(?:[※【■●◆]|注[記意]?[\s0-9０-９:：)）.]|[(（]注|# |[Nn]otes?[\s:]|以上\s*$|以下余白|```"
    r"|[(（\[]?(?:単位|[Uu]nits?)\s*[:：は])"
)
_COMMENT = r"^\s*[#＃]\s*$"  # in place of an id; #1 is an id
_TOTAL = r"^\s*(?:(?:[合小総累]|総合)?\s*計|平均|(?i:(?:sub-?|grand )?totals?|sum|average))\s*[:：]?\s*$"
_STATEMENT = r"\W?(?:単位\s*[:：は]|[Uu]nits?:|[×xX]\s*10)"
_MOST_TOLD = 10  # of a block's notes
_MOST_SEARCHED = 1_000  # for units and scales


class Block(NamedTuple):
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
    if mapped := [f"{h.written} → {h.names[0]}" for h in layout.headers.values() if h.written and not is_remark(h)]:
        listed = ", ".join(mapped)
        tell(origin.words + Text(f": 列の対応表により {listed} と読みました。", f": by the map of columns, {listed}."))
    above, captions = {"id": "", "calc": ""}, [*layout.captions]
    roles = {role: as_text(layout.rows[0][index]) for role, index in layout.roles.items()}
    before: list[Row] = []
    for block in blocks:
        keep = _members_in(origin, layout, block, before, captions, tell)
        before = _rows_above(block, len(block.numbers), before)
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
            i: Header((), None, origin.letter(i)) for i in range(layout.width, len(columns))
        }
        written = [(header, columns[index]) for index, header in headers.items()]
        yield Table(origin, numbers, named["id"], named["case"], named["calc"], written, bad, (), roles, captions)


def _members_in(
    origin: Origin, layout: Layout, block: Block, before: Sequence[Row], captions: list[Caption], tell: Tell
) -> Mask:
    """Leaves out blank rows, notes, totals, and the header where it comes again. Adds what the notes state to `captions`."""
    columns, roles = block.columns, layout.roles
    keep = np.ones(len(block.numbers), bool)
    first = columns[roles.get("id", roles.get("calc", 0))]
    own = re.sub(r"\W", r"\\W", as_text(layout.rows[0][roles["id"]])[:100]) if "id" in roles else "id"
    words = "|".join([*ROLES["id"], *ROLES["calc"], "単位", "units?", "member", "name", "ｉｄ", own])
    suspects = np.flatnonzero(
        first.blank()
        | first.matching(rf"(?i)^\s*[(\[（]?(?:{words})[)\]）]?\s*(?:$|[/(（\n])|{NOTE}|{_COMMENT}|{_TOTAL}")
    )
    if "id" not in roles and "calc" not in roles:
        suspects = np.union1d(suspects, np.flatnonzero(first.matching(r"^\s*[^\s0-9.+-]")))
    if not len(suspects):
        return keep
    read = [i for i in range(len(columns)) if i in roles.values() or not _is_aside(layout, i)]
    filled = {index: ~columns[index].take(suspects).blank() for index in read}
    count = np.sum([mask for index, mask in filled.items() if index != roles.get("calc")], axis=0)
    keep[suspects[np.broadcast_to(count == 0, suspects.shape)]] = False
    is_comment = first.take(suspects).matching(_COMMENT)
    is_alone = (np.sum(list(filled.values()), axis=0) == 1) & ~is_comment
    is_note = first.take(suspects).matching(NOTE) & is_alone
    is_aside = (count == 0) & ~is_comment & np.any([~cells.take(suspects).blank() for cells in columns], axis=0)
    for place in np.flatnonzero(is_note | is_alone | is_aside)[:_MOST_SEARCHED].tolist():
        row, number = [cells[suspects[place]] for cells in columns], int(block.numbers[suspects[place]])
        if is_note[place] or not (keep[suspects[place]] and _has_units(row)) or re.search("単位|nit", str(row)):
            stated = [each for i, cell in enumerate(row) for each in caption_of(as_text(cell), origin.cell(number, i))]
            is_note[place] |= bool(stated and is_alone[place])
            captions += stated
    for index in suspects[is_comment][:_MOST_SEARCHED].tolist():  # the labels of a form may mention units in passing
        for column, text in enumerate(as_text(cells[index]) for cells in columns):
            if is_unit_cell(text) or re.match(_STATEMENT, text):
                captions += caption_of(text, origin.cell(int(block.numbers[index]), column))
    keep[suspects[is_comment | is_note]] = False
    for number in block.numbers[suspects[is_note]][:_MOST_TOLD].tolist():
        tell(origin.row(number) + Text(": 注記として読み飛ばしました。", ": skipped as a note."))
    is_merged = filled[roles["case"]] & first.take(suspects).blank() if "case" in roles else np.False_
    for index in suspects[keep[suspects] & ~is_merged].tolist():
        row, number = [cells[index] for cells in columns], int(block.numbers[index])
        keep[index] = not _is_header_again(origin, layout, row, number)
        if keep[index] and _is_total(layout, row, _rows_above(block, index, before)):
            keep[index] = False
            tell(origin.row(number) + Text(": 合計の行として読み飛ばしました。", ": skipped as a row of totals."))
    return keep


def _rows_above(block: Block, index: int, before: Sequence[Row]) -> list[Row]:
    """The last two, which may be among those `before` the block."""
    return [*before, *([cells[at] for cells in block.columns] for at in range(index)[-2:])][-2:]


def _is_total(layout: Layout, row: Row, above: Sequence[Row]) -> bool:
    """Not if it repeats a number of the two rows above: then it is a section under the sum of their loads."""
    roles = layout.roles
    labels = [as_text(cell) for index, cell in enumerate(row) if index != roles.get("case") and not is_blank(cell)]
    if not (labels and re.match(_TOTAL, labels[0])) or ("calc" in roles and not is_blank(row[roles["calc"]])):
        return False
    repeated = (cell for cell, *others in zip(row, *above, strict=True) if len(others) == 2 and {cell} == set(others))
    is_average = folded(labels[0]) in ("平均", "average")
    return is_average or not any(looks_like_a_value(cell) and as_text(cell).strip("0.") for cell in repeated)


def _is_aside(layout: Layout, index: int) -> bool:
    return is_remark(layout.headers[index]) if index in layout.headers else index < layout.width


def _is_header_again(origin: Origin, layout: Layout, row: Row, number: int) -> bool:
    if any(_same(row, each) for each in layout.rows):
        return True
    row = [*row]
    for role, index in layout.roles.items():
        row[index] = role if row[index] == layout.rows[0][index] else row[index]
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
        and (is_unit_cell(cell) or is_unit_cell(split_unit(cell)[1] or "?") or is_multiplier(cell))
        for cell in row
    )


def _same(row: Row, other: Row) -> bool:
    return all(folded(as_text(a)) == folded(as_text(b)) for a, b in zip_longest(row, other))


def _kept(bad: BadRows, keep: Mask) -> BadRows:
    return BadRows((keep.cumsum() - 1)[bad.rows[keep[bad.rows]]], bad.field, bad.cause, bad.mend)


def _filled(cells: Cells, rows: Mask, above: str) -> Cells:
    return cells.after(above).take(np.maximum.accumulate(np.where(rows, 0, np.arange(1, len(cells) + 1))))
