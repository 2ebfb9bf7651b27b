"""Ranks clauses for a question in Japanese or English, by BM25 over weighted fields."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from kijun.graph.library import Library
from kijun.language.statements import Block
from kijun.lookup.glossary import glossary_of
from kijun.lookup.originals import Originals
from kijun.lookup.parts import labels_in, origins_in
from kijun.lookup.references import article_number
from kijun.lookup.spelling import MODERN_FORMS
from kijun.lookup.tokens import ENDINGS, STOP_WORDS, WEIGHTS, Tokeniser
from kijun.text import Text

LONGEST_QUESTION = 300
_WEAKEST = 0.25  # of the best score; below it a clause shares little more than a character with the question
_SATURATION, _LENGTH_EFFECT = 0.9, 0.5
_CROWDING = 4  # the second paragraph of one article keeps 4/5 of its score, the third 4/6, so that others are seen
_OF_A_NAME = 0.7
_OUTSIDE_THE_TEXT = 0.6  # calculations and mechanics repeat the words of the articles that they serve


@dataclass(frozen=True)
class Hit:
    block: Block
    score: float


class SearchIndex:
    def __init__(self, library: Library, originals: Originals | None = None) -> None:
        """With `originals`, their wording is searched too."""
        self._tokeniser = Tokeniser(glossary_of(library))
        self.blocks = [block for pack in library.packs.values() for block in pack.blocks()]
        self._articles = [f"{block.pack}:{article_number(library, block)}" for block in self.blocks]
        counts = [self._count(_fields(library, block, originals)) for block in self.blocks]
        for block, count in zip(self.blocks, counts, strict=True):
            # Its own article far outweighs one that it only mentions.
            place = library.packs[block.pack].manifest.place(block.number).ja
            count.update((token, 9) for token in self._tokeniser.tokens(place) if token[0] == "a")
        lengths = [sum(each.values()) for each in counts]
        usual = sum(lengths) / max(len(lengths), 1) or 1
        holders = Counter(token for each in counts for token in each)
        # Whole numbers, so that the browser adds them up to exactly the same.
        self._postings: dict[str, list[int]] = defaultdict(list)  # a position in `blocks`, its points, and so on
        for position, (block, count, length) in enumerate(zip(self.blocks, counts, lengths, strict=True)):
            half = _SATURATION * (1 - _LENGTH_EFFECT + _LENGTH_EFFECT * length / usual)
            standing = _standing(block)
            # A calculation is long, and repeats the words of its articles; but whoever asks for its name wants it.
            named = set(self._tokeniser.tokens(block.title.text.get("both"))) if block.is_calc else ()
            for token, times in count.items():
                rarity = math.log(1 + (len(counts) - holders[token] + 0.5) / (holders[token] + 0.5))
                share = max(standing * times / (times + half), _OF_A_NAME * (token in named))
                points = 100 * WEIGHTS[token[0]] * rarity * share
                self._postings[token] += (position, max(1, round(points)))

    def _count(self, fields: Iterator[tuple[float, str]]) -> dict[str, float]:
        count: dict[str, float] = defaultdict(float)
        for weight, text in fields:
            for token, times in Counter(self._tokeniser.tokens(text)).items():
                count[token] += weight * math.sqrt(times)
        return count

    def search(self, question: str, limit: int = 10) -> list[Hit]:
        scores: Counter[int] = Counter()
        for token in set(self._tokeniser.tokens(question[:LONGEST_QUESTION])):
            postings = self._postings.get(token, [])
            for position, points in zip(postings[::2], postings[1::2], strict=True):
                scores[position] += points
        seen: Counter[str] = Counter()
        for position in _ranked(scores):
            scores[position] = scores[position] * _CROWDING // (_CROWDING + seen[self._articles[position]])
            seen[self._articles[position]] += 1
        best = _ranked(scores)[:limit]
        return [
            Hit(self.blocks[position], scores[position] / 100)
            for position in best
            if scores[position] >= _WEAKEST * scores[best[0]]
        ]

    def for_browser(self) -> dict[str, object]:
        """All that search.js needs in order to rank as `search` does."""
        return {
            "forms": MODERN_FORMS,
            "stopWords": STOP_WORDS.split(),
            "endings": ENDINGS,
            "weakest": _WEAKEST,
            "crowding": _CROWDING,
            "articles": self._articles,
            "longest": LONGEST_QUESTION,
            "phrases": list(self._tokeniser.phrases.items()),
            "postings": list(self._postings.items()),
        }


def _ranked(scores: Counter[int]) -> list[int]:
    return sorted(scores, key=lambda position: (-scores[position], position))


def _standing(block: Block) -> float:
    is_text = bool(block.origins) and block.origins[0].kind in ("provision", "commentary")
    return 1 if is_text else _OUTSIDE_THE_TEXT


def _fields(library: Library, block: Block, originals: Originals | None) -> Iterator[tuple[float, str]]:
    def words(*texts: Text) -> str:
        return " 。".join(half for text in texts for half in (text.ja, text.en))

    manifest = library.packs[block.pack].manifest
    options = (option.name for line in (*block.inputs, *block.values) for option in line.options)
    yield 3, words(block.title.text)
    yield 1, words(block.summary.text) if block.summary else ""
    yield 1, words(*labels_in(block))
    yield 0.5, " ".join((*block.names, *options))
    yield 0.3, words(*(each.title for each in block.examples), *(gap.reason for gap in block.gaps))
    yield 0.5, f"{block.pack} {words(manifest.title, manifest.short)}"
    if originals:
        yield 0.3, "\n".join(line for each in originals.quote(block, origins_in(block)) for _, line in each.lines)
