"""One pass over all the members, for the summary, the design conditions and the appendices."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from kijun.evaluate.run import MemberResult
from kijun.evaluate.status import Status
from kijun.graph.model import Cite
from kijun.inverse.solved import Solved
from kijun.members.columns import Signed
from kijun.report.inference import cites_in
from kijun.report.model import Brief, Note
from kijun.report.references import plain_result
from kijun.report.sheets import SheetMaker
from kijun.text import Text


@dataclass(frozen=True)
class SummaryRow:
    brief: Brief
    cases: int  # how many the member has; 0 on a row that does not govern


class Survey:
    """Each table of conditions maps a distinct entry to the members that share it."""

    def __init__(self, maker: SheetMaker) -> None:
        self._maker = maker
        self._cases: dict[tuple[str, str], list[Brief]] = {}
        self.briefs: list[Brief] = []
        self.counts: Counter[Status] = Counter()
        self.unsolved = 0
        self.blocks: set[str] = set()
        self.calculations: dict[tuple[str, Text, Text], list[Brief]] = {}
        self.problems: dict[tuple[Status, Text], list[Brief]] = {}
        self.defaults: dict[tuple[Text, Text], list[Brief]] = {}
        self.decisions: dict[Note, list[Brief]] = {}
        self.waivers: dict[tuple[Text, tuple[Cite, ...], Signed], list[Brief]] = {}

    def add(self, member: MemberResult, solved: Solved | None) -> None:
        brief = self._maker.brief(member, solved)
        self.briefs.append(brief)
        self._cases.setdefault((member.id, member.calc), []).append(brief)
        self.counts[member.status] += 1
        for fault in member.faults:
            self.problems.setdefault((fault.status, fault.words), []).append(brief)
        for row in brief.waived:
            assert row.waiver
            self.waivers.setdefault((row.label, row.cites, row.waiver), []).append(brief)
        if solved:
            self.unsolved += not solved.passes
            self._maker.references.cite(cites_in(solved))
        if (trace := member.trace) is None:
            return
        calculation = trace.calculation
        self.blocks.add(calculation.block)
        self.calculations.setdefault((calculation.name, calculation.title, calculation.summary), []).append(brief)
        if trace.is_refused:
            return
        notes = self._maker.references.gather(trace)
        for name, use in trace.inputs.items():
            if use.is_used and use.origin == "default":
                self.defaults.setdefault((use.input.label, plain_result(use)), []).append(brief)
            for note in (note for note in notes.get(name, ()) if note.kind == "decision"):
                self.decisions.setdefault(note, []).append(brief)

    def rows(self) -> Iterator[SummaryRow]:
        """Each member's governing case, and then any other case that a reader must not miss."""
        for cases in self._cases.values():
            governing = max(cases, key=_severity)
            yield SummaryRow(governing, len(cases))
            others = (each for each in cases if each is not governing)
            yield from (SummaryRow(each, 0) for each in others if each.outcome.status != Status.OK or each.waived)

    def detailed(self, detail: str) -> list[Brief]:
        """Those whose steps are printed."""
        if detail == "governing":
            return sorted((max(cases, key=_severity) for cases in self._cases.values()), key=lambda each: each.position)
        if detail == "failing":
            return [brief for brief in self.briefs if brief.outcome.status != Status.OK]
        return self.briefs if detail == "all" else []


def _severity(brief: Brief) -> tuple[Status, float]:
    return brief.outcome.status, -math.inf if brief.outcome.ratio is None else brief.outcome.ratio
