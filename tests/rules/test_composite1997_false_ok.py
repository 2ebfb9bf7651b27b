"""Joints and members of the 1997 code on which a factor, a range or a sense was missed."""

import pytest

FACTORS = {"phi": 0.9, "r": 1.0, "nu": 1.7}
JOINT = {"bolt_size": "M22", "bolt_grade": "F10T", "bolts": 4, "planes": 2} | FACTORS
PARTIAL = {"gamma_a": 1, "gamma_m": 1, "gamma_b": 1, "gamma_i": 1, "proportional": True, "R_k [tf]": 60}


def test_the_safety_factor_reaches_the_tension_in_a_friction_joint(check):
    results = check("composite1997.friction_joint", JOINT | {"N_0 [tf]": 8, "A_e [cm2]": 3.03, "S [tf]": 20})
    assert results.ratio == pytest.approx([1.72], abs=0.005)


@pytest.mark.parametrize("grade", ["F8T", "S8T", "F10T", "S10T"])
def test_the_shank_does_not_pass_for_the_thread(check, grade):
    bolts = JOINT | {"bolt_grade": grade, "bolt_size": ["M16", "M20", "M22", "M24"], "N_0 [tf]": 2, "S [tf]": 4}
    for areas, status in [([1.57, 2.45, 3.03, 3.53], "ok"), ([2.0, 3.1, 3.8, 4.5], "error")]:
        assert set(check("composite1997.friction_joint", bolts | {"A_e [cm2]": areas}).status) == {status}


@pytest.mark.parametrize(
    ("forces", "factors", "status"),
    [
        ([50, 1], [1.1, 1], "ok"),
        ([100, 1], [0.5, 1], "out_of_scope"),
        ([1, 100, 1], [1.2, 0.5, 1], "out_of_scope"),
        ([50, -10], [1.1, 0.9], "ok"),
        ([100, -20], [1, 3], "out_of_scope"),
        ([100, -50], [1, 1], "incomplete"),
    ],
)
def test_every_load_factor_is_held_to_its_range(check, forces, factors, status):
    results = check("composite1997.ultimate_partial_factors", PARTIAL | {"S_k [tf]": [forces], "gamma_r": [factors]})
    assert list(results.status) == [status]


def test_permanent_load_is_checked_with_the_variable_load_absent(check):
    loads = {"S_p [tf]": [-10, -100], "S_v [tf]": [40, 130], "S_s [tf]": 0, "S_a [tf]": 0, "R_n [tf]": 100}
    results = check("composite1997.ultimate_safety_factor", loads | FACTORS)
    assert results.ratio == pytest.approx([1.7 * 30 / 90, 1.7 * 100 / 90])


def test_a_confirmation_does_not_carry_a_web_that_must_buckle(check):
    web = {"grade": "SM400", "phi_t": 0.92, "no_shear_buckling": True, "S [tf]": 40}
    results = check("composite1997.shear_member", web | FACTORS | {"h_w [mm]": [640, 2000], "t [mm]": [10, 3.2]})
    assert list(results.status) == ["ok", "out_of_scope"]
