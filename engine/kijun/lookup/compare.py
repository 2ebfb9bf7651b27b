"""What each pack says on one topic, side by side."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from kijun.evaluate.status import Status
from kijun.evaluate.steps import Step
from kijun.evaluate.trace import Trace, column_of
from kijun.explain.why import ERRATA
from kijun.graph import nodes as n
from kijun.graph.model import Amendment, Calculation, Cite, Input, Value
from kijun.graph.plain import plain_text
from kijun.graph.rulebook import Rulebook
from kijun.language.formulas import Name
from kijun.language.statements import Block
from kijun.lookup.narrowing import Narrowed, narrowed, reached, remaining
from kijun.lookup.topics import Subject, find_topic
from kijun.lookup.wording import both, bracketed
from kijun.members.columns import Batch, Column
from kijun.members.frames import batch_from_columns
from kijun.problems import refusal, suggest
from kijun.text import NO_TEXT, Text
from kijun.typeset.plain import result_text

MOST_ROWS = 40  # of one value; past this, choices are left open


@dataclass(frozen=True)
class Row:
    """One value, in one combination of the choices that it turns on."""

    block: Block
    whole: Calculation
    narrowed: Narrowed
    trace: Trace
    name: str

    @property
    def step(self) -> Step:
        return self.trace.step(self.name)

    @property
    def cites(self) -> tuple[Cite, ...]:
        """The value's own, unless it only passes another on."""
        return self.step.value.cites or self.step.cites

    @property
    def citation(self) -> Text:
        return Text.join(each.label for each in self.cites)

    @property
    def formula(self) -> n.Expr:
        return remaining(self.step.value.formula, self.trace)

    @property
    def open_inputs(self) -> list[Input]:
        lacking = (fault.name for fault in self.step.faults if fault.status == Status.INCOMPLETE)
        return [self.whole.inputs[name] for name in dict.fromkeys(lacking) if name in self.whole.inputs]

    @property
    def outcome(self) -> Text:
        step = self.step
        if step.result is not None:
            return result_text(step.result, step.value.unit)
        names = ", ".join(each.name for each in self.open_inputs)
        return Text(f"{names} による", f"depends on {names}") if step.status == Status.INCOMPLETE else step.status.label

    @property
    def working(self) -> n.Expr | None:
        """The formula, unless it is only the number again."""
        is_bare = self.step.result is not None and self.step.result == self.step.base and not n.names_in(self.formula)
        return None if is_bare else self.formula

    @property
    def open_values(self) -> list[Value]:
        """The values in the formula that have no number yet, each with what remains of its own formula."""
        values = self.trace.calculation.values
        lacking = (name for name in n.names_in(self.formula) if name in values and self.trace.result(name) is None)
        return [replace(values[name], formula=remaining(values[name].formula, self.trace)) for name in lacking]

    def conditions(self) -> list[Text]:
        assumed = Text("（既定）", " (default)")
        return [
            use.input.label
            + Text.same(": ")
            + result_text(use.result, use.input.unit)
            + (assumed if use.origin == "default" else NO_TEXT)
            for use in self.trace.inputs.values()
            if use.is_used and use.result is not None
        ]

    @property
    def notes(self) -> list[Text]:
        """All that a reader must know before using the number."""
        notes = [Text("適用範囲: ", "Only within its scope: ") + scope.label for scope in self.narrowed.scopes]
        for amendment, needs in self.narrowed.amendments:
            by, names = Text.join(each.label for each in amendment.cites), ", ".join(each.name for each in needs)
            notes.append(
                Text(
                    f"{by.ja}「{amendment.label.ja}」を適用する前の値。適用するには {names} を与える",
                    f"Before {by.en} ({amendment.label.en}); set {names} to apply it",
                )
            )
        for step in self.trace.steps.values():
            for amendment in self._applying(step):
                change = Text.same(f": {plain_text(amendment.formula, before=step.value.name)}")
                by = bracketed(Text.join(each.label for each in amendment.cites))
                notes.append(Text("適用: ", "Applies: ") + amendment.label + by + change)
            notes += [
                Text("正誤", "Erratum") + bracketed(ERRATA[e.certainty]) + Text.same(f": {e.text} → {e.used}")
                for e in step.value.errata
            ]
        faults = (fault for fault in self.step.faults if fault.status != Status.INCOMPLETE)
        return list(dict.fromkeys([*notes, *(fault.words for fault in faults)]))

    def _applying(self, step: Step) -> Iterator[Amendment]:
        """With the value still open, those too whose condition is already known to hold."""
        yield from (use.amendment for use in step.amendments if use.applied and use.after is not None)
        for each in step.value.amendments if step.base is None else ():
            looks_back = any(isinstance(node, n.Before) for node in n.walk(each.when))
            if each.when is None or (not looks_back and self.trace.evaluate(each.when)):
                yield each

    def as_json(self) -> dict[str, object]:
        step = self.step
        used = {name: use.result for name, use in self.trace.inputs.items() if use.is_used and use.result is not None}
        return {
            "clause": self.block.id,
            "citation": both(self.citation),
            "cites": list(dict.fromkeys(each.clause for each in step.cites)),
            "name": self.name,
            "label": both(step.value.label),
            "status": step.status.word,
            "value": getattr(step.result, "name", step.result),
            "unit": str(step.value.unit),
            "formula": plain_text(self.formula),
            "inputs": {name: getattr(result, "name", result) for name, result in used.items()},
            "open": [each.name for each in self.open_inputs],
            "notes": [both(note) for note in self.notes],
        }


