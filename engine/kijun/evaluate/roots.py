"""Finds a root within a bracket for every row at once, by Chandrupatla's method (1997).

SciPy has the same method, but importing it takes longer than a whole `kijun check` may.
Each row stops on its own, so its result does not depend on the others.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from kijun.evaluate import faults
from kijun.evaluate.arithmetic import TOLERANCE
from kijun.evaluate.cursor import NAN, Cursor
from kijun.evaluate.status import Codes
from kijun.graph.nodes import Root
from kijun.members.columns import Floats

_MOST_STEPS = 120
_PRECISION = 4e-15
_RESIDUAL = 1e-7  # of the sides' size at the ends: more than this is a jump or a pole, not a root


def solved(cursor: Cursor, node: Root) -> Floats:
    low, high = (np.broadcast_to(cursor.evaluate(end), cursor.size) for end in (node.low, node.high))
    trial = cursor.frame.trial(cursor.rows, node.unknown, cursor.step)
    failed: list[Codes] = []

    def sides(x: Floats) -> tuple[Floats, Floats]:
        guess = trial.at(x)
        left, right = guess.evaluate(node.left), guess.evaluate(node.right)
        if guess.codes is not None:
            failed.append(guess.codes)
            left = np.where(guess.sound, left, NAN)
        return np.broadcast_to(left, cursor.size), np.broadcast_to(right, cursor.size)

    with np.errstate(over="ignore"):
        root = find_root(sides, low, high)
    unsolved = np.isnan(root)
    if unsolved.any():
        for codes in failed:
            cursor.mark(codes * unsolved)
        trial.report(unsolved)
        cursor.fail(unsolved, faults.undefined(cursor.step, "solve"))
    return root


def find_root(sides: Callable[[Floats], tuple[Floats, Floats]], low: Floats, high: Floats) -> Floats:
    """Where the two sides agree; NaN for rows that have no root."""
    (left_a, right_a), (left_b, right_b) = sides(low), sides(high)
    a, b, fa, fb = low, high, left_a - right_a, left_b - right_b
    size_a, size_b = np.maximum(abs(left_a), abs(right_a)), np.maximum(abs(left_b), abs(right_b))
    active = np.sign(fa) * np.sign(fb) < 0
    at_an_end = np.where(abs(fa) <= TOLERANCE * size_a, a, np.where(abs(fb) <= TOLERANCE * size_b, b, np.nan))
    root = np.where(active, np.nan, at_an_end)
    allowed, floor = _RESIDUAL * np.maximum(size_a, size_b), 1e-18 * abs(high - low)
    share: Floats = np.full(len(low), 0.5)
    for _ in range(_MOST_STEPS):
        if not active.any():
            break
        x = np.where(active, a + share * (b - a), a)
        left, right = sides(x)
        with np.errstate(all="ignore"):
            fx = left - right
            same_side = (fx > 0) == (fa > 0)
            c, fc = np.where(same_side, a, b), np.where(same_side, fa, fb)
            b, fb = np.where(same_side, b, a), np.where(same_side, fb, fa)
            a, fa = x, fx
            least = (_PRECISION * abs(a) + floor) / abs(b - a)
            done = active & ~((least < 0.5) & (abs(fa) > 0))
            root = np.where(done & (abs(fa) <= allowed), a, root)
            active &= ~done
            # Inverse quadratic interpolation where the three points make it safe; otherwise bisection.
            xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
            curved = fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
            is_safe = (phi * phi < xi) & ((1 - phi) ** 2 < 1 - xi)
            share = np.where(active, np.clip(np.where(is_safe, curved, 0.5), least, 1 - least), 0.0)
    return root
