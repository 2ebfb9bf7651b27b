"""Which clauses use and amend which, both ways."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache

from kijun.graph.library import Library
from kijun.language.statements import Block
from kijun.lookup.parts import blocks_where, cited_lines


class Relations:
    def __init__(self, library: Library) -> None:
        self._library = library
        self._amends = cache(lambda block: _others(block, _amended(library, block)))
        self._uses = cache(lambda block: _others(block, _used(library, block)))

    def amends(self, block: Block) -> list[Block]:
        return self._amends(block)

    def uses(self, block: Block) -> list[Block]:
        return [other for other in self._uses(block) if other not in self.amends(block)]

    def used_by(self, block: Block) -> list[Block]:
        return [other for other in self._naming(block.number) if block in self.uses(other)]

    def amended_by(self, block: Block) -> list[Block]:
        return [other for other in self._naming("amend", "extends") if block in self.amends(other)]

    def _naming(self, *words: str) -> Iterator[Block]:
        for pack in self._library.packs.values():
            yield from blocks_where(pack, lambda _, text: any(word in text for word in words))


def _used(library: Library, block: Block) -> list[Block]:
    names = [
        *(apply.block for apply in block.applies),
        *(name for line in cited_lines(block) for name in line.cites),
        *(line.bars.clause for each in block.inputs for line in (each, *each.fields) if line.bars and line.bars.clause),
    ]
    return [*library.used_by(block), *(library.named_block(name, block.pack) for name in names)]


def _amended(library: Library, block: Block) -> list[Block]:
    owners = (library.amended(block, amend, target).site.block for amend in block.amends for target in amend.targets)
    extended = (library.named_block(name, block.pack) for name in block.extends)
    return [*filter(None, owners), *extended]


def _others(block: Block, found: Iterable[Block]) -> list[Block]:
    return [other for other in dict.fromkeys(found) if other is not block]
