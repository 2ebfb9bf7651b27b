"""The 1956 steel bridge standard against its own worked figures and against first principles."""

import math
import tomllib
from pathlib import Path

import numpy as np
import pytest

from kijun.evaluate.run import Run
from kijun.members.read import read_members
from kijun.typeset.drawing import drawings_of

EXAMPLES = Path(__file__).parents[2] / "docs" / "examples"
INCREASES = {
    "primary": 1.0,
    "primary_temperature": 1.15,
    "primary_wind": 1.3,
    "primary_braking": 1.25,
    "primary_temperature_wind_braking": 1.45,
    "primary_temperature_wind": 1.4,
    "wind_only": 1.25,
    "braking_only": 1.25,
    "seismic": 1.8,
    "erection": 1.3,
}
TABLE_5 = {
    "deck_girder": (240, 450),
    "through_girder": (0, 450),
    "loaded_chord_with_traffic": (330, 450),
    "loaded_chord_no_traffic": (360, 900),
    "unloaded_chord_with_traffic": (0, 450),
    "unloaded_chord_no_traffic": (0, 900),
}


@pytest.fixture
def check(check):
    """Checks members of this pack by a short name, repeating any input that is not a column."""

    def run(name, columns):
        lists = {k: v.tolist() if isinstance(v, np.ndarray) else v for k, v in columns.items()}
        return check(f"steel1956{':' if name[0].isdigit() else '.'}{name}", lists)

    return run


def column_curve(slenderness):
    return np.where(slenderness <= 110, 1200 - slenderness**2 / 20, 7.2e6 / slenderness**2)


def test_shear_modulus_follows_from_young_and_poisson(check):
    assert round(check("25", {"id": "steel"})["G_0"][0], -2) == 807_700


def test_hertz_constants_truncate_to_the_printed_ones(check):
    steel = check("26.6.2", {"contact": "sphere_plane", "r_1 [cm]": 100})
    iron = check("28.1", {"r [cm]": 20})
    assert math.floor(100 * steel["c_sphere"][0]) == 83
    assert math.floor(steel["c_cylinder"][0]) == 98
    assert math.floor(iron["c_iron"][0]) == 87


@pytest.mark.parametrize(
    "contact", ["sphere_sphere", "sphere_socket", "sphere_plane", "cylinder_cylinder", "cylinder_plane"]
)
def test_the_commentarys_loads_bring_the_hertz_pressure_just_under_6000(check, contact):
    bearing = {"contact": contact, "r_1 [cm]": 90, "r_2 [cm]": 60, "l_contact [cm]": 30}
    load = check("26.6.2", bearing)["R_a"]
    pressure = check("steel_bearing", bearing | {"R [kgf]": load, "combination": "primary"})["sigma_H"]
    assert 5975 < pressure[0] <= 6000


def test_table_5_follows_from_the_wind_pressures(check):
    for form, (constant, slope) in TABLE_5.items():
        members = {"form": form, "h [m]": [1.5, 3.0]}
        expected = [constant + slope * 1.5, constant + slope * 3.0]
        assert check("11.1.1", members)["W_basis"] == pytest.approx(expected)
        assert check("wind", members)["W"] == pytest.approx(expected)


def test_girders_with_traffic_never_exceed_table_5(check):
    depths = np.linspace(0.1, 4, 40)
    for form, name, constant in [("deck_girder", "W_deck", 270), ("through_girder", "W_through", 150)]:
        with_traffic = check("11.1.1", {"form": form, "h [m]": depths})[name]
        assert with_traffic == pytest.approx(constant + 225 * depths)
        assert (with_traffic <= check("wind", {"form": form, "h [m]": depths})["W"]).all()


@pytest.mark.parametrize(
    ("structure", "key", "lengths"),
    [
        ("truss", "truss_part", {"chord": 80, "hanger": 7, "post": 7, "sub_diagonal": 7, "web": 60}),
        ("continuous_girder", "continuous_load", {"end_span": 30, "inner_span": 10, "inner_support": 20}),
        ("gerber_girder", "gerber_load", {"anchor_span": 30, "cantilever": 34, "inner_support": 32}),
        ("gerber_girder", "gerber_load", {"suspended_span": 24, "suspended_for_anchor": 34}),
        ("rigid_frame", "frame_load", {"beam": 30, "inner_support": 20}),
        ("arch", "arch_part", {"rib": 80, "web": 60, "post": 7, "hanger": 7}),
        ("langer_lohse", "langer_part", {"rib": 80, "hanger": 7, "chord": 80, "web": 60}),
    ],
)
def test_table_4(check, structure, key, lengths):
    bridge = {"span [m]": 80, "floor_beam_span [m]": 7, "l_1 [m]": 30, "l_2 [m]": 10, "l_3 [m]": 24}
    results = check("impact", bridge | {"structure": structure, key: list(lengths)})
    assert results["i"] == pytest.approx([20 / (50 + length) for length in lengths.values()])


