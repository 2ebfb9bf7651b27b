"""What `check` shows on the terminal, gathered a run at a time."""

from __future__ import annotations

import math
from collections.abc import Container, Sequence

import numpy as np

from kijun.dates import date_text
from kijun.evaluate.run import Run
from kijun.evaluate.status import Standing, Status
from kijun.evaluate.steps import Verdict
from kijun.graph.model import Check, full_label
from kijun.members.columns import Mask
from kijun.tables.columns import clauses_of, governing_in, waivers_in
from kijun.tables.messages import Messages, Notices, named
from kijun.tables.values import Chosen
from kijun.text import NO_TEXT, Text
from kijun.typeset.numbers import number_text
from kijun.typeset.ratio import ratio_text

ALL_ROWS = 1_000  # a longer table shows only the first members that need attention
SOME_ROWS = 30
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
_WITH_WAIVER, _WITH_NOTICE = Text("（省略あり）", " (with waiver)"), Text("（注意あり）", " (notice)")
_COUNTED = sorted(Standing, key=lambda each: each != Standing.OK)


class Listing:
    def __init__(self, size: int, values: Sequence[Chosen]) -> None:
        self.is_whole, self._values = size <= ALL_ROWS, values
        self._rows: list[list[Text | str]] = []
        self.messages = Messages() if self.is_whole else Messages(SOME_ROWS, SOME_ROWS)
        self._counts = np.zeros(len(Standing), np.int64)
        self._waived = self._noticed = self._shown = 0
        self.waivers: list[Text] = []

    def add(self, run: Run, notices: Notices) -> None:
        standings = run.standings
        self._counts += np.bincount(standings, minlength=len(Standing))
        waived = {position for position, _, _ in waivers_in(run)}
        self._waived += sum(standings[position] != Standing.WAIVED for position in waived)
        is_noticed = np.zeros(len(run), bool)
        for positions, _ in notices:
            is_noticed[positions] = True
        self._noticed += int(is_noticed.sum())
        notable = (run.codes != Status.OK) | self.is_whole
        notable[list(waived)] = True
        if shown := np.flatnonzero(notable)[: None if self.is_whole else SOME_ROWS - self._shown].tolist():
            self._show(run, shown, waived, is_noticed)
        self.messages.add(run, notices, with_failing=self.is_whole)

    def _show(self, run: Run, positions: Sequence[int], waived: Container[int], is_noticed: Mask) -> None:
        """A row for each member, and one beneath it for each other check that it fails."""
        members, (ratios, indices, checks) = run.members, governing_in(run)
        numbers = [each.numbers(run) for each in self._values]
        self._shown += len(positions)
        for at in positions:
            status, governing = Status(run.codes[at]), checks[indices[at]]
            names = (each[at][:200] for each in (members.ids, members.cases, members.calcs))
            values = [_value(each, column[at]) for each, column in zip(self._values, numbers, strict=True)]
            standing = Standing(run.standings[at])
            label = standing.label + (_WITH_WAIVER if at in waived and standing != Standing.WAIVED else NO_TEXT)
            label += _WITH_NOTICE if is_noticed[at] else NO_TEXT
            self._rows.append([*names, *_outcome(label, status, float(ratios[at]), governing), *values])
            trace = run.member(at).trace if status == Status.NG or at in waived else None
            for verdict in trace.verdicts.values() if trace else ():
                if verdict.status == Status.NG and verdict.check is not governing:
                    outcome = _outcome(Status.NG.label, Status.NG, verdict.ratio, verdict.check)
                    self._rows.append(["", "", "", *outcome, *[""] * len(values)])
                elif verdict.status == Status.WAIVED:
                    self.waivers.append(_waiver(named(members, at), verdict))

    @property
    def all_ok(self) -> bool:
        """For the exit status, which does not tell a waiver or a mere computation from OK."""
        return not self._counts[Standing.OK + 1 :].any()

    def table(self) -> tuple[list[Text | str], list[list[Text | str]], list[int]]:
        """The header, the rows, and the columns that align right."""
        header: list[Text | str] = [*_HEADER, *(each.header for each in self._values)]
        kept = [i for i in range(len(header)) if i != _CASE or any(row[_CASE] for row in self._rows)]
        right = [place for place, index in enumerate(kept) if index == _RATIO or index >= len(_HEADER)]
        return [header[i] for i in kept], [[row[i] for i in kept] for row in self._rows], right

    def summary(self) -> Text:
        total = int(self._counts.sum())
        counted = ((each.label, int(self._counts[each])) for each in _COUNTED if self._counts[each])
        line = Text(f"全 {total:,} 件: ", f"{total:,} {'in all' if self._counts[Standing.COMPUTED] else 'checked'}: ")
        line += Text.join(Text(f"{label.ja} {count:,}", f"{count:,} {label.en}") for label, count in counted)
        if self._waived:  # whose waivers do not decide their standing
            ja, others = ("ほかの", "more ") if self._counts[Standing.WAIVED] else ("", "")
            line += Text(
                f"（うち{ja} {self._waived:,} 件に照査の省略あり）", f" ({self._waived:,} {others}with waived checks)"
            )
        if self._noticed:
            line += Text(f"。注意あり {self._noticed:,} 件", f"; {self._noticed:,} with notices")
        if not self.is_whole and self._rows:
            shown = self._shown
            line += Text(
                f"。上の表は、注意が必要な最初の {shown} 件です。",
                f". Above are the first {shown} that need attention.",
            )
        return line


def _outcome(label: Text, status: Status, ratio: float | None, check: Check | None) -> list[Text | str]:
    governing: list[Text | str] = [full_label(check), clauses_of(check)] if check else ["", ""]
    return [label, ratio_text(ratio if ratio is not None and math.isfinite(ratio) else None, status), *governing]


def _waiver(member: str, verdict: Verdict) -> Text:
    assert verdict.waiver is not None
    who = " ".join(f"{verdict.waiver.by}: {verdict.waiver.reason}".split())
    check, unwaived = full_label(verdict.check), verdict.unwaived.label
    return Text(
        f"{member}: 「{check.ja}」の照査を省略（{who}）。省略しなければ {unwaived.ja}",
        f"{member}: '{check.en}' is waived ({who}). Without the waiver: {unwaived.en}",
    )


def _value(chosen: Chosen, number: float) -> Text | str:
    if math.isnan(number):
        return ""
    if chosen.kind == "yes/no":
        return Text("はい", "yes") if number else Text("いいえ", "no")
    if chosen.kind == "choice":
        return chosen.words.get(number, "")
    return date_text(number) if chosen.kind == "date" else number_text(number, 5)
