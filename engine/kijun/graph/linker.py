"""Links a calculation, or one clause, with all that it reaches."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from kijun.graph import nodes as n
from kijun.graph.amendments import build_amendments
from kijun.graph.arrangement import arranged
from kijun.graph.checker import Checker
from kijun.graph.checks import CheckCollector
from kijun.graph.copies import Copy
from kijun.graph.definitions import Definer, define
from kijun.graph.drawings import build_drawing
from kijun.graph.heads import cite, cites_of, errata_of, uncited
from kijun.graph.inputs import build_input
from kijun.graph.library import Found, Library, site_of
from kijun.graph.list_functions import not_a_value
from kijun.graph.model import Calculation, Drawing, Input, Value
from kijun.graph.names import Entry, Names
from kijun.graph.ordering import in_order, repeat_step
from kijun.graph.placing import placed
from kijun.graph.remarks import RemarkCollector
from kijun.language.formulas import Name
from kijun.language.source import Span, TooLarge
from kijun.language.statements import Block, DirectionLine, ValueLine
from kijun.problems import KijunError, Problem
from kijun.text import NO_TEXT, Text


class Linker:
    def __init__(self, library: Library, root: Block, bar_table: Callable[[Block, Name], Calculation]) -> None:
        self._library, self._root, self._bar_table = library, root, bar_table
        self._top = Copy(library, root)
        self._names = Names(library, self._top)
        self._inputs: dict[str, Input] = {}
        self._values: dict[str, Value] = {}
        self._spans: dict[str, Span] = {}
        self._value_scopes: dict[str, tuple[str, ...]] = {}
        self._result_conditions: dict[str, n.Expr] = {}
        self._problems: list[Problem] = []
        self.meanings: dict[str, str] = {}  # the quantity that each of `also` turned out to be

    def link(self, also: Sequence[Name] = ()) -> Calculation:
        """`also` are further names to link, although no check or result needs them."""
        root, site = self._root, site_of(self._root)
        self._library.levels(root)
        for line in root.inputs:
            with self._noting():
                self._names.of(self._top, Found(site, line), site)
        for loop in root.loops:
            with self._noting():
                self._under(self._top, root, loop.name)
        scopes = self._scopes(self._top, root)
        results = self._results()
        collector = CheckCollector(self._names, self._scopes, self._noting)
        collector.collect(self._top, root)
        drawings = self._drawings(self._top)
        directions: dict[DirectionLine, n.Expr | None] = {}
        for direction in root.directions:
            with self._noting():
                directions[direction] = self._names.checker(self._top, site).optional_condition(direction.when)
        remarks = RemarkCollector(self._names, collector, self._noting)
        self._drain(remarks)
        # Those that the block can see go first: the others may be inputs that they bring in.
        for name in sorted(also, key=lambda each: "." not in each.name and not self._library.find(site, each)):
            with self._noting():
                is_linked = name.name in self._names.entries and name.name not in root.names
                self.meanings[name.name] = name.name if is_linked else self._reach(name)
            self._drain(remarks)
        if self._problems:
            raise KijunError(*dict.fromkeys(self._problems))
        loops = self._names.loops
        spans = self._spans | {repeat_step(name): span for name, span in loops.spans.items()}
        values = in_order(self._values, self._value_scopes, spans, loops.repeats)
        fields = {name: self._inputs.pop(name) for name, each in tuple(self._inputs.items()) if each.per}
        for records in [each for each in self._inputs.values() if each.name in loops.repeats]:
            own = tuple(each for each in fields.values() if each.per == records.name)
            self._inputs[records.name] = replace(records, fields=own)
        linked_remarks = remarks.remarks()
        elements = (*self._inputs.values(), *values.values(), *collector.checks.values(), *linked_remarks)
        cites = [
            *(c for e in elements for c in e.cites),
            *(c for v in values.values() for a in v.amendments for c in a.cites),
        ]
        calculation = Calculation(
            name=root.public_name,
            block=root.id,
            title=root.title.text,
            summary=root.summary.text if root.summary else NO_TEXT,
            inputs=self._in_form_order(),
            values=values,
            checks=collector.checks,
            results=results,
            scopes=scopes,
            drawings=tuple(drawings),
            blocks=tuple(
                filter(None, dict.fromkeys((root.id, *(e.block for e in elements), *(c.clause for c in cites))))
            ),
            result_conditions=self._result_conditions,
            repeats=loops.repeats,
            fields=fields,
            remarks=linked_remarks,
            warnings=tuple(self._names.warnings),
        )
        pinned = {name for name, entry in self._names.entries.items() if entry.line.loop}
        return arranged(placed(calculation, pinned), self._library, root, directions)

    @contextmanager
    def _noting(self) -> Iterator[None]:
        """Goes on after an error, so that all of them are reported at once."""
        try:
            yield
        except TooLarge:
            raise
        except KijunError as error:
            self._problems += error.problems

    def _drawings(self, copy: Copy, when: n.Expr | None = None) -> list[Drawing]:
        drawings: list[Drawing] = []
        for block in (copy.root, *(used for used in self._library.used_by(copy.root) if not used.is_calc)):
            for figure in block.figures:
                with self._noting():
                    drawing = build_drawing(figure, partial(self._under, copy, block))
                    label = Text.join(filter(None, (copy.group, drawing.label)), "・", ": ")
                    drawings.append(replace(drawing, label=label, per=self._under(copy, block, "")[1], when=when))
        for line in copy.root.shows:
            with self._noting():
                own = self._names.checker(copy, site_of(copy.root)).optional_condition(line.when)
                for name in line.names:
                    inner = self._names.enter(copy, site_of(copy.root), Name(name.span, f"{name.name}."))[0]
                    if inner is copy:
                        raise self._library.unknown(site_of(copy.root), name)
                    drawings += self._drawings(inner, n.Logic("and", when, own) if when and own else when or own)
        return drawings

    def _under(self, copy: Copy, block: Block, loop: str) -> tuple[Checker, str]:
        site = site_of(block, loop)
        return self._names.checker(copy, site), self._names.loops.per(copy, site)

    def _in_form_order(self) -> dict[str, Input]:
        """Clause by clause as written, nearest first; last, what is confirmed and what bars already say."""
        blocks = ["", *(block.id for block in self._library.visible(self._root))]
        ranks = {
            block: rank for rank, block in enumerate(dict.fromkeys(blocks + [i.block for i in self._inputs.values()]))
        }

        def place(each: Input) -> tuple[bool, bool, int, str, int]:
            span, is_read = self._spans[each.name], each.bars is not None and each.bars.source != each.name
            return is_read, each.role == "confirm", ranks[each.block], span.source.name, span.start

        return {each.name: each for each in sorted(self._inputs.values(), key=place)}

    def _reach(self, name: Name) -> str:
        typed = self._names.resolve(self._top, site_of(self._root), name)
        ref = typed.expr
        while isinstance(ref, n.Each):
            ref = ref.of
        if not isinstance(ref, n.Ref):
            raise not_a_value(name, typed.holder) if typed.holder else self._library.unknown(site_of(self._root), name)
        return ref.name

    def _results(self) -> tuple[str, ...]:
        root, results = self._root, []
        decisions = [line for line in root.inputs if line.role == "decide"]
        is_stated = bool(root.results or root.conditional_results)
        for name in root.results if is_stated else [Name(line.span, line.name) for line in (*root.values, *decisions)]:
            with self._noting():
                results.append(self._reach(name))
        for name, when in root.conditional_results:
            with self._noting():
                results.append(self._reach(name))
                self._result_conditions[results[-1]] = self._names.checker(self._top, site_of(root)).condition(when)
        for amend in () if is_stated else root.amends:
            for target in amend.targets:
                with self._noting():
                    ref = self._names.of(self._top, self._library.amended(root, amend, target), site_of(root)).expr
                    results += n.names_in(ref)
        return tuple(dict.fromkeys(results))

    def _scopes(self, copy: Copy, block: Block) -> tuple[str, ...]:
        names = tuple(f"{copy.prefix}scope:{block.id}#{index + 1}" for index in range(len(block.scopes)))
        for name, scope in zip(names, block.scopes, strict=True):
            if name in self._spans:
                continue
            self._spans[name] = scope.span
            with self._noting():
                self._values[name] = Value(
                    name=name,
                    label=scope.label.text,
                    block=block.id,
                    group=copy.group,
                    cites=cites_of(self._library, site_of(block), scope),
                    errata=errata_of(block),
                    symbol="",
                    per=self._names.loops.per(copy, site_of(block)),
                    kind="yes/no",
                    formula=self._names.checker(copy, site_of(block)).condition(scope.condition),
                    is_scope=True,
                )
        return names

    def _drain(self, remarks: RemarkCollector) -> None:
        self._build_pending()
        while remarks.collect():
            self._build_pending()

    def _build_pending(self) -> None:
        while self._names.pending:
            entry = self._names.entries[self._names.pending.popleft()]
            self._spans[entry.head.name] = entry.line.span
            with self._noting():
                if entry.is_input:
                    self._inputs[entry.head.name] = build_input(entry, self._names, self._bar_table)
                else:
                    self._values[entry.head.name] = self._value(entry)

    def _value(self, entry: Entry) -> Value:
        head, copy, line = entry.head, entry.copy, entry.line
        fields = vars(head).copy()
        if entry.formula is not None:
            return Value(**fields, formula=entry.formula)
        if copy.parent and copy.caller and line.name in copy.bindings:
            checker = self._names.checker(copy.parent, copy.caller)
            formula = Definer(head, checker).result(copy.bindings[line.name])
            caller = copy.caller.block
            cited = caller if caller and not caller.is_calc else copy.root
            fields.update(cites=(cite(self._library, cited),), errata=())
        elif isinstance(line, ValueLine) and entry.site.block:
            formula = define(head, line, self._names.checker(copy, entry.site))
            self._value_scopes[head.name] = self._scopes(copy, entry.site.block)
            if not head.cites and not _only_passes_on(formula):
                raise uncited(line.span)
        if not isinstance(line, ValueLine):
            return Value(**fields, formula=formula)
        amendments = build_amendments(entry, line, self._names)
        return Value(**fields, formula=formula, amendments=amendments, topic=line.topic.name if line.topic else "")


def _only_passes_on(formula: n.Expr) -> bool:
    if isinstance(formula, n.Cases):
        return all(_only_passes_on(branch.result) for branch in formula.branches)
    return isinstance(formula.operand if isinstance(formula, n.Convert) else formula, n.Ref | n.Each | n.OutOfScope)
