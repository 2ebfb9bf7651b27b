"""Cuts a question or a clause into what search compares. templates/site/search.js does the same in the browser.

A token starts with its kind: `=` a glossary term, `w` an English word or a number, `2` two kanji or two katakana,
`k` any other two characters, `1` one kanji, `a` an article's number.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from kijun.lookup.glossary import Term
from kijun.lookup.spelling import hiragana, modern, with_digits

WEIGHTS = {"=": 1.0, "w": 0.6, "2": 0.5, "k": 0.12, "1": 0.12, "a": 2.0}
STOP_WORDS = """a an and are as at be by can do does for from how i in is it its many much must of on or s should that the
their to under was what when where which with"""
# The first ending that fits is replaced, and then a last e is dropped.
ENDINGS = (("sses", "ss"), ("ss", "ss"), ("ies", "y"), ("us", "us"), ("is", "is"), ("ings", ""), ("ing", ""), ("ally", "al"), ("ed", ""), ("s", ""))  # fmt: skip

_STOP_WORDS = frozenset(STOP_WORDS.split())
_PIECE = re.compile(r"[a-z]+|[0-9]+(?:\.[0-9]+)?|[α-ω]|[ぁ-ゖァ-ヶ一-鿿々]")
_RUN = re.compile(r"[ぁ-ゖァ-ヶ一-鿿々]+")
_CODE = re.compile(r"[a-z]+[0-9_][a-z0-9_]*")
_ARTICLE = re.compile(r"([0-9]+) ?条|art(?:icle|\.)? ?([0-9]+)")
_KANJI = re.compile(r"[一-鿿々]+")
_KATAKANA = re.compile(r"[ァ-ヶ]+")


def stem(word: str) -> str:
    for ending, replacement in ENDINGS:
        if word.endswith(ending) and len(word) >= len(ending) + 3:
            word = word[: -len(ending)] + replacement
            break
    return word[:-1] if len(word) > 3 and word.endswith("e") else word


def _plain(text: str) -> str:
    return re.sub("[ー・]", "", modern(text))


def _pieces(text: str) -> list[str]:
    """English words by their stems, and Japanese one character at a time."""
    return [stem(piece) for piece in _PIECE.findall(text) if piece not in _STOP_WORDS]


def phrase_of(words: str) -> str:
    return hiragana(" ".join(_pieces(_plain(words))))


class Tokeniser:
    def __init__(self, terms: Iterable[Term]) -> None:
        self.phrases: dict[str, list[str]] = {}  # each phrase, and the terms that it means; its beginnings mean none
        for term in terms:
            for pieces in (phrase_of(word).split() for word in term.words):
                for length in range(1, len(pieces) + 1):
                    meanings = self.phrases.setdefault(" ".join(pieces[:length]), [])
                    if length == len(pieces) and term.ja not in meanings:
                        meanings.append(term.ja)

    def tokens(self, text: str) -> list[str]:
        text = _plain(text)
        pieces = _pieces(text)
        found = [f"={term}" for term in self._terms(pieces)]
        found += [f"w{piece}" for piece in (*pieces, *_CODE.findall(text)) if not _RUN.match(piece)]
        found += [f"a{ja or en}" for ja, en in _ARTICLE.findall(with_digits(text))]
        for run in _RUN.findall(text):
            found += [f"1{char}" for char in run if _KANJI.match(char)]
            for pair in (run[at : at + 2] for at in range(len(run) - 1)):
                is_solid = _KANJI.fullmatch(pair) or _KATAKANA.fullmatch(pair)
                found.append(("2" if is_solid else "k") + hiragana(pair))
        return found

    def _terms(self, pieces: list[str]) -> Iterator[str]:
        folded = [hiragana(piece) for piece in pieces]
        for start, phrase in enumerate(folded):
            end = start + 1
            while (meanings := self.phrases.get(phrase)) is not None:
                if meanings and not _is_inflection(pieces, start, end):
                    yield from meanings
                if end == len(pieces):
                    break
                phrase, end = f"{phrase} {folded[end]}", end + 1


def _is_inflection(pieces: list[str], start: int, end: int) -> bool:
    """The けた of 受けた is not a girder."""
    is_short_hiragana = end - start <= 2 and all("ぁ" <= piece <= "ゖ" for piece in pieces[start:end])
    return is_short_hiragana and start > 0 and bool(_KANJI.match(pieces[start - 1]))
