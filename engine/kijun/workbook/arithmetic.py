"""The operators and functions of the rule language, in functions that Excel 2016 and LibreOffice both have."""

from __future__ import annotations

from collections.abc import Callable

from kijun.evaluate.arithmetic import TOLERANCE
from kijun.workbook.formulas import Formula, all_of, choose, f


def compare(op: str, left: Formula, right: Formula) -> Formula:
    if right == 0:
        return f("<>" if op == "!=" else op, left, 0)
    slack = f("*", TOLERANCE, abs(right) if isinstance(right, int | float) else f("ABS", right))
    if op in ("=", "!="):
        return f("<=" if op == "=" else ">", f("ABS", f("-", left, right)), slack)
    return f(op, left, f("+" if op in ("<=", ">") else "-", right, slack))


def operation(name: str, *operands: Formula) -> Formula:
    return _SPELLED_OUT[name](*operands) if name in _SPELLED_OUT else f(name.upper(), *operands)


def _power(base: Formula, exponent: Formula) -> Formula:
    if isinstance(exponent, int | float) and exponent == int(exponent):
        return f("^", base, exponent) if exponent else 1
    # Spreadsheets take odd roots of negative numbers, which the rules do not.
    is_fraction = isinstance(exponent, float) or f("<>", exponent, f("INT", exponent))
    return choose(all_of(f("<", base, 0), is_fraction), f("NA"), f("^", base, exponent))


def _floor(x: Formula) -> Formula:
    return f("INT", f("+", x, f("*", TOLERANCE, f("MIN", f("ABS", x), 1000))))


def _round(x: Formula) -> Formula:
    return f("*", f("SIGN", x), _floor(f("+", f("ABS", x), 0.5)))


def _figures(x: Formula, count: Formula) -> Formula:
    scale = f("^", 10, f("-", f("-", count, 1), f("INT", f("LOG10", f("ABS", x)))))
    return choose(f("=", x, 0), 0, f("/", _round(f("*", x, scale)), scale))


_SPELLED_OUT: dict[str, Callable[..., Formula]] = {
    "^": _power,
    "cbrt": lambda x: f("*", f("SIGN", x), f("^", f("ABS", x), f("/", 1, 3))),
    "round": _round,
    "floor": _floor,
    "ceil": lambda x: f("-", 0, _floor(f("-", 0, x))),
    "figures": _figures,
}
