"""What a number format shows of a cell: a date, a percentage, a unit, the zeros of 007, `φ16@200`, or nothing."""

from __future__ import annotations

import datetime
import math
import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from kijun.members.cells import as_text
from kijun.members.flaws import Flaw

BUILT_IN = (
    dict.fromkeys((9, 10), "0%")
    | dict.fromkeys((14, 15, 17, 22, *range(27, 32), *range(34, 37), *range(50, 56), 57, 58), "y/m/d")
    | dict.fromkeys((16, 56), "m/d")
    | dict.fromkeys((*range(18, 22), 32, 33, 45, 46, 47), "h:mm")
)
_TOKEN = re.compile(r'"([^"]*)"?|[\\!](.)|\[([^\]]*)\]|[_*].|(general|g/標準|e[-+]|[0#?.,@%])|(.)', re.I | re.S)
_CONDITION = re.compile(r"(<=|>=|<>|<|>|=)\s*(-?[0-9]+(?:\.[0-9]+)?)")
_COMPARE = {"<": operator.lt, ">": operator.gt, "=": operator.eq, "<=": operator.le, ">=": operator.ge}
_COLOUR = re.compile(r"black|blue|cyan|green|magenta|red|white|yellow|color\s*[0-9]+")
_SIGNS = re.compile(r"[-−－△▲]|^\s*\(|\)\s*$")
_LABEL = re.compile(r"^[^0-9=＝]{1,20}[=＝]\s*")  # b= before a number


class Shown(NamedTuple):
    cell: object
    flaw: Flaw | None = None
    colour: str = ""  # one that the format itself names, in lower case


@dataclass(frozen=True)
class _Section:
    """The part of a format for positive numbers, negative ones, zero or text."""

    parts: tuple[tuple[bool, str], ...]  # each a place for digits, or words
    loose: str  # what is neither quoted nor a place for digits
    colour: str
    condition: tuple[str, float] | None

    @property
    def digits(self) -> str:
        return "".join(text for is_place, text in self.parts if is_place)

    def words(self) -> tuple[str, str, str]:
        """Before, among and after the digits."""
        places = [index for index, (is_place, text) in enumerate(self.parts) if is_place and text != "%"]
        first, last = (places[0], places[-1]) if places else (len(self.parts),) * 2
        before, among, after = (
            "".join(text for is_place, text in parts if not is_place)
            for parts in (self.parts[:first], self.parts[first:last], self.parts[last:])
        )
        return before.strip(), among.strip(), after.strip()


@lru_cache(maxsize=4096)
def formatter(code: str, counts_from_1904: bool = False) -> Callable[[object], Shown] | None:
    """None for a format that only rounds or groups."""
    if re.fullmatch(r"general|@|(?:#,##)?0(?:\.[0#]+)?(?:e\+0+)?(?:_.)?|", code, re.I):
        return None
    sections = _sections(code[:255])
    epoch = datetime.date(1904, 1, 1) if counts_from_1904 else datetime.date(1899, 12, 30)
    for_text = sections[3] if len(sections) > 3 else sections[-1] if "@" in sections[-1].digits else None
    for_numbers = [each for each in sections[:3] if "@" not in each.digits]

    def show(cell: object) -> Shown:
        if not isinstance(cell, float):
            return _text(for_text, cell) if for_text else Shown(cell)
        if not for_numbers:
            return _text(sections[0], cell)
        return _number(*_chosen(for_numbers, cell), cell, epoch) if math.isfinite(cell) else Shown(cell)

    return show


def _sections(code: str) -> list[_Section]:
    runs: list[list[re.Match[str]]] = [[]]
    for token in _TOKEN.finditer(code):
        if token[5] == ";":
            runs.append([])
        else:
            runs[-1].append(token)
    sections = []
    for run in runs:
        bracketed = [token[3].lower() for token in run if token[3]]
        condition = next(filter(None, map(_CONDITION.fullmatch, bracketed)), None)
        sections.append(
            _Section(
                tuple((bool(t[4]), text) for t in run if (text := t[1] or t[2] or t[4] or t[5])),
                "".join(token[5] or "" for token in run).lower(),
                next(filter(_COLOUR.fullmatch, bracketed), ""),
                (condition[1], float(condition[2])) if condition else None,
            )
        )
    return sections


