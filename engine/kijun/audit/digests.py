"""Digests of all that a PDF shows. They do not depend on how the file is packed or its objects are numbered.

Stored reports hold these digests, so what goes into them must never change within a record format.
"""

from __future__ import annotations

import hashlib
from typing import Any

from pypdf import PdfReader
from pypdf.generic import BooleanObject, IndirectObject, NameObject, NullObject, StreamObject

from kijun.audit.streams import TooLarge, filters_of, pieces_of

_MOST_UNPACKED = 2_000_000_000
_PACKING = ("/Length", "/Filter", "/DL")
_PAGE_PARTS = {"content": ("/Contents",), "resources": ("/Resources",), "annotations": ("/Annots",)}
_NOT_SHOWN = ("/Type", "/Pages", "/Metadata", "/AF", "/Version", "/Names")


class Digests:
    def __init__(self, reader: PdfReader) -> None:
        self._root: Any = reader.root_object
        references = (page.indirect_reference for page in reader.pages)
        self._known = {ref.idnum: b"page %d" % number for number, ref in enumerate(references, 1) if ref}
        self._allowance = _MOST_UNPACKED

    def of_page(self, page: Any) -> dict[str, str]:
        """What is drawn, the fonts and pictures that it is drawn with, what lies on top, and the sheet itself."""
        named = {"/Parent", *(key for keys in _PAGE_PARTS.values() for key in keys)}
        parts = _PAGE_PARTS | {"sheet": tuple(key for key in page if key not in named)}
        return {part: self._of_keys(page, keys) for part, keys in parts.items()}

    def of_document(self) -> dict[str, str]:
        """Bookmarks, link targets, layers, forms, scripts and the like, by their key in the catalogue."""
        names = self._root["/Names"] if "/Names" in self._root else {}  # noqa: SIM401
        own = {str(key): self._of_keys(self._root, (key,)) for key in self._root if key not in _NOT_SHOWN}
        return own | {f"/Names{key}": self._of_keys(names, (key,)) for key in names if key != "/EmbeddedFiles"}

    def _of_keys(self, owner: Any, keys: tuple[str, ...]) -> str:
        return self._of({key: owner.raw_get(key) for key in keys if key in owner and owner[key] != []}).hex()[:32]

    def _of(self, thing: Any) -> bytes:
        if isinstance(thing, IndirectObject):
            if thing.idnum not in self._known:
                self._known[thing.idnum] = b"cycle"
                self._known[thing.idnum] = self._of(thing.get_object())
            return self._known[thing.idnum]
        digest = hashlib.sha256()
        if isinstance(thing, dict):
            is_stream = isinstance(thing, StreamObject)
            if "/Title" in thing and "/Next" in thing:
                self._chain(thing)
            for key, value in sorted(dict.items(thing)):
                if not (is_stream and key in _PACKING) and key not in ("/Parent", "/Prev", "/Last"):
                    digest.update(b"key " + key.encode(errors="replace") + b"\0" + self._of(value))
            if is_stream:
                filters = filters_of(thing)
                digest.update(f"stream {' '.join(filters[filters[:1] == ['/FlateDecode'] :])}\0".encode())
                for piece in pieces_of(thing, self._allowance):
                    digest.update(piece)
                    self._allowance -= len(piece)
        elif isinstance(thing, list):
            digest.update(b"array " + b"".join(self._of(item) for item in list.__iter__(thing)))
        else:
            digest.update(_plain(thing).encode(errors="replace"))
        return digest.digest()

    def _chain(self, bookmark: Any) -> None:
        """Digests the bookmarks after this one from the last, so that a long list needs no deep recursion."""
        later: dict[int, IndirectObject] = {}
        while isinstance(ref := bookmark.get("/Next"), IndirectObject) and ref.idnum not in self._known:
            if ref.idnum in later:
                raise TooLarge
            later[ref.idnum], bookmark = ref, ref.get_object()
        for ref in reversed(later.values()):
            self._of(ref)


def _plain(thing: Any) -> str:
    if isinstance(thing, BooleanObject):
        return "true" if thing.value else "false"
    if thing is None or isinstance(thing, NullObject):
        return "null"
    if isinstance(thing, NameObject):
        return f"name {thing}"
    if isinstance(thing, int | float):
        # Programs that save a file again keep about eight figures.
        return f"number {float(f'{float(thing):.8g}') + 0.0:.5g}"
    return f"string {bytes(thing.original_bytes).hex()}"
