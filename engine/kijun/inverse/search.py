"""Samples an input's whole range, then closes in on every place where a branch or a verdict changes.

Following each branch and each check, not just the member's status, is what finds a narrow window between two
limits, and the pieces on either side of a jump.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from kijun.graph.model import Input
from kijun.graph.nodes import constant
from kijun.inverse.trials import Samples, Trials
from kijun.members.columns import Floats, Mask

_NEAR = np.logspace(-4, 8, 12 * 8 + 1)
_FAR = np.logspace(8, 15, 7 * 4 + 1)  # only where needed: formulas lose their digits at absurd sizes
_SHARES = np.arange(1, 8) / 8
_PRECISION = 1e-10
_SMALLEST_STEP = 1e-12
_MOST_SAMPLES = 20_000  # for each member


def sample(trials: Trials, given: Sequence[float | None]) -> Samples:
    inputs = [subject.input for subject in trials.subjects]
    starts = [_grid(each, _NEAR, [] if own is None else [own]) for each, own in zip(inputs, given, strict=True)]
    samples = _tried(trials, starts)
    samples = samples.merged(samples)
    further = [
        _grid(each, _FAR, []) if _may_go_on(part) else np.empty(0)
        for each, part in zip(inputs, split(samples), strict=True)
    ]
    samples = samples.merged(_tried(trials, further))
    is_whole = np.array([each.is_whole for each in inputs])
    for turn in range(60):
        left, right, owner = samples.x[:-1], samples.x[1:], samples.owner[:-1]
        least = np.where(is_whole[owner], 1, _PRECISION * np.minimum(abs(left), abs(right)) + _SMALLEST_STEP)
        is_open = (owner == samples.owner[1:]) & (right - left > least)
        wanted = is_open & ((samples.mark[:-1] != samples.mark[1:]) | (_beside_a_turn(samples) if turn < 8 else False))
        wanted &= np.bincount(samples.owner)[owner] < _MOST_SAMPLES
        if not wanted.any():
            break
        x = (left[wanted, None] + (right - left)[wanted, None] * _SHARES).ravel()
        owners = np.repeat(owner[wanted], len(_SHARES))
        samples = samples.merged(trials(owners, np.where(is_whole[owners], np.round(x), x)))
    return samples


def split(samples: Samples) -> list[Samples]:
    """The samples of each subject."""
    starts = np.searchsorted(samples.owner, np.arange(samples.owner[-1] + 2))
    return [samples.take(slice(start, end)) for start, end in zip(starts[:-1], starts[1:], strict=True)]  # noqa: RUF007


def _tried(trials: Trials, grids: Sequence[Floats]) -> Samples:
    return trials(np.repeat(np.arange(len(grids)), [len(grid) for grid in grids]), np.concatenate(grids))


def _grid(quantity: Input, sizes: Floats, also: list[float]) -> Floats:
    limits = [(bound.op, limit) for bound in quantity.bounds if (limit := constant(bound.limit)) is not None]
    is_signed = not any(op[0] == ">" and limit >= 0 for op, limit in limits)
    x = np.concatenate([sizes, -sizes if is_signed else [], [0], [limit for _, limit in limits], also])
    return np.unique(np.round(x) if quantity.is_whole else x)


def _may_go_on(own: Samples) -> bool:
    """Whether a bound could lie beyond the near range: nothing passes, or a ratio still grows at an end that does."""
    if len(own.x) < 9 or not own.passes.any():
        return True
    return any(own.passes[end] and own.ratio[end] > 1.001 * own.ratio[inner] for end, inner in ((-1, -9), (0, 8)))


def _beside_a_turn(samples: Samples) -> Mask:
    """The gaps on both sides of a sample where the ratio turns back from 1, and so may cross it unseen."""
    distance = np.abs(np.log(np.clip(samples.ratio, 1e-30, 1e30)))
    before, middle, after = distance[:-2], distance[1:-1], distance[2:]
    is_sharp = np.maximum(before, after) > 1.01 * middle  # a flat top far from 1 hides nothing
    is_turn = is_sharp & (middle < np.minimum(before, after) - 1e-9)
    beside: Mask = np.append(is_turn, False) | np.append(False, is_turn)
    return beside
