"""Settles what `1,200` and `1.200` mean in a table, from the numbers in it that can mean only one thing."""

from __future__ import annotations

from collections.abc import Iterable

from kijun.members.numerals import USUAL, Marks
from kijun.members.raw import Cells

_START, _END = r"^\s*[-+−△▲]?", r"\s*(?:$|[^0-9.,\s])"


def _decimal(mark: str) -> str:
    return rf"(?:[0-9]+[{mark}](?:[0-9]{{1,2}}|[0-9]{{4,}})|(?:0|[0-9]{{4,}})[{mark}][0-9]{{3}})"


def _grouped(mark: str, decimal: str) -> str:
    return rf"[1-9][0-9]{{0,2}}(?:(?:[{mark}][0-9]{{3}})+[{decimal}][0-9]+|(?:[{mark}][0-9]{{3}}){{2,}})"


_SIGNS = {
    "decimal comma": _decimal(","),
    "decimal point": _decimal("."),
    "grouping comma": _grouped(",", "."),
    "grouping point": _grouped(".", ","),
    "grouping space": "[1-9][0-9]{0,2}(?:[ \u00a0\u202f][0-9]{3})+",
    "ungrouped": "[1-9][0-9]{3,}",
    "round": "[1-9][0-9]{0,2}[.,][0-9]{2}0",
    "comma": "[1-9][0-9]{0,2},[0-9]{3}",
    "point": r"[1-9][0-9]{0,2}\.[0-9]{3}",
}


_BARE_COMMA = _START + r"[1-9][0-9]{0,2},[0-9]{2}[1-9]\s*$"


def signs_in(columns: Iterable[Cells], delimiter: str) -> set[str]:
    """`delimiter` is "" where cells are stored one by one."""
    found: set[str] = set()
    is_sheet = not delimiter
    for cells in columns:
        # Elsewhere points are decimal unless some comma is, so a column with no comma has little to tell.
        is_telling = delimiter == ";" or cells.has_comma() or (is_sheet and cells.matching(r"\.[0-9]{3}\.").any())
        if is_telling and is_sheet and cells.matching(_BARE_COMMA).any():
            found.add("bare comma")
        for sign in _SIGNS if is_telling else ["decimal point"] if delimiter == "\t" else []:
            if sign not in found and cells.matching(_START + _SIGNS[sign] + _END).any():
                found.add(sign)
    return found


def marks_from(signs: set[str], delimiter: str) -> Marks:
    by_comma = bool(signs & {"decimal comma", "grouping point"})
    by_point = bool(signs & {"decimal point", "grouping comma"})
    if delimiter not in (";", "\t"):
        # A sheet would have stored 24,544 as a number, had it been typed as one. As text it may be from anywhere.
        is_unsure = by_comma or ("bare comma" in signs and not by_point)
        return Marks("unsure", "unsure" if "grouping point" in signs else "decimal") if is_unsure else USUAL
    if by_comma and by_point:
        return Marks("unsure", "unsure")
    if by_comma:
        return Marks("decimal", "thousands" if "grouping point" in signs else "unsure")
    if by_point:
        return USUAL
    if "grouping space" in signs and "comma" in signs and "point" not in signs:
        return Marks("decimal", "unsure")
    if delimiter == "\t":
        return Marks(comma="unsure")
    # 15,205 beside 650000: this table does not group thousands. A round 1,200 would still look as if it did.
    if "ungrouped" in signs and "round" not in signs and not signs >= {"comma", "point"}:
        return Marks("decimal", "unsure") if "comma" in signs else Marks(comma="unsure")
    return Marks("unsure", "unsure")
