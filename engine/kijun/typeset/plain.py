"""Mathematics as one line of text, which a calculator or a spreadsheet could read."""

from __future__ import annotations

from collections.abc import Iterator
from typing import assert_never

from kijun.evaluate.steps import Result
from kijun.explain import notation as m
from kijun.explain.naming import result_math
from kijun.explain.notation import Level, Math
from kijun.explain.tree import Table
from kijun.graph.functions import FUNCTIONS
from kijun.language.source import display_width
from kijun.text import Text
from kijun.typeset.numbers import keyed
from kijun.typeset.symbols import spaced
from kijun.units import PURE, Unit

_SIGNS = {"×": "*", "·": "*", "": "*", "−": "-", "≦": "<=", "≧": ">=", "≠": "!=", "→": "->"}
_ROOTS = {row.printed.root: row.name for row in FUNCTIONS.values() if row.printed.root}
_FENCES = {2 * row.printed.fence: row.name for row in FUNCTIONS.values() if row.printed.fence}


def plain(math: Math, lang: str) -> str:
    return _text(math, lang).strip()


def plain_words(math: Math) -> Text:
    return Text(plain(math, "ja"), plain(math, "en"))


def result_text(result: Result, unit: Unit = PURE) -> Text:
    return plain_words(m.with_unit(result_math(result), PURE if result is None else unit))


def _text(math: Math, lang: str) -> str:
    match math:
        case m.Figure():
            return keyed(math.number)
        case m.Symbol():
            return math.text.replace(",", "_")
        case m.Words():
            return math.text.get(lang)
        case m.Sign():
            sign = _SIGNS.get(math.text, math.text)
            return " * " if sign == "*" else " / " if sign == "/" else spaced(math, sign, " ", " ")
        case m.Measure():
            return math.unit.pretty
        case m.Row():
            return "".join(_in_row(math, lang))
        case m.Fraction():
            return _text(m.slashed(math.top, math.bottom), lang)
        case m.Radical():
            return f"{_ROOTS[math.index]}({plain(math.inner, lang)})"
        case m.Power():
            return f"{_text(math.base, lang)}^{_text(m.at_least(Level.ATOM, math.exponent), lang)}"
        case m.Fenced():
            left, right = (f"{_FENCES[math.marks]}(", ")") if math.marks in _FENCES else tuple(math.marks)
            return left + plain(math.inner, lang) + right
        case m.Applied():
            return f"{math.function}({', '.join(plain(each, lang) for each in math.arguments)})"
        case _:
            assert_never(math)


def _in_row(row: m.Row, lang: str) -> Iterator[str]:
    before: Math | None = None
    for part in row.parts:
        if isinstance(part, m.Measure) and not isinstance(before, m.Sign | None) and part.unit.pretty != "°":
            yield " "
        # On one line, a fraction no longer holds itself together.
        is_factor = isinstance(part, m.Fraction) and isinstance(before, m.Sign) and row.level >= Level.SLASH
        yield _text(m.Fenced(part) if is_factor else part, lang)
        before = part


def table_lines(table: Table, lang: str) -> list[str]:
    """In columns, with `*` at the row that governs."""
    heads = [plain(each.math, lang) or each.label.get(lang) for each in table.headings]
    rows = [[" ", *heads]]
    for row in table.rows:
        verdict = [row.outcome.status.label.get(lang)] if row.outcome else []
        rows.append(["*" if row.role == "governing" else " ", *(plain(cell, lang) for cell in row.cells), *verdict])
    widths = [max(display_width(row[at]) for row in rows if at < len(row)) for at in range(max(map(len, rows)))]
    return [
        "  ".join(" " * (width - display_width(cell)) + cell for cell, width in zip(row, widths, strict=False))
        for row in rows
    ]
