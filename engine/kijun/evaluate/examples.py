"""Runs the examples inside rule files."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from kijun.dates import date_text
from kijun.evaluate.status import Status
from kijun.evaluate.steps import Result
from kijun.evaluate.trace import Trace, column_of, evaluate_with
from kijun.graph import nodes as n
from kijun.graph.checker import Checker
from kijun.graph.model import Calculation, Input, Quantity
from kijun.graph.rulebook import Rulebook
from kijun.graph.typed import Typed
from kijun.language import formulas as f
from kijun.language.source import error_at, problem_at
from kijun.language.statements import Block, Example, Expectation
from kijun.members.bars import parse_bars
from kijun.members.columns import BarGroup, Batch, Column
from kijun.problems import KijunError, Problem, suggest
from kijun.text import NO_TEXT, Text
from kijun.units import DATE

_ALLOWED = 1e-3  # relative, unless the example says `within`
_STATUSES = {status.word: status for status in Status if status != Status.WAIVED}


@dataclass(frozen=True)
class Outcome:
    block: Block
    example: Example
    problems: tuple[Problem, ...]  # none if it passed


def run_examples(book: Rulebook, block: Block) -> list[Outcome]:
    if not block.examples:
        return []
    try:
        shared = _linked(book, block, block.examples)
    except KijunError:
        shared = None  # linked one by one below, so that a wrong name fails only its own example
    outcomes = []
    for example in block.examples:
        try:
            problems = tuple(_mismatches(example, *(shared or _linked(book, block, (example,)))))
        except KijunError as error:
            problems = error.problems
        outcomes.append(Outcome(block, example, problems))
    return outcomes


def example_members(book: Rulebook, calculation: Calculation) -> Iterator[Batch]:
    """Each example as a member would be: without the values that it sets directly."""
    block = book.block(calculation.block)
    for example in block.examples if block else ():
        given = ((calculation.inputs.get(name.name), value) for name, value in example.given)
        yield Batch(calculation, 1, {each.name: _column(each, value) for each, value in given if each})


def _linked(book: Rulebook, block: Block, examples: tuple[Example, ...]) -> tuple[Calculation, dict[str, str]]:
    checks = {"status", *book.calculation(block.id).checks}
    given = [name for example in examples for name, _ in example.given]
    expected = [e.name for example in examples for e in example.expectations if e.value or e.name.name not in checks]
    try:
        return book.link(block, given + expected)
    except KijunError as error:
        # Linking knows only values, so it cannot offer the full name of a check in a loop or a copy.
        places = {(each.file, each.line, each.column) for each in error.problems}
        for name in expected:
            meant = sorted(check for check in checks if check.endswith(f".{name.name}"))
            if meant and (name.span.source.name, name.span.line, name.span.column) in places:
                mend = Text(f"{'、'.join(meant)} ではありませんか。", f"Did you mean {' or '.join(meant)}?")
                raise error_at(name.span, error.problems[0].cause, mend) from error
        raise


def _mismatches(example: Example, calculation: Calculation, meanings: dict[str, str]) -> Iterator[Problem]:
    columns = {meanings[n.name]: _column(calculation.quantity(meanings[n.name]), value) for n, value in example.given}
    trace = Trace(Batch(calculation, 1, columns), 0)
    for expectation in example.expectations:
        found = _status(trace, expectation, meanings) if expectation.status else _value(trace, expectation, meanings)
        if found is not None:
            why = Text.join((fault.words for fault in trace.faults), " ", " ")
            cause = Text(
                f"例「{example.title.ja}」の結果は {found} です。", f"The example '{example.title.en}' gives {found}."
            )
            yield problem_at(
                expectation.span,
                cause,
                why or Text("規則か期待値を見直してください。", "Review the rule or the expectation."),
            )


def _status(trace: Trace, expectation: Expectation, meanings: dict[str, str]) -> str | None:
    """What was found, if it is not what was expected."""
    name, word = expectation.name.name, expectation.status
    assert word
    if word.name not in _STATUSES:
        raise error_at(
            word.span,
            Text(f"「{word.name}」は判定ではありません。", f"'{word.name}' is not a status."),
            suggest(word.name, _STATUSES),
        )
    if name == "status" or (trace.is_refused and name not in trace.verdicts):
        status = trace.status
    elif name in trace.verdicts:
        status = trace.verdicts[name].status
    elif meanings[name] in trace.calculation.values:
        status = trace.step(meanings[name]).status
    else:
        status = Status.INCOMPLETE if trace.result(meanings[name]) is None else Status.OK
    return None if status == _STATUSES[word.name] else status.word


def _value(trace: Trace, expectation: Expectation, meanings: dict[str, str]) -> str | None:
    assert expectation.value
    quantity = trace.calculation.quantity(meanings[expectation.name.name])
    found = None if trace.is_refused else trace.result(quantity.name)
    if not isinstance(found, tuple):
        return _mismatch(quantity, found, expectation.value, expectation.within)
    items, wanted = list(_flattened(found)), _items(expectation.value)
    pairs = zip(items, wanted, strict=False)
    if len(items) == len(wanted) and not any(_mismatch(quantity, *pair, expectation.within) for pair in pairs):
        return None
    return f"({', '.join(f'{item:.6g}' if isinstance(item, float) else _written(item) for item in items)})"


def _flattened(result: Result) -> Iterator[Result]:
    yield from (each for item in result for each in _flattened(item)) if isinstance(result, tuple) else (result,)


def _items(formula: f.Formula) -> tuple[f.Formula, ...]:
    """`none` is the empty list."""
    if isinstance(formula, f.Name) and formula.name == "none":
        return ()
    return formula.items if isinstance(formula, f.Bracketed) else (formula,)


def _mismatch(quantity: Quantity, found: Result, value: f.Formula, within: f.Formula | None) -> str | None:
    wanted = _constant(quantity, value)
    if not (isinstance(found, float) and isinstance(wanted, float)):
        return None if found == wanted else _written(found)
    if quantity.unit == DATE:
        return None if date_text(found) == date_text(wanted) else date_text(found)
    allowed = max(_ALLOWED * abs(wanted), 1e-9)
    if within:
        is_relative = isinstance(within, f.Literal) and str(within.unit) == "%" != str(quantity.unit)
        allowed = (
            within.value / 100 * abs(wanted)
            if isinstance(within, f.Literal) and is_relative
            else _number(quantity, within)
        )
    return None if math.isclose(found, wanted, abs_tol=allowed) else f"{found:.6g} {quantity.unit.pretty}".strip()


def _written(result: Result) -> str:
    if isinstance(result, bool):
        return "yes" if result else "no"
    return result.name if isinstance(result, n.Option) else "—" if result is None else str(result)


def _column(quantity: Quantity, formula: f.Formula) -> Column:
    if quantity.per:
        cause = Text("項目ごとの値は直接与えられません。", "A value of each item cannot be given directly.")
        raise error_at(formula.span, cause, Text("並び全体を与えてください。", "Give the whole list."))
    if isinstance(quantity, Input) and quantity.fields:
        return _records(quantity, _items(formula))
    if quantity.is_list:
        return column_of(tuple(_number(quantity, item) for item in _items(formula)))
    if (
        isinstance(formula, f.Quoted)
        and isinstance(quantity, Input)
        and quantity.bars
        and (bars := parse_bars(formula.text))
    ):
        return Column(np.full(1, np.nan), bar_codes=np.zeros(1, np.intp), bar_sets=[bars])
    return column_of(_constant(quantity, formula))


def _records(quantity: Input, items: Sequence[f.Formula]) -> Column:
    declared = {each.short: replace(each, per="") for each in quantity.fields}
    cells: dict[str, dict[int, Column]] = {}
    for index, item in enumerate(items):
        if not isinstance(item, f.Record):
            form = "{" + ", ".join(f"{name} = …" for name in declared) + "}"
            raise error_at(item.span, Text("項目は { } で囲みます。", "An item stands in { }."), Text.same(form))
        for name, value in zip(item.names, item.values, strict=True):
            if name.name not in declared:
                cause = Text(
                    f"{quantity.name} に「{name.name}」はありません。", f"{quantity.name} has no '{name.name}'."
                )
                raise error_at(name.span, cause, suggest(name.name, declared))
            cells.setdefault(name.name, {})[index] = _column(declared[name.name], value)
    return Column.of_items(np.array([len(items)]), {name: _stacked(own, len(items)) for name, own in cells.items()})


def _stacked(cells: Mapping[int, Column], size: int) -> Column:
    data, missing, codes = np.zeros(size), np.ones(size, bool), np.full(size, -1)
    bar_sets: list[tuple[BarGroup, ...]] = []
    for index, cell in cells.items():
        data[index], missing[index], codes[index] = cell.data[0], False, len(bar_sets) if cell.bar_sets else -1
        bar_sets += cell.bar_sets
    return Column(data, missing, bar_codes=codes if bar_sets else None, bar_sets=bar_sets)


def _constant(quantity: Quantity, formula: f.Formula) -> float | bool | n.Option:
    if quantity.kind == "number":
        return _number(quantity, formula)
    expr = _checker(quantity).single(formula, quantity.options).of_kind(quantity.kind, formula.span).expr
    return expr if isinstance(expr, n.Option) else bool(_worked_out(expr, formula))


def _number(quantity: Quantity, formula: f.Formula) -> float:
    return _worked_out(_checker(quantity).single(formula).strictly_to(quantity.unit, formula.span).expr, formula)


def _worked_out(expr: n.Expr, formula: f.Formula) -> float:
    number = evaluate_with(_NOTHING, expr, {})
    if number is None:
        raise error_at(
            formula.span,
            Text("この式は数になりません。", "This gives no number."),
            Text("数を書いてください。", "Write a number."),
        )
    return number


def _checker(quantity: Quantity) -> Checker:
    def refuse(name: f.Name) -> Typed:
        mend = suggest(
            name.name,
            (option.name for option in quantity.options),
            Text("数か yes、no を書いてください。", "Write a number, yes or no."),
        )
        raise error_at(
            name.span, Text(f"「{name.name}」はここでは使えません。", f"'{name.name}' cannot stand here."), mend
        )

    return Checker(refuse, lambda _: False)


_NOTHING = Calculation(
    name="",
    block="",
    title=NO_TEXT,
    summary=NO_TEXT,
    inputs={},
    values={},
    checks={},
    results=(),
    scopes=(),
    drawings=(),
    blocks=(),
)
