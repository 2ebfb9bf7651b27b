"""What can be edited as a form: a clause or a calculation, by its number, or a shared input, as `shared NAME`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from kijun.editing.folder import split_name
from kijun.graph.heads import cite
from kijun.graph.pack import Pack, natural_order
from kijun.graph.rulebook import Rulebook
from kijun.language.source import Span
from kijun.language.statements import Block, InputLine
from kijun.problems import KijunError
from kijun.text import NO_TEXT, Text

_SHARED = "shared "


@dataclass(frozen=True)
class Subject:
    book: Rulebook
    pack: Pack
    key: str
    span: Span

    def parsed(self) -> Block | InputLine | None:
        """Raises if its text has errors of syntax."""
        is_shared = self.key.startswith(_SHARED)
        return self.pack.shared(self.key.removeprefix(_SHARED)) if is_shared else self.pack.block(self.key)

    @property
    def heading(self) -> tuple[Text, Text]:
        """Its place and its title, even in rules that do not load."""
        try:
            match found := self.parsed():
                case InputLine():
                    return Text("共通の入力 ", "Shared input ") + Text.same(found.name), found.label.text
                case Block(is_calc=True):
                    return Text("計算 ", "Calculation ") + Text.same(found.number), found.title.text
                case Block():
                    return cite(self.book, found).label, found.title.text
        except KijunError:
            pass
        return Text.same(self.key), NO_TEXT


def subjects_of(book: Rulebook, pack: Pack) -> Iterator[Subject]:
    for number in sorted(pack.numbers, key=natural_order):
        yield Subject(book, pack, number, pack.numbers[number])
    for name, span in pack.shared_names.items():
        yield Subject(book, pack, _SHARED + name, span)


def subjects_in(book: Rulebook, file: str) -> list[Subject]:
    """In written order."""
    found = subjects_of(book, book.packs[split_name(file)[0]])
    return sorted((each for each in found if each.span.source.name == file), key=lambda each: each.span.start)


def subject_at(book: Rulebook, file: str, key: str, line: int = 0) -> Subject | None:
    """The one that a line is in; with no line, the one of that key; else the file's first."""
    listed = subjects_in(book, file)
    found = [each for each in listed if (each.span.line <= line if line else each.key == key)]
    return found[-1] if found else next(iter(listed), None)
