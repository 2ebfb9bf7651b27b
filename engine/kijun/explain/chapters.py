"""A member's steps, lists and checks in reading order."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from kijun.evaluate.judge import check_step
from kijun.evaluate.status import Status
from kijun.evaluate.steps import Step, Verdict
from kijun.evaluate.trace import Trace
from kijun.explain.entries import Entries, Notes
from kijun.explain.inputs import OTHERS
from kijun.explain.items import drawn_from, item_keys, item_label, item_of, keys_of, loop_under, member_of
from kijun.explain.plan import Plan
from kijun.explain.steps import fault_lines
from kijun.explain.tables import Columns, source_lines, summary_table
from kijun.explain.tree import Chapter, Entry, Line, Proviso, Table
from kijun.explain.working import Working
from kijun.graph import nodes as n
from kijun.text import NO_TEXT, Text

_MOST_COLUMNS = 8  # of values that are worked out in a table


@dataclass(frozen=True)
class Listed:
    """Values of the items of one repeat that are printed together."""

    repeat: str
    names: list[str]


class Reading:
    """Each value is printed once, before whatever uses it. An item that is worked in full has a reading of its own."""

    def __init__(self, plan: Plan, working: Working, notes: Notes) -> None:
        self._plan, self._working, self._notes, self._trace = plan, working, notes, plan.trace
        self.entries = Entries(plan, working, notes)
        self._seen: set[str] = set()
        self._printed: set[str] = set()  # those of them that wait for nothing more
        self._order_of = {name: index for index, name in enumerate(plan.steps)}
        self._wanted: dict[str, None] = {}  # all that the part in hand needs
        self._verdicts: Sequence[Verdict] = ()  # and its checks
        self._following: list[str] = []  # the terms of a root or a search, which come after it
        self._begun: set[str] = set()  # the repeats that have had a table
        self._items: dict[Trace, Reading] = {}

    def chapters(self) -> list[Chapter]:
        trace, declared = self._trace, self._trace.calculation.chapters
        applying = {name: each for name, each in trace.verdicts.items() if each.status != Status.NOT_APPLICABLE}
        for name in (name for each in declared if each.is_detailing for name in each.checks if name in applying):
            self.entries.take_into_row(applying[name])
        chapters = []
        for chapter in declared:
            verdicts = [applying.pop(name) for name in chapter.checks if name in applying]
            order = self._order(
                [*self._as_needed(chapter.values), *(name for each in verdicts for name in each.uses)], verdicts
            )
            entries = list(self._drawn(order, is_titled=True))
            verdicts = [each for each in verdicts if not self.entries.is_confirmed(each)]
            if chapter.is_detailing:
                rows = tuple(self.entries.row(each, self._about(each)) for each in verdicts)
                chapters.append(Chapter(label=chapter.label, entries=tuple(entries), rows=rows))
            else:
                entries += [self.entries.check(each, self._about(each)) for each in verdicts]
                chapters.append(Chapter(label=chapter.label, entries=tuple(entries)))
        rest: list[Entry] = []
        for verdict in applying.values():
            rest += self._drawn(self._order(verdict.uses, [verdict], list(applying.values())))
            rest += [] if self.entries.is_confirmed(verdict) else [self.entries.check(verdict, self._about(verdict))]
        rest += self._drawn(self._order([*trace.results, *trace.steps], ()))
        chapters.append(Chapter(label=OTHERS if declared else NO_TEXT, entries=tuple(rest)))
        return [chapter for chapter in chapters if chapter.entries or chapter.rows]

    def provisos(self) -> Iterator[Proviso]:
        """After the chapters, so that a step has the first say on an answer."""
        yield from self.entries.provisos()
        for reading in self._items.values():
            yield from reading.provisos()

    def _as_needed(self, names: Iterable[str]) -> Iterator[str]:
        """The values of a whole copy come in the order in which they lead to its results."""
        needed = (name for name in names if name in self._order_of)
        for copy, run in groupby(needed, lambda name: name.rpartition(".")[0].partition(".")[0]):
            yield from sorted(run, key=lambda name: self._order_of[name] if copy else 0)

    def _order(
        self, names: Iterable[str], verdicts: Sequence[Verdict], later: Sequence[Verdict] = ()
    ) -> list[Step | Listed]:
        """A table also takes in what `later` checks need of its items."""
        names, self._verdicts = list(names), later or verdicts
        reached = self._plan.reached([*names, *(name for each in later for name in each.uses)])
        self._wanted = dict.fromkeys(name for name in self._plan.steps if name in reached)
        order: list[Step | Listed] = []
        scopes = [name for name in self._wanted if self._plan.holds(name)]
        for name in (*(each for each in names if each not in scopes), *scopes):
            self._following = [name]
            while self._following:
                order += self._visit([self._following.pop(0)])
        return order

    def _visit(self, names: Iterable[str]) -> Iterator[Step | Listed]:
        plan = self._plan
        for name in names:
            if name not in plan.steps or name in self._seen:
                continue
            step = plan.steps[name]
            if loop := loop_under(self._trace, step.value.per):
                yield from self._visit_items(loop, name)
                continue
            self._seen.add(name)
            yield from self._visit(plan.needs(name))
            self._printed.add(name)
            if plan.has_step(name) and name not in self.entries.in_rows:
                yield step
            self._following += step.uses if step.value.through else ()

    def _visit_items(self, loop: str, first: str) -> Iterator[Step | Listed]:
        """One table holds all that is wanted of the items, except what must wait for a sum over them."""
        plan, order = self._plan, self._order_of
        own = {name for name, step in plan.steps.items() if loop_under(self._trace, step.value.per) == loop}

        def outside(names: set[str]) -> list[str]:
            return sorted(names & order.keys() - own - self._printed, key=order.__getitem__)

        def unprinted(name: str) -> set[str]:
            return plan.behind(name, lambda each: each not in self._printed) - self._printed

        sources = n.names_in(*(part for each in drawn_from(self._trace, loop) for part in each.formulas))
        yield from self._visit(outside({*sources, *plan.behind(first, own.__contains__)}))
        is_plain = all(_is_plain(plan.steps[name], loop) for name in own)
        if not is_plain:  # an item that is worked in full stays in one piece, as far as it can
            for name in outside(plan.reached(own & self._wanted.keys() - self._seen, own.__contains__)):
                yield from self._visit(
                    [name] if unprinted(name).isdisjoint(self._seen) and not plan.holds(name) else []
                )
        if first in self._seen:
            return
        needs = {name: plan.behind(name, own.__contains__) for name in own & self._wanted.keys() - self._seen}
        behind = {name: unprinted(name) for name in outside({each for names in needs.values() for each in names})}
        waiting = {
            name for name, names in behind.items() if not (names.isdisjoint(own) and names.isdisjoint(self._seen))
        }
        ready = {name for name, names in needs.items() if names.isdisjoint(waiting)}
        if waiting and not is_plain:
            ready &= {each for name in waiting for each in behind[name]}
        ready |= (plan.behind(first, own.__contains__) | {first}) & own - self._seen
        self._seen |= ready
        yield from self._visit(outside({each for name in ready for each in needs.get(name, ())}))
        self._printed |= ready
        yield Listed(loop, sorted(ready, key=order.__getitem__))

    def _drawn(self, order: Sequence[Step | Listed], is_titled: bool = False) -> Iterator[Entry]:
        """Under a title, the one copy that it is about need not be named at every step."""
        groups = {each.value.group for each in order if isinstance(each, Step) and each.value.group}
        scopes = set()
        for each in order:
            if isinstance(each, Listed):
                yield from self._list(each)
            elif not each.value.is_scope:
                yield self.entries.step(each, with_group=not is_titled or len(groups) > 1)
            elif (key := (each.value.label, each.cites, each.faults)) not in scopes:
                scopes.add(key)
                yield self.entries.scope(each)

    def _list(self, listed: Listed) -> Iterator[Entry]:
        plan, trace, repeat = self._plan, self._trace, listed.repeat
        steps = [plan.steps[name] for name in listed.names if plan.has_step(name)]
        loop, items, is_first = trace.calculation.repeats[repeat], trace.items(repeat), repeat not in self._begun
        if not (steps or (is_first and loop.variables)):
            return
        self._begun.add(repeat)
        governing = [each.index for each in items if any(map(plan.focus.get(each, {}).get, listed.names))]
        wanted = {item: [name for name in listed.names if name in plan.wanted_of(item)] for item in items}
        is_plain = len(steps) <= _MOST_COLUMNS and all(_is_plain(step, repeat) for step in steps)
        if len(items) == 1 and wanted[items[0]] and any(isinstance(step.formula, n.Cases) for step in steps):
            is_plain = False  # one item's case is told better by its steps
        lines = list(source_lines(replace(self._working, is_flat=True), repeat)) if is_first else []
        if is_plain:
            columns = Columns(self._working, repeat, [step.value.name for step in steps], plan.totalled)
            lines += columns.lines()
            has_numbers = not steps or any(step.value.kind == "number" for step in steps)
            table = columns.table(governing if len(items) > 1 else ()) if has_numbers and items else None
        else:
            is_all_told = not items or (len(items) == 1 and wanted[items[0]])
            table = None if is_all_told else self._summary(listed, governing, is_first and bool(loop.variables))
        lines += fault_lines(dict.fromkeys(x for step in steps for x in step.faults if x in member_of(trace).faults))
        cites, notes = self.entries.of_columns(steps if is_plain else ())
        label = Text.join(filter(None, (NO_TEXT if trace.parent else loop.group, loop.label)), "：", ": ")
        if lines or table:
            name = listed.names[0]
            yield Entry(kind="list", name=name, label=label, cites=cites, notes=notes, lines=tuple(lines), table=table)
        for item in () if is_plain else items:
            yield from self._worked(item, wanted[item]) if wanted[item] and item in plan.of_items else ()

    def _summary(self, listed: Listed, governing: Sequence[int], has_new_variables: bool) -> Table | None:
        checks = [each.check for each in self._verdicts if {*n.names_in(each.check.condition)} & {*listed.names}]
        checks = [each for each in checks if loop_under(self._trace, each.per) == listed.repeat]
        shown = self._read_outside(listed, {check_step(each.name) for each in checks})
        if not (checks or has_new_variables or set(shown) - set(keys_of(self._trace, listed.repeat))):
            return None
        return summary_table(self._working, listed.repeat, shown[:_MOST_COLUMNS], checks, governing)

    def _worked(self, item: Trace, names: Sequence[str]) -> Iterator[Entry]:
        reading = self._of_item(item)
        entries = reading._drawn(reading._order(names, self._verdicts), is_titled=True)
        if worked := [replace(each, depth=each.depth + 1) for each in entries]:
            keys = item_keys(item, reading._working.naming)
            label = item_label(item, self._trace) + Text("の計算", ", worked in full")
            yield Entry(kind="item", name=names[0], label=label, lines=(Line(keys),) * bool(keys))
            yield from worked

    def _read_outside(self, listed: Listed, but: set[str]) -> list[str]:
        """What a summary shows: the values of the items that something outside them reads."""
        plan = self._plan
        inside = {name for name, step in plan.steps.items() if loop_under(self._trace, step.value.per) == listed.repeat}
        own = (name for name in listed.names if plan.steps[name].value.per == listed.repeat)
        read = (name for name in own if plan.readers.get(name, {""}) - inside - but)
        return [name for name in read if plan.steps[name].value.kind != "yes/no" and not plan.steps[name].value.is_list]

    def _of_item(self, item: Trace) -> Reading:
        if item not in self._items:
            plan = self._plan.of_items[item]
            steering = self._working.steering | plan.steering
            working = replace(self._working, trace=item, naming=plan.naming, steering=steering)
            self._items[item] = Reading(plan, working, self._notes)
        return self._items[item]

    def _about(self, verdict: Verdict) -> Working:
        """The working of the item that a check's verdict is about."""
        item, reading = item_of(self._trace, verdict), self
        path = [item]
        while path[0] is not self._trace and path[0].parent:
            path.insert(0, path[0].parent)
        for each in path[1:]:
            reading = reading._items.get(each, reading)
        return replace(reading._working, trace=item)


def _is_plain(step: Step, repeat: str) -> bool:
    """Whether a column and one formula say all about it."""
    value = step.value
    is_deep = any(isinstance(part, n.Root | n.Search | n.Reduce | n.Extreme | n.Nth) for part in n.walk(value.formula))
    return value.per == repeat and not (is_deep or value.is_list or value.amendments or value.is_scope)
