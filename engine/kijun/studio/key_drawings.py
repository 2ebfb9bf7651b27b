"""A calculation's drawings with symbols only, as a key to its form."""

from __future__ import annotations

from itertools import islice

from kijun.evaluate.examples import example_members
from kijun.evaluate.trace import Trace
from kijun.graph.model import Calculation
from kijun.graph.rulebook import Rulebook
from kijun.typeset.drawing import Picture, drawings_of

_MOST_TRIED = 4


def key_drawings(book: Rulebook, calculation: Calculation, lang: str) -> list[Picture]:
    """Those of the example that marks the most inputs; none where the rules have no example."""
    if not calculation.drawings:
        return []

    def marked(picture: Picture) -> int:
        return sum(f'data-name="{name}"' in picture.svg for name in calculation.inputs)

    traces = (Trace(batch, 0) for batch in islice(example_members(book, calculation), _MOST_TRIED))
    drawn = ([each for each in drawings_of(trace, lang, numbers=False) if marked(each)] for trace in traces)
    return max(drawn, key=lambda pictures: sum(map(marked, pictures)), default=[])
