"""Solves every member of a file for one input, or tries a list of candidates on them."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from kijun.evaluate.governing import severity
from kijun.evaluate.references import resolved
from kijun.evaluate.run import Run
from kijun.evaluate.status import Standing, Status
from kijun.evaluate.trace import Trace
from kijun.graph.model import Input
from kijun.graph.rulebook import Rulebook
from kijun.inverse.plot import ratio_plot
from kijun.inverse.ranges import closest_obstacle, obstacle_in, pieces_of
from kijun.inverse.search import sample, split
from kijun.inverse.solved import Candidate, Obstacle, Piece, Solved
from kijun.inverse.trials import Samples, Subject, Trials
from kijun.inverse.unknown import Unknown
from kijun.members.headers import Header, matcher_for
from kijun.members.model import Group, Members
from kijun.members.project import members_from_document, project_document
from kijun.problems import refusal, suggest
from kijun.text import Text
from kijun.units import DATE

_AT_ONCE = 500
_MOST_CANDIDATES = 200


@dataclass(frozen=True)
class Solution:
    unknown: Unknown
    run: Run  # the forward check: as given, and with the adopted value where a member gave none
    solved: Mapping[int, Solved]  # by position; absent for a member that does not take the input or cannot be read

    @property
    def all_ok(self) -> bool:
        return self.run.all_ok and all(each.passes for each in self.solved.values())


def solve(members: Members, book: Rulebook, wanted: str, *, plot_lang: str | None = None) -> Solution:
    """`wanted` is `As`, or `As=4-φ22,5-φ22` for candidates. Plots are drawn only if a language is given for them."""
    name, has_list, listed = (part.strip() for part in wanted.replace("＝", "=").partition("="))
    members = resolved(members)
    unknown = _unknown_named(members, name)
    subjects = _subjects(members, unknown)
    if has_list:
        found = _ranked(members, book, subjects, _candidates(listed))
    else:
        found = [
            each
            for start in range(0, len(subjects), _AT_ONCE)
            for each in _ranges(members, subjects[start : start + _AT_ONCE], plot_lang)
        ]
    solved = {
        position: replace(each, adopted="") if _gives(group, row, unknown) else each
        for subject, each in zip(subjects, found, strict=True)
        for position, (group, row) in zip(subject.positions, subject.rows, strict=True)
    }
    adopted = {position: each.adopted for position, each in solved.items() if each.adopted}
    return Solution(unknown, Run(_with_input(members, book, unknown, adopted) if adopted else members), solved)


def _unknown_named(members: Members, written: str) -> Unknown:
    """By its name, or by a symbol or label as a header may give it."""
    calculations = [group.batch.calculation for group in members.groups]
    if not calculations:
        return Unknown(written)
    for unknown in filter(None, (Unknown.named(written, each) for each in calculations)):
        return unknown
    declared = [each for calculation in calculations for each in calculation.inputs.values()]
    inputs = [each.name for owner in declared for each in (owner, *owner.fields)]
    matches = (matcher_for(each).match(Header((written,))) for each in calculations)
    names = [*dict.fromkeys(match.name for match in matches if match.kind == "input" and match.unit is None)]
    if len(names) != 1:
        cause = Text(f"「{written}」はどの部材の入力でもありません。", f"'{written}' is not an input of any member.")
        raise refusal("--for", cause, suggest(written, names or inputs))
    return Unknown(names[0])


def _subjects(members: Members, unknown: Unknown) -> list[Subject]:
    rows: dict[object, tuple[Input, list[tuple[Group, int]]]] = {}
    unreadable = {members.ids[position] for bad in members.unplaced for position in bad.rows}
    for group in members.groups:
        unreadable.update(members.ids[position] for bad in group.batch.bad for position in group.positions[bad.rows])
        if quantity := unknown.input_in(group.batch.calculation):
            for row in np.flatnonzero(unknown.is_in(group.batch)).tolist():
                key = members.ids[group.positions[row]], quantity.kind, quantity.unit.dimension
                rows.setdefault(key, (quantity, []))[1].append((group, row))
    # A range that left out an unreadable load case could be too wide.
    subjects = [Subject(unknown, *each) for each in rows.values()]
    return [subject for subject in subjects if members.ids[subject.positions[0]] not in unreadable]


def _gives(group: Group, row: int, unknown: Unknown) -> bool:
    column = group.batch.columns.get(unknown.owner)
    if column and column.starts is not None and unknown.item:
        row = int(column.starts[row]) + unknown.item - 1
        column = column.fields.get(unknown.field)
    return column is not None and (column.missing is None or not column.missing[row])


def _given(subject: Subject) -> float | None:
    (group, row), unknown = subject.rows[0], subject.unknown
    if not _gives(group, row, unknown) or subject.input.kind != "number" or subject.input.fields:
        return None
    result = Trace(group.batch, row).result(unknown.declared_name)
    if isinstance(result, tuple):
        numbers = [each for each in result if isinstance(each, float)]
        result = result[unknown.item - 1] if unknown.item else sum(numbers)
    return result if isinstance(result, float) and math.isfinite(result) else None


def _ranges(members: Members, subjects: Sequence[Subject], plot_lang: str | None) -> list[Solved]:
    for owner in (subject.input for subject in subjects if subject.input.fields):
        first = next((each for each in owner.fields if each.kind == "number"), owner.fields[0]).short
        forms = f"--for {owner.name}.{first} / --for {owner.name}.1.{first}"
        cause = Text(f"「{owner.name}」は項目の並びです。", f"'{owner.name}' is a list of records.")
        raise refusal(
            "--for",
            cause,
            Text(
                f"欄の合計か、1つの項目の欄を指定してください: {forms}",
                f"Name a field, in all items or in one: {forms}",
            ),
        )
    for quantity in (subject.input for subject in subjects if subject.input.kind != "number"):
        raise refusal(
            "--for",
            Text(
                f"「{quantity.name}」は1つの数値ではないので、範囲を求められません。",
                f"'{quantity.name}' is not a single number, so it has no range.",
            ),
            Text(
                f"--for {quantity.name}=候補1,候補2 の形で候補を並べてください。",
                f"List candidates: --for {quantity.name}=FIRST,SECOND",
            ),
        )
    given = [_given(subject) for subject in subjects]
    samples = split(sample(Trials(subjects), given))
    return [_solved(members, *each, plot_lang) for each in zip(subjects, samples, given, strict=True)]


def _solved(members: Members, subject: Subject, samples: Samples, given: float | None, plot_lang: str | None) -> Solved:
    if not any(group.batch.calculation.checks for group, _ in subject.rows):
        words = Text("この計算には照査がありません。", "This calculation has no checks.")
        return Solved(input=subject.input, given=given, obstacle=Obstacle(status=Status.NOT_APPLICABLE, label=words))
    pieces = pieces_of(subject, samples, members.cases)
    if not pieces:
        return Solved(input=subject.input, given=given, obstacle=closest_obstacle(subject, samples, members.cases))
    main = max(pieces, key=lambda piece: (given is not None and piece.holds(given), _width(piece)))
    ends = [end for end in (main.low, main.high) if end]
    # An end that a check sets says more than one that the input's own range sets.
    adopted = max(ends, key=lambda end: end.beyond.status == Status.NG, default=None)
    unit = "" if subject.input.unit == DATE else subject.input.unit
    return Solved(
        input=subject.input,
        is_total=subject.unknown.is_total_in(subject.rows[0][0].batch.calculation),
        pieces=pieces,
        main=main,
        given=given,
        adopted=f"{adopted.shown} {unit}".strip() if adopted else "",
        plot=ratio_plot(subject, pieces, given, plot_lang) if plot_lang else "",
    )


def _width(piece: Piece) -> float:
    return (piece.high.value if piece.high else math.inf) - (piece.low.value if piece.low else 0)


def _candidates(listed: str) -> list[str]:
    # A semicolon lets a candidate hold a comma.
    written = [
        part.strip() for part in re.split("[;；]" if re.search("[;；]", listed) else "[,，、]", listed) if part.strip()
    ]
    if not 0 < len(written) <= _MOST_CANDIDATES or any(re.match(r"0[0-9]{2}", part) for part in written):
        raise refusal(
            "--for",
            Text(
                f"候補を 1〜{_MOST_CANDIDATES} 個、桁区切りなしで並べてください。",
                f"List 1 to {_MOST_CANDIDATES} candidates, with no thousands separators.",
            ),
            Text('例: --for "As=4-φ22,5-φ22"', 'For example: --for "As=4-φ22,5-φ22"'),
        )
    return list(dict.fromkeys(written))


def _ranked(members: Members, book: Rulebook, subjects: Sequence[Subject], written: Sequence[str]) -> list[Solved]:
    if any(each.unknown.field and not each.unknown.item for each in subjects):
        unknown = subjects[0].unknown
        form = f"--for {unknown.owner}.1.{unknown.field}=…"
        cause = Text("候補は1つの項目に対して並べます。", "Candidates are for one item of a list.")
        raise refusal("--for", cause, Text(f"項目の番号を書いてください: {form}", f"Give its number: {form}"))
    tried: list[list[Candidate]] = [[] for _ in subjects]
    positions = [position for subject in subjects for position in subject.positions]
    for text in written if subjects else ():
        run = Run(_with_input(members, book, subjects[0].unknown, dict.fromkeys(positions, text)))
        for own, subject in zip(tried, subjects, strict=True):
            results = [(member, member.trace) for member in map(run.member, subject.positions) if member.trace]
            member, trace = max(results, key=lambda each: severity(each[0].status, each[1].ratio))
            is_waived = member.status == Status.OK and any(each.standing == Standing.WAIVED for each, _ in results)
            standing = Standing.WAIVED if is_waived else member.standing
            governing = obstacle_in(trace, member.case)
            own.append(
                Candidate(
                    written=text,
                    status=member.status,
                    standing=standing,
                    ratio=trace.ratio,
                    rank=None,
                    governing=governing,
                )
            )
    found = []
    for own, subject in zip(tried, subjects, strict=True):
        passing = sorted((each for each in own if each.status == Status.OK), key=lambda each: -(each.ratio or 0))
        ranked = [replace(each, rank=index + 1) for index, each in enumerate(passing)]
        candidates = (*ranked, *(each for each in own if each.status != Status.OK))
        found.append(
            Solved(
                input=subject.input,
                candidates=candidates,
                given=_given(subject),
                adopted=ranked[0].written if ranked else "",
            )
        )
    return found


def _with_input(members: Members, book: Rulebook, unknown: Unknown, written: Mapping[int, str]) -> Members:
    document = project_document(members, notes=True)
    for position, text in written.items():
        calculation = book.calculation(members.calcs[position])
        document["members"][position] = unknown.written_into(document["members"][position], text, calculation)
    changed = members_from_document(document, book, "--for")

    def typed(position: int) -> Mapping[str, str]:
        own = {unknown.owner: changed.typed(position)[unknown.owner]} if position in written else {}
        return {**members.typed(position), **own}

    return replace(changed, project=members.project, place=members.place, typed=typed)
