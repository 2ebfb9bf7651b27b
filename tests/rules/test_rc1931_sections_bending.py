"""The bending and design formulas against equilibrium."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from rules.equilibrium import tee
from rules.random_sections import layered, run


def bent(member):
    """Equilibrium in pure bending. The web of a T takes no compression."""
    d = member["d"]
    flange = member.get("t", d / 2)
    web = 0 if "t" in member else member["b"]
    section = tee(member["b"], web, flange, d, d, member["As"], member.get("As_c", 0), member.get("d_c", 0))
    found = section.stresses(0, member["M"])
    lever_arm = member["M"] / (member["As"] * found.steel)
    return {"k": found.neutral_axis / d, "j": lever_arm / d, "sigma_c": found.concrete, "sigma_s": found.steel}


def beams(seed, flanged, double):
    rng = np.random.default_rng(seed)
    shapes = [layered(rng, flanged, double) for _ in range(60)]
    return [
        shape | {"M": shape["As"] * shape["d"] * rng.uniform(400, 1400), "sigma_28": rng.uniform(100, 260)}
        for shape in shapes
    ]


def assert_balanced(results, members, names):
    expected = [bent(member) for member in members]
    for name in names.split():
        assert_allclose(results[name], [row[name] for row in expected], rtol=1e-4, err_msg=name)


@pytest.mark.parametrize("calc", ["rect", "tee"])
def test_stresses_and_verdicts_follow_from_equilibrium(calc):
    members = beams(1, calc == "tee", double=False) + beams(2, calc == "tee", double=True)
    results = run(calc, members, "b d As As_c d_c M sigma_28" + (" b0 t" if calc == "tee" else ""))
    assert_balanced(results, members, "k j sigma_c sigma_s")

    branches, verdicts = set(), []
    for member in members:
        found = bent(member)
        branches.add((member["As_c"] > 0, found["k"] * member["d"] > member.get("t", 0)))
        safe = found["sigma_c"] <= min(member["sigma_28"] / 3, 65) and found["sigma_s"] <= 1200
        verdicts.append("ok" if safe else "ng")
    assert len(branches) == (4 if calc == "tee" else 2)
    assert set(verdicts) == {"ok", "ng"}
    assert list(results.status) == verdicts


@pytest.mark.parametrize(("clause", "inputs"), [("ref.10", "b d As M"), ("ref.23", "b d As As_c d_c M")])
def test_steel_stress_from_the_moment(clause, inputs):
    members = beams(3, flanged=False, double="As_c" in inputs)
    assert_balanced(run(clause, members, inputs), members, "sigma_s")


def test_a_tee_is_continuous_where_the_axis_leaves_the_flange():
    beam = {"b": 120, "d": 60, "As": 40, "M": 2e6, "sigma_28": 180}
    as_rectangle = run("rect", [beam])
    depth = as_rectangle["k"][0] * 60
    results = run("tee", [beam | {"b0": 30, "t": depth * share} for share in (1 - 1e-6, 1, 1 + 1e-6)])
    assert_allclose(results["sigma_c"], as_rectangle["sigma_c"][0], rtol=1e-6)


DESIGNS = {
    "rect_design": ("", "d As"),
    "rect_double_design": ("As_ratio d_ratio", "d d_c As As_c"),
    "rect_steel_design": ("d d_c", "As As_c"),
    "tee_design": ("t_ratio", "d t As"),
}


@pytest.mark.parametrize("calc", DESIGNS)
def test_a_designed_section_reaches_both_allowable_stresses(calc):
    rng = np.random.default_rng(4)
    inputs, outputs = DESIGNS[calc]
    members = []
    for _ in range(30):
        b, d = rng.uniform(20, 120), rng.uniform(30, 120)
        member = {"b": b, "M": b * d**2 * rng.uniform(14, 25), "sigma_28": rng.uniform(120, 260)}
        choices = {"d": d, "d_c": d * rng.uniform(0.05, 0.2), "As_ratio": rng.uniform(0, 1)}
        choices |= {"d_ratio": rng.uniform(0.05, 0.2), "t_ratio": rng.uniform(0.1, 0.3)}
        members.append(member | {name: choices[name] for name in inputs.split()})
    results = run(calc, members)
    for row, member in enumerate(members):
        found = bent(member | {name: results[name][row] for name in outputs.split()})
        assert found["sigma_c"] == pytest.approx(min(member["sigma_28"] / 3, 65), rel=1e-4)
        assert found["sigma_s"] == pytest.approx(1200, rel=1e-4)