def _chosen(sections: list[_Section], number: float) -> tuple[_Section, bool]:
    """The section that shows a number, and whether it is left to that section to show the sign."""
    if any(each.condition for each in sections):
        for each in sections:
            if not each.condition or _COMPARE.get(each.condition[0], operator.ne)(number, each.condition[1]):
                return each, number < 0 and bool(_SIGNS.search("".join(each.words())))
        return sections[-1], False
    index = 1 if number < 0 else 2 if number == 0 else 0
    return (sections[index], index == 1) if index < len(sections) else (sections[0], False)


def _text(section: _Section, cell: object) -> Shown:
    before, _, after = section.words()
    if not section.digits:
        return Shown(before, None, section.colour) if before else Shown(cell, Flaw.HIDDEN)
    shown = f"{_LABEL.sub('', before)}{as_text(cell)}{after}" if before or after else cell
    return Shown(shown, None, section.colour)


def _number(section: _Section, shows_sign: bool, number: float, epoch: datetime.date) -> Shown:
    digits, (before, among, after) = section.digits, section.words()
    if re.search("[ymdhs]", section.loose) and not re.search("[0#]", digits.replace(".0", "").rstrip("0")):
        return Shown(_date(number, epoch, section.loose))
    if not re.search("[0#?a-zA-Z]", digits) or (number == 0 and not re.search("[0a-zA-Z]", digits)):
        words = before + after
        if number == 0 and words and not _SIGNS.sub("", words):  # accountants show nil as a dash
            return Shown(number)
        return Shown(words, None, section.colour) if _SIGNS.sub("", words) else Shown(number, Flaw.HIDDEN)
    if re.search(r",(?:\.|%?$)", digits):
        return Shown(number, Flaw.IN_THOUSANDS)
    if shows_sign:
        if not (_SIGNS.search(before + "0" + after) or section.colour):
            return Shown(number, Flaw.SHOWN_OTHERWISE)
        before = re.sub(r"[-−－△▲]|^\(", "", before).strip()
        after = after if "(" in after else after.removesuffix(")").strip()
        after = after.removesuffix("-")
    before, size = _LABEL.sub("", before).removeprefix("+"), abs(number)
    is_spelled = bool(among.strip("/,")) or before[-1:].isdigit() or bool(re.match(r"[,.]?[0-9]", after))
    if is_spelled and not (size.is_integer() and re.fullmatch("[0#?]+", digits)):
        return Shown(number, Flaw.SHOWN_OTHERWISE)
    if is_spelled or (re.fullmatch("00+", digits) and size.is_integer()):
        text = _spelled(section, f"{size:0{digits.count('0')}.0f}")
    elif "%" in digits:
        text = f"{Decimal(repr(size)).scaleb(2 * digits.count('%')):f}%"
    elif before or after:
        text = as_text(size)
    else:
        return Shown(number, None, section.colour)
    gap = " " * after[:1].isascii() * after[:1].isalpha()
    return Shown(f"{'-' * (number < 0)}{before}{text}{gap}{after}", None, section.colour)


def _spelled(section: _Section, figures: str) -> str:
    """The figures of a whole number in their places, with the words among them: 422 in `0"-φ"00`."""
    places = [index for index, (is_place, _) in enumerate(section.parts) if is_place]
    text = ""
    for is_place, words in reversed(section.parts[places[0] + 1 : places[-1] + 1]):
        text, figures = (figures[-1:] + text, figures[:-1]) if is_place else (words + text, figures)
    return figures + text


def _date(serial: float, epoch: datetime.date, letters: str) -> str:
    if "d" not in letters and "y" not in letters:
        return "{}:{:02}".format(*divmod(round(abs(serial) % 1e6 * 1440), 60))
    day = epoch + datetime.timedelta(min(abs(serial), 2_900_000))
    return f"{day.year}/{day.month}/{day.day}" if re.search("[ye]", letters) else f"{day.month}月{day.day}日"
