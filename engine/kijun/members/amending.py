"""A project's choice of the packs that may amend or extend others."""

from __future__ import annotations

from collections.abc import Sequence

from kijun.graph.pack import Pack
from kijun.graph.rulebook import Rulebook
from kijun.language.statements import Amend, Block, ValueLine
from kijun.members.numerals import quoted
from kijun.problems import refusal, suggest
from kijun.text import Text


class AmendedBy(Rulebook):
    """The same packs, of which only those named reach into others."""

    def __init__(self, book: Rulebook, names: Sequence[str], place: str) -> None:
        for name in (name for name in names if name not in book.packs):
            cause = Text(f"「{quoted(name)}」というパックがありません。", f"There is no pack '{quoted(name)}'.")
            mend = Text("そのフォルダを --rules DIR で指定してください。", "Give its folder with --rules DIR.")
            raise refusal(place, cause, suggest(name, book.packs, mend))
        super().__init__(book.packs)
        self._names = names

    def amendments(self, line: ValueLine) -> list[tuple[Block, Amend]]:
        return [
            (block, amend)
            for block, amend in super().amendments(line)
            if block.pack in self._names
            or any(t.name == line.name and self.amended(block, amend, t).site.pack == block.pack for t in amend.targets)
        ]

    def extensions(self, block: Block) -> list[Block]:
        return [other for other in super().extensions(block) if other.pack in (block.pack, *self._names)]

    @property
    def note(self) -> Text:
        left_out = [name for name, pack in self.packs.items() if name not in self._names and self._reaches_out(pack)]
        applied, others = ", ".join(self._names), ", ".join(left_out)
        note = Text(
            f"プロジェクトの指定により、適用した修正パック: {applied or 'なし'}。",
            f"Amending packs that the project applies: {applied or 'none'}.",
        )
        return note + Text(f"適用していないもの: {others}。", f" Not applied: {others}.") if others else note

    def _reaches_out(self, pack: Pack) -> bool:
        blocks = () if pack.built_in else filter(None, map(pack.block, pack.numbers))
        return any(
            any(self.named_block(name, pack.name).pack != pack.name for name in block.extends)
            or any(self.amended(block, each, t).site.pack != pack.name for each in block.amends for t in each.targets)
            for block in blocks
        )
