"""The amendments of one value, in the order that they apply."""

from __future__ import annotations

import itertools
from dataclasses import replace

from kijun.graph import nodes as n
from kijun.graph.definitions import Definer
from kijun.graph.heads import cites_of, errata_of, uncited
from kijun.graph.library import Library, site_of
from kijun.graph.model import Amendment
from kijun.graph.names import Entry, Names
from kijun.graph.typed import Typed
from kijun.language.formulas import Name
from kijun.language.source import error_at
from kijun.language.statements import Amend, Block, ValueLine
from kijun.text import Text

_Made = tuple[Block, Amend]


def build_amendments(entry: Entry, line: ValueLine, names: Names) -> tuple[Amendment, ...]:
    made = _in_order(names.library, names.library.amendments(line), line.name)
    return tuple(_amendment(entry, block, amend, names) for block, amend in made)


def _amendment(entry: Entry, block: Block, amend: Amend, names: Names) -> Amendment:
    loop = entry.line.loop if names.library.loop(site_of(block), entry.line.loop) else ""
    plain = names.checker(entry.copy, site_of(block, loop))

    def resolve(name: Name) -> Typed:
        return (
            Typed.like(entry.head, n.Before())
            if name.name in (entry.line.name, entry.head.short)
            else plain.resolve(name)
        )

    checker = replace(plain, resolve=resolve)
    if not (cites := cites_of(names.library, site_of(block), amend)):
        raise uncited(amend.span)
    return Amendment(
        label=(amend.label or block.title).text,
        cites=cites,
        errata=errata_of(block, entry.line.name) if block is not entry.site.block else (),
        when=checker.optional_condition(amend.when),
        formula=Definer(entry.head, checker).change(amend),
    )


def _in_order(library: Library, made: list[_Made], name: str) -> list[_Made]:
    def stated(first: _Made, second: _Made) -> bool:
        if first[0] is second[0]:
            return first[1].span.start < second[1].span.start
        return any(library.named_block(other, first[0].pack) is second[0] for other in first[1].before) or any(
            library.named_block(other, second[0].pack) is first[0] for other in second[1].after
        )

    precedes = {(first, second) for first, second in itertools.permutations(made, 2) if stated(first, second)}
    for middle, first, second in itertools.product(made, repeat=3):
        if (first, middle) in precedes and (middle, second) in precedes:
            precedes.add((first, second))
    for first, second in itertools.combinations(made, 2):
        orders = ((first, second) in precedes) + ((second, first) in precedes)
        if orders == 2 or (orders == 0 and not _commute(first[1], second[1], name)):
            if library.packs[second[0].pack].built_in:  # the mend goes where the user can write
                first, second = second, first
            raise error_at(
                second[1].span,
                Text(
                    f"{first[0].id} と {second[0].id} が「{name}」を改める順序が決まりません。",
                    f"{first[0].id} and {second[0].id} both amend '{name}', and their order is not settled.",
                ),
                Text(
                    f"名前の後に before {first[0].id} か after {first[0].id} の一方を書いてください。",
                    f"After the name, write either 'before {first[0].id}' or 'after {first[0].id}'.",
                ),
                first[1].span,
            )
    return sorted(made, key=lambda later: sum((earlier, later) in precedes for earlier in made))


def _commute(first: Amend, second: Amend, name: str) -> bool:
    formulas = filter(None, (first.when, first.operand, second.when, second.operand))
    looks_back = any(isinstance(part, Name) and part.name == name for formula in formulas for part in formula.walk())
    return first.op == second.op != "becomes" and not looks_back
