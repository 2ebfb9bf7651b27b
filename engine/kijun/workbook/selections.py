"""Formulas that take a row for each case, or for each named alternative."""

from __future__ import annotations

from dataclasses import replace

from kijun.graph import nodes as n
from kijun.graph.functions import FUNCTIONS
from kijun.graph.plain import plain_text
from kijun.text import Text
from kijun.workbook.formulas import Cell, Cells, Formula, all_of, choose, f, greatest, kept
from kijun.workbook.needs import Need
from kijun.workbook.orders import Order
from kijun.workbook.place import Place
from kijun.workbook.rows import OUT_OF_SCOPE, Row, Term, first_fault, outcome, undecided

_MOST_UNFOLDED, _MOST_IN_ONE_CELL = 8, 4


def is_in_one_cell(place: Place, node: n.Cases) -> bool:
    return place.is_tabled and len(node.branches) <= _MOST_IN_ONE_CELL


def case_rows(place: Place, node: n.Cases) -> list[Row]:
    """With the outcome of each condition, up to the first that holds."""
    rows: list[Row] = []
    for branch in node.branches:
        is_open: Formula = f("=", f("MAX", Cells([row.entry for row in rows])), 0) if rows else True
        words = Text("上記以外", "otherwise") if branch.when is None else _in_words(branch.when)
        row = place.row(words, branch.result, place.measure)
        holds = 1 if branch.when is None else outcome(place.when(is_open).term(branch.when))
        row.entry.content = choose(all_of(place.there, is_open), holds, 0)
        row.need = Need(place.asked.when(f("=", row.entry, 1)))
        row.is_folded = place.is_tabled or len(node.branches) > _MOST_UNFOLDED
        if isinstance(branch.result, n.OutOfScope):
            row.note = branch.result.reason
        rows.append(row)
    return rows


def cases_term(place: Place, node: n.Cases) -> Term:
    if is_in_one_cell(place, node):
        return _nested(place, node.branches)
    rows = case_rows(place, node)
    for row, branch in zip(rows, node.branches, strict=True):
        result = place.when(f("=", row.entry, 1)).term(branch.result)
        row.hold(result.value, result.whole_code)
    place.rows.extend(rows)
    outcomes = Cells([row.entry for row in rows])
    position, decided = f("MATCH", 1, outcomes, 0), f("MAX", outcomes)
    code = f("IF", f(">", decided, 1), decided, f("INDEX", Cells([row.code for row in rows]), position))
    return Term(f("INDEX", Cells([row.value for row in rows]), position), choose(place.there, code, 0))


def _nested(place: Place, branches: tuple[n.Branch, ...]) -> Term:
    first = branches[0]
    if first.when is None:
        return place.term(first.result)
    condition = place.term(first.when)
    decided = Cell(outcome(condition))
    holds = f("=", decided, 1)
    taken, other = place.when(holds).term(first.result), _nested(place.when(f("=", decided, 0)), branches[1:])
    code = f(
        "IF",
        f(">", decided, 1),
        decided,
        taken.code if taken.code == other.code else f("IF", holds, taken.code, other.code),
    )
    return Term(choose(condition.value, taken.value, other.value), code)


def extreme_term(place: Place, node: n.Extreme) -> Term:
    rows, outcomes = [], []
    for each in node.alternatives:
        applies: Formula = True
        if each.when:
            outcomes.append(Cell(outcome(place.term(each.when))))
            applies = f("=", outcomes[-1], 1)
        inner = replace(place.when(applies), there=all_of(place.there, applies))
        row, term = inner.row(each.label, each.formula), inner.term(each.formula)
        row.note += Text.same("  when ") + _in_words(each.when) if each.when else Text("", "")
        row.hold(term.value, term.whole_code)
        rows.append((row, applies))
    place.rows.extend(row for row, _ in rows)
    order, values = Order([applies for _, applies in rows]), Cells([row.value for row, _ in rows])
    excel = FUNCTIONS[node.function].excel
    assert isinstance(excel, str)
    value, none = f(excel, values), 0 if order.is_full else f("IF", f("=", f("COUNT", values), 0), OUT_OF_SCOPE, 0)
    unknown = undecided(Cells(outcomes)) if outcomes else 0
    code = kept(first_fault(greatest(unknown, order.worst([row.term for row, _ in rows])), none))
    for row, _ in rows:
        row.entry.content = f(
            "IF", f("=", f("IFERROR", f("-", row.value, value), 1), 0), choose(code == 0 or f("=", code, 0), 1, 0), 0
        )
    return Term(value, code)


def _in_words(condition: n.Expr) -> Text:
    return Text(*(plain_text(_labelled(condition, lang)) for lang in ("ja", "en")))


def _labelled(node: n.Expr, lang: str) -> n.Expr:
    """With the label of each option in place of its name."""
    if isinstance(node, n.IsOneOf):
        return replace(node, options=tuple(replace(each, name=each.label.get(lang)) for each in node.options))
    if isinstance(node, n.Logic):
        return n.Logic(node.op, _labelled(node.left, lang), _labelled(node.right, lang))
    return n.Not(_labelled(node.operand, lang)) if isinstance(node, n.Not) else node
