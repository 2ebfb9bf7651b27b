"""The verdict of every row of a project, without drawing a trace for each."""

from __future__ import annotations

import math

import numpy as np

from kijun.evaluate.run import Run
from kijun.evaluate.status import Status
from kijun.text import Text
from kijun.typeset.ratio import ratio_text

_NOTHING_CHECKED = Text("計算のみ", "Values only")


def standings(run: Run, lang: str) -> list[dict[str, str]]:
    ratios, waived, checked = np.full(len(run), np.nan), np.zeros(len(run), int), np.zeros(len(run), bool)
    for group, results in zip(run.members.groups, run.results, strict=True):
        ratios[group.positions] = results.ratio
        checked[group.positions] = results.governing >= 0
        for name in results.waived:
            waived[group.positions] += results.check_codes(name) == Status.WAIVED
    rows = []
    for status, ratio, waivers, is_checked in zip(map(Status, run.codes), ratios, waived, checked, strict=True):
        remarks = [Status.WAIVED.label + Text.same(f" {waivers}")] if waivers else []
        remarks += [_NOTHING_CHECKED] if status == Status.OK and not is_checked else []
        rows.append(
            {
                "status": status.word,
                "label": status.label.get(lang),
                "ratio": ratio_text(float(ratio), status) if math.isfinite(ratio) else "",
                "remark": Text.join(remarks).get(lang),
            }
        )
    return rows
