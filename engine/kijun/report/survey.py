"""One pass over all the members, for the summary, the design conditions and the appendices."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from kijun.evaluate.governing import severity
from kijun.evaluate.run import MemberResult
from kijun.evaluate.status import Notice, Standing, Status
from kijun.evaluate.steps import Step
from kijun.explain.checks import check_row
from kijun.explain.notation import Math, Symbol, equation, with_unit
from kijun.explain.references import References, given_value
from kijun.explain.tree import CheckRow, Note
from kijun.graph.model import Cite
from kijun.inverse.solved import Solved
from kijun.members.columns import Signed
from kijun.report.inference import cites_in
from kijun.report.model import Formula, Inlines, Span, Verdict
from kijun.report.pieces import figure_for, parts_checked, unit_for
from kijun.text import NO_TEXT, Text

RATING = "rating"  # a result of this name is printed beside the verdict
_MOST_NAMES, _MOST_RESULTS = 30, 4


@dataclass(frozen=True, kw_only=True)
class Brief:
    """One member in one case, as the summary shows it."""

    position: int
    id: str
    case: str
    calc: str
    title: Text
    status: Status
    standing: Standing
    ratio: float | None
    governing: CheckRow | None
    waived: Sequence[CheckRow]
    has_faults: bool
    notices: Sequence[Notice]
    results: Sequence[Math]  # the first few, of a member that checks nothing
    rating: tuple[Text, Math] | None
    part: Text  # what the governing check is about, where its label leaves that open
    solved: Solved | None

    @property
    def name(self) -> str:
        return f"{self.id}（{self.case}）" if self.case else self.id

    @property
    def is_inferred(self) -> bool:
        """Its verdict rests on an input that was not given."""
        return bool(self.solved and self.solved.adopted)

    @property
    def verdict(self) -> Verdict:
        is_status = self.standing not in (Standing.COMPUTED, Standing.WAIVED)
        return Verdict(self.standing, f"{self.position}/{'status' if is_status else 'standing'}")

    @property
    def is_plain(self) -> bool:
        return self.status == Status.OK and not (self.waived or self.notices or self.rating)


def brief_of(member: MemberResult, units: str, solved: Solved | None) -> Brief:
    trace = member.trace
    verdicts = list(trace.verdicts.values()) if trace and not trace.is_refused else []
    governing = trace.governing if trace and verdicts else None
    steps = (trace.steps[name] for name in trace.calculation.results if name in trace.steps) if trace else ()
    results = {step.value.name: step for step in steps if isinstance(step.result, float)}
    rating = results.pop(RATING, None)
    return Brief(
        position=member.position,
        id=member.id,
        case=member.case,
        calc=member.calc,
        title=trace.calculation.title if trace else NO_TEXT,
        status=member.status,
        standing=member.standing,
        ratio=governing.ratio if governing else None,
        governing=check_row(governing, trace, units) if governing and trace else None,
        waived=[check_row(verdict, trace, units) for verdict in verdicts if verdict.waiver and trace],
        has_faults=bool(member.faults),
        notices=member.notices,
        results=[_stated(step, units) for step in results.values() if member.standing == Standing.COMPUTED][
            :_MOST_RESULTS
        ],
        rating=(rating.value.label, _stated(rating, units)) if rating else None,
        part=parts_checked(trace.calculation).get(governing.check.name, NO_TEXT) if trace and governing else NO_TEXT,
        solved=solved,
    )


def _stated(step: Step, units: str) -> Math:
    figure = figure_for(step.value, step.result, f"values/{step.value.name}", units)
    return equation([Symbol(step.value.symbol), with_unit(figure, unit_for(step.value, units))])


def rating_parts(brief: Brief) -> Inlines:
    return [Span([brief.rating[0]], "bold"), " ", Formula(brief.rating[1], str(brief.position))] if brief.rating else []


def worst(briefs: Iterable[Brief]) -> Brief:
    return max(briefs, key=lambda brief: severity(brief.status, brief.ratio))


class Survey:
    """Each table of conditions maps a distinct entry to the members that share it."""

    def __init__(self, references: References, units: str) -> None:
        self._references, self._units = references, units
        self.briefs: list[Brief] = []
        self.cases: dict[tuple[str, str], list[Brief]] = {}  # of each member
        self.counts: Counter[Standing] = Counter()
        self.blocks: set[str] = set()
        self.calculations: dict[tuple[str, Text, Text], list[Brief]] = {}
        self.omitted: dict[Text, list[Brief]] = {}
        self.problems: dict[tuple[Status, Text], list[Brief]] = {}
        self.notices: dict[Notice, list[Brief]] = {}
        self.defaults: dict[tuple[Text, Math], list[Brief]] = {}
        self.decisions: dict[Note, list[Brief]] = {}
        self.waivers: dict[tuple[Text, tuple[Cite, ...], Signed, Status], list[Brief]] = {}

    def add(self, member: MemberResult, solved: Solved | None) -> None:
        brief = brief_of(member, self._units, solved)
        self.briefs.append(brief)
        self.cases.setdefault((member.id, member.calc), []).append(brief)
        self.counts[brief.standing] += 1
        for fault in member.faults:
            self.problems.setdefault((fault.status, fault.words), []).append(brief)
        for notice in member.notices:
            self.notices.setdefault(notice, []).append(brief)
            self._references.cite(notice.cites)
        if solved:
            self._references.cite(cites_in(solved))
        if (trace := member.trace) is None:
            return
        calculation = trace.calculation
        self.blocks.add(calculation.block)
        self.calculations.setdefault((calculation.name, calculation.title, calculation.summary), []).append(brief)
        if trace.is_refused:
            return
        for row in brief.waived:
            assert row.waiver
            self.waivers.setdefault((row.label, row.cites, row.waiver, trace.verdicts[row.name].unwaived), []).append(
                brief
            )
        for label in trace.omitted:
            self.omitted.setdefault(label, []).append(brief)
        notes = self._references.gather(trace)
        for name, use in trace.inputs.items():
            if use.is_used and use.origin == "default":
                self.defaults.setdefault((use.input.label, given_value(use)), []).append(brief)
            for note in (note for note in notes.get(name, ()) if note.kind == "decision"):
                self.decisions.setdefault(note, []).append(brief)

    def detailed(self, detail: str) -> list[Brief]:
        """Those whose steps are printed, with the cases of a member together."""
        every = [brief for cases in self.cases.values() for brief in cases]
        if detail == "governing":
            return [worst(cases) for cases in self.cases.values()]
        if detail == "failing":
            return [brief for brief in every if brief.status != Status.OK or brief.standing == Standing.WAIVED]
        if detail == "table":  # one in error has no steps to show the others by
            return [
                worst([each for each in kind if not each.has_faults] or kind) for kind in self.calculations.values()
            ]
        return every if detail == "all" else []

    def names(self, briefs: Sequence[Brief]) -> Text:
        """A member stands for all of its cases."""
        named = {brief.position for brief in briefs}
        if len(named) == len(self.briefs) and len(self.cases) > 3:
            return Text("すべて", "All")
        whole = {
            key
            for key in {(each.id, each.calc) for each in briefs}
            if all(x.position in named for x in self.cases[key])
        }
        names = list(dict.fromkeys(each.id if (each.id, each.calc) in whole else each.name for each in briefs))
        listed = ", ".join(names[:_MOST_NAMES])
        return Text.same(f"{listed} … (+{len(names) - _MOST_NAMES})" if len(names) > _MOST_NAMES else listed)
