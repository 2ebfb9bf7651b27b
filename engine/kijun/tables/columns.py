"""The columns of `check -o`. Scripts rely on them: only add to them."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from kijun.evaluate.run import Run
from kijun.evaluate.status import Status
from kijun.graph.model import Check
from kijun.members.columns import Floats, Rows, Signed

HEADERS = ("id", "case", "calc", "status", "ratio", "governing", "clause", "waived", "problems")
LAST_HEADERS = ("checked", "verdict", "notices")  # after the values, so that those keep their places


def clauses_of(check: Check) -> str:
    return " ".join(dict.fromkeys(cite.clause for cite in check.cites))


def governing_in(run: Run) -> tuple[Floats, Rows, list[Check | None]]:
    """Each member's ratio, and the index of its governing check in a list. None governs a member that is `error`."""
    ratios, indices = np.full(len(run), np.nan), np.zeros(len(run), np.intp)
    checks: list[Check | None] = []
    for group, results in zip(run.members.groups, run.results, strict=True):
        rows = slice(None) if len(group.positions) == len(run) else group.positions
        ratios[rows], indices[rows] = results.ratio, results.governing + len(checks) + 1
        checks += [None, *results.calculation.checks.values()]
    indices[run.codes == Status.ERROR] = 0
    return ratios, indices, checks or [None]


def waivers_in(run: Run) -> Iterator[tuple[int, Check, Signed]]:
    """Each waiver of a check that applies, with its member's position."""
    for group, results in zip(run.members.groups, run.results, strict=True):
        for name, signatures in group.batch.waivers.items():
            for row in np.flatnonzero(results.check_codes(name) == Status.WAIVED).tolist():
                yield int(group.positions[row]), results.calculation.checks[name], signatures[row]
