"""Units, in the gravitational system of the standards: `kg` and `t` are forces."""

from __future__ import annotations

import math
import re
import unicodedata
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache

from kijun.problems import suggest
from kijun.text import Text

Dimension = tuple[Fraction, ...]  # powers of force, length, time, temperature and date

_GRAVITY = Fraction("9.80665")
_INCH, _POUND, _SHAKU = Fraction("0.0254"), Fraction("0.45359237") * _GRAVITY, Fraction(10, 33)
_FAMILIES: list[tuple[tuple[int, ...], dict[str, Fraction | int]]] = [
    ((0, 1, 0, 0), {"mm": Fraction(1, 1000), "cm": Fraction(1, 100), "m": 1, "km": 1000}),
    ((0, 1, 0, 0), {"in": _INCH, "ft": 12 * _INCH, "寸": _SHAKU / 10, "尺": _SHAKU, "間": 6 * _SHAKU}),
    ((1, 0, 0, 0), {"lbf": _POUND, "kip": 1000 * _POUND, "貫": _GRAVITY * Fraction(15, 4)}),
    ((1, -2, 0, 0), {"psi": _POUND / _INCH**2, "ksi": 1000 * _POUND / _INCH**2, "psf": _POUND / (12 * _INCH) ** 2}),
    ((0, 3, 0, 0), {"L": Fraction(1, 1000), "mL": Fraction(1, 10**6)}),
    ((1, 0, 0, 0), {"N": 1, "kN": 1000, "MN": 10**6}),
    ((1, 0, 0, 0), {"gf": _GRAVITY / 1000, "kgf": _GRAVITY, "tf": _GRAVITY * 1000}),
    ((1, 0, 0, 0), {"g": _GRAVITY / 1000, "kg": _GRAVITY, "t": _GRAVITY * 1000}),
    ((1, -2, 0, 0), {"Pa": 1, "kPa": 1000, "MPa": 10**6, "GPa": 10**9}),
    ((0, 0, 1, 0), {"s": 1, "min": 60, "h": 3600, "day": 86400, "year": 31557600}),
    ((0, 0, 0, 1), {"degC": 1}),
    ((0, 0, 0, 0), {"rad": 1, "deg": Fraction(math.pi) / 180, "%": Fraction(1, 100)}),
]
_ATOMS: dict[str, tuple[Fraction, tuple[int, ...]]] = {
    name: (Fraction(size), (*powers, 0)) for powers, family in _FAMILIES for name, size in family.items()
}
_ATOMS["date"] = (Fraction(1), (0, 0, 0, 0, 1))  # no multiple of a date means anything; see dates.py
SINCE_FORMAT_2 = frozenset(("in", "ft", "寸", "尺", "間", "lbf", "kip", "貫", "psi", "ksi", "psf", "date"))
_RESTATED = {"gf", "kgf", "tf", *SINCE_FORMAT_2} - {"date"}
_SPELLINGS = {
    "°C": "degC", "°": "deg", "度": "deg", "l": "L", "ml": "mL", "cc": "mL", "sec": "s", "秒": "s", "分": "min",
    "hr": "h", "hour": "h", "hours": "h", "時間": "h", "days": "day", "日": "day", "years": "year", "年": "year",
    "Kg": "kg", "Kgf": "kgf", "KN": "kN", "Mpa": "MPa", "tonf": "tf", "トン": "t",
    "CM": "cm", "Cm": "cm", "MM": "mm", "KG": "kg", "KGF": "kgf", "TF": "tf", "MPA": "MPa",
    "kgm": "kg*m", "kgcm": "kg*cm", "kgfm": "kgf*m", "kgfcm": "kgf*cm", "tm": "t*m", "tfm": "tf*m",
    "inch": "in", "inches": "in", "吋": "in", "インチ": "in", "feet": "ft", "foot": "ft", "呎": "ft", "フィート": "ft",
    "lb": "lbf", "lbs": "lbf", "封度": "lbf", "ポンド": "lbf", "kips": "kip",
    "kNm": "kN*m", "Nm": "N*m", "Nmm": "N*mm",
}  # fmt: skip
_FACTOR = re.compile(r"(°C|°|%|[^\W\d_]+)(?:\^\(?(-?\d{1,2}(?:\.\d{1,3})?)\)?|([1-9]))?")
_FRACTIONAL_POWER = re.compile(r"\^\s*\(?-?\d+\s*/\s*\d")
_JOIN = re.compile(r"\s*[*·・⋅•×.\-−‐]\s*|\s+")
_RAISED = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
_LONGEST_UNIT = 40


class UnitError(ValueError):
    def __init__(self, cause: Text, mend: Text) -> None:
        super().__init__(cause.en)
        self.cause, self.mend = cause, mend


