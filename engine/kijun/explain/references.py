"""The clauses that results cite, and the commentary, errata, gaps and decisions that they rest on."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace

from kijun.evaluate.judge import check_step
from kijun.evaluate.steps import InputUse, Step
from kijun.evaluate.trace import Trace
from kijun.explain import notation as m
from kijun.explain.naming import result_math
from kijun.explain.rounding import CLEAN_FIGURES
from kijun.explain.tree import Note
from kijun.graph.heads import MECHANICS
from kijun.graph.model import Cite
from kijun.graph.pack import natural_order
from kijun.graph.rulebook import Rulebook
from kijun.language.statements import Erratum, Gap
from kijun.text import Text

_LETTERS = {"commentary": "C", "erratum": "E", "gap": "G", "decision": "D"}
_STANDINGS = {
    "provision": Text("本文", "provision"),
    "commentary": Text("解説", "commentary"),
    "mechanics": Text("力学", "mechanics"),
    "external": Text("他の規格", "other document"),
    "shall": Text("べし", "shall"),
    "standard": Text("標準", "standard"),
    "may": Text("得", "may"),
}
_EVIDENCE = {
    "certain": Text("根拠（確実）", "Evidence (certain)"),
    "reading": Text("根拠（一つの読み方）", "Evidence (one reading)"),
}
_UNRECORDED = Text("（記録なし）", "(not recorded)")


@dataclass(frozen=True, kw_only=True)
class Clause:
    id: str
    citation: Text
    title: Text
    summary: Text
    standing: Text  # provision or commentary, and its force


class References:
    def __init__(self, book: Rulebook) -> None:
        self._book = book
        self._cited: set[str] = set()
        self._notes: dict[str, dict[Hashable, Note]] = {kind: {} for kind in _LETTERS}

    @property
    def notes(self) -> list[Note]:
        return [note for of_kind in self._notes.values() for note in of_kind.values()]

    @property
    def clauses(self) -> list[Clause]:
        return [clause for each in sorted(self._cited, key=natural_order) if (clause := self.clause(each))]

    def note_gaps(self) -> None:
        """Adds what the cited clauses lack, whether or not an input stands in for it."""
        for clause_id in sorted(self._cited, key=natural_order):
            for gap in self._gaps(clause_id):
                self._of_gap(gap)

    def cite(self, cites: Iterable[Cite]) -> None:
        self._cited.update(cite.clause for cite in cites)

    def clause(self, clause_id: str) -> Clause | None:
        if (block := self._book.block(clause_id)) is None:
            return None
        manifest = self._book.packs[block.pack].manifest
        numbered = block.title.text if block.is_calc else manifest.place(block.number)
        place = block.cited_as.text if block.cited_as else numbered
        origin = block.origins[0] if block.origins else None
        standing = [_STANDINGS[key] for key in (origin.kind, origin.force) if key] if origin else []
        standing += [Text.same(origin.document)] if origin and origin.document else []
        standing += [Text(f"{origin.page} 頁", f"p. {origin.page}")] if origin and origin.page else []
        is_statics = origin and origin.kind == "mechanics" and manifest.short != MECHANICS
        standing += [Text.same(clause_id)] if is_statics else []
        return Clause(
            id=clause_id,
            citation=MECHANICS if is_statics else manifest.short + Text.same(" ") + place,
            title=block.title.text,
            summary=block.summary.text if block.summary else Text.same(""),
            standing=Text.join(standing),
        )

    def gather(self, trace: Trace) -> dict[str, list[Note]]:
        """Takes in all that a member cites, and gives the notes on each of its inputs, values and checks."""
        own = {name: self._of_input(use) for name, use in trace.inputs.items() if use.is_used}
        for each in trace.reading_order:
            if isinstance(each, Step):
                amended = [erratum for use in each.amendments if use.applied for erratum in use.amendment.errata]
                self.cite(cite for use in each.amendments for cite in use.amendment.cites)
                own[each.value.name] = self._of(each.cites, (*each.value.errata, *amended))
            elif each.unwaived:
                own[check_step(each.check.name)] = self._of(each.cites, each.check.errata)
        return own

    def _of(self, cites: Iterable[Cite], errata: Iterable[Erratum]) -> list[Note]:
        notes = []
        for cite in cites:
            self._cited.add(cite.clause)
            notes += [self._of_gap(gap) for gap in self._gaps(cite.clause) if not gap.supplies]
            if cite.kind == "commentary":
                notes.append(self._noted(cite, Note(kind="commentary", mark="", title=cite.label, clause=cite.clause)))
        for erratum in errata:
            details = (
                (Text("原文", "Text"), Text.same(erratum.text)),
                (Text("採用", "Used"), Text.same(erratum.used)),
                (_EVIDENCE[erratum.certainty], erratum.evidence),
            )
            notes.append(self._on_clause("erratum", erratum, erratum.clause, details))
        return notes

    def _of_input(self, use: InputUse) -> list[Note]:
        quantity = use.input
        notes = self._of(input_cites(use), quantity.errata)
        if gap := quantity.gap:
            notes.append(self._of_gap(gap))
        if is_decided(use):
            by, reason = (Text.same(each) or _UNRECORDED for each in _signature(use))
            details = ((Text("判断者", "By"), by), (Text("理由", "Reason"), reason))
            note = Note(kind="decision", mark="", title=quantity.label, value=given_value(use), details=details)
            notes.append(self._noted(note, note))
        return notes

    def _gaps(self, clause_id: str) -> Iterable[Gap]:
        block = self._book.block(clause_id)
        return block.gaps if block else ()

    def _of_gap(self, gap: Gap) -> Note:
        return self._on_clause("gap", gap, gap.clause, ((Text("内容", "Lacking"), gap.reason),))

    def _on_clause(self, kind: str, key: Hashable, clause_id: str, details: tuple[tuple[Text, Text], ...]) -> Note:
        if key in self._notes[kind]:
            return self._notes[kind][key]
        self._cited.add(clause_id)
        clause = self.clause(clause_id)
        title = clause.citation if clause else Text.same(clause_id)
        return self._noted(key, Note(kind=kind, mark="", title=title, clause=clause_id, details=details))

    def _noted(self, key: Hashable, note: Note) -> Note:
        known = self._notes[note.kind]
        if key not in known:
            known[key] = replace(note, mark=f"{_LETTERS[note.kind]}{len(known) + 1}")
        return known[key]


def is_decided(use: InputUse) -> bool:
    return use.result is not None and (use.decision is not None or use.input.role in ("decide", "supply"))


def input_cites(use: InputUse) -> tuple[Cite, ...]:
    """Where an input comes from, if not simply from the engineer."""
    quantity, reading = use.input, use.input.bars
    bars = reading.table.quantity(reading.value).cites if use.bars and reading and reading.table else ()
    own = quantity.cites if use.origin == "default" or quantity.role in ("decide", "supply") else ()
    return tuple(dict.fromkeys((*bars, *own, *(cite for each in use.taken for cite in each.cites))))


def given_value(use: InputUse) -> m.Math:
    return m.with_unit(result_math(use.result, figures=CLEAN_FIGURES), use.input.unit)


def _signature(use: InputUse) -> tuple[str, str]:
    return (use.decision.by, use.decision.reason) if use.decision else ("", "")
