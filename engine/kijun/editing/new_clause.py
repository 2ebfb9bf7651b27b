"""A cited clause from a form with no syntax: a limit, an amendment of another clause's value, or a confirmation."""

from __future__ import annotations

import re
from dataclasses import dataclass

from kijun.editing.typed_text import (
    matching,
    name_text,
    narrowed,
    number_text,
    one_of,
    string_text,
    unit_text,
    words_text,
)
from kijun.graph.rulebook import Rulebook
from kijun.language.notes import FORCES
from kijun.language.statements import Block, ValueLine
from kijun.problems import refusal, suggest
from kijun.text import Text

SIDES = ("at most", "at least")
OPERATIONS = (*SIDES, "times", "plus", "becomes")
_CLAUSE_NUMBER = re.compile(r"[A-Za-z0-9_]+(\.[A-Za-z0-9_]+)*")


@dataclass(frozen=True, kw_only=True)
class LimitOn:
    """A quantity, its limit, and the check of one against the other.

    One that is not new has the name and label of a quantity in the calculations that the clause extends, which fills it.
    """

    name: str  # delta
    label: Text
    unit: str  # "" for a pure number
    side: str  # one of SIDES
    number: str
    may_be_negative: bool = False  # if not, a negative input is an error rather than within any cap
    is_new: bool = True


@dataclass(frozen=True, kw_only=True)
class AmendmentOf:
    """Applies after the value's other amendments, unless `first`. The number is in the value's own unit."""

    clause: str  # rc1931:73.1
    name: str  # one of `amendable(block)`
    operation: str  # one of OPERATIONS
    number: str
    first: bool = False


@dataclass(frozen=True, kw_only=True)
class Confirmation:
    name: str
    label: Text


@dataclass(frozen=True, kw_only=True)
class NewClause:
    number: str
    title: Text
    summary: Text
    force: str = "shall"  # or standard, may
    page: str = ""
    extends: tuple[str, ...] = ()  # the calculations that gain its check, as members name them
    rule: LimitOn | AmendmentOf | Confirmation


def amendable(block: Block) -> list[ValueLine]:
    return [line for line in block.values if not (line.is_flag or line.options)]


def with_clause(book: Rulebook, text: str, clause: NewClause) -> str:
    """A file's text with the clause at its end. A draft of it shows what is left, such as a number used twice."""
    number = matching(_CLAUSE_NUMBER, clause.number, Text("条文の番号", "Clause number"), "3.2")
    page = f", page {_page(clause.page)}" if clause.page.strip() else ""
    lines = [
        f"clause {number}  {words_text(clause.title, Text('見出し', 'Heading'))}",
        f"  source provision, {one_of(FORCES, clause.force)}{page}",
        f"  summary {words_text(clause.summary, Text('要約', 'Summary'))}",
        *([f"  {extends_line(book, clause.extends)}"] if clause.extends else []),
        "",
        *(line and f"  {line}" for line in _rule(book, clause.rule, number.replace(".", "_"))),
    ]
    return (text.rstrip("\n") + "\n\n" if text.strip() else "") + "\n".join(lines) + "\n"


def extends_line(book: Rulebook, calcs: tuple[str, ...]) -> str:
    return "extends " + ", ".join(one_of(book.calc_names(), each).replace(".", ":", 1) for each in calcs)


def _rule(book: Rulebook, rule: LimitOn | AmendmentOf | Confirmation, own: str) -> list[str]:
    if isinstance(rule, AmendmentOf):
        return [_amendment(book, rule)]
    name = name_text(rule.name)
    label = words_text(rule.label, Text("名称", "Label"))
    if isinstance(rule, Confirmation):
        return [f"confirm {name}  {label}"]
    unit, is_cap = unit_text(rule.unit), one_of(SIDES, rule.side) == "at most"
    stem = name if rule.is_new else f"{name}_{own}"  # the calculation may have a limit of its own
    limit = f"{stem}_max" if is_cap else f"{stem}_min"
    limit_label = rule.label + (Text("の上限", ", upper limit") if is_cap else Text("の下限", ", lower limit"))
    return [
        f"input {name}{unit}{'' if rule.may_be_negative else ' >= 0'}  {label}",
        "",
        f"{limit}{unit}  {words_text(limit_label, limit_label)}",
        f"  = {number_text(rule.number, Text('制限値', 'Limit'))}{unit}",
        "",
        f"check {stem}_limit  {label}: {name} {'<=' if is_cap else '>='} {limit}",
    ]


def _amendment(book: Rulebook, rule: AmendmentOf) -> str:
    block = book.block(rule.clause)
    values = {line.name: line for line in amendable(block)} if block else {}
    if block is None or rule.name not in values:
        cause = Text(f"改められる値「{rule.name}」がありません。", f"There is no value '{rule.name}' to amend.")
        raise refusal(rule.clause, cause, suggest(rule.name, values, Text("選び直してください。", "Choose again.")))
    line, operation = values[rule.name], one_of(OPERATIONS, rule.operation)
    others = ", ".join(dict.fromkeys(other.id for other, _ in book.amendments(line)))
    order = f" {'before' if rule.first else 'after'} {others}" if others else ""
    unit = f" [{line.unit}]" if line.unit and operation != "times" else ""
    return f"amend {line.name} of {block.id}{order}: {operation} {number_text(rule.number, line.label.text)}{unit}"


def _page(typed: str) -> str:
    page = narrowed(typed)
    return page if re.fullmatch(r"[0-9]{1,7}(-[0-9]{1,7})?", page) else string_text(typed, Text("ページ", "Page"))
