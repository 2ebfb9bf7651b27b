"""Completes a statement with the lines indented under it."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from typing import Any

from kijun.language import statements as s
from kijun.language.build_formulas import unquote
from kijun.language.build_statements import Part, parse_statement
from kijun.language.notes import read_erratum
from kijun.language.outline import Line
from kijun.language.source import Span, error_at, problem_at
from kijun.language.tables import with_rows
from kijun.problems import KijunError, Problem
from kijun.text import Text

_KEYWORDS: dict[type, str] = {
    s.Origin: "source",
    s.OptionLine: "option",
    s.Bars: "bars",
    s.Topic: "topic",
    s.Empirical: "empirical",
    s.Case: "=",
    s.Table: "table",
    s.InputLine: "supply",
}
_ONLY_ONCE = {"symbol", "bars", "topic", "empirical", "table", "text", "used", "evidence"}
_CITING = {"source", "cites"}
_ALLOWED: dict[object, set[str]] = {
    s.InputLine: {*_CITING, "symbol", "option", "bars", "field"},
    "field": {*_CITING, "symbol", "option", "bars"},
    s.RemarkLine: {*_CITING, "excuses"},
    s.ValueLine: {*_CITING, "symbol", "option", "topic", "empirical", "=", "caps", "table"},
    s.CheckLine: _CITING,
    s.Scope: _CITING,
    s.Amend: _CITING,
    "erratum": {"text", "used", "evidence"},
    "gap": {"source", "supply"},
    "example": {"given", "expect"},
}


def read_line(line: Line, start: str, clause: str) -> Any:
    """The statement on this line, whole. Raises with every problem in it."""
    return completed(parse_statement(line.span, start), line, clause)


def completed(head: Any, line: Line, clause: str) -> Any:
    if isinstance(head, s.Table):
        return with_rows(head, line.children)
    kind = head.keyword if isinstance(head, Part) else type(head)
    under = _details(line, _ALLOWED.get(kind, set()), clause)
    if kind == "field":
        return Part("field", [_cited(head.content[0], under)])
    if isinstance(head, s.Cited):
        return _cited(head, under)
    span = line.span
    if kind == "gap":
        origins, supplies = tuple(under["source"]), tuple(under["supply"])
        return s.Gap(span=span, clause=clause, reason=head.content[0].text, origins=origins, supplies=supplies)
    if kind == "erratum":
        text, used, evidence = (_needed(under, word, span)[0] for word in ("text", "used", "evidence"))
        noted = read_erratum(span, head.content[0])
        return s.Erratum(
            span=span, clause=clause, text=unquote(text), used=unquote(used), evidence=evidence.text, **noted
        )
    if kind == "example":
        ja, en = head.content
        given = tuple(binding for bindings in under["given"] for binding in bindings)
        expectations = tuple(_needed(under, "expect", span))
        return s.Example(span=span, title=Text(unquote(ja), unquote(en or ja)), given=given, expectations=expectations)
    return head


def _details(line: Line, allowed: set[str], clause: str) -> dict[str, list[Any]]:
    under: dict[str, list[Any]] = defaultdict(list)
    problems: list[Problem] = []
    for child in line.children:
        try:
            if not allowed:
                raise _misplaced(child, line)
            detail = read_line(child, "detail", clause)
        except KijunError as error:
            problems += error.problems
            continue
        word = detail.keyword if isinstance(detail, Part) else _KEYWORDS[type(detail)]
        if word not in allowed:
            problems += _misplaced(child, line).problems
        elif word in _ONLY_ONCE and under[word]:
            cause = Text(f"「{word}」が2回あります。", f"'{word}' is given twice.")
            problems.append(problem_at(child.span, cause, Text("1つにまとめてください。", "Keep one of them.")))
        else:
            under[word] += detail.content if isinstance(detail, Part) else [detail]
    if problems:
        raise KijunError(*problems)
    return under


def _misplaced(child: Line, parent: Line) -> KijunError:
    cause = Text("この行は、上の文の下には置けません。", "This line cannot stand under the statement above it.")
    return error_at(child.span, cause, Text("字下げを確かめてください。", "Check its indentation."), parent.span)


def _needed(under: dict[str, list[Any]], word: str, span: Span) -> list[Any]:
    if not under[word]:
        cause = Text(f"「{word}」の行がありません。", f"This has no '{word}' line.")
        raise error_at(span, cause, Text("字下げして下に書き足してください。", "Add one, indented beneath it."))
    return under[word]


def _cited(head: s.Cited, under: dict[str, list[Any]]) -> s.Cited:
    def single(word: str) -> Any:
        return next(iter(under[word]), None)

    head = replace(head, origins=tuple(under["source"]), cites=tuple(n for names in under["cites"] for n in names))
    if isinstance(head, s.Declaration):
        head = replace(head, options=tuple(under["option"]), symbol=unquote(single("symbol") or '""'))
    if isinstance(head, s.InputLine):
        return replace(head, bars=single("bars"), fields=tuple(under["field"]))
    if isinstance(head, s.RemarkLine):
        return replace(head, excuses=tuple(name for names in under["excuses"] for name in names))
    if isinstance(head, s.ValueLine):
        cases = (*head.cases, *under["="])
        if bool(cases) + bool(under["table"]) + bool(head.table) != 1:
            raise error_at(
                head.span,
                Text("値には、式か表のどちらか一方が必要です。", "A value needs either a formula or a table."),
                Text(
                    "字下げして「= 式」を書きます。入力なら先頭に input を付けます。",
                    "Indent '= …' beneath it, or start an input with 'input'.",
                ),
            )
        return replace(
            head,
            cases=cases,
            table=single("table") or head.table,
            caps=tuple(under["caps"]),
            empirical=single("empirical"),
            topic=single("topic"),
        )
    return head
