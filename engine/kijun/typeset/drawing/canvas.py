"""An SVG in millimetres, with y downward, that grows to hold what is drawn on it."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from html import escape

from kijun.language.source import display_width
from kijun.typeset.drawing.space import Box, Point, Space, best_place
from kijun.typeset.symbols import symbol_parts

TEXT_SIZE = 2.7
THIN, THICK = 0.15, 0.35
_SUBSCRIPT = 0.72
_MARGIN = 1.0


@dataclass(frozen=True)
class Caption:
    """Words, and then perhaps a subscript and more words: σ, ca, " = 65"."""

    lead: str
    subscript: str = ""
    rest: str = ""
    name: str = ""  # the quantity that it shows

    @classmethod
    def of_symbol(cls, symbol: str, rest: str = "", name: str = "") -> Caption:
        return cls(*symbol_parts(symbol), rest, name)

    @property
    def width(self) -> float:
        """An estimate: the renderers disagree on centring text that has a subscript, so it is placed by its left end."""
        return TEXT_SIZE * (_ems(self.lead + self.rest) + _SUBSCRIPT * _ems(self.subscript))


@lru_cache(maxsize=1024)
def _ems(text: str) -> float:
    return sum(0.3 if c in " .,ijlf()" else 1.0 if c in "mwMW·" or display_width(c) == 2 else 0.58 for c in text)


class Canvas:
    def __init__(self) -> None:
        self._shapes: list[str] = []
        self._strokes: dict[str, list[str]] = {}  # the straight lines of one style make one element
        self._grid: list[str] = []
        self._texts: list[str] = []
        self._extent: list[Point] = []
        self.space = Space()

    def path(
        self, points: Sequence[Point], *, width: float = THICK, dashes: str = "", fill: str = "", closed: bool = False
    ) -> None:
        self._extent += points
        self.space.add_line([*points, points[0]] if closed else points)
        data = "M" + "L".join(f"{x:.2f} {y:.2f}" for x, y in points) + ("Z" if closed else "")
        dashed = f' stroke-dasharray="{dashes}"' if dashes else ""
        style = f'fill="{fill or "none"}" stroke="#000" stroke-width="{width}"{dashed}'
        if fill or len(points) > 2:
            self._shapes.append(f'<path d="{data}" {style}/>')
        else:
            self._strokes.setdefault(style, []).append(data)

    def grid_line(self, start: Point, end: Point) -> None:
        """Faint enough for a caption to lie on it."""
        data = f"M{start[0]:.2f} {start[1]:.2f}L{end[0]:.2f} {end[1]:.2f}"
        self._grid.append(data)

    def circle(self, centre: Point, radius: float, fill: str = "none", width: float = THICK) -> None:
        x, y = centre
        self._extent += [(x - radius, y - radius), (x + radius, y + radius)]
        sides = 16 if radius > 2 else 2
        turns = (2 * math.pi * index / sides for index in range(sides + 1))
        self.space.add_line([(x + radius * math.sin(turn), y + radius * math.cos(turn)) for turn in turns])
        self._shapes.append(
            f'<circle cx="{x:.2f}" cy="{y:.2f}" r="{radius:.2f}" fill="{fill}" stroke="#000" stroke-width="{width}"/>'
        )

    def arrow(self, start: Point, end: Point, *, width: float = THIN, both: bool = False) -> None:
        self.path([start, end], width=width)
        for (x0, y0), (x, y) in [(start, end), (end, start)][: 1 + both]:
            length = math.hypot(x - x0, y - y0) or 1
            head = min(1.1 + 2 * width, length / 2.5) / length
            dx, dy = (x - x0) * head, (y - y0) * head
            wings = [(x - dx + dy / 3.5, y - dy - dx / 3.5), (x - dx - dy / 3.5, y - dy + dx / 3.5)]
            self.path([(x, y), *wings], width=0.05, fill="#000", closed=True)

    def text_box(self, at: Point, caption: Caption, align: float = 0.5) -> Box:
        left = at[0] - align * caption.width
        return left, at[1] - TEXT_SIZE * 0.55, left + caption.width, at[1] + TEXT_SIZE * 0.6

    def text(self, at: Point, caption: Caption, align: float = 0.5, *, movable: bool = False) -> None:
        """`align` is 0 for the left end at the point, 1 for the right. A movable text steps aside from what is there."""
        shifts = itertools.product((0, 0.25, -0.25, 0.55, -0.55), range(-8, 9)) if movable else [(0.0, 0)]
        places = (
            (
                0.6 * abs(across) * caption.width + 1.2 * abs(down),
                self.text_box((at[0], at[1] + 1.2 * down), caption, align - across),
            )
            for across, down in shifts
        )
        self.write(best_place(places, self.space.cost_of_caption), caption)

    def write(self, box: Box, caption: Caption) -> None:
        left, top, right, bottom = box
        is_on_a_line = bool(self.space.cost_of_caption(box))
        self.space.add_caption(box)
        self._extent += [(left, top), (right, bottom)]
        words = escape(caption.lead)
        if caption.subscript:
            words += f'<tspan dy="0.6" font-size="{TEXT_SIZE * _SUBSCRIPT:.2f}">{escape(caption.subscript)}</tspan>'
        if caption.rest:
            # A no-break space, because renderers drop an ordinary one at the start of a span.
            rest = escape(caption.rest).replace(" ", "\u00a0")
            words += f'<tspan dy="{-0.6 if caption.subscript else 0}">{rest}</tspan>'
        if is_on_a_line:
            self._texts.append(
                f'<rect x="{left:.2f}" y="{top:.2f}" width="{right - left:.2f}" height="{bottom - top:.2f}" fill="#fff" fill-opacity="0.8"/>'
            )
        named = f' data-name="{escape(caption.name)}"' if caption.name else ""
        self._texts.append(
            f'<text x="{left:.2f}" y="{top + TEXT_SIZE * 0.9:.2f}" font-size="{TEXT_SIZE}"{named}>{words}</text>'
        )

    def svg(self, widest: float = 170) -> str:
        xs, ys = zip(*self._extent or [(0.0, 0.0)], strict=True)
        width, height = max(xs) - min(xs) + 2 * _MARGIN, max(ys) - min(ys) + 2 * _MARGIN
        shrink = min(1.0, widest / width)
        grid = [f'<path d="{"".join(self._grid)}" stroke="#bbb" stroke-width="0.1"/>'] * bool(self._grid)
        paths = [f'<path d="{"".join(data)}" {style}/>' for style, data in self._strokes.items()]
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{width * shrink:.1f}mm" height="{height * shrink:.1f}mm"'
            f' viewBox="{min(xs) - _MARGIN:.2f} {min(ys) - _MARGIN:.2f} {width:.2f} {height:.2f}">'
            f"{''.join(grid + self._shapes + paths + self._texts)}</svg>"
        )
