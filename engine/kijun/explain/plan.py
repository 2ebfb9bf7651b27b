"""Which of a member's values get a step of their own, and under which symbol."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping

from kijun.evaluate.judge import check_step
from kijun.evaluate.status import Status
from kijun.evaluate.steps import Result, Step
from kijun.evaluate.trace import Trace
from kijun.explain.items import formulas_of, item_of, items_down_to, items_read
from kijun.explain.naming import Naming, short_symbols
from kijun.graph import nodes as n
from kijun.graph.functions import REDUCTIONS

_MOST_WORKED = 3


class Plan:
    def __init__(self, trace: Trace, outer: Plan | None = None) -> None:
        """With `outer`, for an item: of just what is read there."""
        self.trace, self.steps = trace, _steps_of(trace, outer.wanted_of(trace)) if outer else trace.steps
        # For each item, the names that are read of it, and whether it governs there.
        self.focus: dict[Trace, dict[str, bool]] = outer.focus if outer else {}
        self.totalled: set[str] = set()  # values of items that are simply added up
        self.readers: dict[str, set[str]] = {name: {""} for name in self.focus.get(trace, ())}
        verdicts = {} if outer else trace.verdicts
        uses = {name: step.uses for name, step in self.steps.items()}
        for reader, names in (uses | {check_step(name): each.uses for name, each in verdicts.items()}).items():
            for name in names:
                self.readers.setdefault(name, set()).add(reader)
        self.origins: dict[str, str] = (
            {**outer.origins} if outer else {}
        )  # for a value that only repeats another, that one
        self.repeaters: dict[str, list[Step]] = {}  # the other way round
        self.choosers: dict[str, list[Step]] = {}  # those whose case is the only reason to work a value out
        self.asides: list[Step] = []  # those whose case needs no calculation: it is a row of the compact table
        self.steering: set[str] = set()
        self._firsts: dict[Hashable, str] = {}
        self._holding = set(filter(self.holds, self.steps))
        asked = [name for name, governs in self.focus.get(trace, {}).items() if governs] if outer else trace.results
        asked = [*asked, *(name for verdict in verdicts.values() for name in verdict.uses)]
        decisive = self.reached(asked, lambda name: name not in self._holding)
        for step in self.steps.values():
            self._place(step)
            if step.value.per == trace.repeat:  # no item is worked in full for the sake of a scope that holds
                self._look_into(trace, step.value.name in decisive, *formulas_of(step))
            if outer:  # what it reads of the item that it was drawn from
                drawn = (
                    name for name in step.uses if name in trace.calculation.values and trace.home_of(name) is not trace
                )
                self._focus_on((trace, name, step.value.name in decisive) for name in drawn)
        for verdict in verdicts.values():
            if (
                verdict.status != Status.NOT_APPLICABLE
                and (item := item_of(trace, verdict)).repeat == verdict.check.per
            ):
                self._look_into(item, True, verdict.check.condition)
                self._focus_on((item, name, True) for name in item.verdict(verdict.check).uses if item.parent)
        for name in () if outer else trace.results:
            self._focus_on((item, name, False) for item in items_down_to(trace, trace.calculation.quantity(name).per))
        symbols = {**outer.naming.symbols, **self._symbols()} if outer else self._symbols()
        self.naming: Naming = Naming(trace.calculation, self.origins, symbols)
        self.of_items: dict[Trace, Plan] = outer.of_items if outer else {}  # those that may be worked in full
        if outer is None:
            self._plan_items()

    def _plan_items(self) -> None:
        """Where an item governs, it also shows how the others' terms of a sum are found. One item may read another."""
        planned: dict[Trace, int] = {}
        while due := [item for item, read in self.focus.items() if planned.get(item) != len(read) + sum(read.values())]:
            for item in sorted(due, key=lambda each: len(each.calculation.lineage(each.repeat))):
                read = self.focus[item]
                planned[item] = len(read) + sum(read.values())
                outer = self if item.parent is self.trace else item.parent and self.of_items.get(item.parent)
                if outer and self.is_worked(item):
                    self.of_items[item] = Plan(item, outer)

    def is_worked(self, item: Trace) -> bool:
        return bool(self.wanted_of(item))

    def wanted_of(self, item: Trace) -> list[str]:
        """What it governs. The terms of a sum are worked in the item that governs most.

        If none does, they are in each item that adds something; of many, in the first.
        """

        def weight(each: Trace) -> int:
            return sum(self.focus.get(each, {}).values())

        def counts(each: Trace) -> bool:
            own = (name for name in self.focus.get(each, ()) if each.calculation.values[name].per == each.repeat)
            return any(map(each.result, own))

        siblings = item.parent.items(item.repeat) if item.parent else (item,)
        if weight(foremost := max(siblings, key=weight)):
            shown = [foremost]
        elif len(shown := list(filter(counts, siblings)) or [foremost]) > _MOST_WORKED:
            shown = shown[:1]
        return [name for name, governs in self.focus.get(item, {}).items() if governs or item in shown]

    def has_step(self, name: str) -> bool:
        step = self.steps[name]
        value, repeat = step.value, self.trace.calculation.repeats.get(step.value.per)
        if name in self.origins or name in self.steering or (repeat and name in repeat.variables):
            return False
        if isinstance(value.formula, n.Position):
            return False
        return not self.holds(name)

    def _look_into(self, trace: Trace, is_decisive: bool, *formulas: n.Expr | None) -> None:
        if not trace.calculation.repeats:
            return
        self._focus_on((item, name, governs and is_decisive) for item, name, governs in items_read(trace, *formulas))
        for node in n.walk(*formulas):
            is_total = isinstance(node, n.Reduce) and REDUCTIONS[node.function].of_none == 0 and not node.where
            if isinstance(node, n.Reduce) and is_total and isinstance(node.body, n.Each):
                names = n.names_in(node.body) if isinstance(node.body.of, n.Ref) and not node.body.of.via else ()
                self.totalled.update(name for name in names if trace.calculation.quantity(name).per == node.body.repeat)

    def _focus_on(self, read: Iterable[tuple[Trace, str, bool]]) -> None:
        for item, name, governs in read:
            if name not in item.calculation.values:
                continue
            home = item.home_of(name)
            while home.parent:
                names = self.focus.setdefault(home, {})
                names[name], home = names.get(name, False) or governs, home.parent

    def origin(self, name: str) -> str:
        return self.origins.get(name, name)

    def needs(self, name: str) -> Iterator[str]:
        """What must be printed before a value."""
        step = self.steps[name]
        for chooser in self.choosers.get(name, ()):
            yield from (used for used in chooser.uses if used != chooser.passes_on)
        yield from (used for used in step.uses if used not in step.value.through and not self.holds(used))

    def holds(self, name: str) -> bool:
        """Whether it is a scope that holds, which no step need wait for."""
        return name in self.steps and self.steps[name].value.is_scope and _holds(self.steps[name].result)

    def behind(self, name: str, follows: Callable[[str], bool]) -> set[str]:
        """The value and all that it must wait for, as far as `follows` leads."""
        return self.reached([name], lambda each: follows(each) and not self.holds(each)) - self._holding

    def reached(self, names: Iterable[str], follows: Callable[[str], bool] = bool) -> set[str]:
        reached, pending = set(), list(names)
        while pending:
            if (name := pending.pop()) not in reached:
                reached.add(name)
                pending += self.steps[name].uses if name in self.steps and follows(name) else ()
        return reached

    def _place(self, step: Step) -> None:
        value = step.value
        if step.result is None or value.is_scope:
            return
        if value.per != self.trace.repeat:  # each item may take a case of its own
            passed = step.formula if isinstance(step.formula, n.Ref) and not value.amendments else None
            if passed and self._is_same_in_items(step, passed):
                self.origins[value.name] = self.origin(passed.name)
        elif origin := self._passed_on(step) or self._twin(step):
            self.origins[value.name] = origin
            self.repeaters.setdefault(origin, []).append(step)
        elif value.kind != "number" and not any(use.applied for use in step.amendments):
            is_wanted = value.name in self.trace.calculation.results and value.name not in self.readers
            self.steering.update([value.name] * (not is_wanted))

    def _is_same_in_items(self, step: Step, passed: n.Ref) -> bool:
        """Not so where it is a loop's variable, or keeps an outer item's field apart from an inner one's."""
        calculation = self.trace.calculation
        has_loops = any(each.per == step.value.per for each in calculation.repeats.values())
        return calculation.quantity(passed.name).is_list == step.value.is_list and not (passed.via and has_loops)

    def _passed_on(self, step: Step) -> str:
        name, passed = step.value.name, step.passes_on
        origin, tests = self.origin(passed), _tests(step)
        if not passed or (tests and step.value.kind != "number") or passed in step.value.through:
            return ""
        if isinstance(step.formula, n.Ref) and not self._is_same_in_items(step, step.formula):
            return ""
        if not tests:
            return origin
        chain = [origin, *(each.value.name for each in self.repeaters.get(origin, ()))]
        others = {reader for each in chain for reader in self.readers.get(each, ())} - {*chain, name}
        is_same = self.trace.calculation.quantity(origin).symbol == step.value.symbol
        is_own = origin in self.steps and self.steps[origin].value.per == self.trace.repeat
        if is_own and (is_same or not others) and origin not in self.reached(n.names_in(*tests)):
            self.choosers.setdefault(origin, []).insert(0, step)
        elif turns_on_numbers(self.trace, tests, "<>") and not is_same:
            return ""
        else:
            self.asides.append(step)
        return origin

    def _twin(self, step: Step) -> str:
        """Copies of a clause often work out the same value from the same operands; once is enough."""
        value = step.value
        if value.through or value.is_list:
            return ""
        read = (name for name in step.uses if name not in value.scopes)
        operands = tuple(self.origin(name) if self._is_number(name) else self.trace.result(name) for name in read)
        key = (value.block, value.per, value.name.rpartition(".")[2], step.cites, step.result, operands)
        first = self._firsts.setdefault(key, value.name)
        return "" if first == value.name else first

    def _is_number(self, name: str) -> bool:
        return self.trace.calculation.quantity(name).kind == "number"

    def _symbols(self) -> dict[str, str]:
        """A value that is worked out only to be chosen goes by the symbol of the choice."""
        quantity, repeat = self.trace.calculation.quantity, self.trace.repeat
        if repeat:
            printed = [
                quantity(name) for name in dict.fromkeys(map(self.origin, self.readers)) if name not in self.steps
            ]
        else:
            printed = [each for use in self.trace.inputs.values() for each in use.input.fields or [use.input]]
        own = {name: step.value for name, step in self.steps.items() if name not in self.origins}
        goes_by = {name: self.choosers[name][0].value if name in self.choosers else own[name] for name in own}
        shared = {name for name, steps in self.repeaters.items() if any(not each.passes_on for each in steps)}
        short = short_symbols([*printed, *goes_by.values()], repeat, shared)
        return {name: symbol for name, symbol in short.items() if not repeat or name in own} | self._chosen_symbols(
            short
        )

    def _chosen_symbols(self, short: Mapping[str, str]) -> dict[str, str]:
        return {name: short.get(first.value.name, first.value.symbol) for name, (first, *_) in self.choosers.items()}


