"""The calculations on offer, by the kind of structure that they are for."""

from __future__ import annotations

import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import cache
from typing import Any

from kijun.files import bundled
from kijun.graph.folders import built_in_packs
from kijun.graph.rulebook import Rulebook
from kijun.language.statements import Block
from kijun.lookup.glossary import glossary_of
from kijun.text import Text

_OWN = Text("独自の規則", "Your own rules")
_OTHERS = Text("その他", "Others")


@dataclass(frozen=True)
class Offer:
    block: Block
    standard: Text
    words: list[str] = field(default_factory=list)  # that find it, besides its title and summary


@dataclass(frozen=True)
class Structure:
    label: Text
    offers: list[Offer]


def catalogue(book: Rulebook) -> tuple[list[Structure], list[Offer]]:
    """The kinds of structure, and then each calculation once, in their order."""
    offers = {
        block.public_name: Offer(block, book.packs[block.pack].manifest.short) for block in _calculations_in(book)
    }
    structures, placed = [], dict[str, Offer]()
    for kind in _kinds():
        names = dict.fromkeys(name for pattern in kind["calcs"] for name in offers if fnmatchcase(name, pattern))
        for name in names:
            offers[name].words.extend((kind["ja"], kind["en"], *kind.get("also", ())))
            placed[name] = offers[name]
        structures.append(Structure(Text(kind["ja"], kind["en"]), [offers[name] for name in names]))
    for term in glossary_of(book):
        for offer in (each for each in offers.values() if term.ja in each.block.title.text.ja):
            offer.words.extend(term.words)
    own = Structure(_OWN, [each for each in offers.values() if _is_own(each.block)])
    others = Structure(
        _OTHERS, [each for name, each in offers.items() if name not in placed and not _is_own(each.block)]
    )
    return [each for each in (own, *structures, others) if each.offers], list((placed | offers).values())


@cache
def _kinds() -> list[dict[str, Any]]:
    path = bundled("templates") / "studio" / "structures.toml"
    return list(tomllib.loads(path.read_text(encoding="utf-8"))["structure"])


def _is_own(block: Block) -> bool:
    return block.pack not in built_in_packs() or block.number not in built_in_packs()[block.pack].numbers


def _calculations_in(book: Rulebook) -> Iterator[Block]:
    """With the user's own clauses that can be checked alone."""
    for pack in book.packs.values():
        yield from filter(None, map(pack.block, sorted(pack.calc_names)))
        original = built_in_packs().get(pack.name)
        own = (pack.block(number) for number in pack.numbers if not original or number not in original.numbers)
        yield from (b for b in own if b and not (b.is_calc or b.extends) and (b.checks or b.values))
