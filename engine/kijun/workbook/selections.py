"""Formulas that take several rows: one for each case, or for each item of a list."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from kijun.graph import nodes as n
from kijun.graph.functions import REDUCTIONS
from kijun.graph.plain import plain_text
from kijun.text import Text
from kijun.workbook.formulas import Cells, Formula, choose, f, greatest
from kijun.workbook.rows import ERROR, NO_VALUE, Row, Term, first_fault, outcome

if TYPE_CHECKING:
    from kijun.workbook.terms import Place

_MOST_UNFOLDED = 8


def cases_term(place: Place, node: n.Cases) -> Term:
    rows: list[Row] = []
    for branch in node.branches:
        is_open: Formula = f("=", f("MAX", Cells([row.entry for row in rows])), 0) if rows else True
        words = Text("上記以外", "otherwise") if branch.when is None else Text.same(plain_text(branch.when))
        row = place.row(words, branch.result, place.unit)
        holds = 1 if branch.when is None else outcome(place.when(is_open).term(branch.when))
        row.entry.content = choose(is_open, holds, 0)
        taken = place.when(f("=", row.entry, 1))
        result = taken.term(branch.result)
        row.hold(result.value, result.whole_code)
        row.readers, row.is_folded = [taken.asked], len(node.branches) > _MOST_UNFOLDED
        if isinstance(branch.result, n.OutOfScope):
            row.note = branch.result.reason
        rows.append(row)
    place.rows.extend(rows)
    outcomes = Cells([row.entry for row in rows])
    position, decided = f("MATCH", 1, outcomes, 0), f("MAX", outcomes)
    code = f("IF", f(">", decided, 1), decided, f("INDEX", Cells([row.code for row in rows]), position))
    return Term(f("INDEX", Cells([row.value for row in rows]), position), code)


def reduce_term(place: Place, node: n.Reduce) -> Term:
    count, *others = lengths = [place.values.read(name, place.asked) for name in n.names_in(*node.lists)]
    unequal = greatest(*(f("IF", f("=", other.value, count.value), 0, ERROR) for other in others))
    code = first_fault(greatest(*(length.code for length in lengths)), unequal)
    reduction = REDUCTIONS[node.function]
    if not reduction.joins:
        return Term(count.value, code)
    rows = []
    for item in range(place.values.list_room):
        is_there = choose(count.sound, f("<", item, count.value), False)
        inner = replace(place.when(is_there), item=item)
        term, row = inner.term(node.body), inner.row(Text(f"第{item + 1}項", f"Term {item + 1}"), node.body)
        row.code.content = choose(is_there, term.whole_code, 0)
        row.value.content = choose(is_there, f("IF", f("=", row.code, 0), term.value, NO_VALUE), NO_VALUE)
        rows.append(row)
    place.rows.extend(rows)
    total = f(reduction.excel, Cells([row.value for row in rows]))
    value = f("/", total, count.value) if reduction.averages else total
    return Term(value, first_fault(code, f("MAX", Cells([row.code for row in rows]))))
