"""Members whose values a separate, model-written program worked out."""

import json

import pytest


def test_every_known_answer_agrees(known_answers, cli, tmp_path):
    path = tmp_path / "known.json"
    path.write_text(json.dumps({"members": [case["member"] for case in known_answers]}), encoding="utf-8")
    members = cli("check", path, "--json").json["members"]
    assert len(members) == len(known_answers) > 0
    for case, member in zip(known_answers, members, strict=True):
        assert member["status"] == (case["status"] or member["status"]), member["id"]
        for name, expected in case["values"].items():
            allowed = pytest.approx(expected, rel=0.003, abs=0.5 if name == "sigma_s" else 1e-9)
            assert member["values"][name]["value"] == allowed, (member["id"], name)
