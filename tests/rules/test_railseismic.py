"""The railway seismic articles, alone and on top of the other packs."""

from pathlib import Path

import numpy as np
import pytest

EXAMPLE = Path(__file__).parents[2] / "docs" / "examples" / "railseismic-pier.toml"
SECTION = {
    "b [cm]": 100,
    "h [cm]": 100,
    "d [cm]": 90,
    "As [cm2]": 40,
    "sigma_28 [kgf/cm2]": 180,
    "N [tf]": 100,
    "M [tf*m]": list(range(60, 130, 5)),
}
ROOMY_IN_SHEAR = {"z [cm]": 80, "U [cm]": 70, "S [tf]": 10, "height [m]": 4}


@pytest.mark.parametrize(
    ("material", "percent"),
    [("rc_concrete", 50), ("rebar", 50), ("plain_concrete", 50), ("steel_primary", 60), ("steel_secondary", 75)],
)
def test_each_material_passes_up_to_its_increase_and_no_further(check, material, percent):
    stresses = [100 + percent, 100.01 + percent]
    results = check(
        "railseismic.allowable", {"material": material, "sigma_a [kgf/cm2]": 100, "sigma [kgf/cm2]": stresses}
    )
    assert list(results.status) == ["ok", "ng"]


def test_a_signed_stress_cannot_pass_as_a_small_one(check):
    member = {"material": "rebar", "sigma_a [kgf/cm2]": 1200, "sigma [kgf/cm2]": -5000}
    assert list(check("railseismic.allowable", member).status) == ["error"]


def test_table_1_5_2_is_reproduced(check):
    results = check("railseismic:14.1", {"bar_grade": ["SS41", "SS50"]})
    assert results["sigma_sa_seismic"] == pytest.approx([21, 24])
    assert np.round(results["yield_share"], 2) == pytest.approx([0.91, 0.86])


def test_the_earthquake_never_relieves_the_dead_load(check):
    loads = {"retains": False, "with_temperature": False, "with_live": False, "busy_line": False}
    steel = {"material": "steel_primary", "sigma_a [kgf/cm2]": 1300, "sigma_EQ [kgf/cm2]": 1200}
    results = check("railseismic.combined_stress", loads | steel | {"sigma_D [kgf/cm2]": [900, -900]})
    assert results["sigma"] == pytest.approx([2100, 2100])
    assert list(results.status) == ["ng", "ng"]


def test_concrete_is_increased_once(check):
    # Both texts add 50 %, so the verdicts must be those of the 1931 specification in its own seismic case.
    railway = check("railseismic.rc_section", SECTION | ROOMY_IN_SHEAR)
    own = check("rc1931.rect_axial", SECTION | {"As_c [cm2]": 40, "d_c [cm]": 10, "seismic": True})
    assert railway["sigma_s"] == pytest.approx(own["sigma_s"])
    assert list(railway.status) == list(own.status)
    assert set(railway.status) == {"ok", "ng"}


def test_steel_takes_the_railway_increase_on_the_normal_column_curve(check):
    slenderness = np.arange(10.0, 200, 10)
    normal = np.where(slenderness <= 110, 1200 - 0.05 * slenderness**2, 7_200_000 / slenderness**2)
    strut = {"P [tf]": 1, "A_g [cm2]": 10, "r [cm]": 1, "l [cm]": slenderness.tolist()}
    results = check("railseismic.steel_compression", strut | {"steel_member": "primary_member"})
    assert results["sigma_a_seismic"] == pytest.approx(1.6 * normal)


def test_prestressed_concrete_must_meet_both_conditions(check):
    edges = {f"sigma_{name} [kgf/cm2]": value for name, value in {"c0": 80, "cE": 100, "t0": 40, "tE": 100}.items()}
    members = {
        "sigma_28 [kgf/cm2]": 400,
        "sigma_c [kgf/cm2]": [200, 201, 200, 200],
        "sigma_ca_rare [kgf/cm2]": 140,
        "sigma_ta_rare [kgf/cm2]": [15, 15, 9, None],
    }
    assert list(check("railseismic.prestressed", edges | members).status) == ["ok", "ng", "ng", "incomplete"]


def test_prestressed_edges_meet_the_earthquake_from_both_sides(check):
    random = np.random.default_rng(15)
    rest, quake = random.uniform(-10, 150, (2, 50)), random.uniform(0, 200, (2, 50))
    states = np.concatenate([rest + quake / 2, rest - quake / 2])
    edges = {"c0": rest[0], "t0": rest[1], "cE": quake[0], "tE": quake[1]}
    results = check("railseismic.prestressed", {f"sigma_{k} [kgf/cm2]": v.tolist() for k, v in edges.items()})
    assert results["sigma_ch"] == pytest.approx(states.max(axis=0))
    assert results["sigma_th"] == pytest.approx(np.maximum(-states.min(axis=0), 0))


def test_a_reversed_stress_needs_its_own_allowable(check):
    loads = {"retains": False, "with_temperature": False, "with_live": False, "busy_line": False}
    concrete = {"material": "plain_concrete", "sigma_a [kgf/cm2]": 40, "sigma_D [kgf/cm2]": 20}
    cases = {"sigma_EQ [kgf/cm2]": [20, 24.5, 24.6, 24.5], "sigma_a_reversed [kgf/cm2]": [None, 3, 3, None]}
    results = check("railseismic.combined_stress", loads | concrete | cases)
    assert list(results.status) == ["ok", "ok", "ng", "incomplete"]


def test_example_project(cli):
    ran = cli("check", EXAMPLE, "--json")
    pier, brace = (member["values"] for member in ran.json["members"])
    assert pier["M"]["value"] == pytest.approx((8 + 12 + 0.2 * (110 * 6.5 + 35 * 3)) * 1e5)
    assert brace["sigma_a_seismic"]["value"] == pytest.approx(1.75 * 7_200_000 / (280 / 2.5) ** 2)
    assert ran.code == 0
