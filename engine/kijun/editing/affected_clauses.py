"""Which clauses and calculations a change can reach. It errs on the side of too many."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress

from kijun.graph.pack import Pack, natural_order
from kijun.graph.rulebook import Rulebook
from kijun.language.formulas import Name
from kijun.language.outline import outline
from kijun.language.source import Span
from kijun.language.statements import Block, Cited, InputLine
from kijun.problems import KijunError, Problem

_SHARED = "shared "  # marks a shared input among the ids of blocks
_SEEN_BY_NO_OTHER = ("example", "summary", "derived")


def reach(old: Rulebook, new: Rulebook, *, is_near: bool = False) -> list[str]:
    """The ids of the blocks in `new` whose errors, values or examples may differ; if near, whose own text does."""
    touched: set[str] = set()
    pending: list[str] = []
    removed: set[str] = set()
    for name in old.packs.keys() | new.packs.keys():
        first, second = old.packs.get(name), new.packs.get(name)
        if first is second:
            continue
        before, after = _texts(first), _texts(second)
        if first and second and first.files.get("pack.toml") != second.files.get("pack.toml"):
            touched.update(after)
        removed.update(before.keys() - after.keys())
        pending += before.keys() ^ after.keys()
        for key in before.keys() & after.keys():
            if before[key].text != after[key].text:
                touched.add(key)
                if _seen_by_others(before[key]) != _seen_by_others(after[key]):
                    pending.append(key)
    found = touched | (_spread(pending, removed, old, new) if pending and not is_near else set(pending))
    ids = (f"{name}:{number}" for name, pack in new.packs.items() for number in sorted(pack.numbers, key=natural_order))
    return [block_id for block_id in ids if block_id in found]


def problems_since(sound: Rulebook, new: Rulebook, *, is_near: bool = False) -> list[Problem]:
    """Every error in `new`, given that `sound` has none; also those that it causes in built-in packs."""
    reached = set(reach(sound, new, is_near=is_near))
    changed = {name for name, pack in new.packs.items() if pack is not sound.packs.get(name)}
    return new.problems(sorted(changed | {block_id.partition(":")[0] for block_id in reached}), reached)


def _texts(pack: Pack | None) -> dict[str, Span]:
    if pack is None:
        return {}
    shared = {f"{pack.name}:{_SHARED}{name}": span for name, span in pack.shared_names.items()}
    return {f"{pack.name}:{number}": span for number, span in pack.numbers.items()} | shared


def _seen_by_others(section: Span) -> list[str]:
    lines = [line for top in outline(section) for line in top.children]
    heads = [top.span.text for top in outline(section)]
    return heads + [line.extent.text for line in lines if line.span.text.split()[0] not in _SEEN_BY_NO_OTHER]


def _spread(pending: list[str], removed: set[str], old: Rulebook, new: Rulebook) -> set[str]:
    users: dict[str, set[str]] = defaultdict(set)
    referring = {*_referring(old), *_referring(new)}
    either_way = referring | {(second, first) for first, second in referring}
    related = _following({key.partition(":")[0] for key in pending}, either_way)
    for book in (old, new):
        for used, user in _needs(book, related, removed):
            users[used].add(user)
    found = set(pending)
    while pending:
        key = pending.pop()
        further = users[key]
        home, _, name = key.partition(":")
        if name.startswith(_SHARED):
            word = re.compile(rf"\b{re.escape(name.removeprefix(_SHARED))}\b")
            texts = (each for pack in _following({home}, referring) for each in _texts(new.packs.get(pack)).items())
            further |= {user for user, span in texts if word.search(span.source.text, span.start, span.end)}
        pending += further - found
        found |= further
    return found


def _referring(book: Rulebook) -> Iterator[tuple[str, str]]:
    """Pairs of packs: one, and another whose text names it. Packs that no such pairs join need not be parsed."""
    for pack in book.packs.values():
        rules = "".join(text for path, text in pack.files.items() if path.endswith(".rule"))
        yield from ((name, pack.name) for name in book.packs if f"{name}:" in rules)


def _following(names: set[str], pairs: set[tuple[str, str]]) -> set[str]:
    while further := {second for first, second in pairs if first in names} - names:
        names = names | further
    return names


def _needs(book: Rulebook, packs: set[str], removed: set[str]) -> Iterator[tuple[str, str]]:
    """Pairs of ids: what is needed, and what needs it. A block that does not parse is an error already."""
    for pack in (pack for name, pack in book.packs.items() if name in packs):
        for name in pack.shared_names:
            with suppress(KijunError):
                if line := pack.shared(name):
                    user = f"{pack.name}:{_SHARED}{name}"
                    yield from ((used, user) for used in _named_by((line,), pack.name, removed))
        for number in pack.numbers:
            with suppress(KijunError):
                if block := pack.block(number):
                    yield from _block_needs(book, block, removed)


def _block_needs(book: Rulebook, block: Block, removed: set[str]) -> Iterator[tuple[str, str]]:
    names = [*block.uses, *block.extends, *(apply.block for apply in block.applies)]
    names += [name for line in block.performs for name in line.names]
    names += [name for amend in block.amends for name in (amend.of, *amend.before, *amend.after) if name]
    lines = (*block.inputs, *block.values, *block.checks, *block.scopes, *block.amends, *block.remarks)
    for used in (*(_full(name, block.pack) for name in names), *_named_by(lines, block.pack, removed)):
        yield used, block.id
    # An extension or an amendment works backwards: the block that it names comes to need it.
    for name in block.extends:
        yield block.id, _full(name, block.pack)
    for amend in block.amends:
        for target in amend.targets:
            with suppress(KijunError):
                if amended := book.amended(block, amend, target).site.block:
                    yield block.id, amended.id


def _named_by(lines: tuple[Cited, ...], pack: str, removed: set[str]) -> Iterator[str]:
    for line in lines:
        # A citation takes nothing from its clause, so it is hurt only if that goes.
        yield from (cited for name in line.cites if (cited := _full(name, pack)) in removed)
        if isinstance(line, InputLine):
            yield from _named_by(line.fields, pack, removed)
            if line.bars and line.bars.clause:
                yield _full(line.bars.clause, pack)


def _full(name: Name, pack: str) -> str:
    return name.name if ":" in name.name else f"{pack}:{name.name}"
