"""Numbers as people type them: full-width, grouped in thousands, with △ for minus or a comma for the point."""

from __future__ import annotations

import re
from typing import Literal, NamedTuple

from kijun.text import NO_TEXT, Text

Meaning = Literal["decimal", "thousands", "unsure"]


class CellError(ValueError):
    def __init__(self, cause: Text, mend: Text = NO_TEXT) -> None:
        super().__init__(cause.en)
        self.cause, self.mend = cause, mend


class Marks(NamedTuple):
    """What the mark means in `1,200` and in `1.200`."""

    comma: Meaning = "thousands"
    point: Meaning = "decimal"


USUAL = Marks()
DOUBT = "?"  # after a number whose mark could not be settled, so that it stays an error wherever it is copied

# Not NFKC, which would turn 10² into 102 and ① into 1.
_NARROW = (
    {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
    | dict.fromkeys(map(ord, "\u3000\u00a0\u2007\u2009\u202f"), ord(" "))
    | dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))
    | dict.fromkeys(map(ord, "−‐‑‒–—―─ーｰ﹣"), ord("-"))
    | {ord("’"): ord("'")}
)
RAISED = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
_LOWERED = {raised: plain for plain, raised in RAISED.items()} | {ord("^"): None}
_NUMBER = re.compile(
    r"(?P<sign>[-+△▲]?) *(?P<digits>(?:[0-9]|[.,](?=[0-9]))(?:[0-9.,]|[ '](?=[0-9]))*)"
    r"(?:[eE](?P<power>[-+]?[0-9]{1,3})| *[×✕xX*] *10(?P<raised>\^[-+]?[0-9]{1,2}(?![0-9])|⁻?[⁰¹²³⁴-⁹]{1,2}))?"
    r" *(?P<rest>.*)",
    re.DOTALL,
)
_EITHER = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_WITH_POINT = re.compile(r"(?:[0-9]*|[1-9][0-9]{0,2}([, '])[0-9]{3}(?:\1[0-9]{3})*)(?:\.[0-9]*)?")
_WITH_COMMA = re.compile(r"(?:[0-9]+|[1-9][0-9]{0,2}([. '])[0-9]{3}(?:\1[0-9]{3})*)(?:,[0-9]+)?")


def narrowed(text: str) -> str:
    return text.translate(_NARROW).strip()


def quoted(cell: object) -> str:
    text = " ".join(str(cell).split())
    return text if len(text) <= 40 else text[:40] + "…"


def split_number(text: str, marks: Marks) -> tuple[str, str] | None:
    """The number at the start of narrowed `text`, as Python writes it, and what follows. None if there is none."""
    if not (match := _NUMBER.fullmatch(text)):
        return None
    digits, rest = match["digits"], match["rest"]
    if _EITHER.fullmatch(digits):
        meaning = marks.comma if "," in digits else marks.point
        # A cell with a unit of its own is text, which does not follow the sheet's way of writing numbers.
        is_by_hand = bool(rest) and meaning != (USUAL.comma if "," in digits else USUAL.point)
        if meaning == "unsure" or is_by_hand or rest.startswith(DOUBT):
            raise Ambiguous(text, match.end("digits"), digits)
        plain = re.sub("[.,]", "." if meaning == "decimal" else "", digits)
    elif marks.comma == "decimal" and _WITH_COMMA.fullmatch(digits):
        plain = re.sub("[. ']", "", digits).replace(",", ".")
    elif _WITH_POINT.fullmatch(digits):
        plain = re.sub("[, ']", "", digits)
    else:
        raise CellError(
            Text(f"「{quoted(digits)}」の区切りを読めません。", f"Cannot read the separators in '{quoted(digits)}'."),
            Text("1234.5 のように、小数点をピリオドで書いてください。", "Write it like 1234.5, with a decimal point."),
        )
    power = match["power"] or (match["raised"] or "").translate(_LOWERED)
    return ("" if match["sign"] in ("", "+") else "-") + plain + (power and f"e{power}"), rest


class Ambiguous(CellError):
    def __init__(self, text: str, end: int, digits: str) -> None:
        whole, part = re.split("[.,]", digits)
        super().__init__(
            Text(
                f"「{digits}」は {whole}{part} とも {whole}.{part}（小数）とも読めます。",
                f"'{digits}' could be {whole}{part} or the decimal {whole}.{part}.",
            ),
            Text(
                f"{whole}{part} と書くか、小数なら {digits}0 のように 0 を足してください。",
                f"Write {whole}{part}, or add a zero to a decimal: {digits}0.",
            ),
        )
        self.marked = text[:end] + DOUBT + text[end:].lstrip(" " + DOUBT)
