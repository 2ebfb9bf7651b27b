"""What several sections of a report are made of."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from kijun.evaluate.status import Status
from kijun.evaluate.steps import Result
from kijun.explain.naming import result_math
from kijun.explain.notation import Figure, Math
from kijun.explain.rounding import restated, rounded
from kijun.explain.tree import Note
from kijun.graph.model import Calculation, Cite, Quantity, full_label
from kijun.language.source import display_width
from kijun.report.model import Bar, Cell, Grid, Inline, Inlines, Row, Span
from kijun.report.words import words
from kijun.text import Text
from kijun.typeset.html import width
from kijun.typeset.numbers import signed
from kijun.typeset.ratio import ratio_text
from kijun.typeset.symbols import ems
from kijun.units import Unit

GAP = "\u2002"
_STANDARD = re.compile(r"\D+ \d{4} ")
_ENGLISH = 0.8  # its size beside Japanese, given that `ems` errs on the wide side


def clause_anchor(clause_id: str) -> str:
    return "clause-" + re.sub(r"[^A-Za-z0-9.]", lambda match: f"_{ord(match[0]):x}", clause_id)


def member_anchor(position: int) -> str:
    return f"member-{position}"


def once(text: Text, lang: str) -> str:
    """Where there is room for one language only."""
    return text.en if lang == "en" else text.ja


def citations(cites: Sequence[Cite], lang: str) -> list[tuple[Cite, str]]:
    """`[RC 1931 Art. 74,` and `Art. 75]`: neither a label nor a standard's name and year is repeated."""
    distinct = {once(cite.label, lang): cite for cite in reversed(cites)}
    cited, previous = [], ""
    for number, label in enumerate(dict.fromkeys(once(cite.label, lang) for cite in cites), 1):
        named = _STANDARD.match(label)
        short = label[named.end() :] if named and previous.startswith(named[0]) else label
        cited.append((distinct[label], "[" * (number == 1) + short + ("]" if number == len(distinct) else ",")))
        previous = label
    return cited


def mark_runs(notes: Sequence[Note]) -> Iterator[tuple[Note, str]]:
    """`E1–E5` for three or more in a row, each with its first note."""
    for _, run in groupby(enumerate(notes), key=lambda each: (each[1].mark[0], int(each[1].mark[1:]) - each[0])):
        first, *rest = (note for _, note in run)
        yield from (
            [(first, f"{first.mark}–{rest[-1].mark}")]
            if len(rest) > 1
            else [(each, each.mark) for each in (first, *rest)]
        )


def parts_checked(calculation: Calculation) -> dict[str, Text]:
    """The chapter of each check, if several checks have one label: in a bridge, the part that it is about."""
    chapters = {name: chapter.label for chapter in calculation.chapters for name in chapter.checks}
    placed = {(full_label(calculation.checks[name]), label) for name, label in chapters.items()}
    return chapters if len({label for label, _ in placed}) < len(placed) else {}


def words_width(text: Text, lang: str) -> float:
    """In em."""
    has_both = lang == "both" and text.ja != text.en
    return ems(text.ja) + 0.3 + _ENGLISH * ems(text.en) if has_both else ems(once(text, lang))


def unit_for(quantity: Quantity, units: str) -> Unit:
    """Where there is room for one unit only."""
    return (units == "si" and quantity.unit.in_si()) or quantity.unit


def figure_for(quantity: Quantity, result: Result, path: str, units: str) -> Math:
    """In `unit_for`, which is not printed."""
    if not isinstance(result, float):
        return result_math(result)
    if (unit := unit_for(quantity, units)) == quantity.unit:
        return Figure(rounded(result), path=path)
    return Figure(restated(result, rounded(result), quantity.unit, unit), path=path, restated_in=unit)


def ratio_parts(ratio: float | None, status: Status, path: str = "") -> Inlines:
    return [] if ratio is None else [Span([signed(ratio_text(ratio, status))], audit=path and f"{path}/ratio")]


def ratio_cell(ratio: float | None, status: Status, path: str = "") -> Cell:
    return Cell([*ratio_parts(ratio, status, path), *([] if ratio is None else [Bar(ratio, status == Status.NG)])])


def grid(columns: Sequence[tuple[str, int]], rows: Iterable[Row | Sequence[Cell | Inline]]) -> Grid:
    """Each column is a key of the report's words and a width; the one of width 0 takes the rest."""
    return Grid("", *columns_of(columns), [row if isinstance(row, Row) else row_of(*row) for row in rows])


def columns_of(columns: Sequence[tuple[str, int]]) -> tuple[list[int], list[Inlines]]:
    rest = 100 - sum(share for _, share in columns)
    head: list[Inlines] = [[words(key)] if key else [] for key, _ in columns]
    return [share or rest for _, share in columns], head if any(head) else []


def row_of(*cells: Cell | Inline) -> Row:
    return Row([cell if isinstance(cell, Cell) else Cell([cell]) for cell in cells])


def widest(maths: Iterable[Math], lang: str) -> float:
    return max((width(math, lang) for math in maths), default=0.0)


def shortened(text: str, columns: int) -> str:
    """A running head has one line."""
    kept = " ".join(text.split())
    if display_width(kept) <= columns:
        return kept
    kept = kept[:columns]
    while display_width(kept) > columns - 2:
        kept = kept[:-1]
    return f"{kept}…"
