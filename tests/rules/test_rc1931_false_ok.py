"""Members of the 1931 pack that are unsafe, impossible or described twice over, beside sound ones that look like them."""

from math import sqrt

import pytest
from rules.equilibrium import rectangle
from rules.rc1931_examples import Checked, area, cracked, perimeter

from kijun.evaluate.status import Status

SHORT_AND_HEAVY = {"span": "6 m", "w_live": "5 t/m", "stirrups": "φ9@400"}
AS_NUMBERS = {"As": "15.2 cm2", "As_count": 4, "As_diameter": "22 mm", "through_bars": "20.7 cm", "through_count": 3}
COLUMN_AS_NUMBERS = {"As": "22.7 cm2", "phi_least": "19 mm"}
FREE_PANEL = {"support": "free", "l_x": "3.5 m", "l_y": "3.5 m", "through_x": "φ12@180", "through_y": "φ12@180"}
NO_LOADS = {"w_finish": None, "w_live": None, "impact": None, "unit_weight": None}
NO_BEAM_LOADS = NO_LOADS | {"P_live": None}
ANALYSED_COLUMN = {"loading": "analysed", "N_dead": None, "N_live": None, "w_beam": None, "l_beam": None}


def refused_for(member):
    assert member.status == "error"
    return {fault.name.rpartition(".")[2] for fault in member.results.trace(0).faults}


def notices(member):
    return {notice.name for notice in member.results.trace(0).notices}


@pytest.mark.parametrize(
    ("name", "changes", "cause"),
    [
        ("G2", SHORT_AND_HEAVY | {"through_bars": "10-φ25", "A_b": "4-φ25"}, "bent_among_main"),
        ("B1", {"stirrups": "φ9@900", "s_v": "25 cm"}, "s_v"),
        ("B1", {"stirrups": "2-φ9@300", "legs": 4}, "legs"),
        ("B1", {"stirrups": "6 mm", "s_v": "30 cm", "stirrup_area": "2 cm2"}, "stirrups_agree"),
        ("B1", {"b": "40 cm", "d": "54.6 cm", "As": "2-φ28+2-φ12", "through_bars": "4-φ28"}, "through_among_main"),
        ("B1", {"through_bars": "4-φ19"}, "other_bars_agree"),
        ("B1", AS_NUMBERS | {"As": "25 cm2"}, "bars_agree"),
        ("B1", AS_NUMBERS | {"through_count": 2}, "through_bars_agree"),
        ("B2", {"As_top": "19 cm2", "top_count": 5, "top_diameter": "22 mm", "U_top": "60 cm"}, "top_bars_agree"),
        ("B2", {"As_under": "5-φ19"}, "under_among_through"),
        ("S1", {"A_b": "2-φ12", "s_b": "20 cm", "alpha_b": "45 deg"}, "bent_among_main"),
        ("C1", COLUMN_AS_NUMBERS | {"As_count": 4, "As_diameter": "19 mm"}, "bars_agree"),
        ("C1", COLUMN_AS_NUMBERS | {"As_count": 8, "phi_least": "25 mm"}, "least_bar_agrees"),
        ("C2", {"As_face": "2-φ25"}, "size_among_main"),
        ("C2", {"As": "4-φ22+4-φ16", "As_face": "3-φ19"}, "size_among_main"),
        ("G2", {"A_b": "2-φ32"}, "size_among_main"),
        ("B1", {"As": "2-φ25+2-φ19", "through_bars": "2-φ22+1-φ19", "d": "54.8 cm"}, "size_among_main"),
        ("S1", {"through_bars": "φ9@125"}, "size_among_main"),
        ("S3", FREE_PANEL | {"through_x": "φ19@300"}, "size_among_main"),
        ("S1", {"As": "3-φ22", "through_bars": "3-φ22", "s_main": "20 cm", "d": "12.4 cm"}, "spacing_agrees"),
        ("S1", {"As": "20 cm2", "As_diameter": "12 mm", "s_main": "12.5 cm"}, "area_agrees"),
        ("S1", {"As": "9.05 cm2", "s_main": "12.5 cm", "through_bars": "60 cm"}, "through_bars_agree"),
        ("S2", {"As_top": "9.05 cm2", "s_top": "12.5 cm", "U_top": "60 cm"}, "top_bars_agree"),
        ("C2", {"N_dead": "1 t", "N_live": "1 t"}, "beam_carried"),
    ],
)
def test_inputs_that_contradict_each_other(check, name, changes, cause):
    assert cause in refused_for(Checked(check, name, **changes))


