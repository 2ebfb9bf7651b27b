"""Every erratum and gap, and every clause by its state."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from kijun.explain.why import ERRATA
from kijun.graph.library import Library
from kijun.graph.pack import Pack
from kijun.language.statements import Block, Erratum, Gap
from kijun.lookup.originals import Originals, Quotation
from kijun.lookup.wording import STATES, both, bracketed, citation_of, lines_text, place_text
from kijun.problems import refusal, suggest
from kijun.text import Text


@dataclass(frozen=True)
class Defect:
    """An erratum or a gap, ready to show."""

    block: Block
    record: Erratum | Gap
    original: Sequence[Quotation]

    @property
    def heading(self) -> Text:
        record = self.record
        if isinstance(record, Erratum):
            return Text("正誤", "Erratum") + bracketed(
                Text.join(filter(None, (ERRATA[record.certainty], lines_text(record.lines))))
            )
        place = Text.join(map(place_text, record.origins))
        return Text("欠落", "Gap") + bracketed(place) if place else Text("欠落", "Gap")

    @property
    def details(self) -> list[tuple[Text, Text]]:
        record = self.record
        if isinstance(record, Erratum):
            rows = [
                (Text("原文", "The text has"), Text.same(record.text)),
                (Text("採用", "The rule uses"), Text.same(record.used)),
                (Text("根拠", "Evidence"), record.evidence),
                (Text("影響する値", "Affects"), Text.same(", ".join(name.name for name in record.affects))),
            ]
        else:
            supplies = (Text.same(line.name) + bracketed(line.label.text) for line in record.supplies)
            rows = [
                (Text("内容", "What is missing"), record.reason),
                (Text("利用者が与える値", "You supply"), Text.join(supplies)),
            ]
        return [row for row in rows if row[1]]

    def as_json(self) -> dict[str, object]:
        record = self.record
        found: dict[str, object] = {"clause": self.block.id}
        if isinstance(record, Erratum):
            found |= {"kind": "erratum", "certainty": record.certainty, "lines": record.lines, "text": record.text}
            found |= {"used": record.used, "evidence": both(record.evidence)}
            found["affects"] = [name.name for name in record.affects]
        else:
            found |= {"kind": "gap", "lines": [span for origin in record.origins for span in origin.lines]}
            found |= {"reason": both(record.reason), "supplies": [line.name for line in record.supplies]}
        return found | original_json(self.original)


def original_json(quotations: Sequence[Quotation]) -> dict[str, object]:
    lines = [{"file": each.file, "line": number, "text": text} for each in quotations for number, text in each.lines]
    return {"original": lines} if lines else {}


def packs_named(library: Library, name: str | None) -> list[Pack]:
    """The one named, or all."""
    if name is not None and name not in library.packs:
        cause = Text("このパックはありません。", "There is no such pack.")
        raise refusal(name[:60], cause, suggest(name, library.packs))
    return [pack for pack in library.packs.values() if name in (None, pack.name)]


def defects_of(blocks: Iterable[Block], originals: Originals | None = None) -> list[Defect]:
    def defect(block: Block, record: Erratum | Gap) -> Defect:
        places = [record] if isinstance(record, Erratum) else record.origins
        return Defect(block, record, originals.quote(block, places) if originals else ())

    return [defect(block, record) for block in blocks for records in (block.errata, block.gaps) for record in records]


def clauses_of(pack: Pack) -> list[Block]:
    return [block for block in pack.blocks() if not block.is_calc]


def state_counts(pack: Pack) -> dict[str, int]:
    counts = Counter(block.state for block in clauses_of(pack))
    return {state: counts[state] for state in STATES}


def listed_json(library: Library, block: Block) -> dict[str, object]:
    """What every list of clauses says of one."""
    return {
        "clause": block.id,
        "citation": both(citation_of(library, block)),
        "title": both(block.title.text),
        "state": block.state,
    }