@dataclass(frozen=True)
class Comparison:
    topic: Subject
    rows: Sequence[Row]
    inputs: Mapping[str, Input]  # all that can be set

    @cached_property
    def notes(self) -> list[Text]:
        return list(dict.fromkeys(note for row in self.rows for note in row.notes))

    def label_of(self, row: Row) -> Text:
        """With its clause's heading, where another clause of the pack has a value of the same label."""
        label = row.step.value.label
        others = (each for each in self.rows if each.block.pack == row.block.pack and each.block is not row.block)
        is_shared = any(each.step.value.label == label for each in others)
        return label + bracketed(row.block.title.text) if is_shared else label

    def as_json(self) -> dict[str, object]:
        rows = [row.as_json() for row in self.rows]
        return {"format": 1, "topic": self.topic.name, "label": both(self.topic.label), "values": rows}


def compare(book: Rulebook, topic: str, settings: Mapping[str, str] | None = None) -> Comparison:
    """`settings` are inputs as typed in a project file. A choice that is not set gives a row for each option."""
    subject, settings = find_topic(book, topic), settings or {}
    linked = []
    for block, line in subject.values:
        calculation, meanings = book.link(block, [Name(line.span, line.name)])
        names = reached(calculation, [meanings[line.name]])
        linked.append(
            (
                block,
                calculation,
                names[0],
                {name: calculation.inputs[name] for name in names if name in calculation.inputs},
            )
        )
    inputs = {name: each for *_, own in reversed(linked) for name, each in own.items()}
    for name in settings.keys() - inputs.keys():
        cause = Text(f"この主題の値は「{name}」によりません。", f"Nothing in this topic depends on '{name}'.")
        raise refusal(name[:60], cause, suggest(name, inputs) or Text("指定を外してください。", "Leave it out."))
    rows: list[Row] = []
    for block, calculation, name, own in linked:
        columns = read_settings(calculation, {key: typed for key, typed in settings.items() if key in own})
        rows += _rows(block, calculation, name, columns, MOST_ROWS)
    return Comparison(subject, rows, inputs)


def read_settings(calculation: Calculation, settings: Mapping[str, str]) -> dict[str, Column]:
    if not settings:
        return {}
    batch = batch_from_columns(calculation, {name: [typed] for name, typed in settings.items()})
    trace = Trace(batch, 0)
    for fault in trace.faults if trace.is_refused else ():
        raise refusal(fault.name, fault.cause, fault.mend)
    given = {name: column for name, column in batch.columns.items() if column.missing is None or not column.missing[0]}
    for name in (name for name in settings if name not in given):
        raise refusal(name, Text("値がありません。", "No value is given."), Text("値を書いてください。", "Give one."))
    return given


def _rows(block: Block, whole: Calculation, name: str, columns: dict[str, Column], room: int) -> Iterator[Row]:
    narrow = narrowed(whole, name, columns)
    row = Row(block, whole, narrow, Trace(Batch(narrow.calculation, 1, columns), 0), name)
    deciding = [whole.inputs[each] for each in n.names_in(row.formula) if each in whole.inputs]
    choice = next(
        (each for each in (*deciding, *row.open_inputs) if each.kind != "number" and each in row.open_inputs), None
    )
    answers: Sequence[n.Option | bool] = (choice.options or (False, True)) if choice else ()
    if choice is None or len(answers) > room:
        yield row
        return
    for answer in answers:
        yield from _rows(block, whole, name, columns | {choice.name: column_of(answer)}, room // len(answers))