def test_two_wheels_agree_with_rolling_them_across(check):
    spans, spacing = np.array([2, 4, 5, 7, 9, 14]), 4
    results = check("stringer_forces", {"bridge_class": "first", "span [m]": spans, "axle_spacing [m]": spacing})
    rear = np.linspace(0, 1, 2001)[:, None] * spans
    moment = 8000 * rear * (spans - rear) / spans + 2000 * rear * np.maximum(spans - rear - spacing, 0) / spans
    assert results["M_T"] == pytest.approx(moment.max(axis=0), rel=1e-5)


def test_flange_allowable_ends_at_750(check):
    flange = {"slab_fixed": False, "b [cm]": 30, "l_b [cm]": [900, 900.1], "combination": "primary"}
    results = check("26.3", flange | {"sigma_bc [kgf/cm2]": 1, "sigma_bt [kgf/cm2]": 1})
    assert results["sigma_bca"][0] == pytest.approx(750)
    assert list(results.status) == ["ok", "out_of_scope"]


def test_table_1(check):
    weights = {"steel": 7850, "cast_iron": 7250, "aluminium": 2800, "phosphor_bronze": 8000}
    weights |= {"reinforced_concrete": 2400, "concrete": 2300, "mortar": 2100, "stone": 2600}
    weights |= {"gravel": 1900, "sand": 1900, "soil": 1600, "timber": 800, "waterproofing": 1100}
    weights |= {"bituminous_paving": 2200, "stone_paving": 2600, "asphalt_blocks": 2400}
    results = check("dead_load", {"material": list(weights), "V [m3]": 1})
    assert results["W_d"] == pytest.approx(list(weights.values()))


@pytest.mark.parametrize(
    ("region", "ranges"),
    [
        ("frequent", [(0.30, 0.35), (0.20, 0.30), (0.15, 0.20)]),
        ("past", [(0.20, 0.30), (0.15, 0.20), (0.10, 0.15)]),
        ("other", [(0.20, 0.20), (0.15, 0.15), (0.10, 0.10)]),
    ],
)
def test_a_seismic_coefficient_outside_table_6_is_flagged(check, region, ranges):
    for ground, (low, high) in zip(["soft", "fair", "good"], ranges, strict=True):
        chosen = [low - 0.001, low, high, high + 0.001]
        results = check("seismic_force", {"region": region, "ground": ground, "k_h": chosen, "W_d [tf]": 100})
        assert list(results.status) == ["ng", "ok", "ok", "ng"]


@pytest.mark.parametrize(
    ("clause", "name", "inputs", "normal"),
    [
        ("26.1", "sigma_ta", {}, 1300),
        ("26.2", "sigma_ca", {"l [cm]": 600, "r [cm]": 5}, 500),
        ("26.2.1", "sigma_sa", {}, 1200),
        ("26.3", "sigma_bta", {}, 1300),
        ("26.3", "sigma_bca", {"slab_fixed": True}, 1200),
        ("26.3.1", "sigma_pa", {}, 1900),
        ("26.4", "sigma_ca1", {"l_x [cm]": 600, "r_x [cm]": 5}, 500),
        ("26.4", "sigma_ca2", {"l_y [cm]": 600, "r_y [cm]": 5}, 500),
        ("26.4", "sigma_ca3", {"l_b [cm]": 600, "b [cm]": 30}, 1000),
        ("26.5", "tau_wa", {}, 1000),
        ("26.5.1", "tau_fa", {"fastener": "finished_bolt"}, 800),
        ("26.6", "sigma_ba", {"fastener": "pin"}, 1800),
        ("26.6.1", "sigma_Ha", {}, 6000),
        ("26.6.3", "q_ra", {"d [cm]": 10}, 450),
        ("27", "sigma_a", {"steel_stress": "hertz"}, 6000),
        ("28", "sigma_ia", {"iron_stress": "hertz"}, 4500),
        ("28.1", "q_ia", {"r [cm]": 10}, 800),
        ("29.1", "sigma_cna", {"sigma_28 [kgf/cm2]": 180}, 45),
        ("29.2", "sigma_cma", {"sigma_28 [kgf/cm2]": 180}, 60),
        ("29.3", "tau_ca", {"sigma_28 [kgf/cm2]": 180, "shear_case": "beam"}, 5.5),
        ("29.4", "tau_0a", {"sigma_28 [kgf/cm2]": 180}, 6.5),
        ("29.5", "sigma_cba", {"sigma_28 [kgf/cm2]": 175, "spiral": False}, 50),
    ],
)
def test_table_13_raises_every_allowable_once(check, clause, name, inputs, normal):
    factors = INCREASES | ({"seismic": 1.5} if clause.startswith("29") else {})
    results = check(clause, inputs | {"combination": list(factors)})
    assert results[name] == pytest.approx([normal * factor for factor in factors.values()])


