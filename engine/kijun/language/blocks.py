"""Reads one clause, calculation or shared input, with every syntax error in it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from dataclasses import replace
from typing import Any

from kijun.language import statements as s
from kijun.language.build_statements import Part, parse_statement
from kijun.language.catalogues import catalogue
from kijun.language.details import completed
from kijun.language.loops import within
from kijun.language.notes import FORCES, KINDS
from kijun.language.outline import Line, outline
from kijun.language.source import Span, error_at, problem_at
from kijun.problems import KijunError, Problem, suggest
from kijun.text import Text
from kijun.units import PURE

_FIELDS: dict[type, str] = {
    s.Origin: "origins",
    s.InputLine: "inputs",
    s.ValueLine: "values",
    s.CheckLine: "checks",
    s.Scope: "scopes",
    s.Amend: "amends",
    s.Apply: "applies",
    s.Performs: "performs",
    s.Figure: "figures",
    s.Erratum: "errata",
    s.Gap: "gaps",
    s.Derived: "derived",
    s.Example: "examples",
    s.Loop: "loops",
    s.RemarkLine: "remarks",
    s.DirectionLine: "directions",
    s.Shows: "shows",
    s.Heading: "headings",
}


def read_section(section: Span, pack: str) -> s.Block | s.InputLine | None:
    """What one of `outline.sections` declares; None if it holds only comments."""
    lines = outline(section)
    if not lines:
        return None
    line = lines[0]
    if line.indent:
        cause = Text("この行はどの条文にも属していません。", "This line belongs to no clause.")
        raise error_at(line.span, cause, Text("clause は行頭から書きます。", "Start 'clause' at the left margin."))
    head = parse_statement(line.span, "top")
    if isinstance(head, s.InputLine):
        shared: s.InputLine = completed(head, line, "")
        return shared
    number, title = head.content
    fields: dict[str, Any] = defaultdict(tuple)
    problems: list[Problem] = []
    for item in _items(line.children, "item", "", f"{pack}:{number.name}", problems):
        _add(fields, item)
    is_calc = head.keyword == "calc"
    block = s.Block(
        span=line.span, extent=line.extent, pack=pack, number=number.name, is_calc=is_calc, title=title, **fields
    )
    written: dict[str, Span] = {}
    for child in line.children:
        word = child.span.text.split()[0].partition('"')[0]
        if written.setdefault(word, child.span) is not child.span and word in ("summary", "cited"):
            problems.append(_said_again(word, child.span, written[word]))
    problems += [*_lacking(block, written), *_repeated((*block.inputs, *block.values, *block.applies))]
    problems += _repeated(check for check in block.checks)
    problems += _repeated(remark for remark in block.remarks if remark.name)
    problems += [each for line in block.inputs for each in _repeated(line.fields)]
    problems += _repeated((*block.inputs, *block.values, *(loop for loop in block.loops if loop.is_named)))
    if problems:
        raise KijunError(*dict.fromkeys(problems))
    return block


def _items(lines: Iterable[Line], start: str, loop: str, clause: str, problems: list[Problem]) -> Iterator[Any]:
    """The statements on these lines, and after a loop, those under it."""
    for line in lines:
        try:
            head = parse_statement(line.span, start)
            keyword = head.keyword if isinstance(head, Part) else ""
            if isinstance(head, s.Loop):
                yield (head := within(loop, head, line.span))
                yield from _items(line.children, start, head.name, clause, problems)
            elif keyword == "apply_each":
                head, apply = completed(head, line, clause).content
                yield (head := within(loop, head, line.span))
                yield replace(apply, name=head.name, loop=head.name)
            elif keyword in ("catalogue", "catalogue_by"):
                yield from (within(loop, each, line.span) for each in catalogue(head, line, clause))
            elif keyword == "drawing":
                drawn = list(_items(line.children, "draw", "", clause, problems))
                shapes = tuple(each for each in drawn if isinstance(each, s.DrawLine))
                yield within(loop, s.Figure(span=line.span, label=head.content[0], lines=shapes), line.span)
                yield from (each for each in drawn if isinstance(each, s.Loop))
            else:
                yield within(loop, completed(head, line, clause), line.span)
        except KijunError as error:
            problems += error.problems


def _add(fields: dict[str, Any], item: Any) -> None:
    if isinstance(item, Part):
        (content,) = item.content
        fields[item.keyword] = fields[item.keyword] + content if isinstance(content, tuple) else content
        return
    fields[_FIELDS[type(item)]] += (item,)
    if isinstance(item, s.Gap):
        fields["inputs"] += item.supplies
    if isinstance(item, s.CheckLine) and item.is_confirmation:
        answer = s.InputLine(span=item.span, name=item.name, label=item.label, unit=PURE, is_flag=True, role="confirm")
        fields["inputs"] += (answer,)


def _said_again(word: str, span: Span, first: Span) -> Problem:
    """Two clauses run together when a heading is deleted, and the second would be cited as the first."""
    cause = Text(f"{word} の行が2つあります。", f"There are two '{word}' lines.")
    mend = Text(
        "別の条文なら、その前に clause の行を書いてください。同じ条文なら1つにします。",
        "If another clause starts here, put its 'clause' line back. If not, keep one.",
    )
    return problem_at(span, cause, mend, first)


def _lacking(block: s.Block, written: Container[str]) -> Iterator[Problem]:
    if ":" in block.number:
        cause = Text("条文の番号に「:」は使えません。", "A clause's number cannot hold a colon.")
        yield problem_at(block.span, cause, Text("パック名は書きません。", "Leave the pack's name out."))
    if block.is_calc:
        return
    if "summary" not in written:
        cause = Text("条文に要約がありません。", "The clause has no summary.")
        yield problem_at(block.span, cause, Text('summary "…" / "…" を加えてください。', 'Add: summary "…" / "…"'))
    if "source" not in written:
        cause = Text("条文に出典がありません。", "The clause does not cite its source.")
        yield problem_at(
            block.span, cause, Text("例: source provision, shall, page 3", "Add: source provision, shall, page 3")
        )
    for origin in block.origins[:1]:
        if not origin.kind:
            yield problem_at(
                origin.span, Text("出典の種類がありません。", "The source has no kind."), suggest("", KINDS)
            )
        elif origin.kind == "provision" and not origin.force and not _is_lost(block):
            cause = Text("規定の強さがありません。", "The provision does not state its force.")
            yield problem_at(origin.span, cause, suggest("", FORCES))


def _is_lost(block: s.Block) -> bool:
    """Nothing of the clause survives, so its force may be unknown too."""
    return bool(block.gaps) and not (block.values or block.checks or block.amends)


def _repeated(
    lines: Iterable[s.InputLine | s.ValueLine | s.Apply | s.CheckLine | s.RemarkLine | s.Loop],
) -> Iterator[Problem]:
    seen: dict[str, Span] = {}
    for line in lines:
        if line.name in seen:
            yield declared_twice(line.name, line.span, seen[line.name])
        seen[line.name] = line.span


def declared_twice(name: str, span: Span, other: Span) -> Problem:
    cause = Text(f"「{name}」が2回定義されています。", f"'{name}' is declared twice.")
    return problem_at(span, cause, Text("片方を消すか、名前を変えてください。", "Remove or rename one of them."), other)
