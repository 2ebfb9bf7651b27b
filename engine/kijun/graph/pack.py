"""One pack of rules. Its clauses are parsed when first asked for, so that a command pays only for those it uses."""

from __future__ import annotations

import hashlib
import json
import re
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Literal

from kijun.graph.manifest import Manifest, read_manifest
from kijun.language.blocks import declared_twice, read_section
from kijun.language.outline import outline, sections
from kijun.language.source import FORMAT, Source, Span
from kijun.language.statements import Block, InputLine
from kijun.problems import KijunError, Problem, refusal
from kijun.text import Text

PACK_NAME = re.compile(r"[a-z][a-z0-9_]*")
_HEAD = re.compile(r"(clause|calc|shared)\s+([\w.]+)")
_REACHES_OUT = re.compile(r"^[^\S\n]+(amend|extends)\b", re.MULTILINE)


class Pack:
    def __init__(self, name: str, files: Mapping[str, str], *, built_in: bool = False) -> None:
        """`files` maps a path inside the pack's folder, with forward slashes, to its text."""
        if not PACK_NAME.fullmatch(name):
            raise refusal(
                name,
                Text("この名前はパックに使えません。", "This is not a valid name for a pack."),
                Text(
                    "半角の英小文字で始め、英小文字、数字、_ で付けてください。",
                    "Start with a lower-case letter; use those, digits and _.",
                ),
            )
        self.name = name
        self.files = {path: files[path].replace("\r\n", "\n").replace("\r", "\n") for path in sorted(files)}
        self.built_in = built_in  # the very text that this release ships
        self._parsed: dict[Span, Block | InputLine | None] = {}

    def revised(self, files: Mapping[str, str]) -> Pack:
        """This pack with other files. Those that stay the same are not parsed again."""
        pack = Pack(self.name, files)
        if pack.files == self.files:
            return self
        same = self._sources.items() if pack.format == self.format else ()
        kept = {path: source for path, source in same if pack.files.get(path) == source.text}
        pack._sources.update(kept)
        sources = set(kept.values())
        pack._parsed = {span: found for span, found in self._parsed.copy().items() if span.source in sources}
        return pack

    @cached_property
    def manifest(self) -> Manifest:
        return read_manifest(self.files.get("pack.toml", ""), f"{self.name}/pack.toml")

    @cached_property
    def format(self) -> int:
        """A broken pack.toml is reported on its own, and its rules are read as the latest."""
        try:
            return self.manifest.format
        except KijunError:
            return FORMAT

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(json.dumps(self.files).encode()).hexdigest()

    @cached_property
    def _sources(self) -> dict[str, Source]:
        rules = ((path, text) for path, text in self.files.items() if path.endswith(".rule"))
        return {path: Source(f"{self.name}/{path}", text, self.format) for path, text in rules}

    @cached_property
    def _sections(self) -> list[Span]:
        return [section for source in self._sources.values() for section in sections(source)]

    @cached_property
    def _heads(self) -> list[tuple[str, str, Span]]:
        matches = ((_HEAD.match(span.source.text, span.start), span) for span in self._sections)
        return [(match[1], match[2], span) for match, span in matches if match]

    @cached_property
    def numbers(self) -> Mapping[str, Span]:
        """The text of each clause and calculation, by its number."""
        return {name: span for word, name, span in self._heads if word != "shared"}

    @cached_property
    def shared_names(self) -> Mapping[str, Span]:
        return {name: span for word, name, span in self._heads if word == "shared"}

    @property
    def calc_names(self) -> list[str]:
        return [name for word, name, _ in self._heads if word == "calc"]

    def block(self, number: str) -> Block | None:
        found = self._parse(self.numbers[number]) if number in self.numbers else None
        return found if isinstance(found, Block) else None

    def shared(self, name: str) -> InputLine | None:
        found = self._parse(self.shared_names[name]) if name in self.shared_names else None
        return found if isinstance(found, InputLine) else None

    def blocks(self) -> list[Block]:
        """Every clause and calculation, in the order of their numbers."""
        return [block for number in sorted(self.numbers, key=natural_order) if (block := self.block(number))]

    def mentioning(self, verb: Literal["amend", "extends"], word: str) -> Iterator[Block]:
        """The blocks that may amend, or extend, something called `word`."""
        for number in self._reaching_out.get((verb, word), ()):
            if block := self.block(number):
                yield block

    @cached_property
    def _reaching_out(self) -> dict[tuple[str, str], dict[str, None]]:
        """For each word of an `amend` or `extends` statement, the blocks that have it. Nothing is parsed for this."""
        found: dict[tuple[str, str], dict[str, None]] = {}
        for number, span in self.numbers.items():
            text = span.text
            if ("amend" in text or "extends" in text) and _REACHES_OUT.search(text):
                for line in (line for head in outline(span) for line in head.children):
                    verb, *words = re.findall(r"\w+", line.span.text) or [""]
                    for word in words if verb in ("amend", "extends") else ():
                        found.setdefault((verb, word), {})[number] = None
        return found

    def syntax_problems(self) -> list[Problem]:
        problems: list[Problem] = []
        try:
            _ = self.manifest
        except KijunError as error:
            problems += error.problems
        for section in self._sections:
            try:
                self._parse(section)
            except KijunError as error:
                problems += error.problems
        for word, name, span in self._heads:
            last = (self.shared_names if word == "shared" else self.numbers)[name]
            if last is not span:
                problems.append(declared_twice(name, last, span))
        return problems

    def _parse(self, section: Span) -> Block | InputLine | None:
        if section not in self._parsed:
            self._parsed[section] = read_section(section, self.name)
        return self._parsed[section]


def natural_order(number: str) -> list[tuple[bool, int, str]]:
    """A sort key under which 9 precedes 10.1, and numbers precede words."""
    pieces = re.findall(r"[0-9]{1,9}|[^0-9.]+", number)
    return [(not piece.isdecimal(), int(piece) if piece.isdecimal() else 0, piece) for piece in pieces]
