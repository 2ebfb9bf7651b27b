"""One step, check or row as it is printed, and the compact table of what else was tested."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from kijun.evaluate.judge import check_step
from kijun.evaluate.status import Status
from kijun.evaluate.steps import Step, Verdict
from kijun.explain import checks
from kijun.explain import notation as m
from kijun.explain.conditions import case_facts, facts, listed
from kijun.explain.notation import Math
from kijun.explain.plan import Plan
from kijun.explain.searches import search_views
from kijun.explain.steps import (
    amendment_grounds,
    concluded,
    condition_lines,
    conversion_lines,
    fault_lines,
    governs_lines,
    working_lines,
)
from kijun.explain.tree import CheckRow, Entry, Line, Note, Outcome, Proviso, ProvisoKind
from kijun.explain.working import Working
from kijun.graph import nodes as n
from kijun.graph.model import Cite, full_label
from kijun.text import Text

Notes = Mapping[str, Sequence[Note]]
_MOST_IN_A_CELL = 8  # nodes of a formula
_NEVER_IN_A_CELL = (n.Root, n.Search, n.Reduce, n.Extreme)


class Entries:
    def __init__(self, plan: Plan, working: Working, notes: Notes) -> None:
        self._plan, self._working, self._notes, self._trace = plan, working, notes, plan.trace
        self.in_rows: set[str] = set()  # worked out in the row of the one detailing check that needs it
        self.tabled: set[str] = set()  # the checks that are rows of a table

    def rests_on(self, verdict: Verdict) -> tuple[Note, ...]:
        return self._marks([check_step(verdict.check.name), *self._plan.reached(verdict.uses)])

    def of_columns(self, steps: Sequence[Step]) -> tuple[tuple[Cite, ...], tuple[Note, ...]]:
        cites = dict.fromkeys(cite for step in steps for cite in step.cites)
        return tuple(cites), self._marks(step.value.name for step in steps)

    def step(self, step: Step, with_group: bool) -> Entry:
        value, working = step.value, self._working
        faults = [fault for fault in step.faults if fault.name == value.name or fault.name in step.uses]
        lines = [*self._conditions(step, working), *working_lines(step, working), *fault_lines(faults)]
        is_shared = any(each.value.group != value.group for each in self._twins(step))
        lines += governs_lines(step, working)
        (cites, notes), (table, graph) = self._sources(step), search_views(step, working)
        return Entry(
            kind="step",
            name=value.name,
            label=full_label(value) if with_group and not is_shared else value.label,
            cites=cites,
            notes=notes,
            lines=tuple(dict.fromkeys(lines)),
            table=table,
            graph=graph,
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
        decided = (used for used in map(plan.origin, step.uses) if used in self._trace.calculation.inputs)
        marks = self._marks([name, *decided, *(each.value.name for each in (*repeaters, *told))])
        return tuple(dict.fromkeys((*step.cites, *borrowed))), marks

    def _newly_told(self) -> list[Step]:
        told = list(self._working.untold)
        self._working.untold.clear()
        return told

    def _marks(self, names: Iterable[str]) -> tuple[Note, ...]:
        notes = {note.mark: note for name in names for note in self._notes.get(name, ())}
        return tuple(sorted(notes.values(), key=lambda note: (note.mark[0], int(note.mark[1:]))))

    def _own_marks(self, name: str) -> tuple[Note, ...]:
        return self._marks([name, *(each.value.name for each in self._newly_told())])

    def scope(self, step: Step) -> Entry:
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

    def check(self, verdict: Verdict, working: Working) -> Entry:
        """`working` is that of the item which the verdict is about."""
        lines = (*checks.when_lines(verdict, working), *checks.check_lines(verdict, working))
        return Entry(
            kind="check",
            name=verdict.check.name,
            label=full_label(verdict.check),
            cites=verdict.cites,
            notes=self._own_marks(check_step(verdict.check.name)),
            lines=lines,
            outcome=checks.outcome_of(verdict),
        )

    def is_confirmed(self, verdict: Verdict) -> bool:
        return verdict.status == Status.OK and checks.is_confirmation(verdict.check, self._trace)

    def take_into_row(self, verdict: Verdict) -> None:
        """The sides of a check that one plain formula gives, and nothing else needs."""
        node, plan = verdict.check.comparison, self._plan
        for side in (node.left, node.right) if node and checks.is_judged(verdict) and not verdict.item else ():
            if not isinstance(side, n.Ref) or side.name not in plan.steps or side.name in plan.origins:
                continue
            step = plan.steps[side.name]
            parts = list(n.walk(step.formula))
            is_plain = len(parts) <= _MOST_IN_A_CELL and not any(isinstance(x, _NEVER_IN_A_CELL) for x in parts)
            is_own = plan.readers[side.name] == {check_step(verdict.check.name)} and side.name not in plan.repeaters
            if is_plain and is_own and not any(use.applied for use in step.amendments):
                self.in_rows.add(side.name)

    def row(self, verdict: Verdict, working: Working) -> CheckRow:
        self.tabled.add(verdict.check.name)
        working, node = replace(working, is_flat=True), verdict.check.comparison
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
                forms = working.chain(side, figure.number, node.unit)
                if isinstance(side, n.Ref) and side.name in self.in_rows:
                    step = self._plan.steps[side.name]
                    assert step.formula
                    forms += working.chain(step.formula, figure.number, node.unit)
                    lines += [*self._conditions(step, working), *conversion_lines(step.formula)]
                    cites += self._sources(step)[0]
                cells.append(m.equation([*forms, working.amount(figure, figure.number.value, node.unit)]))
            cells[1] = m.row(sides.sign, cells[1])
            lines += checks.closing_lines(verdict, working)
        told = [each.value.name for each in self._newly_told()]
        numbers = self._plan.reached(verdict.uses, lambda name: self._plan.steps[name].value.kind == "number")
        behind = [*told, *numbers]
        return replace(
            row,
            value=cells[0],
            limit=cells[1],
            lines=tuple(dict.fromkeys(lines)),
            cites=tuple(dict.fromkeys(cites)),
            notes=self._marks([check_step(verdict.check.name), *behind]),
        )

    def provisos(self) -> Iterator[Proviso]:
        plan, working = self._plan, replace(self._working, is_flat=True, said=None)

        def proviso(kind: ProvisoKind, name: str, label: Text, grounds: Math, cites: tuple[Cite, ...]) -> Proviso:
            notes = self._own_marks(name if kind in ("scope", "branch_taken") else "")
            return Proviso(kind=kind, name=name, label=label, grounds=grounds, cites=cites, notes=notes)

        for name, step in plan.steps.items():
            if step.value.is_scope and step.result is True:
                grounds = listed(facts(step.formula, working))
                grounds = listed([grounds, *(line.math for line in conversion_lines(step.formula))])
                yield proviso("scope", name, step.value.label, grounds, step.cites)
        for step in plan.asides:
            is_given = step.choice and step.choice.when == n.Given(step.passes_on) and not step.choice.rejected
            is_provided = any(cite.kind != "mechanics" for cite in step.value.cites)
            if is_given or not (is_provided or self._notes.get(step.value.name)):
                continue  # no clause made a choice here: the formulas name what they use
            grounds = m.row(working.naming.of(step.value.name), m.SPACE, m.Fenced(listed(case_facts(step, working))))
            yield proviso("branch_taken", step.value.name, full_label(step.value), grounds, step.value.cites)
        for name, step in plan.steps.items():
            for use in step.amendments if step.result is not None else ():
                if not use.applied:
                    amending = replace(working, before=use.before, before_name=working.naming.of(name))
                    grounds = amendment_grounds(use, amending)
                    yield proviso("proviso_not_applied", name, use.amendment.label, grounds, use.amendment.cites)
        verdicts = {} if self._trace.parent else self._trace.verdicts
        for name, verdict in verdicts.items():
            if verdict.status == Status.NOT_APPLICABLE and not verdict.check.per:
                for line in checks.when_lines(verdict, working):
                    self.tabled.add(name)
                    yield proviso("not_applicable", name, full_label(verdict.check), line.math, verdict.cites)
        for name, verdict in verdicts.items():
            if self.is_confirmed(verdict):
                self.tabled.add(name)
                grounds = listed(line.math for line in checks.when_lines(verdict, working) if not verdict.item)
                row = proviso("confirmed", name, full_label(verdict.check), grounds, verdict.cites)
                yield replace(
                    row, outcome=checks.outcome_of(verdict), notes=self._marks([check_step(name)]) + row.notes
                )
