"""The whole report, as parts that each start a page and can be laid out alone."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from markupsafe import Markup

from kijun.editing.changes import recorded_changes
from kijun.evaluate.status import Status
from kijun.graph.pack import Pack
from kijun.report.office import Office
from kijun.report.options import Options
from kijun.report.overview import Survey
from kijun.report.record import Record
from kijun.report.references import Clause, References
from kijun.report.sheets import SheetMaker
from kijun.report.views import render, stylesheet
from kijun.report.words import words
from kijun.text import Text
from kijun.typeset.symbols import words_html

Pages = Mapping[str, int]  # the page of each anchor
Tick = Callable[[float], None]  # takes the share of a task that is done

# Laying out takes memory in proportion to these.
PART_SIZE = 150_000  # characters of HTML
PART_ROWS = 400
_COUNTED = (Status.OK, Status.NG, Status.INCOMPLETE, Status.OUT_OF_SCOPE, Status.ERROR)
_LONG_SHEET = 24  # entries; a longer sheet starts a page


class Document:
    def __init__(self, record: Record, options: Options, office: Office) -> None:
        self.record, self.options, self.office = record, options, office
        self.project = record.run.members.project
        self.title = self.project.title or words("report")
        self._references = References(record.book)
        self._maker = SheetMaker(references=self._references, lang=options.lang, units=options.units)
        self._solved = record.solution.solved if record.solution else {}
        self._survey = survey = Survey(self._maker)
        for member in record.run:
            survey.add(member, self._solved.get(member.position))
        self._references.note_gaps()
        self.detailed = survey.detailed(options.detail)
        self._numbers = {brief.position: number for number, brief in enumerate(self.detailed, 1)}

    def parts(self, tick: Tick) -> Iterator[str]:
        yield self._cover()
        yield from self._front()
        yield from self._sheets(tick)
        yield self._render("appendices.html")

    def page(self, part: str) -> str:
        return str(render("part.html", self.options.lang, body=part))

    def css(self, medium: str) -> str:
        return stylesheet("math.css", "report/sheet.css", "report/report.css", medium) + self.office.style

    def frame(self, members: Sequence[str]) -> str:
        """A blank page for each of `members`, which are the names for the running heads."""
        is_iso = re.fullmatch(r"[0-9]{4}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])", self.project.date)
        context = {"title": self.title, "fingerprint": self.record.short, "created": is_iso and self.project.date}
        return self._render("frame.html", members=members, **context)

    def _render(self, template: str, **context: Any) -> Markup:
        packs = self._packs
        return render(
            template,
            self.options.lang,
            record=self.record,
            options=self.options,
            project=self.project,
            survey=self._survey,
            packs=packs,
            historical=Text.join(pack.manifest.short for pack in packs if pack.manifest.historical),
            changes=[(pack.name, entry) for pack in packs for entry in recorded_changes(pack)],
            clauses=self._clauses,
            notes=self._references.notes,
            numbers=self._numbers,
            is_live=False,
            **context,
        )

    @cached_property
    def _clauses(self) -> list[Clause]:
        return self._references.clauses

    @cached_property
    def _packs(self) -> list[Pack]:
        blocks = (*self._survey.blocks, *(clause.id for clause in self._clauses))
        used = {block.partition(":")[0] for block in blocks}
        return [pack for name, pack in self.record.packs.items() if name in used or not pack.built_in]

    def _cover(self) -> str:
        lang, project = self.options.lang, self.project
        fields: dict[str, object] = {
            "title": words_html(self.title, lang),
            "structure": words_html(project.structure, lang),
            "client": words_html(project.client, lang),
            "document": project.document,
            "revision": project.revision,
            "date": project.date,
            "logo": self.office.logo,
            "seals": render("seals.html", lang),
            "lang": lang,
        }
        return self._render("cover.html", own=self.office.cover(fields), **fields)

    def _front(self) -> Iterator[str]:
        """Contents, summary and design conditions."""
        rows = list(self._survey.rows())
        counts = [(each, self._survey.counts[each]) for each in _COUNTED]
        entries = _batched(self.detailed, 4 * PART_ROWS)
        for index, briefs in enumerate(entries):
            yield self._render("contents.html", briefs=briefs, is_first=not index, is_last=briefs is entries[-1])
        batches = _batched(rows, PART_ROWS)
        for index, batch in enumerate(batches):
            context = {"rows": batch, "counts": counts, "is_first": not index, "is_last": batch is batches[-1]}
            yield self._render("summary.html", **context)

    def _sheets(self, tick: Tick) -> Iterator[str]:
        run, html, was_long = self.record.run, "", False
        for number, brief in enumerate(self.detailed, 1):
            position = brief.position
            sheet = self._maker.sheet(run.member(position), run.members.typed(position), self._solved.get(position))
            is_long = len(sheet.entries) > _LONG_SHEET
            if len(html) > PART_SIZE:
                yield html
                html = ""
            starts_page = bool(html) and (is_long or was_long)
            html += str(
                render(
                    "sheet.html", self.options.lang, sheet=sheet, number=number, starts_page=starts_page, is_live=False
                )
            )
            was_long = is_long
            tick(number / len(self.detailed))
        if html:
            yield html


def _batched(items: Sequence[Any], size: int) -> list[Sequence[Any]]:
    return [items[start : start + size] for start in range(0, max(len(items), 1), size)]
