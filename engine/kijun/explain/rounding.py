"""How many figures a number is given. `typeset.numbers` writes them out."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache
from math import isfinite

from kijun.evaluate.status import Status
from kijun.units import Unit

FIGURES = 4
ALL_FIGURES = 17  # every bit of a float
CLEAN_FIGURES = 14  # without the noise of binary arithmetic
_EXACT_FIGURES = 7  # a number as short as this was typed, or came out even: it is printed whole
_WHOLE_FIGURES = 5  # up to 99,999, no digit before the point is given up
_CLEAN, _WIDE = Context(prec=CLEAN_FIGURES), Context(prec=40)


@dataclass(frozen=True, slots=True)
class Rounded:
    value: float  # what a reader would key in
    digits: str  # "-1234.5"
    exponent: int  # of ten
    place: float  # the size of the last digit that it vouches for
    is_date: bool = False  # then `digits` is 1981-06-01

    def is_given_by(self, worked: float | None) -> bool:
        """Whether a reader who works out `worked` and rounds it gets this; a tie would leave that open."""
        return worked is not None and (worked == self.value or abs(worked - self.value) < 0.49999 * self.place)


@lru_cache(maxsize=8192)
def rounded(number: float, figures: int = FIGURES, keeps_exact: bool = True) -> Rounded:
    """To significant figures, so that only 0 prints as 0. Whole numbers and short ones keep every digit."""
    if number == 0 or not isfinite(number):
        return Rounded(float(number) + 0.0, f"{number + 0.0:.0f}", 0, 0.0)
    is_whole = keeps_exact and abs(number) < 1e15 and number == int(number)
    clean = (_WIDE if is_whole or figures > CLEAN_FIGURES else _CLEAN).normalize(Decimal(repr(float(number))))
    size = clean.adjusted()
    last = size + 1 - (max(figures, size + 1) if size < _WHOLE_FIGURES else figures)
    length = len(clean.as_tuple().digits)
    if is_whole or length <= max(figures, _EXACT_FIGURES * keeps_exact):
        shown, last = clean, min(last, int(clean.as_tuple().exponent))
        is_plain = -5 <= size < 10 or (is_whole and length > _EXACT_FIGURES)
    else:
        shown = clean.quantize(Decimal(1).scaleb(last), ROUND_HALF_UP, _WIDE)
        is_plain = size >= -4 and last <= 0
    exponent = 0 if is_plain else shown.adjusted() // 3 * 3
    return Rounded(float(shown), f"{shown.scaleb(-exponent, _WIDE):f}", exponent, 10.0**last)


def fewest_figures(suffices: Callable[[int], bool], least: int = FIGURES) -> int:
    return next((figures for figures in range(least, ALL_FIGURES) if suffices(figures)), ALL_FIGURES)


def restated(number: float, shown: Rounded, source: Unit, target: Unit) -> Rounded:
    """In another unit, to the figures on which the true number and the printed one agree."""
    factor = source.factor_to(target)
    for figures in (FIGURES, FIGURES - 1):
        if (result := rounded(number * factor, figures, False)).is_given_by(shown.value * factor):
            return result
    return rounded(shown.value * factor, FIGURES - 1, False)


def rounded_ratio(ratio: float, status: Status) -> Rounded:
    """Two decimals, and more where those would hide a failure (`1.00 NG`) or show a small ratio as 0."""
    for decimals in range(2, 13) if abs(ratio) < 1e6 else ():
        shown = round(ratio * (1 + 1e-14), decimals)  # a half goes up, as on a calculator
        if not ((status == Status.NG and shown == 1 != ratio) or (shown == 0 != ratio)):
            return Rounded(shown, f"{shown:.{decimals}f}", 0, 10.0**-decimals)
    return Rounded(1.0, "1.00", 0, 0.01) if 0.5 < ratio < 2 else rounded(ratio, 3, False)
