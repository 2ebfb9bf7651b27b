"""One member in one case: briefly for the summary, and in full."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from kijun.evaluate.run import MemberResult
from kijun.evaluate.status import Status
from kijun.inverse.solved import Solved
from kijun.report.checks import check_row
from kijun.report.entries import entries_of
from kijun.report.inference import headline, inference_of
from kijun.report.inputs import input_rows
from kijun.report.model import Brief, Outcome, Sheet
from kijun.report.references import References
from kijun.text import NO_TEXT
from kijun.typeset.drawing import drawings_of
from kijun.typeset.working import Working


@dataclass(frozen=True, kw_only=True)
class SheetMaker:
    references: References
    lang: str
    units: str
    is_live: bool = False  # for the studio: numbers lead to their steps, and there is no record

    def brief(self, member: MemberResult, solved: Solved | None = None) -> Brief:
        trace, working, audit = member.trace, self._working(member), self._audit(member)
        verdicts = list(trace.verdicts.values()) if trace and not trace.is_refused else []
        governing = trace.governing if trace and verdicts else None
        return Brief(
            position=member.position,
            id=member.id,
            case=member.case,
            calc=member.calc,
            title=trace.calculation.title if trace else NO_TEXT,
            outcome=Outcome(status=member.status, ratio=governing.ratio if governing else None, path=audit),
            governing=check_row(governing, working) if governing and working else None,
            waived=[check_row(verdict, working) for verdict in verdicts if verdict.waiver and working],
            faults=member.faults,
            has_checks=any(verdict.status > Status.WAIVED for verdict in verdicts),
            inferred=headline(solved, self.lang, audit) if solved else None,
            is_inferred=bool(solved and solved.adopted),
        )

    def sheet(self, member: MemberResult, typed: Mapping[str, str], solved: Solved | None = None) -> Sheet:
        brief, working = self.brief(member, solved), self._working(member)
        inference = inference_of(solved, self.lang, self._audit(member)) if solved else None
        if working is None:
            return Sheet(brief=brief, inference=None, inputs=(), pictures=(), entries=(), checks=(), not_applicable=())
        trace = working.trace
        notes = self.references.gather(trace)
        verdicts = () if trace.is_refused else trace.verdicts.values()
        applying = [check_row(each, working) for each in verdicts if each.status != Status.NOT_APPLICABLE]
        labels = {each.check.label for each in verdicts if each.status != Status.NOT_APPLICABLE}
        others = dict.fromkeys(each.check.label for each in verdicts if each.check.label not in labels)
        return Sheet(
            brief=brief,
            inference=inference,
            inputs=list(input_rows(working, typed, notes, solved.input.name if solved and solved.adopted else "")),
            pictures=drawings_of(trace, self.lang),
            entries=entries_of(working, notes),
            checks=applying,
            not_applicable=list(others),
        )

    def _audit(self, member: MemberResult) -> str:
        return "" if self.is_live else str(member.position)

    def _working(self, member: MemberResult) -> Working | None:
        if member.trace is None:
            return None
        audit = self._audit(member)
        return Working(trace=member.trace, lang=self.lang, units=self.units, is_linked=self.is_live, audit=audit)
