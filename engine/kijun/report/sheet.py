"""One member in one case, in full: the tree of its explanation as the blocks of a report."""

from __future__ import annotations

from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from kijun.evaluate.run import MemberResult
from kijun.evaluate.status import Status
from kijun.explain import tree
from kijun.explain.notation import NOTHING
from kijun.report.lists import ListColumn, listed
from kijun.report.model import (
    Banner,
    Block,
    Cell,
    Cited,
    Figures,
    Formula,
    Grid,
    Heading,
    Inline,
    Inlines,
    Marked,
    Paragraph,
    Row,
    Span,
    Step,
    Verdict,
    Working,
)
from kijun.report.pieces import GAP, columns_of, member_anchor, ratio_cell, ratio_parts, widest
from kijun.report.survey import Brief, rating_parts
from kijun.report.svg import SMALLEST, fitted, in_rows, size_of
from kijun.report.words import words
from kijun.text import NO_TEXT, Text
from kijun.typeset.drawing import Picture, graph_svg

_NARROW_PICTURE, _FEW_INPUTS = 80, 12  # mm and rows: these stand side by side
_NARROW_TABLE, _SHORT_TABLE = 76, 24  # per cent, as stretched, and rows: this stands beside its plot
_MOST_NAMED = 12


def banner(brief: Brief, heading: Heading) -> Banner:
    owner = str(brief.position)
    outcome = [*ratio_parts(brief.ratio, brief.status, owner), GAP, brief.verdict]
    about: list[Inline] = [brief.title, GAP, Span([brief.calc], "small")]
    about += [GAP, Span([words("is_inferred")], "inferred")] if brief.is_inferred else []
    about += [GAP, Verdict(Status.WAIVED), f" {len(brief.waived)}"] if brief.waived else []
    about += [Span(rating_parts(brief), "line")] if brief.rating else []
    return Banner(heading, about, outcome)


def warnings_of(member: MemberResult, explanation: tree.Explanation) -> Iterator[Block]:
    for fault in member.faults:
        yield Paragraph([Verdict(fault.status), GAP, fault.words], "notice")
    for notice in explanation.notices:
        yield Paragraph([Span([words("notice")], "bold"), GAP, notice.words, Cited(notice.cites)], "notice")


