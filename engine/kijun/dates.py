"""Dates. One is held as a number in the unit `DATE`: its days since 1899-12-30, as a spreadsheet holds it."""

from __future__ import annotations

import datetime
import re
import unicodedata

from kijun.text import Text

_EPOCH = datetime.date(1899, 12, 30).toordinal()
_ERAS = {
    ("明治", "M"): datetime.date(1868, 1, 1),
    ("大正", "T"): datetime.date(1912, 7, 30),
    ("昭和", "S"): datetime.date(1926, 12, 25),
    ("平成", "H"): datetime.date(1989, 1, 8),
    ("令和", "R"): datetime.date(2019, 5, 1),
}
_MONTH_AND_DAY = r"(?:([-/.])([0-9]{1,2})\3([0-9]{1,2})|年([0-9]{1,2})月([0-9]{1,2})日)(?:T?00:00(?::00)?)?"
_WRITTEN = re.compile(rf"({'|'.join(name for names in _ERAS for name in names)})?([0-9]{{1,4}}|元){_MONTH_AND_DAY}")

HOW_TO_WRITE = Text(
    "1981-06-01 か 昭和56年6月1日 のように、年月日を書いてください。", "Write the year, month and day, like 1981-06-01."
)


def day_number(date: datetime.date) -> float:
    return float(date.toordinal() - _EPOCH)


def date_of(number: float) -> datetime.date:
    """The day that it falls in; the first or last of the calendar if it is beyond them."""
    return datetime.date.fromordinal(int(min(max(number + 1e-6 + _EPOCH, 1), datetime.date.max.toordinal())))


def date_text(number: float) -> str:
    return date_of(number).isoformat()


def parse_date(written: str) -> float | None:
    """1981-06-01, 1981/6/1, 1981年6月1日, 昭和56年6月1日 or S56.6.1. None for anything else, such as a year alone."""
    if not (match := _WRITTEN.fullmatch("".join(unicodedata.normalize("NFKC", written[:60]).upper().split()))):
        return None
    era, year = match[1], 1 if match[2] == "元" else int(match[2])
    start = next((first for names, first in _ERAS.items() if era in names), None)
    if start is None and year < 1000:
        return None  # 56/6/1 could be in any era or century
    month, day = int(match[4] or match[6]), int(match[5] or match[7])
    try:
        date = datetime.date(year + (start.year - 1 if start else 0), month, day)
    except ValueError:
        return None
    # A date some months past an era's end is common on old forms, and means only one thing.
    end = min((first.year + 1 for first in _ERAS.values() if start and first > start), default=datetime.MAXYEAR)
    return day_number(date) if start is None or (start <= date and date.year <= end) else None
