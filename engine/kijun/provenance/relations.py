"""Which clauses use and amend which, both ways."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping

from kijun.graph.library import Library
from kijun.language.statements import Block
from kijun.provenance.parts import cited_lines


class Relations:
    def __init__(self, library: Library) -> None:
        blocks = [block for pack in library.packs.values() for block in pack.blocks()]
        self.amends = {block: _others(block, _amended(library, block)) for block in blocks}
        self.uses = {
            block: [other for other in _others(block, _used(library, block)) if other not in self.amends[block]]
            for block in blocks
        }
        self.used_by, self.amended_by = _reversed(self.uses), _reversed(self.amends)


def _used(library: Library, block: Block) -> list[Block]:
    names = [
        *(apply.block for apply in block.applies),
        *(name for line in cited_lines(block) for name in line.cites),
        *(line.bars.clause for line in block.inputs if line.bars and line.bars.clause),
    ]
    return [*library.used_by(block), *(library.named_block(name, block.pack) for name in names)]


def _amended(library: Library, block: Block) -> list[Block]:
    owners = (library.amended(block, amend, target).site.block for amend in block.amends for target in amend.targets)
    extended = (library.named_block(name, block.pack) for name in block.extends)
    return [*filter(None, owners), *extended]


def _others(block: Block, found: Iterable[Block]) -> list[Block]:
    return [other for other in dict.fromkeys(found) if other is not block]


def _reversed(edges: Mapping[Block, list[Block]]) -> Mapping[Block, list[Block]]:
    back: dict[Block, list[Block]] = defaultdict(list)
    for block, others in edges.items():
        for other in others:
            back[other].append(block)
    return back
