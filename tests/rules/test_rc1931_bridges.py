"""Girders and whole bridges of the 1931 pack, against the known answers, dense sweeps and PyCBA."""

import json
import tomllib

import numpy as np
import pycba
import pytest
from conftest import ANSWERS
from rules.rc1931_examples import EXAMPLES, area

from kijun.evaluate.as_json import member_json
from kijun.evaluate.run import Run
from kijun.evaluate.status import Status
from kijun.members.project import members_from_document

STRENGTH = (".steel", ".concrete", ".shear", ".shear_limit", ".bond")


def example(name):
    return tomllib.loads((EXAMPLES / f"rc1931-{name}.toml").read_text(encoding="utf-8"))["members"][0]


GIRDER, TEE_BRIDGE, SLAB_BRIDGE, TEE_BEAM = map(example, ("girder", "tee-bridge", "slab-bridge", "tee-beam"))


def run_of(book, base, *changes):
    """Members of one calculation; None takes an input away."""
    members = [
        {name: value for name, value in (base | change | {"id": str(index)}).items() if value is not None}
        for index, change in enumerate(changes)
    ]
    return Run(members_from_document({"format": 2, "members": members}, book, "test"))


@pytest.fixture(scope="module")
def checked(book):
    def as_json(base, *changes):
        run = run_of(book, base, *changes)
        return [member_json(run.member(index)) for index in range(len(changes))]

    return as_json


def value(member, name):
    return member["values"][name]["value"]


def overstressed(results):
    codes = [results.check_codes(name) for name in results.calculation.checks if name.endswith(STRENGTH)]
    return list((np.array(codes) == Status.NG).any(0))


def train(places, loads):
    return [{"x": f"{place} m", "P": f"{load} kgf"} for place, load in zip(places, loads, strict=True)]


def points(places, ordinates, **fields):
    return [{"x": f"{x} m", "eta": eta} | fields for x, eta in zip(places, ordinates, strict=True)]


def test_the_known_answers_agree(book):
    cases = json.loads((ANSWERS / "bridges.json").read_text(encoding="utf-8"))
    cases = [case for case in cases if case["member"]["calc"] == "rc1931.girder"]
    results = run_of(book, {}, *(case["member"] for case in cases)).results[0]
    assert len(cases) == 8
    expected = [case["values"]["rating_bending"] for case in cases]
    assert list(results["rating_bending"]) == pytest.approx(expected, rel=0.003)


def cracked_tee(steel, d, b=160, t=16):
    """Moment of resistance in kgf·m and lever arm in cm, from the stresses in thin slices of the flange."""
    low, high = 0.0, d
    for _ in range(40):
        x = (low + high) / 2
        depths = (np.arange(200) + 0.5) / 200 * min(x, t)
        forces = (x - depths) * b * min(x, t) / 200
        low, high = (x, high) if forces.sum() < 15 * steel * (d - x) else (low, x)
    z = d - (forces * depths).sum() / forces.sum()
    return min(1200, 15 * 60 * (d - x) / x) * steel * z / 100, z


def swept_ratings(span, bends, zones, places, loads, w_live):
    """The example girder's ratings in bending, shear and bond, with sections and axles on a fine grid."""
    x = np.linspace(0, span, 2001)[:, None]
    near = np.minimum(x, span - x)
    moments, shears = [], []
    for way in (1, -1):
        for lead in places:
            u = x + way * (places - lead)
            on = loads * ((u >= 0) & (u <= span))
            moments.append((on * np.minimum(u * (span - x), x * (span - u))).sum(1) / span)
            shears.append((on * np.where(u >= x, span - u, -u)).sum(1) / span)
            shears.append((on * np.where(u > x, u - span, u)).sum(1) / span)
    x, near = x[:, 0], near[:, 0]
    live_moment = 1.3 * (np.max(moments, 0) + w_live * x * (span - x) / 2)
    live_shear = 1.3 * (np.max(shears, 0) + w_live * (span - near) ** 2 / (2 * span))
    sections = np.array([cracked_tee(area(n, 25), 100 - (5 * 5.5 + (n - 5) * 12) / n) for n in (5, 7, 9)])
    bent_in = sum(near >= bend for bend in bends)
    resistance, z = sections[bent_in].T
    spacing = np.array([each for _, each in zones])[sum(x >= start for start, _ in zones) - 1]
    stirrups = area(2, 9) * 1200 * z / spacing
    # A crack meets the bars' level 0.38 m nearer the bearing, and misses their slope if that is past the bend.
    reach = sections[:, 1].min() / 100
    crossed = sum((bend - 0.38 - reach <= near) & (near - 0.38 <= bend) for bend in bends) * (near < span / 2)
    web = stirrups + crossed * area(2, 25) * 1200 * np.sqrt(0.5)
    shear = np.clip(web, 4.5 * 40 * z, 14 * 40 * z)
    bond = 5.5 * (5 + 2 * bent_in) * np.pi * 2.5 * z
    bond = np.where(crossed > 0, np.clip(web, bond, 2 * bond), bond)
    dead_shear = 1650 * (span / 2 - near)
    bending = (resistance - 1650 * x * (span - x) / 2)[1:-1] / live_moment[1:-1]
    return bending.min(), ((shear - dead_shear) / live_shear).min(), ((bond - dead_shear) / live_shear).min()


