"""Units and multipliers in running text: titles, group headers and notes."""

from __future__ import annotations

import re
import unicodedata

from kijun.members.numerals import narrowed
from kijun.units import Unit, UnitError, parse_unit

_LONGEST = 1000
# These are compiled only when a table has such text, since that takes as long as reading a small one.
_POWER = r"(?:10 ?(?:\^|\*\*) ?[-+(]?[0-9]|10⁻?[⁰¹²³⁴-⁹])"
_TIMES = r"(?:[×✕*÷]|(?<![A-Za-z])[xX]) ?"
_ROUND = r"(?:10+(?:,000)*|1(?:,000)+|0\.0*1|10[2-9]|1(?:\.0)?[eE][-+]?[0-9]+)(?![0-9.])"  # a CSV turns 10³ into 103
_KEYWORD = r"(?:単位|[Uu]nits?|UNITS?)"
_SCALE = (
    rf"(?:{_TIMES}|(?:^|[(\[]|{_KEYWORD}[ :は=]*) ?(?:1/)?){_POWER}(?![0-9]* ?(?:回|cycles))"
    rf"|(?<![0-9])(?<![0-9] )(?<![0-9]m)(?<![0-9][mc]m){_TIMES}{_ROUND}(?! ?[本個枚連組列径×x])"
    rf"|{_KEYWORD}[ :は=]*(?:1/)?{_ROUND}|(?<![0-9.]){_ROUND} ?(?:倍|単位|分の ?1)|^[(\[]?1/1,?000+[)\]]?$"
    rf"|(?:^|[(\[ :は]|単位)[百千万]+(?:単位|トン|倍|[a-zA-Z㎏)\]]|$)|(?i:\bin (?:hundreds|thousands|millions)\b)"
)
_NUMBER_BEFORE = r"(?<![A-Za-zα-ω0-9_])[0-9][0-9.,]* ?$"  # 2.1×10⁶ is a number, and no scale
_WORD = r"(?:[A-Za-z]+\^?[0-9]?|トン)"
_UNIT = rf"(?<![A-Za-z0-9α-ω_.·・*/-])(?<![0-9³⁴-⁹] ){_WORD}(?:[·・⋅*/.-]{_WORD})*(?![A-Za-z0-9_]| ?=)"
# These are also symbols and abbreviations, and count only in brackets or after the word for units.
_ALSO_WORDS = r"[a-zA-Z][0-9]?|tf|tm|ft|[A-Z]{2}|Pa|inch(?:es)?|feet|foot"
_AS_SUBJECT = r" ?(?:の|は|も|[:(\[]|is\b|in\b)"
_UNLESS = r"(?i)特記|明記|記載の?な|以外|unless|except"
_OF_BARS = r"(?i)鉄筋|配筋|ピッチ|径(?!間)|\b(?:re)?bars?\b"


def is_multiplier(text: str) -> bool:
    """Whether it holds `×1000`, `(×10³)` or `千kg`."""
    text = narrowed(text[:_LONGEST])
    if "1" not in text and "in " not in text.lower() and set(text).isdisjoint("百千万"):
        return False
    return any(not re.search(_NUMBER_BEFORE, text[: found.start()]) for found in re.finditer(_SCALE, text))


def names_units(text: str) -> bool:
    return bool(re.search(_KEYWORD, text))


def stated_units(written: str) -> tuple[Unit, ...]:
    """The units of force and length in a text, other than those of a number in it."""
    text, found = unicodedata.normalize("NFKC", written[:_LONGEST]).strip(), []
    for word in () if re.search(_UNLESS, text) else re.finditer(_UNIT, text):
        if word[0] in ("in", "L", "l", "g", "cc", "ml", "mL") or (word[0] == "mm" and re.search(_OF_BARS, text)):
            continue
        if re.fullmatch(_ALSO_WORDS, word[0]):
            before = text[: word.start()]
            is_bracketed = word[0] == text or (word[0] != "N" and re.search(r"[(\[][^)\]]*$", before))
            if not (is_bracketed or names_units(before)) or re.match(_AS_SUBJECT, text[word.end() :]):
                continue
        try:
            unit = parse_unit(word[0])
        except UnitError:
            continue
        found += [unit] if any(unit.dimension[:2]) else []
    return tuple(dict.fromkeys(found))
