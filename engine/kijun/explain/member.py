"""The whole explanation of one member in one load case."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import takewhile

from kijun.evaluate.status import Status
from kijun.evaluate.trace import Trace
from kijun.explain import notation as m
from kijun.explain.chapters import Reading
from kijun.explain.checks import check_row
from kijun.explain.inputs import input_groups
from kijun.explain.naming import Naming
from kijun.explain.plan import Plan
from kijun.explain.references import References
from kijun.explain.tree import Entry, Explanation, InputGroup, Line, Proviso, Remark
from kijun.explain.working import Working
from kijun.text import Text

_AS_ABOVE = Line(m.Words(Text("同上", "as above")), "branch_taken")


def explain_member(
    trace: Trace,
    references: References,
    units: str = "both",
    typed: Mapping[str, str] | None = None,
    inferred: str = "",
    earlier: Explanation | None = None,
) -> Explanation:
    """`inferred` names the input that was solved for. What the `earlier` load case has printed is left out."""
    notices = tuple(Remark(each.words, each.cites) for each in trace.notices)
    if trace.is_refused:
        inputs = input_groups(Working(trace, Naming(trace.calculation)), typed or {}, {}, inferred)
        return Explanation(notices=notices, inputs=tuple(inputs))
    plan, notes = Plan(trace), references.gather(trace)
    for name in trace.inputs:  # an input carries the marks of the values that only repeat it
        repeaters = (each.value.name for each in plan.repeaters.get(name, ()) if each not in plan.asides)
        notes[name] = list(dict.fromkeys(note for each in (name, *repeaters) for note in notes.get(each, ())))
    working = Working(trace, plan.naming, units, frozenset(plan.steering), said=set())
    reading = Reading(plan, working, notes)
    chapters, provisos = reading.chapters(), _distinct(reading.provisos())
    inputs = input_groups(working, typed or {}, notes, inferred)
    applying = [each for each in trace.verdicts.values() if each.status != Status.NOT_APPLICABLE]
    told = {each.check.label for name, each in trace.verdicts.items() if each.status or name in reading.entries.tabled}
    whole = Explanation(
        notices=notices,
        checks=tuple(
            replace(check_row(each, trace, units), notes=reading.entries.rests_on(each))
            for each in applying
            if each.check.name not in reading.entries.tabled or each.status != Status.OK or each is trace.governing
        ),
        inputs=tuple(inputs),
        chapters=tuple(chapters),
        provisos=tuple(provisos),
        not_applicable=tuple(
            dict.fromkeys(x.check.label for x in trace.verdicts.values() if x.check.label not in told)
        ),
        omitted=tuple(trace.omitted),
    )
    lines = [line for chapter in chapters for entry in chapter.entries for line in entry.lines]
    lines += [line for chapter in chapters for row in chapter.rows for line in row.lines]
    references.cite(cite for cited in (notices, provisos, lines) for each in cited for cite in each.cites)
    shown = whole if earlier is None or not earlier.whole else _differing(whole, set(earlier.whole))
    chapters = [replace(each, entries=tuple(_without_echoes(each.entries))) for each in shown.chapters]
    return replace(shown, chapters=tuple(chapters), whole=tuple(_pieces(whole)))


def _distinct(provisos: Iterable[Proviso]) -> list[Proviso]:
    distinct: dict[object, Proviso] = {}
    for each in provisos:
        key = each.name if each.outcome else (each.kind, each.label, m.reading(each.grounds))
        first = distinct.get(key, each)
        cites, notes = dict.fromkeys(first.cites + each.cites), dict.fromkeys(first.notes + each.notes)
        distinct[key] = replace(first, cites=tuple(cites), notes=tuple(notes))
    return list(distinct.values())


def _pieces(explanation: Explanation) -> Iterator[object]:
    yield from (row for group in explanation.inputs for row in group.rows)
    yield from (each for chapter in explanation.chapters for each in (*chapter.entries, *chapter.rows))
    yield from (*explanation.provisos, explanation.not_applicable, explanation.omitted)


def _differing(whole: Explanation, printed: set[object]) -> Explanation:
    """The table of checks stays whole, and has every check that is not OK."""
    inputs = (InputGroup(each.label, tuple(row for row in each.rows if row not in printed)) for each in whole.inputs)
    chapters = (
        replace(
            each,
            entries=tuple(_new_entries(each.entries, printed)),
            rows=tuple(row for row in each.rows if row not in printed),
        )
        for each in whole.chapters
    )
    return replace(
        whole,
        inputs=tuple(each for each in inputs if each.rows),
        chapters=tuple(each for each in chapters if each.entries or each.rows),
        provisos=tuple(each for each in whole.provisos if each not in printed),
        not_applicable=() if whole.not_applicable in printed else whole.not_applicable,
        omitted=() if whole.omitted in printed else whole.omitted,
        is_abridged=True,
    )


def _new_entries(entries: Sequence[Entry], printed: set[object]) -> Iterator[Entry]:
    """An item keeps its heading if anything under it is new."""
    for index, entry in enumerate(entries):
        under = takewhile(lambda each: each.depth > entry.depth, entries[index + 1 :])  # noqa: B023
        if any(each not in printed for each in (entry, *under)):
            yield entry


def _without_echoes(entries: Iterable[Entry]) -> Iterator[Entry]:
    """A step in the same case as the one before it says just that."""
    above: Line | None = None
    for entry in entries:
        first = entry.lines[0] if entry.lines and entry.lines[0].kind == _AS_ABOVE.kind else None
        yield replace(entry, lines=(_AS_ABOVE, *entry.lines[1:])) if first and first == above else entry
        above = first
