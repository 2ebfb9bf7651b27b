"""What several sections of a report are made of."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from kijun.evaluate.status import Status
from kijun.explain.notation import Math
from kijun.graph.model import Cite
from kijun.language.source import display_width
from kijun.report.model import Bar, Cell, Grid, Inline, Inlines, Row, Span
from kijun.report.words import words
from kijun.text import Text
from kijun.typeset.html import width
from kijun.typeset.numbers import signed
from kijun.typeset.ratio import ratio_text
from kijun.typeset.symbols import ems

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


def citations(cites: Sequence[Cite], lang: str) -> list[str]:
    """`[RC 1931 Art. 74,` and `Art. 75]`: a standard's name and year are not repeated."""
    labels, previous = [], ""
    for label in (once(cite.label, lang) for cite in cites):
        named = _STANDARD.match(label)
        labels.append(label[named.end() :] if named and previous.startswith(named[0]) else label)
        previous = label
    return [f"{'[' * (at == 1)}{label}{']' if at == len(labels) else ','}" for at, label in enumerate(labels, 1)]


def words_width(text: Text, lang: str) -> float:
    """In em."""
    has_both = lang == "both" and text.ja != text.en
    return ems(text.ja) + 0.3 + _ENGLISH * ems(text.en) if has_both else ems(once(text, lang))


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
