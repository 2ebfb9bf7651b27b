"""Ties what the pages print to the recomputed results, whatever templates laid them out."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Any

from kijun.evaluate.as_json import Json
from kijun.text import Text
from kijun.units import UnitError, parse_unit

# Stored reports print these words. A release that rewords a status adds its words here and removes none.
STATUS_WORDS = {
    "not_applicable": [("該当なし", "Not applicable")],
    "waived": [("照査省略", "Waived"), ("照査省略あり", "With waiver")],
    "computed": [("計算のみ", "Computed")],
    "ok": [("OK", "OK")],
    "incomplete": [("入力不足", "Incomplete")],
    "out_of_scope": [("適用範囲外", "Out of scope")],
    "ng": [("NG", "NG")],
    "error": [("エラー", "Error")],
}
_NUMBER = re.compile(r"(-?\d{1,320}(?:\.(\d{1,320}))?)(?:(?:e|×10)([-+]?\d{1,3}))?")
_FIGURES_OF_A_WHOLE_NUMBER = 5
_STAND_IN = "〓"  # printed for a character that the fonts lack
_NOTHING = Text("再計算の結果にありません。", "the recomputed results hold no such thing.")


@dataclass(frozen=True, slots=True)
class Claim:
    page: int
    path: str  # within a member's results
    unit: str
    text: str  # as the page has it


def contradiction(claim: Claim, member: Json) -> Text | None:
    """What the recomputed results say instead, if they do not bear the claim out."""
    expected, unit = _looked_up(claim.path.split("/"), member)
    if expected is None:
        return _NOTHING
    if claim.path.rpartition("/")[2] in ("status", "standing", "unwaived") and expected in STATUS_WORDS:
        spellings = (letters(words).lower() for ja, en in STATUS_WORDS[expected] for words in (ja, en, ja + en))
        holds = letters(claim.text).lower() in spellings
    elif isinstance(expected, str):
        holds = fnmatchcase(letters(expected), "*".join(map(letters, claim.text.split(_STAND_IN))))
    elif isinstance(expected, int | float):
        if (factor := factor_between(unit, claim.unit) if claim.unit else 1.0) is None:
            return _NOTHING
        holds = prints_as(expected * factor, claim.text)
        expected = f"{expected * factor:.6g}"
    else:
        return _NOTHING
    return None if holds else Text(f"再計算では {expected} です。", f"recomputing gives {expected}.")


def _looked_up(path: list[str], member: Json) -> tuple[Any, str]:
    """Any place in a member's results, with the nearest unit on the way there. `value` may be left out of a path."""
    match path:
        case ["checks", name, "status"] if name not in member["checks"]:
            return "not_applicable", ""
        case ["checks", name, "unwaived"]:
            path = ["checks", name, "waiver", "unwaived"]
        case ["inputs" | "values", name, *rest]:
            path = ["values" if name in member["values"] else "inputs", name, *rest]
    found: Any = member
    unit = ""
    for depth, key in enumerate([*path, None]):
        if isinstance(found, dict) and (depth != 1 or path[0] == "solved"):  # at 1, the keys are names in the rules
            unit = found.get("unit", unit)
            found = found["value"] if key not in found and "value" in found else found
        if isinstance(found, list) and key is not None:
            found = dict(zip(map(str, range(len(found))), found, strict=True))
        if key is not None:
            found = found.get(key) if isinstance(found, dict) else None
    return found, "" if path[-1] == "ratio" and path[0] == "checks" else unit


def factor_between(declared: str, printed: str) -> float | None:
    try:
        source, target = parse_unit(declared), parse_unit(printed)
    except UnitError:
        return None
    return source.factor_to(target) if source.dimension == target.dimension else None


def prints_as(number: float, text: str) -> bool:
    """Within one unit of the last digit, and with digits enough to mean something."""
    plain = re.sub(r"[\s,]", "", unicodedata.normalize("NFKC", text).replace("−", "-"))
    if not (match := _NUMBER.fullmatch(plain)):
        return False
    exponent = int(match[3] or 0)
    digits = match[1].lstrip("-")
    # 848540 may be 848548 rounded down, but 800000 is not.
    zeros = len(digits) - max(len(digits.rstrip("0")), _FIGURES_OF_A_WHOLE_NUMBER)
    last_digit = float(f"1e{exponent + (-len(match[2]) if match[2] else max(zeros, 0))}")
    allowed = min(last_digit, 0.01 * max(abs(number), 1)) + 1e-9 * abs(number)
    return abs(float(f"{match[1]}e{exponent}") - number) <= allowed


def letters(text: str) -> str:
    """Leaves out marks and spaces, and the scripts that a PDF does not store in the order typed."""
    return "".join(c for c in unicodedata.normalize("NFKC", text) if c.isalnum() and not "\u0530" <= c < "\u3000")
