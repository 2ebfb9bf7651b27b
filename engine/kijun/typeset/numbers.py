"""Numbers in print, and how many figures they need."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache

from kijun.explain.rounding import CLEAN_FIGURES, Rounded, rounded
from kijun.units import Unit

FIGURES = 4
ALL_FIGURES = 17  # every bit of a float
_EXACT_FIGURES = 7  # a number as short as this was typed, or came out even: it is printed whole
_WHOLE_FIGURES = 5  # up to 99,999, no digit before the point is given up
_CLEAN = Context(prec=14)  # drops the noise of binary arithmetic
_WIDE = Context(prec=40)


@dataclass(frozen=True, slots=True)
class Printed:
    value: float  # what a reader would key in
    digits: str  # "−1,234.5"
    exponent: int  # of ten
    place: float  # the size of the last digit that it vouches for
    is_exact: bool

    @property
    def html(self) -> str:
        return f"{self.digits}×10<sup>{signed(str(self.exponent))}</sup>" if self.exponent else self.digits

    def is_given_by(self, worked: float | None) -> bool:
        """Whether a reader who works out `worked` and rounds it gets this; a tie would leave that open."""
        return worked is not None and (worked == self.value or abs(worked - self.value) < 0.49999 * self.place)


@lru_cache(maxsize=8192)
def printed(number: float, figures: int = FIGURES, exact_up_to: int = _EXACT_FIGURES) -> Printed:
    """Rounded to significant figures, so that only 0 prints as 0."""
    if number == 0:
        return Printed(0.0, "0", 0, 0.0, True)
    whole = Decimal(repr(float(number)))
    clean = (_CLEAN if figures <= _CLEAN.prec else _WIDE).normalize(whole)
    size = clean.adjusted()
    is_exact = len(clean.as_tuple().digits) <= max(figures, exact_up_to)
    kept = max(figures, size + 1) if size < _WHOLE_FIGURES else figures
    last = size + 1 - kept
    if is_exact:
        shown, last = clean, min(last, int(clean.as_tuple().exponent))
        is_plain = -5 <= size < 10
    else:
        shown = clean.quantize(Decimal(1).scaleb(last), ROUND_HALF_UP, _WIDE)
        is_plain = size >= -4 and last <= 0
    exponent = 0 if is_plain else shown.adjusted() // 3 * 3
    digits = f"{shown.scaleb(-exponent, _WIDE):,f}"
    return Printed(float(shown), signed(digits), exponent, 10.0**last, is_exact)


def signed(digits: str) -> str:
    return digits.replace("-", "−")


def fewest_figures(suffices: Callable[[int], bool], least: int = FIGURES) -> int:
    return next((figures for figures in range(least, ALL_FIGURES) if suffices(figures)), ALL_FIGURES)


def restated(number: float, shown: Printed, source: Unit, target: Unit) -> Printed:
    """In another unit, to the figures on which the true number and the printed one agree."""
    factor = source.factor_to(target)
    for figures in (FIGURES, FIGURES - 1):
        if (result := printed(number * factor, figures, 0)).is_given_by(shown.value * factor):
            return result
    return printed(shown.value * factor, FIGURES - 1, 0)


def grouped(number: Rounded) -> str:
    """−1,234.5, without its power of ten."""
    if number.is_date:
        return number.digits
    return signed(f"{Decimal(number.digits):,f}" if abs(number.value) >= 1000 else number.digits)


def keyed(number: Rounded) -> str:
    """As a program reads it: with no separators, which would read as a list inside a formula."""
    return f"{number.digits}e{number.exponent}" if number.exponent else number.digits


def number_text(number: float, figures: int = FIGURES) -> str:
    return keyed(rounded(number, figures))


def exact_text(number: float) -> str:
    """With every figure that was typed."""
    return number_text(number, CLEAN_FIGURES)


def short_number(number: float, figures: int = FIGURES) -> str:
    """For a caption, which has no room for every figure, nor a way to raise an exponent."""
    shown = rounded(number, figures, False)
    is_plain = not shown.exponent or 1e3 <= abs(number) < 1e12
    return signed(f"{shown.value:,.0f}" if shown.exponent else grouped(shown)) if is_plain else signed(keyed(shown))
