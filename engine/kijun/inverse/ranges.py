"""Reads the passing ranges off one member's samples, and confirms each end by a forward check."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from kijun.dates import date_text
from kijun.evaluate.governing import severity
from kijun.evaluate.status import Status
from kijun.evaluate.trace import Trace
from kijun.inverse.solved import End, Obstacle, Piece, rounded_inward
from kijun.inverse.trials import Samples, Subject
from kijun.text import NO_TEXT, Text
from kijun.units import DATE

_KEPT_FIGURES, _SHOWN_FIGURES = 8, 5


def pieces_of(subject: Subject, samples: Samples, cases: Sequence[str]) -> tuple[Piece, ...]:
    x = samples.x.tolist()

    def end(inside: int, outside: int) -> End | None:
        if not 0 <= outside < len(x) or (x[outside] == 0 and abs(x[inside]) < 1e-9):
            return None  # it passes as far as was searched, or right down to a zero that its range leaves out
        is_low = outside < inside
        if _only_runs_out_of_room(subject, x[outside], is_low):
            return None
        beyond = obstacle_at(subject, x[outside], cases)

        def confirmed(figures: int) -> float:
            for count in range(figures, 17):
                value = float(rounded_inward(x[inside], count, up=is_low))
                if (
                    all(trace.status == Status.OK for _, trace in subject.traces(value))
                    and x[first] <= value <= x[last]
                ):
                    return value
            return float(x[inside])

        shown = rounded_inward(confirmed(_SHOWN_FIGURES), 17, up=is_low)
        return End(
            value=confirmed(_KEPT_FIGURES),
            shown=date_text(float(shown)) if subject.input.unit == DATE else f"{shown:f}",
            beyond=beyond,
        )

    edges = np.flatnonzero(np.diff(np.r_[False, samples.passes, False]))
    pieces = []
    for first, last in zip(edges[::2], edges[1::2] - 1, strict=True):
        pieces.append(Piece(end(first, first - 1), end(last, last + 1)))
    return tuple(pieces)


def _only_runs_out_of_room(subject: Subject, x: float, is_low: bool) -> bool:
    """On the side where the input helps, a `require` is no answer: "less steel than the whole section" tells nobody anything."""
    traces = [trace for _, trace in subject.traces(x) if trace.status != Status.OK]
    return all(
        trace.is_refused
        and {fault.name for fault in trace.faults} <= {remark.name for remark in trace.calculation.remarks}
        and any(
            each.input == subject.unknown.declared_name and each.harms == is_low
            for each in trace.calculation.directions
        )
        for trace in traces
    )


def closest_obstacle(subject: Subject, samples: Samples, cases: Sequence[str]) -> Obstacle:
    """Where nothing passes: what stops the trial that comes nearest."""
    nearness = np.where(samples.status == Status.OUT_OF_SCOPE, Status.NG + 0.5, samples.status)
    best = np.lexsort((np.nan_to_num(samples.ratio, nan=np.inf), nearness))[0]
    return obstacle_at(subject, float(samples.x[best]), cases)


def obstacle_at(subject: Subject, x: float, cases: Sequence[str]) -> Obstacle:
    position, trace = max(subject.traces(x), key=lambda each: severity(each[1].status, each[1].ratio))
    return obstacle_in(trace, cases[position])


def obstacle_in(trace: Trace, case: str) -> Obstacle:
    verdict = trace.governing
    if verdict and trace.status in (Status.OK, Status.NG):
        check = verdict.check
        label = Text.join(filter(None, (check.group, check.label)), "・", ": ")
        return Obstacle(status=trace.status, label=label, check=check.name, cites=verdict.cites, case=case)
    faults = [fault for fault in trace.faults if fault.status == trace.status]
    words = Text.join((fault.words for fault in faults), " ", " ") if faults else NO_TEXT
    return Obstacle(status=trace.status, label=words, case=case)
