"""Why members have no verdict, and what deserves a second look. Each is said once, with the members that it is about."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from kijun.evaluate.run import Run
from kijun.evaluate.status import Notice, Status
from kijun.members.columns import Rows
from kijun.members.model import Members
from kijun.text import NO_TEXT, Text

Notices = Sequence[tuple[Rows, Notice]]

_MOST_NAMED = 20  # members named beside one message
_NOTICE = Text("注意: ", "Notice: ")


def notices_of(run: Run) -> Notices:
    """Each with its members' positions."""
    pairs = zip(run.members.groups, run.results, strict=True)
    return [(group.positions[rows], notice) for group, results in pairs for rows, notice in results.notices()]


def named(members: Members, position: int) -> str:
    return " ".join(f"{members.ids[position][:60]} ({members.cases[position][:60]})".removesuffix(" ()").split())


@dataclass
class _About:
    place: Text  # of the first member
    names: list[str] = field(default_factory=list)
    count: int = 0

    @property
    def words(self) -> Text:
        first, others, unnamed = self.names[0], ", ".join(filter(None, self.names[1:])), self.count - len(self.names)
        also = Text(f"（{others} も同じ）", f" (also {others})") if others else NO_TEXT
        more = Text(f" ほか {unnamed:,} 件", f" and {unnamed:,} more") if unnamed else NO_TEXT
        return self.place + Text.same(f": {first}" if first else "") + also + more + Text.same(": ")


class Messages:
    def __init__(self, most_members: int = 1_000, most_messages: int = 200) -> None:
        """Faults are looked into for the first `most_members` that have any."""
        self._members_left, self._most = most_members, most_messages
        self._faults: dict[Text, _About] = {}
        self._notices: dict[Text, _About] = {}
        self._is_cut = False

    def add(self, run: Run, notices: Notices, *, with_failing: bool = True) -> None:
        """A member that is NG may lack inputs for other checks too; without `with_failing`, that is left unsaid."""
        members, codes = run.members, run.codes
        explained = np.flatnonzero((codes != Status.OK) & ((codes != Status.NG) | with_failing))
        self._is_cut |= bool((codes[explained[self._members_left :]] != Status.NG).any())
        for position in explained[: self._members_left].tolist():
            self._members_left -= 1
            for fault in run.member(position).faults:
                self._note(self._faults, fault.words, members, np.array([position]), fault.name)
        for positions, notice in notices:
            cites = ", ".join(dict.fromkeys(cite.clause for cite in notice.cites))
            words = _NOTICE + notice.words + Text.same(f" [{cites}]" if cites else "")
            self._note(self._notices, words, members, positions, notice.name)

    def _note(self, said: dict[Text, _About], words: Text, members: Members, positions: Rows, name: str) -> None:
        if words not in said:
            if len(said) >= self._most:
                self._is_cut = True
                return
            said[words] = _About(members.place(int(positions[0]), name))
        about = said[words]
        about.names += [named(members, at) for at in positions[: _MOST_NAMED - len(about.names)].tolist()]
        about.count += len(positions)

    def __iter__(self) -> Iterator[Text]:
        for said in (self._faults, self._notices):
            yield from (about.words + words for words, about in said.items())
        if self._is_cut:
            yield Text(
                "すべての理由と注意は、kijun check の -o で書き出す表の problems と notices の列にあります。",
                "The problems and notices columns of the table from kijun check -o have every reason.",
            )
