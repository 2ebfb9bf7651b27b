"""A member's steps and checks in reading order, and the compact table of what else was tested."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from kijun.evaluate.judge import check_step
from kijun.evaluate.status import Status
from kijun.evaluate.steps import Step, Verdict
from kijun.explain import checks
from kijun.explain import notation as m
from kijun.explain.conditions import case_facts, facts, listed
from kijun.explain.inputs import OTHERS
from kijun.explain.naming import full_label
from kijun.explain.notation import Math
from kijun.explain.plan import Plan
from kijun.explain.steps import (
    amendment_grounds,
    concluded,
    condition_lines,
    conversion_lines,
    fault_lines,
    working_lines,
)
from kijun.explain.tree import Chapter, CheckRow, Entry, Line, Note, Outcome, Proviso, ProvisoKind
from kijun.explain.working import Working
from kijun.graph import nodes as n
from kijun.graph.model import Cite
from kijun.text import NO_TEXT, Text

Notes = Mapping[str, Sequence[Note]]
_MOST_IN_A_CELL = 8  # nodes of a formula


class Reading:
    """Each value is printed once, before whatever uses it."""

    def __init__(self, plan: Plan, working: Working, notes: Notes) -> None:
        self._plan, self._working, self._notes, self._trace = plan, working, notes, plan.trace
        self._seen: set[str] = set()
        self._in_rows: set[str] = set()  # worked out in the row of the one detailing check that needs it
        self._told = 0  # how many of the answers that conditions explained have had their marks printed
        self.tabled: set[str] = set()  # the checks that are rows of a table

    def chapters(self) -> list[Chapter]:
        trace, calculation = self._trace, self._trace.calculation
        declared = calculation.chapters
        applying = {name: each for name, each in trace.verdicts.items() if each.status != Status.NOT_APPLICABLE}
        detailing = [
            applying[name] for each in declared if each.is_detailing for name in each.checks if name in applying
        ]
        self._in_rows = {name for verdict in detailing for name in self._own_sides(verdict)}
        chapters = []
        for chapter in declared:
            verdicts = [applying.pop(name) for name in chapter.checks if name in applying]
            order = [*self._visit(chapter.values), *self._visit(name for each in verdicts for name in each.uses)]
            entries = self._entries(order if chapter.is_detailing else [*order, *verdicts], is_titled=True)
            rows = [self._row(each) for each in verdicts if chapter.is_detailing and not self._is_confirmed(each)]
            chapters.append(Chapter(label=chapter.label, entries=entries, rows=tuple(rows)))
        rest: list[Step | Verdict] = []
        for verdict in applying.values():
            rest += [*self._visit(verdict.uses), verdict]
        rest += self._visit(trace.steps)
        chapters.append(Chapter(label=OTHERS if declared else NO_TEXT, entries=self._entries(rest, is_titled=False)))
        return [chapter for chapter in chapters if chapter.entries or chapter.rows]

    def provisos(self) -> list[Proviso]:
        """After the chapters, so that a step has the first say on an answer."""
        distinct: dict[object, Proviso] = {}
        for each in self._provisos():
            key = each.name if each.outcome else (each.kind, each.cites, each.label, m.reading(each.grounds))
            distinct.setdefault(key, each)
        return list(distinct.values())

    def rests_on(self, verdict: Verdict) -> tuple[Note, ...]:
        return self._marks([check_step(verdict.check.name), *self._plan.reached(verdict.uses)])

    def _visit(self, names: Iterable[str]) -> Iterator[Step]:
        plan = self._plan
        for name in names:
            if name in plan.steps and name not in self._seen:
                self._seen.add(name)
                step = plan.steps[name]
                yield from self._visit(plan.needs(name))
                has_no_step = name in plan.origins or name in plan.steering or name in self._in_rows
                if not (has_no_step or (step.value.is_scope and step.result)):
                    yield step
                yield from self._visit(step.uses)  # the terms of a root follow it

    def _entries(self, order: Sequence[Step | Verdict], is_titled: bool) -> tuple[Entry, ...]:
        """Under a chapter's title, the one copy that it is about need not be named at every step."""
        groups = {each.value.group for each in order if isinstance(each, Step) and each.value.group}
        entries: dict[object, Entry] = {}
        for each in order:
            if isinstance(each, Verdict):
                if not self._is_confirmed(each):
                    entries[check_step(each.check.name)] = self._check(each)
            elif each.value.is_scope:
                entries.setdefault((each.value.label, each.cites, each.faults), self._scope(each))
            else:
                entries[each.value.name] = self._step(each, with_group=not is_titled or len(groups) > 1)
        return tuple(entries.values())

    def _step(self, step: Step, with_group: bool) -> Entry:
        value, working = step.value, self._working
        faults = [fault for fault in step.faults if fault.name == value.name or fault.name in step.uses]
        lines = [*self._conditions(step, working), *working_lines(step, working), *fault_lines(faults)]
        is_shared = any(each.value.group != value.group for each in self._twins(step))
        cites, notes = self._sources(step)
        return Entry(
            kind="step",
            name=value.name,
            label=full_label(value) if with_group and not is_shared else value.label,
            cites=cites,
            notes=notes,
            lines=tuple(dict.fromkeys(lines)),
            outcome=Outcome(status=step.status) if step.result is None else None,
        )

    def _twins(self, step: Step) -> list[Step]:
        return [each for each in self._plan.repeaters.get(step.value.name, ()) if not each.passes_on]

    def _conditions(self, step: Step, working: Working) -> list[Line]:
        flat = replace(working, is_flat=True)
        if not (choosers := self._plan.choosers.get(step.value.name)):
            return condition_lines(step, flat)
        grounds = listed(fact for each in (*choosers, step) for fact in case_facts(each, flat))
        return [Line(grounds, "branch_taken")] if grounds else []

    def _sources(self, step: Step) -> tuple[tuple[Cite, ...], tuple[Note, ...]]:
        """With those of the values that repeat it, and of the answers that it has just explained."""
        plan, name = self._plan, step.value.name
        repeaters = [each for each in plan.repeaters.get(name, ()) if each not in plan.asides]
        own = [each for each in repeaters if each.choice or "." not in each.value.name]
        told = self._newly_told()
        borrowed = (cite for each in (*own, *told) for cite in each.value.cites if cite.kind != "mechanics")
        decided = (used for used in map(plan.origin, step.uses) if used in self._trace.inputs)
        marks = self._marks([name, *decided, *(each.value.name for each in (*repeaters, *told))])
        return tuple(dict.fromkeys((*step.cites, *borrowed))), marks

    def _newly_told(self) -> list[Step]:
        told = list(self._working.stated)[self._told :]
        self._told += len(told)
        return [self._plan.steps[name] for name in told]

    def _marks(self, names: Iterable[str]) -> tuple[Note, ...]:
        notes = {note.mark: note for name in names for note in self._notes.get(name, ())}
        return tuple(sorted(notes.values(), key=lambda note: (note.mark[0], int(note.mark[1:]))))

    def _own_marks(self, name: str) -> tuple[Note, ...]:
        return self._marks([name, *(each.value.name for each in self._newly_told())])

    def _scope(self, step: Step) -> Entry:
        lines = fault_lines(step.faults)
        if step.result is not None:
            outside = m.Words(Status.OUT_OF_SCOPE.label, is_result=True)
            lines += [concluded(facts(step.formula, self._working), outside), *conversion_lines(step.formula)]
        return Entry(
            kind="scope",
            name=step.value.name,
            label=Text("適用範囲：", "Scope: ") + full_label(step.value),
            cites=step.cites,
            notes=self._own_marks(step.value.name),
            lines=tuple(lines),
            outcome=Outcome(status=step.status) if step.result is None else None,
        )

    def _check(self, verdict: Verdict) -> Entry:
        lines = (*checks.when_lines(verdict, self._working), *checks.check_lines(verdict, self._working))
        return Entry(
            kind="check",
            name=verdict.check.name,
            label=full_label(verdict.check),
            cites=verdict.cites,
            notes=self._own_marks(check_step(verdict.check.name)),
            lines=lines,
            outcome=checks.outcome_of(verdict),
        )

    def _is_confirmed(self, verdict: Verdict) -> bool:
        return verdict.status == Status.OK and checks.is_confirmation(verdict.check, self._trace)

    def _own_sides(self, verdict: Verdict) -> Iterator[str]:
        """The sides of a check that one plain formula gives, and nothing else needs."""
        node, plan = verdict.check.comparison, self._plan
        for side in (node.left, node.right) if node and checks.is_judged(verdict) else ():
            if not isinstance(side, n.Ref) or side.name not in plan.steps or side.name in plan.origins:
                continue
            step = plan.steps[side.name]
            parts = list(n.walk(step.formula))
            is_plain = len(parts) <= _MOST_IN_A_CELL and not any(isinstance(x, n.Root | n.Reduce) for x in parts)
            is_own = plan.readers[side.name] == {check_step(verdict.check.name)} and side.name not in plan.repeaters
            if is_plain and is_own and not any(use.applied for use in step.amendments):
                yield side.name

    def _row(self, verdict: Verdict) -> CheckRow:
        self.tabled.add(verdict.check.name)
        working, node = replace(self._working, is_flat=True), verdict.check.comparison
        row = checks.check_row(verdict, self._trace, working.units)
        lines, cites = checks.when_lines(verdict, working), list(row.cites)
        if node is None or (sides := checks.sides_of(verdict)) is None:
            lines += checks.check_lines(verdict, working)
            stated = next((line for line in lines if line.kind == "working"), None)
            lines = [line for line in lines if line is not stated]
            cells = [stated.math if stated else m.NOTHING, m.NOTHING]
        else:
            cells = []
            for side, figure in zip((node.left, node.right), sides.figures(checks.path_of(verdict)), strict=True):
                forms = working.chain(side, figure.number)
                if isinstance(side, n.Ref) and side.name in self._in_rows:
                    step = self._plan.steps[side.name]
                    assert step.formula
                    forms += working.chain(step.formula, figure.number)
                    lines += [*self._conditions(step, working), *conversion_lines(step.formula)]
                    cites += self._sources(step)[0]
                cells.append(m.equation([*forms, working.amount(figure, figure.number.value, node.unit)]))
            cells[1] = m.row(sides.sign, cells[1])
            lines += checks.closing_lines(verdict)
        self._newly_told()  # the row lists all that it rests on
        return replace(
            row,
            value=cells[0],
            limit=cells[1],
            lines=tuple(dict.fromkeys(lines)),
            cites=tuple(dict.fromkeys(cites)),
            notes=self.rests_on(verdict),
        )

    def _provisos(self) -> Iterator[Proviso]:
        plan, working = self._plan, replace(self._working, is_flat=True)

        def proviso(kind: ProvisoKind, name: str, label: Text, grounds: Math, cites: tuple[Cite, ...]) -> Proviso:
            notes = self._own_marks(name if kind in ("scope", "branch_taken") else "")
            return Proviso(kind=kind, name=name, label=label, grounds=grounds, cites=cites, notes=notes)

        for name, step in plan.steps.items():
            if step.value.is_scope and step.result:
                grounds = listed(facts(step.formula, working))
                grounds = listed([grounds, *(line.math for line in conversion_lines(step.formula))])
                yield proviso("scope", name, step.value.label, grounds, step.cites)
        for step in plan.asides:
            if step.choice and step.choice.when == n.Given(step.passes_on) and not step.choice.rejected:
                continue  # an input is used because it is given
            grounds = m.row(listed(case_facts(step, working)), m.ARROW, working.naming.of(step.value.name))
            yield proviso("branch_taken", step.value.name, full_label(step.value), grounds, step.value.cites)
        for name, step in plan.steps.items():
            for use in step.amendments if step.result is not None else ():
                if not use.applied:
                    amending = replace(working, before=use.before, before_name=working.naming.of(name))
                    grounds = amendment_grounds(use, amending)
                    yield proviso("proviso_not_applied", name, use.amendment.label, grounds, use.amendment.cites)
        for name, verdict in self._trace.verdicts.items():
            if verdict.status == Status.NOT_APPLICABLE:
                for line in checks.when_lines(verdict, working):
                    self.tabled.add(name)
                    yield proviso("not_applicable", name, full_label(verdict.check), line.math, verdict.cites)
        for name, verdict in self._trace.verdicts.items():
            if self._is_confirmed(verdict):
                self.tabled.add(name)
                grounds = listed(line.math for line in checks.when_lines(verdict, working))
                row = proviso("confirmed", name, full_label(verdict.check), grounds, verdict.cites)
                yield replace(
                    row, outcome=checks.outcome_of(verdict), notes=self._marks([check_step(name)]) + row.notes
                )
