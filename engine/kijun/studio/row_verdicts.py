"""The verdict of every row of a project, without drawing a trace for each."""

from __future__ import annotations

import math
from collections import Counter

from kijun.evaluate.run import Run
from kijun.evaluate.status import Status
from kijun.tables.columns import governing_in, waivers_in
from kijun.text import Text
from kijun.typeset.ratio import ratio_text

_NOTHING_CHECKED = Text("計算のみ", "Values only")


def standings(run: Run, lang: str) -> list[dict[str, str]]:
    ratios, indices, checks = governing_in(run)
    waived = Counter(position for position, _, _ in waivers_in(run))
    rows = []
    for position, (status, ratio, index) in enumerate(zip(map(Status, run.codes), ratios, indices, strict=True)):
        remarks = [Status.WAIVED.label + Text.same(f" {waived[position]}")] if waived[position] else []
        remarks += [_NOTHING_CHECKED] if status == Status.OK and checks[index] is None else []
        rows.append(
            {
                "status": status.word,
                "label": status.label.get(lang),
                "ratio": ratio_text(float(ratio), status) if math.isfinite(ratio) else "",
                "remark": Text.join(remarks).get(lang),
            }
        )
    return rows
