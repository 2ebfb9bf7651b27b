"""The size of drawings on the page."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from kijun.typeset.drawing import Picture

_ROOM, _BETWEEN = 171, 4  # mm
SMALLEST = 0.75  # of its own size, at which a caption can still be read
_SIZE = re.compile(r'width="([\d.]+)mm" height="([\d.]+)mm"')


def size_of(svg: str) -> tuple[float, float]:
    """In mm."""
    found = _SIZE.search(svg)
    assert found
    return float(found[1]), float(found[2])


def in_rows(pictures: Sequence[Picture]) -> Iterator[list[Picture]]:
    """As many side by side as will go, a little smaller if need be."""
    row: list[Picture] = []
    for picture in pictures:
        if row and _scale([*row, picture]) < SMALLEST:
            yield fitted(row)
            row = []
        row.append(picture)
    if row:
        yield fitted(row)


def _scale(row: Sequence[Picture], room: float = _ROOM) -> float:
    return min(1.0, (room - _BETWEEN * len(row)) / sum(size_of(each.svg)[0] for each in row))


def fitted(row: Sequence[Picture], room: float = _ROOM) -> list[Picture]:
    def size(match: re.Match[str]) -> str:
        return f'width="{float(match[1]) * scale:.1f}mm" height="{float(match[2]) * scale:.1f}mm"'

    scale = _scale(row, room)
    return [replace(each, svg=_SIZE.sub(size, each.svg, count=1)) for each in row]
