"""A cited clause from a form with no syntax: a limit, an amendment of another clause's value, or a confirmation."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from kijun.editing.typed_text import narrowed, number_text, string_text
from kijun.graph.rulebook import Rulebook
from kijun.language.notes import FORCES
from kijun.language.statements import Block, ValueLine
from kijun.problems import refusal, suggest
from kijun.text import Text
from kijun.units import UnitError, parse_unit

SIDES = ("at most", "at least")
OPERATIONS = (*SIDES, "times", "plus", "becomes")
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_CLAUSE_NUMBER = re.compile(r"[A-Za-z0-9_]+(\.[A-Za-z0-9_]+)*")


@dataclass(frozen=True, kw_only=True)
class LimitOn:
    """A new input, its limit, and the check of one against the other."""

    name: str  # delta
    label: Text
    unit: str  # "" for a pure number
    side: str  # one of SIDES
    number: str
    may_be_negative: bool = False  # if not, a negative input is an error rather than within any cap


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
    rule: LimitOn | AmendmentOf | Confirmation


def amendable(block: Block) -> list[ValueLine]:
    return [line for line in block.values if not (line.is_flag or line.options)]


def with_clause(book: Rulebook, text: str, clause: NewClause) -> str:
    """A file's text with the clause at its end. A draft of it shows what is left, such as a number used twice."""
    number = _matching(_CLAUSE_NUMBER, clause.number, Text("条文の番号", "Clause number"), "3.2")
    page = f", page {_page(clause.page)}" if clause.page.strip() else ""
    lines = [
        f"clause {number}  {_words(clause.title, Text('見出し', 'Heading'))}",
        f"  source provision, {_one_of(FORCES, clause.force)}{page}",
        f"  summary {_words(clause.summary, Text('要約', 'Summary'))}",
        "",
        *(line and f"  {line}" for line in _rule(book, clause.rule)),
    ]
    return (text.rstrip("\n") + "\n\n" if text.strip() else "") + "\n".join(lines) + "\n"


def _rule(book: Rulebook, rule: LimitOn | AmendmentOf | Confirmation) -> list[str]:
    if isinstance(rule, AmendmentOf):
        return [_amendment(book, rule)]
    name = _matching(_NAME, rule.name, Text("記号", "Symbol"), "delta")
    label = _words(rule.label, Text("名称", "Label"))
    if isinstance(rule, Confirmation):
        return [f"confirm {name}  {label}"]
    unit, is_cap = _unit(rule.unit), _one_of(SIDES, rule.side) == "at most"
    limit = f"{name}_max" if is_cap else f"{name}_min"
    limit_label = rule.label + (Text("の上限", ", upper limit") if is_cap else Text("の下限", ", lower limit"))
    return [
        f"input {name}{unit}{'' if rule.may_be_negative else ' >= 0'}  {label}",
        "",
        f"{limit}{unit}  {_words(limit_label, limit_label)}",
        f"  = {number_text(rule.number, Text('制限値', 'Limit'))}{unit}",
        "",
        f"check {name}_limit  {label}: {name} {'<=' if is_cap else '>='} {limit}",
    ]


def _amendment(book: Rulebook, rule: AmendmentOf) -> str:
    block = book.block(rule.clause)
    values = {line.name: line for line in amendable(block)} if block else {}
    if block is None or rule.name not in values:
        cause = Text(f"改められる値「{rule.name}」がありません。", f"There is no value '{rule.name}' to amend.")
        raise refusal(rule.clause, cause, suggest(rule.name, values, Text("選び直してください。", "Choose again.")))
    line, operation = values[rule.name], _one_of(OPERATIONS, rule.operation)
    others = ", ".join(dict.fromkeys(other.id for other, _ in book.amendments(line)))
    order = f" {'before' if rule.first else 'after'} {others}" if others else ""
    unit = f" [{line.unit}]" if line.unit and operation != "times" else ""
    return f"amend {line.name} of {block.id}{order}: {operation} {number_text(rule.number, line.label.text)}{unit}"


def _words(words: Text, place: Text) -> str:
    ja, en = (string_text(words.get(lang), place + Text.same(f" ({lang})")) for lang in ("ja", "en"))
    return f"{ja} / {en}"


def _page(typed: str) -> str:
    page = narrowed(typed)
    return page if re.fullmatch(r"[0-9]{1,7}(-[0-9]{1,7})?", page) else string_text(typed, Text("ページ", "Page"))


def _unit(typed: str) -> str:
    try:
        unit = parse_unit(typed)
    except UnitError as error:
        raise refusal(Text("単位", "Unit"), error.cause, error.mend) from None
    return f" [{unit}]" if unit else ""


def _matching(pattern: re.Pattern[str], typed: str, place: Text, example: str) -> str:
    if pattern.fullmatch(narrowed(typed)):
        return narrowed(typed)
    cause = Text(f"「{typed[:40]}」は使えません。", f"'{typed[:40]}' cannot be used.")
    raise refusal(place, cause, Text(f"英数字で書きます。例: {example}", f"Use letters and digits, as in: {example}"))


def _one_of(choices: Sequence[str], typed: str) -> str:
    if typed in choices:
        return typed
    raise refusal(typed[:40], Text("選択肢にありません。", "This is not one of the choices."), suggest("", choices))
