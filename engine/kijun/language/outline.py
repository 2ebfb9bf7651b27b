"""Splits rule text into statements, and nests them by indentation. Quick, because nothing is parsed."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from kijun.language.source import Source, Span

STRING_OR_COMMENT = re.compile(r'"(?:[^"\\\n]|\\.)*"|#.*')
_GOES_ON = re.compile(r"[-+*/×]|(?:and|or|when|otherwise|between|with)\b")
_LEFT_OPEN = re.compile(r"(?:[-+*/×,:<>=]|\b(?:and|or|when|with))$")
_TOP_LINE = re.compile(r"^[^\s#]", re.MULTILINE)


@dataclass(slots=True)
class Line:
    """One statement, which may run over several lines of text."""

    span: Span
    indent: int
    children: list[Line] = field(default_factory=list)

    @property
    def extent(self) -> Span:
        last = self
        while last.children:
            last = last.children[-1]
        return self.span.to(last.span)


def sections(source: Source) -> Iterator[Span]:
    """The text of each unindented statement with all that stands under it."""
    starts = sorted({0, *(match.start() for match in _TOP_LINE.finditer(source.text))})
    for start, end in zip(starts, [*starts[1:], len(source.text)], strict=True):
        yield Span(source, start, end)


def outline(section: Span) -> list[Line]:
    top: list[Line] = []
    open_lines: list[Line] = []
    offset, depth, left_open = section.start, 0, False
    for text in section.text.split("\n"):
        start, offset = offset, offset + len(text) + 1
        # Strings are blanked to their own length, so that brackets in them do not count.
        code = STRING_OR_COMMENT.sub(lambda found: '"' * len(found[0]) if found[0][0] == '"' else "", text).rstrip()
        words = code.lstrip()
        if not words:
            depth, left_open = (depth, left_open) if text.strip() else (0, False)
            continue
        margin = code[: len(code) - len(words)]
        span = Span(section.source, start + len(margin), start + len(code))
        if open_lines and (depth > 0 or left_open or _GOES_ON.match(words)):
            open_lines[-1].span = open_lines[-1].span.to(span)
        else:
            line, depth = Line(span, len(margin.replace("\u3000", "  ").expandtabs(4))), 0
            while open_lines and open_lines[-1].indent >= line.indent:
                open_lines.pop()
            (open_lines[-1].children if open_lines else top).append(line)
            open_lines.append(line)
        depth += words.count("(") - words.count(")")
        left_open = bool(_LEFT_OPEN.search(words[-8:]))
    return top
