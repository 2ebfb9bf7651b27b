"""The user's own transcriptions. Each is known by its hash, so that line numbers can be trusted."""

from __future__ import annotations

import codecs
import hashlib
import io
import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from kijun.graph.library import Library
from kijun.graph.manifest import Transcription
from kijun.language.statements import Block, Erratum, Origin
from kijun.members.decoding import decoded_pieces
from kijun.problems import KijunError, Problem, refusal
from kijun.text import Text

_LARGEST = 20_000_000
_MOST_FILES = 2_000


@dataclass(frozen=True)
class Quotation:
    file: str
    lines: tuple[tuple[int, str], ...]  # with their numbers; blank ones are left out


def transcription_of(library: Library, block: Block, place: Origin | Erratum) -> Transcription | None:
    """The one that a place names, or else that of the clause's main source, or else the pack's first."""
    sources = library.packs[block.pack].manifest.sources
    return sources.get(place.file or (block.origins[0].file if block.origins else "") or next(iter(sources), ""))


class Originals:
    def __init__(self, library: Library, folder: Path) -> None:
        if not folder.is_dir():
            cause = Text("このフォルダはありません。", "There is no such folder.")
            mend = Text("転記のあるフォルダを指定してください。", "Name the folder that holds your transcriptions.")
            raise refusal(folder, cause, mend)
        self._library, self._folder = library, folder
        wanted = {each.sha256.lower() for pack in library.packs.values() for each in pack.manifest.sources.values()}
        self._lines: dict[str, list[str]] = {}
        self._by_name: dict[str, Path] = {}
        for path, content in _files_in(folder):
            self._by_name.setdefault(path.name, path)
            if not (lines := _lines_of(content)):
                continue
            for digest in wanted & {hashlib.sha256(each).hexdigest() for each in (content, *_resaved(lines))}:
                self._lines[digest] = lines
            if wanted <= self._lines.keys():
                break

    def quote(self, block: Block, places: Iterable[Origin | Erratum]) -> list[Quotation]:
        """The lines of these places, each once. Nothing comes from a file that is missing or differs."""
        found: dict[str, dict[int, str]] = {}
        for place in places:
            source = transcription_of(self._library, block, place)
            if source and (lines := self._lines.get(source.sha256.lower())):
                numbers = (n for first, last in place.lines for n in range(max(first, 1), min(last, len(lines)) + 1))
                found.setdefault(source.file, {}).update((n, lines[n - 1].rstrip()) for n in numbers)
        filled = ((file, sorted(each for each in lines.items() if each[1])) for file, lines in found.items())
        return [Quotation(file, tuple(lines)) for file, lines in filled if lines]

    def problems(self, pack_names: Iterable[str]) -> list[Problem]:
        """Which transcriptions of these packs cannot be quoted, and why."""
        sources = (each for name in pack_names for each in self._library.packs[name].manifest.sources.values())
        return [self._problem(each) for each in dict.fromkeys(sources) if each.sha256.lower() not in self._lines]

    def _problem(self, source: Transcription) -> Problem:
        mend = Text(
            f"SHA-256 が {source.sha256} の転記を置いてください。1文字でも違えば引用しません。",
            f"Put there the transcription whose SHA-256 is {source.sha256}. One changed character is enough to differ.",
        )
        if path := self._by_name.get(source.file):
            cause = Text(
                "規則のもとになった転記と内容が違うため、引用しません。",
                "This file differs from the transcription that the rules were made from, so it is not quoted.",
            )
            return Problem(Text.same(str(path)), cause, mend)
        cause = Text(f"転記 {source.file} が見つかりません。", f"The transcription {source.file} was not found.")
        return Problem(Text.same(str(self._folder)), cause, mend)


def _lines_of(content: bytes) -> list[str]:
    """No lines, if it is not text."""
    with suppress(KijunError):
        return "".join(decoded_pieces(io.BytesIO(content), "", lambda _: None)).split("\n")
    return []


def _resaved(lines: list[str]) -> Iterator[bytes]:
    """What these very lines were before an editor or git changed their encoding or their ends."""
    for end in ("\n", "\r\n"):
        body = end.join(lines).rstrip(end).encode()
        yield from (mark + body + last for mark in (b"", codecs.BOM_UTF8) for last in (b"", end.encode()))


def _files_in(folder: Path) -> Iterator[tuple[Path, bytes]]:
    paths = (Path(parent, name) for parent, _, names in os.walk(folder) for name in sorted(names))
    for _, path in zip(range(_MOST_FILES), paths, strict=False):
        with suppress(OSError):
            if path.is_file() and path.stat().st_size <= _LARGEST:
                yield path, path.read_bytes()
