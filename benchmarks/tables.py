"""CSV to CSV: `kijun check` against a plain polars and NumPy script, and against itself on ten times the rows."""

from __future__ import annotations

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import polars as pl
from timing import best_times, compile_kijun, print_table, seconds

ROWS = 1_000_000

# Singly reinforced rectangles only, with no test of inputs, units or repeated ids.
PLAIN = """
import sys
import numpy as np
import polars as pl

table = pl.read_csv(sys.argv[1], schema_overrides={"id": pl.String})
b, d, area, moment, strength = (table[name].to_numpy() for name in table.columns[2:])
pn = 15 * area / (b * d)
k = np.sqrt(2 * pn + pn * pn) - pn
j = 1 - k / 3
concrete = 2 * moment / (k * j * b * d * d) / np.minimum(strength / 3, 65)
steel = moment / (area * j * d) / 1200
table.with_columns(ratio=np.maximum(concrete, steel), by_steel=steel > concrete).select(
    "id",
    pl.lit(None).alias("case"),
    "calc",
    pl.when(pl.col("ratio") <= 1).then(pl.lit("ok")).otherwise(pl.lit("ng")).alias("status"),
    "ratio",
    pl.when("by_steel").then(pl.lit("steel")).otherwise(pl.lit("concrete")).alias("governing"),
    pl.when("by_steel").then(pl.lit("rc1931:74")).otherwise(pl.lit("rc1931:73.1")).alias("clause"),
).write_csv(sys.argv[2])
"""
# A child's peak starts from its parent's size, so a small parent takes it.
PEAK = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], capture_output=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024))
"""


def write_beams(path: Path, millions: int) -> None:
    random = np.random.default_rng(1931)
    with path.open("wb") as file:
        for start in range(0, millions * ROWS, ROWS):
            b, d = random.uniform(25, 60, ROWS).round(1), random.uniform(40, 120, ROWS).round(1)
            area = (b * d * random.uniform(0.005, 0.015, ROWS)).round(3)
            columns = {
                "id": "G" + pl.int_range(start, start + ROWS, eager=True).cast(pl.String),
                "calc": "rc1931.rect",
                "b [cm]": b,
                "d [cm]": d,
                "As [cm2]": area,
                "M [kgf*cm]": (area * d * random.uniform(400, 1200, ROWS)).round(),
                "sigma_28 [kgf/cm2]": random.choice([140, 160, 180, 210], ROWS),
            }
            pl.DataFrame(columns).write_csv(file, include_header=not start)


def run(*arguments: object) -> bytes:
    done = subprocess.run([sys.executable, *map(str, arguments)], capture_output=True)
    if done.returncode > 1 or b"Traceback" in done.stderr:  # 1 means that some member is NG
        raise RuntimeError(done.stderr.decode())
    return done.stdout


def main() -> None:
    compile_kijun()
    with tempfile.TemporaryDirectory() as name:
        small, large, ours, theirs = (Path(name, f"{each}.csv") for each in ("small", "large", "ours", "theirs"))
        write_beams(small, 1)
        write_beams(large, 10)
        check = ("-m", "kijun", "check", "-o", ours)
        million, plain = best_times([lambda: run(*check, small), lambda: run("-c", PLAIN, small, theirs)], 5)
        got, expected = pl.read_csv(ours), pl.read_csv(theirs)
        assert got["status"].equals(expected["status"])
        assert np.allclose(got["ratio"], expected["ratio"], rtol=1e-9)
        (tenfold,) = best_times([lambda: run(*check, large)], 2)
        assert pl.scan_csv(ours).select(pl.len()).collect().item() == 10 * ROWS
        rows = [
            ("CSV to CSV, 1,000,000 rows; against polars and NumPy", *_compared(million, plain), "≤ 3"),
            ("CSV to CSV, 10,000,000 rows; against 1,000,000", *_compared(tenfold, million), "≤ 12"),
        ]
        if sys.platform != "win32":
            peak = int(run("-c", PEAK, sys.executable, *check, large))
            rows.append(("Peak memory, 10,000,000 rows", f"{peak / 1e6:.0f} MB", "", "", "< 1000 MB"))
    print_table(rows)


def _compared(ours: float, theirs: float) -> tuple[str, str, str]:
    return seconds(ours), seconds(theirs), f"{ours / theirs:.2f}"


if __name__ == "__main__":
    main()
