"""Rule text, and places in it."""

from __future__ import annotations

import unicodedata
from dataclasses import dataclass, field

from kijun.problems import KijunError, Problem
from kijun.text import NO_TEXT, Text

FORMAT = 2  # the latest version of the language
_EXCERPT_WIDTH = 160


@dataclass(frozen=True, eq=False)
class Source:
    name: str  # as messages show it
    text: str = field(repr=False)  # with \n line ends
    format: int = FORMAT


@dataclass(frozen=True, slots=True)
class Span:
    source: Source
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def line(self) -> int:
        return self.source.text.count("\n", 0, self.start) + 1

    @property
    def column(self) -> int:
        return self.start - self.source.text.rfind("\n", 0, self.start)

    def to(self, other: Span) -> Span:
        return Span(self.source, self.start, other.end)

    def excerpt(self) -> str:
        """The first line of the span, with carets beneath."""
        text = self.source.text
        first = max(self.start - self.column + 1, self.start - _EXCERPT_WIDTH)
        line_end = text.find("\n", self.start)
        last = min(len(text) if line_end < 0 else line_end, self.start + _EXCERPT_WIDTH)
        carets = "^" * max(1, display_width(text[self.start : min(self.end, last)]))
        shown = "".join(char if char.isprintable() or char == "\u3000" else " " for char in text[first:last])
        return f"{self.line:>5} | {shown}\n{'':>5} | {' ' * display_width(text[first : self.start])}{carets}"


def display_width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(char) in "WF" else 1 for char in text)


def problem_at(span: Span, cause: Text, mend: Text = NO_TEXT, also: Span | None = None) -> Problem:
    """A problem that names the file, line and enclosing clause; `also` shows a second place involved."""
    excerpt = span.excerpt()
    if also is not None:
        excerpt += f"\n{_place(also)}\n{also.excerpt()}"
    return Problem(Text.same(_place(span)), cause, mend, excerpt, span.source.name, span.line, span.column)


def error_at(span: Span, cause: Text, mend: Text = NO_TEXT, also: Span | None = None) -> KijunError:
    return KijunError(problem_at(span, cause, mend, also))


class TooLarge(KijunError):
    """Rules past a limit on size. Checking stops here, so that the refusal is quick."""


def _place(span: Span) -> str:
    text = span.source.text
    heads = [("\n" + text).rfind(f"\n{word} ", 0, span.start + 9) for word in ("clause", "calc", "shared")]
    owner = " ".join(text[max(heads) : max(heads) + 80].split()[:2]) if max(heads) >= 0 else ""
    return f"{span.source.name}:{span.line}:{span.column}" + (f" ({owner})" if owner else "")