@pytest.mark.parametrize(
    ("name", "changes", "cause"),
    [
        ("S1", {"As": "φ25@20mm", "through_bars": "φ25@20mm", "d": "12.2 cm"}, "As"),
        ("B1", {"As_c": "20-φ25", "d_c": "5.2 cm"}, "upper_bars_fit"),
        ("B1", {"As_c": "98 cm2", "d_c": "5.2 cm"}, "upper_bars_fit"),
        ("B1", {"As_c": "4-φ22", "d_c": "54 cm"}, "upper_bars_apart"),
        ("G2", {"d": "88.6 cm"}, "layers_fit"),
        ("G2", {"fullest_row": 10}, "layers_filled"),
        ("B2", {"As_top": "6-φ22", "top_row": 3, "d_top": "53.9 cm"}, "top_layers_fit"),
        ("S1", {"As_c": "φ25@30mm", "d_c": "2.8 cm"}, "upper_bars_fit"),
        ("S2", {"As_top": "φ22@125", "d_top": "13.4 cm"}, "top_bars_fit"),
        ("S3", {"As_x": "φ22@180", "d_x": "13.4 cm"}, "x_bars_fit"),
        ("C1", {"As": "1-φ50"}, "corner_bars"),
        ("C1", {"As": "19.6 cm2", "phi_least": "50 mm"}, "corner_area"),
        ("C2", {"As_face": "1-φ19"}, "face_corners"),
    ],
)
def test_members_that_cannot_be_built(check, name, changes, cause):
    assert cause in refused_for(Checked(check, name, **changes))


@pytest.mark.parametrize(
    ("name", "changes", "bars"),
    [
        ("S1", {"As": "φ25@30mm", "through_bars": "φ25@30mm", "d": "12.2 cm"}, "main_mat"),
        ("S1", {"As": "25-φ25", "through_bars": "25-φ25", "s_main": "20 cm", "d": "12.2 cm"}, "main_mat"),
        ("S1", {"As_dist": "φ9@12mm"}, "dist_mat"),
        ("S2", {"As_top": "φ12@15mm"}, "top_mat"),
        ("S3", {"As_y": "φ12@15mm"}, "y_mat"),
        ("B1", {"stirrups": "φ9@12mm"}, "along"),
        ("G2", {"legs": 30}, "across"),
        ("C1", {"ties": "φ9@12mm"}, "along"),
        ("C1", {"As": "40-φ12", "ties": "φ9@120"}, "around"),
        ("C2", {"As": "20-φ16", "As_face": "10-φ16", "ties": "φ9@180"}, "face"),
    ],
)
def test_bars_too_close_for_concrete(check, name, changes, bars):
    assert Checked(check, name, **changes).having(Status.NG) == {f"{bars}.room_for_concrete"}


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("B1", AS_NUMBERS),
        ("B1", {"stirrups": "2-φ9@300"}),
        ("B1", {"As": "4-D22", "through_bars": "3-D22", "d": "54.9 cm"}),
        ("B1", {"As": "2-φ25+2-φ19", "through_bars": "2-φ25+1-φ19", "d": "54.8 cm"}),
        ("B1", {"As_c": "2-φ25", "d_c": "5 cm"}),
        ("B1", {"As_c": "9.8 cm2", "d_c": "5 cm"}),
        ("G2", {"d": "88.1 cm"}),
        ("G2", {"As_c": "20-φ16", "d_c": "5 cm"}),
        ("S1", {"As": "9.05 cm2", "s_main": "12.5 cm", "through_bars": "30.2 cm"}),
        ("S1", {"As": "φ12@250+φ12@250", "s_main": "12.5 cm"}),
        ("S1", {"As_c": "4 cm2", "d_c": "2.2 cm"}),
        ("S1", {"As": "8-φ12", "s_main": "12.5 cm"}),
        ("C1", COLUMN_AS_NUMBERS),
        ("C2", {"As": "4-φ22+4-φ19", "As_face": "2-φ22+1-φ19"}),
    ],
)
def test_sound_members_that_come_close_stay_ok(check, name, changes):
    assert Checked(check, name, **changes).status == "ok"


