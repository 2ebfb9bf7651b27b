"""The clauses cited, what results rest on besides them, and the audit record."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from kijun.explain.references import Clause
from kijun.explain.tree import Note
from kijun.report.model import Block, Cell, Formula, Grid, Heading, Inline, Paragraph, Row, Span
from kijun.report.pieces import GAP, clause_anchor, once, row_of
from kijun.report.record import Record
from kijun.report.words import words
from kijun.text import Text


def appendix_headings(lang: str) -> list[Heading]:
    named = zip("ABC", ("clauses", "notes", "audit"), strict=True)
    return [Heading(1, f"{once(words('appendix'), lang)} {letter}", words(key), key) for letter, key in named]


def appendix_blocks(record: Record, clauses: Sequence[Clause], notes: Sequence[Note], lang: str) -> Iterator[Block]:
    of_clauses, of_notes, of_audit = appendix_headings(lang)
    yield of_clauses
    yield Paragraph([words("unofficial")], "small")
    yield from (_clause(each, lang) for each in clauses)
    yield of_notes
    yield from [_note(each, lang) for each in notes] or [Paragraph([words("none")])]
    yield of_audit
    yield Paragraph([words("audit_note")], "small")
    yield Grid("appendix", (27, 73), (), list(_audit(record)))


def _clause(clause: Clause, lang: str) -> Paragraph:
    heading = Span([once(clause.citation, lang), GAP, clause.title], "bold")
    parts: list[Inline] = [heading, " ", Span([once(clause.standing, lang)], "tag"), " ", clause.summary]
    return Paragraph(parts, "cited", clause_anchor(clause.id))


def _note(note: Note, lang: str) -> Paragraph:
    title = Span([once(note.title, lang)], link=clause_anchor(note.clause)) if note.clause else note.title
    parts: list[Inline] = [Span([note.mark, GAP, words(note.kind), GAP, title], "bold"), GAP]
    parts += [Formula(note.value), GAP] if note.value else []
    for caption, detail in note.details:
        parts += [Span([caption], "tag"), " ", detail, GAP]
    return Paragraph(parts if note.details else [*parts, words("commentary_note")], "cited", f"note-{note.mark}")


def _audit(record: Record) -> Iterator[Row]:
    yield row_of(words("fingerprint") + Text.same(" (SHA-256)"), record.fingerprint)
    for name, pack in record.packs.items():
        state = words("built_in" if pack.built_in else "edited")
        yield row_of(Cell([words("rules"), f" {name}"]), Cell([pack.digest[:16], GAP, state]))
    options = (
        f"{name} = {value[:16] if name == 'templates' else value}" for name, value in record.options.items() if value
    )
    yield row_of(words("options"), ", ".join(options))
    yield row_of(
        words("versions"), ", ".join(f"{name} {version}" for name, version in record.versions.items() if version)
    )
