"""設計条件: the standards, and all that was assumed, decided or left out."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from kijun.editing.changes import recorded_changes
from kijun.graph.pack import Pack
from kijun.report.model import Block, Cell, Cited, Formula, Heading, Inline, Marked, Paragraph, Row, Span, Verdict
from kijun.report.options import Options
from kijun.report.pieces import GAP, grid, row_of
from kijun.report.record import Record
from kijun.report.survey import Survey
from kijun.report.words import words
from kijun.text import Text


def condition_blocks(record: Record, survey: Survey, packs: Sequence[Pack], options: Options) -> Iterator[Block]:
    members = record.run.members
    yield _heading("standards")
    yield grid([("", 14), ("standard_title", 0), ("edition", 42)], map(_standard, packs))
    if historical := Text.join(pack.manifest.short for pack in packs if pack.manifest.historical):
        yield Paragraph([words("historical", packs=historical)], "small")
    yield Paragraph([Span([words("units")], "tag"), " ", words(f"units_{options.units}")], "small")
    if record.edited:
        yield _heading("changes")
        yield _changes(packs)
    if survey.calculations:
        yield _heading("extent")
        yield grid(
            [("calculation", 21), ("covers", 0), ("applies_to", 12)],
            (
                (Cell([title, Span([name], "small line")], "stacked"), Cell([summary], "stacked"), survey.names(briefs))
                for (name, title, summary), briefs in survey.calculations.items()
            ),
        )
    if survey.omitted and options.detail != "all":  # otherwise each member lists its own
        rows = ((label, survey.names(briefs)) for label, briefs in survey.omitted.items())
        yield grid([("omitted", 0), ("applies_to", 32)], rows)
    yield from _reading(members.notes, survey)
    yield from _assumptions(survey)
    if members.project.notes:
        yield _heading("project_notes")
        yield Paragraph([members.project.notes], "typed stacked")


def _heading(key: str) -> Heading:
    return Heading(2, "", words(key))


def _standard(pack: Pack) -> Row:
    about = pack.manifest
    title: list[Inline] = [about.title, Span([about.issuer, f" {about.year or ''}"], "small line")]
    title += [] if pack.built_in else [Span([words("edited")], "bold")]
    edition: list[Inline] = (
        [Span([words(about.certainty)], "bold")] if about.year or about.certainty != "stated" else []
    )
    return row_of(
        Span([about.short], "bold"), Cell(title, "stacked"), Cell([*edition, Span([about.note], "small line")])
    )


def _changes(packs: Sequence[Pack]) -> Block:
    rows = [
        row_of(
            Cell([pack.name, Span([entry.date], "small line")]),
            Cell([Span([what], "stacked") for what in entry.what]),
            entry.by,
            entry.reason,
        )
        for pack in packs
        for entry in recorded_changes(pack)
    ]
    return (
        grid([("rules", 16), ("change", 0), ("by", 16), ("reason", 24)], rows)
        if rows
        else Paragraph([words("no_changes")])
    )


def _reading(notes: Sequence[Text], survey: Survey) -> Iterator[Block]:
    """What was skipped or assumed in reading the input file."""
    said = [(note, words("whole_file")) for note in notes]
    said += [(each.words, survey.names(briefs)) for each, briefs in survey.notices.items() if each.kind == "reader"]
    if said:
        yield Heading(2, "", words("as_read"), "as_read")
        yield grid(
            [("skipped_or_assumed", 0), ("applies_to", 20)], ((Cell([note], "stacked"), whom) for note, whom in said)
        )


def _assumptions(survey: Survey) -> Iterator[Block]:
    if survey.defaults:
        yield _heading("defaults")
        shared: dict[Text, list[Inline]] = {}
        for (label, value), briefs in survey.defaults.items():
            shared.setdefault(survey.names(briefs), []).extend(
                (label, ": ", Span([Formula(value)], "bold"), f";{GAP} ")
            )
        yield grid(
            [("item_and_value", 0), ("applies_to", 20)], ((Cell(parts[:-1]), whom) for whom, parts in shared.items())
        )
    if survey.decisions:
        yield _heading("decisions")
        yield grid(
            [("item", 0), ("value", 14), ("by", 14), ("reason", 28), ("applies_to", 15)],
            (
                (
                    Cell([note.title, Marked([note])]),
                    Formula(note.value),
                    *(said for _, said in note.details),
                    survey.names(briefs),
                )
                for note, briefs in survey.decisions.items()
            ),
        )
    if survey.waivers:
        yield _heading("waivers")
        yield grid(
            [("check", 0), ("unwaived", 12), ("by", 13), ("reason", 26), ("applies_to", 14)],
            (
                (
                    Cell([label, Cited(cites)]),
                    Cell([Verdict(unwaived)], "verdict"),
                    waiver.by,
                    waiver.reason,
                    survey.names(briefs),
                )
                for (label, cites, waiver, unwaived), briefs in survey.waivers.items()
            ),
        )
    absent = [key for key, some in (("defaults", survey.defaults), ("decisions", survey.decisions)) if not some]
    if absent:
        yield Paragraph(
            [part for key in absent for part in (Span([words(key)], "tag"), " ", words("none"), GAP)], "small"
        )
