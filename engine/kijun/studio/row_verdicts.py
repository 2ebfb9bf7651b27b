"""The verdict of every row of a project, without drawing a trace for each."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from kijun.evaluate.run import Run
from kijun.evaluate.status import Fault, Standing, Status
from kijun.graph.model import Calculation, full_label
from kijun.studio.needs import input_named, lacking
from kijun.tables.columns import governing_in, waivers_in
from kijun.text import NO_TEXT, Text
from kijun.typeset.ratio import ratio_text

# For counting and sorting: what needs attention first.
_RANKS = (Standing.COMPUTED, Standing.OK, Standing.WAIVED, Standing.INCOMPLETE, Standing.OUT_OF_SCOPE, Standing.NG, Standing.ERROR)  # fmt: skip


def row_verdicts(run: Run, entries: Sequence[Mapping[str, object]], lang: str) -> list[dict[str, Any]]:
    ratios, indices, checks = governing_in(run)
    labels = [full_label(each).get(lang) if each else "" for each in checks]
    standings = {each.value: (each.word, each.label.get(lang), _RANKS.index(each)) for each in Standing}
    rows: list[dict[str, Any]] = []
    for code, standing, ratio, index in zip(
        run.codes.tolist(), run.standings.tolist(), ratios.tolist(), indices.tolist(), strict=True
    ):
        has_ratio = math.isfinite(ratio) and code != Status.ERROR
        rows.append(
            dict(zip(("standing", "label", "rank"), standings[standing], strict=True))
            | {"ratio": ratio_text(ratio, Status(code)) if has_ratio else "", "number": ratio if has_ratio else None}
            | {"check": labels[index], "errors": {}, "lacking": [], "notices": [], "waived": []}
        )
    for position, check, _ in waivers_in(run):
        rows[position]["waived"].append(full_label(check).get(lang))
    for bad in run.members.unplaced:
        for position in bad.rows.tolist():
            rows[position]["errors"].setdefault(bad.field, fault_words(bad.cause, bad.mend, lang))
    for group, results in zip(run.members.groups, run.results, strict=True):
        faults: dict[int, list[Fault]] = defaultdict(list)
        for where, fault in results.faults():
            for position in group.positions[where].tolist():
                faults[position].append(fault)
        for position, own in faults.items():
            rows[position]["lacking"] = lacking(results.calculation, own, entries[position])
            for fault in (each for each in own if each.status == Status.ERROR):
                name = input_named(fault.name, results.calculation.inputs)
                rows[position]["errors"].setdefault(
                    name, fault_words(cause_of(fault, results.calculation), fault.mend, lang)
                )
        for where, notice in results.notices():
            for position in group.positions[where].tolist():
                rows[position]["notices"].append(notice.words.get(lang))
    return rows


def cause_of(fault: Fault, calculation: Calculation) -> Text:
    """With the item and field, if it is in a list of records."""
    field = calculation.fields.get(fault.name)
    places = filter(None, (fault.item, field.label if field else NO_TEXT))
    return Text.join((*places, fault.cause), ": ", ": ")


def fault_words(cause: Text, mend: Text, lang: str) -> str:
    return f"{cause.get(lang)} {mend.get(lang)}".strip()
