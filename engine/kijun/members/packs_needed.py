"""Which packs a report or a workbook of some members rests on."""

from __future__ import annotations

import re

from kijun.graph.pack import Pack
from kijun.graph.released import is_released
from kijun.graph.rulebook import Rulebook
from kijun.members.model import Members

_PACK_PREFIX = re.compile(r"\b([a-z][a-z0-9_]*):\w")


def packs_needed(members: Members, book: Rulebook) -> dict[str, Pack]:
    """The packs that the members draw on, any that may amend those, and those without which they would not load."""
    calculations = [group.batch.calculation for group in members.groups]
    calculations += [i.bars.table for each in calculations for i in each.inputs.values() if i.bars and i.bars.table]
    named = {
        name: {other for text in pack.files.values() for other in _PACK_PREFIX.findall(text) if other in book.packs}
        for name, pack in book.packs.items()
    }
    needed = {block.partition(":")[0] for each in calculations for block in each.blocks}
    needed.update(members.project.amended_by or ())
    while True:
        # An office's own pack can change a calculation from outside, so it goes along whenever it names a pack here.
        further = {name for name, pack in book.packs.items() if not pack.built_in and named[name] & needed}
        further.update(*(named[name] for name in needed))
        if further <= needed:
            return {name: book.packs[name] for name in sorted(needed)}
        needed |= further


def as_declared(pack: Pack) -> Pack:
    """A pack that was changed inside the installed package is not built in, and a report says so."""
    return Pack(pack.name, pack.files) if pack.built_in and not is_released(pack) else pack
