"""A copy of a block within a calculation, and the rules by which two declarations of a name are one."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from kijun.graph.library import Found, Library, Site, ambiguous, site_of
from kijun.language.formulas import Formula, Name
from kijun.language.source import TooLarge, error_at, problem_at
from kijun.language.statements import Apply, Block, InputLine, ValueLine
from kijun.problems import KijunError, suggest
from kijun.text import NO_TEXT, Text

DEEPEST_COPY = 12


@dataclass(eq=False)
class Copy:
    """The calculation itself, or a block that it brings in with `apply`."""

    library: Library
    root: Block
    parent: Copy | None = None
    caller: Site | None = None  # where the `apply` stands
    prefix: str = ""
    suffix: str = ""
    group: Text = NO_TEXT
    bindings: dict[str, Formula] = field(default_factory=dict)
    _children: dict[Apply, Copy] = field(default_factory=dict)

    def child(self, site: Site, apply: Apply) -> Copy:
        if apply not in self._children:
            root = self.library.named_block(apply.block, site.pack)
            if self.prefix.count(".") >= DEEPEST_COPY:
                cause = Text("apply の入れ子が深すぎます。", "Copies are nested too deeply.")
                mend = Text("自分自身を apply していないか確かめてください。", "See that no clause applies itself.")
                raise TooLarge(problem_at(apply.span, cause, mend))
            self._require_bindings(apply, root)
            self._children[apply] = Copy(
                self.library,
                root,
                parent=self,
                caller=replace(site, loop=apply.loop),
                prefix=f"{self.prefix}{apply.name}.",
                suffix=",".join(filter(None, (self.suffix, apply.name.rpartition(".")[2] if apply.label else ""))),
                group=Text.join(filter(None, (self.group, apply.label.text if apply.label else None)), "・", ", "),
                bindings={name.name: formula for name, formula in apply.bindings},
            )
        return self._children[apply]

    def _require_bindings(self, apply: Apply, root: Block) -> None:
        for name, _ in apply.bindings:
            if not self.library.find(site_of(root), name) and name.name not in (known := self.library.all_names(root)):
                cause = Text(f"{root.id} に「{name.name}」はありません。", f"{root.id} has no '{name.name}'.")
                raise error_at(name.span, cause, suggest(name.name, sorted(known)))

    def settles(self, block: Block, user: Site) -> bool:
        """Whether `block` has the last word on the names in formulas at `user`."""
        return block is self.root or self.library.sees(block, user.block)

    def declaration(self, found: Found, user: Site) -> Found:
        """The input as the nearest block that has the last word declares it."""
        for block in self.library.visible(self.root):
            line = block.names.get(found.line.name)
            if isinstance(line, InputLine) and self.settles(block, user):
                return Found(site_of(block), line)
        return found

    def supplier(self, wanted: Found, user: Site) -> Found | None:
        """The value that fills an input, if there is one."""
        if wanted.site.block is self.root:
            return None
        for level in self.library.levels(self.root):
            offers = [
                Found(site_of(block), line)
                for block in level
                if isinstance(line := block.names.get(wanted.line.name), ValueLine)
                and (
                    self.settles(block, user) or wanted.site == Site(block.pack, None) or same_label(line, wanted.line)
                )
            ]
            if len(offers) > 1:
                raise ambiguous(Name(wanted.line.span, wanted.line.name), offers)
            if offers:
                return offers[0]
        return None


def same_label(first: InputLine | ValueLine | Apply, second: InputLine | ValueLine | Apply) -> bool:
    return bool(first.label and second.label and first.label.text.ja == second.label.text.ja)


def same_input(first: InputLine | ValueLine | Apply, second: InputLine) -> bool:
    def default(line: InputLine) -> str:
        return line.default.span.text if line.default else ""

    return isinstance(first, InputLine) and same_label(first, second) and default(first) == default(second)


def clash(root: Block, later: InputLine | ValueLine | Apply, earlier: InputLine | ValueLine | Apply) -> KijunError:
    name, where = later.name, root.public_name
    cause = Text(f"{where} の中で「{name}」が2つの意味を持ちます。", f"'{name}' means two things in {where}.")
    if len(root.amends) > 1 and root.span.source not in (later.span.source, earlier.span.source):
        mend = Text("改める基準や条文ごとに、条文を分けてください。", "Write one clause for each that it amends.")
        return error_at(root.span, cause, mend, later.span)
    return error_at(
        later.span,
        cause,
        Text(
            f"同じ入力なら {where} 自身で宣言してください。別物なら名前を変えるか、apply … with を使います。",
            f"If they are one input, declare it in {where} itself. If not, rename one, or use 'apply … with'.",
        ),
        earlier.span,
    )
