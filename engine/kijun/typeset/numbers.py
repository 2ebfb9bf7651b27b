"""Numbers in print. `explain.rounding` chooses their figures."""

from __future__ import annotations

from decimal import Decimal

from kijun.explain.rounding import CLEAN_FIGURES, FIGURES, Rounded, rounded


def signed(digits: str) -> str:
    return digits.replace("-", "−")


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
