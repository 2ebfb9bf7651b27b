"""The 1931 rules for materials and site work, against the transcription's tables and plain arithmetic."""

import itertools
import re
import tomllib
from pathlib import Path

import numpy as np
import pytest

EXAMPLE = Path(__file__).parents[2] / "docs" / "examples" / "rc1931-site-inspection.toml"
SIEVES = [f"no_{n}" for n in (100, 50, 30, 16, 8, 4)] + [f"inch_{n}" for n in ("3_8", "3_4", "1", "1_1_2", "2", "3")]


def columns(rows):
    return {name: [row.get(name) for row in rows] for name in {name: None for row in rows for name in row}}


@pytest.fixture
def table(sources):
    """The cells of a table in the transcription, without the first of each row."""
    lines = (sources / "rc1931.txt").read_text(encoding="utf-8").split("\n")
    return lambda first, last: [line.split("\t")[1:] for line in lines[first - 1 : last]]


def test_cover_in_every_combination_of_surroundings(check):
    rows, needed = [], []
    for member, exposed, harmful, fire, sea in itertools.product(
        ["slab", "beam", "column"], [False, True], [False, True], [None, "andesite_limestone", "granite"], [False, True]
    ):
        ordinary = {"slab": 1, "beam": 1.5, "column": 2}[member] + exposed + 2 * harmful
        against_fire = (2.5 if member == "slab" else 5) + 2.5 * (fire == "granite") if fire else 0
        needed.append(max(ordinary, against_fire, 7.5 * sea))
        rows.append(
            {"member": member, "exposed": exposed, "harmful": harmful, "wear": False, "seawater": sea}
            | {"fireproof": bool(fire), "fire_aggregate": fire, "fire_mesh": True, "corner_cover [cm]": 10}
        )
    for shortfall, status in [(0, "ok"), (0.01, "ng")]:
        results = check("rc1931.cover", columns(rows) | {"cover [cm]": [c - shortfall for c in needed]})
        assert results["cover_required"] == pytest.approx(needed)
        assert set(results.status) == {status}


@pytest.mark.parametrize(("line", "temperature"), [(1355, 15), (1356, 4)])
def test_striking_periods_are_those_of_table_4(check, table, line, temperature):
    printed = np.array([re.findall(r"\d+", cell) for cell in table(line, line)[0]], dtype=float)
    parts = [
        ("side_face", None),
        ("column_form", None),
        ("slab_soffit", None),
        ("beam_or_arch", 5),
        ("beam_or_arch", 6),
    ]
    weather = {"lowest_temperature [degC]": temperature, "days_in_form [day]": 30, "cold_days [day]": 0}
    results = check("rc1931.striking", columns([weather | {"form_part": p, "form_span [m]": s} for p, s in parts]))
    assert results["striking_days_low"] == pytest.approx(printed[:, 0])
    assert results["striking_days_high"] == pytest.approx(printed[:, 1])


def test_striking_agrees_with_a_diary_counted_day_by_day(check):
    random = np.random.default_rng(56)
    rows, expected = [], []
    for _ in range(200):
        lows = random.integers(-2, 18) + random.integers(0, 6, size=random.integers(3, 22))
        served = sum(0.5 if low <= 3 else 1 for low in lows)
        bottom, top = (6, 9) if lows.min() >= 15 else (9, 14)
        expected.append("ng" if served < bottom else "incomplete" if served < top else "ok")
        rows.append(
            {"lowest_temperature [degC]": int(lows.min()), "days_in_form [day]": len(lows)}
            | {"cold_days [day]": int((lows <= 3).sum()), "form_part": "slab_soffit"}
            | {"striking_approved": True, "props_kept": True, "cold_protection_given": True}
        )
    assert set(expected) == {"ok", "ng", "incomplete"}
    assert list(check("rc1931.striking", columns(rows)).status) == expected


def test_sieve_sizes_are_those_of_the_appendix(check, table):
    printed = np.array(table(2754, 2765), dtype=float)
    results = check("rc1931:app.2.2", {"sieve_number": SIEVES})
    names = ["opening", "wire", "mean_tolerance", "thin_tolerance", "thick_tolerance", "largest_tolerance"]
    assert np.column_stack([results[name] for name in names]) == pytest.approx(printed)


def test_unit_weight_measures_hold_their_capacity_as_cylinders(check):
    measures = check("rc1931:app.13.2", {"measure_kind": ["for_fine", "for_coarse"]})
    litres = np.pi / 4 * measures["measure_diameter"] ** 2 * measures["measure_height"] / 1000
    assert litres == pytest.approx(measures["measure_capacity"], rel=1e-3)


@pytest.mark.parametrize("stage", ["配合", "配筋"])
def test_checklist_is_ok_only_with_every_answer(check, stage):
    members = tomllib.loads(EXAMPLE.read_text(encoding="utf-8"))["members"]
    member = next(m for m in members if m["stage"] == stage)
    answers = {
        k: v["value"] if isinstance(v, dict) else v for k, v in member.items() if k not in {"id", "case", "calc"}
    }
    rows = [answers] + [answers | {name: None} for name in answers]
    statuses = check("rc1931.site_inspection", columns(rows)).status
    assert dict(zip(["all", *answers], statuses, strict=True)) == {"all": "ok"} | dict.fromkeys(answers, "incomplete")


def test_checklist_leaves_out_only_the_exceptions(book):
    numbers = [n for n in book.packs["rc1931"].numbers if re.fullmatch(r"[\d.]+", n) and int(n.split(".")[0]) <= 66]
    required = {name for n in numbers for name in book.calculation(f"rc1931:{n}").checks}
    listed = {name.rpartition(".")[2] for name in book.calculation("rc1931.site_inspection").checks}
    assert required - listed == {"fine_exception_approved", "coarse_exception_approved"}


def test_example_project_fails_only_on_striking(cli):
    ran = cli("check", EXAMPLE, "--json")
    members = {member["case"]: member for member in ran.json["members"]}
    assert [member["status"] for member in members.values()] == ["ok", "ok", "ok", "ng"]
    assert members["養生"]["checks"]["tested_often"]["status"] == "waived"
    assert members["脱型"]["values"]["counted_days"]["value"] == 11 - 6 / 2
    assert ran.code == 1
