"""The whole members of the 1931 pack: the example projects worked by hand, then spoiled one input at a time."""

from math import sqrt

import pytest
from rules.equilibrium import rectangle
from rules.rc1931_examples import MEMBERS, PROJECTS, Checked, area, cracked, perimeter

from kijun.evaluate.status import Status


@pytest.mark.parametrize("path", PROJECTS, ids=lambda path: path.stem)
def test_every_example_member_is_ok(cli, path):
    ran = cli("check", path, "--json")
    assert {member["status"] for member in ran.json["members"]} == {"ok"}
    assert ran.code == 0


def test_the_lost_paragraph_is_waived_and_not_passed(cli, check):
    members = cli("check", PROJECTS[-1], "--json").json["members"]
    assert {member["checks"]["lost_paragraph"]["status"] for member in members} == {"waived"}
    assert Checked(check, "C1", meets_89_1=None).status == "incomplete"


def test_simple_beam(check):
    w = 2400 * 0.3 * 0.6 + 400 + 1.2 * 600
    moment, shear = w * 6**2 / 8 + 1.2 * 500 * 6 / 4, w * 3 + 1.2 * 500
    concrete, steel, z = cracked(30, 55, area(4, 22), moment)
    Checked(check, "B1", impact=0.2, P_live="500 kg").expect(
        {"M_span": moment, "sigma_c": concrete, "sigma_s": steel, "bar_gap": (30 - 2 * 3.9 - 4 * 2.2) / 3}
        | {"end.tau": shear / (30 * z), "end.tau_0": shear / (perimeter(3, 22) * z), "s_v_max": 55, "d_min": 30}
    )


def test_haunched_end_span(check):
    w = 2400 * 0.35 * 0.6 + 700 + 800
    hogging, shear = w * 36 / 9, w * 3 + w * 6 / 9
    z_top = cracked(35, 75, area(5, 22), hogging)[2] * 55 / 75
    Checked(check, "B2").expect(
        {
            "sigma_s": cracked(35, 55, area(5, 19), w * 36 / 10)[1],
            "hog.sigma_c": cracked(35, 75, area(5, 22), hogging)[0],
            "toe.sigma_c": cracked(35, 55, area(5, 22), hogging - w * 3 * 0.6 + w * 0.6**2 / 2)[0],
            "int.tau": shear / (35 * z_top),
            "int.tau_0": shear / (perimeter(5, 22) * z_top),
            "d_min": 24,
        }
    )


def test_a_span_that_hogs_is_checked_on_its_top_bars(check):
    hogging = (2 / 3 * 2000 - 504) * 36 / 24
    changes = {"w_finish": "0 kg/m", "w_live": "2 t/m"}
    assert "top_bars_in_span" in Checked(check, "B2", **changes).having(Status.NG)
    with_bars = Checked(check, "B2", As_c="2-φ9", d_c="5 cm", **changes)
    with_bars.expect({"rev.sigma_s": cracked(35, 55, area(2, 9), hogging)[1]})
    assert "rev.steel" in with_bars.having(Status.NG)


def test_stirrups_that_halve_the_bond_stress_are_needed_by_calculation(check):
    bent = {"through_bars": "2-φ22", "A_b": "2-φ22@800", "alpha_b": "45 deg", "bent_bar_base_line": True}
    member = Checked(check, "B1", **bent)
    assert member.results["end.tau"][0] < 4.5
    assert member.having(Status.NG) == {"stirrup_spacing"}


def test_top_bars_in_a_slab_that_hogs_keep_to_the_spacing(check):
    hogging = {"w_finish": "0 kg/m2", "w_live": "750 kg/m2", "d_c": "2.5 cm"}
    assert "upper.main_spacing" in Checked(check, "S2", As_c="φ12@250", **hogging).having(Status.NG)
    assert "upper.main_spacing" in Checked(check, "S2", As_c="φ12@200", **hogging).having(Status.OK)


def test_tee_beam_with_bent_bars(check):
    w = 2400 * (1.8 * 0.15 + 0.4 * 0.8) + 300 + 1.3 * 600
    moment, shear = 100 * (w * 100 / 8 + 3900 * 10 / 4), w * 5 + 3900
    steel = area(10, 25)
    x = (15 * steel * 86 + 180 * 15**2 / 2) / (15 * steel + 180 * 15)
    inertia = 180 * (x**3 - (x - 15) ** 3) / 3 + 15 * steel * (86 - x) ** 2
    sigma_s = 15 * moment * (86 - x) / inertia
    z = moment / (steel * sigma_s)
    Checked(check, "G2").expect(
        {"b": 180, "sigma_c": moment * x / inertia, "sigma_s": sigma_s, "end.tau": shear / (40 * z), "s_v_max": 43}
        | {"end.S_w": 1200 * z * (area(2, 9) / 25 + area(2, 25) * sqrt(2) / 80)}
        | {"end.tau_0d": shear / 2 / (perimeter(4, 25) * z), "bar_gap": (40 - 7.8 - 12.5) / 4}
    )


