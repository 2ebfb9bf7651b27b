"""Writes changed text the way that its file was written."""

from __future__ import annotations

import codecs
import re
from collections import Counter
from difflib import SequenceMatcher

_MARKS = {codecs.BOM_UTF8: "utf-8", codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}
_LINE_END = re.compile(r"\r\n|\r|\n")


def with_plain_line_ends(text: str) -> str:
    return _LINE_END.sub("\n", text)


def encoded_like(original: bytes, text: str) -> bytes:
    """With the original's byte order mark. A line that stays keeps its end; others take the commonest."""
    mark = next((mark for mark in _MARKS if original.startswith(mark)), b"")
    encoding = _MARKS.get(mark, "utf-8")
    earlier = original[len(mark) :].decode(encoding, "replace")
    earlier_ends = _LINE_END.findall(earlier)
    counted = Counter(earlier_ends)
    *lines, last = _LINE_END.split(text)
    ends = [counted.most_common(1)[0][0] if counted else "\n"] * len(lines)
    if len(counted) > 1:
        matcher = SequenceMatcher(None, _LINE_END.split(earlier)[:-1], lines)
        for start, new_start, size in matcher.get_matching_blocks():
            ends[new_start : new_start + size] = earlier_ends[start : start + size]
    joined = "".join(line + end for line, end in zip(lines, ends, strict=True)) + last
    return mark + joined.encode(encoding, "replace")