def test_ratings_agree_with_a_dense_sweep_and_with_the_verdict(book):
    random, changes, expected = np.random.default_rng(15), [], []
    for _ in range(12):
        span = random.uniform(7, 12)
        bends = np.sort(random.uniform(0.5, 0.42 * span, 2))
        zones = list(zip([0, *np.sort(random.uniform(0.5, span - 0.5, 2))], random.integers(6, 40, 3), strict=True))
        places, loads = np.r_[0, np.cumsum(random.uniform(1, 4, 2))], random.uniform(500, 5000, 3)
        w_live = random.uniform(0, 300)
        expected.append(swept_ratings(span, bends, zones, places, loads, w_live))
        bars = [bar | {"bend_at": f"{bend} m"} for bar, bend in zip(GIRDER["main_bars"][1:], bends, strict=True)]
        ends = [start for start, _ in zones[1:]] + [span]
        changes.append(
            {
                "span": f"{span} m",
                "main_bars": GIRDER["main_bars"][:1] + bars,
                "stirrups_mirrored": False,
                "stirrup_zones": [
                    {"start": f"{start} m", "end": f"{end} m", "stirrups": f"φ9@{spacing}cm", "legs": 2}
                    for (start, spacing), end in zip(zones, ends, strict=True)
                ],
                "axles": train(places, loads),
                "w_live": f"{w_live} kgf/m",
            }
        )
    results = run_of(book, GIRDER, *changes).results[0]
    found, swept = np.array([results[name] for name in ("rating_bending", "RF_S", "RF_0")]).T, np.array(expected)
    assert found == pytest.approx(swept, rel=0.005, abs=0.005)
    assert (found <= swept + 1e-4).all()
    assert list(results["rating"]) == list(found.min(1))
    assert overstressed(results) == list(swept.min(1) < 1)
    assert set(overstressed(results)) == {True, False}


def test_a_girder_with_no_live_load_or_too_much_dead_load(checked):
    unloaded, weightless, crushed = checked(GIRDER, {"axles": None}, {"axles": train([0], [0])}, {"w_d": "5 t/m"})
    assert (unloaded["status"], weightless["status"], crushed["status"]) == ("ok", "ok", "ng")
    assert "rating" not in unloaded["values"]
    assert value(crushed, "rating_bending") < 0


def test_bars_that_only_stop_carry_no_shear(checked):
    stopped = [{name: cell for name, cell in bar.items() if name != "angle"} for bar in GIRDER["main_bars"]]
    (member,) = checked(GIRDER, {"main_bars": stopped})
    assert member["checks"]["lengths.web.shear"]["status"] == "ng"


def test_one_section_by_forces_and_by_lines_agrees_with_the_simple_span(checked):
    # At 2 m the heavy axle stands on the section and the light one at 6 m.
    lines = {"line_M": points([0, 2, 10], [0, 1.6, 0]), "line_S": points([0, 2, 2, 10], [0, -0.2, 0.8, 0])}
    forces = {"M_dead": "13.2 tf*m", "M_live": "10 tf*m", "S_dead": "4.95 tf", "S_live": "5 tf"}
    no_loads = dict.fromkeys(("w_d", "w_live", "axles"))
    by_lines, by_forces, both = checked(GIRDER | {"x_section": "2 m"}, lines, forces | no_loads, forces)
    resistance, z = cracked_tee(area(9, 25), 100 - (5 * 5.5 + 4 * 12) / 9)
    for member in (by_lines, by_forces):
        assert value(member, "rating_bending") == pytest.approx((resistance - 13200) / 13000, rel=1e-4)
        assert value(member, "sections.RF_S") == pytest.approx(
            [(area(2, 9) * 1200 * z / 15 + area(2, 25) * 1200 * np.sqrt(0.5) - 4950) / 6500], rel=1e-4
        )
    assert both["status"] == "error"


def test_a_section_on_a_bend_is_checked_without_the_bars_that_bend(checked):
    forces = {"M_dead": "25 tf*m", "M_live": "10 tf*m", "S_dead": "0 tf", "S_live": "1 tf"}
    base = GIRDER | forces | dict.fromkeys(("w_d", "w_live", "axles"))
    members = checked(base, *({"x_section": f"{x} m"} for x in (1.8, 8.2, 1.9)))
    assert [member["status"] for member in members] == ["ng", "ng", "ok"]


