"""The subjects that rules declare with `topic`, and the values that speak of each."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from kijun.graph.library import Library
from kijun.language.statements import Block, ValueLine
from kijun.lookup.parts import blocks_where
from kijun.lookup.spelling import modern
from kijun.problems import refusal, suggest
from kijun.text import Text


@dataclass(frozen=True)
class Subject:
    name: str
    label: Text
    values: tuple[tuple[Block, ValueLine], ...]  # the oldest standard first

    @property
    def packs(self) -> list[str]:
        return list(dict.fromkeys(block.pack for block, _ in self.values))


def topics_of(library: Library) -> dict[str, Subject]:
    found: dict[str, list[tuple[Block, ValueLine]]] = {}
    for pack in sorted(library.packs.values(), key=lambda each: (not each.manifest.year, each.manifest.year or 0)):
        for block in blocks_where(pack, lambda _, text: "topic" in text):
            for line in block.values:
                if line.topic:
                    found.setdefault(line.topic.name, []).append((block, line))
    return {name: Subject(name, _labels(values)[0], tuple(values)) for name, values in sorted(found.items())}


def _labels(values: Sequence[tuple[Block, ValueLine]]) -> list[Text]:
    declared = [line.topic.label.text for _, line in values if line.topic and line.topic.label]
    return declared or [values[0][1].label.text]


def find_topic(library: Library, written: str) -> Subject:
    """By its name or label, or by a part of those, or of its clauses' headings, that only one topic has."""
    topics, wanted = topics_of(library), modern(written).strip()
    if written in topics:
        return topics[written]
    names = {
        name: [modern(half) for label in (Text.same(name), *_labels(each.values)) for half in (label.ja, label.en)]
        for name, each in topics.items()
    }
    found = [name for name, words in names.items() if wanted in words]
    found = found or [name for name, words in names.items() if wanted and any(wanted in each for each in words)]
    headings = {
        name: " ".join(block.title.text.get("both") for block, _ in each.values) for name, each in topics.items()
    }
    found = found or [name for name, words in headings.items() if wanted and wanted in modern(words)]
    if len(found) == 1:
        return topics[found[0]]
    if found:
        raise refusal(
            written[:60],
            Text("当てはまる主題がいくつかあります。", "It could mean several topics."),
            suggest("", found),
        )
    listing = Text("kijun compare で一覧を表示できます。", "See the list with: kijun compare")
    raise refusal(
        written[:60], Text("この主題はありません。", "There is no such topic."), suggest(written, topics, listing)
    )