@pytest.mark.parametrize(
    ("changes", "width"),
    [
        ({"B": "250 cm"}, 190),
        ({"flange": "one_side", "b_1": "40 cm", "l_slab": "3 m"}, 100),
        ({"flange": "one_side", "b_1": "40 cm", "l_slab": "3 m", "B": "90 cm"}, 90),
        ({"flange": "isolated"}, 160),
    ],
)
def test_flange_width(check, changes, width):
    Checked(check, "G2", **changes).expect({"b": width})


@pytest.mark.parametrize("strip", [None, "40 cm"])
def test_slab_stresses_do_not_depend_on_the_strip(check, strip):
    concrete, steel, z = cracked(100, 12.8, area(8, 12), 960 * 9 / 8)
    Checked(check, "S1", b=strip).expect(
        {"sigma_c": concrete, "sigma_s": steel, "end.tau": 1440 / (100 * z), "end.tau_0": 1440 / (perimeter(8, 12) * z)}
    )
    Checked(check, "S2", b=strip).expect(
        {"sigma_s": steel * 8 / 10, "hog.sigma_s": steel * 8 / 9, "int.tau": 1760 / (100 * z)}
    )


def test_two_way_panel(check):
    w_x = 960 * 4.4**4 / (4**4 + 4.4**4)
    w_y = 960 - w_x
    _, over_edge, z = cracked(100, 12.8, area(100 / 14, 12), w_x * 16 / 10)
    Checked(check, "S3").expect(
        {"y.mid.sigma_s": cracked(100, 11.6, area(100 / 18, 12), w_y * 4.4**2 / 16)[1], "y.least.d_min": 11}
        | {"x.hog.sigma_s": over_edge, "x.edge.tau_0": w_x * 2 / (perimeter(100 / 14, 12) * z)}
    )


def test_bond_at_a_free_edge_counts_only_the_bars_that_reach_it(check):
    shear = 2 * 960 * 4.4**4 / (4**4 + 4.4**4)
    z = cracked(100, 12.8, area(100 / 18, 12), 0)[2]
    member = Checked(check, "S3", support="free", through_x="φ12@360")
    member.expect({"x.edge.tau_0": shear / (perimeter(100 / 36, 12) * z)})


def test_an_edge_column_is_checked_with_no_live_load_above_it(check):
    member = Checked(check, "C2", N_dead="2 t", N_live="20 t", w_beam="3 t/m")
    found = rectangle(40, 45, 39.65, area(3, 19), area(3, 19), 5.35).stresses(2000, 450_000)
    member.expect({"low.sigma_s": found.steel})
    assert member.having(Status.NG) == {"low.steel"}


def test_columns(check):
    factor = 1.45 - 0.01 * 600 * sqrt(12) / 40
    Checked(check, "C1").expect({"P_a": factor * 40 * (1600 + 15 * area(8, 19)), "s_tie_max": 22.8})
    faces, arm = 15 * area(6, 19), 22.5 - 3.5 - 0.9 - 0.95
    stress = 35_000 / (1800 + faces) + 300_000 * 22.5 / (40 * 45**3 / 12 + faces * arm**2)
    Checked(check, "C2").expect({"M": 300_000, "ecc.sigma_c": stress, "As_min": 14.4})


