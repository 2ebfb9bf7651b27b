"""The example members of the 1931 pack, to be changed and checked, and the hand formulas to hold them against."""

import tomllib
from math import pi, sqrt
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[2] / "docs" / "examples"
PROJECTS = [EXAMPLES / f"rc1931-{name}.toml" for name in ("beam", "tee-beam", "slab", "column")]
MEMBERS = {each["id"]: each for path in PROJECTS for each in tomllib.loads(path.read_text(encoding="utf-8"))["members"]}


class Checked:
    """One member of the examples, with some inputs changed; None takes an input away."""

    def __init__(self, check, name, **changes):
        cells = MEMBERS[name] | ({"meets_89_1": True} if "waive" in MEMBERS[name] else {}) | changes
        columns = {
            key: [cell["value"] if isinstance(cell, dict) else cell]
            for key, cell in cells.items()
            if key not in ("id", "calc", "waive") and cell is not None
        }
        self.results = check(cells["calc"], columns)
        self.status = self.results.status[0]

    def having(self, status):
        return {name for name in self.results.calculation.checks if self.results.check_codes(name)[0] == status}

    def expect(self, values):
        assert {name: self.results[name][0] for name in values} == pytest.approx(values, rel=1e-4)


def area(count, millimetres):
    return count * pi * millimetres**2 / 400


def perimeter(count, millimetres):
    return count * pi * millimetres / 10


def cracked(b, d, steel, moment):
    """Concrete stress, steel stress and lever arm of a singly reinforced rectangle; the moment is in kgf·m."""
    x = 15 * steel / b * (sqrt(1 + 2 * b * d / (15 * steel)) - 1)
    z = d - x / 3
    return 200 * moment / (b * x * z), 100 * moment / (steel * z), z