def test_plate_girders_agree_with_statics(check):
    rng = np.random.default_rng(1956)

    def draw(low, high):
        return rng.uniform(low, high, 300)

    span, w, w_eff, w_walk, w_snow = draw(10, 35), draw(4, 12), draw(1, 4), draw(0, 2), draw(0, 3)
    dead, factor, spacing = draw(1000, 4000), draw(0, 1.5), draw(200, 600)
    b_top, t_top, b_bottom, t_bottom = draw(35, 60), draw(2, 5), draw(35, 60), draw(1, 5)
    h_w, t_w, holes_flange, holes_web = draw(120, 220), draw(0.3, 1.6), draw(0, 8), draw(0, 40)
    members = {"bridge_class": "second", "live_load_factor": factor, "slab_fixed": False, "through": True}
    members |= {"span [m]": span, "w [m]": w, "w_eff [m]": w_eff, "w_walk [m]": w_walk, "w_snow [m]": w_snow}
    members |= {"w_d [kgf/m]": dead, "l_s [cm]": spacing, "b_top [cm]": b_top, "t_top [cm]": t_top}
    members |= {"b_bottom [cm]": b_bottom, "t_bottom [cm]": t_bottom, "h_w [cm]": h_w, "t_w [cm]": t_w}
    results = check("plate_girder", members | {"holes_flange [cm]": holes_flange, "holes_web [cm]": holes_web})

    traffic = factor * np.clip(1.11 - w / 50, 0.75, 1) * w_eff * (70 + span) / (50 + span)
    uniform = dead + 100 * w_snow + factor * 350 * w_walk + 245 * traffic
    moment = 100 * (uniform * span**2 / 8 + 3500 * traffic * span / 4)
    shear = (uniform * span / 2 + 3500 * traffic) / ((h_w - holes_web) * t_w)
    # Moments of area about the soffit, by integration.
    levels = np.cumsum([0 * h_w, t_bottom, h_w, t_top], axis=0)
    area, first, second = (([b_bottom, t_w, b_top] * np.diff(levels**n, axis=0)).sum(axis=0) / n for n in (1, 2, 3))
    gradient = moment / (second - first**2 / area)
    top = gradient * (levels[-1] - first / area)
    bottom = gradient * first / area * b_bottom / (b_bottom - holes_flange)
    passes = (top <= 1200 - (1.5 * spacing / b_top) ** 2 / 2) & (bottom <= 1300) & (shear <= 1000)

    assert results["sigma_bc"] == pytest.approx(top)
    assert results["sigma_bt"] == pytest.approx(bottom)
    assert results["tau_w"] == pytest.approx(shear)
    # Elastic buckling of the web, in bending and (with square panels) in shear.
    euler, compressed = math.pi**2 * 2.1e6 / 10.92 * t_w**2, levels[2] - first / area
    buckles = gradient * compressed > 23.9 * euler / (2 * compressed) ** 2
    buckles |= shear * (h_w - holes_web) / h_w > 9.34 * euler / h_w**2
    expected = np.select([~passes, buckles], ["ng", "out_of_scope"], "ok")
    assert list(results.status) == list(expected)
    assert min((expected == status).sum() for status in ("ok", "ng", "out_of_scope")) > 20


def test_truss_members_report_the_combination_that_governs(check):
    rng = np.random.default_rng(30)
    rows = 2000
    tops = {"lc": 30, "lt": 30, "oc": 5, "ot": 5, "temp": 25, "w": 40, "w0": 70, "b": 60, "q": 90, "ec": 70, "et": 90}
    n = {name: rng.uniform(0, top, rows) * rng.integers(0, 2, rows) for name, top in tops.items()}
    n["d"] = rng.uniform(-30, 30, rows)
    length = rng.uniform(200, 1400, rows)
    member = {"truss_part": "web", "span [m]": 40, "A_g [cm2]": 100, "A_n [cm2]": 80, "l [cm]": length, "r [cm]": 10}
    results = check("truss_member", member | {f"N_{name} [tf]": force for name, force in n.items()})

    capacity = {1: column_curve(length / 10) * 100 / 1000, -1: 1300 * 80 / 1000}
    ratios = np.zeros((len(INCREASES), rows))
    for sign, side in [(1, "c"), (-1, "t")]:
        primary = sign * n["d"] + 1.25 * n["l" + side] + n["o" + side]
        windy = np.maximum(primary + n["w"], sign * n["d"] + n["w0"])
        forces = [primary, primary + n["temp"], windy, primary + n["b"]]
        forces += [primary + n["temp"] + n["w"] + n["b"], windy + n["temp"]]
        relief = np.minimum(sign * n["d"], 0)
        forces += [n["w0"] + relief, n["b"] + relief, sign * n["d"] + n["q"], n["e" + side]]
        ratios = np.maximum(ratios, [f / (k * capacity[sign]) for f, k in zip(forces, INCREASES.values(), strict=True)])

    governing = np.array(list(INCREASES))[ratios.argmax(axis=0)]
    assert results.ratio == pytest.approx(ratios.max(axis=0))
    assert [list(results.calculation.checks)[index] for index in results.governing] == list(governing)
    assert list(results.status) == ["ok" if ratio <= 1 else "ng" for ratio in ratios.max(axis=0)]
    # Braking alone has the increase of braking with primary loads, and never more force.
    assert set(governing) == set(INCREASES) - {"braking_only"}


