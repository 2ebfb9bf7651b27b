"""Changed rules beside the rules that they would replace. Each view is worked out when first asked for."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cached_property
from pathlib import Path

from kijun.editing.affected_clauses import problems_since, reach
from kijun.editing.dependents import Dependent, dependents
from kijun.editing.diff import KINDS_WITHOUT_EFFECT, Change, differences
from kijun.editing.effects import Effect, effects
from kijun.evaluate.examples import Outcome, run_examples
from kijun.evaluate.run import Run
from kijun.graph.folders import built_in_packs, packs_in
from kijun.graph.pack import Pack
from kijun.graph.rulebook import Rulebook
from kijun.members.model import Members
from kijun.problems import Problem


class Draft:
    def __init__(self, old: Rulebook, book: Rulebook, *, is_checked: bool = False) -> None:
        """`old` must load. While `book` has problems, the other views are empty."""
        self.old, self.book, self._is_checked = old, book, is_checked
        self._outcomes: dict[str, list[Outcome]] = {}

    @cached_property
    def problems(self) -> list[Problem]:
        return [] if self._is_checked else problems_since(self.old, self.book)

    @property
    def is_known_to_load(self) -> bool:
        return "problems" in vars(self) and not self.problems

    @cached_property
    def near_problems(self) -> list[Problem]:
        """Those of the clauses whose own text changed, which are quick to find."""
        return [] if self._is_checked else problems_since(self.old, self.book, is_near=True)

    @cached_property
    def changes(self) -> list[Change]:
        return [] if self.problems else self.near_changes

    @cached_property
    def near_changes(self) -> list[Change]:
        """The same, before every clause that they reach has been checked."""
        return [] if self.near_problems else differences(self.old, self.book)

    @cached_property
    def dependents(self) -> list[Dependent]:
        # A label counts, because names in two clauses are one if their labels agree.
        has_effect = any(each.kind not in KINDS_WITHOUT_EFFECT or each.name for each in self.changes)
        return dependents(self.old, self.book, self.reached) if has_effect else []

    @cached_property
    def examples(self) -> list[Outcome]:
        """The examples of all that the change can reach, failures first."""
        outcomes = (each for block_id in ([] if self.problems else self.reached) for each in self.examples_of(block_id))
        return sorted(outcomes, key=lambda outcome: not outcome.problems)

    def examples_of(self, block_id: str) -> list[Outcome]:
        if block_id not in self._outcomes:
            block = self.book.block(block_id)
            self._outcomes[block_id] = run_examples(self.book, block) if block else []
        return self._outcomes[block_id]

    def effects(self, read: Callable[[Rulebook], Members]) -> list[Effect]:
        """`read` reads the members under the rules that it is given. Raises if their calculations do not load."""
        return [] if self.near_problems else effects(Run(read(self.old)), Run(read(self.book)))

    @cached_property
    def reached(self) -> list[str]:
        return reach(self.old, self.book)


def revised(name: str, files: Mapping[str, str], earlier: Pack | None) -> Pack:
    """A pack of these files, which keeps what was parsed of `earlier`; the built-in one if they are its files."""
    pack = earlier.revised(files) if earlier else Pack(name, files)
    original = built_in_packs().get(name)
    return original if original and original.files == pack.files else pack


def opened(folder: Path | None, sound: Rulebook) -> tuple[Rulebook, list[Problem]]:
    """As `Rulebook.open`, checking only what differs from `sound`; and the errors that it causes in built-in packs."""
    own = packs_in(folder) if folder is not None else {}
    book = Rulebook(built_in_packs() | {name: revised(name, p.files, sound.packs.get(name)) for name, p in own.items()})
    problems = problems_since(sound, book)
    return book.checked() if problems else book, problems


def with_file(book: Rulebook, file: str, text: str) -> Rulebook:
    """The same rules, unchecked, with one file (`rc1931/allowables.rule`) replaced or added."""
    name, _, inner = file.partition("/")
    pack = book.packs[name]
    return Rulebook(book.packs | {name: revised(name, pack.files | {inner: text}, pack)})
