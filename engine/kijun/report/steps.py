"""The lines of one step: its condition, its equation and its amendments."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

from markupsafe import Markup

from kijun.evaluate.steps import AmendmentUse, Result, Step
from kijun.graph import nodes as n
from kijun.graph.model import Cite, Value
from kijun.report.model import Line
from kijun.report.words import words
from kijun.text import NO_TEXT, Text
from kijun.typeset.boxes import Box, text, width_of
from kijun.typeset.conversions import conversions
from kijun.typeset.facts import facts
from kijun.typeset.numbers import printed
from kijun.typeset.symbols import NBSP, name_html, symbol_html, with_unit, words_html
from kijun.typeset.working import Working, number_node
from kijun.units import PURE

_SHORT_ANSWER = 20  # em
_NOISE = 1e6  # a side of an equation within this many residuals of zero has no figures of its own


def line(html: str, tag: Text = NO_TEXT, cites: tuple[Cite, ...] = ()) -> Line:
    return Line(Markup(html), tag, cites)


def listed(statements: Iterable[str]) -> str:
    return f";{NBSP} ".join(dict.fromkeys(statements))


def concluded(statements: Iterable[str], answer: str) -> Line:
    if not (grounds := listed(statements)):
        return line(answer)
    conclusion = f"→{NBSP * 2}{answer}"
    is_short = width_of(conclusion) < _SHORT_ANSWER
    return line(f"{grounds}{NBSP} " + (f'<span class="whole">{conclusion}</span>' if is_short else conclusion))


def condition_lines(step: Step, working: Working) -> list[Line]:
    """What chose the case, or the row of the table."""
    if (choice := step.choice) is None:
        return []
    tests = [choice.when] if choice.is_table and choice.when else [*choice.rejected, choice.when]
    statements = listed(fact for test in tests if test for fact in facts(test, working))
    return [line(statements, words("table_row" if choice.is_table else "condition"))] if statements else []


def conversion_lines(*nodes: n.Expr | None) -> list[Line]:
    return [line(changes, words("conversion"))] if (changes := conversions(*nodes)) else []


def step_lines(step: Step, working: Working) -> Iterator[Line]:
    value, applied = step.value, [use for use in step.amendments if use.applied]
    yield from condition_lines(step, working)
    if step.formula is None or isinstance(step.formula, n.OutOfScope):
        return
    if step.base is None:
        sign = ":" if value.kind != "number" or isinstance(step.formula, n.Root) else f"{NBSP}="
        yield line(f"{working.symbolic.name(value.name).html}{sign} {working.symbolic.box(step.formula).html}")
        return
    stages = [*(_stage(value, number, working) for number in range(len(applied))), working.symbolic.name(value.name)]
    yield from _equation(stages[0], value, step.formula, step.base, working, is_final=not applied)
    for use in step.amendments:
        amending = replace(working, before=use.before, before_name=stages[0].html)
        yield _amendment(use, amending)
        if use.applied and use.after is not None:
            del stages[0]
            yield from _equation(stages[0], value, use.amendment.formula, use.after, amending, len(stages) == 1)


def _stage(value: Value, number: int, working: Working) -> Box:
    """The symbol of a value that is still to be amended."""
    symbol = f"{value.symbol}{',' if '_' in value.symbol else '_'}{number}"
    return text(symbol_html(symbol) if value.kind == "number" else name_html(value, working.lang))


def _equation(
    lead: Box, value: Value, node: n.Expr, result: Result, working: Working, is_final: bool
) -> Iterator[Line]:
    if not isinstance(result, float):
        yield concluded(facts(node, working), working.answer(result, value))
        return
    path = f"values/{value.name}" if is_final else ""
    root = next((part for part in n.walk(node) if isinstance(part, n.Root)), None)
    if root:
        low, high = (printed(working.evaluate(end) or 0.0).html for end in (root.low, root.high))
        between = f"({low}{NBSP}≦{NBSP}{lead.html}{NBSP}≦{NBSP}{high})"
        yield line(f"{working.symbolic.box(root).html}{NBSP * 3} {between}", words("equation"))
        found = result if node is root else working.evaluate(root) or 0.0
        node = _with_root(node, number_node(printed(found)))
    yield line(working.equation(lead, node, result, value.unit, path, value.name))
    if root and is_final and isinstance(node, n.Number):
        yield from _residual(root, working)
    yield from conversion_lines(node, *((root.left, root.right) if root else ()))


def _with_root(node: n.Expr, found: n.Number) -> n.Expr:
    return replace(node, operand=_with_root(node.operand, found)) if isinstance(node, n.Cap) else found


def _residual(root: n.Root, working: Working) -> Iterator[Line]:
    left, right = working.evaluate(root.left), working.evaluate(root.right)
    if left is None or right is None:
        return
    for key, side, number, other in (("left_side", root.left, left, right), ("right_side", root.right, right, left)):
        if isinstance(side, n.Number):
            continue
        is_noise = other == 0 or abs(number) <= _NOISE * abs(left - right)
        yield line(
            working.near_zero(side, PURE) if is_noise else working.equation(None, side, number, PURE), words(key)
        )
    residual = with_unit(printed(left - right, 2, 0).html, PURE)
    yield line(f"{residual}{NBSP * 2} {words_html(words('residual_note'), working.lang)}", words("residual"))


def _amendment(use: AmendmentUse, working: Working) -> Line:
    amendment = use.amendment
    label = str(words_html(amendment.label, working.lang))
    statements = listed(facts(amendment.when, working)) if amendment.when else ""
    tag = words("amended" if use.applied else "not_amended")
    return line(f"{label} ({statements})" if statements else label, tag, amendment.cites)