@dataclass(frozen=True)
class Unit:
    atoms: tuple[tuple[str, Fraction], ...] = ()

    @cached_property
    def dimension(self) -> Dimension:
        return tuple(sum((_ATOMS[n][1][axis] * power for n, power in self.atoms), Fraction()) for axis in range(5))

    @cached_property
    def size(self) -> Fraction:
        """One of this unit in newtons, metres and seconds; exact, so that 100 cm is 1 m to the last bit."""
        return math.prod((Fraction(_ATOMS[name][0] ** power) for name, power in self.atoms), start=Fraction(1))

    @property
    def is_pure(self) -> bool:
        return not any(self.dimension)

    def factor_to(self, other: Unit) -> float:
        return float(self.size / other.size)

    def __bool__(self) -> bool:
        return bool(self.atoms)

    def __mul__(self, other: Unit) -> Unit:
        if not (self and other):
            return self or other
        powers: dict[str, Fraction] = {}
        for name, power in self.atoms + other.atoms:
            powers[name] = powers.get(name, Fraction()) + power
        return Unit(tuple((name, power) for name, power in powers.items() if power))

    def __truediv__(self, other: Unit) -> Unit:
        return self * other ** Fraction(-1)

    def __pow__(self, exponent: Fraction) -> Unit:
        return Unit(tuple((name, power * exponent) for name, power in self.atoms if exponent))

    def __str__(self) -> str:
        """As rule files and JSON write it: `kgf/cm2`."""
        return self._written(pretty=False)

    @property
    def pretty(self) -> str:
        """As people read it: `kgf/cm²`."""
        return self._written(pretty=True)

    def _written(self, pretty: bool) -> str:
        def factor(name: str, power: Fraction) -> str:
            if pretty:
                name = {"degC": "°C", "deg": "°"}.get(name, name)
            if power.denominator != 1:
                return f"{name}^{float(power):.3g}"
            return name + ("" if power == 1 else str(power).translate(_RAISED) if pretty else str(power))

        above = ("·" if pretty else "*").join(factor(name, power) for name, power in self.atoms if power > 0)
        below = "".join("/" + factor(name, -power) for name, power in self.atoms if power < 0)
        return (above or "1") + below if below else above

    def in_si(self) -> Unit | None:
        """The SI unit that an engineer would restate this in, or None if it needs no restating."""
        if not any(name in _RESTATED for name, _ in self.atoms):
            return None
        if str(self) in ("psi", "ksi", "psf"):
            return parse_unit("kN/m2" if str(self) == "psf" else "N/mm2")
        lengths = {name for name, _ in self.atoms if _ATOMS[name][1] == _ATOMS["m"][1]}
        is_stress = self.dimension[:2] == (Fraction(1), Fraction(-2)) and not lengths & {"m", "ft", "尺", "間"}
        is_small = not self.dimension[0] and lengths <= {"in", "寸"}
        force, length = ("N", "mm") if is_stress or is_small else ("kN", "m")
        swap = dict.fromkeys(("gf", "kgf", "tf", "lbf", "kip", "貫"), force) | dict.fromkeys(lengths, length)
        swap |= {"psi": "MPa", "ksi": "MPa", "psf": "kPa"}
        return Unit(tuple((swap.get(name, name), power) for name, power in self.atoms))


PURE = Unit()
DATE = Unit((("date", Fraction(1)),))


@lru_cache(maxsize=1024)
def parse_unit(written: str) -> Unit:
    """Read a unit as rules or people write it: `kgf/cm2`, `㎏/㎠`, `t·m`, `kN-m`, `1/degC`."""
    text = unicodedata.normalize("NFKC", written).strip().replace("**", "^").replace("∕", "/")
    if text in ("", "1", "-"):
        return PURE
    if len(text) > _LONGEST_UNIT:
        raise _unreadable(written[:_LONGEST_UNIT] + "…")
    if _FRACTIONAL_POWER.search(text):
        raise UnitError(
            Text(
                f"単位「{written}」の指数に分数は書けません。",
                f"The unit '{written}' cannot have a fraction as a power.",
            ),
            Text(
                "1/2 乗は cm^0.5 と書きます。実験式の係数なら単位を付けず、値の下に empirical sigma in [kgf/cm2] のように書きます。",
                "Write a square root like cm^0.5. For the coefficient of an empirical formula, leave the unit off and "
                "put a line under the value, like: empirical sigma in [kgf/cm2]",
            ),
        )
    above, *below = (part.strip() for part in text.split("/"))
    atoms = [] if above in ("", "1") and below else _product(above, written)
    for part in below:
        bracketed = part.startswith("(") and part.endswith(")")
        divisor = _product(part[1:-1] if bracketed else part, written)
        if len(divisor) > 1 and not bracketed:
            raise _unreadable(written)  # kgf/cm*m could be read in two ways
        atoms += [(name, -power) for name, power in divisor]
    if sum(abs(power) for _, power in atoms) > 24:
        raise _unreadable(written)
    return Unit(tuple(atoms))


def _product(text: str, written: str) -> list[tuple[str, Fraction]]:
    atoms: list[tuple[str, Fraction]] = []
    position = 0
    while factor := _FACTOR.match(text, position):
        names = _SPELLINGS.get(factor[1], factor[1]).split("*")
        if names[0] not in _ATOMS:
            cause = Text(f"単位「{factor[1]}」がわかりません。", f"Unknown unit '{factor[1]}'.")
            raise UnitError(cause, suggest(factor[1], _ATOMS))
        atoms += [(name, Fraction(1)) for name in names[:-1]] + [(names[-1], Fraction(factor[2] or factor[3] or 1))]
        if factor.end() == len(text):
            return atoms
        if not (join := _JOIN.match(text, factor.end())):
            break
        position = join.end()
    raise _unreadable(written)


def _unreadable(written: str) -> UnitError:
    return UnitError(
        Text(f"「{written}」を単位として読めません。", f"Cannot read '{written}' as a unit."),
        Text("cm2、kgf*cm、kgf/cm2 のように書いてください。", "Write it like cm2, kgf*cm or kgf/cm2."),
    )
