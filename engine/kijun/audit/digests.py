"""Digests of all that a PDF shows. They do not depend on how the file is packed or its objects are numbered.

Stored reports hold these digests, so what goes into them must never change within a record format.
"""

from __future__ import annotations

import hashlib
from collections.abc import Collection
from typing import Any

from pypdf import PdfReader
from pypdf.generic import BooleanObject, IndirectObject, NameObject, NullObject, StreamObject

from kijun.audit.annotations import annotations_of, is_plain_link
from kijun.audit.streams import TooLarge, entry, filters_of, pieces_of

_MOST_UNPACKED = 2_000_000_000
_PACKING = ("/Length", "/Filter", "/DL")
_NOT_SHOWN = ("/Type", "/Pages", "/Metadata", "/AF", "/Version", "/Names")
# Programs that sign or save a file add these to its pages and links. A report of format 1 was made with none of them.
_BOOKKEEPING = (
    "/Tabs",
    "/StructParents",
    "/StructParent",
    "/PieceInfo",
    "/LastModified",
    "/Thumb",
    "/Metadata",
    "/ProcSet",
    "/P",
    "/NM",
    "/M",
)
# Saving rounds coordinates, and some of the thousands in links and their targets would then cross any digit kept here.
_VIEWS = ("/XYZ", "/FitH", "/FitV", "/FitR")
_PAGE_PARTS = ("/Parent", "/Contents", "/Resources", "/Annots")


class Digests:
    def __init__(self, reader: PdfReader, other_revision: Digests | None = None) -> None:
        self._root: Any = reader.root_object
        references = (page.indirect_reference for page in reader.pages)
        self._known = {ref.idnum: b"page %d" % number for number, ref in enumerate(references, 1) if ref}
        self._links: dict[int, bytes] = {}
        self._budget: Digests = other_revision or self  # all revisions of a file share one allowance
        self._allowance = _MOST_UNPACKED

    def of_page(self, page: Any) -> dict[str, str]:
        return self.of_drawing(page) | {"annotations": self.of_links(list(filter(is_plain_link, annotations_of(page))))}

    def of_drawing(self, page: Any) -> dict[str, str]:
        """What is drawn, the fonts and pictures that it is drawn with, and the sheet itself."""
        contents = entry(page, "/Contents", [])
        defaults = {"/Rotate": 0, "/UserUnit": 1} | dict.fromkeys(
            ("/CropBox", "/ArtBox"), entry(page, "/MediaBox", None)
        )
        sheet = {
            key: each
            for key, each in _essence(page).items()
            if key not in _PAGE_PARTS and page[key] != defaults.get(key, [])
        }
        parts = {
            "content": {"/Contents": contents[0] if isinstance(contents, list) and len(contents) == 1 else contents},
            "resources": {"/Resources": _essence(entry(page, "/Resources", {}))},
            "sheet": sheet,
        }
        return {part: self.of(entries).hex()[:32] for part, entries in parts.items()}

    def of_links(self, links: list[Any]) -> str:
        for link in (link for link in links if id(link) not in self._links):
            self._links[id(link)] = self.of(_essence(link) | {"/Rect": None})
        return hashlib.sha256(b"".join(self._links[id(link)] for link in links)).hexdigest()[:32]

    def of_document(self, left_out: Collection[str] = ()) -> dict[str, str]:
        """Bookmarks, link targets, scripts and the like, by their key in the catalogue."""
        names = entry(self._root, "/Names", {})
        places = {str(key): (self._root, key) for key in self._root if key not in _NOT_SHOWN}
        places |= {f"/Names{key}": (names, key) for key in names if key != "/EmbeddedFiles"}
        return {
            name: self.of({key: owner.raw_get(key)} if owner[key] != [] else {}).hex()[:32]
            for name, (owner, key) in places.items()
            if name not in left_out
        }

    def of(self, thing: Any) -> bytes:
        if isinstance(thing, IndirectObject):
            if thing.idnum not in self._known:
                self._known[thing.idnum] = b"cycle"
                self._known[thing.idnum] = self.of(thing.get_object())
            return self._known[thing.idnum]
        digest = hashlib.sha256()
        if isinstance(thing, dict):
            is_stream = isinstance(thing, StreamObject)
            if "/Title" in thing and "/Next" in thing:
                self._chain(thing)
            for key, value in sorted(dict.items(thing)):
                if not (is_stream and key in _PACKING) and key not in ("/Parent", "/Prev", "/Last", "/Count"):
                    digest.update(b"key " + key.encode(errors="replace") + b"\0" + self.of(value))
            if is_stream:
                filters = filters_of(thing)
                digest.update(f"stream {' '.join(filters[filters[:1] == ['/FlateDecode'] :])}\0".encode())
                for piece in pieces_of(thing, self._budget._allowance):
                    digest.update(piece)
                    self._budget._allowance -= len(piece)
        elif isinstance(thing, list):
            items = list(list.__iter__(thing))
            is_target = len(items) > 2 and isinstance(items[1], NameObject) and items[1] in _VIEWS
            digest.update(b"array " + b"".join(map(self.of, items[:2] if is_target else items)))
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
            self.of(ref)


def _essence(dictionary: Any) -> dict[str, Any]:
    return {key: value for key, value in dict.items(dictionary) if key not in _BOOKKEEPING}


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