def test_a_truss_member_loaded_to_its_rating_is_at_its_limit(check):
    rng = np.random.default_rng(12)
    tops = {"oc": 5, "ot": 5, "temp": 20, "w": 30, "b": 25, "w0": 0, "q": 0, "ec": 0, "et": 0}
    member = {f"N_{name} [tf]": rng.uniform(0, top, 200) for name, top in tops.items()}
    member |= {"N_d [tf]": rng.uniform(-30, 30, 200), "l [cm]": rng.uniform(200, 900, 200), "r [cm]": 10}
    member |= {"truss_part": "web", "span [m]": 40, "A_g [cm2]": 100, "A_n [cm2]": 80}
    push, pull = rng.uniform(1, 60, (2, 200))
    rating = check("truss_member", member | {"N_lc [tf]": push, "N_lt [tf]": pull})["rating"]
    assert check(
        "truss_member", member | {"N_lc [tf]": rating * push, "N_lt [tf]": rating * pull}
    ).ratio == pytest.approx(1)


@pytest.mark.parametrize("position", [0, 1])
def test_a_girder_loaded_to_its_rating_is_at_its_limit(member, position):
    for example in ("girder", "continuous"):
        girder = tomllib.loads((EXAMPLES / f"steel1956-{example}.toml").read_text("utf-8"))["members"][position]
        rating = member(girder)["values"]["rating"]["value"]
        assert member(girder, live_load_factor=rating)["ratio"] == pytest.approx(1)


def test_the_example_girder_agrees_with_hand_calculation(cli):
    members = cli("check", EXAMPLES / "steel1956-girder.toml", "--json").json["members"]
    assert {m["id"]: m["status"] for m in members} == {"G1": "ok", "G2": "ok", "W1": "ok", "B1": "ok"}
    moment = 2400 * 24**2 / 8 + (1 + 20 / 74) * 2.75 * (5000 * 24 / 4 + 350 * 24**2 / 8)
    assert members[1]["values"]["M"]["value"] == pytest.approx(moment)
    # The corroded section has I = 2,924,600 cm⁴ and its centroid 90.95 cm above the soffit.
    assert members[1]["ratio"] == pytest.approx(100 * moment / 2_924_600 * 90.95 * 49 / 44 / 1300, rel=1e-4)


def test_the_example_truss_agrees_with_hand_calculation(cli):
    members = cli("check", EXAMPLES / "steel1956-truss.toml", "--json").json["members"]
    top, bottom, diagonal, _ = (m["checks"] for m in members)
    assert top["primary"]["demand"] == pytest.approx((92 + 1.2 * 48 + 7) * 1000 / 160)
    assert bottom["primary_wind"]["ratio"] == pytest.approx((86 + 1.2 * 45 + 6 + 52) * 1000 / 126 / 1690)
    assert diagonal["primary"]["limit"] == pytest.approx(7.2e6 / (720 / 5.2) ** 2)
    assert [max(each, key=lambda name: each[name]["ratio"]) for each in (top, bottom)] == ["primary", "primary_wind"]


@pytest.mark.parametrize(
    ("example", "position", "captions"),
    [
        ("girder", 0, ["5,000 kgf/m", "350 kgf/m²", "2,400 kgf/m", "365,600 kgf·m"]),
        ("truss", 0, ["(625; 978.8)"]),
        ("truss", 3, ["(650; 617.6)"]),
    ],
)
def test_drawings_show_the_loads_the_moment_and_the_point_on_the_column_curve(book, example, position, captions):
    member = Run(read_members(EXAMPLES / f"steel1956-{example}.toml", book)).member(position)
    svg = drawings_of(member.trace, "en")[0].svg.replace("\N{NO-BREAK SPACE}", " ")
    assert [caption for caption in captions if caption not in svg] == []
