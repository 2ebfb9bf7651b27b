"""One whole bridge against a one-member check, and an inventory of girders under a train against a PyCBA loop."""

from __future__ import annotations

import resource
import shutil
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
import pycba
from startup import MEMBER
from timing import best_times, command, compile_kijun, print_table, seconds

import kijun

BRIDGE = Path(__file__).parents[1] / "docs/examples/steel1956-bridge.toml"
GIRDERS = int(sys.argv[1]) if len(sys.argv) > 1 else 10_000
SAMPLE = 4
PLACES, LOADS = np.array([0, 4.5, 5.8]), np.array([3000.0, 4750, 4750])  # m and kgf, on one girder
FLANGE, THICK, COVER, WEB = 0.38, 0.022, 0.014, 0.012  # m


def inventory() -> list[dict[str, float]]:
    random = np.random.default_rng(1956)
    spans = random.uniform(10, 25, GIRDERS)
    ends = spans[:, None] * random.uniform((0.15, 0.7), (0.3, 0.85), (GIRDERS, 2))
    return [
        {"span": span, "depth": span / 14, "dead": 90 * span, "start": start, "end": end}
        for span, (start, end) in zip(spans.tolist(), ends.tolist(), strict=True)
    ]


def plates(girder: dict[str, float]) -> list[dict[str, Any]]:
    depth, cover = girder["depth"], {"start [m]": girder["start"], "end [m]": girder["end"]}
    rows = (
        ("web", WEB, depth, 0, {}),
        ("top", FLANGE, THICK, depth, {}),
        ("bottom", FLANGE, THICK, -THICK, {}),
        ("top", FLANGE, COVER, depth + THICK, cover),
        ("bottom", FLANGE, COVER, -THICK - COVER, cover),
    )
    return [{"part": part, "b [m]": b, "h [m]": h, "y [m]": y, "holes [m]": 0} | more for part, b, h, y, more in rows]


def columns(girders: list[dict[str, float]]) -> dict[str, Any]:
    axles = [{"x [m]": x, "P [kgf]": load} for x, load in zip(PLACES.tolist(), LOADS.tolist(), strict=True)]
    same = {"w_walk [m]": 0, "w_snow [m]": 0, "slab_fixed": True, "axles": axles}
    return {name: [value] * len(girders) for name, value in same.items()} | {
        "span [m]": [each["span"] for each in girders],
        "w_d [kgf/m]": [each["dead"] for each in girders],
        "plates": [plates(each) for each in girders],
    }


def rated_with_pycba(girder: dict[str, float]) -> float:
    """Drives the train both ways in steps of 0.1 m, and rates PyCBA's hundred stations."""
    span, depth, dead = girder["span"], girder["depth"], girder["dead"]
    runs = [
        pycba.BridgeAnalysis(
            pycba.BeamAnalysis([span], 1.0, [-1, 0, -1, 0]), pycba.Vehicle(np.diff(PLACES)[::way], LOADS[::way])
        ).run_vehicle(0.1)
        for way in (1, -1)
    ]
    x, impact = runs[0].x, 1 + 20 / (50 + span)
    moment = impact * np.max([run.Mmax for run in runs], axis=0)
    shear = impact * max(max(run.Rmaxval) for run in runs)
    overall = depth + 2 * (THICK + COVER * ((girder["start"] < x) & (x < girder["end"])))
    allowed = 1200e4 * (FLANGE * overall**3 - (FLANGE - WEB) * depth**3) / (6 * overall)
    bending = (allowed - dead * x * (span - x) / 2) / np.maximum(moment, 1e-9)
    return float(min(bending.min(), (1000e4 * WEB * depth - dead * span / 2) / shear))


def one_bridge() -> tuple[str, ...]:
    program = shutil.which("kijun", path=Path(sys.executable).parent)
    compile_kijun()
    with tempfile.TemporaryDirectory() as folder:
        member, bridge = Path(folder, "member.csv"), Path(folder, "bridge.toml")
        member.write_text(MEMBER, encoding="utf-8")
        bridge.write_text(BRIDGE.read_text(encoding="utf-8").rpartition("[[members.cases]]")[0], encoding="utf-8")
        taken, reference = best_times([command(program, "check", path) for path in (bridge, member)], rounds=5)
    against = f"one member {seconds(reference)}"
    return "`kijun check`, one steel bridge", seconds(taken), against, f"{taken / reference:.1f}", "≤ 2"


def many_girders() -> list[tuple[str, ...]]:
    girders = inventory()
    typed = columns(girders)
    start = time.perf_counter()
    ratings = kijun.load().check("steel1956.girder", typed)["rating"]
    taken = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    start = time.perf_counter()
    sampled = [rated_with_pycba(each) for each in girders[:SAMPLE]]
    reference = (time.perf_counter() - start) * GIRDERS / SAMPLE
    # PyCBA's stations miss the ends of the cover plates, so it rates a little higher.
    np.testing.assert_allclose(ratings[:SAMPLE], sampled, rtol=0.06)
    against = f"PyCBA {seconds(reference)}, scaled from {SAMPLE}"
    return [
        (f"{GIRDERS:,} girders under a train", seconds(taken), against, f"{reference / taken:.0f} × as fast", "≥ 100"),
        ("their peak memory", f"{peak:.0f} MB", "", "", "< 1 GB"),
    ]


if __name__ == "__main__":
    print_table([one_bridge(), *many_girders()])
