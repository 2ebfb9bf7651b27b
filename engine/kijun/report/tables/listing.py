"""What `check` shows on the terminal, gathered a run at a time."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from kijun.evaluate.run import MemberResult, Run
from kijun.evaluate.status import Status
from kijun.graph.model import Check
from kijun.members.columns import Signed
from kijun.members.model import Members
from kijun.report.tables.columns import clauses_of, governing_in, waivers_in
from kijun.report.tables.values import Chosen
from kijun.text import NO_TEXT, Text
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
    Text("支配する照査", "governing check"),
    Text("条文", "clause"),
)
_CASE, _RATIO = 1, 4


class Listing:
    def __init__(self, size: int, values: Sequence[Chosen]) -> None:
        self.is_whole, self._values = size <= ALL_ROWS, values
        self._rows: list[list[Text | str]] = []
        self._messages: list[Text] = []
        self._counts = np.zeros(len(Status), np.int64)
        self._waived = 0
        self.waivers: list[Text] = []

    def add(self, run: Run) -> None:
        members, codes = run.members, run.codes
        self._counts += np.bincount(codes, minlength=len(Status))
        waivers: dict[int, list[tuple[Check, Signed]]] = {}
        for position, check, signed in waivers_in(run):
            waivers.setdefault(position, []).append((check, signed))
        self._waived += len(waivers)
        notable = (codes != Status.OK) | self.is_whole
        notable[list(waivers)] = True
        if shown := np.flatnonzero(notable)[: None if self.is_whole else SOME_ROWS - len(self._rows)].tolist():
            numbers, (ratios, indices, checks) = [each.numbers(run) for each in self._values], governing_in(run)
            for at in shown:
                own = waivers.get(at, [])
                outcome = _outcome(Status(codes[at]), float(ratios[at]), checks[indices[at]], bool(own))
                values = (_value(each, column[at]) for each, column in zip(self._values, numbers, strict=True))
                self._rows.append(
                    [*(each[at][:200] for each in (members.ids, members.cases, members.calcs)), *outcome, *values]
                )
                self.waivers += [_waiver(_named(members, at), *each) for each in own]
        # A member that is NG may lack inputs for other checks too. A long table leaves that to the next run.
        explained = np.flatnonzero((codes != Status.OK) & ((codes != Status.NG) | self.is_whole))
        for position in explained[:ALL_ROWS].tolist():
            if len(self._messages) <= (_MOST_MESSAGES if self.is_whole else SOME_ROWS):
                self._messages += _messages(members, run.member(position))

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
            shown = len(self._rows)
            line += Text(
                f"。上の表は、注意が必要な最初の {shown} 件です。",
                f". Above are the first {shown} that need attention.",
            )
        return line


def _outcome(status: Status, ratio: float, check: Check | None, has_waiver: bool) -> list[Text | str]:
    label = status.label + (Text("（省略あり）", " (with waiver)") if has_waiver else NO_TEXT)
    governing: list[Text | str] = [check.label, clauses_of(check)] if check else ["", ""]
    return [label, ratio_text(ratio if math.isfinite(ratio) else None, status), *governing]


def _named(members: Members, position: int) -> str:
    return " ".join(f"{members.ids[position][:60]} ({members.cases[position][:60]})".removesuffix(" ()").split())


def _waiver(member: str, check: Check, signed: Signed) -> Text:
    who = " ".join(f"{signed.by}: {signed.reason}".split())
    return Text(
        f"{member}: 「{check.label.ja}」の照査を省略（{who}）", f"{member}: '{check.label.en}' is waived ({who})"
    )


def _messages(members: Members, member: MemberResult) -> Iterator[Text]:
    for fault in member.faults:
        letter = members.column(member.position, fault.name)
        column = Text(f" {letter} 列", f", column {letter}") if letter else NO_TEXT
        name = Text.same(f": {_named(members, member.position)}: " if member.id else ": ")
        yield members.place(member.position) + column + name + Text(fault.render("ja"), fault.render("en"))


def _value(chosen: Chosen, number: float) -> Text | str:
    if math.isnan(number):
        return ""
    if chosen.kind == "yes/no":
        return Text("はい", "yes") if number else Text("いいえ", "no")
    return (
        chosen.words.get(number, "")
        if chosen.kind == "choice"
        else f"{number:.0f}"
        if 1e4 <= abs(number) < 1e12
        else f"{number:.5g}"
    )
