"""The governing ratio against the input that was solved for."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from kijun.inverse.solved import Piece
from kijun.inverse.trials import Subject, Trials
from kijun.text import Text
from kijun.typeset.drawing.canvas import Caption
from kijun.typeset.drawing.chart import Curve, axis_caption, chart
from kijun.units import DATE

_HIGHEST_RATIO = 2.0


def ratio_plot(subject: Subject, pieces: Sequence[Piece], given: float | None, lang: str) -> str:
    if subject.input.unit == DATE:
        return ""
    ends = [float(end.shown) for piece in pieces for end in (piece.low, piece.high) if end and end.value]
    marked = np.array(list(dict.fromkeys([*ends, *([] if given is None else [given])])))
    if not len(marked):
        return ""
    x = np.linspace(min(0, 2 * marked.min()), max(0, 2 * marked.max()), 241)
    x = np.unique(np.r_[np.round(x) if subject.input.is_whole else x, marked])
    ratio = Trials([subject])(np.zeros(len(x), np.intp), x).ratio
    points = list(zip(x.tolist(), np.where(ratio <= _HIGHEST_RATIO, ratio, np.nan).tolist(), strict=True))
    marks = [point for point in points if point[0] in marked and not np.isnan(point[1])]
    limit = Curve([(float(x[0]), 1.0), (float(x[-1]), 1.0)])
    return chart([Curve(points), limit], marks, axis_caption(subject.input), Caption(Text("照査比", "Ratio").get(lang)))