def turns_on_numbers(trace: Trace, tests: Iterable[n.Expr | None], signs: str = "<>=!") -> bool:
    """Whether conditions compare numbers, themselves or through the answers that they ask for."""
    for node in n.walk(*tests):
        if isinstance(node, n.Reduce) or (isinstance(node, n.Compare) and node.op[0] in signs):
            return True
        value = trace.calculation.values.get(node.name) if isinstance(node, n.Ref) else None
        if value and value.kind != "number" and turns_on_numbers(trace, formulas_of(trace.step(value.name)), signs):
            return True
    return False


def _steps_of(item: Trace, names: Iterable[str]) -> dict[str, Step]:
    steps: dict[str, Step] = {}
    seen: set[str] = set()

    def visit(name: str) -> None:
        if name in item.calculation.values and name not in seen and item.home_of(name) is item:
            seen.add(name)
            step = item.step(name)
            for used in sorted(step.uses, key=step.value.through.__contains__):
                if used in step.value.through:
                    steps[name] = step
                visit(used)
            steps[name] = step

    for name in list(names):
        visit(name)
    return steps


def _holds(result: Result) -> bool:
    """An item that did not need a scope has no answer for it."""
    return all(each is None or _holds(each) for each in result) if isinstance(result, tuple) else result is True


def _tests(step: Step) -> list[n.Expr]:
    choice = step.choice
    return [*choice.rejected, *([choice.when] if choice.when else [])] if choice else []
