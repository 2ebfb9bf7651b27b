"""The document model. The HTML page, the PDF and the studio's fragment are all drawn from it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from markupsafe import Markup

from kijun.evaluate.status import Fault, Status
from kijun.graph.model import Cite
from kijun.members.columns import Signed
from kijun.text import NO_TEXT, Text
from kijun.typeset.drawing import Picture


@dataclass(frozen=True, kw_only=True)
class Note:
    """Something other than the plain text of a provision that a result rests on."""

    kind: str  # commentary, erratum, gap or decision
    mark: str  # E1
    title: Text
    clause: str = ""
    details: tuple[tuple[Text, Text], ...] = ()  # each a heading and its words


@dataclass(frozen=True)
class Line:
    html: Markup
    tag: Text = NO_TEXT  # says what a line other than an equation is: a condition, a table's row
    cites: tuple[Cite, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Outcome:
    status: Status
    ratio: float | None = None
    path: str = ""  # in the record


@dataclass(frozen=True, kw_only=True)
class Entry:
    """A step, a scope or a check."""

    kind: str
    name: str
    label: Text
    cites: tuple[Cite, ...]
    notes: Sequence[Note]
    lines: Sequence[Line]
    outcome: Outcome | None = None  # of a check, or of a step that has no result


@dataclass(frozen=True, kw_only=True)
class InputRow:
    name: str
    label: Text
    symbol: Markup
    typed: str
    used: Markup
    remark: Text
    cites: tuple[Cite, ...]
    notes: Sequence[Note]
    is_inferred: bool


@dataclass(frozen=True, kw_only=True)
class CheckRow:
    name: str
    label: Text
    cites: tuple[Cite, ...]
    sides: Markup  # value ≦ limit
    outcome: Outcome
    waiver: Signed | None


@dataclass(frozen=True, kw_only=True)
class Bound:
    side: Text
    value: Markup
    why: Text
    cites: tuple[Cite, ...]


@dataclass(frozen=True, kw_only=True)
class Trial:
    written: str
    rank: int | None
    outcome: Outcome
    why: Text
    cites: tuple[Cite, ...]


@dataclass(frozen=True, kw_only=True)
class Inference:
    """What solving for one input found."""

    label: Text
    headline: Markup
    passes: bool
    bounds: Sequence[Bound]
    trials: Sequence[Trial]
    basis: Text  # what the forward calculation takes for the input
    plot: str


@dataclass(frozen=True, kw_only=True)
class Brief:
    """One member in one case, as the summary shows it."""

    position: int
    id: str
    case: str
    calc: str
    title: Text
    outcome: Outcome
    governing: CheckRow | None
    waived: Sequence[CheckRow]
    faults: Sequence[Fault]
    has_checks: bool
    inferred: Markup | None = None  # the range or candidate found
    is_inferred: bool = False  # its verdict rests on an input that was not given


@dataclass(frozen=True, kw_only=True)
class Sheet:
    """One member in one case, in full."""

    brief: Brief
    inference: Inference | None
    inputs: Sequence[InputRow]
    pictures: Sequence[Picture]
    entries: Sequence[Entry]
    checks: Sequence[CheckRow]
    not_applicable: Sequence[Text]
