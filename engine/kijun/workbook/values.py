"""The rows of a calculation's values, each made when first read, and so after those that it reads."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Protocol

from kijun.graph import nodes as n
from kijun.graph.model import Amendment, Calculation, Element, Value
from kijun.graph.plain import plain_text
from kijun.text import NO_TEXT, Text
from kijun.workbook.formulas import Formula, choose, f, greatest
from kijun.workbook.roots import RootEntry
from kijun.workbook.rows import Row, Term, first_fault, outcome
from kijun.workbook.terms import Place


class Source(Protocol):
    """Where the names come from that a set of values does not work out itself."""

    def read(self, name: str, asked: Formula, item: int | None = None) -> Term: ...

    def given(self, name: str) -> Formula: ...


@dataclass
class Values:
    calculation: Calculation
    own: Mapping[str, Value]
    outer: Source
    rows: list[Row]
    list_room: int = 0
    style: str = "value"
    fixed: Mapping[str, Term] = field(default_factory=dict)
    trials: dict[str, Formula] = field(default_factory=dict)
    roots: list[RootEntry] = field(default_factory=list)
    made: dict[str, Row] = field(default_factory=dict)

    def given(self, name: str) -> Formula:
        return name in self.fixed or self.outer.given(name)

    def read(self, name: str, asked: Formula, item: int | None = None) -> Term:
        if name in self.fixed:
            return self.fixed[name]
        if name not in self.own:
            return self.outer.read(name, asked, item)
        if name not in self.made:
            self.made[name] = self._row(self.own[name])
        self.made[name].readers.append(asked)
        return self.made[name].term

    def trial(self, unknown: str, guess: Term, rows: list[Row]) -> Values:
        through = {name: self.calculation.values[name] for name in self.calculation.values[unknown].through}
        trials = self.trials | {unknown: guess.value}
        return replace(
            self, own=through, outer=self, rows=rows, style="part", fixed={unknown: guess}, trials=trials, made={}
        )

    def _row(self, value: Value) -> Row:
        label = Text("適用範囲: ", "Scope: ") + label_of(value) if value.is_scope else label_of(value)
        row = Row(label, "" if value.is_scope else value.name, _note(value.formula), value.unit.pretty, value.cites)
        row.style, row.has_errata = self.style, bool(value.errata)
        place, outside = Place(self, [], row.used, row.unit).within(value.scopes)
        term = place.term(value.formula)
        code = first_fault(outside, term.whole_code)
        if value.amendments:
            base = place.row(Text("変更前の値", "Before amendment"), unit=row.unit)
            base.note, base.cites, row.note = row.note, row.cites, NO_TEXT
            place.rows.append(base)
            term = base.hold(term.value, code)
            for amendment in value.amendments:
                term = _amended(replace(place, before=term), amendment, value.name)
            code = first_fault(outside, term.code)
        row.hold(term.value, code)
        self.rows += [*place.rows, row]
        return row


def _amended(place: Place, amendment: Amendment, name: str) -> Term:
    row, before = place.row(amendment.label, unit=place.unit), place.before
    when = f"  when {plain_text(amendment.when, before=name)}" if amendment.when else ""
    row.note, row.cites = Text.same(plain_text(amendment.formula, before=name) + when), amendment.cites
    row.has_errata = bool(amendment.errata)
    row.entry.content = 1 if amendment.when is None else outcome(place.term(amendment.when))
    applies = f("=", row.entry, 1)
    changed = place.when(applies).term(amendment.formula)
    unknown = greatest(before.code, f("IF", f(">", row.entry, 1), row.entry, 0))
    row.readers = [place.when(applies).asked]
    place.rows.append(row)
    return row.hold(
        choose(applies, changed.value, before.value), first_fault(unknown, choose(applies, changed.whole_code, 0))
    )


def label_of(element: Element) -> Text:
    return element.group + Text.same(": ") + element.label if element.group else element.label


def _note(formula: n.Expr) -> Text:
    """Cases have rows of their own above the value, so only the caps on them are left to say."""
    if isinstance(formula, n.Cases):
        return (
            Text("表の該当する行", "The row of the table that applies")
            if formula.is_table
            else Text("該当する場合の値", "The case that applies")
        )
    if isinstance(formula, n.Cap):
        return _note(formula.operand) + Text.same(f", {formula.op} {plain_text(formula.limit)}")
    return Text.same(plain_text(formula))
