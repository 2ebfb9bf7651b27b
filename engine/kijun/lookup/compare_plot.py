"""A comparison as curves against an input that is left open, or else as bars."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from kijun.evaluate.sweep import swept
from kijun.evaluate.trace import evaluate_with
from kijun.graph import nodes as n
from kijun.graph.model import Input
from kijun.language.formulas import Literal
from kijun.lookup.compare import Comparison, Row, read_settings
from kijun.lookup.compare_bars import bar_chart
from kijun.lookup.narrowing import narrowed, reached
from kijun.lookup.wording import bracketed
from kijun.members.columns import Floats
from kijun.problems import refusal
from kijun.text import NO_TEXT, Text
from kijun.typeset.drawing.canvas import Caption
from kijun.typeset.drawing.chart import Curve, axis_caption, chart
from kijun.units import Unit

_POINTS = 400
_PAST_THE_LAST = 1.4


@dataclass(frozen=True)
class Plot:
    svg: str
    against: Input | None  # None for bars
    left_out: tuple[Text, ...]  # rows that have no number anywhere on it


def open_input(comparison: Comparison) -> Input | None:
    """The number that the most rows wait for."""
    waiting = [
        each for row in comparison.rows for each in row.open_inputs if each.kind == "number" and not each.is_list
    ]
    counts = Counter(each.name for each in waiting)
    return max(waiting, key=lambda each: counts[each.name], default=None)


def plot(comparison: Comparison, lang: str, low: str | None = None, high: str | None = None) -> Plot:
    """`low` and `high` are typed like any input; without them the axis covers what the rules and their examples name."""
    against = open_input(comparison)
    if against is None and (low or high):
        cause = Text("横軸にする入力が残っていません。", "No input is left open to plot against.")
        mend = Text(
            "--from と --to を外すか、数値の入力を1つ指定せずに残してください。",
            "Leave out --from and --to, or leave one number unset.",
        )
        raise refusal(comparison.topic.name, cause, mend)
    rows = [row for row in comparison.rows if row.step.value.kind == "number"]
    unit = (rows or comparison.rows)[0].step.value.unit
    title = comparison.topic.label.get(lang) + (f" [{unit.pretty}]" if unit else "")
    if against is None:
        numbers = [(_legend(row, rows), _number(row) * _factor(row, unit)) for row in rows]
        svg = bar_chart([(legend.get(lang), number) for legend, number in numbers if np.isfinite(number)], title)
        return Plot(svg, None, tuple(legend for legend, number in numbers if not np.isfinite(number)))
    xs = _axis(comparison, against, low, high)
    curves, left_out = [], []
    for row in rows:
        ys = _curve(row, against, xs) * _factor(row, unit)
        drawn, legend = np.isfinite(ys), _legend(row, rows)
        if not drawn.any():
            left_out.append(legend)
            continue
        is_dotted = not (drawn[1:] & drawn[:-1]).any()
        curves.append(Curve(list(zip(xs.tolist(), ys.tolist(), strict=True)), Caption(legend.get(lang)), is_dotted))
    x_axis = axis_caption(against)
    x_axis = Caption(f"{against.label.get(lang)} {x_axis.lead}", x_axis.subscript, x_axis.rest)
    return Plot(chart(curves, (), x_axis, Caption(title)), against, tuple(left_out))


def _number(row: Row) -> float:
    return row.step.result if isinstance(row.step.result, float) else np.nan


def _factor(row: Row, unit: Unit) -> float:
    own = row.step.value.unit
    return own.factor_to(unit) if own.dimension == unit.dimension else np.nan


def _curve(row: Row, against: Input, xs: Floats) -> Floats:
    own = row.whole.inputs.get(against.name)
    if own is None or own.kind != "number" or own.is_list or own.unit.dimension != against.unit.dimension:
        return np.full(len(xs), _number(row))
    calculation = narrowed(row.whole, row.name, [*row.trace.columns, own.name]).calculation
    return swept(calculation, row.trace.columns, own.name, xs * against.unit.factor_to(own.unit), row.name)


def _legend(row: Row, rows: list[Row]) -> Text:
    of_clause = [other for other in rows if other.block is row.block]
    label = [row.step.value.label] if any(other.name != row.name for other in of_clause) else []
    if not label and any(other.block.pack == row.block.pack and other.block is not row.block for other in rows):
        label = [row.block.title.text]
    shared = [set(other.conditions()) for other in of_clause if other.name == row.name]
    apart = [*label, *(each for each in row.conditions() if not all(each in others for others in shared))]
    return row.citation + (bracketed(Text.join(apart)) if apart else NO_TEXT)


def _axis(comparison: Comparison, against: Input, low: str | None, high: str | None) -> Floats:
    rows = [row for row in comparison.rows if against.name in row.whole.inputs]
    named = sorted({number for row in rows for number in _named_numbers(row, against)}) or [1.0]
    whole = next(row.whole for row in rows if row.whole.inputs[against.name] is against)
    ends = [min(0.0, named[0] * _PAST_THE_LAST), max(0.0, named[-1] * _PAST_THE_LAST) or 1.0]
    for side, typed in enumerate((low, high)):
        if typed:
            ends[side] = float(read_settings(whole, {against.name: typed})[against.name].data[0])
    if not ends[0] < ends[1]:
        cause = Text("横軸の始まりが終わりより小さくありません。", "The axis does not start below its end.")
        raise refusal(against.name, cause, Text("--from と --to を見直してください。", "Check --from and --to."))
    # Both sides of each threshold, so that a jump stands upright.
    near = [number * (1 + shift) for number in named for shift in (-1e-6, 0, 1e-6) if ends[0] < number < ends[1]]
    return np.unique(np.r_[np.linspace(ends[0], ends[1], _POINTS), near])


def _named_numbers(row: Row, against: Input) -> Iterator[float]:
    """In the unit of the axis: the thresholds that the input is compared with, and what the examples give it."""
    whole, unit = row.whole, against.unit
    formulas = (whole.values[name].formula for name in reached(whole, [row.name]) if name in whole.values)
    for node in n.walk(*formulas):
        if isinstance(node, n.Compare) and node.unit.dimension == unit.dimension:
            for side, other in ((node.left, node.right), (node.right, node.left)):
                is_threshold = n.names_in(side) == (against.name,) and not n.names_in(other)
                if is_threshold and (number := evaluate_with(whole, other, {})) is not None:
                    yield number * node.unit.factor_to(unit)
    for example in row.block.examples:
        for name, value in example.given:
            if name.name == against.name and isinstance(value, Literal):
                written = value.unit or unit
                if written.dimension == unit.dimension and value.value > 0:
                    yield value.value * written.factor_to(unit)
