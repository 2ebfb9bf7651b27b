"""The items of a member's lists: which they are, and which of them govern."""

from __future__ import annotations

from collections.abc import Iterator

from kijun.evaluate import insight
from kijun.evaluate.steps import Step, Verdict
from kijun.evaluate.trace import Trace
from kijun.explain import notation as m
from kijun.explain.naming import Naming, brief, result_math
from kijun.explain.notation import Math
from kijun.graph import nodes as n
from kijun.graph.functions import FUNCTIONS, LIST_FUNCTIONS, REDUCTIONS
from kijun.graph.model import Repeat
from kijun.text import Text


def loop_under(trace: Trace, per: str) -> str:
    """The repeat directly under a trace that holds those of `per`; empty if `per` is not inside it."""
    lineage, own = trace.calculation.lineage(per), trace.calculation.lineage(trace.repeat)
    return lineage[len(own)] if len(lineage) > len(own) and lineage[: len(own)] == own else ""


def member_of(trace: Trace) -> Trace:
    return member_of(trace.parent) if trace.parent else trace


def items_down_to(trace: Trace, per: str) -> Iterator[Trace]:
    if loop := loop_under(trace, per):
        for item in trace.items(loop):
            yield from items_down_to(item, per)
    else:
        yield trace


def item_of(trace: Trace, verdict: Verdict) -> Trace:
    """The item that a verdict is about; the trace itself if the check is not of items."""
    for index in verdict.item:
        trace = trace.items(loop_under(trace, verdict.check.per))[index]
    return trace


def formulas_of(step: Step) -> list[n.Expr | None]:
    choice, amendments = step.choice, (use.amendment for use in step.amendments)
    tests = (*choice.rejected, choice.when) if choice else ()
    return [step.formula, *tests, *(part for each in amendments for part in (each.when, each.formula))]


def items_read(trace: Trace, *formulas: n.Expr | None) -> Iterator[tuple[Trace, str, bool]]:
    """Each item that a result rests on, what it reads there, and whether the item governs or is one of many terms."""
    for formula in filter(None, formulas):
        row = REDUCTIONS[formula.function] if isinstance(formula, n.Reduce) else None
        if row and row.label:
            continue  # it only counts the items, or asks whether any or all of them qualify
        if isinstance(formula, n.Reduce) and row and row.joins in FUNCTIONS:
            if (chosen := insight.terms(trace, formula).chosen) is not None:
                yield from (found for each in formula.lists for found in _read_at(trace, each, chosen))
        elif isinstance(formula, n.Nth) and not _varies(trace, formula.number):
            yield from _read_at(trace, formula.of, int(trace.evaluate(formula.number) or 0) - 1)
        elif isinstance(formula, n.Each):
            yield from (
                (item, name, False) for item, of in filter(None, _ends(trace, formula)) for name in n.names_in(of)
            )
        elif not isinstance(formula, n.Ref | n.Search):
            yield from items_read(trace, *n.children(formula))


def _varies(trace: Trace, node: n.Expr) -> bool:
    is_list = any(trace.calculation.quantity(name).is_list for name in n.names_in(node))
    return is_list or any(isinstance(part, n.Each) for part in n.walk(node))


def _read_at(trace: Trace, node: n.Expr, index: int) -> Iterator[tuple[Trace, str, bool]]:
    ends = list(_ends(trace, node))
    if 0 <= index < len(ends) and (end := ends[index]):
        yield from ((end[0], name, True) for name in n.names_in(end[1]))
    else:
        yield from items_read(trace, node)


def _ends(trace: Trace, node: n.Expr) -> Iterator[tuple[Trace, n.Expr] | None]:
    """The item behind each number of a list, where that can be told."""
    if isinstance(node, n.Each):
        for item in trace.items(node.repeat):
            if isinstance(node.of, n.Each):
                yield from _ends(item, node.of)
            else:
                is_list = isinstance(node.of, n.Ref) and trace.calculation.quantity(node.of.name).is_list
                yield from [(item, node.of)] * (len(insight.numbers(item, node.of) or ()) if is_list else 1)
    elif isinstance(node, n.ListCall) and LIST_FUNCTIONS[node.function].takes == "lists":
        yield from (end for each in node.arguments for end in _ends(trace, each))
    elif isinstance(node, n.Map) and len(node.lists) == 1 and node.where is None:
        yield from _ends(trace, node.lists[0])
    else:
        yield from [None] * len(insight.numbers(trace, node) or ())


def drawn_from(trace: Trace, repeat: str) -> list[Repeat]:
    """A repeat, the one that its items come from, and so on."""
    loop = trace.calculation.repeats[repeat]
    return [loop, *(drawn_from(trace, loop.base) if loop.base else ())]


def keys_of(trace: Trace, repeat: str) -> list[str]:
    """What tells the items of a repeat apart: its variables, or the first choice among the fields."""
    loop = drawn_from(trace, repeat)[-1]
    choices = (
        name for name, each in trace.calculation.fields.items() if each.per == loop.name and each.kind == "choice"
    )
    telling = [name for name in choices if len({item.result(name) for item in trace.items(repeat)}) > 1]
    return [*loop.variables, *telling[:1]]


def item_label(item: Trace, outer: Trace | None = None) -> Text:
    """Within `outer`, or else within the member."""
    if item is outer or item.parent is None:
        return Text.same("")
    label = brief(item.calculation.repeats[item.repeat].label) + Text(
        f" {item.index + 1}番目", f", item {item.index + 1}"
    )
    return Text.join(filter(None, (item_label(item.parent, outer), label)), "・", "; ")


def item_keys(item: Trace, naming: Naming) -> Math:
    """`x = 2.5 m`."""
    keys = []
    for name in keys_of(item, item.repeat) if item.repeat else ():
        quantity = item.calculation.quantity(name)
        sign = m.EQUALS if quantity.kind == "number" else m.COLON
        keys.append(m.row(naming.of(name), sign, m.with_unit(result_math(item.result(name)), quantity.unit)))
    return m.joined(keys, m.SEMICOLON)


def item_math(item: Trace, naming: Naming, outer: Trace | None = None) -> Math:
    label, keys = m.Words(item_label(item, outer)), item_keys(item, naming)
    return m.row(label, m.SPACE, m.Fenced(keys)) if keys else label
