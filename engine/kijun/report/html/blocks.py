"""Blocks as well-formed HTML.

Laying out a PDF costs by the element, so there are few. Widths are classes, and an `id` goes on an element with little
inside it, because WeasyPrint works out afresh the style of everything within an element that has a `style` or an `id`.
"""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from functools import cache, lru_cache
from html import escape
from itertools import accumulate, pairwise
from typing import assert_never

from kijun.explain.tree import Note
from kijun.graph.model import Cite
from kijun.report import model as d
from kijun.report.pieces import GAP, citations, clause_anchor, mark_runs, words_width
from kijun.report.words import words
from kijun.text import Text
from kijun.typeset.html import LINE, Html, width
from kijun.typeset.symbols import ems, words_html

_SPARE = 30  # em: the most that a line keeps free on its right
_SHORT_CITATION = 12  # em: it fits the narrowest column, and is kept on one line
_FEW_ROWS, _LAST_ROWS = 4, 12  # such a table, and up to so much of the end of a long one, is not split
_TABS = (21, 31)  # em: where a short formula may start on the line of its label
_LABEL, _CITES, _ASIDE, _OUTCOME = 0.94, 0.72, 0.85, 8  # sizes, as in sheet.css, and a width in em
_MARKED_ALONE = re.compile(r"<span( data-audit=[^>]*)>([^<]*)</span>")


@cache
def width_classes() -> str:
    shares = (f".kijun .w{share} {{ width: {share}% }}" for share in range(131))
    spares = (f".kijun .r{spare} {{ padding-right: {spare}em }}" for spare in range(2, _SPARE + 3, 2))
    tabs = (f".kijun .entry > .t{tab} {{ padding-left: {tab}em }}" for tab in _TABS)
    return "\n".join((*shares, *spares, *tabs, ""))


@lru_cache(maxsize=8192)
def _words(text: Text, lang: str) -> str:
    return str(words_html(text, lang))


def _attributes(**attributes: str) -> str:
    named = ((name.strip("_").replace("_", "-"), value.strip()) for name, value in attributes.items())
    return "".join(f' {name}="{escape(value)}"' for name, value in named if value)


