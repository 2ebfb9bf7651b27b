"""The comma-separated items of `source` and `erratum` lines."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from kijun.language.formulas import Name
from kijun.language.source import Span, error_at
from kijun.language.statements import LineRange, Origin
from kijun.problems import suggest
from kijun.text import Text

KINDS = ("provision", "commentary", "mechanics", "external")
FORCES = ("shall", "standard", "may")
_PLACES = ("equation", "table", "figure", "page", "file")
_CERTAINTIES = ("certain", "reading")


class Note(NamedTuple):
    word: Name
    argument: Name | None


def read_origin(span: Span, notes: Sequence[Note]) -> Origin:
    found: dict[str, Any] = {"lines": _lines(notes)}
    for note in notes:
        word = _known(note, (*KINDS, *FORCES, *_PLACES, "lines"))
        if word in _PLACES:
            found[word] = ", ".join(filter(None, (found.get(word), _argument(note).name)))
        elif word != "lines":
            found["kind" if word in KINDS else "force"] = word
        if word == "external":
            found["document"] = _argument(note).name
    return Origin(span=span, **found)


def read_erratum(span: Span, notes: Sequence[Note]) -> dict[str, Any]:
    """The fields of an erratum that its first line gives."""
    found: dict[str, Any] = {"lines": _lines(notes), "file": "", "affects": ()}
    for note in notes:
        if found["affects"] and note.argument is None and note.word.name not in _CERTAINTIES:
            found["affects"] += (note.word,)
            continue
        word = _known(note, (*_CERTAINTIES, "lines", "file", "affects"))
        if word in _CERTAINTIES:
            found["certainty"] = word
        elif word == "file":
            found["file"] = _argument(note).name
        elif word == "affects":
            found["affects"] += (_argument(note),)
    if "certainty" not in found:
        cause = Text("正誤の確かさがありません。", "The erratum does not say how sure it is.")
        raise error_at(span, cause, suggest("", _CERTAINTIES))
    return found


def _known(note: Note, words: Sequence[str]) -> str:
    word = note.word.name
    if word not in words:
        cause = Text(f"「{word}」はここでは使えません。", f"'{word}' is not known here.")
        raise error_at(note.word.span, cause, suggest(word, words))
    return word


def _argument(note: Note) -> Name:
    if note.argument is None:
        word = note.word.name
        cause = Text(f"「{word}」の後に値がありません。", f"'{word}' needs something after it.")
        raise error_at(note.word.span, cause, Text(f"例: {word} 12", f"For example: {word} 12"))
    return note.argument


def _lines(notes: Sequence[Note]) -> tuple[LineRange, ...]:
    ranges = []
    for written in (_argument(note) for note in notes if note.word.name == "lines"):
        match = re.fullmatch(r"([0-9]{1,7})(?:-([0-9]{1,7}))?", written.name)
        if not match or not 0 < int(match[1]) <= int(match[2] or match[1]):
            cause = Text("行の範囲として読めません。", "This is not a range of lines.")
            raise error_at(written.span, cause, Text("例: lines 120-134", "For example: lines 120-134"))
        ranges.append((int(match[1]), int(match[2] or match[1])))
    return tuple(ranges)
