"""What went wrong, where, and how to mend it."""

from __future__ import annotations

import difflib
from collections.abc import Iterable
from dataclasses import dataclass

from kijun.text import NO_TEXT, Text


@dataclass(frozen=True, slots=True)
class Problem:
    place: Text
    cause: Text
    mend: Text = NO_TEXT
    excerpt: str = ""  # source lines with carets
    file: str = ""
    line: int = 0
    column: int = 0

    def render(self, lang: str) -> str:
        head = f"{self.place.get(lang)}: " if self.place else ""
        mend = f"  → {self.mend.get(lang)}" if self.mend else ""
        return "\n".join(part for part in (head + self.cause.get(lang), self.excerpt, mend) if part)


class KijunError(Exception):
    """Bad input, bad rules or bad usage. Commands print it and exit with status 2."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def render(self, lang: str) -> str:
        return "\n\n".join(problem.render(lang) for problem in self.problems)

    def __str__(self) -> str:
        return self.render("en")


def refusal(place: object, cause: Text, mend: Text = NO_TEXT) -> KijunError:
    """An error with one problem. `place` is a Text, a path or a name."""
    return KijunError(Problem(place if isinstance(place, Text) else Text.same(str(place)), cause, mend))


def suggest(word: str, known: Iterable[str], otherwise: Text | None = None) -> Text:
    """Offer the known words nearest to `word`; with none near, `otherwise` or a list of them."""
    names = list(dict.fromkeys(known))
    near = [name for name in names if name.casefold() == word.casefold()]
    near = near or difflib.get_close_matches(word[:100], names, n=3, cutoff=0.6)
    if near:
        return Text(f"{'、'.join(near)} ではありませんか。", f"Did you mean {' or '.join(near)}?")
    if otherwise is not None or not names:
        return otherwise or NO_TEXT
    listed = ", ".join(names[:20]) + (" …" if len(names) > 20 else "")
    return Text(f"次から選んでください: {listed}", f"Use one of: {listed}")
