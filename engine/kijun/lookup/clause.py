"""All that is known of one clause, for the terminal, JSON and pages alike."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from kijun.graph.library import Library
from kijun.language.formulas import Formula
from kijun.language.statements import Block, Erratum, InputLine
from kijun.lookup import wording
from kijun.lookup.originals import Originals, Quotation, transcription_of
from kijun.lookup.parts import cited_lines, origins_in, within
from kijun.lookup.provisions import Provision, expected_of, given_of, provisions_of, range_of, with_fields, written
from kijun.lookup.references import article_of
from kijun.lookup.registers import Defect, defects_of, listed_json, original_json
from kijun.lookup.relations import Relations
from kijun.lookup.wording import both, bracketed
from kijun.text import NO_TEXT, Text

RELATIONS = {
    "uses": Text("使う条文", "Uses"),
    "used_by": Text("この条文を使う条文と計算", "Used by"),
    "amends": Text("改める条文", "Amends"),
    "amended_by": Text("この条文を改める条文", "Amended by"),
    "same_article": Text("同じ条のほかの項", "In the same article"),
}


@dataclass(frozen=True, kw_only=True)
class Clause:
    library: Library
    block: Block
    provisions: Sequence[Provision]
    defects: Sequence[Defect]
    related: dict[str, list[Block]]  # by the keys of RELATIONS
    original: Sequence[Quotation]

    @property
    def citation(self) -> Text:
        return wording.citation_of(self.library, self.block)

    @property
    def summary(self) -> Text:
        return self.block.summary.text if self.block.summary else NO_TEXT

    @property
    def inputs(self) -> list[InputLine]:
        """Its own, and the pack's shared ones that its formulas name."""
        pack = self.library.packs[self.block.pack]
        formulas = (part for line in cited_lines(self.block) for part in within(line) if isinstance(part, Formula))
        names = dict.fromkeys(name for formula in formulas for name in re.findall(r"[\w.]+", written(formula)))
        return [
            *self.block.inputs,
            *filter(None, (pack.shared(each) for each in names if each not in self.block.names)),
        ]

    @property
    def summary_standing(self) -> Text:
        """Who wrote the summaries of a user's own pack is not known."""
        is_ours = self.library.packs[self.block.pack].built_in
        return wording.UNOFFICIAL if is_ours else Text("非公式の要約", "unofficial")

    @property
    def facts(self) -> list[tuple[Text, Text]]:
        block, pack = self.block, self.library.packs[self.block.pack]
        manifest = pack.manifest
        places = []
        for origin in block.origins:
            source = transcription_of(self.library, block, origin) if origin.lines else None
            places.append(wording.place_text(origin) + (bracketed(Text.same(source.file)) if source else NO_TEXT))
        edition = wording.EDITIONS[manifest.certainty] + Text("。", ". ") + manifest.note
        rows = [
            (Text("基準", "Standard"), wording.standard_of(manifest)),
            (Text("版", "Edition"), edition if manifest.year or manifest.certainty != "stated" else manifest.note),
            *((Text("位置", "Place"), place) for place in places),
            (
                Text("扱い", "State"),
                Text("条文を組み合わせた計算", "a calculation") if block.is_calc else wording.STATES[block.state],
            ),
            (
                Text("規則", "Rule"),
                Text.same(f"{block.span.source.name}:{block.span.line}")
                + (NO_TEXT if pack.built_in else bracketed(wording.EDITED)),
            ),
        ]
        return [row for row in rows if row[1]]

    def as_json(self) -> dict[str, object]:
        block, pack = self.block, self.library.packs[self.block.pack]
        manifest = pack.manifest
        standard: dict[str, object] = {
            "title": both(manifest.title),
            "issuer": both(manifest.issuer),
            "year": manifest.year,
        }
        standard |= {"certainty": manifest.certainty, "note": both(manifest.note), "built_in": pack.built_in}
        return {
            **listed_json(self.library, block),
            "standard": standard,
            "sources": self._sources_json(),
            "summary": both(self.summary) | {"standing": self.summary_standing.en},
            "inputs": [
                {
                    "name": name,
                    "label": both(line.label.text),
                    "unit": str(line.unit),
                    "role": line.role,
                    "takes": range_of(line),
                }
                for name, line in with_fields(self.inputs)
            ],
            "rules": [
                {
                    "kind": each.kind,
                    "name": each.name,
                    "label": both(each.label),
                    "unit": str(each.unit),
                    "formulas": each.formulas,
                    "table": each.table,
                    "loop": each.loop,
                }
                for each in self.provisions
            ],
            "derived": [{"numbers": each.numbers, "reason": both(each.reason)} for each in block.derived],
            "examples": [
                {"title": both(each.title), "given": given_of(each), "expect": expected_of(each)}
                for each in block.examples
            ],
            "errata": [each.as_json() for each in self.defects if isinstance(each.record, Erratum)],
            "gaps": [each.as_json() for each in self.defects if not isinstance(each.record, Erratum)],
            **{relation: [other.id for other in others] for relation, others in self.related.items()},
            **original_json(self.original),
        }

    def _sources_json(self) -> list[dict[str, object]]:
        found: list[dict[str, object]] = []
        for origin in self.block.origins:
            source = transcription_of(self.library, self.block, origin) if origin.lines else None
            keys = ("kind", "force", "document", "equation", "table", "figure", "page")
            place = {key: getattr(origin, key) or None for key in keys}
            found.append(place | {"file": source and source.file, "lines": origin.lines})
        return found


def describe(library: Library, block: Block, relations: Relations, originals: Originals | None = None) -> Clause:
    return Clause(
        library=library,
        block=block,
        provisions=provisions_of(block),
        defects=defects_of([block]),
        related={
            "uses": relations.uses(block),
            "used_by": relations.used_by(block),
            "amends": relations.amends(block),
            "amended_by": relations.amended_by(block),
            "same_article": article_of(library, block),
        },
        original=originals.quote(block, [*origins_in(block), *block.errata]) if originals else (),
    )
