"""Answers a project's references, `{ member = "F1", take = "M_max" }`, by working out members in the order needed."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from kijun.dates import date_text
from kijun.evaluate.status import Status
from kijun.evaluate.trace import Trace
from kijun.graph.model import Input, Quantity
from kijun.graph.nodes import Option
from kijun.members.columns import Taken
from kijun.members.model import Links, Members
from kijun.members.numerals import CellError, quoted
from kijun.members.reference import Answer, Reference
from kijun.problems import suggest
from kijun.text import Text
from kijun.units import DATE

_Asked = tuple[int, Reference]  # by the member at this position
_MOST_NAMED = 8
_MOST_SUGGESTIONS = 50


def resolved(members: Members) -> Members:
    """The same members with their references filled in. One that cannot be is an error, and never a default."""
    if (links := members.links) is None:
        return members
    answers: dict[_Asked, Answer | CellError] = {}
    sources = dict(_sources(members, links, answers))
    waits: dict[int, set[int]] = {}
    askers: dict[int, list[_Asked]] = {}
    for asked, source in sources.items():
        waits.setdefault(asked[0], set()).add(source)
        askers.setdefault(source, []).append(asked)
    ready = sorted(askers.keys() - waits.keys())
    while ready:
        traces, now = _traces(links.read(answers, ready)), []
        for place, source in enumerate(ready):
            for position, reference in askers[source]:
                answers[position, reference] = _answer(members, source, traces.get(place), reference.take)
                waits[position].discard(source)
                now += [position] if not waits[position] and position in askers else []
        ready = sorted(set(now))
    for asked in sources.keys() - answers.keys():
        answers[asked] = _loop(members, asked[0], sources[asked], waits)
    return replace(links.read(answers, None), notes=members.notes, place=members.place)


def _sources(members: Members, links: Links, answers: dict[_Asked, Answer | CellError]) -> Iterator[tuple[_Asked, int]]:
    """The position of the member that each reference means. One that means none is answered at once."""
    by_id: dict[str, list[int]] = {}
    for position, name in enumerate(members.ids):
        by_id.setdefault(_key(name), []).append(position)
    for position, references in links.references.items():
        for reference in references:
            rows, name = by_id.get(_key(reference.member), []), quoted(reference.member)
            case = _key(reference.case or members.cases[position])
            found = (
                rows if len(rows) == 1 and not reference.case else [r for r in rows if _key(members.cases[r]) == case]
            )
            if len(found) == 1:
                yield (position, reference), found[0]
            elif rows:
                cases = ", ".join(quoted(members.cases[row]) or '""' for row in rows[:_MOST_NAMED])
                answers[position, reference] = CellError(
                    Text(f"「{name}」のどの荷重ケースか決まりません。", f"No one load case of '{name}' is meant."),
                    Text(f"case = で次から選んでください: {cases}", f"Name one with case =, from: {cases}"),
                )
            else:
                cause = Text(f"「{name}」という部材はありません。", f"There is no member '{name}'.")
                known = by_id if len(answers) < _MOST_SUGGESTIONS else ()
                answers[position, reference] = CellError(cause, suggest(reference.member, known))


def _key(text: str) -> str:
    return unicodedata.normalize("NFKC", text)


def _traces(members: Members) -> Mapping[int, Trace]:
    placed = ((group.batch, group.positions.tolist()) for group in members.groups)
    return {position: Trace(batch, row) for batch, positions in placed for row, position in enumerate(positions)}


def _named(members: Members, position: int) -> str:
    return quoted(f"{members.ids[position]} ({members.cases[position]})".removesuffix(" ()"))


def _answer(members: Members, source: int, trace: Trace | None, name: str) -> Answer | CellError:
    member = _named(members, source)
    mend = Text(f"先に {member} を直してください。", f"Mend {member} first.")
    if trace is None or trace.status == Status.ERROR:
        return CellError(
            Text(f"参照先の {member} がエラーです。", f"It is taken from {member}, which is in error."), mend
        )
    calculation = trace.calculation
    known = [*(n for n, value in calculation.values.items() if not value.is_scope), *calculation.inputs]
    if name not in known:
        cause = Text(
            f"{member}（{calculation.name}）に「{quoted(name)}」という値はありません。",
            f"{member} ({calculation.name}) has no value '{quoted(name)}'.",
        )
        return CellError(cause, suggest(name, known))
    result = trace.result(name) if all(map(trace.result, calculation.scopes)) else None
    quantity = calculation.quantity(name)
    if (cell := _written(quantity, result)) is None:
        faults = trace.step(name).faults if name in calculation.values else ()
        why = next((Text("", " ") + fault.words for fault in (*faults, *trace.faults)), Text("", ""))
        return CellError(
            Text(f"{member} の {name} が求まっていません。", f"{member} has no result for {name}.") + why, mend
        )
    cites = trace.step(name).cites if name in calculation.values else quantity.cites
    return Answer(cell, Taken(members.ids[source], members.cases[source], name, quantity.label, cites, source))


def _written(quantity: Quantity, result: object) -> object:
    """As a project would have it, to the last bit. None if there is no whole result."""
    if isinstance(result, Mapping) and isinstance(quantity, Input):
        return {each.short: _written(each, result.get(each.short)) for each in quantity.fields}
    if isinstance(result, float) and quantity.unit == DATE:
        return date_text(result)
    if isinstance(result, tuple):
        items = tuple(_written(quantity, item) for item in result)
        return None if None in items or not items else items
    if isinstance(result, Option):
        return result.name
    return f"{result!r} [{quantity.unit or 1}]" if isinstance(result, float) else result


def _loop(members: Members, position: int, source: int, waits: Mapping[int, set[int]]) -> CellError:
    path: Sequence[int] = [position, source]
    while path[-1] not in path[:-1] and len(path) <= _MOST_NAMED:
        path = [*path, min(waits[path[-1]])]
    shown = " → ".join(_named(members, each) for each in path) + ("" if path[-1] in path[:-1] else " → …")
    return CellError(
        Text(f"参照が循環しています: {shown}", f"The references run in a loop: {shown}"),
        Text("どれか 1 つを数値で書いてください。", "Give one of them as a number."),
    )
