"""The document model: what a report says, in blocks that HTML, the PDF and Word each only draw."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from kijun.evaluate.status import Standing, Status
from kijun.explain.notation import Math
from kijun.explain.tree import Note
from kijun.graph.model import Cite
from kijun.text import NO_TEXT, Text
from kijun.typeset.drawing import Picture


@dataclass(frozen=True, slots=True)
class Formula:
    math: Math
    owner: str = ""  # the position of the member whose results it prints


@dataclass(frozen=True, slots=True)
class Cited:
    cites: Sequence[Cite]


@dataclass(frozen=True, slots=True)
class Marked:
    notes: Sequence[Note]


@dataclass(frozen=True, slots=True)
class Verdict:
    status: Status | Standing
    audit: str = ""  # its place in the record: 0/checks/concrete/status


@dataclass(frozen=True, slots=True)
class Bar:
    """A ratio at a glance."""

    ratio: float
    fails: bool


@dataclass(frozen=True, slots=True)
class Folio:
    """The number of the page that an anchor is on."""

    anchor: str


@dataclass(frozen=True, slots=True)
class Span:
    """A `line` or `stacked` span starts a line, and a `stacked` one puts its English under its Japanese."""

    parts: Inlines
    style: Literal["", "bold", "small", "tag", "inferred", "line", "small line", "stacked", "small stacked"] = ""
    link: str = ""  # an anchor
    audit: str = ""


Inline = str | Text | Formula | Cited | Marked | Verdict | Bar | Folio | Span
Inlines = Sequence[Inline]


@dataclass(frozen=True, slots=True)
class Heading:
    level: int
    number: str
    title: Text
    anchor: str = ""
    about: Text = NO_TEXT  # what the contents add


@dataclass(frozen=True, slots=True)
class Banner:
    """The heading of a member, with what it is and its verdict."""

    heading: Heading
    about: Inlines
    outcome: Inlines


@dataclass(frozen=True, slots=True)
class Paragraph:
    parts: Inlines
    style: Literal["", "small", "stacked", "small stacked", "typed stacked", "notice", "headline", "cited"] = ""
    anchor: str = ""


@dataclass(frozen=True, slots=True)
class Cell:
    parts: Inlines
    style: Literal["", "stacked", "verdict", "folio"] = ""
    columns: int = 1
    anchor: str = ""


@dataclass(frozen=True, slots=True)
class Row:
    cells: Sequence[Cell]
    style: Literal["", "group", "governing", "total", "continued"] = ""
    check: str = ""  # the name of the check that it shows


@dataclass(frozen=True, slots=True)
class Grid:
    """`widths` are in per cent of the room, and need not fill it."""

    kind: Literal["", "summary", "checks", "inputs", "provisos", "listed", "appendix"]
    widths: Sequence[float]
    head: Sequence[Inlines]  # empty if it has no heading row
    rows: Sequence[Row]


@dataclass(frozen=True, slots=True)
class Working:
    """A line of a step."""

    formula: Formula
    tag: Text = NO_TEXT
    cites: Sequence[Cite] = ()
    is_footnote: bool = False  # it may stand at the end of the line before


@dataclass(frozen=True, kw_only=True)
class Step:
    """It is never split across pages."""

    kind: str  # step, list, item, check or scope
    name: str
    label: Text
    notes: Sequence[Note]
    cites: Sequence[Cite]
    lines: Sequence[Working]
    outcome: Inlines = ()
    depth: int = 0  # within so many items of lists


@dataclass(frozen=True, slots=True)
class Figures:
    pictures: Sequence[Picture]
    beside: Grid | None = None  # a table that is narrow enough to stand to their left


@dataclass(frozen=True, slots=True)
class Counts:
    counts: Sequence[tuple[Standing, int]]


@dataclass(frozen=True, slots=True)
class Contents:
    headings: Sequence[Heading]


@dataclass(frozen=True, slots=True)
class Panel:
    kind: Literal["reading", "inference"]
    blocks: Sequence[Block]


Block = Heading | Banner | Paragraph | Grid | Step | Figures | Counts | Contents | Panel


@dataclass(frozen=True, slots=True)
class Section:
    kind: Literal["contents", "results", "conditions", "member", "tabled", "appendices"]
    blocks: Sequence[Block]


@dataclass(frozen=True, kw_only=True)
class Cover:
    notices: Sequence[tuple[str, Text]]  # each with its place in the record
    kind: Text  # empty if the title says it
    title: Text
    particulars: Sequence[tuple[Text, Text]]
    seals: Sequence[Text]
