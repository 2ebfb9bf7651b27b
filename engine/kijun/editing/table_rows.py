"""A row added to a table of the rules, from a form with no syntax."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from kijun.editing.additions import inserted, visible_names
from kijun.editing.typed_formula import formula_text
from kijun.editing.typed_text import number_text, one_of, words_text
from kijun.graph.rulebook import Rulebook
from kijun.language import formulas as f
from kijun.language.source import Span, display_width
from kijun.language.statements import Block, Declaration, KeyCell, Table, TableKey, ValueLine
from kijun.language.tables import cells
from kijun.problems import refusal
from kijun.text import NO_TEXT, Text

_End = tuple[float, int]  # a number, and -1, 0 or 1 for just below, at or just above it
_OPPOSITE = {">": "<=", ">=": "<", "<": ">=", "<=": ">"}


@dataclass(frozen=True, kw_only=True)
class TypedKey:
    """One of `option`, `new_option` and the band; with none of them, any."""

    option: str = ""
    new_option: Text = NO_TEXT
    low: tuple[str, str] = (">", "")  # the sign may also be =
    high: tuple[str, str] = ("<=", "")


def table_of(block: Block, name: str) -> tuple[ValueLine, Table]:
    for line in block.values:
        if line.name == name and line.table:
            return line, line.table
    raise refusal(name[:60], Text("その表はありません。", "There is no such table."))


def result_columns(block: Block, table: Table) -> list[tuple[ValueLine, f.Formula]]:
    """Each with what the last row has there. The values of a catalogue share their rows."""
    lasts = ((line, line.table.rows[-1]) for line in block.values if line.table and line.table.span == table.span)
    return sorted(((line, each) for line, row in lasts for each in row.results), key=lambda pair: pair[1].span.start)


def declaration_of(book: Rulebook, block: Block, key: TableKey) -> Declaration | None:
    return next((line for _, line in visible_names(book, block) if line.name == key.subject.span.text), None)


def with_row(book: Rulebook, block: Block, name: str, keys: Sequence[TypedKey], results: Sequence[str]) -> str:
    """A band that had no end, or that the new one cuts short, gives way to it."""
    table = table_of(block, name)[1]
    edits: list[tuple[int, int, str]] = []
    written = [_key(book, block, head, typed, edits) for head, typed in zip(table.by, keys, strict=True)]
    for column, typed in enumerate(keys):
        rest = written[:column] + written[column + 1 :]
        for row in table.rows:
            is_beside = rest == [each.span.text for at, each in enumerate(row.keys) if at != column]
            if is_beside and (band := _cut_short(row.keys[column], typed, _bound_unit(book, block, table.by[column]))):
                edits.append((row.keys[column].span.start, row.keys[column].span.end, band))
    meanings = {each.name: each.name for _, each in visible_names(book, block)}
    written += (
        _result(line, typed, meanings) for (line, _), typed in zip(result_columns(block, table), results, strict=True)
    )
    last, text = table.rows[-1].span, block.span.source.text
    widths = [display_width(each) for each in last.text.split("|")[1:-1]] if len(cells(last)) == len(written) else []
    padded = (
        f" {each} " + " " * (width - display_width(each) - 2)
        for each, width in zip(written, [*widths, *[0] * len(written)], strict=False)
    )
    edits.append(_below(last, "|" + "|".join(padded) + "|"))
    for start, end, new in sorted(edits, reverse=True):
        text = text[:start] + new + text[end:]
    return text


def _result(line: ValueLine, typed: str, meanings: dict[str, str]) -> str:
    words = {label: each.name for each in line.options for label in (each.label.text.ja, each.label.text.en)}
    words |= {"": "out of scope", "はい": "yes", "いいえ": "no"}
    return words.get(typed.strip()) or formula_text(typed, line.label.text, meanings)


def _below(statement: Span, line: str) -> tuple[int, int, str]:
    end = (statement.source.text + "\n").index("\n", statement.end)
    return end, end, inserted("", 0, [line], len(_lead(statement)) - len(_lead(statement).lstrip()))


def _lead(span: Span) -> str:
    """What stands before it in its line."""
    return span.source.text[span.start - span.column + 1 : span.start]


def _bound_unit(book: Rulebook, block: Block, head: TableKey) -> str:
    """What must follow a number in this key's cells."""
    declared = declaration_of(book, block, head)
    is_bare = any(line.empirical and line.table and head in line.table.by for line in block.values)
    return f" [{declared.unit}]" if declared and declared.unit and head.unit is None and not is_bare else ""


def _key(book: Rulebook, block: Block, head: TableKey, typed: TypedKey, edits: list[tuple[int, int, str]]) -> str:
    declared = declaration_of(book, block, head)
    place = declared.label.text if declared else Text.same(head.span.text)
    if declared and declared.options and typed.new_option:
        last, names = declared.options[-1], [each.name for each in declared.options]
        if last.span.source is not block.span.source:
            cause = Text("この選択肢は別のファイルで決めています。", "These options are declared in another file.")
            mend = Text(
                f"{last.span.source.name} の入力とこの表を、テキストエディタで一緒に直してください。",
                f"Change the input in {last.span.source.name} and this table together, in a text editor.",
            )
            raise refusal(place, cause, mend)
        name = next(
            name for n in range(len(names) + 1, 2 * len(names) + 2) if (name := f"{declared.name}_{n}") not in names
        )
        if _lead(last.span).lstrip().startswith("|"):  # a catalogue's row declares its own
            return f"{name} {words_text(typed.new_option, place)}"
        edits.append(_below(last.span, f"option {name}  {words_text(typed.new_option, place)}"))
        return name
    if typed.option:
        return one_of(([each.name for each in declared.options] if declared else []) or ["yes", "no"], typed.option)
    unit = _bound_unit(book, block, head)
    ends = [
        (one_of((*_OPPOSITE, "="), op), number_text(number, place) + unit)
        for op, number in (typed.low, typed.high)
        if number.strip()
    ]
    return ends[0][1] if ends and ends[0][0] == "=" else " and ".join(map(" ".join, ends)) or "any"


def _cut_short(cell: KeyCell, typed: TypedKey, unit: str) -> str:
    """What is left of a band beside the new one; "" unless that is a shorter band."""
    new = [(op, number_text(number, NO_TEXT)) for op, number in (typed.low, typed.high) if number.strip()]
    old = [(each.op, each.limit) for each in cell.band]
    numbers = [
        (op, str(limit.value))
        for op, limit in old
        if isinstance(limit, f.Literal) and (f" [{limit.unit}]" if limit.unit else "") == unit
    ]
    if not (new and old) or len(numbers) < len(old) or any(op not in _OPPOSITE for op, _ in (*new, *numbers)):
        return ""
    (low, high), (new_low, new_high) = _ends(numbers), _ends(new)
    side = ">" if low < new_low <= high <= new_high else "<" if new_low <= low <= new_high < high else ""
    if not side:
        return ""
    kept = [f"{op} {limit.span.text}" for op, limit in old if op[0] == side]
    cut = [f"{_OPPOSITE[op]} {number}{unit}" for op, number in new if op[0] == side]
    return " and ".join(kept + cut if side == ">" else cut + kept)


def _ends(band: Sequence[tuple[str, str]]) -> tuple[_End, _End]:
    lows = [(float(number), int(op == ">")) for op, number in band if op[0] == ">"]
    highs = [(float(number), -int(op == "<")) for op, number in band if op[0] == "<"]
    return max(lows, default=(-math.inf, 0)), min(highs, default=(math.inf, 0))
