"""The 1997 composite code against its own tables and against first principles."""

from pathlib import Path

import numpy as np
import pytest

EXAMPLES = Path(__file__).parents[2] / "docs" / "examples"
FACTORS = {"phi": 0.9, "r": 1.0, "nu": 1.7}
BOLT_SIZES = ["M16", "M20", "M22", "M24"]
# Stress areas of coarse metric threads, π/4·(d − 0.9382·pitch)², in cm².
STRESS_AREAS = [np.pi / 4 * (d - 0.9382 * p) ** 2 / 100 for d, p in [(16, 2), (20, 2.5), (22, 2.5), (24, 3)]]


@pytest.mark.parametrize(
    ("grades", "thin", "thick"),
    [
        ("SS400 SM400 SMA400 STK400 STKR400 SSC400 SWH400 SWH400L", 2400, 2200),
        ("SM490 STK490 STKR490 SCW490-CF", 3200, 3000),
        ("SM490Y SM520 SMA490", 3600, 3400),
        ("SM570 SMA570", 4600, 4400),
    ],
)
def test_strength_steps_down_just_over_40_mm(check, grades, thin, thick):
    for t, strength in [(40, thin), (40.01, thick)]:
        results = check("composite1997.steel_strength", {"grade": grades.split(), "t [mm]": t, "phi_t": 0.92})
        assert results["F_u"] == pytest.approx(0.92 * strength)


def test_tables_of_bars_and_prestressing_steel(check):
    bars = {"SR235": 2400, "SD295A": 3000, "SD295B": 3000, "SD345": 3500}
    tendons = {"wire_5": 16500, "wire_7": 15500, "wire_8": 15000, "wire_9": 14500, "SWPR2": 19500}
    tendons |= {"SWPR7A": 17500, "SWPR7B": 19000, "SBPD110": 11000, "SBPD130": 13000}
    for calc, key, table in [("bar_strength", "bar_grade", bars), ("tendon_strength", "tendon", tendons)]:
        assert list(check(f"composite1997.{calc}", {key: list(table), "phi_t": 1})["F_u"]) == list(table.values())


def test_bearing_strengths_keep_one_ratio_to_the_plate_strengths(check):
    plates = {"grade": ["SS400", "SM400", "SMA400", "SM490", "SM490Y", "SM520", "SMA490"]}
    strength = check("composite1997:5.3.1", plates | {"t [mm]": 12})["F"]
    assert check("composite1997:5.4.1.4", plates)["sigma_b"] == pytest.approx(1.7 * strength, abs=50)


def test_tension_is_never_ok_on_an_open_question(check):
    members = {"grade": ["SM400", "SM400", "SS490", "SM400"], "t [mm]": [12, 12, 12, 101], "A_n [cm2]": 30}
    results = check("composite1997.tension", members | {"phi_t": [0.92, None, 0.92, 0.92]})
    assert list(results.status) == ["ok", "incomplete", "incomplete", "incomplete"]


def test_corrected_shear_modulus_follows_from_the_other_constants(check):
    steel = check("composite1997:2.1.3", {"id": "steel"})
    elastic = steel["E_s"] / (2 * (1 + steel["mu_s"]))
    assert elastic == pytest.approx(807_700, abs=50)
    assert steel["G"] == pytest.approx(elastic, abs=5_000)


@pytest.mark.parametrize("grade", ["F8T", "F10T", "S10T"])
def test_bolt_tables_agree_with_the_design_bolt_tension(check, grade):
    bolts = {"bolt_size": BOLT_SIZES, "bolt_grade": grade}
    tension = check("composite1997:5.4.1.2", bolts | {"A_e [cm2]": STRESS_AREAS, "N_0 [kgf]": 1})["N"]
    assert check("composite1997:5.4.1.3", bolts)["P_t"] == pytest.approx(tension, abs=60)
    # Table 5.4 is that tension at a slip factor of 0.4, to the nearest 100 kgf.
    assert check("composite1997:5.4.1.1", bolts | {"N_0 [kgf]": 0})["P_s"] == pytest.approx(0.4 * tension, abs=60)


def test_slip_strength_falls_linearly_and_ends_at_the_bolt_tension(check):
    joint = {"bolt_size": "M22", "bolt_grade": "F10T", "A_e [cm2]": 3, "bolts": 4, "planes": 2, "S [kgf]": 1}
    tensions = [share * 20250 / FACTORS["nu"] for share in (0, 0.25, 0.75, 1.01, 1.5)]
    results = check("composite1997.friction_joint", joint | FACTORS | {"N_0 [kgf]": tensions})
    assert results["P_s"][:3] == pytest.approx([8200, 6150, 2050])
    assert list(results.status) == ["ok"] * 3 + ["ng"] * 2


