"""The lines of one step: its condition, its equation and its amendments."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

from kijun.evaluate import insight
from kijun.evaluate.status import Fault
from kijun.evaluate.steps import AmendmentUse, Result, Step
from kijun.explain import notation as m
from kijun.explain.conditions import case_facts, facts, listed
from kijun.explain.conversions import conversions
from kijun.explain.items import item_math
from kijun.explain.naming import result_math
from kijun.explain.notation import Math
from kijun.explain.rounding import rounded
from kijun.explain.searches import search_line
from kijun.explain.tree import Line
from kijun.explain.working import Working, number_node
from kijun.graph import nodes as n
from kijun.graph.model import Value
from kijun.text import Text
from kijun.units import PURE

_NOISE = 1e6  # a side of an equation within this many residuals of zero has no figures of its own
_RESIDUAL = m.Words(Text("左辺 − 右辺、丸める前", "left − right, before rounding"))
_UNDECIDED = Text("適用するかどうか決められない: ", "cannot tell whether this applies: ")


def condition_lines(step: Step, working: Working) -> list[Line]:
    alternatives = (each for part in n.walk(step.formula) if isinstance(part, n.Extreme) for each in part.alternatives)
    grounds = listed(
        [*case_facts(step, working), *(fact for each in alternatives for fact in facts(each.when, working))]
    )
    return [Line(grounds, "table_row" if step.choice and step.choice.is_table else "branch_taken")] if grounds else []


def conversion_lines(*nodes: n.Expr | None) -> list[Line]:
    return [Line(changes, "units")] if (changes := conversions(*nodes)) else []


def fault_lines(faults: Iterable[Fault]) -> list[Line]:
    return [Line(m.Words(Fault(fault.status, fault.name, fault.cause).words), "fault") for fault in faults]


def governs_lines(step: Step, working: Working) -> list[Line]:
    """Which alternative, item and place a least or greatest comes from."""
    if step.result is None or not any(isinstance(part, n.Extreme | n.Reduce) for part in n.walk(step.formula)):
        return []
    links: list[Math] = []
    found = insight.governors(working.trace, step.value.name)
    if not found or found[0].kind == "place" or (found[0].kind == "item" and _is_tie(step, working)):
        return []
    for each in found:
        if each.kind == "item":
            links.append(item_math(each.trace, working.naming, each.trace.parent))
        elif each.kind == "place":
            if step.value.name in each.trace.calculation.values[each.name].through:
                continue  # it is worked out there, as the steps around it are
            place = m.with_unit(result_math(each.trace.result(each.name)), each.trace.step(each.name).value.unit)
            links.append(m.row(working.naming.of(each.name), m.EQUALS, place))
        else:
            links.append(m.Words(each.label, is_result=True))
    return [Line(m.joined(links, m.ARROW), "governs")]


def _is_tie(step: Step, working: Working) -> bool:
    """Whether every item gives the same."""
    node = step.formula.operand if isinstance(step.formula, n.Convert) else step.formula
    return isinstance(node, n.Reduce) and len({*insight.terms(working.trace, node).values} - {None}) < 2


def concluded(statements: Iterable[Math], answer: Math) -> Line:
    return Line(m.row(grounds, m.ARROW, answer) if (grounds := listed(statements)) else answer)


def working_lines(step: Step, working: Working, with_unapplied: bool = False) -> Iterator[Line]:
    """The equation of the case that was taken, and then each amendment that applies, with its own."""
    value, naming = step.value, working.naming
    formula = None if isinstance(step.formula, n.OutOfScope) else step.formula
    if formula and step.base is None and step.result is None:
        sign = m.COLON if value.kind != "number" or isinstance(formula, n.Root) else m.EQUALS
        yield Line(m.row(naming.of(value.name), sign, working.in_symbols(formula)))
    count = sum(use.applied for use in step.amendments)
    stages = [*(naming.stage(value.name, number) for number in range(count)), naming.of(value.name)]
    is_known = step.result is not None
    if formula and step.base is not None:  # a rule that is replaced may have no number
        yield from _equation(stages[0], value, formula, step.base, working, is_known and not count)
    for use in step.amendments:
        amending = replace(working, before=use.before, before_name=stages[0])
        if use.applied or with_unapplied or not is_known:
            yield _amendment(use, amending)
        if use.applied and use.after is not None:
            del stages[0]
            yield from _equation(
                stages[0], value, use.amendment.formula, use.after, amending, is_known and len(stages) == 1
            )


def _equation(
    lead: Math, value: Value, node: n.Expr, result: Result, working: Working, is_final: bool
) -> Iterator[Line]:
    if isinstance(result, tuple):
        yield Line(m.equation([lead, working.in_symbols(node), m.with_unit(result_math(result), value.unit)]))
        yield from conversion_lines(node)
        return
    if not isinstance(result, float):
        yield concluded(facts(node, working), result_math(result, value.name, is_result=True))
        return
    if search := next((part for part in n.walk(node) if isinstance(part, n.Search)), None):
        yield search_line(search, lead, value.unit, working)
        node = _with_root(node, number_node(rounded(result if node is search else working.evaluate(search) or 0.0)))
    root = next((part for part in n.walk(node) if isinstance(part, n.Root)), None)
    if root:
        low, high = (result_math(working.evaluate(end)) for end in (root.low, root.high))
        between = m.Fenced(m.row(low, m.Sign("≦"), lead, m.Sign("≦"), high))
        yield Line(m.row(working.in_symbols(root), m.SPACE, between), "equation")
        found = result if node is root else working.evaluate(root) or 0.0
        node = _with_root(node, number_node(rounded(found)))
    yield Line(working.equation(lead, node, result, value.unit, value.name if is_final else ""))
    if root and is_final and isinstance(node, n.Number):
        yield from _residual(root, working)
    yield from conversion_lines(node, *((root.left, root.right) if root else ()))


def _with_root(node: n.Expr, found: n.Number) -> n.Expr:
    return replace(node, operand=_with_root(node.operand, found)) if isinstance(node, n.Cap) else found


def _residual(root: n.Root, working: Working) -> Iterator[Line]:
    left, right = working.evaluate(root.left), working.evaluate(root.right)
    if left is None or right is None:
        return
    for kind, side, number, other in (("left_side", root.left, left, right), ("right_side", root.right, right, left)):
        if not isinstance(side, n.Number):
            is_noise = other == 0 or abs(number) <= _NOISE * abs(left - right)
            yield Line(working.near_zero(side) if is_noise else working.equation(None, side, number, PURE), kind)
    yield Line(m.row(m.Figure(rounded(left - right, 2, False)), m.SPACE, m.Fenced(_RESIDUAL)), "root")


def amendment_grounds(use: AmendmentUse, working: Working) -> Math:
    return listed(facts(use.amendment.when, replace(working, is_flat=True)))


def _amendment(use: AmendmentUse, working: Working) -> Line:
    amendment = use.amendment
    if amendment.when and working.evaluate(amendment.when) is None:
        return Line(m.Words(_UNDECIDED + amendment.label), "fault", amendment.cites)
    grounds = amendment_grounds(use, working)
    math = m.row(m.Words(amendment.label), *((m.SPACE, m.Fenced(grounds)) if grounds else ()))
    return Line(math, "proviso_applied" if use.applied else "proviso_not_applied", amendment.cites)
