"""What `check` shows on the terminal, gathered a run at a time."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from kijun.evaluate.run import MemberResult, Run
from kijun.evaluate.status import Status
from kijun.members.model import Members
from kijun.report.tables.columns import clauses_of, waivers_in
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
        self._counts += np.bincount(run.codes, minlength=len(Status))
        waived = np.zeros(len(run), bool)
        waived[[position for position, _, _ in waivers_in(run)]] = True
        self._waived += int(waived.sum())
        is_unjudged = (run.codes != Status.OK) & (run.codes != Status.NG)
        shown = np.flatnonzero((run.codes != Status.OK) | waived | self.is_whole)
        shown = shown if self.is_whole else shown[: SOME_ROWS - len(self._rows)]
        numbers = [each.numbers(run) for each in self._values] if len(shown) else []
        for position in shown.tolist():
            member = run.member(position)
            values = (_value(each, column[position]) for each, column in zip(self._values, numbers, strict=True))
            self._rows.append([*_row(member), *values])
            self.waivers += _waivers(member)
            self._messages += _messages(run.members, member)
            is_unjudged[position] = False
        for position in np.flatnonzero(is_unjudged)[: max(0, SOME_ROWS - len(self._messages))].tolist():
            self._messages += _messages(run.members, run.member(position))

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


def _row(member: MemberResult) -> list[Text | str]:
    trace = member.trace
    check = trace.governing.check if trace and trace.governing and not trace.is_refused else None
    waived = Text("（省略あり）", " (with waiver)") if _waivers(member) else NO_TEXT
    ratio = ratio_text(trace.ratio if trace else None, member.status)
    governing: list[Text | str] = [check.label, clauses_of(check)] if check else ["", ""]
    return [member.id, member.case, member.calc, member.status.label + waived, ratio, *governing]


def _named(member: MemberResult) -> str:
    return " ".join(f"{member.id[:60]} ({member.case[:60]})".removesuffix(" ()").split())


def _waivers(member: MemberResult) -> list[Text]:
    return [
        Text(
            f"{_named(member)}: 「{each.check.label.ja}」の照査を省略（{each.waiver.by}: {each.waiver.reason}）",
            f"{_named(member)}: '{each.check.label.en}' is waived ({each.waiver.by}: {each.waiver.reason})",
        )
        for each in (member.trace.verdicts.values() if member.trace else ())
        if each.waiver and each.status == Status.WAIVED
    ]


def _messages(members: Members, member: MemberResult) -> Iterator[Text]:
    for fault in member.faults:
        letter = members.column(member.position, fault.name)
        column = Text(f" {letter} 列", f", column {letter}") if letter else NO_TEXT
        name = Text.same(f": {_named(member)}: " if member.id else ": ")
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
