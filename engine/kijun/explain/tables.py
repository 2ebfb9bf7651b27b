"""A list as the table that an engineer would draw up, with a row for each item."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace

from kijun.evaluate.status import Status
from kijun.evaluate.steps import Result
from kijun.evaluate.trace import Trace
from kijun.explain import notation as m
from kijun.explain.calculator import worked_out
from kijun.explain.checks import sides_of
from kijun.explain.conversions import direct, shown_parts
from kijun.explain.formulas import OTHERWISE, Substituted
from kijun.explain.items import formulas_of, keys_of
from kijun.explain.naming import brief, result_math
from kijun.explain.notation import Math
from kijun.explain.rounding import FIGURES, fewest_figures, rounded, rounded_ratio
from kijun.explain.steps import conversion_lines
from kijun.explain.tree import Heading, Line, Table, TableRow
from kijun.explain.working import Working
from kijun.graph import nodes as n
from kijun.graph.model import Check, Quantity
from kijun.text import NO_TEXT, Text
from kijun.units import DATE, PURE

NUMBER = Heading(Text.same("No."))
_MOST_FIGURES = 9
_MOST_WITH_SIDES = 3  # checks in one table


def heading(quantity: Quantity, symbol: Math, is_labelled: bool = True) -> Heading:
    if quantity.kind != "number":
        return Heading(brief(quantity.label))
    unit = (m.SPACE, m.Fenced(m.Measure(quantity.unit), "[]")) if quantity.unit and quantity.unit != DATE else ()
    return Heading(brief(quantity.label) if is_labelled else NO_TEXT, m.row(symbol, *unit))


def number_cell(item: Trace) -> Math:
    return result_math(float(item.index + 1))


def source_lines(working: Working, repeat: str) -> Iterator[Line]:
    """Which items a list has."""
    calculation, naming = working.trace.calculation, working.naming
    loop = calculation.repeats[repeat]
    for name, over in zip(loop.variables, loop.over, strict=False):
        if m.reading(source := working.in_symbols(over)) != m.reading(naming.of(name)):
            yield Line(m.row(naming.of(name), m.COLON, source), "items")
    if loop.where:
        yield Line(working.in_symbols(loop.where), "items")
    if loop.order:
        yield Line(m.row(working.in_symbols(loop.order), m.COLON, m.Words(Text("小さい順", "rising"))), "items")


class Columns:
    """Values that one formula each gives for every item. Each row's printed operands give its printed results."""

    def __init__(self, working: Working, repeat: str, names: Sequence[str], totalled: Collection[str]) -> None:
        self._working, self._repeat, self._names, self._totalled = working, repeat, names, totalled
        self._items, self._calculation = working.trace.items(repeat), working.trace.calculation
        self._steps = {name: [item.step(name) for item in self._items] for name in names}
        self._figures: dict[str, int] = {}
        self._operands: dict[str, n.Ref] = {name: n.Ref(name) for name in keys_of(working.trace, repeat)}
        self._shared: dict[str, list[n.Ref]] = {name: [] for name in names}  # operands that are the same in every row
        for name, steps in self._steps.items():
            used = {each for step in steps for each in step.uses}
            formulas = dict.fromkeys(part for step in steps for part in formulas_of(step))
            for ref in (each for each in _refs(formulas) if each.name in used):
                quantity = self._calculation.quantity(ref.name)
                if (ref.via[0] if ref.via else quantity.per) == repeat:
                    self._operands.setdefault(working.naming.origin(ref.name), ref)
                elif quantity.kind == "number" and not quantity.is_list:
                    self._shared[name].append(ref)
        for name in reversed(names):  # a column's figures are settled before those of its operands
            self._settle(name)

    def lines(self) -> Iterator[Line]:
        working = replace(self._working, is_flat=True)
        for name, steps in self._steps.items():
            value = self._calculation.values[name]
            taken = {step.formula: step.choice for step in steps if step.formula}
            for formula, choice in taken.items() or [(value.formula, None)]:
                sign = m.EQUALS if value.kind == "number" else m.COLON
                label = (m.Words(value.label), m.SPACE) if value.kind == "number" else ()
                parts = [*label, working.naming.of(name), sign, working.in_symbols(formula)]
                if choice and (choice.when or choice.rejected):
                    when = choice.when or (None if choice.rejected[1:] else n.Not(choice.rejected[0]))
                    parts += [m.SPACE, m.Fenced(working.in_symbols(when) if when else OTHERWISE, "[]")]
                yield Line(m.row(*parts))
        shared = {working.naming.origin(ref.name): ref for refs in self._shared.values() for ref in refs}
        stated = [
            m.row(working.naming.of(name), m.EQUALS, m.with_unit(self._cell(name, number), unit))
            for name, ref in shared.items()
            if self._items and (number := self._items[0].evaluate(ref)) is not None
            for unit in [self._calculation.quantity(name).unit]
        ]
        yield from [Line(m.joined(stated, m.SEMICOLON), "operands")] * bool(stated)
        yield from conversion_lines(*dict.fromkeys(step.formula for steps in self._steps.values() for step in steps))

    def table(self, governing: Collection[int]) -> Table:
        naming, quantity = self._working.naming, self._calculation.quantity
        operands = {name: ref for name, ref in self._operands.items() if name not in self._names}
        rows = []
        for item in self._items:
            cells = [self._cell(name, _read(item, ref)) for name, ref in operands.items()]
            for name in self._names:
                cell = self._cell(name, self._steps[name][item.index].result)
                if isinstance(cell, m.Figure) and not (self._working.trace.repeat or cell.number.is_date):
                    cell = replace(cell, path=f"values/{name}/{item.index}")
                cells.append(cell)
            rows.append(TableRow((number_cell(item), *cells), "governing" if item.index in governing else ""))
        totals = [self._total(name) for name in self._names]
        if any(total is not None for total in totals) and len(rows) > 1:
            cells = [m.NOTHING if total is None else result_math(total) for total in totals]
            rows.append(TableRow((m.Symbol("Σ"), *[m.NOTHING] * len(operands), *cells), "total"))
        headings = (heading(quantity(name), naming.of(name), False) for name in (*operands, *self._names))
        return Table((NUMBER, *headings), tuple(rows))

    def _cell(self, name: str, result: Result) -> Math:
        cell = result_math(result, name, self._figures.get(name, FIGURES))
        return m.dated(cell, self._calculation.quantity(name).unit)

    def _numbers(self, name: str) -> list[float]:
        return [step.result for step in self._steps[name] if isinstance(step.result, float)]

    def _total(self, name: str) -> float | None:
        numbers = self._numbers(name)
        return sum(numbers) if name in self._totalled and len(numbers) == len(self._items) else None

    def _settle(self, name: str) -> None:
        figures, naming = self._figures.get(name, FIGURES), self._working.naming
        if (total := self._total(name)) is not None:
            figures = fewest_figures(
                lambda count: (
                    count >= _MOST_FIGURES
                    or rounded(total).is_given_by(sum(rounded(x, count).value for x in self._numbers(name)))
                ),
                figures,
            )
        self._figures[name] = figures
        names = {naming.origin(ref.name) for ref in _refs(step.formula for step in self._steps[name])}
        rows = [
            (item, direct(step.formula), rounded(step.result, figures))
            for item, step in zip(self._items, self._steps[name], strict=True)
            if step.formula and isinstance(step.result, float)
        ]

        def raised(count: int) -> dict[str, int]:
            return self._figures | {each: max(count, self._figures.get(each, FIGURES)) for each in names}

        def gives(count: int) -> bool:
            return count >= _MOST_FIGURES + 3 or all(
                target.is_given_by(worked_out(Substituted(naming, trace=item, figures=raised(count)).math(formula)))
                for item, formula, target in rows
            )

        self._figures = raised(fewest_figures(gives))


