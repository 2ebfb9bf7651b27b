"""The pinned Noto fonts, cut down to the characters of one report."""

from __future__ import annotations

import base64
import re
import string
import unicodedata
from collections.abc import Iterable
from functools import cache
from html import unescape

import noto_cjk_sans_jp_bold
import noto_cjk_sans_jp_regular
import uharfbuzz as hb

STAND_IN = "〓"  # what Japanese printers set for a character that they lack
_FILES = {400: noto_cjk_sans_jp_regular.FONT_PATH, 700: noto_cjk_sans_jp_bold.FONT_PATH}
_ALWAYS = string.printable + STAND_IN + "\u00a0^−…"
_RAISED = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]*[⁰⁵⁶⁷⁸⁹⁻][⁰¹²³⁴⁵⁶⁷⁸⁹⁻]*")
_ALIKE = {"ϕ": "φ", "⌀": "φ", "⋅": "·", "∙": "·"}
_ENTITY = re.compile(r"&#?\w+;")


@cache
def _face(weight: int) -> hb.Face:
    return hb.Face(hb.Blob(_FILES[weight].read_bytes()))


class Fonts:
    def __init__(self, texts: Iterable[str]) -> None:
        used = set(_ALWAYS)
        for text in texts:
            used.update(text, *map(unescape, set(_ENTITY.findall(text))))
        covered = _face(400).unicodes
        self._replaced = {char: _substitute(char) for char in used if not (ord(char) in covered or char in "\t\n\r")}
        self._characters = used.union(*self._replaced.values())
        self._files: dict[int, bytes] = {}

    @property
    def lacking(self) -> list[str]:
        return sorted(char for char, other in self._replaced.items() if other == STAND_IN)

    def printable(self, html: str) -> str:
        """With nothing that would make the PDF depend on the fonts of this machine."""
        if not self._replaced:
            return html
        lowered = _RAISED.sub(lambda match: "^" + unicodedata.normalize("NFKC", match[0]), html)
        return lowered.translate(str.maketrans(self._replaced))

    def css(self) -> str:
        faces = ((weight, base64.b64encode(self.file(weight)).decode()) for weight in _FILES)
        return "".join(
            f'@font-face {{ font-family: "Kijun Sans"; font-weight: {weight}; src: url("data:font/otf;base64,{data}"); }}\n'
            for weight, data in faces
        )

    def file(self, weight: int) -> bytes:
        if weight not in self._files:
            self._files[weight] = self._subset(weight)
        return self._files[weight]

    def glyphs(self, weight: int) -> tuple[dict[int, str], dict[int, int]]:
        """The character that each glyph stands for, and its width in thousandths of an em."""
        font = hb.Font(hb.Face(hb.Blob(self.file(weight))))
        # Of characters that share a glyph, such as a kanji and its radical, the plain one is what a reader searches for.
        ranked = sorted(self._characters, key=lambda char: (unicodedata.normalize("NFKC", char) == char, -ord(char)))
        characters = {glyph: char for char in ranked if (glyph := font.get_nominal_glyph(ord(char)))}
        return dict(sorted(characters.items())), {glyph: font.get_glyph_h_advance(glyph) for glyph in characters}

    def _subset(self, weight: int) -> bytes:
        wanted = hb.SubsetInput()
        wanted.unicode_set.update({ord(char) for char in self._characters})
        # No ligatures, which hinder searching, and no forms for other regions.
        wanted.drop_table_tag_set.update({int.from_bytes(tag) for tag in (b"GSUB", b"BASE", b"vhea", b"vmtx", b"VORG")})
        # PDF viewers find a glyph by its CID, and the pages name it by its index: the two must agree.
        wanted.flags = hb.SubsetFlags.CFF_IDENTITY_CHARSET | hb.SubsetFlags.NO_HINTING
        return bytes(hb.subset(_face(weight), wanted).blob.data)


def as_it_looks(text: str) -> str:
    """The same for characters that a page cannot tell apart, such as 〜 and ～, which share a glyph."""
    return text.translate({ord(char): _looks_like(char) for char in set(text)})


_FIRST_WITH_GLYPH: dict[int, str] = {}


@cache
def _looks_like(char: str) -> str:
    glyph = hb.Font(_face(400)).get_nominal_glyph(ord(char))
    return "" if char in "\t\n\r" else _FIRST_WITH_GLYPH.setdefault(glyph, char) if glyph else char


def _is_selector(char: str) -> bool:
    """It picks a form of the character before it, and could call up another font for that."""
    return "\ufe00" <= char <= "\ufe0f" or "\U000e0100" <= char <= "\U000e01ef"


def _substitute(char: str) -> str:
    category = unicodedata.category(char)
    if category == "Cf" or _is_selector(char):
        return ""
    if category == "Cc" or category[0] == "Z":
        return " "
    return unicodedata.normalize("NFKC", char) if "\u2070" <= char <= "\u2089" else _ALIKE.get(char, STAND_IN)
