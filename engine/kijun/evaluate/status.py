"""How a value, a check or a member ends, and why."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from kijun.graph.model import Cite
from kijun.text import NO_TEXT, Text

Codes = NDArray[np.uint8]


class Status(IntEnum):
    """A member takes the greatest status among its checks and results."""

    NOT_APPLICABLE = 0
    WAIVED = 1
    OK = 2
    INCOMPLETE = 3
    OUT_OF_SCOPE = 4
    NG = 5
    ERROR = 6

    @property
    def word(self) -> str:
        return self.name.lower()

    @property
    def label(self) -> Text:
        return _LABELS[self]


_LABELS = {
    Status.NOT_APPLICABLE: Text("該当なし", "Not applicable"),
    Status.WAIVED: Text("照査省略", "Waived"),
    Status.OK: Text.same("OK"),
    Status.INCOMPLETE: Text("入力不足", "Incomplete"),
    Status.OUT_OF_SCOPE: Text("適用範囲外", "Out of scope"),
    Status.NG: Text.same("NG"),
    Status.ERROR: Text("エラー", "Error"),
}


class Standing(IntEnum):
    """A member's status as people are shown it: `ok` is a clean OK only if checks ran and none failed."""

    COMPUTED = 0
    WAIVED = 1
    OK = 2
    INCOMPLETE = 3
    OUT_OF_SCOPE = 4
    NG = 5
    ERROR = 6

    @property
    def word(self) -> str:
        return self.name.lower()

    @property
    def label(self) -> Text:
        if self is Standing.COMPUTED:
            return Text("計算のみ", "Computed")
        return Text("照査省略あり", "With waiver") if self is Standing.WAIVED else Status(self).label


@dataclass(frozen=True, slots=True)
class Notice:
    """What deserves a second look, without deciding the status."""

    kind: str  # rule, unused, small_ratio, warning or reader
    name: str  # of the notice in the rules, the input or the check
    words: Text
    cites: tuple[Cite, ...] = ()


@dataclass(frozen=True, slots=True)
class Fault:
    """Why there is no number. `name` is the input, value or check where it arose."""

    status: Status
    name: str
    cause: Text
    mend: Text = NO_TEXT
    item: Text = NO_TEXT  # of a list, if it arose in one

    @property
    def words(self) -> Text:
        return Text(self.render("ja"), self.render("en"))

    def render(self, lang: str) -> str:
        head = f"{self.name}: " if self.name and "scope:" not in self.name else ""
        item = f"{self.item.get(lang)}: " if self.item else ""
        return head + item + " ".join(part.get(lang) for part in (self.cause, self.mend) if part)
