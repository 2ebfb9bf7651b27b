"""Reads the objects of a PDF that may be hostile, and unpacks its streams within a limit.

Nothing else leans on what pypdf does not promise: that its base class of streams gives their bytes as stored.
"""

from __future__ import annotations

import zlib
from collections.abc import Iterator
from typing import Any

from pypdf.generic import NullObject, StreamObject

_PIECE = 1 << 20


class TooLarge(Exception):
    pass


def entry(owner: Any, key: str, otherwise: Any) -> Any:
    found = owner[key] if key in owner else None  # noqa: SIM401  # `get` would not follow a reference
    return otherwise if found is None or isinstance(found, NullObject) else found


def filters_of(stream: Any) -> list[str]:
    named = entry(stream, "/Filter", [])
    return [str(name) for name in (named if isinstance(named, list) else [named])]


def pieces_of(stream: Any, limit: int) -> Iterator[bytes]:
    """Undoes a first Flate filter, the only one that a report's text and record use. Others are left as they are."""
    packed = StreamObject.get_data(stream)
    if filters_of(stream)[:1] != ["/FlateDecode"]:
        if len(packed) > limit:
            raise TooLarge
        yield packed
        return
    inflater = zlib.decompressobj()
    while not inflater.eof and (piece := inflater.decompress(packed, _PIECE)):
        packed, limit = inflater.unconsumed_tail, limit - len(piece)
        if limit < 0:
            raise TooLarge
        yield piece


def content_of(stream: Any, limit: int) -> bytes:
    return b"".join(pieces_of(stream, limit))


def lines_of(stream: Any, limit: int, longest: int) -> Iterator[bytes]:
    rest = b""
    for piece in pieces_of(stream, limit):
        *lines, rest = (rest + piece).split(b"\n")
        if max(map(len, (*lines, rest))) > longest:
            raise TooLarge
        yield from lines
    if rest:
        yield rest
