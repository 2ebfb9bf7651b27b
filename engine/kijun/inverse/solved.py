"""What solving finds for one member."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from kijun.evaluate.status import Standing, Status
from kijun.graph.model import Cite, Input
from kijun.text import NO_TEXT, Text
from kijun.units import DATE


@dataclass(frozen=True, kw_only=True)
class Obstacle:
    """What keeps a trial value from passing."""

    status: Status
    label: Text
    check: str = ""  # empty if it is a range or a scope
    cites: tuple[Cite, ...] = ()
    case: str = ""

    @property
    def words(self) -> Text:
        where = Text.join((*(cite.label for cite in self.cites), *filter(None, [Text.same(self.case)])))
        return self.label + (Text(f"［{where.ja}］", f" [{where.en}]") if where else NO_TEXT)


@dataclass(frozen=True, kw_only=True)
class End:
    value: float  # it passes
    shown: str  # rounded inward, so that it passes as printed
    beyond: Obstacle


@dataclass(frozen=True)
class Piece:
    """A range over which every check holds. An end is None where nothing bounds it."""

    low: End | None
    high: End | None

    def holds(self, x: float) -> bool:
        return (self.low is None or self.low.value <= x) and (self.high is None or x <= self.high.value)


@dataclass(frozen=True, kw_only=True)
class Candidate:
    written: str
    status: Status
    standing: Standing
    ratio: float | None
    rank: int | None  # 1 for the one that passes with the least to spare; None if it does not pass
    governing: Obstacle | None


@dataclass(frozen=True, kw_only=True)
class Solved:
    input: Input
    is_total: bool = False  # of a list, whose items keep their proportions
    pieces: tuple[Piece, ...] = ()
    main: Piece | None = None  # the piece that holds the given value, or else the widest
    candidates: tuple[Candidate, ...] = ()  # in order of rank
    given: float | None = None
    adopted: str = ""  # what the forward calculation uses where the member gave nothing, as a project would write it
    obstacle: Obstacle | None = None  # where nothing passes, what stopped the best trial
    plot: str = ""  # SVG of the ratio against the input, if it was asked for

    @property
    def passes(self) -> bool:
        return bool(self.pieces) or any(candidate.rank for candidate in self.candidates)

    def range_words(self, piece: Piece) -> Text:
        name = "Σ " * self.is_total + self.input.name
        unit = "" if self.input.unit == DATE else f" {self.input.unit.pretty}".rstrip()
        if piece.low and piece.high:
            return Text.same(f"{piece.low.shown} ≦ {name} ≦ {piece.high.shown}{unit}")
        if end := piece.low or piece.high:
            return Text.same(f"{name} {'≧' if piece.low else '≦'} {end.shown}{unit}")
        return Text(f"{name} はどの値でもよい", f"any {name}")


def rounded_inward(value: float, figures: int, *, up: bool) -> Decimal:
    context = Context(prec=figures, rounding=ROUND_CEILING if up else ROUND_FLOOR)
    return context.create_decimal(repr(value + 0.0)).normalize()
