"""The packs in use, and their linked calculations."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path

from kijun.graph.folders import built_in_packs, packs_in
from kijun.graph.library import Library
from kijun.graph.linked_cache import cached, checked_once
from kijun.graph.linker import Linker
from kijun.graph.misleading_reach import outreach_problems
from kijun.graph.model import Calculation
from kijun.graph.pack import Pack
from kijun.language.formulas import Name
from kijun.language.source import TooLarge, error_at, problem_at
from kijun.language.statements import Block
from kijun.problems import KijunError, Problem, refusal, suggest
from kijun.text import Text

_MANY_CLAUSES = 30  # as in an edited copy of a standard, which takes seconds to check


class Rulebook(Library):
    def __init__(self, packs: Mapping[str, Pack]) -> None:
        """Takes the packs as they are. `open` and `checked` also look for errors."""
        super().__init__(packs)
        self.warnings: set[Problem] = set()  # of all that has been linked
        self._calculations: dict[Block, Calculation] = {}
        self._named: dict[str, Calculation] = {}
        self._bar_tables: dict[tuple[Block, str], Calculation | None] = {}

    @classmethod
    def open(cls, folder: Path | None = None) -> Rulebook:
        """The built-in packs, with those in `folder` added or in their place."""
        return cls(built_in_packs() | (packs_in(folder) if folder is not None else {})).checked()

    def checked(self) -> Rulebook:
        """Raises with every error in the packs that are not built in; those are checked before release."""
        own = [name for name, pack in self.packs.items() if not pack.built_in]

        def check() -> None:
            if problems := self.problems(own):
                raise KijunError(*problems)

        if sum(len(self.packs[name].numbers) for name in own) >= _MANY_CLAUSES:
            checked_once(self.packs.values(), check)
        else:
            check()
        return self

    def calc_names(self) -> list[str]:
        return [f"{name}.{calc}" for name, pack in self.packs.items() for calc in sorted(pack.calc_names)]

    def calculation(self, name: str) -> Calculation:
        """`rc1931.rect`, or one clause as `rc1931:57.1`."""
        if name not in self._named:
            is_built_in = ":" not in name and all(pack.built_in for pack in self.packs.values())
            link = partial(self._calculation, name)
            self._named[name] = cached(name, self.packs.values(), link) if is_built_in else link()
        return self._named[name]

    def _calculation(self, name: str) -> Calculation:
        block = self.block(name if ":" in name else name.replace(".", ":", 1))
        if block is None or (":" not in name and not block.is_calc):
            listing = Text("kijun calcs で一覧を表示できます。", "See the list with: kijun calcs")
            close = [known for known in self.calc_names() if known.partition(".")[2] == name]
            cause = Text(f"「{name}」という計算はありません。", f"There is no calculation '{name}'.")
            raise refusal("calc", cause, suggest(close[0] if close else name, self.calc_names(), listing))
        if block not in self._calculations:
            self._calculations[block] = self.link(block)[0]
        return self._calculations[block]

    def link(self, block: Block, also: Sequence[Name] = ()) -> tuple[Calculation, dict[str, str]]:
        """A block linked with further names, and the quantity that each of those means."""
        known = self._calculations.get(block)
        if known and all(name.name in known.inputs or name.name in known.values for name in also):
            return known, {name.name: name.name for name in also}
        linker = Linker(self, block, self._bar_table)
        calculation = linker.link(also)
        self.warnings.update(calculation.warnings)
        return calculation, linker.meanings

    def _bar_table(self, block: Block, value: Name) -> Calculation:
        key = (block, value.name)
        if key not in self._bar_tables:
            self._bar_tables[key] = None  # a table that is itself read from bars finds this
            try:
                self._bar_tables[key] = self.link(block, [value])[0]
            except KijunError:
                del self._bar_tables[key]
                raise
        if (table := self._bar_tables[key]) is None:
            cause = Text("鉄筋の表が自分自身を使っています。", "This table of bars needs itself.")
            raise error_at(
                value.span, cause, Text("表は別の条文に書いてください。", "Keep the table in a clause of its own.")
            )
        return table

    def problems(self, pack_names: Iterable[str], only: Container[str] | None = None) -> list[Problem]:
        """Every error in these packs, in file order. With `only`, the blocks of other ids are just parsed."""
        problems: list[Problem] = []
        for pack in (self.packs[name] for name in pack_names):
            problems += pack.syntax_problems()
            for number in pack.numbers:
                try:
                    if (block := pack.block(number)) and (only is None or block.id in only):
                        problems += self._loose_ends(block)
                        self.link(block, self._all_declared(block))
                        for name in block.extends:
                            self.link(self.named_block(name, block.pack))
                except KijunError as error:
                    problems += error.problems
                    if isinstance(error, TooLarge):
                        break
        # One mistake in a shared clause is found through every calculation that uses it.
        distinct = {
            (problem.file, problem.line, problem.column, problem.place): problem for problem in reversed(problems)
        }
        return sorted(distinct.values(), key=lambda problem: (problem.file, problem.line, problem.column))

    def _all_declared(self, block: Block) -> list[Name]:
        return [Name(line.span, line.name) for line in block.values]

    def _loose_ends(self, block: Block) -> Iterator[Problem]:
        """Errors in the parts of a block that linking does not need."""
        for amend in block.amends:
            for name in amend.before + amend.after:
                self.named_block(name, block.pack)
        yield from outreach_problems(self, block)
        for apply in block.applies:
            self.named_block(apply.block, block.pack)
        known = [*block.names, *(c.name for c in block.checks), *(t.name for a in block.amends for t in a.targets)]
        known += [remark.name for remark in block.remarks]
        for name in (name for erratum in block.errata for name in erratum.affects if name.name not in known):
            cause = Text(f"この条文に「{name.name}」はありません。", f"This clause has no '{name.name}'.")
            yield problem_at(name.span, cause, suggest(name.name, known))
        files = self.packs[block.pack].manifest.sources
        for origin in block.origins:
            if origin.file and origin.file not in files:
                cause = Text(
                    f"pack.toml に原文「{origin.file}」がありません。", f"pack.toml has no source '{origin.file}'."
                )
                yield problem_at(origin.span, cause, suggest(origin.file, files))