def test_a_tee_beam_takes_influence_lines(checked):
    lines = points([0, 5, 10], [0, 2.5, 0], effect="sagging") + points([0, 10], [1, 0], effect="end_shear")
    own, by_lines, with_axles, no_shear = checked(
        TEE_BEAM, {}, {"lines": lines}, {"lines": lines, "axles": train([0], [4000])}, {"lines": lines[:3]}
    )
    for name in ("M_span", "S_end"):
        assert value(by_lines, name) == pytest.approx(value(own, name))
    assert value(with_axles, "M_span") == pytest.approx(value(own, "M_span") + 1.3 * 4000 * 2.5)
    assert (by_lines["status"], no_shear["status"]) == ("ok", "incomplete")


def test_the_girders_of_a_bridge_take_their_own_bars_and_shares(checked):
    zones = [zone | {"which": which} for which in ("outer", "inner") for zone in TEE_BRIDGE["stirrup_zones"]]
    bars = TEE_BRIDGE["main_bars"][:1] + [bar | {"which": "inner"} for bar in TEE_BRIDGE["main_bars"][1:]]
    whole, zoned, weak = checked(TEE_BRIDGE, {}, {"stirrup_zones": zones}, {"main_bars": bars})
    # Outer: one wheel 0.1 m outside it. Inner: one wheel on it, and the next vehicle's 1 m away.
    assert value(whole, "beams.loads.k_axle") == pytest.approx([1.0625 / 2, 1.375 / 2, 1.375 / 2, 1.0625 / 2], rel=1e-4)
    assert value(whole, "beams.loads.w_d")[1] == pytest.approx(2400 * (0.18 * 1.6 + 0.36 * 0.82) + 110 * 1.6 + 50)
    assert (whole["status"], zoned["status"], weak["status"]) == ("ok", "ok", "ng")
    assert value(zoned, "rating") == value(whole, "rating")
    assert weak["values"]["rating_girders"]["governed_by"][0]["number"] in (1, 4)


@pytest.mark.parametrize("bridge", [TEE_BRIDGE, SLAB_BRIDGE], ids=lambda bridge: bridge["calc"])
def test_a_bridge_fails_just_where_its_rating_falls_below_one(book, bridge):
    heaviest = 8 * run_of(book, bridge, {}).results[0]["rating"][0]
    results = run_of(book, bridge, *({"gross_weight": f"{heaviest * by} t"} for by in (0.999, 1.001))).results[0]
    assert list(results.status) == ["ok", "ng"]
    assert results["rating"][1] < 1 < results["rating"][0]


def test_girders_left_without_bars_are_not_passed_over(book):
    outer = {name: [each | {"which": "outer"} for each in TEE_BRIDGE[name]] for name in ("main_bars", "stirrup_zones")}
    results = run_of(book, TEE_BRIDGE, *({name: cells} for name, cells in outer.items())).results[0]
    assert not {"ok"} & set(results.status)


def test_an_unloaded_cantilever_that_cannot_carry_itself_lowers_the_rating(checked):
    footways = {
        "width": "11 m",
        "kerb_left": "3 m",
        "kerb_right": "2.5 m",
        "girders": ["2.9 m", "4.5 m", "6.1 m", "7.7 m"],
    }
    (member,) = checked(TEE_BRIDGE, footways | {"kerb_gap": "0.3 m"})
    assert member["checks"]["sides.root.steel"]["status"] == "ng"
    assert value(member, "rating_deck") < 0


@pytest.mark.parametrize(("spacing", "panels"), [(1.6, 2), (2.8, 3)])
def test_the_deck_forces_cover_those_of_the_continuous_slab(book, spacing, panels):
    wheels, patch, sagging, hogging = [0, 1.7, 2.7, 4.4], 0.5, 0.0, 0.0
    for first in np.arange(-4.4, spacing * panels / 2, 0.1):
        ends = [
            (panel + 1, np.clip(first + wheel - panel * spacing + np.array([-patch, patch]) / 2, 0, spacing))
            for wheel in wheels
            for panel in range(panels)
        ]
        loads = [[panel, 3, 1 / patch, a, b - a] for panel, (a, b) in ends if b - a > 1e-6]
        beam = pycba.BeamAnalysis([spacing] * panels, 1.0, [-1, 0] * (panels + 1), loads)
        beam.analyze(40)
        sagging, hogging = (
            max(sagging, beam.beam_results.results.M.max()),
            max(hogging, -beam.beam_results.results.M.min()),
        )
    panel = {
        "calc": "rc1931:mech.36",
        "id": "m",
        "l": f"{spacing} m",
        "b0": "40 cm",
        "patch": f"{patch} m",
        "P_l": "1 kgf",
    }
    panel |= {"wheels": [f"{wheel} m" for wheel in wheels], "g_deck": "0 kgf/m2", "q_deck": "0 kgf/m2"}
    results = Run(members_from_document({"format": 2, "members": [panel]}, book, "test")).results[0]
    assert sagging <= results["M_sag"][0] <= 1.5 * sagging
    assert hogging <= results["M_hog"][0] <= 1.5 * hogging
