"""A catalogue: one table with a column for each of several values. It is read as a table for each of them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from kijun.language import formulas as f
from kijun.language import statements as s
from kijun.language.build_statements import Part, parse_statement
from kijun.language.details import completed
from kijun.language.outline import Line
from kijun.language.source import error_at
from kijun.language.tables import cells, row_spans, rows_of
from kijun.problems import suggest
from kijun.text import Text
from kijun.units import PURE


def is_row(line: Line) -> bool:
    return line.span.text.startswith("|")


def catalogue(head: Part, line: Line, clause: str) -> Iterator[s.InputLine | s.ValueLine]:
    """`catalogue by KEY` gives its values. `catalogue NAME "…"` also gives the input that picks a row."""
    columns = [(_column(child), child) for child in line.children if not is_row(child)]
    header, *written = row_spans([child for child in line.children if is_row(child)]) or [line.span]
    if not (columns and written):
        cause = Text(
            "catalogue には、値の行、見出しの行、項目の行が必要です。",
            "A catalogue needs its values, a header and rows.",
        )
        mend = Text(
            '値を A [cm2] "断面積" の形で並べ、続けて | | A | と、項目ごとの行を書きます。',
            'List the values like A [cm2] "Area", then write the header | | A | and a row for each entry.',
        )
        raise error_at(line.span, cause, mend)
    if head.keyword == "catalogue_by":
        (keys,) = head.content
        rows = rows_of(written, len(keys), len(columns))
    else:
        name, label = head.content
        keys = (s.TableKey(span=name.span, subject=name, unit=None),)
        rows = rows_of(written, 1, len(columns), "entry_cell")
        options = tuple(option for row in rows for option in row.keys if isinstance(option, s.OptionLine))
        rows = tuple(replace(row, keys=(_key(option),)) for row, option in zip(rows, options, strict=True))
        yield s.InputLine(span=name.span, name=name.name, label=label, unit=PURE, role="input", options=options)
    named = cells(header)[len(keys) :]
    names = [value.name for value, _ in columns]
    if sorted(cell.text for cell in named) != sorted(names):
        stray = next((cell for cell in named if cell.text not in names), None)
        cause = Text(
            "見出しの行には、キーの欄に続けて、各値の名前を1回ずつ書きます。",
            "After the keys, the header names each value once.",
        )
        form = Text.same("|" + " |" * len(keys) + "".join(f" {name} |" for name in names))
        raise error_at(stray or header, cause, suggest(stray.text, names, form) if stray else form)
    for value, child in columns:
        position = [cell.text for cell in named].index(value.name)
        own = tuple(replace(row, results=(row.results[position],)) for row in rows)
        yield completed(replace(value, table=s.Table(span=line.span, by=keys, across=None, rows=own)), child, clause)


def _column(line: Line) -> s.ValueLine:
    value = parse_statement(line.span, "item")
    if isinstance(value, s.ValueLine) and not value.is_list:
        return value
    cause = Text(
        "catalogue の下に置けるのは、値と表の行だけです。", "Only values and rows can stand under a catalogue."
    )
    raise error_at(line.span, cause, Text("字下げを確かめてください。", "Check its indentation."))


def _key(option: s.OptionLine) -> s.KeyCell:
    return s.KeyCell(span=option.span, values=(f.Name(option.span, option.name),))
