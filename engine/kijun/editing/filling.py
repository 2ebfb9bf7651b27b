"""Writes what was typed into a form's fields back into the rule text, and changes nothing else."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from kijun.dates import HOW_TO_WRITE, date_text, parse_date
from kijun.editing.fields import Field
from kijun.editing.typed_text import narrowed, number_text, string_text
from kijun.language.build_statements import parse_statement
from kijun.language.source import Source, Span, display_width
from kijun.problems import KijunError, Problem, refusal
from kijun.text import Text
from kijun.units import DATE

_PADDING = re.compile(r'[^"#|\n]*?( +)(?:\||(?<=  )(?:when|otherwise)\b)')


def filled(fields: Sequence[Field], typed: Mapping[str, str]) -> str:
    """The whole text of the fields' file. `typed` is by key, and may leave fields out. Raises for every bad one."""
    known = {field.key: field for field in fields}
    problems: list[Problem] = []
    edits: list[tuple[Span, str]] = []
    for key, value in typed.items():
        try:
            if key not in known:
                cause = Text("この欄は規則にありません。", "The rules have no such field.")
                raise refusal(key, cause, Text("条文を開き直してください。", "Open the clause again."))
            if value != known[key].value:
                edits.append((known[key].span, written(known[key], value)))
        except KijunError as error:
            problems += error.problems
    if problems:
        raise KijunError(*problems)
    text = fields[0].span.source.text
    for span, new in sorted(edits, key=lambda edit: -edit[0].start):
        text = text[: span.start] + new + _realigned(text[span.end :], display_width(span.text) - display_width(new))
    return text


def written(field: Field, typed: str) -> str:
    """The rule text for one field. Raises if what was typed does not fit it."""
    if field.kind == "words":
        return string_text(typed, field.place)
    if field.kind == "cell":
        return _cell(narrowed(typed), field.place)
    if field.unit == DATE.pretty:
        if (day := parse_date(typed)) is None:
            raise refusal(field.place, Text("日付として読めません。", "This is not a date."), HOW_TO_WRITE)
        return date_text(day)
    unit = re.search(r"\s*\[.*\]$", field.span.text)
    number = number_text(typed, field.place) + (unit[0] if unit else "")
    return f"({number})" if field.is_base and number.startswith("-") else number


def _cell(text: str, place: Text) -> str:
    try:
        if text.isprintable() and not {"|", "#"} & set(text):
            parse_statement(Span(Source("", text), 0, len(text)), "result_cell")
            return text
    except KijunError:
        pass
    cause = Text(f"「{text[:40]}」は表の欄に書けません。", f"'{text[:40]}' cannot stand in a table.")
    raise refusal(place, cause, Text("数、名前、式のどれかを入力してください。", "Type a number, a name or a formula."))


def _realigned(rest: str, shorter_by: int) -> str:
    """Keeps the next bar of a table, or an aligned `when`, in its column where there is room."""
    if not (padding := _PADDING.match(rest)):
        return rest
    least = 1 if padding[0].endswith("|") else 2
    return rest[: padding.start(1)] + " " * max(least, len(padding[1]) + shorter_by) + rest[padding.end(1) :]
