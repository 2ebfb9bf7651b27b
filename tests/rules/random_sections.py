"""Seeded random sections, and the means to check them through the rules."""

from functools import cache

import numpy as np

import kijun

UNITS = {
    "cm": ("b", "b0", "h", "t", "d", "d_c", "r", "r_s"),
    "cm2": ("As", "As_c"),
    "kgf": ("N",),
    "kgf*cm": ("M", "M_g", "M_h"),
    "kgf/cm2": ("sigma_28", "sigma_c", "sigma_s"),
}
HEADERS = {name: f"{name} [{unit}]" for unit, names in UNITS.items() for name in names}

_book = cache(kijun.load)


def run(calc, members, names=None):
    """Checks a list of members, or only the named inputs of each."""
    names = names.split() if names else members[0]
    columns = {HEADERS.get(name, name): np.array([member[name] for member in members]) for name in names}
    return _book().check(f"rc1931.{calc}" if "." not in calc else f"rc1931:{calc}", columns)


def layered(rng, flanged, double):
    """A rectangle or a T, from lightly to absurdly reinforced."""
    h = rng.uniform(30, 150)
    b0 = rng.uniform(20, 60)
    shape = {"b": b0, "h": h, "d": h * rng.uniform(0.8, 0.96), "d_c": h * rng.uniform(0.04, 0.25)}
    if flanged:
        shape |= {"b": b0 * rng.uniform(1, 6), "b0": b0, "t": h * rng.uniform(0.08, 0.4)}
    shape["As"] = b0 * h * 10 ** rng.uniform(-2.7, -1.2)
    shape["As_c"] = shape["As"] * rng.uniform(0.1, 2) if double else 0.0
    return shape


def rounded(rng):
    r = rng.uniform(20, 100)
    return {"r": r, "r_s": r * rng.uniform(0.6, 0.94), "As": r**2 * 10 ** rng.uniform(-2.2, -0.9)}


def load(rng, section):
    """An axial force from well inside the kern to far outside the section."""
    eccentricity = 10 ** rng.uniform(-1.6, 0.8)
    axial = section.areas.sum() * rng.uniform(10, 90) / (1 + 6 * eccentricity)
    return {"N": axial, "M": axial * eccentricity * section.height, "sigma_28": rng.uniform(100, 260)}
