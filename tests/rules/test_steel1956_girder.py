"""Plate girders and whole steel bridges, against known answers and dense sweeps, and wrongly described."""

import json
import tomllib
from functools import partial

import numpy as np
import pytest
from conftest import ANSWERS
from rules import steel_sweeps as sweeps

from kijun.evaluate.insight import governors
from kijun.evaluate.run import Run
from kijun.files import bundled
from kijun.members.project import members_from_document

KNOWN = json.loads((ANSWERS / "bridges.json").read_text(encoding="utf-8"))
LORRY = [(0, 6000), (4.4, 9500), (5.7, 9500)]


def example(name):
    member = tomllib.loads((bundled("docs/examples") / f"{name}.toml").read_text(encoding="utf-8"))["members"][0]
    return member | member.pop("cases")[0]


GIRDER, BRIDGE = example("steel1956-riveted-girder"), example("steel1956-bridge")


@pytest.fixture
def run(book):
    def together(members):
        given = ({name: value for name, value in each.items() if value is not None} for each in members)
        numbered = [each | {"id": str(number)} for number, each in enumerate(given)]
        return Run(members_from_document({"members": numbered}, book, "test"))

    return together


@pytest.fixture
def member(run):
    """In place of the whole JSON, which is slow for a bridge."""
    return lambda inputs, **changes: run([inputs | changes]).member(0)


def typed(items, **common):
    return [common | {k: v if k == "part" else f"{v:.6f} m" for k, v in each.items()} for each in items]


def axles(train):
    return [{"x": f"{x} m", "P": f"{load} kgf"} for x, load in train]


def value(result, name):
    return result.trace.result(name)


def riveted(depth, web=0.012, leg=0.15, thickness=0.015):
    angle = {"b": leg, "h": leg, "t": thickness, "holes": 0.025}
    plates = [{"part": "web", "b": web, "h": depth - 0.01, "y": 0.005, "holes": 0.1}]
    return plates, [angle | {"part": "top", "y": depth - leg}, angle | {"part": "bottom", "y": 0}]


def random_girder(random, span):
    """Riveted, with cover plates that stop at unequal places and a corroded stretch of web."""
    depth = round(span / random.uniform(11, 15), 2)
    (web,), angles = riveted(depth)
    a, b = np.sort(random.uniform(0.02, 0.98, 2) * span).round(2)
    plates = [web | {"end": a}, web | {"start": a, "end": b, "b": random.choice([0.003, 0.01])}, web | {"start": b}]
    for part, y in (("top", depth), ("bottom", -0.02)):
        start, end = (random.uniform((0.05, 0.6), (0.4, 0.95)) * span).round(2)
        plates.append({"part": part, "b": 0.36, "h": 0.02, "y": y, "holes": 0.05, "start": start, "end": end})
    return plates, angles


def test_the_known_answers_agree(run):
    cases = [case for case in KNOWN if case["member"]["calc"] == "steel1956.girder"]
    assert len(cases) == 8
    found = run([case["member"] for case in cases]).results[0]["rating_stress"]
    assert found == pytest.approx([case["values"]["rating_stress"] for case in cases], rel=1e-4)


@pytest.mark.parametrize("seed", range(8))
def test_a_girder_agrees_with_a_dense_sweep(member, seed):
    random = np.random.default_rng(seed)
    span = round(random.uniform(8, 24), 1)
    plates, angles = random_girder(random, span)
    dead, walk = random.uniform(1000, 3000), seed % 3 * 0.5
    inputs = {"calc": "steel1956.girder", "span": f"{span} m", "plates": typed(plates), "angles": typed(angles)}
    inputs |= {"w_d": f"{dead} kgf/m", "w_walk": f"{walk} m", "w_snow": "2 m", "slab_fixed": True, "web_verified": True}
    if seed % 2:
        inputs, live = inputs | {"axles": axles(LORRY)}, {"axles": LORRY}
    else:
        inputs |= {"bridge_class": "first", "w": "4 m", "w_eff": "2 m"}
        live = {"line_load": 10000, "uniform": 700}
    rating, _ = sweeps.beam_rating(plates, angles, span, dead + 200, crowd=350 * walk, **live)
    result = member(inputs)
    assert value(result, "rating") == pytest.approx(rating, rel=1e-3)
    assert result.status.word == ("ok" if rating >= 1 else "ng")


def test_the_lines_of_a_simple_span_give_the_section_past_a_plate_end(member):
    x, span = 3.5, 20
    lines = {
        "line_M": [(0, 0), (x, x * (span - x) / span), (span, 0)],
        "line_S": [(0, 0), (x, -x / span), (x, 1 - x / span), (span, 0)],
    }
    lines = {name: [{"x": f"{u} m", "eta": eta} for u, eta in points] for name, points in lines.items()}
    plates = [each | {"start": "7 m"} if each.get("start") == "3.5 m" else each for each in GIRDER["plates"]]
    short = member(GIRDER, plates=plates, x_section="7 m", **lines)
    bare = member(GIRDER, plates=[each for each in plates if each.get("start") != "7 m"], x_section="7 m", **lines)
    covered = member(GIRDER, plates=plates, x_section="7.1 m", **lines)
    assert value(short, "rating") == pytest.approx(value(bare, "rating"))
    assert value(covered, "rating") > 1.2 * value(short, "rating")


