"""Why a condition holds or fails, as statements that are all true as printed."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from kijun.evaluate.arithmetic import compare
from kijun.evaluate.status import Status
from kijun.evaluate.steps import Step
from kijun.explain import notation as m
from kijun.explain.formulas import GIVEN, NOT_GIVEN, OPPOSITES, RELATIONS
from kijun.explain.naming import result_math
from kijun.explain.notation import Math
from kijun.explain.plan import turns_on_numbers
from kijun.explain.rounding import Rounded, fewest_figures, restated, rounded, rounded_ratio
from kijun.explain.working import Working, in_brackets
from kijun.graph import nodes as n
from kijun.units import Unit

_MOST_FOR_RATIO = 9  # a ratio that is just on a half would ask for figures without end


@dataclass(frozen=True)
class Sides:
    """Two numbers and the relation that holds between them, to enough figures that it shows."""

    left: Rounded
    op: str
    right: Rounded

    @classmethod
    def of(cls, op: str, left: float, right: float, holds: bool, has_ratio: bool = False) -> Sides:
        """With `has_ratio`, the two as printed also give the ratio as printed."""
        true_op = op if holds else OPPOSITES[op]

        def shows(figures: int) -> bool:
            first, second = rounded(left, figures).value, rounded(right, figures).value
            exact = {"<": first < second, ">": first > second, "=": first == second}
            return (first != second) if true_op == "!=" else any(exact[sign] for sign in true_op)

        def ratio(first: float, second: float) -> Rounded | None:
            top, bottom = (first, second) if op[0] == "<" else (second, first)
            return rounded_ratio(top / bottom, Status.OK if holds else Status.NG) if has_ratio and bottom > 0 else None

        def gives_ratio(figures: int) -> bool:
            as_printed = ratio(rounded(left, figures).value, rounded(right, figures).value)
            return figures > _MOST_FOR_RATIO or as_printed == ratio(left, right)

        # What only the evaluator's tolerance lets pass is equal in print.
        if true_op in ("<=", ">=", "=") and compare("=", np.float64(left), right):
            left = right
        figures = fewest_figures(lambda count: shows(count) and gives_ratio(count))
        return cls(rounded(left, figures), true_op, rounded(right, figures))

    @property
    def sign(self) -> m.Sign:
        return m.Sign(RELATIONS[self.op])

    def in_si(self, left: float, right: float, unit: Unit, si: Unit) -> Sides:
        first, second = restated(left, self.left, unit, si), restated(right, self.right, unit, si)
        if np.sign(first.value - second.value) == np.sign(self.left.value - self.right.value):
            return Sides(first, self.op, second)
        factor = unit.factor_to(si)
        return Sides.of(self.op, left * factor, right * factor, True)

    def figures(self, path: str = "", si: Unit | None = None) -> tuple[m.Figure, m.Figure]:
        """`path` is that of a check in the results."""
        return (
            m.Figure(self.left, path=path and f"{path}/demand", restated_in=si),
            m.Figure(self.right, path=path and f"{path}/limit", restated_in=si),
        )

    def stated(self, unit: Unit, path: str = "", si: Unit | None = None) -> Math:
        left, right = self.figures(path, si)
        return m.row(m.dated(left, unit), self.sign, m.with_unit(right, si or unit))


def comparison(node: n.Compare, working: Working, holds: bool, path: str = "") -> Math:
    """`σ = 40.85 ≦ σa = 53.33 kgf/cm²`. Only a check has a `path`, and is restated in SI."""
    left, right = working.evaluate(node.left) or 0.0, working.evaluate(node.right) or 0.0
    sides, unit = Sides.of(node.op, left, right, holds, bool(path)), node.unit
    first, second = working.chain(node.left, sides.left, unit), working.chain(node.right, sides.right, unit)
    if (sides.op == "=" or (left == right and "=" in sides.op)) and not second and not path:
        return m.equation([*first, m.with_unit(m.Figure(sides.right), unit)])
    si, aside = working.si_for(unit) if path else None, list[Math]()
    # A side that is worked out here must end in the unit of its operands.
    if si and working.units == "si" and all(isinstance(side, n.Ref | n.Number) for side in (node.left, node.right)):
        sides, unit = sides.in_si(left, right, unit, si), si
    elif si:
        aside, si = [in_brackets(sides.in_si(left, right, unit, si).stated(unit, path, si))], None
    demand, limit = sides.figures(path, si)
    return m.row(
        m.equation([*first, m.dated(demand, unit)]), sides.sign, m.equation([*second, m.with_unit(limit, unit)]), *aside
    )


def facts(node: n.Expr | None, working: Working) -> list[Math]:
    """Only what decided the outcome; nothing if the outcome is not known."""
    if node is None or (truth := working.evaluate(node)) is None:
        return []
    if isinstance(node, n.Not | n.IsOneOf):
        return facts(node.operand if isinstance(node, n.Not) else node.subject, working)
    if isinstance(node, n.Logic):
        settles = node.op == "or"
        if bool(truth) != settles:
            return facts(node.left, working) + facts(node.right, working)
        return facts(node.left if bool(working.evaluate(node.left)) == settles else node.right, working)
    if isinstance(node, n.Compare):
        return [comparison(node, working, bool(truth))]
    if isinstance(node, n.Given):
        return [m.row(working.naming.of(node.name), m.COLON, m.Words(GIVEN if truth else NOT_GIVEN))]
    if isinstance(node, n.Ref):
        return [_answer(working.naming.origin(node.name), working)]
    if isinstance(node, n.Before):
        return [m.row(working.before_name, m.COLON, result_math(working.before))]
    if isinstance(node, n.Flag | n.Option):
        return []
    return [m.row(working.in_symbols(node), m.COLON, _listed_answer(node, truth, working))]


def _listed_answer(node: n.Expr, truth: float, working: Working) -> Math:
    """What a function of lists gives, where that is an answer or an option."""
    names = (name for name in n.names_in(node.body if isinstance(node, n.Reduce) else node))
    options = (working.trace.calculation.quantity(name).option(truth) for name in names)
    return result_math(next(filter(None, options), bool(truth)))


def case_facts(step: Step, working: Working) -> list[Math]:
    """What chose the case, or the row of the table."""
    if (choice := step.choice) is None:
        return []
    found = []
    for test in () if choice.is_table and choice.when else choice.rejected:
        grounds = facts(test, working)
        if working.said is not None and not turns_on_numbers(working.trace, [test]):
            grounds = [each for each in grounds if each not in working.said]
            working.said.update(grounds)
        found += grounds
    return found + facts(choice.when, working)


def listed(statements: Iterable[Math]) -> Math:
    """Each once. That an input is given goes without saying where its number is shown."""
    distinct = list(dict.fromkeys(statements))
    shown = {leaf for each in distinct if m.has_figures(each) for leaf in m.leaves(each)}
    obvious: set[Math] = {m.row(leaf, m.COLON, m.Words(GIVEN)) for leaf in shown if isinstance(leaf, m.Symbol)}
    obvious |= {each.parts[0] for each in distinct if isinstance(each, m.Row) and m.SPACE in each.parts[1:2]}
    return m.joined((each for each in distinct if each not in obvious), m.SEMICOLON)


def _answer(name: str, working: Working) -> Math:
    """`label: answer`. One that has no step says why, where it first stands; one that rewords an input gives way to it."""
    answer = m.row(working.naming.of(name), m.COLON, result_math(working.trace.result(name), name))
    if name not in working.steering or working.trace.home_of(name).repeat != working.trace.calculation.values[name].per:
        return answer
    step, home = working.trace.step(name), working.trace.home_of(name)
    if is_first := (home, name) not in working.stated:
        working.stated.add((home, name))
        working.untold.append(step)
    inner = replace(working, trace=home, said=None, before=None, is_flat=True)
    grounds = list(dict.fromkeys([*case_facts(step, inner), *facts(step.formula, inner)]))
    if len(grounds) == 1 and not (isinstance(step.formula, n.Compare) or m.has_figures(grounds[0])):
        return grounds[0]
    return m.row(answer, m.SPACE, m.Fenced(why)) if is_first and m.has_figures(why := listed(grounds)) else answer