def test_two_bent_bars_carry_no_more_than_two_bars_can(check):
    member = Checked(check, "G2", **SHORT_AND_HEAVY, through_bars="8-φ25", s_b="30 cm")
    member.expect({"end.S_b": area(2, 25) * 1200 / sqrt(2)})
    assert "end.shear" in member.having(Status.NG)


def test_shear_is_checked_where_the_bent_bars_run_out(check):
    all_bent_at_once = SHORT_AND_HEAVY | {"A_b": "6-φ25", "w_live": "4.5 t/m"}
    assert Checked(check, "G2", **all_bent_at_once).having(Status.NG) == {"past_bent_bars"}


def test_crossing_mats_cannot_share_a_level(check):
    level = {"d_x": "12.9 cm", "d_y": "12.9 cm", "w_live": "650 kg/m2"}
    member = Checked(check, "S3", **FREE_PANEL, **level)
    member.expect({"y.mid.sigma_s": cracked(100, 11.7, area(100 / 18, 12), 1110 / 2 * 3.5**2 / 8)[1]})
    assert member.having(Status.NG) == {"y.mid.steel", "lower.mats_cross"}


def test_top_mats_on_one_level_are_checked_as_they_must_lie(check):
    moment = 960 * 4**4 / (4**4 + 4.4**4) * 4.4**2 / 10
    member = Checked(check, "S3", d_y_top="12.8 cm")
    member.expect({"y.hog.sigma_s": cracked(100, 11.6, area(100 / 14, 12), moment)[1]})
    assert (member.status, notices(member)) == ("ok", {"top_mats_cross"})


@pytest.mark.parametrize("metres", [8, 9, 10])
def test_a_taller_column_is_never_better(check, metres):
    section = {"h": "36 cm", "As": "6-φ16", "As_face": "3-φ16", "ties": "φ9@180", "cover": "3 cm"}
    forces = {"N_analysed": "17 t", "M_analysed": "2.8 t·m", "height": f"{metres} m"}
    member = Checked(check, "C2", **ANALYSED_COLUMN, **section, **forces)
    factor = 1.45 - 0.01 * 100 * metres * sqrt(12) / 36
    found = rectangle(40, 36, 31.3, area(3, 16), area(3, 16), 4.7).stresses(17_000 / factor, 280_000 / factor)
    member.expect({"ecc.sigma_c": found.concrete})
    assert member.status == "ng"


def test_the_toe_of_a_haunch_is_tried_with_live_load_on_the_other_span(check):
    spans = {"span_kind": "two_spans", "span": "8 m", "l_min": "8 m", "l_max": "8 m", "haunch_length": "3 m"}
    member = Checked(check, "B2", **spans, w_finish="496 kg/m", w_live="3 t/m")
    over_support = -(1000 + 4000) * 8**2 / 16  # by the equation of three moments
    member.expect({"M_toe": over_support * 5 / 8 + 1000 * 3 * 5 / 2})


def test_an_interior_column_says_that_it_ignores_its_beam(check):
    member = Checked(check, "C1", w_beam="10 t/m", l_beam="8 m")
    assert member.status == "ok"
    assert "beam_ignored" in notices(member)


@pytest.mark.parametrize("name", ["B1", "G2", "S1", "S3", "C1"])
def test_whole_members_ask_whether_the_loads_follow_the_regulations(check, name):
    def unanswered(member):
        return any("68(1)" in line.en for line in member.results.trace(0).omitted)

    assert unanswered(Checked(check, name))
    assert not unanswered(Checked(check, name, statutory_loads=True))
    assert Checked(check, name, statutory_loads=False).having(Status.NG) == {"statutory_loads"}