def test_a_girder_with_no_live_load_has_a_verdict_and_dead_load_alone_can_fail_it(member):
    idle = member(GIRDER, live_load_factor=0)
    assert (idle.status.word, value(idle, "rated")) == ("ok", False)
    for factor in (0, 1):
        crushed = member(GIRDER, live_load_factor=factor, w_d="9 t/m")
        assert crushed.status.word == "ng"
        assert value(crushed, "rating") < 0


LAYOUTS = {
    "four girders and a footway": ([0.8, 2.9, 5.2, 7.9], [], False, (0, 8.6), (0.3, 6.8), [(6.9, 8.4)]),
    "two bays of stringers": ([0.5, 4.0, 8.5], [2.1, 5.3, 7.1], False, (0, 9), (0.25, 8.7), []),
    "through": ([-0.3, 6.6], [0.7, 2.2, 4.1, 5.5], True, (0, 6.3), (0.2, 6.1), []),
}


@pytest.mark.parametrize(("layout", "by_vehicle"), [*((each, False) for each in LAYOUTS), ("through", True)])
def test_each_member_of_a_bridge_agrees_with_a_dense_sweep(member, layout, by_vehicle):
    girders, stringers, through, deck, road, footways = LAYOUTS[layout]
    span, spacing, track = 16, 4, 1.8
    main, light, cross = riveted(1.3), riveted(0.45, 0.01, 0.09, 0.01), riveted(0.8)
    parts = {"girder": main} | ({"stringer": light, "cross_beam": cross} if stringers else {})
    inputs = {key: each for key, each in BRIDGE.items() if key not in ("blocks", "stringers")}
    inputs |= {"span": f"{span} m", "cross_spacing": f"{spacing} m", "through": through, "slab_fixed": not through}
    inputs |= {"l_s": f"{spacing} m", "snowy": True, "bridge_class": "first", "axle_spacing": "3 m"}
    inputs |= {key: f"{z} m" for key, z in zip(("deck_left", "deck_right", "left", "right"), deck + road, strict=True)}
    inputs |= {"girders": typed({"z": z} for z in girders), "line_loads": [{"z": f"{deck[1]} m", "w": "90 kg/m"}]}
    inputs |= {"stringers": typed({"z": z} for z in stringers)}
    inputs |= {"footways": typed({"z_a": a, "z_b": b} for a, b in footways)}
    for index, key in enumerate(("plates", "angles")):
        inputs[key] = [item for name, part in parts.items() for item in typed(part[index], member=name)]
    train, most = (LORRY, 1) if by_vehicle else ([(0, 4000), (3, 16000)], 4)
    if by_vehicle:
        inputs |= {"axles": axles((x, load / 2) for x, load in LORRY), "gross_weight": "25 t", "track": f"{track} m"}
    result = member(inputs)

    def weight(part):
        return 1.2 * sweeps.capacity(*part, 1, 2)[2]

    def dead(line):
        return (
            (432 + 100) * sweeps.across(line, *deck).sum() + 110 * sweeps.across(line, *road).sum() + 90 * line(deck[1])
        )

    def wheeled(line, count):
        share = sweeps.worst_wheels(line, *road, track, count) / 2
        return [(x, load * share) for x, load in train]

    supports = stringers if through else sorted(girders + stringers)
    lines = [partial(sweeps.reaction_line, supports, supports.index(z)) for z in stringers]
    on_stringers = [dead(line) + weight(light) for line in lines]
    expected = {"girders.beam.rating": [], "girders.R_q": []}
    for number in range(len(girders)):
        line = partial(sweeps.reaction_line, girders, number)
        load = dead(line) + weight(main) + weight(light) * line(stringers).sum()
        load += bool(stringers) * weight(cross) * sweeps.across(line, girders[0], girders[-1]).sum() / spacing
        areas = sweeps.across(line, *road)
        alpha = min(1, 1 - ((areas > 0).mean() * (road[1] - road[0]) - 5.5) / 50)
        width = alpha * areas[areas > 0].sum()
        live = {"axles": wheeled(line, 1)} if by_vehicle else {"line_load": 5000 * width, "uniform": 350 * width}
        live["compression"] = 1200 - through * 0.5 * (1.5 * spacing / (2 * 0.15 + 0.012)) ** 2
        crowd = sum(350 * np.maximum(sweeps.across(line, *each), 0).sum() for each in footways)
        for name, each in zip(expected, sweeps.beam_rating(*main, span, load, crowd=crowd, **live), strict=True):
            expected[name].append(each)
    if stringers:
        expected["stringers.beam.rating"] = [
            sweeps.beam_rating(*light, spacing, load, axles=wheeled(line, most))[0]
            for line, load in zip(lines, on_stringers, strict=True)
        ]
        expected["crossings.forces.M_q"] = []
        for z in stringers:
            start, end = max(g for g in girders if g < z), min(g for g in girders if g > z)
            ordinates = sweeps.moment_line(z - start, np.array(stringers) - start, end - start)
            wheels = wheeled(lambda y, m=ordinates: sum(a * line(y) for a, line in zip(m, lines, strict=True)), most)
            reaction = sweeps.train_effect(sweeps.moment_line, spacing, 2 * spacing, wheels) * 2 / spacing
            expected["crossings.forces.M_q"].append(sweeps.impact(end - start) * reaction)
    for name, numbers in expected.items():
        assert value(result, name) == pytest.approx(numbers, rel=2e-3), name
    assert (value(result, "rating") < 1) == (result.status.word == "ng")


