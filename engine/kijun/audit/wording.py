"""Compares all the text of the pages with the HTML of a report written afresh, without laying it out."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence
from html import unescape

from kijun.audit.claims import letters
from kijun.audit.findings import Finding, quoted
from kijun.audit.pages import Page
from kijun.report.fonts import as_it_looks
from kijun.text import Text

_TAG = re.compile(r"<[^>]*>")
_DRAWING = re.compile(r"<svg\b.*?</svg>", re.DOTALL)
_LABEL = re.compile(r"<text\b.*?</text>", re.DOTALL)
_TABLE_HEAD = re.compile(r"<thead\b.*?</thead>", re.DOTALL)
_GHOST = re.compile(r'<(\w+) class="ghost"')
_FOLIO = re.compile(r"[0-9/]+/[0-9]+")
_CONTEXT = 12  # characters


def other_wording(pages: Sequence[Page], parts: Sequence[str], fingerprint: str, cover: str) -> Iterator[Finding]:
    """The body must be the HTML's text, in order. Any other text is a label of a drawing, or a running head."""
    html = "".join(map(_without_ghosts, parts))
    body, labels = _text(_DRAWING.sub("", html)), _text("".join(_LABEL.findall(html)))
    table_heads = {"", *map(_text, set(_TABLE_HEAD.findall(html)))}  # they are repeated at the top of a page
    yield from _against([(page.number, page.body) for page in pages], body, table_heads)
    yield from _against([(page.number, page.labels) for page in pages], labels, {""})
    words = letters(body + _text(cover))
    for page in pages:
        known = (_squeezed(f"{page.number}/{pages[-1].number}"), _squeezed(fingerprint))
        for head in page.heads:
            if _squeezed(head) not in known and (
                _FOLIO.fullmatch(_squeezed(head)) or letters(_squeezed(head)) not in words
            ):
                yield _differs(page.number, head, "")
        for text in page.covered:
            cause = Text(f"「{quoted(text)}」が隠されています。", f"the text “{quoted(text)}” is hidden.")
            yield Finding(kind="page", pages=(page.number,), cause=cause)


def same_wording(pages: Sequence[Page], fresh: Sequence[Page]) -> bool:
    """However lines break."""
    ours, theirs = (
        [_squeezed(each.body + each.labels + "".join(each.heads + each.covered)) for each in side]
        for side in (pages, fresh)
    )
    return ours == theirs


def _against(texts: Sequence[tuple[int, str]], expected: str, repeated: set[str]) -> Iterator[Finding]:
    """Only the first difference, as the rest is then out of step."""
    at = 0
    for number, text in texts:
        found = _squeezed(text)
        readings = sorted((found[len(head) :] for head in repeated if found.startswith(head)), key=len, reverse=True)
        agreeing = [(_agreeing(each, expected[at : at + len(each)]), each) for each in readings]
        if (whole := next((each for length, each in agreeing if length == len(each)), None)) is None:
            length, found = max(agreeing)
            start, end = max(length - _CONTEXT, 0), length + _CONTEXT
            yield _differs(number, found[start:end], expected[at + start : at + end])
            return
        at += len(whole)
    if at < len(expected):
        yield _differs(texts[-1][0], "", expected[at : at + 2 * _CONTEXT])


def _agreeing(one: str, other: str) -> int:
    if one == other:
        return len(one)
    return next((at for at, (a, b) in enumerate(zip(one, other, strict=False)) if a != b), len(other))


def _differs(page: int, found: str, expected: str) -> Finding:
    has, due = (quoted(unicodedata.normalize("NFC", each)) for each in (found, expected))
    cause = Text(
        f"「{has}」とありますが、記録から書き直すと「{due}」です。",
        f"it reads “{has}” where a report written afresh from the record has “{due}”.",
    )
    return Finding(kind="page", pages=(page,), cause=cause)


def _without_ghosts(html: str) -> str:
    """A ghost only takes up room."""
    kept, start = [], 0
    while ghost := _GHOST.search(html, start):
        kept.append(html[start : ghost.start()])
        depth, start = 1, len(html)
        for tag in re.compile(f"<(/?){ghost[1]}\\b[^>]*>").finditer(html, ghost.end()):
            if not (depth := depth + (-1 if tag[1] else 1)):
                start = tag.end()
                break
    return "".join(kept) + html[start:]


def _text(html: str) -> str:
    return _squeezed(unescape(_TAG.sub("", html)))


def _squeezed(text: str) -> str:
    return unicodedata.normalize("NFD", as_it_looks("".join(text.split())))
