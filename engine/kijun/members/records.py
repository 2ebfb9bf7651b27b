"""Lists of records. The items of all members are read as one batch, of a calculation whose inputs are the fields."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from kijun.graph.model import Calculation, Input
from kijun.members import limits
from kijun.members.cells import as_text, is_blank
from kijun.members.columns import BadRows, Rows
from kijun.members.flaws import refuse_sheet_faults
from kijun.members.headers import Header, matcher_for, split_unit
from kijun.members.numerals import CellError, narrowed
from kijun.members.raw import Cells, ListCells
from kijun.members.reference import Reference
from kijun.members.typed_columns import rows_by_code
from kijun.text import NO_TEXT, Text

Record = Mapping[str, object]
_MOST_ITEMS_NAMED = 1_000  # in one fault of a column


class SheetRecord(dict[str, object]):
    """A record that is a row of a sheet."""

    place: Text = NO_TEXT


@lru_cache(maxsize=256)
def items_of(quantity: Input) -> Calculation:
    def short(each: Input) -> Input:
        bars = each.bars and replace(each.bars, source=each.bars.source.removeprefix(f"{quantity.name}."))
        return replace(each, name=each.short, bars=bars)

    return Calculation(
        name=quantity.name, block=quantity.block, title=quantity.label, summary=NO_TEXT,
        inputs={each.short: short(each) for each in quantity.fields},
        values={}, checks={}, results=(), scopes=(), drawings=(), blocks=(),
    )  # fmt: skip


def records_in(quantity: Input, cells: Cells) -> tuple[Rows, list[Record], list[BadRows]]:
    """How many records each member has, and all of them end to end."""
    lengths, records, bad = np.zeros(len(cells), np.intp), list[Record](), dict[tuple[Text, Text], list[int]]()
    for row, cell in enumerate(cells):
        try:
            records += (own := _records(quantity, cell))
            lengths[row] = len(own)
        except CellError as error:
            bad.setdefault((error.cause, error.mend), []).append(row)
    return lengths, records, [BadRows(np.array(rows), quantity.name, *words) for words, rows in bad.items()]


def _records(quantity: Input, cell: object) -> Sequence[Record]:
    cell = cell.cell() if isinstance(cell, Reference) else cell
    if is_blank(cell):
        return ()
    if isinstance(cell, tuple) and all(isinstance(item, dict) for item in cell):
        if len(cell) > limits.LIST_ITEMS:
            raise CellError(*limits.LONG_LIST)
        return cell
    refuse_sheet_faults(cell if isinstance(cell, str) else "")
    form = "[{ " + ", ".join(f"{each.short} = …" for each in quantity.fields) + " }, …]"
    raise CellError(
        Text("項目の並びとして読めません。", "This must be a list of records."),
        Text(
            f"{form} と書きます。ブックでは「{quantity.name}」シートに 1 行ずつ書きます。",
            f"Write {form}. In a workbook, give each a row in a sheet named '{quantity.name}'.",
        ),
    )


def columns_of(records: Sequence[Record]) -> list[tuple[Header, Cells]]:
    keys = list(dict.fromkeys(key for record in records for key in record))
    if len(keys) > limits.COLUMNS:
        raise limits.too_wide(keys[-1][:40])
    return [(Header((key,)), ListCells(_held(record.get(key)) for record in records)) for key in keys]


def _held(cell: object) -> object:
    return as_text(cell) if isinstance(cell, dict) else cell


def member_faults(name: str, bad: Sequence[BadRows], lengths: Rows, records: Sequence[Record]) -> Iterator[BadRows]:
    """The faults of items as those of their members. `records` may be empty, if no item is from a sheet."""
    ends = np.cumsum(lengths) if bad else lengths
    for each in bad:
        members, first = np.unique(np.searchsorted(ends, each.rows, side="right"), return_index=True)
        items = each.rows[first]
        from_sheet = bool(records) and len(items) <= _MOST_ITEMS_NAMED and isinstance(records[items[0]], SheetRecord)
        numbers = items - (ends - lengths)[members] + 1
        for _, own in rows_by_code(np.arange(len(items)) if from_sheet else numbers):
            place = getattr(records[items[own[0]]], "place", NO_TEXT) if from_sheet else NO_TEXT
            place = place or Text(f"{numbers[own[0]]} 番目", f"item {numbers[own[0]]}")
            yield BadRows(
                members[own], name, place + Text(f"の {each.field}: ", f", {each.field}: ") + each.cause, each.mend
            )


def field_named(text: str, calculations: Sequence[Calculation]) -> tuple[Input, str] | None:
    """Of `plates.b [cm]`: the list, and `b [cm]`."""
    stem = split_unit(text)[0]
    for calculation in calculations if "." in stem else ():
        match = matcher_for(calculation).match(Header((name := stem.rpartition(".")[0],)))
        key = text[len(name) + 1 :] if text.startswith(name) else text.partition(".")[2]
        is_field = key.strip() not in ("by", "reason", "member", "take")
        if match.kind == "input" and is_field and (quantity := calculation.inputs[match.name]).fields:
            return quantity, key
    return None


def with_fields_gathered(
    columns: Sequence[tuple[Header, Cells]], calculations: Sequence[Calculation]
) -> tuple[list[tuple[Header, Cells]], list[BadRows]]:
    """A flat table may give each field a column, as `plates.b [cm]`, with `30; 1.2; 30` in its cells."""
    others: list[tuple[Header, Cells]] = []
    lists: dict[str, list[tuple[Header, str, Cells]]] = {}
    for header, cells in columns:
        if found := header.names and field_named(header.names[0], calculations):
            unit = header.unit or header.group_unit
            key = f"{found[1]} [{unit}]" if unit and (header.unit or not split_unit(found[1])[1]) else found[1]
            lists.setdefault(found[0].name, []).append((header, key, cells))
        else:
            others.append((header, cells))
    bad = []
    for name, fields in lists.items():
        rows = [[_items(cell) for cell in row] for row in zip(*(cells for _, _, cells in fields), strict=True)]
        keys, first = [key for _, key, _ in fields], fields[0][0]
        records = (
            tuple(
                {key: items[at] for key, items in zip(keys, row, strict=True) if at < len(items)} for at in range(most)
            )
            for row in rows
            for most in [max(map(len, row))]
        )
        is_hidden = any(header.is_hidden and not cells.blank().all() for header, _, cells in fields)
        others.append(
            (Header((name,), letter=first.letter, is_hidden=is_hidden, sheet=first.sheet), ListCells(records))
        )
        uneven = [index for index, row in enumerate(rows) if len({len(items) for items in row if items}) > 1]
        cause = Text(
            f"{name} の列で、項目の数がそろっていません。", f"The columns of {name} differ in their number of items."
        )
        mend = Text("空の項目は 30; ; 30 のように空けてください。", "Leave a gap for an empty item: 30; ; 30.")
        bad += [BadRows(np.array(uneven), first.key, cause, mend)] if uneven else []
        if len(set(keys)) < len(keys):
            twice = Text(f"{name} の同じ列が 2 つあります。", f"A column of {name} is given twice.")
            bad.append(BadRows(np.arange(len(rows)), first.key, twice, Text("一方を消してください。", "Remove one.")))
    return others, bad


def _items(cell: object) -> Sequence[object]:
    if is_blank(cell) or isinstance(cell, tuple):
        return cell if isinstance(cell, tuple) else ()
    return [item.strip() for item in narrowed(cell).replace("\n", ";").split(";")] if isinstance(cell, str) else [cell]
