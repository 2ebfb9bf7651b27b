import pint
import pytest

from kijun.units import UnitError, parse_unit

REGISTRY = pint.UnitRegistry()


@pytest.mark.parametrize(
    ("source", "target", "in_pint"),
    [
        ("kgf/cm2", "MPa", "kgf/cm**2"),
        ("kg/cm2", "Pa", "kgf/cm**2"),
        ("㎏/㎠", "kPa", "kgf/cm**2"),
        ("t·m", "kN*m", "tf*m"),
        ("t-m", "N*mm", "tf*m"),
        ("kg-cm", "N*m", "kgf*cm"),
        ("kN・m", "kgf*cm", "kN*m"),
        ("t/m3", "kN/m/m/m", "tf/m**3"),
        ("kgf/(cm*m)", "GPa", "kgf/cm/m"),
        ("g", "MN", "gf"),
        ("L", "mL", "liter"),
        ("km/h", "m/s", "km/hour"),
        ("year", "min", "year"),
        ("日", "s", "day"),
        ("deg", "rad", "degree"),
        ("%", "rad", "percent"),
        ("ksi", "MPa", "ksi"),
        ("psi", "kPa", "psi"),
        ("psf", "Pa", "lbf/ft**2"),
        ("kip*in", "N*m", "kip*inch"),
        ("lb-ft", "N*m", "lbf*ft"),
    ],
)
def test_conversions_agree_with_pint(source, target, in_pint):
    assert parse_unit(source).dimension == parse_unit(target).dimension
    expected = REGISTRY.Quantity(1, in_pint).to(target).magnitude
    assert parse_unit(source).factor_to(parse_unit(target)) == pytest.approx(expected, rel=1e-13)


@pytest.mark.parametrize("written", ["ton", "kgf/cm*m", "cm^", "mpa", "cm//m", "m" * 100])
def test_a_doubtful_unit_is_refused(written):
    with pytest.raises(UnitError):
        parse_unit(written)


@pytest.mark.parametrize(
    ("source", "si"),
    [
        ("kgf/cm2", "N/mm²"),
        ("tf*m", "kN·m"),
        ("kgf/m2", "kN/m²"),
        ("ksi", "N/mm²"),
        ("kip*ft", "kN·m"),
        ("in2", "mm²"),
        ("尺", "m"),
    ],
)
def test_gravitational_units_are_restated_in_si(source, si):
    assert parse_unit(source).in_si().pretty == si


@pytest.mark.parametrize(("count", "unit", "same"), [(33, "尺", 10), (330, "寸", 10), (11, "間", 20)])
def test_old_japanese_lengths_have_their_legal_sizes(count, unit, same):
    assert count * parse_unit(unit).size == same