@pytest.mark.parametrize(
    ("name", "changes", "failing"),
    [
        ("B1", {"sigma_28": "110 kg/cm2"}, {"mid.concrete"}),
        ("B1", {"through_bars": "2-φ22"}, {"end.bond"}),
        ("B1", {"through_bars": "1-φ22"}, {"end.bond", "bars_to_support"}),
        ("B1", {"As": "5-φ22"}, {"clear_gap"}),
        ("B1", {"layers": 3, "fullest_row": 2, "d": "53 cm"}, {"two_layers"}),
        ("B1", {"stirrups": "φ5@600"}, {"stirrup_size", "stirrup_spacing"}),
        ("B1", {"harmful": True}, {"cov.enough_cover"}),
        ("B1", {"hooks_anchored": False}, {"hooks_anchored"}),
        ("B1", {"isolated": True, "l_lateral": "6 m"}, {"lateral.lateral_support"}),
        ("B2", {"As_top": "6-φ22", "top_row": 6}, {"top.clear_gap"}),
        ("B2", {"As_top": "2-φ19", "top_row": 2}, {"hog.steel", "toe.steel", "int.bond"}),
        ("G2", {"A_b": None}, {"end.shear", "end.bond"}),
        ("G2", {"stirrups": "φ12@450", "d": "85 cm"}, {"stirrup_spacing"}),
        ("G2", {"A_b": "6-φ25", "s_b": "170 cm"}, {"end.shear", "end.bond"}),
        ("G2", {"web_steel_extent": False}, {"web_steel_extent"}),
        ("G2", {"slab_bars_parallel": True, "cross_bars": "φ9@250"}, {"cross_steel"}),
        ("G2", {"flange": "isolated", "l_lateral": "5 m"}, {"isolated_flange"}),
        ("S1", {"As": "φ16@210", "through_bars": "φ16@210", "d": "12.7 cm"}, {"main_spacing"}),
        ("S1", {"As_dist": "φ9@250"}, {"distribution_area"}),
        ("S1", {"d": "11.9 cm"}, {"least.depth"}),
        ("S2", {"As_top": "φ12@210"}, {"hog.steel", "top.main_spacing", "int.bond"}),
        ("S3", {"As_y": "φ9@200"}, {"y.mid.steel"}),
        ("S3", {"As_y_top": "φ19@250", "d_y_top": "12.5 cm"}, {"y.top.main_spacing"}),
        ("C1", {"N_live": "35 t"}, {"axial"}),
        ("C1", {"ties": "φ5@250"}, {"tie_size", "tie_spacing"}),
        ("C1", {"As": "12-φ25"}, {"most_steel"}),
        ("C2", {"w_beam": "5 t/m"}, {"ecc.concrete", "low.concrete"}),
        ("C2", {"N_dead": "85 t", "w_beam": "100 kg/m"}, {"ecc.axial_load"}),
        ("C2", {"As": "4-φ19", "As_face": "2-φ19"}, {"least_steel"}),
    ],
)
def test_one_fault_fails_just_its_checks(check, name, changes, failing):
    member = Checked(check, name, **changes)
    assert (member.status, member.having(Status.NG)) == ("ng", failing)


@pytest.mark.parametrize(
    ("name", "changes", "status"),
    [
        ("B1", {"d": "57 cm"}, "error"),
        ("B1", {"through_bars": "5-φ22"}, "error"),
        ("B1", {"through_bars": "3-φ32"}, "error"),
        ("B1", {"layers": 2, "fullest_row": 2}, "error"),
        ("B1", {"As_c": "2-φ16", "d_c": "3 cm"}, "error"),
        ("B1", {"unit_weight": "2.4 kg/m3"}, "error"),
        ("B2", {"d_top": "58 cm"}, "error"),
        ("B2", {"top_row": 1}, "error"),
        ("B2", {"haunch_length": "3.1 m"}, "error"),
        ("B2", {"P_live": "1 t"}, "out_of_scope"),
        ("B2", {"l_min": "4 m"}, "out_of_scope"),
        ("S1", {"As": "9 cm2", "s_main": "12.5 cm", "d": "20 cm"}, "error"),
        ("S1", {"through_bars": "φ12@100"}, "error"),
        ("S2", {"d_top": "14.5 cm"}, "error"),
        ("S2", {"haunch_length": "1.6 m"}, "error"),
        ("S2", {"monolithic": False}, "out_of_scope"),
        ("S3", {"l_x": "2.1 m"}, "out_of_scope"),
        ("S3", {"d_x_top": "14.5 cm"}, "error"),
        ("S3", {"support": "fixed"}, "incomplete"),
        ("S3", {"support": "free", "through_x": "φ12@100"}, "error"),
        ("C1", {"cover": "30 cm"}, "error"),
        ("C1", {"M_analysed": "9 t·m"}, "error"),
        ("C1", {"height": "17 m"}, "out_of_scope"),
        ("C1", {"seismic": True}, "out_of_scope"),
        ("C2", {"As_face": "5-φ19"}, "error"),
    ],
)
def test_no_verdict_outside_the_rules(check, name, changes, status):
    assert Checked(check, name, **changes).status == status


@pytest.mark.parametrize("name", MEMBERS)
def test_no_member_is_ok_with_an_input_left_out(check, name):
    optional = {"id", "calc", "waive", "haunch_length", "haunch_depth"}
    if "A_b" not in MEMBERS[name]:
        optional.add("legs")  # where the concrete takes the shear, the stirrups' area plays no part
    still_ok = [key for key in MEMBERS[name].keys() - optional if Checked(check, name, **{key: None}).status == "ok"]
    assert still_ok == []
