"""A search along a span: what was sought, the worst of each stretch, and the effect plotted against the capacity."""

from __future__ import annotations

import numpy as np

from kijun.evaluate import insight
from kijun.evaluate.steps import Step
from kijun.explain import notation as m
from kijun.explain.items import item_of, member_of
from kijun.explain.naming import result_math
from kijun.explain.notation import Math
from kijun.explain.tree import Graph, Heading, Line, Series, Table, TableRow
from kijun.explain.working import Working
from kijun.graph import nodes as n
from kijun.text import NO_TEXT, Text
from kijun.units import PURE, Unit

_SENSES = {
    "greatest": Text("が最大になる位置", "is greatest"),
    "least": Text("が最小になる位置", "is least"),
}
_MOST_STRETCHES = 10
_POINTS = 60
_BESIDE = 1e-6  # of the interval: a step is drawn from both sides


def search_of(step: Step) -> n.Search | None:
    return next((part for part in n.walk(step.formula) if isinstance(part, n.Search)), None)


def search_line(node: n.Search, lead: Math, unit: Unit, working: Working) -> Line:
    low, high = (m.with_unit(result_math(working.evaluate(end)), unit) for end in (node.low, node.high))
    between = m.Fenced(m.row(low, m.Sign("≦"), lead, m.Sign("≦"), high))
    sought = working.in_symbols(node.objective)
    return Line(m.row(sought, m.SPACE, m.Words(_SENSES[node.sense]), m.SPACE, between), "search")


def search_views(step: Step, working: Working) -> tuple[Table | None, Graph | None]:
    node = search_of(step)
    if node is None or step.result is None:
        return None, None
    if not (node.breaks or _is_plotted(step, node, working)) or not (
        stretches := insight.stretches(working.trace, node)
    ):
        return None, None
    place = working.evaluate(node) or 0.0
    return _table(step, node, stretches, place, working), _graph(step, node, stretches, place, working)


def _table(
    step: Step, node: n.Search, stretches: tuple[insight.Stretch, ...], place: float, working: Working
) -> Table | None:
    """Of many stretches, the worst few."""
    if len(stretches) < 2:
        return None
    worst = sorted(stretches, key=lambda each: (each.place != place, each.value * (-1) ** (node.sense != "least")))
    rows = (
        TableRow(
            (
                m.row(result_math(each.start), m.Words(Text.same(" – ")), result_math(each.end)),
                result_math(each.place),
                result_math(each.value),
            ),
            "governing" if each is worst[0] else "",
        )
        for each in stretches
        if each in worst[:_MOST_STRETCHES]
    )
    count = len(stretches)
    cut = Text(f"（全{count}区間のうち不利な{_MOST_STRETCHES}）", f" (the worst {_MOST_STRETCHES} of {count})")
    headings = (
        Heading(Text("区間", "Stretch") + (cut if count > _MOST_STRETCHES else NO_TEXT)),
        Heading(NO_TEXT, _with_unit(working.naming.of(step.value.name), step.value.unit)),
        Heading(NO_TEXT, _with_unit(working.in_symbols(node.objective), _unit_of(node.objective, working))),
    )
    return Table(headings, tuple(rows))


def _graph(
    step: Step, node: n.Search, stretches: tuple[insight.Stretch, ...], place: float, working: Working
) -> Graph | None:
    low, high = stretches[0].start, stretches[-1].end
    if high <= low or not _is_plotted(step, node, working):
        return None
    formulas, unit = _plotted(step, node, working)
    beside = _BESIDE * (high - low)
    ends = [x for each in stretches for x in (each.start + beside, each.place, each.end - beside)]
    xs = np.unique([*np.linspace(low, high, _POINTS + 1)[1:-1], *ends])
    curves = insight.along(working.trace, step.value.name, xs, *formulas)
    names = (_symbol_of(each, working) for each in formulas)
    series = [
        Series(name, tuple(zip(xs.tolist(), ys.tolist(), strict=True))) for name, ys in zip(names, curves, strict=True)
    ]
    there = working.evaluate(formulas[0])
    return Graph(
        x_axis=(working.naming.symbol(step.value.name), step.value.unit.pretty),
        y_axis=(series[0].symbol if len(series) == 1 else "", unit.pretty),
        series=tuple(series),
        marks=() if there is None else ((place, there),),
    )


def _is_plotted(step: Step, node: n.Search, working: Working) -> bool:
    """Not if the rules draw it themselves; and within an item, only for a check."""
    plots = (plot for drawing in working.trace.calculation.drawings for plot in drawing.plots)
    is_drawn = any(plot.x == step.value.name for plot in plots)
    return not is_drawn and (working.trace.parent is None or len(_plotted(step, node, working)[0]) > 1)


def _plotted(step: Step, node: n.Search, working: Working) -> tuple[list[n.Expr], Unit]:
    """The two sides of the check that the search is for, or else what was sought."""
    sought, trace = _origins(node.objective, working), working.trace
    moving = {working.naming.origin(name) for name in step.value.through}
    rated = []
    for verdict in (member := member_of(trace)).verdicts.values():
        sides = verdict.check.comparison if item_of(member, verdict) is trace else None
        if sides and verdict.ratio is not None and (named := _origins(sides, working) & moving):
            rated.append((bool(named & sought), verdict.ratio, sides))
    if not rated:
        return [node.objective], _unit_of(node.objective, working)
    sides = max(rated, key=lambda each: each[:2])[2]
    return [sides.left, sides.right], sides.unit


def _origins(node: n.Expr, working: Working) -> set[str]:
    return set(map(working.naming.origin, n.names_in(node)))


def _symbol_of(node: n.Expr, working: Working) -> str:
    math = working.in_symbols(node)
    return math.text if isinstance(math, m.Symbol) else ""


def _unit_of(node: n.Expr, working: Working) -> Unit:
    if isinstance(node, n.Ref):
        return working.trace.calculation.quantity(node.name).unit
    return node.target if isinstance(node, n.Convert) else PURE


def _with_unit(math: Math, unit: Unit) -> Math:
    return m.row(math, m.SPACE, m.Fenced(m.Measure(unit), "[]")) if unit else math
