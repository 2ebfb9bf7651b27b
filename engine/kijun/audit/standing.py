"""How the rules inside a report stand to those that this release ships."""

from __future__ import annotations

import re
from dataclasses import dataclass

from kijun.audit.findings import Finding, quoted
from kijun.audit.stored import StoredRecord
from kijun.graph.folders import built_in_packs
from kijun.graph.pack import Pack, natural_order
from kijun.report.versions import versions
from kijun.text import Text

_MOST_NAMED = 12


@dataclass(frozen=True)
class Standing:
    pack: str
    state: str  # built_in, edited, own, corrected or newer
    clauses: tuple[str, ...] = ()  # those whose text is not today's, and any other file that differs
    made_by: str = ""
    is_false: bool = False  # the record calls it built in, and this very build shows that it is not

    @property
    def words(self) -> Text:
        listed = ", ".join(self.clauses[:_MOST_NAMED]) + " …" * (len(self.clauses) > _MOST_NAMED)
        differing = Text(f"相違: {listed}", f" Differs in: {listed}") if listed else Text("", "")
        states = {
            "built_in": Text(
                "組込みの規則です（この kijun の規則と全文が一致）。", "built in: the same text as this kijun ships."
            ),
            "own": Text("組込みではない独自のパックです。", "not built in: a pack of the author's own."),
            "edited": Text("編集された規則です。", "EDITED: not the built-in rules."),
            "corrected": Text(
                f"この kijun の規則と異なります。記録によれば kijun {self.made_by} の組込み規則で、その後に訂正されたものです。"
                "これは記録の申告で、ここでは確かめられません。その版の kijun で検証すれば確かめられます。",
                f"since corrected, by the record's own word that these were built into kijun {self.made_by}. "
                "That cannot be checked here: verify with that release to confirm it.",
            ),
            "newer": Text(
                f"この kijun の規則と異なります。記録によれば、より新しい kijun {self.made_by} の組込み規則です。"
                "kijun を更新してから検証してください。",
                f"not those of this kijun; by the record's own word, built into the later kijun {self.made_by}. "
                "Update kijun to confirm it.",
            ),
        }
        return Text.same(f"{self.pack}: ") + states[self.state] + differing

    @property
    def finding(self) -> Finding:
        cause = Text(
            "記録は組込みの規則と称していますが、異なります。",
            "the record calls these rules built in, and they are not.",
        )
        return Finding(kind="rules", field=" ".join((self.pack, *self.clauses[:_MOST_NAMED])), cause=cause)


def standing_of(pack: Pack, record: StoredRecord) -> Standing:
    if pack.built_in:
        return Standing(pack.name, "built_in")
    today = built_in_packs().get(pack.name)
    clauses, is_claimed = _differing(pack, today) if today else (), record.rules[pack.name].built_in
    if is_claimed and record.versions.get("build") != versions()["build"]:
        made_by = quoted(record.versions.get("kijun", "?"))
        is_later = _release(made_by) > _release(versions()["kijun"])
        return Standing(pack.name, "newer" if is_later else "corrected", clauses, made_by)
    return Standing(pack.name, "edited" if today else "own", clauses, is_false=is_claimed)


def _release(version: str) -> list[int]:
    return [int(number) for number in re.findall("[0-9]+", version)[:3]]


def _differing(pack: Pack, today: Pack) -> tuple[str, ...]:
    old, new = (
        {name: span.text.strip() for name, span in {**each.shared_names, **each.numbers}.items()}
        for each in (pack, today)
    )
    clauses = sorted((name for name in {*old, *new} if old.get(name) != new.get(name)), key=natural_order)
    files = sorted(path for path in {*pack.files, *today.files} if pack.files.get(path) != today.files.get(path))
    return (*clauses, *(path for path in files if not (clauses and path.endswith(".rule"))))
