"""The drawings that rules declare, as SVG."""

from kijun.typeset.drawing.chart import graph_svg
from kijun.typeset.drawing.figures import Picture, drawings_of

__all__ = ["Picture", "drawings_of", "graph_svg"]