@dataclass(frozen=True)
class Sheet:
    explanation: tree.Explanation
    lang: str
    owner: str = ""  # the member's position in the record, if there is one
    printed: Container[int] = ()  # the members that a link can lead to

    def checks(self, parts: Mapping[str, Text]) -> Iterator[Block]:
        """Under the `parts` that they are about. What all of them rest on is said once, below."""
        if not (rows := self.explanation.checks):
            return
        made = [row for row in rows if not row.waiver]
        shared = [note for note in made[0].notes if all(note in row.notes for row in made)] if made[1:] else []
        columns = [("check", 0), ("sides", 33), ("ratio", 9), ("status", 10)]
        table: list[Row] = []
        for part, own in groupby(rows, key=lambda row: parts.get(row.name)):
            table += [Row([Cell([part], columns=len(columns))], "group")] if part else []
            table += [self._check(row, shared) for row in own]
        yield Grid("checks", *columns_of(columns), table)
        if shared:
            yield Paragraph([words("all_rest_on"), Marked(shared)], "small")

    def given(self, pictures: Sequence[Picture]) -> Iterator[Block]:
        """The inputs and the drawings."""
        groups = self.explanation.inputs
        rows = [row for group in groups for row in self._inputs(group)]
        lists = [row for group in groups for row in group.rows if row.table]
        is_small = len(pictures) == 1 and SMALLEST * size_of(pictures[0].svg)[0] <= _NARROW_PICTURE
        if groups:
            yield Heading(3, "", words("inputs"))
        if is_small and 0 < len(rows) <= _FEW_INPUTS:
            yield Figures(fitted(pictures, _NARROW_PICTURE + 4), Grid("inputs", (46, 8, 46), (), rows))
            pictures = ()
        elif rows:
            yield Grid("inputs", (53, 6, 41), (), rows)
        for row in lists:
            assert row.table
            yield Step(kind="list", name=row.name, label=row.label, notes=row.notes, cites=row.cites, lines=())
            yield from self._table(row.table)
            if row.links:
                yield Paragraph(self._links(row))
        yield from map(Figures, in_rows(pictures))

    def chapters(self, number: str = "") -> Iterator[Block]:
        """`number` is the member's."""
        explanation = self.explanation
        for index, chapter in enumerate(explanation.chapters, 1):
            if chapter.label or number:
                numbered = f"{number}.{index}".lstrip(".") if chapter.label and not explanation.is_abridged else ""
                yield Heading(3, numbered, chapter.label or words("steps"))
            for entry in chapter.entries:
                yield from self._entry(entry)
            if chapter.rows:
                columns = [("item", 0), ("value", 17), ("limit", 25), ("status", 9), ("clause", 15)]
                yield Grid("checks", *columns_of(columns), [x for row in chapter.rows for x in self._detailing(row)])
        if explanation.provisos:
            yield Heading(3, "", words("provisos"))
            yield Grid("provisos", (66, 34), (), [self._proviso(each) for each in explanation.provisos])
        if labels := explanation.not_applicable:
            named = (
                Text.join(labels, en="; ") if len(labels) <= _MOST_NAMED else words("other_checks", count=len(labels))
            )
            yield Paragraph([Span([Status.NOT_APPLICABLE.label], "tag"), " ", named], "small")
        if explanation.omitted:
            yield Paragraph(
                [Span([Span([words("omitted")], "bold")], "tag"), " ", Text.join(explanation.omitted, en="; ")], "small"
            )

    def _path(self, outcome: tree.Outcome) -> str:
        return f"{self.owner}/{outcome.path}" if self.owner and outcome.path else ""

    def _verdict(self, outcome: tree.Outcome) -> Verdict:
        return Verdict(outcome.status, (path := self._path(outcome)) and f"{path}/status")

    def _outcome(self, outcome: tree.Outcome | None) -> Inlines:
        if outcome is None:
            return ()
        ratio = ratio_parts(outcome.ratio, outcome.status, self._path(outcome))
        return [*ratio, *GAP * bool(ratio), self._verdict(outcome)]

    def _check(self, row: tree.CheckRow, shared: Container[tree.Note]) -> Row:
        outcome = row.outcome
        sides = f"{row.waiver.by}: {row.waiver.reason}" if row.waiver else Formula(row.sides, self.owner)
        cells = [
            Cell([row.label, Cited(row.cites), Marked([note for note in row.notes if note not in shared])]),
            Cell([sides]),
            ratio_cell(outcome.ratio, outcome.status, self._path(outcome)),
            Cell([self._verdict(outcome)], "verdict"),
        ]
        return Row(cells, check=row.name)

    def _detailing(self, row: tree.CheckRow) -> Iterator[Row]:
        cells = [
            Cell([row.label, Marked(row.notes)]),
            Cell([Formula(row.value, self.owner)]),
            Cell([Formula(row.limit, self.owner)]),
            Cell([self._verdict(row.outcome)], "verdict"),
            Cell([Cited(row.cites)]),
        ]
        yield Row(cells, "continued" if row.lines else "", row.name)
        remarks: list[Inline] = []
        for line in row.lines:
            remarks += [GAP, Span([line.tag], "tag"), " ", Formula(line.math, self.owner), Cited(line.cites)]
        if remarks:
            yield Row([Cell([Span(remarks, "small")], columns=len(cells))])

    def _proviso(self, proviso: tree.Proviso) -> Row:
        said: list[Inline] = [
            Span([proviso.tag], "tag"),
            " ",
            proviso.label,
            Cited(proviso.cites),
            Marked(proviso.notes),
        ]
        grounds: list[Inline] = [Formula(proviso.grounds, self.owner), GAP] if proviso.grounds else []
        grounds += [self._verdict(proviso.outcome)] if proviso.outcome else []
        return Row([Cell(said), Cell(grounds)], check=proviso.name if proviso.outcome else "")

    def _inputs(self, group: tree.InputGroup) -> Iterator[Row]:
        rows = [row for row in group.rows if not row.table]
        if group.label and rows:
            yield Row([Cell([group.label], columns=3)], "group")
        for row in rows:
            symbol = [Cell([Formula(row.symbol)])] if row.symbol else []
            yield Row([Cell([row.label, Marked(row.notes)], columns=2 - len(symbol)), *symbol, Cell(self._value(row))])

    def _value(self, row: tree.InputRow) -> Inlines:
        parts: list[Inline] = [Span([words("is_inferred")], "inferred"), " "] if row.is_inferred else []
        parts.append(Formula(row.value, self.owner))
        parts += [" → ", Formula(row.used, self.owner)] if row.used else []
        parts += [" ", Span([row.remark], "tag")] if row.remark else []
        return [*parts, Cited(row.cites), *self._links(row)]

    def _links(self, row: tree.InputRow) -> Inlines:
        """To the members that it is taken from."""
        return [
            Span(["← ", link.words], "small line", link=member_anchor(link.position) * (link.position in self.printed))
            for link in row.links
        ]

    def _entry(self, entry: tree.Entry) -> Iterator[Block]:
        yield Step(
            kind=entry.kind,
            name=entry.name,
            label=entry.label,
            notes=entry.notes,
            cites=entry.cites,
            lines=[
                Working(Formula(line.math, self.owner), line.tag, line.cites, line.kind == "units")
                for line in entry.lines
            ],
            outcome=self._outcome(entry.outcome),
            depth=entry.depth,
        )
        tables = list(self._table(entry.table)) if entry.table else []
        plots = [Picture(NO_TEXT, svg)] if entry.graph and (svg := graph_svg(entry.graph)) else []
        table = tables[0] if plots and len(tables) == 1 else None
        if isinstance(table, Grid) and sum(table.widths) <= _NARROW_TABLE and len(table.rows) <= _SHORT_TABLE:
            whole = replace(table, widths=[100 * share / sum(table.widths) for share in table.widths])
            yield Figures(fitted(plots, _NARROW_PICTURE + 4), whole)
        else:
            yield from (*tables, *map(Figures, in_rows(plots)))

    def _table(self, table: tree.Table) -> Iterator[Block]:
        columns = [
            ListColumn(
                head.label,
                Formula(head.math),
                [[Formula(cell, self.owner) for cell in row.cells[at : at + 1]] for row in table.rows],
                widest((cell for row in table.rows for cell in row.cells[at : at + 1]), self.lang),
            )
            for at, head in enumerate(table.headings)
        ]
        if any(row.outcome for row in table.rows):
            columns.append(
                ListColumn(words("status"), Formula(NOTHING), [self._outcome(row.outcome) for row in table.rows], 6)
            )
        return listed(columns, [Row((), row.role) for row in table.rows], self.lang)
