"""Stresses in a reinforced section from plane sections and equilibrium alone.

The concrete is cut into thin strips and the plane of strain is turned until the resultant
points along the load. Nothing here comes from a formula of the standard. Units: kgf and cm.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

MODULAR_RATIO = 15
STRIPS = 1500


@dataclass(frozen=True)
class Stresses:
    """A plane of concrete stress, compression positive, with depths measured from the top."""

    top: float
    bottom: float
    height: float
    bar_depths: tuple

    def at(self, depth):
        return self.top + (self.bottom - self.top) * depth / self.height

    @property
    def concrete(self):
        return max(self.top, self.bottom)

    @property
    def steel(self):
        """The greatest tension in any bar; negative where all are compressed."""
        return max(-MODULAR_RATIO * self.at(depth) for depth in self.bar_depths)

    @property
    def neutral_axis(self):
        return self.height * self.top / (self.top - self.bottom)


class Section:
    def __init__(self, width_at, levels, bars):
        """`levels` are the depths where the outline has a corner; `bars` are (depth, area)."""
        spans = pairwise(levels)
        edges = np.unique([np.linspace(upper, lower, STRIPS) for upper, lower in spans])
        self.height = levels[-1]
        self.depths = (edges[1:] + edges[:-1]) / 2
        self.areas = width_at(self.depths) * np.diff(edges)
        self.bar_depths, self.bar_areas = np.array([bar for bar in bars if bar[1] > 0]).T

    def plane(self, mean, tilt):
        return Stresses(mean + tilt / 2, mean - tilt / 2, self.height, tuple(self.bar_depths))

    def resultant(self, plane, cracked):
        """The axial force, and the moment about mid-depth divided by the height."""
        concrete = plane.at(self.depths) * self.areas
        if cracked:
            concrete = np.maximum(concrete, 0)
        steel = MODULAR_RATIO * plane.at(self.bar_depths) * self.bar_areas
        moment = concrete @ (0.5 - self.depths / self.height)
        moment += steel @ (0.5 - self.bar_depths / self.height)
        return concrete.sum() + steel.sum(), moment

    def stresses(self, axial, moment, cracked=True):
        load = (axial, moment / self.height)
        # A resultant does positive work on its own strain, so they are within a right angle.
        direction = np.arctan2(load[1], load[0])
        low, high = direction - np.pi / 2, direction + np.pi / 2
        for _ in range(48):
            angle = (low + high) / 2
            found = self.resultant(self.plane(np.cos(angle), np.sin(angle)), cracked)
            if load[0] * found[1] > load[1] * found[0]:
                high = angle
            else:
                low = angle
        scale = np.hypot(*load) / np.hypot(*found)
        return self.plane(scale * np.cos(angle), scale * np.sin(angle))

    def concrete_tension(self, plane):
        return -np.minimum(plane.at(self.depths), 0) @ self.areas


def rectangle(b, h, d, As, As_c=0, d_c=0):
    return tee(b, b, h / 2, h, d, As, As_c, d_c)


def tee(b, b0, t, h, d, As, As_c=0, d_c=0):
    return Section(lambda y: np.where(y < t, b, b0), [0, t, h], [(d, As), (d_c, As_c)])


def circle(r, r_s, As):
    bars = [(r - r_s * np.cos(angle), As / 36) for angle in np.radians(range(0, 360, 10))]
    return Section(lambda y: 2 * np.sqrt(y * (2 * r - y)), [0, r / 10, 1.9 * r, 2 * r], bars)


def octagon(r, r_s, As):
    half_side = r * np.tan(np.pi / 8)
    levels = [0, r - half_side, r + half_side, 2 * r]
    corners = np.pi / 8 + np.arange(8) * np.pi / 4
    bars = [(r - r_s / np.cos(np.pi / 8) * np.cos(angle), As / 8) for angle in corners]
    return Section(lambda y: 2 * np.interp(y, levels, [half_side, r, r, half_side]), levels, bars)
