"""The statements of a clause that carry labels, places and numbers."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import fields

from kijun.graph.pack import Pack, natural_order
from kijun.language.formulas import Formula, Words
from kijun.language.statements import Block, Cited, Origin, Statement
from kijun.text import Text


def blocks_where(pack: Pack, could_fit: Callable[[str, str], bool]) -> list[Block]:
    """As `pack.blocks()`, but sifted by number and text first: parsing is most of the time that a look-up takes."""
    numbers = (number for number, span in pack.numbers.items() if could_fit(number, span.text))
    return [block for number in sorted(numbers, key=natural_order) if (block := pack.block(number))]


def cited_lines(block: Block) -> tuple[Cited, ...]:
    return (*block.inputs, *block.values, *block.checks, *block.scopes, *block.amends, *block.remarks)


def origins_in(block: Block) -> list[Origin]:
    """Every `source` line, the main one first."""
    narrower = [origin for line in cited_lines(block) for origin in line.origins]
    return [*block.origins, *narrower, *(origin for gap in block.gaps for origin in gap.origins)]


def within(statement: Statement) -> Iterator[Formula | Words]:
    """The formulas and labels anywhere in a statement."""

    def visit(held: object) -> Iterator[Formula | Words]:
        if isinstance(held, Formula | Words):
            yield held
        elif isinstance(held, tuple):
            for each in held:
                yield from visit(each)
        elif isinstance(held, Statement):
            yield from visit(tuple(getattr(held, slot.name) for slot in fields(held)))

    return visit(statement)


def labels_in(block: Block) -> list[Text]:
    """The labels of its inputs, fields, options, values, checks, scopes, amendments and remarks."""
    found = (each.text for line in cited_lines(block) for each in within(line) if isinstance(each, Words))
    return list(dict.fromkeys(found))
