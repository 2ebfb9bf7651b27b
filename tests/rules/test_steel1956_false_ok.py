"""Steel members that are unsafe, impossible or described twice over, each beside a sound one."""

import pytest

SECTION = {"b_top": "480 mm", "t_top": "36 mm", "h_w": "1700 mm", "t_w": "11 mm", "b_bottom": "500 mm"}
SECTION |= {"t_bottom": "36 mm", "holes_flange": "50 mm", "holes_web": "0 mm", "slab_fixed": True}
GIRDER = {"calc": "steel1956.plate_girder", "bridge_class": "first", "span": "24 m", "w": "5.5 m", "w_eff": "2.75 m"}
GIRDER |= {"w_d": "2.4 t/m", "w_walk": "0 m", "w_snow": "0 m"} | SECTION
ANALYSED = {"calc": "steel1956.plate_girder", "span": "30 m", "M_dead": "150 t*m", "M_live": "120 t*m"} | SECTION
ANALYSED |= {"S_dead": "30 t", "S_live": "24 t"}
CUT = {"calc": "steel1956.girder_section", "M": "300 t*m", "S": "50 t", "I": "3100000 cm4", "y_c": "90 cm"}
CUT |= {"y_t": "87 cm", "b_g": "50 cm", "b_n": "45 cm", "A_wn": "148 cm2", "slab_fixed": True, "combination": "primary"}
RIB = {"calc": "steel1956.beam_column", "P": "40 t", "M": "10 t*m", "A_g": "100 cm2", "I": "40000 cm4", "y_c": "25 cm"}
RIB |= {
    "r_x": "20 cm",
    "r_y": "10 cm",
    "l_x": "4 m",
    "l_y": "4 m",
    "l_b": "4 m",
    "b": "40 cm",
    "combination": "primary",
}
POST = {"calc": "steel1956.end_post", "P_0": "80 t", "P_d": "50 t", "P_w": "5 t", "M_w": "2 t*m", "P_w0": "10 t"}
POST |= {"M_w0": "4 t*m", "A_g": "100 cm2", "I": "22500 cm4", "y_c": "22 cm", "r_x": "15 cm", "r_y": "15 cm"}
POST |= {"l_x": "6 m", "l_y": "6 m"}
HANGER = {"calc": "steel1956.tension_bending", "P_t": "60 t", "M": "4 t*m", "A_g": "100 cm2", "A_n": "85 cm2"}
HANGER |= {"I": "30000 cm4", "y_c": "20 cm", "y_t": "20 cm", "b_g": "30 cm", "b_n": "25 cm", "combination": "primary"}
BEARING = {"calc": "steel1956.steel_bearing", "contact": "cylinder_groove", "r_1": "12 cm", "r_2": "10 cm"}
BEARING |= {"l_contact": "10 cm", "R": "50 t", "thick_enough": True, "combination": "primary"}
ANCHORS = {"calc": "steel1956.joint", "fastener": "anchor_bolt", "R": "15 t", "n": 4, "planes": 1, "d": "32 mm"}
ANCHORS |= {"combination": "primary"}
TIE = {"calc": "steel1956.truss_member", "truss_part": "chord", "span": "50 m", "A_g": "150 cm2", "A_n": "126 cm2"}
TIE |= {f"N_{name}": "0 t" for name in ("lc", "oc", "ot", "temp", "b", "q", "ec", "et")}
TIE |= {"l": "6.25 m", "r": "4 cm", "N_d": "-86 t", "N_lt": "45 t", "N_w": "45 t", "N_w0": "66 t"}


@pytest.mark.parametrize("sound", [GIRDER, ANALYSED, CUT, RIB, POST, HANGER, BEARING, ANCHORS, TIE])
def test_the_sound_members_are_ok(member, sound):
    assert member(sound)["status"] == "ok"


