"""Moving loads and the lever rule, against the known answers, dense sweeps and PyCBA."""

import json

import numpy as np
import pycba
import pytest
from conftest import ANSWERS

from kijun.evaluate.run import Run
from kijun.members.project import members_from_document

CASES = [
    case
    for case in json.loads((ANSWERS / "bridges.json").read_text(encoding="utf-8"))
    if case["member"]["calc"].startswith("statics.")
]


def results_of(book, members):
    named = [{"id": str(index)} | member for index, member in enumerate(members)]
    return Run(members_from_document({"format": 2, "members": named}, book, "test")).results[0]


def train(places, loads):
    return [{"x": f"{place} m", "P": f"{load} kgf"} for place, load in zip(places, loads, strict=True)]


@pytest.mark.parametrize("calc", ["moving_load", "influence", "lever_rule"])
def test_the_known_answers_agree(book, calc):
    cases = [case for case in CASES if case["member"]["calc"] == f"statics.{calc}"]
    results = results_of(book, [case["member"] for case in cases])
    assert len(cases) == 8
    for name in cases[0]["values"]:
        assert list(results[name]) == pytest.approx([case["values"][name] for case in cases], rel=0.003, abs=1e-6)


def test_no_dense_sweep_beats_the_search_on_an_influence_line(book):
    random = np.random.default_rng(2)
    lines = [(np.sort(random.uniform(0, 40, 7)), random.uniform(-1, 1, 7)) for _ in range(12)]
    trains = [(np.r_[0, np.sort(random.uniform(1, 14, 3))], random.uniform(1, 9, 4)) for _ in lines]
    members = [
        {
            "calc": "statics.influence",
            "line": [{"x": f"{x} m", "eta": float(eta)} for x, eta in zip(*line, strict=True)],
            "axles": train(*own),
        }
        for line, own in zip(lines, trains, strict=True)
    ]
    results, heads = results_of(book, members), np.linspace(-15, 55, 70_001)[:, None]
    for row, (line, (places, loads)) in enumerate(zip(lines, trains, strict=True)):
        swept = np.concatenate([np.interp(heads + way * places, *line, left=0, right=0) @ loads for way in (1, -1)])
        assert swept.max() - 1e-4 <= results["effect_max"][row] <= swept.max() + 0.05
        assert swept.min() + 1e-4 >= results["effect_min"][row] >= swept.min() - 0.05


def test_pycba_agrees_on_a_simple_span(book):
    span, spacings, loads = 9.0, np.array([3.0, 1.3]), np.array([3000.0, 8000.0, 7000.0])
    beam = pycba.BeamAnalysis([span], 1.0, [-1, 0, -1, 0])
    envelopes = pycba.BridgeAnalysis(beam, pycba.Vehicle(spacings, loads)).run_vehicle(0.1)
    member = {"calc": "statics.moving_load", "span": f"{span} m", "axles": train(np.r_[0, spacings.cumsum()], loads)}
    results = results_of(book, [member])
    assert results["M_max"][0] == pytest.approx(envelopes.Mmax.max(), rel=0.003)
    assert results["S_max"][0] == pytest.approx(max(envelopes.Rmaxval), rel=0.003)
