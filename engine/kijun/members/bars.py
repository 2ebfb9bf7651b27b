"""Bars as drawings write them: 4-φ22, 4本-Φ22, 4×22φ, φ16@125, D19ctc150, 2-φ22+3-φ19."""

from __future__ import annotations

import re
import unicodedata

from kijun.members.columns import BarGroup

_SIZE = r"[0-9]{1,3}(?:\.[0-9]{1,2})?"
_GROUP = re.compile(
    rf"(?:(?P<count>[0-9]{{1,4}})(?:本[-x]?|[-x]|(?=[φd])))?"
    rf"(?:(?P<kind>[φd])(?P<size>{_SIZE})|(?P<size_first>{_SIZE})φ)"
    r"(?:(?:@|ctc|c\.t\.c\.?)(?P<spacing>[0-9]{1,4}(?:\.[0-9]{1,2})?)(?:mm)?)?"
)
_ALIKE = str.maketrans(dict.fromkeys("øϕ∅⌀ф", "φ") | dict.fromkeys("−‐‑–—―ー", "-") | dict.fromkeys("×*", "x"))


def parse_bars(written: str) -> tuple[BarGroup, ...] | None:
    """None if the text is not bars."""
    text = unicodedata.normalize("NFKC", written[:400]).lower().translate(_ALIKE)
    if re.search(r"[0-9]\s+[0-9]", text):
        return None
    groups = []
    for part in "".join(text.split()).split("+"):
        if not (match := _GROUP.fullmatch(part)):
            return None
        count = int(match["count"]) if match["count"] else None
        spacing = float(match["spacing"]) if match["spacing"] else None
        if count == 0 or spacing == 0:
            return None
        groups.append(BarGroup(count, float(match["size"] or match["size_first"]), match["kind"] == "d", spacing))
    return tuple(groups)
