"""The parts of a workbook's zip file, read within limits."""

from __future__ import annotations

import posixpath
import re
import zipfile
from collections.abc import Callable, Iterator, Mapping
from itertools import accumulate
from typing import BinaryIO
from xml.parsers import expat

from kijun.members import limits
from kijun.text import Text

Attributes = Mapping[str, str]
_ALWAYS_SMALL = 16 * limits.MB
_MOST_ELEMENTS = 500_000  # of a part that is not a sheet


class Archive:
    def __init__(self, stream: BinaryIO, name: str) -> None:
        self.name, self._zip = name, zipfile.ZipFile(stream)
        self._parts = {info.filename.replace("\\", "/").lower(): info for info in self._zip.infolist()}
        self._unpacked = 0

    def __contains__(self, part: str) -> bool:
        return part.lower() in self._parts

    def __iter__(self) -> Iterator[str]:
        return iter(self._parts)

    def content(self, part: str) -> bytes:
        info = self._within_limits(part)
        self._unpacked += info.file_size
        return self._zip.read(info)

    def parse(
        self,
        part: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None],
        text: Callable[[str], None],
    ) -> None:
        info = self._within_limits(part)
        self._unpacked += info.file_size
        parser, depth = expat.ParserCreate(), 0

        def enter(tag: str, attributes: Attributes) -> None:
            nonlocal depth
            if (depth := depth + 1) > limits.NESTING:
                raise limits.too_deep(self.name)
            start(tag.rpartition(":")[2], attributes)

        def leave(tag: str) -> None:
            nonlocal depth
            depth -= 1
            end(tag.rpartition(":")[2])

        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = enter, leave, text
        parser.StartDoctypeDeclHandler = _refuse_doctype
        with self._zip.open(info) as content:
            while piece := content.read(limits.MB):
                parser.Parse(piece)
                if content.tell() - parser.CurrentByteIndex > _ALWAYS_SMALL:
                    raise ValueError("a tag without end")
        parser.Parse(b"", True)

    def holds_more(self, part: str, mark: bytes, most: int) -> bool:
        """Whether `mark` plainly comes more than `most` times, found far sooner than by parsing."""
        if (info := self._within_limits(part)).file_size <= most * len(mark):
            return False
        with self._zip.open(info) as content:
            counts = (piece.count(mark) for piece in iter(lambda: content.read(limits.MB), b""))
            return any(total > most for total in accumulate(counts))

    def _within_limits(self, part: str) -> zipfile.ZipInfo:
        info = self._parts[part.lower()]
        if self._unpacked + info.file_size > limits.WORKBOOK_BYTES:  # zipfile never gives more than it declares
            raise limits.too_much(
                self.name, Text("展開後の大きさ", "Its unpacked size"), limits.WORKBOOK_BYTES, "bytes"
            )
        if info.file_size > max(_ALWAYS_SMALL, info.compress_size * limits.WORKBOOK_EXPANSION):
            what = Text("展開の倍率", "The factor by which it unpacks")
            raise limits.too_much(self.name, what, limits.WORKBOOK_EXPANSION)
        if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("not deflated")
        return info

    def elements(self, part: str) -> list[tuple[str, str, Attributes]]:
        """Each element of a small part: its tag, its parent's, and its attributes."""
        found: list[tuple[str, str, Attributes]] = []
        open_tags = [""]

        def start(tag: str, attributes: Attributes) -> None:
            if len(found) >= _MOST_ELEMENTS:
                raise limits.too_much(
                    self.name, Text("書式や名前の数", "The number of styles or names"), _MOST_ELEMENTS
                )
            found.append((tag, open_tags[-1], attributes))
            open_tags.append(tag)

        def end(tag: str) -> None:
            open_tags.pop()

        self.parse(part, start, end, lambda text: None)
        return found

    def links(self, part: str) -> dict[str, tuple[str, str]]:
        """By id, the kind of each part that this one refers to, and that part."""
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        return {
            each["Id"]: (
                each["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join("/", folder, each["Target"])).lstrip("/"),
            )
            for tag, _, each in (self.elements(listing) if listing in self else ())
            if tag == "Relationship"
        }


def is_on(attributes: Attributes, key: str = "val", otherwise: str = "1") -> bool:
    return attributes.get(key, otherwise) in ("1", "true")


def _refuse_doctype(*declared: object) -> None:
    raise ValueError("entities could expand without limit")


def unescaped(text: str) -> str:
    """A workbook writes a control character as `_x000D_`."""
    return re.sub(r"_x(00[0-7][0-9A-Fa-f])_", lambda code: chr(int(code[1], 16)), text) if "_x" in text else text
