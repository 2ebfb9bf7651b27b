"""What someone typed into a form, as rule text that can be nothing but a number, a string or a name."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Sequence

from kijun.language.build_formulas import quote
from kijun.problems import refusal, suggest
from kijun.text import Text
from kijun.units import UnitError, parse_unit

# Only these are narrowed: NFKC would read 10² as 102.
_NARROW = {0xFF01 + offset: 0x21 + offset for offset in range(94)} | str.maketrans("−ー‐。、\u3000", "---., ")
_NUMBER = re.compile(r"([-+]?)([1-9][0-9]{0,2}(?:,[0-9]{3})+|[0-9]*)(?:\.([0-9]*))?([eE][-+]?[0-9]{1,3})?")
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")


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


def words_text(words: Text, place: Text) -> str:
    ja, en = (string_text(words.get(lang), place + Text.same(f" ({lang})")) for lang in ("ja", "en"))
    return f"{ja} / {en}"


def name_text(typed: str) -> str:
    return matching(_NAME, typed, Text("記号", "Symbol"), "delta")


def unit_text(typed: str) -> str:
    try:
        unit = parse_unit(typed)
    except UnitError as error:
        raise refusal(Text("単位", "Unit"), error.cause, error.mend) from None
    return f" [{unit}]" if unit else ""


def matching(pattern: re.Pattern[str], typed: str, place: Text, example: str) -> str:
    if pattern.fullmatch(narrowed(typed)):
        return narrowed(typed)
    cause = Text(f"「{typed[:40]}」は使えません。", f"'{typed[:40]}' cannot be used.")
    raise refusal(place, cause, Text(f"英数字で書きます。例: {example}", f"Use letters and digits, as in: {example}"))


def one_of(choices: Sequence[str], typed: str) -> str:
    if typed in choices:
        return typed
    raise refusal(typed[:40], Text("選択肢にありません。", "This is not one of the choices."), suggest("", choices))
