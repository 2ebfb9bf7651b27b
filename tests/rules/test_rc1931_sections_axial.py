"""Article 95 and the formulas for axial force with bending, against equilibrium."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from rules.equilibrium import circle, octagon, rectangle, tee
from rules.random_sections import layered, load, rounded, run

SECTIONS = {
    "rect_axial": rectangle,
    "tee_axial": tee,
    "circle_axial": circle,
    "octagon_axial": octagon,
}
USUAL = {
    "rect_axial": {"b": 40, "h": 60, "d": 55, "As": 20, "As_c": 10, "d_c": 5},
    "tee_axial": {"b": 100, "b0": 35, "t": 15, "h": 80, "d": 74, "As": 30, "As_c": 0, "d_c": 5},
    "circle_axial": {"r": 40, "r_s": 34, "As": 60},
    "octagon_axial": {"r": 40, "r_s": 34, "As": 60},
}


def section_of(calc, member):
    shape = {name: member[name] for name in USUAL[calc]}
    return SECTIONS[calc](**shape)


def loaded(calc, shapes, rng):
    return [shape | load(rng, section_of(calc, shape)) for shape in shapes]


def assert_balanced(calc, members):
    """Compares the rules with equilibrium, and returns whether each member cracked, with its stresses."""
    # The constants of the octagon's formulas have four figures.
    tolerance = 1e-3 if calc == "octagon_axial" else 1e-4
    results = run(calc, members)
    states = []
    for row, member in enumerate(members):
        section = section_of(calc, member)
        found = section.stresses(member["N"], member["M"], cracked=False)
        cracked = -min(found.top, found.bottom) > min(member["sigma_28"] / 4, 50) / 5
        if cracked:
            found = section.stresses(member["N"], member["M"])
        assert results["cracked"][row] == cracked, member
        assert results["sigma_c"][row] == pytest.approx(found.concrete, rel=tolerance), member
        assert results["sigma_s"][row] == pytest.approx(found.steel, rel=tolerance, abs=tolerance * 500), member
        if found.concrete > 1.002 * min(member["sigma_28"] / 3, 65) or found.steel > 1203:
            assert results.status[row] == "ng", member
        states.append((cracked, found))
    return states


@pytest.mark.parametrize("double", [False, True])
@pytest.mark.parametrize("calc", ["rect_axial", "tee_axial"])
def test_rectangles_and_tees(calc, double):
    rng = np.random.default_rng(5)
    members = loaded(calc, [layered(rng, calc == "tee_axial", double) for _ in range(80)], rng)
    states = assert_balanced(calc, members)
    top_governs = {found.top > found.bottom for cracked, found in states if not cracked}
    assert top_governs >= {True, calc == "rect_axial"}
    in_web = {
        found.neutral_axis > member.get("t", 0)
        for member, (cracked, found) in zip(members, states, strict=True)
        if cracked
    }
    assert in_web == {True, calc == "rect_axial"}


@pytest.mark.parametrize(("calc", "double"), [("rect_axial", True), ("tee_axial", False), ("tee_axial", True)])
def test_sections_that_crack_at_the_top(calc, double):
    rng = np.random.default_rng(6)
    members = []
    for _ in range(30):
        shape = layered(rng, calc == "tee_axial", double)
        if calc == "tee_axial":
            shape |= {"b": shape["b0"] * rng.uniform(12, 30), "t": shape["h"] * rng.uniform(0.3, 0.5)}
        else:
            shape |= {"As_c": shape["b"] * shape["h"] * rng.uniform(0.3, 0.5), "d_c": shape["h"] / 4}
        axial = section_of(calc, shape).areas.sum() * rng.uniform(50, 300)
        members.append(shape | {"N": axial, "M": axial * shape["h"] * rng.uniform(0, 0.02), "sigma_28": 100})
    states = assert_balanced(calc, members)
    assert sum(cracked and found.top < 0 for cracked, found in states) >= 5


@pytest.mark.parametrize("calc", ["circle_axial", "octagon_axial"])
def test_circles_and_octagons(calc):
    rng = np.random.default_rng(7)
    states = assert_balanced(calc, loaded(calc, [rounded(rng) for _ in range(160)], rng))
    corner = 1 - np.tan(np.pi / 8)
    ranges = {
        np.searchsorted([corner, 2 - corner], 2 * found.neutral_axis / found.height) if cracked else None
        for cracked, found in states
    }
    assert ranges == {None, 0, 1, 2}


@pytest.mark.parametrize("depth", [0.5858, 1.4142])
def test_an_octagon_has_a_root_where_two_ranges_meet(depth):
    shape = USUAL["octagon_axial"] | {"As": 5}
    section = section_of("octagon_axial", shape)
    plane = section.plane(60 * (1 - 1 / depth), 120 / depth)
    axial, moment = section.resultant(plane, cracked=True)
    moments = moment * section.height * np.linspace(0.999, 1.001, 201)
    results = run("octagon_axial", [shape | {"N": axial, "M": each, "sigma_28": 180} for each in moments])
    assert results["k"].min() < depth < results["k"].max()
    assert_allclose(results["sigma_c"], plane.top, rtol=0.01)


@pytest.mark.parametrize("calc", SECTIONS)
def test_the_axial_force_stays_below_the_allowable_central_load(calc):
    section = section_of(calc, USUAL[calc])
    allowed, moment = section.resultant(section.plane(180 / 4, 0), cracked=False)
    central = {"M": max(moment, 0) * section.height, "sigma_28": 180}
    results = run(calc, [USUAL[calc] | central | {"N": share * allowed} for share in (0.99, 1.01)])
    assert (results["sigma_c"] < 180 / 3).all()
    assert list(results.status) == ["ok", "ng"]


def moment_for_bottom_stress(section, axial, stress):
    at_rest, at_one = (section.stresses(axial, moment, cracked=False).bottom for moment in (0, axial))
    return axial * (stress - at_rest) / (at_one - at_rest)


@pytest.mark.parametrize("calc", SECTIONS)
def test_the_edges_of_each_range(calc):
    section = section_of(calc, USUAL[calc])
    around_the_kern = [(5e4, moment_for_bottom_stress(section, 5e4, stress)) for stress in (0.01, 0, -0.01, -8.9, -9.1)]
    barely_cracked = (5e6, moment_for_bottom_stress(section, 5e6, -10))
    loads = [(5e4, 0), *around_the_kern, barely_cracked, (0, 1e6), (1e-9, 1e6)]
    members = [USUAL[calc] | {"N": axial, "M": moment, "sigma_28": 180} for axial, moment in loads]
    assert [cracked for cracked, _ in assert_balanced(calc, members)] == [False] * 5 + [True] * 4
    assert list(run(calc, members).status[:6]) == ["ok"] * 6


@pytest.mark.parametrize("calc", SECTIONS)
def test_a_load_however_near_the_kern_has_a_verdict(calc):
    member = USUAL[calc] | {"N": 5e4, "sigma_28": 180}
    # The rules' own kern, to the last digit: the stress at the bottom is linear in the moment.
    at_rest, at_one = run(calc, [member | {"M": moment} for moment in (0, 1e5)])["sigma_bottom"]
    kern = 1e5 * at_rest / (at_rest - at_one)
    results = run(calc, [member | {"M": kern * (1 + step)} for step in np.geomspace(1e-12, 1e-2, 400)])
    assert set(results.status) == {"ok"}


@pytest.mark.parametrize("calc", SECTIONS)
def test_no_load_is_safe_and_net_tension_is_out_of_scope(calc):
    loads = [(0, 0), (-1000, 0), (-1000, 1e6)]
    results = run(calc, [USUAL[calc] | {"N": axial, "M": moment, "sigma_28": 180} for axial, moment in loads])
    assert list(results.status) == ["ok", "out_of_scope", "out_of_scope"]


@pytest.mark.parametrize(
    ("calc", "share"),
    [("rect_axial", 1), ("tee_axial", 1), ("circle_axial", 1 / np.pi), ("octagon_axial", np.sqrt(2) / 4)],
)
def test_steel_must_take_the_tension_of_an_uncracked_section(calc, share):
    members, verdicts = [], []
    for area in np.geomspace(0.5, 30, 40):
        shape = USUAL[calc] | {"As": area}
        section = section_of(calc, shape)
        moment = moment_for_bottom_stress(section, 1e4, -8)
        tension = section.concrete_tension(section.stresses(1e4, moment, cracked=False))
        members.append(shape | {"N": 1e4, "M": moment, "sigma_28": 180})
        verdicts.append("ok" if tension <= share * area * 1200 else "ng")
    assert set(verdicts) == {"ok", "ng"}
    assert list(run(calc, members).status) == verdicts


def test_a_long_column_divides_the_axial_term_or_the_cracked_stresses():
    section = section_of("circle_axial", USUAL["circle_axial"])
    member = USUAL["circle_axial"] | {"N": 6e4, "sigma_28": 180, "buckling": 0.8}
    results = run("circle_axial", [member | {"M": 5e5}, member | {"M": 3e6}])
    expected = [section.stresses(6e4 / 0.8, 5e5, cracked=False), section.stresses(6e4 / 0.8, 3e6 / 0.8)]
    assert_allclose(results["sigma_c"], [found.concrete for found in expected], rtol=1e-4)
    assert_allclose(results["sigma_s"], [found.steel for found in expected], rtol=1e-4)


def symmetric(shape):
    return shape | {"As_c": shape["As"], "d": shape["h"] - shape["d_c"]}


# The calculations take their uncracked stresses from article 95, so these formulas are tried by themselves.
@pytest.mark.parametrize(
    ("calc", "top", "bottom", "inputs"),
    [
        ("rect_axial", 41, 42, "b h d As M_g"),
        ("rect_axial", 50, 51, "b h d As As_c d_c M_g"),
        ("rect_axial", 55, 55, "b h As d_c M"),
        ("tee_axial", 68, 69, "b b0 t h d As M_g"),
        ("tee_axial", 77, 78, "b b0 t h d As As_c d_c M_g"),
        ("octagon_axial", 85, 85, "r r_s As M"),
        ("circle_axial", 99, 99, "r r_s As M"),
    ],
)
def test_the_formulas_for_the_whole_section(calc, top, bottom, inputs):
    rng = np.random.default_rng(8)
    shapes = [rounded(rng) if "r_s" in inputs else layered(rng, "b0" in inputs, "As_c" in inputs) for _ in range(20)]
    members = loaded(calc, [symmetric(shape) for shape in shapes] if top == 55 else shapes, rng)
    expected = []
    for member in members:
        section = section_of(calc, member)
        force, moment = section.resultant(section.plane(1, 0), cracked=False)
        member["M_g"] = member["M"] - member["N"] * moment * section.height / force
        expected.append(section.stresses(member["N"], member["M"], cracked=False))
    tops = run(f"ref.{top}", members, f"{inputs} N")["sigma_c"]
    bottoms = run(f"ref.{bottom}", members, f"{inputs} N")["sigma_c2"]
    assert_allclose(tops, [found.top for found in expected], atol=0.01)
    assert_allclose(bottoms, [found.bottom for found in expected], atol=0.01)


def test_the_formulas_for_symmetric_steel():
    rng = np.random.default_rng(9)
    members = loaded("rect_axial", [symmetric(layered(rng, False, True)) for _ in range(40)], rng)
    members = [member | {"M_h": member["M"]} for member in members if member["M"] > member["N"] * member["h"] / 3]
    expected = [section_of("rect_axial", member).stresses(member["N"], member["M"]) for member in members]
    assert len(members) >= 10
    for clause, name, side in [("ref.63", "sigma_c", "concrete"), ("ref.64", "sigma_s", "steel")]:
        results = run(clause, members, "b h As d_c N M_h")
        assert_allclose(results[name], [getattr(found, side) for found in expected], rtol=1e-4, atol=1e-3)
