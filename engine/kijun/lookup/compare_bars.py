"""Numbers that depend on nothing further, as bars from one zero."""

from __future__ import annotations

from collections.abc import Sequence

from kijun.typeset.drawing.canvas import THIN, Canvas, Caption
from kijun.typeset.numbers import short_number

_LENGTH, _THICKNESS, _PITCH = 110.0, 3.0, 9.0


def bar_chart(bars: Sequence[tuple[str, float]], title: str) -> str:
    """SVG; empty if there is nothing to show. Each name stands above its bar, since citations are long."""
    if not bars:
        return ""
    numbers = [0.0, *(number for _, number in bars)]
    scale = _LENGTH / (max(numbers) - min(numbers) or 1)
    canvas = Canvas()
    canvas.text((0, -5), Caption(title), align=0)
    canvas.path([(0, -2), (0, _PITCH * len(bars) - 2)], width=THIN)
    for index, (name, number) in enumerate(bars):
        top, end = _PITCH * index + 2, number * scale
        canvas.text((1, top - 2), Caption(name), align=0)
        corners = [(0, top), (end, top), (end, top + _THICKNESS), (0, top + _THICKNESS)]
        canvas.path(corners, width=THIN, fill="#bbb", closed=True)
        canvas.text((max(end, 0) + 1, top + _THICKNESS / 2), Caption(short_number(number)), align=0)
    return canvas.svg()
