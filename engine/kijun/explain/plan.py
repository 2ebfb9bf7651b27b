"""Which of a member's values get a step of their own, and under which symbol."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator

from kijun.evaluate.judge import check_step
from kijun.evaluate.steps import Step
from kijun.evaluate.trace import Trace
from kijun.explain.naming import Naming, short_symbols
from kijun.graph import nodes as n


class Plan:
    def __init__(self, trace: Trace) -> None:
        self.trace, self.steps = trace, trace.steps
        self.readers: dict[str, set[str]] = {}
        uses = {name: step.uses for name, step in self.steps.items()}
        for reader, names in (uses | {check_step(name): each.uses for name, each in trace.verdicts.items()}).items():
            for name in names:
                self.readers.setdefault(name, set()).add(reader)
        self.origins: dict[str, str] = {}  # for a value that only repeats another, that one
        self.repeaters: dict[str, list[Step]] = {}  # the other way round
        self.choosers: dict[str, list[Step]] = {}  # those whose case is the only reason to work a value out
        self.asides: list[Step] = []  # those whose case needs no calculation: it is a row of the compact table
        self.steering: set[str] = set()
        self._firsts: dict[Hashable, str] = {}
        for step in self.steps.values():
            self._place(step)
        self.naming = Naming(trace.calculation, self.origins, self._symbols())

    def origin(self, name: str) -> str:
        return self.origins.get(name, name)

    def needs(self, name: str) -> Iterator[str]:
        """What must be printed before a value."""
        step = self.steps[name]
        for chooser in self.choosers.get(name, ()):
            yield from (used for used in chooser.uses if used != chooser.passes_on)
        yield from (used for used in step.uses if used not in step.value.through)

    def reached(self, names: Iterable[str]) -> set[str]:
        reached, pending = set(), list(names)
        while pending:
            if (name := pending.pop()) not in reached:
                reached.add(name)
                pending += self.steps[name].uses if name in self.steps else ()
        return reached

    def _place(self, step: Step) -> None:
        value = step.value
        if step.result is None or value.is_scope:
            return
        if origin := self._passed_on(step) or self._twin(step):
            self.origins[value.name] = origin
            self.repeaters.setdefault(origin, []).append(step)
        elif value.kind != "number" and value.name in self.readers and not any(use.applied for use in step.amendments):
            self.steering.add(value.name)

    def _passed_on(self, step: Step) -> str:
        name, passed = step.value.name, step.passes_on
        origin, tests = self.origin(passed), _tests(step)
        if not passed or (tests and step.value.kind != "number") or passed in step.value.through:
            return ""
        if not tests:
            return origin
        chain = [origin, *(each.value.name for each in self.repeaters.get(origin, ()))]
        others = {reader for each in chain for reader in self.readers.get(each, ())} - {*chain, name}
        is_same = self.trace.calculation.quantity(origin).symbol == step.value.symbol
        if origin in self.steps and (is_same or not others) and origin not in self.reached(n.names_in(*tests)):
            self.choosers.setdefault(origin, []).insert(0, step)
        elif self._compares(tests) and not is_same:
            return ""
        else:
            self.asides.append(step)
        return origin

    def _twin(self, step: Step) -> str:
        """Copies of a clause often work out the same value from the same operands; once is enough."""
        value = step.value
        if value.through or "." not in value.name:
            return ""
        read = (name for name in step.uses if name not in value.scopes)
        operands = tuple(self.origin(name) if self._is_number(name) else self.trace.result(name) for name in read)
        key = (value.block, value.name.rpartition(".")[2], step.cites, step.result, operands)
        first = self._firsts.setdefault(key, value.name)
        return "" if first == value.name else first

    def _is_number(self, name: str) -> bool:
        return self.trace.calculation.quantity(name).kind == "number"

    def _compares(self, tests: Iterable[n.Expr | None]) -> bool:
        for node in n.walk(*tests):
            if isinstance(node, n.Compare) and node.op[0] in "<>":
                return True
            step = self.steps.get(node.name) if isinstance(node, n.Ref) else None
            if step and step.value.kind != "number" and self._compares([*_tests(step), step.formula]):
                return True
        return False

    def _symbols(self) -> dict[str, str]:
        """A value that is worked out only to be chosen goes by the symbol of the choice."""
        printed = [use.input for use in self.trace.inputs.values()]
        own = {name: step.value for name, step in self.steps.items() if name not in self.origins}
        goes_by = {name: self.choosers[name][0].value if name in self.choosers else own[name] for name in own}
        short = short_symbols([*printed, *goes_by.values()])
        return short | {name: short.get(value.name, value.symbol) for name, value in goes_by.items()}


def _tests(step: Step) -> list[n.Expr]:
    choice = step.choice
    return [*choice.rejected, *([choice.when] if choice.when else [])] if choice else []
