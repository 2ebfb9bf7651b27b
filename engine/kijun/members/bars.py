"""Bars as drawings write them: 4-φ22, 4本-Φ22, 4×22φ, φ16@125, D19ctc150, 2-φ22+3-φ19."""

from __future__ import annotations

import re

from kijun.members.columns import BarGroup
from kijun.members.numerals import narrowed

_SIZE = r"[0-9]{1,3}(?:\.[0-9]{1,2})?"
_LEAST_BARE_SPACING = 50  # old drawings give spacings in cm, and φ16@20 read in mm is ten times the steel
_SPACING_NOT_SIZE = 75  # 16φ125 is φ16 at 125, and no sixteen bars
_GROUP = (
    rf"(?:(?P<count>[0-9]{{1,4}})(?:本[-x]?|[-x]|(?=[φd])))?"
    rf"(?:(?P<kind>[φd])(?P<size>{_SIZE})|(?P<size_first>{_SIZE})φ)(?:mm)?"
    r"(?(count)|(?:[-x](?P<count_last>[0-9]{1,4})本)?)"
    r"(?:(?:@|ctc|c\.t\.c\.?)(?P<spacing>[0-9]{1,4}(?:\.[0-9]{1,2})?)(?P<unit>[mc]m)?)?"
)
_ALIKE = str.maketrans(dict.fromkeys("øϕ∅⌀ф", "φ") | dict.fromkeys("×✕*", "x") | {"㎜": "mm", "㎝": "cm"})


def parse_bars(written: str) -> tuple[BarGroup, ...] | None:
    """None if the text is not bars."""
    groups = []
    for match in _matches(written):
        count = int(digits) if (digits := match["count"] or match["count_last"]) else None
        spacing = float(match["spacing"] + "e1" * (match["unit"] == "cm")) if match["spacing"] else None
        size = float(match["size"] or match["size_first"])
        if count == 0 or spacing == 0 or (count and size >= _SPACING_NOT_SIZE):
            return None
        groups.append(BarGroup(count, size, match["kind"] == "d", spacing))
    return tuple(groups) or None


def doubtful_spacing(written: str) -> str | None:
    """A spacing with no unit that is more likely in cm than in mm."""
    bare = (match["spacing"] for match in _matches(written) if match["spacing"] and not match["unit"])
    return next((spacing for spacing in bare if float(spacing) < _LEAST_BARE_SPACING), None)


def _matches(written: str) -> list[re.Match[str]]:
    text = narrowed(written[:400]).lower().translate(_ALIKE)  # not NFKC, to which ①4-φ22 is 14-φ22
    if ("φ" not in text and "d" not in text) or re.search(r"[0-9]\s+[0-9]", text):
        return []
    parts = "".join(text.split()).split("+")
    matches = [match for part in parts if (match := re.fullmatch(_GROUP, part))]
    return matches if len(matches) == len(parts) else []
