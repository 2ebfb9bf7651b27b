"""A member's steps and checks in reading order."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from kijun.evaluate.status import Status
from kijun.evaluate.steps import Step, Verdict
from kijun.evaluate.trace import Trace
from kijun.report.checks import check_lines, fault_lines, full_label, outcome_of
from kijun.report.model import Entry, Note, Outcome
from kijun.report.references import check_key
from kijun.report.steps import concluded, condition_lines, conversion_lines, step_lines
from kijun.report.words import words
from kijun.text import Text
from kijun.typeset.boxes import bare
from kijun.typeset.facts import facts
from kijun.typeset.symbols import name_html, words_html
from kijun.typeset.working import Working

Notes = Mapping[str, Sequence[Note]]


def entries_of(working: Working, notes: Notes) -> list[Entry]:
    trace = working.trace
    entries: dict[str, Entry] = {}
    shown_as: dict[str, str] = {}  # a value that only repeats another is printed once
    for each in trace.reading_order:
        if isinstance(each, Verdict):
            if each.status != Status.NOT_APPLICABLE:
                entries[check_key(each)] = _check(each, working, notes)
        elif each.value.is_scope:
            entries[each.value.name] = _scope(each, working, notes)
        elif _repeats(each, working) and _merge(each, working, notes, entries, shown_as):
            shown_as[each.value.name] = shown_as.get(each.passes_on, each.passes_on)
        else:
            entries[each.value.name] = _step(each, working, notes)
    return _without_repeats(entries.values())


def _repeats(step: Step, working: Working) -> bool:
    if not step.passes_on or step.amendments:
        return False
    other = working.trace.calculation.quantity(step.passes_on)
    return other.unit == step.value.unit and name_html(other, "both") == name_html(step.value, "both")


def _merge(step: Step, working: Working, notes: Notes, entries: dict[str, Entry], shown_as: Mapping[str, str]) -> bool:
    """Puts the condition that chose a formula above that formula, if all that it tests is printed by then."""
    conditions, name = condition_lines(step, working), shown_as.get(step.passes_on, step.passes_on)
    if name not in entries:
        return not conditions
    order = list(entries)
    later = order[order.index(name) :]
    if any(shown_as.get(used, used) in later for used in step.uses if used != step.passes_on):
        return not conditions
    entry = entries[name]
    entries[name] = replace(
        entry,
        lines=list(dict.fromkeys([*conditions, *entry.lines])),
        cites=tuple(dict.fromkeys((*entry.cites, *step.cites))),
        notes=_sorted([*entry.notes, *notes.get(step.value.name, ())]),
    )
    return True


def _step(step: Step, working: Working, notes: Notes) -> Entry:
    value, inputs = step.value, working.trace.inputs
    own_faults = [fault for fault in step.faults if fault.name == value.name or fault.name in step.uses]
    return Entry(
        kind="step",
        name=value.name,
        label=full_label(value),
        cites=step.cites,
        notes=_sorted(note for name in (value.name, *filter(inputs.get, step.uses)) for note in notes.get(name, ())),
        lines=list(dict.fromkeys([*step_lines(step, working), *fault_lines(own_faults, working.lang)])),
        outcome=Outcome(status=step.status) if step.result is None else None,
    )


def _scope(step: Step, working: Working, notes: Notes) -> Entry:
    value, lines = step.value, []
    if step.result is not None and step.formula:
        verdict = words_html(words("in_scope") if step.result else Status.OUT_OF_SCOPE.label, working.lang)
        lines = [concluded(facts(step.formula, working), f"<b>{verdict}</b>")]
        lines += conversion_lines(step.formula)
    return Entry(
        kind="scope",
        name=value.name,
        label=words("scope") + Text("：", ": ") + full_label(value),
        cites=step.cites,
        notes=_sorted(notes.get(value.name, ())),
        lines=[*lines, *fault_lines(step.faults, working.lang)],
        outcome=Outcome(status=step.status) if step.result is None else None,
    )


def _check(verdict: Verdict, working: Working, notes: Notes) -> Entry:
    """A verdict carries the marks of everything that went into it."""
    behind = [check_key(verdict), *_reached(working.trace, verdict.uses)]
    return Entry(
        kind="check",
        name=verdict.check.name,
        label=full_label(verdict.check),
        cites=verdict.cites,
        notes=_sorted(note for name in behind for note in notes.get(name, ())),
        lines=list(check_lines(verdict, working)),
        outcome=outcome_of(verdict, working),
    )


def _reached(trace: Trace, names: Iterable[str]) -> set[str]:
    reached, pending = set(), list(names)
    while pending:
        if (name := pending.pop()) not in reached:
            reached.add(name)
            pending += trace.steps[name].uses if name in trace.steps else ()
    return reached


def _sorted(notes: Iterable[Note]) -> list[Note]:
    return sorted({note.mark: note for note in notes}.values(), key=lambda note: (note.mark[0], int(note.mark[1:])))


def _without_repeats(entries: Iterable[Entry]) -> list[Entry]:
    """Copies of a clause work out the same constant or test the same scope; once is enough."""
    distinct: dict[object, Entry] = {}
    for entry in entries:
        reading = tuple((each.tag, bare(each.html)) for each in entry.lines)
        distinct.setdefault(entry.name + "?" if entry.kind == "check" else (entry.label, entry.cites, reading), entry)
    return list(distinct.values())
