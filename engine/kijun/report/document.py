"""The whole report, section by section."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from kijun.evaluate.run import MemberResult
from kijun.explain.member import explain_member
from kijun.explain.references import References
from kijun.explain.tree import Explanation
from kijun.report.appendices import appendix_blocks, appendix_headings
from kijun.report.conditions import condition_blocks
from kijun.report.inference import inference_panel
from kijun.report.model import Block, Contents, Cover, Heading, Panel, Paragraph, Section, Span
from kijun.report.options import Options
from kijun.report.pieces import member_anchor, once, parts_checked
from kijun.report.record import Record
from kijun.report.sheet import Sheet, banner, warnings_of
from kijun.report.summary import summary_blocks
from kijun.report.survey import Brief, Survey
from kijun.report.tabled import Tabled
from kijun.report.words import words
from kijun.text import NO_TEXT, Text
from kijun.typeset.drawing import Picture, drawings_of

Tick = Callable[[float], None]  # takes the share of a task that is done
_MOST_KEPT = 1000  # traces, from the survey until their members are printed
_FEW_MEMBERS = 3  # the contents list their chapters


@dataclass(frozen=True)
class _FirstCase:
    heading: Heading
    explanation: Explanation
    pictures: Sequence[Picture]


class Document:
    def __init__(self, record: Record, options: Options, tick: Tick = lambda done: None) -> None:
        self.record, self.options = record, options
        self.project = record.run.members.project
        self.title = self.project.title or words("report")
        self._references = References(record.book)
        self._survey = survey = Survey(self._references, options.units)
        self._kept: dict[int, MemberResult] = {}
        solved = record.solution.solved if record.solution else {}
        for member in record.run:
            survey.add(member, solved.get(member.position))
            if len(self._kept) < _MOST_KEPT and options.detail != "none":
                self._kept[member.position] = member
            tick(member.position / len(record.run))
        self._references.note_gaps()
        self._clauses, self._notes = self._references.clauses, self._references.notes
        used = {block.partition(":")[0] for block in (*survey.blocks, *(clause.id for clause in self._clauses))}
        self._packs = [pack for name, pack in record.packs.items() if name in used or not pack.built_in]
        self.detailed = survey.detailed(options.detail)
        kinds = list(survey.calculations.values()) if options.detail == "table" else []
        self._kinds = {kind[0].calc: kind for kind in kinds if len(kind) > 1}
        self._printed = {brief.position for briefs in (self.detailed, *kinds) for brief in briefs}

    @property
    def cover(self) -> Cover:
        project, lang, edited, wanted = self.project, self.options.lang, self.record.edited, self.options.wanted
        notices = [("rules/edited", words("edited_rules", packs=", ".join(edited)))] if edited else []
        if wanted:
            name = wanted.replace("＝", "=").partition("=")[0].strip()
            notices.append(("rules/inferred", words("inferred_report", name=name)))
        particulars = {
            "structure": project.structure,
            "client": project.client,
            "document": Text.same(project.document),
            "revision": Text.same(project.revision),
            "date": Text.same(project.date),
            "standards": Text.same(", ".join(once(pack.manifest.short, lang) for pack in self._packs)),
        }
        return Cover(
            notices=notices,
            kind=words("report") if project.title else NO_TEXT,
            title=self.title,
            particulars=[(words(key), value) for key, value in particulars.items()],
            seals=[words(role) for role in ("designed", "checked", "approved")],
        )

    def sections(self, tick: Tick = lambda done: None) -> Iterator[Section]:
        """A member's is made only when it is asked for, unless the contents need its chapters."""
        options, survey = self.options, self._survey
        summary, conditions, members = (
            Heading(1, str(number), words(key), key)
            for number, key in enumerate(("summary", "conditions", "members"), 1)
        )
        headings = self._member_headings()
        sheets = self._sheets(members, headings, tick)
        listed = [heading for own in headings for heading in own]
        if len(self.detailed) <= _FEW_MEMBERS:
            made = list(sheets)
            chapters = [x for each in made for x in each.blocks if isinstance(x, Heading) and x.level == 3 and x.number]
            listed = sorted((*listed, *chapters), key=lambda heading: [int(part) for part in heading.number.split(".")])
            sheets = iter(made)
        contents = Contents([summary, conditions, *[members] * bool(listed), *listed, *appendix_headings(options.lang)])
        how = [Paragraph([words(key)], "small") for key in ("reading_figures", "reading_units", "reading_marks")]
        reading = Panel("reading", [Paragraph([Span([words("reading")], "bold")]), *how])
        yield Section("contents", [Heading(1, "", words("contents")), contents, reading])
        yield Section("results", list(summary_blocks(survey, summary, self._printed, options.detail)))
        yield Section("conditions", [conditions, *condition_blocks(self.record, survey, self._packs, options)])
        yield from sheets
        references = self._references
        yield Section(
            "appendices", list(appendix_blocks(self.record, references.clauses, references.notes, options.lang))
        )

    def _member_headings(self) -> list[list[Heading]]:
        """For each member that is worked in full, its own and that of any table which follows it."""
        headings, number = [], 0
        for brief in self.detailed:
            own = [
                Heading(
                    2, f"3.{(number := number + 1)}", Text.same(brief.name), member_anchor(brief.position), brief.title
                )
            ]
            if brief.calc in self._kinds:
                title = words("tabled", title=brief.title)
                own.append(Heading(2, f"3.{(number := number + 1)}", title, f"table-{brief.position}"))
            headings.append(own)
        return headings

    def _member(self, position: int) -> MemberResult:
        return self._kept.pop(position, None) or self.record.run.member(position)

    def _sheets(self, chapter: Heading, headings: Sequence[Sequence[Heading]], tick: Tick) -> Iterator[Section]:
        first_cases: dict[tuple[str, str], _FirstCase] = {}
        for index, (brief, (heading, *of_table)) in enumerate(zip(self.detailed, headings, strict=True)):
            member = self._member(brief.position)
            yield Section("member", [*[chapter] * (not index), *self._sheet(brief, member, heading, first_cases)])
            if of_table and member.trace:
                tabled = Tabled(member.trace, self.options.lang, self.options.units)
                for each in self._kinds[brief.calc]:
                    tabled.add(each, self._member(each.position), self.record.run.members.typed(each.position))
                yield Section("tabled", [*of_table, *tabled.blocks(brief)])
            tick((index + 1) / len(headings))

    def _sheet(
        self, brief: Brief, member: MemberResult, heading: Heading, first_cases: dict[tuple[str, str], _FirstCase]
    ) -> Iterator[Block]:
        lang, solved, key = self.options.lang, brief.solved, (brief.id, brief.calc)
        explanation, pictures, first = Explanation(), [], first_cases.get(key)
        if member.trace:
            typed = self.record.run.members.typed(brief.position)
            inferred = solved.input.name if solved and solved.adopted else ""
            earlier = first.explanation if first else None
            explanation = explain_member(member.trace, self._references, self.options.units, typed, inferred, earlier)
            pictures = [
                each
                for each in dict.fromkeys(drawings_of(member.trace, lang))
                if not (first and each in first.pictures)
            ]
        if not first and explanation.whole:
            first_cases.clear()  # the cases of a member come together
            first_cases[key] = _FirstCase(heading, explanation, pictures)
        sheet = Sheet(explanation, lang, str(brief.position), self._printed)
        yield banner(brief, heading)
        yield from warnings_of(member, explanation)
        if solved:
            yield inference_panel(solved, sheet.owner)
        yield from sheet.checks(parts_checked(member.trace.calculation) if member.trace else {})
        if first and explanation.is_abridged:
            note = words("abridged", number=first.heading.number, name=first.heading.title)
            yield Paragraph([Span([note], link=first.heading.anchor)], "small")
        yield from sheet.given(pictures)
        for block in sheet.chapters(heading.number):
            is_listed = isinstance(block, Heading) and block.number and len(self.detailed) <= _FEW_MEMBERS
            yield (
                replace(block, anchor=f"chapter-{block.number}") if is_listed and isinstance(block, Heading) else block
            )
