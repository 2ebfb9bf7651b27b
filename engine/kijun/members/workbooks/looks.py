"""The style of a cell, as far as it changes what a person reads in it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from kijun.members.flaws import Flaw
from kijun.members.workbooks.number_formats import Shown

Colour = tuple[int, int, int] | str  # red, green and blue, or a name that is equal only to itself
WHITE, BLACK = (255, 255, 255), (0, 0, 0)
_NAMED: dict[str, Colour] = {"white": WHITE, "color2": WHITE, "black": BLACK, "color1": BLACK}
_LEAST_CONTRAST = 24  # of 255
_SMALLEST_POINTS = 3


@dataclass(frozen=True)
class Look:
    format: Callable[[object], Shown] | None = None
    ink: Colour = BLACK
    paper: Colour = WHITE
    points: float = 11
    is_struck: bool = False  # its font
    is_crossed: bool = False  # by a diagonal border

    @cached_property
    def flaw(self) -> Flaw | None:
        if self.points < _SMALLEST_POINTS or self.hides(self.ink):
            return Flaw.HIDDEN
        return Flaw.STRUCK if self.is_struck or self.is_crossed else None

    def hides(self, ink: Colour) -> bool:
        if isinstance(ink, str) or isinstance(self.paper, str):
            return ink == self.paper
        return max(abs(a - b) for a, b in zip(ink, self.paper, strict=True)) < _LEAST_CONTRAST

    def shown(self, cell: object) -> tuple[object, Flaw | None]:
        if self.format is None:
            return cell, self.flaw
        shown, flaw, colour = self.format(cell)
        if colour and self.hides(_NAMED.get(colour.replace(" ", ""), colour)):
            flaw = Flaw.HIDDEN
        return shown, flaw or self.flaw


def rgb(digits: str) -> Colour:
    """From `FF336699` or `#336699`."""
    try:
        red, green, blue = bytes.fromhex(digits[-6:])
    except ValueError:
        return digits
    return red, green, blue
