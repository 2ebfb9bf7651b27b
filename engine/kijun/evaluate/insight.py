"""What an explanation asks of a trace about lists and searches: the terms of a sum, and what governs a result."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from kijun.evaluate import lists
from kijun.evaluate.arithmetic import compare
from kijun.evaluate.cursor import NAN, Cursor
from kijun.evaluate.frame import Frame, Trial, evaluating
from kijun.evaluate.searches import stretches_of
from kijun.evaluate.trace import Trace
from kijun.frozen import frozen
from kijun.graph import nodes as n
from kijun.graph.functions import FUNCTIONS, JOINS, REDUCTIONS
from kijun.graph.model import Value
from kijun.graph.ordering import dependents
from kijun.members.columns import Floats
from kijun.text import Text


@frozen()
class Terms:
    values: tuple[float | None, ...]  # for each item; None where it is filtered out
    chosen: int | None  # the item that a least or greatest takes


@frozen()
class Stretch:
    start: float
    end: float
    place: float  # where the formula is greatest, or least, within it
    value: float


@frozen()
class Governor:
    """One link of "the least is in this item, by this alternative, at this place"."""

    kind: str  # alternative, item or place
    label: Text
    trace: Trace  # for an item, the item's own
    name: str = ""  # the repeat of an item, or the value that is the place


def terms(trace: Trace, node: n.Reduce | n.Map, part: n.Expr | None = None) -> Terms:
    """The terms of a function of lists. With `part`, that piece of its formula for the same items."""
    cursor = trace.cursor()
    with evaluating():
        found = lists.terms_of(cursor, n.Map(part, node.lists, node.where) if part else node)
    if not cursor.sound.all():
        return Terms((), None)
    kept = np.ones(found.spans.total, bool) if found.kept is None else found.kept
    values = tuple(float(value) if is_kept else None for value, is_kept in zip(found.values, kept, strict=True))
    joins = REDUCTIONS[node.function].joins if isinstance(node, n.Reduce) and not part else ""
    if joins not in FUNCTIONS or not kept.any():
        return Terms(values, None)
    chosen = int(found.chosen(joins)[0])
    if isinstance(node, n.Reduce) and node.key is None:  # of items that give the same result, the first
        keys = found.keys.astype(np.float64)
        chosen = int((kept & compare("=", keys, keys[chosen])).argmax())
    return Terms(values, chosen)


def numbers(trace: Trace, node: n.Expr) -> tuple[float, ...] | None:
    """Any list of the calculation."""
    cursor = trace.cursor()
    with evaluating():
        found = cursor.listed(node)
    return tuple(map(float, found.flat)) if cursor.sound.all() else None


def alternative(trace: Trace, node: n.Extreme) -> n.Alternative | None:
    cursor = trace.cursor()
    with evaluating():
        position = cursor.extreme(node)[1].item(0)
    return node.alternatives[position] if cursor.sound.all() else None


def stretches(trace: Trace, node: n.Search) -> tuple[Stretch, ...]:
    cursor = trace.cursor()
    with evaluating():
        found = stretches_of(cursor, node)
    values = found.score if node.sense == "greatest" else -found.score
    rows = zip(found.start.tolist(), found.end.tolist(), found.place.tolist(), values.tolist(), strict=True)
    return tuple(Stretch(*row) for row in rows) if cursor.sound.all() else ()


def along(trace: Trace, x: str, places: Floats, *formulas: n.Expr) -> list[Floats]:
    """Formulas with `x` run through `places`, NaN where they have no value. `x` is one of this trace's own."""
    calculation, frame = trace.calculation, trace.cursor().frame
    assert isinstance(frame, Frame)
    through, repeats = dependents(x, calculation.values, calculation.repeats)
    quantity = calculation.quantity(x)
    unknown = Value(name=x, label=quantity.label, block="", per=quantity.per, symbol="", formula=n.Position())
    trial = Trial(
        frame, np.zeros(len(places), np.intp), replace(unknown, through=through, through_repeats=repeats), "", True
    )
    trial.at(places)
    curves = []
    for formula in formulas:
        cursor = Cursor(trial, None, "")
        with evaluating():
            data = cursor.evaluate(formula)
        curves.append(np.broadcast_to(np.where(cursor.sound, data, NAN), len(places)))
    return curves


def governors(trace: Trace, name: str) -> tuple[Governor, ...]:
    """Follows a result down through each least or greatest, to the section that it comes from."""
    return tuple(_governors(trace, n.Ref(name)))


def _governors(trace: Trace, node: n.Expr) -> Iterator[Governor]:
    calculation = trace.calculation
    if isinstance(node, n.Convert):
        yield from _governors(trace, node.operand)
    elif isinstance(node, n.Ref) and node.name in calculation.values:
        home = trace.home_of(node.name)
        if calculation.values[node.name].per != home.repeat or (formula := home.step(node.name).formula) is None:
            return
        found = list(_governors(home, formula))
        yield from found
        if not any(each.kind == "place" for each in found):
            yield from _places(home, node.name)
    elif isinstance(node, n.Extreme) and (taken := alternative(trace, node)):
        yield Governor("alternative", taken.label, trace)
        yield from _governors(trace, taken.formula)
    elif isinstance(node, n.Call) and node.function in JOINS:
        result = trace.evaluate(node)
        for part in [each for each in node.arguments if result is not None and trace.evaluate(each) == result][:1]:
            yield from _governors(trace, part)
    elif isinstance(node, n.Reduce) and (chosen := terms(trace, node).chosen) is not None:
        body = node.body.operand if isinstance(node.body, n.Convert) else node.body
        each = body if isinstance(body, n.Each) else node.lists[0]
        if isinstance(each, n.Each) and not isinstance(each.of, n.Each) and chosen < len(trace.items(each.repeat)):
            item, label = trace.items(each.repeat)[chosen], calculation.repeats[each.repeat].label
            yield Governor("item", label + Text(f" {chosen + 1}番目", f", item {chosen + 1}"), item, each.repeat)
            yield from _governors(item, each.of) if each is body else ()
    else:
        yield from islice((place for name in n.names_in(node) for place in _places(trace, name)), 1)


def _places(trace: Trace, name: str) -> Iterator[Governor]:
    for value in trace.calculation.values.values():
        step = trace.step(value.name) if name in value.through else None
        if step and isinstance(step.formula, n.Search) and isinstance(step.result, float):
            yield Governor("place", value.label, trace.home_of(value.name), value.name)