@pytest.mark.parametrize(("name", "changes"), [("B1", {"span": "1.1 m"}), ("G2", {"alpha_b": "5 deg"})])
def test_formulas_keep_to_their_scope(check, name, changes):
    assert Checked(check, name, **changes).status == "out_of_scope"


def test_a_beam_takes_analysed_forces(check):
    forces = {"M_analysed": "7 t·m", "M_least_analysed": "1 t·m", "M_support_analysed": "-9 t·m"}
    forces |= {"M_toe_analysed": "-5 t·m", "S_analysed": "5 t", "S_support_analysed": "7 t"}
    member = Checked(check, "B2", **NO_BEAM_LOADS, **forces, l_min=None, l_max=None, monolithic=None)
    _, steel, z = cracked(35, 55, area(5, 19), 7000)
    over_support, _, z_haunched = cracked(35, 75, area(5, 22), 9000)
    member.expect(
        {"sigma_s": steel, "hog.sigma_c": over_support, "toe.sigma_c": cracked(35, 55, area(5, 22), 5000)[0]}
        | {"end.tau_0": 5000 / (perimeter(4, 19) * z), "int.tau": 7000 / (35 * z_haunched * 55 / 75)}
    )
    assert member.status == "ok"
    for left_out in forces:
        assert Checked(check, "B2", **NO_BEAM_LOADS, **(forces | {left_out: None})).status == "incomplete"


def test_an_earthquake_case_needs_analysed_forces_and_raises_the_allowables(check):
    forces = NO_BEAM_LOADS | {"M_analysed": "60 t·m", "S_analysed": "14 t"}
    assert Checked(check, "G2", seismic=True).status == "out_of_scope"
    assert "mid.steel" in Checked(check, "G2", **forces).having(Status.NG)
    assert Checked(check, "G2", **forces, seismic=True).status == "ok"


def test_slabs_take_analysed_forces(check):
    strip = Checked(check, "S1", **NO_LOADS, M_analysed="1 t·m", S_analysed="1.4 t")
    strip.expect({"sigma_s": cracked(100, 12.8, area(8, 12), 1000)[1]})
    forces = {"M_x_analysed": "600 kg·m/m", "M_x_support_analysed": "-900 kg·m/m", "S_x_analysed": "1.2 t/m"}
    forces |= {"M_y_analysed": "500 kg·m/m", "M_y_support_analysed": "-700 kg·m/m", "S_y_analysed": "1 t/m"}
    panel = Checked(check, "S3", **NO_LOADS, **forces)
    _, over_edge, z = cracked(100, 12.8, area(100 / 14, 12), 900)
    panel.expect(
        {"y.mid.sigma_s": cracked(100, 11.6, area(100 / 18, 12), 500)[1]}
        | {"x.hog.sigma_s": over_edge, "x.edge.tau": 1200 / (100 * z)}
    )
    assert (strip.status, panel.status) == ("ok", "ok")


@pytest.mark.parametrize(
    ("name", "changes", "cause"),
    [
        ("B1", {"M_analysed": "5 t·m", "S_analysed": "4 t"}, "forces_once"),
        ("G2", {"S_analysed": "4 t"}, "forces_once"),
        ("S1", {"M_analysed": "1 t·m", "S_analysed": "1 t"}, "forces_once"),
        ("S3", {"M_x_analysed": "500 kg·m/m"}, "forces_once"),
        ("C2", {"loading": "analysed", "N_analysed": "20 t", "M_analysed": "1 t·m"}, "forces_once"),
        ("C1", {"N_analysed": "90 t"}, "analysis_chosen"),
        ("B1", NO_BEAM_LOADS | {"M_analysed": "5 t·m", "M_least_analysed": "-9 t·m"}, "no_interior_support"),
        ("B2", NO_BEAM_LOADS | {"span_kind": "inner", "S_analysed": "40 t"}, "no_end_support"),
    ],
)
def test_forces_come_from_one_place_and_none_is_dropped(check, name, changes, cause):
    assert cause in refused_for(Checked(check, name, **changes))
