"""The columns of `check -o`. Scripts rely on them: only add to them."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from kijun.evaluate.run import Run
from kijun.evaluate.status import Status
from kijun.graph.model import Check
from kijun.members.columns import Signed

HEADERS = ("id", "case", "calc", "status", "ratio", "governing", "clause", "waived", "problems")


def clauses_of(check: Check) -> str:
    return " ".join(dict.fromkeys(cite.clause for cite in check.cites))


def waivers_in(run: Run) -> Iterator[tuple[int, Check, Signed]]:
    """Each waiver of a check that applies, with its member's position."""
    for group, results in zip(run.members.groups, run.results, strict=True):
        for name, signatures in group.batch.waivers.items():
            for row in np.flatnonzero(results.check_codes(name) == Status.WAIVED).tolist():
                yield int(group.positions[row]), results.calculation.checks[name], signatures[row]
