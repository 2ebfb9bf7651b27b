"""What the studio keeps between requests: the working folder, and what was worked out from its rules."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import Lock
from typing import Any, TypeVar

from kijun.editing.draft import Draft
from kijun.editing.workspace import Workspace
from kijun.graph.rulebook import Rulebook
from kijun.problems import KijunError

T = TypeVar("T")


class Desk:
    def __init__(self, folder: Path, lang: str) -> None:
        self.workspace, self.lang = Workspace(folder), lang
        self.lock = self.workspace.lock  # rules are parsed and linked on demand, so one thread uses them at a time
        self.printing, self._reviewing = Lock(), Lock()
        self._kept: dict[str, tuple[object, Any]] = {}

    @contextmanager
    def book(self) -> Iterator[Rulebook]:
        """The rules as they are on disk now. Raises if they do not load."""
        with self.lock:
            yield self.workspace.book()

    @contextmanager
    def draft(self, file: str, text: str) -> Iterator[Draft]:
        with self.lock:
            key = (self.workspace.unchecked_book(), file, text)
            yield self.kept("draft", key, lambda: self.workspace.draft(file, text))

    def book_apart(self, book: Rulebook) -> Rulebook:
        """For long work without the lock, so that forms go on answering. Parsed packs can be shared; links cannot."""
        with self.lock:
            for pack in book.packs.values():
                pack.syntax_problems()
            return Rulebook(book.packs)

    @contextmanager
    def draft_apart(self, file: str, text: str) -> Iterator[Draft]:
        """Raises if the draft does not load."""
        with self._reviewing:
            with self.draft(file, text) as draft:
                if draft.problems:
                    raise KijunError(*draft.problems)
                old = self.kept("old apart", draft.old, lambda: self.book_apart(draft.old))
                apart = self.kept("apart", draft, lambda: Draft(old, self.book_apart(draft.book), is_checked=True))
            yield apart

    def kept(self, name: str, key: object, make: Callable[[], T]) -> T:
        """What `make` gave the last time, if that was for the same key."""
        if name not in self._kept or self._kept[name][0] != key:
            self._kept[name] = (key, make())
        found: T = self._kept[name][1]
        return found

    def warm(self) -> None:
        """Parses every clause, letting requests in between them."""
        with suppress(KijunError):  # the pages say what is wrong
            for pack in self.workspace.unchecked_book().packs.values():
                for number in pack.numbers:
                    with self.lock, suppress(KijunError):
                        pack.block(number)
