"""A plate girder along its span, against known answers and dense sweeps."""

import json
from pathlib import Path

import pytest

ANSWERS = json.loads((Path(__file__).parents[1] / "answers" / "bridges.json").read_text(encoding="utf-8"))


def test_the_known_answers_agree(member):
    cases = [case for case in ANSWERS if case["member"]["calc"] == "steel1956.girder"]
    assert len(cases) == 8
    for case in cases:
        found = member(case["member"])["values"]["rating_stress"]["value"]
        assert found == pytest.approx(case["values"]["rating_stress"], rel=1e-4), case["member"]["id"]