class Writer:
    def __init__(self, lang: str, is_live: bool = False) -> None:
        self._lang, self._is_live = lang, is_live  # in the studio, numbers lead to their steps

    def block(self, block: d.Block) -> str:
        match block:
            case d.Step():
                return self._step(block)
            case d.Grid():
                return self._grid(block)
            case d.Heading():
                return self._heading(block)
            case d.Paragraph():
                opening = _attributes(class_=_classes(block.style, block.parts), id=block.anchor)
                return f"<p{opening}>{self._inlines(block.parts)}</p>"
            case d.Banner():
                outcome = f'<div class="outcome">{self._inlines(block.outcome)}</div>'
                about = f"<div>{self._inlines(block.about)}</div>"
                return f'<div class="member-head">{self._heading(block.heading)}{outcome}{about}</div>'
            case d.Figures():
                return self._figures(block)
            case d.Counts():
                cells = (
                    f'<td class="{each.word if count else "zero"}"><div class="count" data-audit="count/standing/{each.word}">'
                    f"{count}</div>{_words(each.label, self._lang)}</td>"
                    for each, count in block.counts
                )
                return f'<table class="counts"><tbody><tr>{"".join(cells)}</tr></tbody></table>'
            case d.Contents():
                return "".join(map(self._contents_line, block.headings))
            case d.Panel():
                return f'<div class="{block.kind}">{"".join(map(self.block, block.blocks))}</div>'
            case _:
                assert_never(block)

    def _title(self, heading: d.Heading) -> str:
        return (heading.number and heading.number + GAP) + _words(heading.title, self._lang)

    def _heading(self, heading: d.Heading) -> str:
        bookmark = "" if self._is_live else f"{heading.number} {heading.title.get(self._lang)}"
        return f"<h{heading.level}{_attributes(id=heading.anchor, data_bookmark=bookmark)}>{self._title(heading)}</h{heading.level}>"

    def _contents_line(self, heading: d.Heading) -> str:
        about = self._inlines([GAP, d.Span([heading.about], "small")]) if heading.about else ""
        title = f'<a class="toc level-{heading.level}" href="#{heading.anchor}">{self._title(heading)}{about}</a>'
        return f'{title}<div class="toc-page" data-folio="{heading.anchor}">000</div>'

    def _figures(self, figures: d.Figures) -> str:
        drawn = " ".join(
            f"<figure>{each.svg}{f'<figcaption>{_words(each.label, self._lang)}</figcaption>' * bool(each.label)}</figure>"
            for each in figures.pictures
        )
        if figures.beside is None:
            return f'<div class="pictures">{drawn}</div>'
        cells = f'<td class="w52">{self._grid(figures.beside)}</td><td class="pictures">{drawn}</td>'
        return f'<table class="beside"><tbody><tr>{cells}</tr></tbody></table>'

    def _grid(self, grid: d.Grid) -> str:
        total = sum(grid.widths)
        edges = [round(100 * edge / total) for edge in accumulate(grid.widths, initial=0)]
        columns = "".join(f'<col class="w{right - left}"/>' for left, right in pairwise(edges))
        head = "".join(
            f"<th{_attributes(class_=_classes('', parts))}>{self._inlines(parts)}</th>" for parts in grid.head
        )
        traits = " short" * (len(grid.rows) <= _FEW_ROWS) + " inset" * (total < 95)
        count = len(grid.rows)
        kept = range(count - min(count // 4, _LAST_ROWS), count - 1)
        rows = "".join(self._row(row, index in kept) for index, row in enumerate(grid.rows))
        return (
            f'<table class="grid {grid.kind} w{round(total)}{traits}"><colgroup>{columns}</colgroup>'
            f"{head and f'<thead><tr>{head}</tr></thead>'}<tbody>{rows}</tbody></table>"
        )

    def _row(self, row: d.Row, is_kept: bool) -> str:
        opening = _attributes(class_=row.style + " kept" * is_kept, data_check=row.check * self._is_live)
        return f"<tr{opening}>{''.join(map(self._cell, row.cells))}</tr>"

    def _cell(self, cell: d.Cell) -> str:
        html = self._inlines(cell.parts).lstrip()
        style = _classes(cell.style, cell.parts)
        opening = f' class="{style}"' * bool(style) + f' colspan="{cell.columns}"' * (cell.columns > 1)
        opening += f' id="{cell.anchor}"' * bool(cell.anchor)
        if alone := _MARKED_ALONE.fullmatch(html):
            opening, html = opening + alone[1], alone[2]
        return f"<td{opening}>{html}</td>"

    def _step(self, step: d.Step) -> str:
        """A citation and a verdict are drawn over the right end of a line that keeps room for them."""
        lang, lines = self._lang, list(step.lines)
        label = _words(step.label, lang) + self._marks(step.notes)
        used = _LABEL * words_width(step.label, lang) + 2.3 * len(step.notes)
        cited = _CITES * sum(ems(label) for _, label in citations(step.cites, lang)) + 1 if step.cites else 0
        spare = cited if cited <= _SPARE else 0
        first = lines[0] if len(lines) > 1 and lines[0].tag and not lines[0].cites else None
        if first and used + (aside := self._width(first) + 2) + spare < LINE:
            label += f'{GAP} <span class="math aside">{self._working(lines.pop(0))}</span>'
            used += aside
        after = ""
        if len(lines) > 1 and lines[-1].is_footnote and not lines[-2].tag and not step.outcome:
            own = self._width(lines[-2])
            if own + self._width(lines[-1]) < LINE or LINE < own < 1.4 * LINE:
                after = f';{GAP} <span class="aside">{self._working(lines.pop())}</span>'
        tab = 0
        if len(lines) == 1 and not (self._is_live or lines[0].tag or cited > spare or step.outcome or after):
            tab = next((each for each in _TABS if used + 1 < each < LINE + 4 - self._width(lines[0]) - spare), 0)
        html = [f'<div class="label{_spare(spare / _LABEL)}">{label}</div>']
        html += (
            [f'<div class="cites{" over-line" * bool(spare)}">{self._cites(step.cites)}</div>'] if step.cites else []
        )
        for index, line in enumerate(lines):
            kind = " aside" if line.tag else f" tabbed t{tab}" if tab and not index else ""
            room = _spare(_OUTCOME + 6 * bool(line.tag)) if step.outcome and line is lines[-1] else ""
            html.append(f'<div class="math{kind}{room}">{self._working(line)}{after * (line is lines[-1])}</div>')
        html += (
            [f'<div class="outcome{" over-line" * bool(lines)}">{self._inlines(step.outcome)}</div>']
            if step.outcome
            else []
        )
        live = (
            _attributes(**{"data_check" if step.kind == "check" else "data_name": step.name}) if self._is_live else ""
        )
        return f'<div class="entry {step.kind}{f" depth-{min(step.depth, 2)}" * bool(step.depth)}"{live}>{"".join(html)}</div>'

    def _width(self, line: d.Working) -> float:
        own = width(line.formula.math, self._lang)
        return _ASIDE * (own + words_width(line.tag, self._lang)) if line.tag else own

    def _working(self, line: d.Working) -> str:
        tag = f'<span class="tag">{_words(line.tag, self._lang)}</span> ' if line.tag else ""
        return tag + self._inlines((line.formula, d.Cited(line.cites)))

    def _inlines(self, parts: d.Inlines) -> str:
        return "".join(map(self._inline, parts))

    def _inline(self, part: d.Inline) -> str:
        match part:
            case d.Formula():
                return str(Html(self._lang, part.owner, self._is_live).math(part.math))
            case Text():
                return _words(part, self._lang)
            case str():
                return escape(part)
            case d.Span():
                return self._span(part)
            case d.Cited():
                return f" {self._cites(part.cites, 'cite')}" if part.cites else ""
            case d.Marked():
                return self._marks(part.notes)
            case d.Verdict():
                opening = _attributes(class_=f"status {part.status.word}", data_audit=part.audit)
                return f"<span{opening}>{_words(part.status.label, self._lang)}</span>"
            case d.Bar():  # the track ends at a ratio of 1, and a failing bar runs past it
                share = round(100 * sorted((0, part.ratio, 1.3))[1])
                return f'<div class="bar"><div class="w{share}{" ng" * part.fails}"></div></div>'
            case d.Folio():
                return f'<a href="#{part.anchor}" data-folio="{part.anchor}">000</a>'
            case _:
                assert_never(part)

    def _span(self, span: d.Span) -> str:
        link = "" if self._is_live or not span.link else f"#{span.link}"
        tag = "a" if link else "b" if span.style == "bold" else "span"
        style = "" if tag == "b" else {"inferred": "status inferred"}.get(span.style, span.style)
        opening, inner = _attributes(class_=style, href=link, data_audit=span.audit), self._inlines(span.parts)
        return f"<{tag}{opening}>{inner}</{tag}>" if inner and (opening or tag == "b") else inner

    def _cites(self, cites: Sequence[Cite], style: str = "") -> str:
        links = []
        for cite, label in citations(cites, self._lang):
            target = (
                {"data_clause": cite.clause, "tabindex": "0"}
                if self._is_live
                else {"href": f"#{clause_anchor(cite.clause)}"}
            )
            whole = " whole" * bool(style and ems(label) < _SHORT_CITATION)
            links.append(f"<a{_attributes(class_=style + whole, **target)}>{escape(label)}</a>")
        return " ".join(links)

    def _marks(self, notes: Sequence[Note]) -> str:
        def target(note: Note) -> str:
            if self._is_live:
                title = f"{words(note.kind).get(self._lang)}: {note.title.get(self._lang)}"
                return _attributes(data_clause=note.clause, title=title)
            return f' href="#note-{note.mark}"'

        marks = [(note, note.mark) for note in notes] if self._is_live else mark_runs(notes)
        return "".join(f' <a class="mark"{target(note)}>{mark}</a>' for note, mark in marks)


def _classes(style: str, parts: d.Inlines) -> str:
    return f"{style} math".lstrip() if _has_math(parts) else style


def _has_math(parts: d.Inlines) -> bool:
    return any(isinstance(part, d.Formula) or (isinstance(part, d.Span) and _has_math(part.parts)) for part in parts)


def _spare(room: float) -> str:
    return f" r{2 * math.ceil(room / 2)}" if room else ""
