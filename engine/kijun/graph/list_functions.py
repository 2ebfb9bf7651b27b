"""Checks the functions that take or give lists, and named alternatives."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

from kijun.graph import nodes as n
from kijun.graph.functions import LIST_FUNCTIONS, REDUCTIONS, ListFunction, Reduction
from kijun.graph.typed import Holder, Typed, lists_of
from kijun.language import formulas as f
from kijun.language.source import error_at
from kijun.problems import KijunError
from kijun.text import Text
from kijun.units import PURE


class Checks(Protocol):
    def named(self, name: f.Name) -> Typed: ...
    def typed(self, formula: f.Formula) -> Typed: ...
    def single(self, formula: f.Formula) -> Typed: ...
    def truth(self, formula: f.Formula) -> Typed: ...
    def aligned(self, formulas: Sequence[f.Formula]) -> list[Typed]: ...


def checked(checker: Checks, call: f.Function) -> Typed:
    if call.name in REDUCTIONS:
        return _reduced(checker, call, REDUCTIONS[call.name])
    return _listed(checker, call, LIST_FUNCTIONS[call.name])


def extreme(checker: Checks, call: f.Function) -> Typed:
    named = [each for each in call.arguments if isinstance(each, f.Alternative)]
    if len(named) < len(call.arguments):
        cause = Text(
            "名前のある候補とない候補が混ざっています。", "Some of these alternatives have names, and some have none."
        )
        raise error_at(call.span, cause, Text('すべてに "名前": を付けてください。', 'Start each with "a name":'))
    for each in named:
        checker.single(each.operand)
    numbers = checker.aligned([each.operand for each in named])
    conditions = [
        checker.single(each.when).of_kind("yes/no", each.when.span).expr if each.when else None for each in named
    ]
    parts = zip(named, numbers, conditions, strict=True)
    alternatives = tuple(n.Alternative(each.label.text, number.expr, when) for each, number, when in parts)
    return Typed(n.Extreme(call.name, alternatives), unit=numbers[0].unit)


def require_arguments(call: f.Function, count: int) -> None:
    if len(call.arguments) != count:
        cause = Text(f"{call.name} の引数は {count} 個です。", f"{call.name} takes {count} argument(s).")
        raise error_at(call.span, cause, Text("カンマを確かめてください。", "Check the commas."))


def require_list(typed: Typed, formula: f.Formula, user: str) -> Typed:
    if not typed.lists:
        cause = Text(f"{user} には値の並びが必要です。", f"{user} needs a list.")
        mend = Text(
            "list と宣言した入力や値、または plates.b のような項目を使います。",
            "Use an input or value that is declared 'list', or a field such as plates.b.",
        )
        raise error_at(formula.span, cause, mend)
    return typed


def not_a_value(name: f.Name, holder: Holder) -> KijunError:
    cause = Text(
        f"「{name.name}」は値ではなく、適用した条文の名前です。",
        f"'{name.name}' names a copy of a clause, not a value.",
    )
    if holder.repeat:
        cause = Text(
            f"「{name.name}」は値ではなく、項目の並びです。", f"'{name.name}' is a list of records, not a value."
        )
    return error_at(name.span, cause, Text(f"{name.name}.値の名前 と書きます。", f"Write {name.name}.NAME"))


def _unfiltered(checker: Checks, argument: f.Formula) -> tuple[f.Formula, Typed | None]:
    return (argument.operand, checker.truth(argument.where)) if isinstance(argument, f.Filtered) else (argument, None)


def _reduced(checker: Checks, call: f.Function, row: Reduction) -> Typed:
    require_arguments(call, 2 if row.is_keyed else 1)
    last, where = _unfiltered(checker, call.arguments[-1])
    holder = checker.named(last).holder if isinstance(last, f.Name) and not row.joins else None
    if holder and holder.repeat:
        items = n.Each(holder.repeat, n.Position())
        body = Typed(items, lists=(items,))
    else:
        body = checker.typed(call.arguments[0] if row.is_keyed else last)
    key = checker.typed(last).of_kind("number", last.span) if row.is_keyed else None
    if row.joins and not key:
        body.of_kind(row.kind, last.span)
    if not row.joins and body.kind == "yes/no":
        cause = Text(
            "条件に合う項だけを数えるには where を使います。", "This would count every item, not those that qualify."
        )
        raise error_at(last.span, cause, Text.same(f"{call.name}(plates where plates.h > 1 [cm])"))
    lists = require_list(Typed(body.expr, lists=lists_of(body, where, key)), call, call.name).lists
    node = n.Reduce(call.name, body.expr, lists, where.expr if where else None, key.expr if key else None)
    return Typed(node, body.kind, body.unit, body.options) if row.joins else Typed(node)


def _listed(checker: Checks, call: f.Function, row: ListFunction) -> Typed:
    arguments = call.arguments
    if row.takes == "lists":
        parts = checker.aligned(arguments)
        return parts[0].listed(n.ListCall(row.name, tuple(part.as_list for part in parts)))
    require_arguments(call, {"ends, count": 3, "list, number": 2}.get(row.takes, 1))
    if row.takes == "ends, count":
        *_, count = (checker.single(each) for each in arguments)
        low, high = checker.aligned(arguments[:2])
        return low.listed(n.ListCall(row.name, (low.expr, high.expr, count.to(PURE, arguments[2].span).expr)))
    if row.takes == "condition":
        operand, where = _unfiltered(checker, arguments[0])
        body = checker.typed(operand)
        lists = require_list(Typed(body.expr, lists=lists_of(body, where)), call, row.name).lists
        return body.listed(n.Map(body.expr, lists, where.expr if where else None))
    items = require_list(checker.typed(arguments[0]), arguments[0], row.name)
    if row.takes == "list":
        return items.of_kind("number", call.span).listed(n.ListCall(row.name, (items.as_list,)))
    number = checker.typed(arguments[1]).to(PURE, arguments[1].span)
    return Typed(n.Nth(items.as_list, number.expr), items.kind, items.unit, items.options, number.lists)
