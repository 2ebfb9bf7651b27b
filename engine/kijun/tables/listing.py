"""What `check` shows on the terminal, gathered a run at a time."""

from __future__ import annotations

import math
from collections.abc import Container, Iterator, Sequence

import numpy as np

from kijun.evaluate.run import MemberResult, Run
from kijun.evaluate.status import Status
from kijun.evaluate.steps import Verdict
from kijun.graph.model import Check
from kijun.members.model import Members
from kijun.tables.columns import clauses_of, governing_in, waivers_in
from kijun.tables.values import Chosen
from kijun.text import NO_TEXT, Text
from kijun.typeset.numbers import number_text
from kijun.typeset.ratio import ratio_text

ALL_ROWS = 1_000  # a longer table shows only the first members that need attention
SOME_ROWS = 30
_MOST_MESSAGES = 200
_HEADER = (
    Text("部材", "id"),
    Text("荷重ケース", "case"),
    Text("計算", "calc"),
    Text("判定", "status"),
    Text("照査比", "ratio"),
    Text("照査項目", "check"),
    Text("条文", "clause"),
)
_CASE, _RATIO = 1, 4


class Listing:
    def __init__(self, size: int, values: Sequence[Chosen]) -> None:
        self.is_whole, self._values = size <= ALL_ROWS, values
        self._rows: list[list[Text | str]] = []
        self._messages: list[Text] = []
        self._counts = np.zeros(len(Status), np.int64)
        self._waived = self._shown = 0
        self.waivers: list[Text] = []

    def add(self, run: Run) -> None:
        members, codes = run.members, run.codes
        self._counts += np.bincount(codes, minlength=len(Status))
        waived = list({position for position, _, _ in waivers_in(run)})
        self._waived += len(waived)
        notable = (codes != Status.OK) | self.is_whole
        notable[waived] = True
        if shown := np.flatnonzero(notable)[: None if self.is_whole else SOME_ROWS - self._shown].tolist():
            self._show(run, shown, set(waived))
        # A member that is NG may lack inputs for other checks too. A long table leaves that to the next run.
        explained = np.flatnonzero((codes != Status.OK) & ((codes != Status.NG) | self.is_whole))
        for position in explained[:ALL_ROWS].tolist():
            if len(self._messages) <= (_MOST_MESSAGES if self.is_whole else SOME_ROWS):
                self._messages += _messages(members, run.member(position))

    def _show(self, run: Run, positions: Sequence[int], waived: Container[int]) -> None:
        """A row for each member, and one beneath it for each other check that it fails."""
        members, (ratios, indices, checks) = run.members, governing_in(run)
        numbers = [each.numbers(run) for each in self._values]
        self._shown += len(positions)
        for at in positions:
            status, governing = Status(run.codes[at]), checks[indices[at]]
            names = (each[at][:200] for each in (members.ids, members.cases, members.calcs))
            values = [_value(each, column[at]) for each, column in zip(self._values, numbers, strict=True)]
            self._rows.append([*names, *_outcome(status, float(ratios[at]), governing, at in waived), *values])
            trace = run.member(at).trace if status == Status.NG or at in waived else None
            for verdict in trace.verdicts.values() if trace else ():
                if verdict.status == Status.NG and verdict.check is not governing:
                    outcome = _outcome(Status.NG, verdict.ratio, verdict.check, False)
                    self._rows.append(["", "", "", *outcome, *[""] * len(values)])
                elif verdict.status == Status.WAIVED:
                    self.waivers.append(_waiver(_named(members, at), verdict))

    @property
    def all_ok(self) -> bool:
        return bool(self._counts[Status.OK] == self._counts.sum())

    def table(self) -> tuple[list[Text | str], list[list[Text | str]], list[int]]:
        """The header, the rows, and the columns that align right."""
        header: list[Text | str] = [*_HEADER, *(each.header for each in self._values)]
        kept = [i for i in range(len(header)) if i != _CASE or any(row[_CASE] for row in self._rows)]
        right = [place for place, index in enumerate(kept) if index == _RATIO or index >= len(_HEADER)]
        return [header[i] for i in kept], [[row[i] for i in kept] for row in self._rows], right

    def messages(self) -> Iterator[Text]:
        yield from self._messages[:_MOST_MESSAGES]
        is_unjudged = self._counts.sum() > self._counts[[Status.OK, Status.NG]].sum()
        if len(self._messages) > _MOST_MESSAGES or (is_unjudged and not self.is_whole):
            yield Text(
                "すべての理由は -o で書き出す表の problems の列にあります。",
                "The problems column of the table from -o has every reason.",
            )

    def summary(self) -> Text:
        total = int(self._counts.sum())
        counted = ((status.label, int(self._counts[status])) for status in Status if self._counts[status])
        line = Text(f"全 {total:,} 件: ", f"{total:,} checked: ")
        line += Text.join(Text(f"{label.ja} {count:,}", f"{count:,} {label.en}") for label, count in counted)
        if self._waived:
            line += Text(f"（うち {self._waived:,} 件に照査の省略あり）", f" ({self._waived:,} with waived checks)")
        if not self.is_whole and self._rows:
            shown = self._shown
            line += Text(
                f"。上の表は、注意が必要な最初の {shown} 件です。",
                f". Above are the first {shown} that need attention.",
            )
        return line


def _outcome(status: Status, ratio: float | None, check: Check | None, has_waiver: bool) -> list[Text | str]:
    label = status.label + (Text("（省略あり）", " (with waiver)") if has_waiver else NO_TEXT)
    governing: list[Text | str] = [check.label, clauses_of(check)] if check else ["", ""]
    return [label, ratio_text(ratio if ratio is not None and math.isfinite(ratio) else None, status), *governing]


def _named(members: Members, position: int) -> str:
    return " ".join(f"{members.ids[position][:60]} ({members.cases[position][:60]})".removesuffix(" ()").split())


def _waiver(member: str, verdict: Verdict) -> Text:
    assert verdict.waiver is not None
    who = " ".join(f"{verdict.waiver.by}: {verdict.waiver.reason}".split())
    check, unwaived = verdict.check.label, verdict.unwaived.label
    return Text(
        f"{member}: 「{check.ja}」の照査を省略（{who}）。省略しなければ {unwaived.ja}",
        f"{member}: '{check.en}' is waived ({who}). Without the waiver: {unwaived.en}",
    )


def _messages(members: Members, member: MemberResult) -> Iterator[Text]:
    for fault in member.faults:
        letter = members.column(member.position, fault.name)
        column = Text(f" {letter} 列", f", column {letter}") if letter else NO_TEXT
        name = Text.same(f": {_named(members, member.position)}: " if member.id else ": ")
        yield members.place(member.position) + column + name + fault.words


def _value(chosen: Chosen, number: float) -> Text | str:
    if math.isnan(number):
        return ""
    if chosen.kind == "yes/no":
        return Text("はい", "yes") if number else Text("いいえ", "no")
    if chosen.kind == "choice":
        return chosen.words.get(number, "")
    return number_text(number, 5)
