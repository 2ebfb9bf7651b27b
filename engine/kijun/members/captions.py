"""Holds the columns of a table to the units and scales that its titles, group headers and notes state."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from kijun.members.cells import as_text, folded
from kijun.members.columns import BadRows, Mask
from kijun.members.headers import Header, is_remark
from kijun.members.numerals import quoted
from kijun.members.scales import is_multiplier, stated_units
from kijun.members.table import Caption, Table
from kijun.text import Text
from kijun.units import Unit, parse_unit

_FORCE = parse_unit("N").dimension
_MAY_STATE = r"[×✕xXｘ*＊]\s*[1１]|単位|[Uu]nit"
_MOST_STATEMENTS = 1_000  # of one column


def caption_of(text: str, cell: str, over: tuple[Header, ...] = ()) -> list[Caption]:
    """One, or none if the text states nothing."""
    units, is_scale = stated_units(text), is_multiplier(text)
    return [Caption(text, cell, units, is_scale, over)] if units or is_scale else []


def caption_faults(table: Table, captions: Sequence[Caption]) -> Iterator[BadRows]:
    for caption in captions:
        for rows, words in _conflicts(table, caption):
            if rows.any():
                yield BadRows(np.flatnonzero(rows), f"({caption.cell or 'title'})", *words)


def row_caption_faults(table: Table, is_read: Callable[[Header], bool]) -> Iterator[BadRows]:
    """The same for a unit or scale in a member's own row: in a remark, or in a column of units."""
    last: tuple[Header, ...] = ()
    for header, cells in table.columns:
        if is_read(header):
            last = (header,)
            continue
        is_of_units = bool(re.fullmatch("単位|units?|", folded(header.text)))
        if len(rows := np.flatnonzero(~cells.blank() if is_of_units else cells.matching(_MAY_STATE))):
            codes, texts = cells.take(rows).distinct()
            for code, text in enumerate(texts[:_MOST_STATEMENTS]):
                for caption in caption_of(as_text(text), "", last if is_of_units else ()):
                    for among, words in _conflicts(table, caption):
                        if len(own := rows[(codes == code) & among[rows]]):
                            yield BadRows(own, header.key, *words)


def _conflicts(table: Table, caption: Caption) -> Iterator[tuple[Mask, tuple[Text, Text]]]:
    columns = [(header, cells) for header, cells in table.columns if not (is_remark(header) or header.sheet)]
    said = Text(f"{caption.cell} の".lstrip(" の") + f"「{quoted(caption.text)}」", f"'{quoted(caption.text)}'")
    said += Text("", f" in {caption.cell}" if caption.cell else "")
    if caption.is_scale:
        under = [~cells.blank() for header, cells in columns if header in caption.over]
        yield np.any(under, axis=0) if under else np.ones(len(table), bool), _scaled(said)
        return
    for stated in caption.units:
        # A title's unit is the rule, to which a header may make an exception. If no column follows it, one is wrong.
        is_followed = any(_follows(unit, stated) for header, _ in columns for unit in header.units)
        for header, cells in columns:
            own = next((unit for unit in header.units if _is_kind_of(unit, stated)), None)
            if own is None or any(_follows(own, each) for each in caption.units):
                continue
            if header in caption.over or not is_followed:
                yield ~cells.blank(), _two_units(said, header, own)
                if not is_followed and not caption.over and not cells.blank().any():
                    break


def _is_kind_of(unit: Unit, stated: Unit) -> bool:
    return unit.dimension == stated.dimension or (stated.dimension == _FORCE and bool(unit.dimension[0]))


def _follows(unit: Unit, stated: Unit) -> bool:
    """kN·m follows kN·m, kN and m."""
    parts = (Unit((atom,)) for atom in unit.atoms)
    return any((each.dimension, each.size) == (stated.dimension, stated.size) for each in (unit, *parts))


def _scaled(said: Text) -> tuple[Text, Text]:
    return (
        Text(f"{said.ja}の倍率は読めません。", f"The multiplier {said.en} cannot be read."),
        Text(
            "値に倍率を掛けておくか単位を変えて、倍率の記載を消してください。",
            "Multiply the values by it or change their unit, and then delete it.",
        ),
    )


def _two_units(said: Text, header: Header, own: Unit) -> tuple[Text, Text]:
    return (
        Text(
            f"{said.ja}と、見出し「{header.text}」の単位 {own} が食い違っています。",
            f"{said.en} disagrees with the unit {own} of '{header.text}'.",
        ),
        Text("正しいほうだけを残してください。", "Keep the right one."),
    )