def summary_table(
    working: Working, repeat: str, names: Sequence[str], checks: Sequence[Check], governing: Collection[int]
) -> Table:
    """What is read of each item, and the ratio of each check. It shows no working."""
    trace, naming = working.trace, working.naming
    names = list(dict.fromkeys((*keys_of(trace, repeat), *names)))
    quantities = [trace.calculation.quantity(name) for name in names]
    results = [trace.result(each.name) if each.per == repeat else None for each in quantities]
    rows, shows_sides = [], len(checks) <= _MOST_WITH_SIDES
    for item in trace.items(repeat):
        cells = [
            m.dated(result_math(held[item.index] if isinstance(held, tuple) else item.result(each.name)), each.unit)
            for each, held in zip(quantities, results, strict=True)
        ]
        cells += [_check_cell(item, check, shows_sides) for check in checks]
        rows.append(TableRow((number_cell(item), *cells), "governing" if item.index in governing else ""))
    ratios = (_check_heading(check, shows_sides) for check in checks)
    return Table((NUMBER, *(heading(each, naming.of(each.name)) for each in quantities), *ratios), tuple(rows))


def _check_heading(check: Check, shows_sides: bool) -> Heading:
    ratio, node = m.Words(Text("照査比", "ratio")), check.comparison
    if node is None or not shows_sides:
        return Heading(brief(check.label), ratio if node else m.NOTHING)
    unit = (m.Fenced(m.Measure(node.unit), "[]"), m.SPACE) if node.unit else ()
    return Heading(brief(check.label), m.row(*unit, m.Fenced(ratio)))


def _check_cell(item: Trace, check: Check, shows_sides: bool) -> Math:
    """`16,570 ≦ 17,335 (0.96)`, and the verdict unless it is OK."""
    verdict = item.verdict(check)
    if verdict.unwaived == Status.NOT_APPLICABLE:
        return m.DASH
    word = m.Words(verdict.unwaived.label, is_result=verdict.unwaived != Status.OK)
    if verdict.ratio is None:
        return word
    ratio = m.Figure(rounded_ratio(verdict.ratio, verdict.unwaived))
    sides = sides_of(verdict) if shows_sides else None
    cell = m.row(sides.stated(PURE), m.SPACE, m.Fenced(ratio)) if sides else ratio
    return cell if verdict.unwaived == Status.OK else m.row(cell, m.SPACE, word)


def _read(item: Trace, ref: n.Ref) -> Result:
    return (
        item.evaluate(ref)
        if item.calculation.quantity(ref.name).kind == "number" and ref.via
        else item.result(ref.name)
    )


def _refs(formulas: Iterable[n.Expr | None]) -> Iterator[n.Ref]:
    parts = (part for formula in formulas if formula for part in shown_parts(formula))
    return (n.Ref(part.name, via=part.via) for part in parts if isinstance(part, n.Ref))
