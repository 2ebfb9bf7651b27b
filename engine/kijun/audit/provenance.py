"""Where the rules inside a report come from. The list of released packs decides that, and not the record's word."""

from __future__ import annotations

from dataclasses import dataclass

from kijun.audit.findings import Finding
from kijun.graph.folders import built_in_packs
from kijun.graph.pack import Pack, natural_order
from kijun.graph.released import is_released
from kijun.text import NO_TEXT, Text

_MOST_NAMED = 12
_STATES = {
    "built_in": Text(
        "組込みの規則です（この kijun の規則と全文が一致）。", "built in: the same text as this kijun ships."
    ),
    "own": Text("組込みではない独自のパックです。", "not built in: a pack of the author's own."),
    "edited": Text("編集された規則です。", "EDITED: not the built-in rules of any release."),
    "corrected": Text(
        "以前の版の組込み規則と全文が一致します。その後に訂正されています。",
        "since corrected: the same text as an earlier release shipped.",
    ),
    "newer": Text(
        "この kijun が知るどの版の規則とも一致しません。より新しい版の組込み規則だというのは記録の申告です。"
        "確かめるまでは編集された規則として扱ってください。",
        "NOT CONFIRMED: they match no release that this kijun knows, and only the record says that a later one ships them. "
        "Take them as edited until that is confirmed.",
    ),
}


@dataclass(frozen=True)
class Provenance:
    pack: str
    state: str  # one of _STATES
    clauses: tuple[str, ...] = ()  # those whose text is not today's, and any other file that differs

    @property
    def is_edited(self) -> bool:
        return self.state in ("edited", "own")

    @property
    def words(self) -> Text:
        listed = ", ".join(self.clauses[:_MOST_NAMED]) + " …" * (len(self.clauses) > _MOST_NAMED)
        differing = Text(f"相違: {listed}", f" Differs in: {listed}") if listed else NO_TEXT
        return Text.same(f"{self.pack}: ") + _STATES[self.state] + differing

    @property
    def false_claim(self) -> Finding:
        cause = Text(
            "記録は組込みの規則と称していますが、どの版の規則とも異なります。",
            "the record calls these rules built in, and they are not.",
        )
        return Finding(kind="rules", field=" ".join((self.pack, *self.clauses[:_MOST_NAMED])), cause=cause)


def provenance_of(pack: Pack, is_claimed_for_later_release: bool) -> Provenance:
    today = built_in_packs().get(pack.name)
    clauses = _differing(pack, today) if today and not pack.built_in else ()
    if is_released(pack):
        return Provenance(pack.name, "built_in" if pack.built_in else "corrected", clauses)
    return Provenance(pack.name, "newer" if is_claimed_for_later_release else "edited" if today else "own", clauses)


def _differing(pack: Pack, today: Pack) -> tuple[str, ...]:
    old, new = (
        {name: span.text.strip() for name, span in {**each.shared_names, **each.numbers}.items()}
        for each in (pack, today)
    )
    clauses = sorted((name for name in {*old, *new} if old.get(name) != new.get(name)), key=natural_order)
    files = sorted(path for path in {*pack.files, *today.files} if pack.files.get(path) != today.files.get(path))
    return (*clauses, *(path for path in files if not (clauses and path.endswith(".rule"))))
