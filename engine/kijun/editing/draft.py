"""Changed rules beside the rules that they would replace. Each view is worked out when first asked for."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cached_property

from kijun.editing.dependents import Dependent, dependents
from kijun.editing.diff import KINDS_WITHOUT_EFFECT, Change, differences
from kijun.editing.effects import Effect, effects
from kijun.editing.reach import problems_since, reach
from kijun.evaluate.examples import Outcome, run_examples
from kijun.graph.folders import built_in_packs
from kijun.graph.pack import Pack
from kijun.graph.rulebook import Rulebook
from kijun.members.model import Members
from kijun.problems import Problem


class Draft:
    def __init__(self, old: Rulebook, book: Rulebook) -> None:
        """`old` must load. While `book` has problems, the other views are empty."""
        self.old, self.book = old, book

    @cached_property
    def problems(self) -> list[Problem]:
        return problems_since(self.old, self.book)

    @cached_property
    def changes(self) -> list[Change]:
        return [] if self.problems else differences(self.old, self.book)

    @cached_property
    def dependents(self) -> list[Dependent]:
        has_effect = any(change.kind not in KINDS_WITHOUT_EFFECT for change in self.changes)
        return dependents(self.old, self.book, self._reached) if has_effect else []

    @cached_property
    def examples(self) -> list[Outcome]:
        """The examples of all that the change can reach, failures first."""
        blocks = filter(None, map(self.book.block, self._reached))
        outcomes = (outcome for block in blocks for outcome in run_examples(self.book, block))
        return sorted(outcomes, key=lambda outcome: not outcome.problems)

    def effects(self, read: Callable[[Rulebook], Members]) -> list[Effect]:
        """`read` reads the members under the rules that it is given."""
        return [] if self.problems else effects(read(self.old), read(self.book))

    @cached_property
    def _reached(self) -> list[str]:
        return [] if self.problems else reach(self.old, self.book)


def revised(name: str, files: Mapping[str, str], earlier: Pack | None) -> Pack:
    """A pack of these files, which keeps what was parsed of `earlier`; the built-in one if they are its files."""
    pack = earlier.revised(files) if earlier else Pack(name, files)
    original = built_in_packs().get(name)
    return original if original and original.files == pack.files else pack


def with_file(book: Rulebook, file: str, text: str) -> Rulebook:
    """The same rules, unchecked, with one file (`rc1931/allowables.rule`) replaced or added."""
    name, _, inner = file.partition("/")
    pack = book.packs[name]
    return Rulebook(book.packs | {name: revised(name, pack.files | {inner: text}, pack)})
