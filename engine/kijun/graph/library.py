"""A set of packs, and which declaration a name in one of their clauses means."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from kijun.frozen import frozen
from kijun.graph.pack import Pack
from kijun.language.formulas import Name
from kijun.language.source import error_at
from kijun.language.statements import Amend, Apply, Block, InputLine, Loop, ValueLine
from kijun.problems import KijunError, suggest
from kijun.text import Text


@frozen()
class Site:
    """Where a formula stands: in a block, or among a pack's shared inputs."""

    pack: str
    block: Block | None
    loop: str = ""  # the `for each` that it stands under


@frozen()
class Found:
    site: Site
    line: InputLine | ValueLine | Apply


def site_of(block: Block, loop: str = "") -> Site:
    return Site(block.pack, block, loop)


class Library:
    def __init__(self, packs: Mapping[str, Pack]) -> None:
        self.packs = dict(sorted(packs.items()))
        self._levels: dict[Block, list[list[Block]]] = {}

    def block(self, block_id: str, pack: str = "") -> Block | None:
        """`rc1931:73.1`, or `73.1` within `pack`."""
        owner, _, number = block_id.rpartition(":")
        found = self.packs.get(owner or pack)
        return found.block(number) if found else None

    def named_block(self, name: Name, pack: str) -> Block:
        if block := self.block(name.name, pack):
            return block
        known = [n if other == pack else f"{other}:{n}" for other, p in self.packs.items() for n in p.numbers]
        within = [each for each in known if each.startswith(f"{name.name}.") or each.endswith(f":{name.name}")]
        cause = Text(f"条文「{name.name}」がありません。", f"There is no clause '{name.name}'.")
        raise error_at(name.span, cause, suggest("", within) if within else suggest(name.name, known))

    def performed_block(self, name: Name, block: Block) -> Block | None:
        """The block that an entry of `checks` names, if it names one."""
        is_copy = any(apply.name.rpartition(".")[2] == name.name for apply in block.applies)
        named = None if is_copy else self.block(name.name, block.pack)
        return None if named is block else named

    def used_by(self, block: Block) -> list[Block]:
        """The blocks whose names this one sees directly."""
        performed = (self.performed_block(name, block) for line in block.performs for name in line.names)
        return [*(self.named_block(name, block.pack) for name in block.uses + block.extends), *filter(None, performed)]

    def levels(self, block: Block) -> list[list[Block]]:
        """The block, then those that it uses, then those that they use, and so on."""
        if block not in self._levels:
            levels, seen = [[block]], {block}
            while further := list(dict.fromkeys(b for near in levels[-1] for b in self.used_by(near) if b not in seen)):
                levels.append(further)
                seen.update(further)
            self._levels[block] = levels
        return self._levels[block]

    def visible(self, block: Block) -> Iterator[Block]:
        return (near for level in self.levels(block) for near in level)

    def sees(self, block: Block, other: Block | None) -> bool:
        return any(other in level for level in self.levels(block))

    def find(self, site: Site, name: Name) -> Found | None:
        """What a name means here: its nearest declaration, or else an input that a copy takes from here."""
        if found := self._nearest(site, name):
            return found
        for apply in site.block.applies if site.block else ():
            found = self._nearest(site_of(self.named_block(apply.block, site.pack)), name)
            if found and isinstance(found.line, InputLine) and all(b.name != name.name for b, _ in apply.bindings):
                return found
        return None

    def loop(self, site: Site, name: str) -> tuple[Block, Loop] | None:
        """The `for each` of this name, which has the names of those around it in front.

        One that makes the list comes before those that only add to it; otherwise, the nearest.
        """
        blocks = self.visible(site.block) if site.block else ()
        found = [(block, loop) for block in blocks for loop in block.loops if loop.name == name]
        return min(found, key=lambda each: not each[1].is_named, default=None)

    def _nearest(self, site: Site, name: Name) -> Found | None:
        """At equal distance, a value comes before an input."""
        levels = self.levels(site.block) if site.block else []
        for level in levels:
            found = [Found(site_of(near), near.names[name.name]) for near in level if name.name in near.names]
            defined = [each for each in found if not isinstance(each.line, InputLine)]
            if len(defined) > 1:
                raise ambiguous(name, defined)
            if found:
                return (defined or found)[0]
        for pack in self._packs_seen(site):
            if shared := pack.shared(name.name):
                return Found(Site(pack.name, None), shared)
        return None

    def _packs_seen(self, site: Site) -> list[Pack]:
        """Those whose shared inputs may be used here: its own, then those of the blocks that it uses."""
        names = [near.pack for near in self.visible(site.block)] if site.block else [site.pack]
        return [self.packs[name] for name in dict.fromkeys(names)]

    def unknown(self, site: Site, name: Name, others: tuple[str, ...] = ()) -> KijunError:
        known = [each for near in (self.visible(site.block) if site.block else ()) for each in near.names]
        fallback = Text(
            "input で宣言するか、定義している条文を uses に加えてください。",
            "Declare it with 'input', or add its clause to 'uses'.",
        )
        shared = [each for pack in self._packs_seen(site) for each in pack.shared_names]
        mend = suggest(name.name, [*others, *known, *shared], fallback)
        return error_at(
            name.span, Text(f"「{name.name}」という名前がありません。", f"Unknown name '{name.name}'."), mend
        )

    def amended(self, block: Block, amend: Amend, target: Name) -> Found:
        site = site_of(self.named_block(amend.of, block.pack) if amend.of else block)
        found = self.find(site, target)
        if found is None:
            raise self.unknown(site, target)
        if not isinstance(found.line, ValueLine):
            raise error_at(
                target.span,
                Text(
                    f"「{target.name}」は式で決まる値ではないので改められません。",
                    f"'{target.name}' is not a value with a formula, so it cannot be amended.",
                ),
                Text("値を定めている条文を of で指定してください。", "Name the clause that defines it, with 'of'."),
            )
        # `of` would seem to confine the amendment to one user of the value.
        if amend.of and found.site.block and found.site != site:
            home = found.site.block.id
            raise error_at(
                amend.of.span,
                Text(
                    f"「{target.name}」を定めているのは {home} で、修正はこの値を使うすべての計算に効きます。",
                    f"'{target.name}' is defined by {home}, and an amendment reaches every calculation that uses it.",
                ),
                Text(
                    f"それでよければ of {home} と書きます。1つの計算だけを厳しくするには extends と check を使います。",
                    f"If you mean that, write 'of {home}'. To tighten one calculation, use 'extends' and a check.",
                ),
            )
        return found

    def amendments(self, line: ValueLine) -> list[tuple[Block, Amend]]:
        return [
            (block, amend)
            for pack in self.packs.values()
            for block in pack.mentioning("amend", line.name.rpartition(".")[2])
            for amend in block.amends
            for target in amend.targets
            if target.name == line.name and self.amended(block, amend, target).line is line
        ]

    def extensions(self, block: Block) -> list[Block]:
        word = block.number.rpartition(".")[2]
        mentioning = (other for pack in self.packs.values() for other in pack.mentioning("extends", word))
        return [other for other in mentioning if any(self.block(n.name, other.pack) is block for n in other.extends)]

    def all_names(self, root: Block) -> set[str]:
        """Every name that a copy of this block could come to need."""
        names: set[str] = set()
        pending, seen = [root], {root}
        while pending:
            block = pending.pop()
            names.update(block.names, self.packs[block.pack].shared_names)
            further = [*self.used_by(block), *self.extensions(block)]
            further += [self.named_block(apply.block, block.pack) for apply in block.applies]
            further += [amender for line in block.values for amender, _ in self.amendments(line)]
            pending += set(further) - seen
            seen.update(further)
        return names


def ambiguous(name: Name, found: list[Found]) -> KijunError:
    places = " / ".join(each.site.block.id for each in found if each.site.block)
    return error_at(
        name.span,
        Text(
            f"「{name.name}」は複数の条文が定めています: {places}",
            f"'{name.name}' is defined by several clauses: {places}",
        ),
        Text(
            "一方を uses ではなく apply … as で使ってください。extends なら、計算ごとに条文を分けます。",
            "Bring one of them in with 'apply … as' in place of 'uses'. With 'extends', write a clause for each.",
        ),
        found[-1].line.span,
    )
