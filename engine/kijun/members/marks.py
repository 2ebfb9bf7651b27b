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
    "ungrouped": "[1-9][0-9]{3,}",
    "round": "[1-9][0-9]{0,2}[.,][0-9]{2}0",
    "comma": "[1-9][0-9]{0,2},[0-9]{3}",
    "point": r"[1-9][0-9]{0,2}\.[0-9]{3}",
}


def signs_in(columns: Iterable[Cells], delimiter: str) -> set[str]:
    found: set[str] = set()
    for cells in columns:
        # Elsewhere points are decimal unless some comma is, so a column with no comma has little to tell.
        is_telling = delimiter == ";" or cells.has_comma()
        for sign in _SIGNS if is_telling else ["decimal point"] if delimiter == "\t" else []:
            if sign not in found and cells.matching(_START + _SIGNS[sign] + _END).any():
                found.add(sign)
    return found


def marks_from(signs: set[str], delimiter: str) -> Marks:
    by_comma = bool(signs & {"decimal comma", "grouping point"})
    by_point = bool(signs & {"decimal point", "grouping comma"})
    if delimiter not in (";", "\t"):
        return Marks(comma="unsure") if by_comma else USUAL
    if by_comma and by_point:
        return Marks("unsure", "unsure")
    if by_comma:
        return Marks("decimal", "thousands" if "grouping point" in signs else "unsure")
    if by_point:
        return USUAL
    if delimiter == "\t":
        return Marks(comma="unsure")
    # 15,205 beside 650000: this table does not group thousands. A round 1,200 would still look as if it did.
    if "ungrouped" in signs and "round" not in signs and not signs >= {"comma", "point"}:
        return Marks("decimal", "unsure") if "comma" in signs else Marks(comma="unsure")
    return Marks("unsure", "unsure")