def test_a_missing_table_cell_waits_for_the_engineer(check):
    joint = {"bearing_grade": "B10T", "grade": "SM570", "bolts": 1, "planes": 2, "d [cm]": 2, "t_b [cm]": 1}
    results = check(
        "composite1997.bearing_joint", joint | FACTORS | {"S [tf]": 5, "sigma_b570 [kgf/cm2]": [None, 7000, 4000]}
    )
    assert list(results.status) == ["incomplete", "ok", "ng"]
    assert results["P_b"][1] == pytest.approx(14_000)


def test_a_weld_takes_the_weaker_plate_whichever_comes_first(check):
    plates = {"grade": ["SM570", "SM490"], "t [mm]": [12, 50], "grade_2": ["SM490", "SM570"], "t_2 [mm]": [50, 12]}
    weld = {"weld_kind": "groove_axial", "a [mm]": 12, "l_w [mm]": 100, "phi_t": 1.0, "S [tf]": 1}
    results = check("composite1997.weld", plates | weld | FACTORS)
    assert results["f_w"] == pytest.approx([3000, 3000])
    assert set(results.status) == {"incomplete"}  # nobody has confirmed the electrode or the welders


def test_fatigue_passes_exactly_when_miners_sum_is_at_most_one(check):
    random = np.random.default_rng(1997)
    ranges = [random.uniform(100, 1200, n).tolist() for n in random.integers(1, 7, 200)]
    cycles = [random.integers(1_000, 2_000_000, len(r)).tolist() for r in ranges]
    slopes = random.choice([3, 5], 200).tolist()
    damage = np.array(
        [
            sum(n / (2e6 * (800 / f) ** m) for f, n in zip(fs, ns, strict=True))
            for fs, ns, m in zip(ranges, cycles, slopes, strict=True)
        ]
    )
    curve = {"delta_F_0 [kgf/cm2]": 800, "N_ref": 2e6, "fatigue_analysis": True, "impact_included": True}
    results = check("composite1997.fatigue_curve", curve | {"delta_f [kgf/cm2]": ranges, "cycles": cycles, "m": slopes})
    assert results["D"] == pytest.approx(damage)
    assert list(results.status) == list(np.where(damage <= 1, "ok", "ng"))
    assert set(results.status) == {"ok", "ng"}


@pytest.mark.parametrize("cycles", [[1000], [0, 0], [1000, -1]])
def test_fatigue_refuses_cycles_that_do_not_fit_the_ranges(check, cycles):
    member = {"delta_f [kgf/cm2]": [[300, 200]], "cycles": [cycles], "m": 3, "delta_F [kgf/cm2]": 800}
    assert list(check("composite1997.fatigue", member).status) == ["error"]


def test_loads_that_sum_against_the_sense_checked_are_not_ok(check):
    factors = {"gamma_a": 1, "gamma_m": 1.3, "gamma_b": 1.15, "gamma_i": 1.1, "proportional": True}
    member = {"S_k [tf]": [[-400, -300]], "gamma_r": [[1.1, 1.2]], "R_k [tf]": 100}
    assert list(check("composite1997.ultimate_partial_factors", member | factors).status) == ["error"]


def test_a_combination_is_never_less_than_the_permanent_load_alone(check):
    loads = {"S_p [tf]": 100, "S_v [tf]": [0, -60, 10], "S_s [tf]": [0, 0, -60], "S_a [tf]": [0, -60, 0]}
    results = check("composite1997.ultimate_safety_factor", loads | FACTORS | {"R_n [tf]": 150})
    assert list(results.status) == ["ng", "error", "error"]


def test_the_example_members_agree_with_hand_calculation(cli):
    ran = cli("check", EXAMPLES / "composite1997-members.toml", "--json")
    strength = 0.92 * 2400
    resistances = [30 * strength, 8 * 8200 * (1 - 1.7 * 2000 / (0.75 * 9000 * 3.03)), 0.56 * 90 * strength / 3**0.5]
    fatigue = ((900**3 * 0.1 + 600**3 * 0.5 + 300**3 * 1.4) / 2) ** (1 / 3) / 660
    ratios = [1.7 * 28_000 / (0.9 * each) for each in resistances] + [fatigue]
    assert [m["ratio"] for m in ran.json["members"]] == pytest.approx(ratios)
    assert ran.code == 0


def test_one_project_mixes_all_four_packs(cli):
    members = cli("check", EXAMPLES / "mixed-standards.toml", "--json").json["members"]
    packs = {m["calc"].split(".")[0]: m["status"] for m in members}
    assert packs == dict.fromkeys(["rc1931", "steel1956", "railseismic", "composite1997"], "ok")
