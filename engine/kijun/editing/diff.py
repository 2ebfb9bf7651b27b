"""What differs between two sets of rules, in an engineer's terms. Layout and comments do not count."""

from __future__ import annotations

import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from kijun.editing.changes import LOG_FILE
from kijun.editing.comparing import Difference, compare
from kijun.editing.wording import label_of, shown
from kijun.graph.heads import cite
from kijun.graph.pack import Pack, natural_order
from kijun.graph.rulebook import Rulebook
from kijun.language.source import Span
from kijun.language.statements import Block
from kijun.text import NO_TEXT, Text

KINDS_WITHOUT_EFFECT = ("wording", "source", "drawing", "example")


@dataclass(frozen=True)
class Change:
    clause: str  # rc1931:73.1; the pack's name for a shared input or a setting
    citation: Text  # RC 1931 第73条(1)
    name: str  # of the input, value or check; "" for the clause itself
    label: Text
    kind: str  # number, formula, table, input, range, default, unit, check, scope, amendment, reuse, direction, order, clause, pack, or one without effect
    what: Text  # the same, in words
    before: Text  # empty for what is added
    after: Text  # empty for what is removed

    @property
    def subject(self) -> Text:
        name = Text(f"（{self.name}）", f" ({self.name})") if self.label and self.name else Text.same(self.name)
        return self.label + name

    @property
    def heading(self) -> Text:
        action = Text("を追加", " added") if not self.before else NO_TEXT if self.after else Text("を削除", " removed")
        return Text.join(filter(None, (self.subject, self.what + action)), "、", ", ")

    @property
    def sentence(self) -> Text:
        sides = Text.join(filter(None, (self.before, self.after)), " → ", " → ")
        return Text.join((self.citation, self.heading), "、", ", ") + Text.same(": ") + sides


def differences(old: Rulebook, new: Rulebook) -> list[Change]:
    """Both must load."""
    changes: list[Change] = []
    for name in sorted(old.packs.keys() | new.packs.keys()):
        first, second = old.packs.get(name), new.packs.get(name)
        if first and second and first.files == second.files:
            continue
        short = (second or old.packs[name]).manifest.short
        changes += [_change(name, short, each) for each in (*_settings(first, second), *_shared(first, second))]
        before, after = (pack.numbers if pack else {} for pack in (first, second))
        for number in sorted({*before, *after}, key=natural_order):
            if not _same_text(before.get(number), after.get(number)):
                changes += _block(old, new, f"{name}:{number}")
    return changes


def _change(clause: str, citation: Text, found: Difference) -> Change:
    return Change(clause, citation, found.name, found.label, found.kind, found.what, found.before, found.after)


def _same_text(old: Span | None, new: Span | None) -> bool:
    return old is not None and new is not None and old.text == new.text


def _block(old: Rulebook, new: Rulebook, block_id: str) -> list[Change]:
    first, second = old.block(block_id), new.block(block_id)
    block = second or first
    assert block
    if first and second:
        found = list(compare(first, second))
    else:
        what = Text("計算", "calculation") if block.is_calc else Text("条文", "clause")
        found = [Difference("clause", what, label_of(first), label_of(second))]
        contents = compare(first or _emptied(block), second or _emptied(block))
        found += [each for each in contents if each.kind not in KINDS_WITHOUT_EFFECT]
    return [_change(block_id, cite(new if second else old, block).label, each) for each in found]


def _emptied(block: Block) -> Block:
    return Block(
        span=block.span,
        extent=block.extent,
        pack=block.pack,
        number=block.number,
        is_calc=block.is_calc,
        title=block.title,
    )


def _shared(old: Pack | None, new: Pack | None) -> Iterator[Difference]:
    before, after = (pack.shared_names if pack else {} for pack in (old, new))
    for name in {**before, **after}:
        if _same_text(before.get(name), after.get(name)):
            continue
        first, second = (pack.shared(name) if pack else None for pack in (old, new))
        line = second or first
        assert line
        whole = Difference("input", Text("共通の入力", "shared input"), shown(first), shown(second))
        for each in compare(first, second) if first and second else [whole]:
            yield each._replace(name=name, label=line.label.text)


def _settings(old: Pack | None, new: Pack | None) -> Iterator[Difference]:
    if not (old and new):
        was, now = (each.manifest.title if each else NO_TEXT for each in (old, new))
        yield Difference("pack", Text("パック", "pack"), was, now)
        return
    for file in sorted(old.files.keys() | new.files.keys()):
        if file.endswith(".toml") and file != LOG_FILE and old.files.get(file) != new.files.get(file):
            before, after = (_entries(pack.files.get(file, "")) for pack in (old, new))
            for key in before | after:
                if before.get(key) != after.get(key):
                    was, now = (Text.same(entries.get(key, "")) for entries in (before, after))
                    yield Difference("source", Text.same(f"{file} {key}".strip()), was, now)


def _entries(text: str) -> dict[str, str]:
    def flat(prefix: str, held: Any) -> Iterator[tuple[str, str]]:
        if isinstance(held, dict):
            for key, inner in held.items():
                yield from flat(f"{prefix}.{key}" if prefix else key, inner)
        elif isinstance(held, list) and any(isinstance(inner, dict) for inner in held):
            for position, inner in enumerate(held, 1):
                yield from flat(f"{prefix}.{position}", inner)
        else:
            yield prefix, str(held) or '""'

    try:
        table = tomllib.loads(text)
        # The first transcription is the default, so their order has a meaning.
        sources = table.get("sources")
        return dict(flat("", table)) | ({"sources": ", ".join(sources)} if isinstance(sources, dict) else {})
    except (ValueError, RecursionError):
        return {"": " ".join(text.split())}
