"""A rough idea of how much of a page some blocks take."""

from __future__ import annotations

from collections.abc import Iterable

from kijun.explain import notation as m
from kijun.report.model import Banner, Block, Figures, Grid, Panel, Step
from kijun.report.svg import size_of

_LINE, _ROW, _FRACTION = 4.5, 5.5, 4.0  # mm; a fraction adds to its line


def height_of(blocks: Iterable[Block]) -> float:
    """In mm."""
    return sum(map(_height, blocks))


def _height(block: Block) -> float:
    if isinstance(block, Step):
        working = [line.formula.math for line in block.lines if not line.tag]
        return _LINE * (0.5 + len(working) + (len(block.lines) - len(working)) / 2) + _FRACTION * sum(
            map(_is_tall, working)
        )
    if isinstance(block, Grid):
        return _ROW * (len(block.rows) + bool(block.head))
    if isinstance(block, Figures):
        return max(
            height_of([block.beside] if block.beside else []), *(size_of(each.svg)[1] + 7 for each in block.pictures)
        )
    if isinstance(block, Panel):
        return height_of(block.blocks)
    return 3 * _LINE if isinstance(block, Banner) else 1.5 * _LINE


def _is_tall(math: m.Math) -> bool:
    return isinstance(math, m.Fraction) or any(map(_is_tall, m.parts_of(math)))
