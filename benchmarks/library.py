"""The library call on many members, against other ways to the same answers."""

from __future__ import annotations

import math
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from rivals import Answers, Beams, by_numpy, openfisca, zen_engine
from scipy.optimize import brentq
from timing import best_times, print_table, seconds

import kijun

BEAMS, ZEN_BEAMS, CIRCLES, SECTIONS = 1_000_000, 5_000, 100_000, 100_000
UNITS = {"As": "cm2", "M": "kgf*cm", "N": "kgf", "sigma_28": "kgf/cm2"}
BOOK = kijun.load()
RANDOM = np.random.default_rng(1931)


def with_units(members: Beams) -> Beams:
    return {f"{name} [{UNITS.get(name, 'cm')}]": column for name, column in members.items()}


def by_kijun(beams: Beams) -> Answers:
    results = BOOK.check("rc1931.rect", with_units(beams))
    return results["sigma_c"], results["sigma_s"], results.status


def rectangles() -> list[tuple[str, ...]]:
    ranges = {"b": (25, 60), "d": (40, 90), "As": (10, 50), "M": (2e5, 2e6), "sigma_28": (120, 240)}
    beams = {name: RANDOM.uniform(*ends, BEAMS) for name, ends in ranges.items()}
    sigma_c, sigma_s, status = by_kijun(beams)
    rows = []
    for name, rival, count, target in (
        ("NumPy by hand", by_numpy, BEAMS, "≤ 1.5"),
        ("OpenFisca", openfisca(), BEAMS, "< 1"),
        (f"ZEN, scaled from {ZEN_BEAMS:,}", zen_engine(), ZEN_BEAMS, "≤ 0.01"),
    ):
        some = {key: column[:count] for key, column in beams.items()}
        theirs = rival(some)
        # OpenFisca works in 32 bits, so a member very near a limit may fall on the other side.
        np.testing.assert_allclose(theirs[:2], (sigma_c[:count], sigma_s[:count]), rtol=1e-4)
        assert (theirs[2] != (status[:count] == "ok")).mean() < 1e-5
        taken, reference = best_times([partial(by_kijun, beams), partial(rival, some)], 15 if count == BEAMS else 3)
        reference *= BEAMS / count
        against = f"{name} {seconds(reference)}"
        rows.append((f"{BEAMS:,} `rc1931.rect`", seconds(taken), against, f"{taken / reference:.2g}", target))
    return rows


def circle_by_brentq(r: float, r_s: float, area: float, force: float, moment: float) -> float:
    steel = 15 * area / r**2

    def resultant(phi: float) -> float:
        return math.sin(phi) / 3 * (2 + math.cos(phi) ** 2) - (phi + steel) * math.cos(phi)

    def unbalance(phi: float) -> float:
        sin, cos = math.sin(phi), math.cos(phi)
        lever = phi / 4 - sin * cos * (5 / 12 - cos**2 / 6) + steel / 2 * (r_s / r) ** 2
        return moment * resultant(phi) - force * r * lever

    phi = brentq(unbalance, 0, math.pi)
    return force / r**2 * (1 - math.cos(phi)) / resultant(phi)


def circles() -> tuple[str, ...]:
    r = RANDOM.uniform(30, 80, CIRCLES)
    force = RANDOM.uniform(8, 20, CIRCLES) * math.pi * r**2
    members = {"r": r, "r_s": r - 7, "As": RANDOM.uniform(0.008, 0.03, CIRCLES) * math.pi * r**2, "N": force}
    members["M"] = force * r * RANDOM.uniform(1, 2, CIRCLES)
    rows = list(zip(*(column.tolist() for column in members.values()), strict=True))
    columns = with_units(members | {"sigma_28": np.full(CIRCLES, 160.0)})

    def ours() -> np.ndarray:
        return BOOK.check("rc1931.circle_axial", columns)["sigma_c"]

    def loop() -> list[float]:
        return [circle_by_brentq(*row) for row in rows]

    np.testing.assert_allclose(ours(), loop(), rtol=1e-8)
    taken, reference = best_times([ours, loop], 5)
    against = f"a loop over `brentq` {seconds(reference)}"
    return f"{CIRCLES:,} cracked circles", seconds(taken), against, f"{taken / reference:.2g}", "≤ 0.05"


PLATES = """calc plates  "Plates"
  uses 1
  results I
clause 1  "Plates"
  source mechanics
  summary "Centroid and second moment."
  input plates list  "Plates"
    field b [cm] > 0  "Width"
    field h [cm] > 0  "Height"
    field y [cm]  "Underside"
  for each plates
    A [cm2]  "Area" = b * h
    I [cm4]  "Second moment" = A * (h^2 / 12 + (y + h / 2 - y_0)^2)
  y_0 [cm]  "Centroid" = sum(plates.A * (plates.y + plates.h / 2)) / sum(plates.A)
  I [cm4]  "Second moment" = sum(plates.I)
"""


def plates() -> tuple[str, ...]:
    b, h, y = RANDOM.uniform(1, 30, (3, SECTIONS, 10))
    with tempfile.TemporaryDirectory() as folder:
        (pack := Path(folder, "own")).mkdir()
        (pack / "pack.toml").write_text('format = 2\ntitle = "Own"\nshort = "Own"\n', encoding="utf-8")
        (pack / "plates.rule").write_text(PLATES, encoding="utf-8")
        book = kijun.load(folder)

    def ours() -> np.ndarray:
        return book.check("own.plates", {"plates.b [cm]": b, "plates.h [cm]": h, "plates.y [cm]": y})["I"]

    def by_hand() -> np.ndarray:
        area, middle = b * h, y + h / 2
        centroid = (area * middle).sum(axis=1) / area.sum(axis=1)
        return (area * (h**2 / 12 + (middle - centroid[:, None]) ** 2)).sum(axis=1)

    np.testing.assert_allclose(ours(), by_hand())
    taken, reference = best_times([ours, by_hand], 15)
    against = f"NumPy by hand {seconds(reference)}"
    return f"{SECTIONS:,} sections of ten plates", seconds(taken), against, f"{taken / reference:.2g}", "≤ 3"


if __name__ == "__main__":
    print_table([*rectangles(), circles(), plates()])
