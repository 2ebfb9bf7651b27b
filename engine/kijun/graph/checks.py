"""Collects the checks that a calculation performs."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace

from kijun.graph import nodes as n
from kijun.graph.checker import all_of
from kijun.graph.copies import Copy
from kijun.graph.heads import cites_of, errata_of, uncited
from kijun.graph.library import Site, site_of
from kijun.graph.model import Check
from kijun.graph.names import Names
from kijun.language.blocks import declared_twice
from kijun.language.formulas import Name
from kijun.language.source import TooLarge, error_at, problem_at
from kijun.language.statements import Apply, Block, CheckLine, Performs
from kijun.problems import KijunError, suggest
from kijun.text import Text

MOST_CHECKS = 2_000


@dataclass(frozen=True)
class _Way:
    """What lies on the way from the calculation to a check."""

    conditions: tuple[n.Expr, ...] = ()
    scopes: tuple[str, ...] = ()
    blocks: tuple[tuple[Copy, Block], ...] = ()


class CheckCollector:
    def __init__(
        self,
        names: Names,
        scopes: Callable[[Copy, Block], tuple[str, ...]],
        noting: Callable[[], AbstractContextManager[None]],
    ) -> None:
        self._names, self._library, self._scopes, self._noting = names, names.library, scopes, noting
        self._lines: dict[str, CheckLine] = {}
        self._visits = 0
        self.checks: dict[str, Check] = {}
        self.places: dict[str, tuple[Copy, Block]] = {}
        self.visited: dict[tuple[Copy, Block], n.Expr | None] = {}  # where each block's checks are performed

    def collect(self, copy: Copy, block: Block, way: _Way | None = None) -> None:
        way = way or _Way()
        if (copy, block) in way.blocks:
            return
        self._visits += 1
        if self._visits > MOST_CHECKS:
            cause = Text("照査項目が多すぎます。", "The calculation performs too many checks.")
            raise TooLarge(problem_at(self._names.top.root.span, cause, Text("計算を分けてください。", "Split it.")))
        way = replace(way, scopes=way.scopes + self._scopes(copy, block), blocks=(*way.blocks, (copy, block)))
        when = all_of(way.conditions) if way.conditions else None
        self.visited[copy, block] = _either(self.visited.get((copy, block), when), when)
        # In the order written, which is the order that a report reads in.
        lines: list[CheckLine | Performs] = [*block.checks, *block.performs]
        for line in sorted(lines, key=lambda each: each.span.start):
            with self._noting():
                if isinstance(line, CheckLine):
                    self._add(copy, block, line, way)
                    continue
                when = self._names.checker(copy, site_of(block, line.loop)).optional_condition(line.when)
                onward = replace(way, conditions=(*way.conditions, when)) if when else way
                for name in line.names:
                    self._perform(copy, block, name, onward, line.loop)
        self._extend(copy, block, way)

    def _extend(self, copy: Copy, block: Block, way: _Way) -> None:
        for extension in self._library.extensions(block):
            self.collect(copy, extension, way)

    def _perform(self, copy: Copy, block: Block, name: Name, way: _Way, loop: str) -> None:
        if other := self._library.performed_block(name, block):
            if loop:
                cause = Text(
                    "for each の下では、条文を直接 checks できません。",
                    "Under 'for each', a clause cannot be checked directly.",
                )
                mend = Text(
                    "apply … as で項目ごとの写しを作り、その名前を書きます。",
                    "Give each item a copy with 'apply … as', and name that.",
                )
                raise error_at(name.span, cause, mend)
            self._refuse_namesake(block, other, name)
            self.collect(copy, other, way)
            return
        if name.name[0].isdigit() or ":" in name.name:
            self._library.named_block(name, block.pack)
        inner, site, last = self._names.enter(copy, site_of(block, loop), name)
        if inner is not copy:
            way = replace(way, scopes=way.scopes + self._scopes(inner, inner.root))
        self._perform_named(inner, site, last, way)
        if inner is not copy:
            # Whoever picked among the copy's checks could not know of those added to it later.
            self._extend(inner, inner.root, way)

    def _refuse_namesake(self, block: Block, named: Block, name: Name) -> None:
        """Taking a calculation where a check of its name was meant would drop that check in silence."""
        for near in self._library.visible(block):
            for line in near.checks:
                if line.name == name.name and not self._library.sees(named, near):
                    cause = Text(
                        f"「{name.name}」は照査の名前でも計算の名前でもあります。",
                        f"'{name.name}' names both a check and a calculation.",
                    )
                    mend = Text(
                        f"計算なら {named.id} と書き、照査なら名前を変えてください。",
                        f"Write {named.id} for the calculation, or rename the check.",
                    )
                    raise error_at(name.span, cause, mend, line.span)

    def _perform_named(self, copy: Copy, site: Site, name: Name, way: _Way) -> None:
        assert site.block
        known: list[str] = []
        for level in self._library.levels(site.block):
            applies = [(b, named) for b in level if isinstance(named := b.names.get(name.name), Apply)]
            checks = [(b, line) for b in level for line in b.checks if name.name in (line.name, line.loop)]
            for block, apply in applies:
                child = copy.child(site_of(block), apply)
                self.collect(child, child.root, way)
            for block, line in checks:
                self._add(copy, block, line, replace(way, scopes=way.scopes + self._scopes(copy, block)))
            if applies or checks:
                return
            known += [line.name for b in level for line in b.checks] + [line.name for b in level for line in b.applies]
        cause = Text(f"「{name.name}」という照査はありません。", f"There is no check '{name.name}'.")
        raise error_at(
            name.span,
            cause,
            suggest(name.name, known, Text("その条文を uses に加えてください。", "Add its clause to 'uses'.")),
        )

    def _add(self, copy: Copy, block: Block, line: CheckLine, way: _Way) -> None:
        site = site_of(block, line.loop)
        name, checker = copy.prefix + line.name, self._names.checker(copy, site)
        if self._lines.setdefault(name, line) is not line:
            raise KijunError(declared_twice(name, line.span, self._lines[name].span))
        conditions = [*way.conditions, *filter(None, [checker.optional_condition(line.when)])]
        when = all_of(conditions) if conditions else None
        if earlier := self.checks.get(name):
            when = _either(earlier.when, when)
        check = Check(
            name=name,
            label=line.label.text,
            block=block.id,
            group=copy.group,
            per=self._names.loops.per(copy, site) if line.loop else "",
            cites=cites_of(self._library, site_of(block), line),
            errata=errata_of(block, line.name),
            condition=checker.condition(line.condition),
            when=when,
            scopes=tuple(dict.fromkeys((earlier.scopes if earlier else ()) + way.scopes)),
        )
        if not check.cites:
            raise uncited(line.span)
        self.checks[name], self.places[name] = check, (copy, block)


def _either(first: n.Expr | None, second: n.Expr | None) -> n.Expr | None:
    """What is reached by two ways applies wherever either does."""
    return first and second and (first if first == second else n.Logic("or", first, second))
