"""The operators and functions of the rule language, in functions that Excel 2016 and LibreOffice both have."""

from __future__ import annotations

from functools import cache

from kijun.graph.functions import FUNCTIONS, TOLERANCE
from kijun.workbook.formulas import Apply, Formula, all_of, choose, f


def compare(op: str, left: Formula, right: Formula) -> Formula:
    if right == 0:
        return f("<>" if op == "!=" else op, left, 0)
    slack = f("*", TOLERANCE, abs(right) if isinstance(right, int | float) else f("ABS", right))
    if op in ("=", "!="):
        return f("<=" if op == "=" else ">", f("ABS", f("-", left, right)), slack)
    return f(op, left, f("+" if op in ("<=", ">") else "-", right, slack))


def operation(name: str, *operands: Formula) -> Formula:
    if name == "^":
        return _power(*operands)
    form = FUNCTIONS[name].excel if name in FUNCTIONS else name.upper()
    built: Formula = f(form, *operands) if isinstance(form, str) else form(f, *operands)
    return built


@cache
def repeats_operand(name: str) -> bool:
    """Whether a function is spelled out with so many copies of its operand that this needs a cell of its own."""
    return name in FUNCTIONS and _copies(operation(name, *["@"] * FUNCTIONS[name].arity)) > 2


def _copies(formula: Formula) -> int:
    return sum(map(_copies, formula.operands)) if isinstance(formula, Apply) else formula == "@"


def _power(base: Formula, exponent: Formula) -> Formula:
    if isinstance(exponent, int | float) and exponent == int(exponent):
        return f("^", base, exponent) if exponent else 1
    # Spreadsheets take odd roots of negative numbers, which the rules do not.
    is_fraction = isinstance(exponent, float) or f("<>", exponent, f("INT", exponent))
    return choose(all_of(f("<", base, 0), is_fraction), f("NA"), f("^", base, exponent))