@pytest.mark.parametrize(
    ("sound", "changes", "status"),
    [
        (GIRDER, {"h_w": "2000 mm", "t_w": "3.2 mm"}, "out_of_scope"),
        (GIRDER, {"h_w": "2000 mm", "t_w": "3.2 mm", "stiffener_spacing": "30 cm"}, "out_of_scope"),
        (GIRDER, {"t_w": "9 mm", "stiffener_spacing": "24 m"}, "out_of_scope"),
        (GIRDER, {"b_top": "1400 mm", "t_top": "12 mm"}, "out_of_scope"),
        (GIRDER, {"b_top": "36 mm", "t_top": "480 mm"}, "error"),
        (ANALYSED, {"M_dead": "-450 t*m", "M_live": "360 t*m", "l_bottom": "5 m", "holes_top": "0 mm"}, "ng"),
        (GIRDER, {"M_other": "100 t*m"}, "error"),
        (ANALYSED, {"M_dead": "-150 t*m"}, "incomplete"),
        (ANALYSED, {"M_dead": "300 t*m", "M_other": "-200 t*m"}, "ng"),
        (ANALYSED, {"S_dead": "-190 t"}, "ng"),
        (CUT, {"A_wn": "60 cm2"}, "out_of_scope"),
        (CUT, {"t_w": "7 mm"}, "error"),
        (CUT, {"A_wn": "1480 cm2"}, "error"),
        (CUT, {"I": "31000000 cm4"}, "error"),
        (RIB, {"I": "400000 cm4"}, "error"),
        (RIB, {"r_x": "40 cm"}, "error"),
        (RIB, {"y_t": "10 cm"}, "error"),
        (RIB, {"y_c": "2.5 cm"}, "ng"),
        (POST, {"I": "90000 cm4"}, "error"),
        (POST, {"y_c": "10 cm"}, "error"),
        (HANGER, {"I": "300000 cm4"}, "error"),
        (HANGER, {"A_n": "100 cm2"}, "error"),
        (BEARING, {"r_1": "10.1 cm", "R": "850 t"}, "out_of_scope"),
        (BEARING, {"contact": "sphere_socket", "r_1": "10.1 cm", "R": "800 t"}, "out_of_scope"),
        (ANCHORS, {"R": "30 t", "planes": 2}, "error"),
        (TIE, {"N_w0": "140 t"}, "ng"),
        (TIE, {"N_snow": "-130 t", "snow_increase": {"value": "30 %", "by": "A", "reason": "B"}}, "ng"),
        (TIE, {"N_snow": "-130 t", "snow_increase": {"value": "60 %", "by": "A", "reason": "B"}}, "ng"),
    ],
)
def test_a_spoilt_member_is_not(member, sound, changes, status):
    assert member(sound, **changes)["status"] == status


def test_a_web_that_buckles_keeps_its_stresses_and_an_overstressed_one_stays_ng(member):
    thin = member(GIRDER, h_w="2000 mm", t_w="3.2 mm")
    assert thin["values"]["tau_w"]["value"] == pytest.approx(thin["values"]["S"]["value"] / 64)
    assert member(GIRDER, t_w="3.2 mm")["status"] == "ng"


def test_loads_beside_analysed_forces_are_an_error_that_names_both(member):
    both = member(GIRDER, M_dead="150 t*m")
    assert both["status"] == "error"
    assert "w_d" in str(both) and "M_dead" in str(both)


@pytest.mark.parametrize("load", ["N_w0", "N_b", "N_q"])
def test_dead_load_keeps_a_tie_out_of_compression(member, load):
    assert member(TIE, l=None, r=None, N_w="0 t", **{load: "60 t"})["status"] == "ok"


@pytest.mark.parametrize(
    ("sound", "changes", "notice"),
    [
        (GIRDER, {"t_w": "9 mm"}, "needs_stiffeners"),
        (GIRDER, {"t_w": "6 mm", "web_verified": True}, "verified_elsewhere"),
        (GIRDER, {"live_load_factor": 0.5}, "light_live_load"),
        (GIRDER, {"w": "18 m"}, "wide_loading"),
        (CUT, {"A_wn": "120 cm2"}, "thin_web"),
        (TIE, {"N_w0": "0 t"}, "weak_empty_wind"),
        (ANCHORS, {"fastener": "pin", "t": "4 cm", "M": "0 t*m"}, "small_pin_moment"),
    ],
)
def test_what_the_inputs_cannot_settle_is_noticed(member, sound, changes, notice):
    noticed = member(sound, **changes)
    assert noticed["status"] == "ok"
    assert notice in str(noticed["notices"])
    assert notice not in str(member(sound)["notices"])
