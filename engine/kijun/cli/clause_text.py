"""A clause in the terminal."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import groupby

from kijun.cli import terminal
from kijun.language.source import display_width
from kijun.language.statements import Block
from kijun.lookup.clause import RELATIONS, Clause
from kijun.lookup.originals import Quotation
from kijun.lookup.provisions import HEADINGS, Provision, expected_of, given_of, numbers_of, range_of, with_fields
from kijun.lookup.registers import Defect
from kijun.lookup.wording import ROLES, bracketed
from kijun.text import NO_TEXT, Text


def say_clause(clause: Clause, beside: Sequence[Block]) -> None:
    """`beside` are the clauses shown with it."""
    block = clause.block
    terminal.say(Text.same(f"{block.id}  {block.title.text.get('both')}  ") + clause.citation)
    terminal.say("=" * 72)
    _say_pairs(clause.facts, 2)
    _heading(Text("要約", "Summary") + bracketed(clause.summary_standing))
    _say(2, clause.summary.ja)
    _say(2, clause.summary.en)
    if inputs := clause.inputs:
        _heading(Text("入力", "Inputs"))
    for name, line in with_fields(inputs):
        _say(2, _named(name, line.unit.pretty), line.label.text, range_of(line), ROLES[line.role])
    for kind, heading in HEADINGS.items():
        if provisions := [each for each in clause.provisions if each.kind == kind]:
            _heading(heading)
        for loop, under in groupby(provisions, lambda each: each.loop):
            _say(2, loop)
            for provision in under:
                _say_provision(provision, 4 if loop else 2)
    if block.derived:
        _heading(Text("原文にない数値の導き方", "Derived numbers"))
    for derived in block.derived:
        _say(2, numbers_of(derived), derived.reason)
    if block.examples:
        _heading(Text("例", "Examples"))
    for example in block.examples:
        _say(2, example.title)
        _say(6, ", ".join(given_of(example)), "→ " + ", ".join(expected_of(example)))
    if clause.defects:
        _heading(Text("正誤と欠落", "Errata and gaps"))
    for defect in clause.defects:
        say_defect(defect)
    for relation, heading in RELATIONS.items():
        if others := [each for each in clause.related[relation] if relation != "same_article" or each not in beside]:
            _heading(heading)
        for other in others:
            _say(2, other.public_name, other.title.text)
    if clause.original:
        _heading(Text("原文", "Original wording"))
        say_original(clause.original)
    terminal.say()


def say_defect(defect: Defect) -> None:
    _say(2, defect.heading)
    _say_pairs(defect.details, 6)
    say_original(defect.original)


def say_original(quotations: Iterable[Quotation], most: int | None = None) -> None:
    for quotation in quotations:
        _say(4, quotation.file)
        for number, text in quotation.lines[:most]:
            terminal.say(f"{number:>8} | {text}")


def _say_provision(provision: Provision, indent: int) -> None:
    place = bracketed(provision.place) if provision.place else NO_TEXT
    _say(indent, _named(provision.name, provision.unit.pretty), provision.label + place)
    widths = [max(map(display_width, column)) for column in zip(*provision.table, strict=True)]
    for row in provision.table:
        cells = (cell + " " * (min(width, 40) - display_width(cell)) for cell, width in zip(row, widths, strict=True))
        _say(indent + 4, f"| {' | '.join(cells)} |")
    for formula in provision.formulas:
        _say(indent + 4, formula)


def _named(name: str, unit: str) -> str:
    return f"{name} [{unit}]" if unit else name


def _heading(words: Text) -> None:
    terminal.say(Text.same("\n") + words)


def _say_pairs(pairs: Sequence[tuple[Text, Text]], indent: int) -> None:
    names = [name.get(terminal.language()) for name, _ in pairs]
    widest = max(map(display_width, names), default=0)
    for name, (_, words) in zip(names, pairs, strict=True):
        _say(indent, name + " " * (widest - display_width(name)), words)


def _say(indent: int, *parts: Text | str) -> None:
    words = (part if isinstance(part, str) else part.get(terminal.language()) for part in parts)
    if line := "  ".join(filter(None, words)):
        terminal.say(" " * indent + line)
