"""Number formats that change what a number says: a date, a percentage, a unit, or the zeros of 007."""

from __future__ import annotations

import datetime
import re
from collections.abc import Callable
from decimal import Decimal
from itertools import takewhile

from kijun.members.cells import IN_THOUSANDS, as_text
from kijun.members.headers import is_unit, split_unit
from kijun.members.xlsx.package import Attributes, Package

Shown = Callable[[float], object]
_Elements = list[tuple[str, str, Attributes]]

_BUILT_IN = (
    dict.fromkeys((9, 10), "0%")
    | dict.fromkeys((14, 15, 17, 22, *range(27, 32), *range(34, 37), *range(50, 56), 57, 58), "y/m/d")
    | dict.fromkeys((16, 56), "m/d")
    | dict.fromkeys((*range(18, 22), 32, 33, 45, 46, 47), "h:mm")
)
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[[^\]]*\]|[_*].')
_LEADING = re.compile(rf"^(?:{_LITERAL.pattern})+")


def cell_styles(package: Package) -> tuple[dict[str, Shown], set[str]]:
    """The formats, and the styles that are struck through."""
    elements = package.elements(package.linked["styles"]) if "styles" in package.linked else []
    return _formats(elements, package.counts_from_1904), _struck(elements)


def _formats(elements: _Elements, counts_from_1904: bool) -> dict[str, Shown]:
    """By the index of the style. Formats that only round or group are left out."""
    codes = _BUILT_IN | {
        int(each["numFmtId"]): each["formatCode"] for _, parent, each in elements if parent == "numFmts"
    }
    epoch = datetime.date(1904, 1, 1) if counts_from_1904 else datetime.date(1899, 12, 30)
    styles = [int(each.get("numFmtId", 0)) for _, parent, each in elements if parent == "cellXfs"]
    shown = {number: _shown(codes.get(number, "")[:255], epoch) for number in set(styles)}
    return {str(index): found for index, number in enumerate(styles) if (found := shown[number])}


def _struck(elements: _Elements) -> set[str]:
    """The indexes of the styles whose font is struck through."""
    fonts: list[bool] = []
    for tag, parent, each in takewhile(lambda element: element[0] != "cellXfs", elements):
        if parent == "fonts":
            fonts.append(False)
        elif tag == "strike" and fonts:
            fonts[-1] = is_on(each)
    struck = {str(index) for index, is_struck in enumerate(fonts) if is_struck}
    styles = (each for _, parent, each in elements if parent == "cellXfs")
    return {str(index) for index, each in enumerate(styles) if each.get("fontId") in struck}


def is_on(flag: Attributes) -> bool:
    return flag.get("val", "1") in ("1", "true")


def _shown(code: str, epoch: datetime.date) -> Shown | None:
    first = re.split(r';(?=(?:[^"]*"[^"]*")*[^"]*$)', code)[0]
    bare = re.sub(r"general|g/標準|e[-+]", "", _LITERAL.sub("", first).lower())
    if re.search("[ymdhs]", bare) and not re.search("[0#]", bare.replace("s.0", "").rstrip("0")):
        return lambda serial: _date(serial, epoch, bare)
    if "%" in bare:
        return lambda number: f"{Decimal(repr(number)).scaleb(2):f}%"
    if re.fullmatch("00+", bare) and not _words(first):
        return lambda number: f"{number:0{len(bare)}.0f}" if number.is_integer() else number
    if bare.rstrip().endswith(","):
        return lambda number: IN_THOUSANDS
    after = _words(_LEADING.sub("", first))
    unit = split_unit(after)[1] or after
    if unit.strip("-1") and is_unit(unit):
        return lambda number: f"{as_text(number)} {unit}"
    return None


def _words(code: str) -> str:
    return "".join(a + b for a, b in _LITERAL.findall(code)).strip()


def _date(serial: float, epoch: datetime.date, bare: str) -> str:
    if "d" not in bare and "y" not in bare:
        return "{}:{:02}".format(*divmod(round(abs(serial) % 1e6 * 1440), 60))
    day = epoch + datetime.timedelta(min(abs(serial), 2_900_000))
    return f"{day.year}/{day.month}/{day.day}" if re.search("[ye]", bare) else f"{day.month}月{day.day}日"