WEAKNESSES = {
    "Slab": {"As_slab": "φ13@200"},
    "Overhang": {"As_overhang": "φ9@300"},
    "Stringer": {"cross_spacing": "6 m"},
    "Girder": {"span": "23 m"},
    "Seat": {"bearings": [BRIDGE["bearings"][0] | {"A_b": "700 cm2"}]},
    "Cross beam": {"angles": [each | {"holes": "120 mm"} if "member" in each else each for each in BRIDGE["angles"]]},
}


def test_a_bridge_names_its_weakest_member_and_passes_just_below_its_rating(run):
    bridges = [BRIDGE | weakness for weakness in WEAKNESSES.values()]
    rated = run(bridges)
    ratings = rated.results[0]["rating"]
    assert (ratings < 1).all()
    for position, name in enumerate(WEAKNESSES):
        assert name in [each.label.en for each in governors(rated.member(position).trace, "rating")]
    pairs = list(zip(bridges, ratings, strict=True))
    scaled = [each | {"live_load_factor": rating * factor} for each, rating in pairs for factor in (0.999, 1.001)]
    assert list(run(scaled).results[0].status) == ["ok", "ng"] * len(bridges)


def changed(items, number, **fields):
    return [each | fields if index == number else each for index, each in enumerate(items, 1)]


PLATES = GIRDER["plates"]
FORCES = {"M_dead": "100 t*m", "M_live": "50 t*m", "S_dead": "9 t", "S_live": "9 t", "x_section": "5 m"}


@pytest.mark.parametrize(
    ("inputs", "status", "words"),
    [
        (GIRDER | {"plates": changed(PLATES, 3, end="19 m")}, "error", "overlaps no other"),
        (GIRDER | {"plates": changed(PLATES, 3, end="18.49 m")}, "error", "There is a web"),
        (GIRDER | {"plates": changed(PLATES, 2, start="5 m")}, "error", "A top plate lies on"),
        (GIRDER | {"plates": changed(PLATES, 6, y="-24 cm")}, "error", "A bottom plate lies against"),
        (GIRDER | {"plates": changed(PLATES, 6, part="top")}, "error", "A top plate lies on"),
        (GIRDER | {"plates": changed(PLATES, 1, end="21 m")}, "error", "within the span"),
        (GIRDER | {"plates": changed(PLATES, 5, holes="36 cm")}, "error", "Holes"),
        (GIRDER | {"angles": changed(GIRDER["angles"], 2, start="1 m")}, "error", "A bottom plate lies against"),
        (GIRDER | {"axles": axles(reversed(LORRY))}, "error", "behind the one before"),
        (GIRDER | FORCES, "error", "not both"),
        (GIRDER | {"w_d": "200 kg/m"}, "out_of_scope", "own weight"),
        (GIRDER | {"plates": changed(PLATES, 4, b="5 mm")}, "out_of_scope", "buckles"),
        (GIRDER | {"slab_fixed": False, "through": False, "l_s": "12 m"}, "out_of_scope", "30 flange widths"),
        (BRIDGE | {"girders": changed(BRIDGE["girders"], 2, z="3.1 m")}, "error", "under the slab"),
        (BRIDGE | {"girders": changed(BRIDGE["girders"], 2, section=1)}, "error", "kind and section"),
        (BRIDGE | {"plates": BRIDGE["plates"][:-1]}, "error", "There is a web"),
        (BRIDGE | {"stringers": None}, "error", "kind and section"),
        (BRIDGE | {"stringers": [{"z": "0 m"}, {"z": "2.8 m"}]}, "out_of_scope", "brackets"),
        (BRIDGE | {"track_T": None}, "incomplete", "track"),
        (BRIDGE | {"width_slab": None}, "incomplete", "Effective width"),
        (BRIDGE | {"axles": axles(LORRY)}, "incomplete", "track"),
    ],
)
def test_what_cannot_be_is_never_ok(member, inputs, status, words):
    result = member(inputs)
    assert result.status.word == status
    assert words in " ".join(fault.render("en") for fault in result.faults)
