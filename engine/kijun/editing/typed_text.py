"""What someone typed into a form, as rule text that can be nothing but a number, a string or a name."""

from __future__ import annotations

import math
import re
import unicodedata

from kijun.language.build_formulas import quote
from kijun.problems import refusal
from kijun.text import Text

# Only these are narrowed: NFKC would read 10² as 102.
_NARROW = {0xFF01 + offset: 0x21 + offset for offset in range(94)} | str.maketrans("−ー‐。、\u3000", "---., ")
_NUMBER = re.compile(r"([-+]?)([1-9][0-9]{0,2}(?:,[0-9]{3})+|[0-9]*)(?:\.([0-9]*))?([eE][-+]?[0-9]{1,3})?")


def narrowed(typed: str) -> str:
    return typed.translate(_NARROW).strip()


def number_text(typed: str, place: Text) -> str:
    match = _NUMBER.fullmatch(narrowed(typed))
    if match and (match[2] or match[3]):
        sign, whole, decimals, exponent = match.groups("")
        text = sign.strip("+") + (whole.replace(",", "") or "0") + (decimals and f".{decimals}") + exponent
        if math.isfinite(float(text)):
            return text
    raise refusal(
        place,
        Text(f"「{typed[:40]}」は数として読めません。", f"'{typed[:40]}' is not a number."),
        Text("単位を付けずに、数だけを入力してください。", "Type the number alone, without its unit."),
    )


def plain_words(typed: str, place: Text) -> str:
    """One line, without the characters that cannot be shown or stored."""
    pieces = (" " if unicodedata.category(char) in ("Cc", "Cs") else char for char in " ".join(typed.splitlines()))
    if words := "".join(pieces).strip():
        return words
    raise refusal(
        place, Text("空欄にはできません。", "This cannot be empty."), Text("入力してください。", "Fill it in.")
    )


def string_text(typed: str, place: Text) -> str:
    return quote(plain_words(typed, place))
