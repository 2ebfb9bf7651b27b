"""Railway members whose loads reverse or go away, or whose inputs disagree."""

import numpy as np
import pytest


def decided(value):
    return {"value": value, "by": "A", "reason": "B"}


PIER = {"calc": "railseismic.rc_pier", "W": ["110 tf", "35 tf"], "y": ["6.5 m", "3 m"], "k_h": decided(0.2)}
PIER |= {"soft_clay": False, "retains": False, "with_temperature": decided(False), "with_live": decided(False)}
PIER |= {"busy_line": False, "M_D": "0 tf*m", "S_D": "0 tf", "N_D": "145 tf", "sigma_28": "180 kgf/cm2"}
PIER |= {"b": "200 cm", "h": "120 cm", "d": "110 cm", "z": "95 cm", "height": "6 m", "As": "14-φ25"}
TRAIN = {"with_live": decided(True), "busy_line": True, "M_L": "0 tf*m", "S_L": "0 tf", "N_L": "80 tf"}
WARM = {"with_temperature": decided(True), "M_T": "0 tf*m", "M_SH": "0 tf*m"}
WARM |= dict.fromkeys(["S_T", "N_T", "S_SH", "N_SH"], "0 tf")
FRAME = {"W": None, "y": None, "k_h": None, "M_analysed": "164 tf*m", "S_analysed": "29 tf", "N_analysed": "0 tf"}


def test_the_pier_is_checked_without_its_train(member):
    pier = member(PIER | TRAIN, k_h=decided(0.25))
    assert (pier["status"], round(pier["ratio"], 2)) == ("ng", 1.11)
    assert pier["ratio"] == pytest.approx(member(PIER, k_h=decided(0.25))["ratio"])


@pytest.mark.parametrize(
    ("changes", "status"),
    [
        ({}, "ok"),
        (TRAIN, "ok"),
        (WARM, "ok"),
        (FRAME, "ok"),
        (TRAIN | {"M_D": "45 tf*m", "M_L": "-45 tf*m", "N_L": "0 tf"}, "ng"),
        (WARM | {"M_D": "25 tf*m", "M_T": "-25 tf*m"}, "ng"),
        (WARM | {"N_T": "90 tf"}, "ng"),
        (FRAME | {"N_analysed": "90 tf"}, "ng"),
        (FRAME | {"W": PIER["W"]}, "error"),
        ({"N_D": "230 tf"}, "error"),
        ({"y": ["6.5 cm", "3 cm"]}, "error"),
        ({"z": "109 cm"}, "error"),
        ({"As": "70-φ25", "d": "116 cm"}, "ng"),
        ({"d": "117.5 cm"}, "ng"),
        ({"As": "4000 cm2", "U": "500 cm"}, "error"),
    ],
)
def test_piers(member, changes, status):
    assert member(PIER, **changes)["status"] == status


def test_analysed_forces_give_what_the_same_statics_gives(member):
    assert member(PIER, **FRAME)["ratio"] == pytest.approx(member(PIER)["ratio"])


def test_combined_stress_is_the_worst_of_every_state(check):
    random = np.random.default_rng(13)
    dead, heat, shrink, live = random.uniform(-400, 400, (4, 300))
    quake = random.uniform(0, 900, 300)
    states = np.array(
        [dead + shrink + t * heat + n * live + e * quake for t in (1, -1) for n in (0, 1) for e in (1, -1)]
    )
    states *= np.sign(dead + heat + shrink + live)
    stresses = {"D": dead, "T": heat, "SH": shrink, "L": live, "EQ": quake, "a": 900, "a_reversed": 320}
    members = {f"sigma_{name} [kgf/cm2]": np.asarray(value).tolist() for name, value in stresses.items()}
    members |= {"material": "steel_primary", "retains": False, "with_temperature": True, "with_live": True}
    ratios = np.maximum(states.max(axis=0) / 900, -states.min(axis=0) / 320) / 1.6
    assert check("railseismic.combined_stress", members).ratio == pytest.approx(ratios)


def test_the_earthquake_from_the_other_side_bounds_the_compression_too(check):
    edges = {"c0": 20, "cE": 100, "t0": 120, "tE": 80, "c": [150, 200], "ca_rare": 170, "ta_rare": 35, "28": 400}
    results = check("railseismic.prestressed", {f"sigma_{name} [kgf/cm2]": value for name, value in edges.items()})
    assert list(results.status) == ["error", "ok"]
