"""PDF reports on many members: how time grows with their number, and the peak of memory."""

from __future__ import annotations

import os
import random
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from pypdf import PdfReader
from timing import print_table, seconds


@dataclass(frozen=True)
class Measured:
    time: float
    memory: str
    pages: int


def write_beams(path: Path, count: int) -> None:
    pick = random.Random(1931)
    rows = (
        f"G{number},rc1931.rect,{pick.randint(30, 45)},{pick.randint(55, 80)},{pick.randint(4, 6)}-φ22,"
        f"{pick.uniform(4, 11):.2f},{pick.choice([140, 160, 180, 210])}\n"
        for number in range(1, count + 1)
    )
    path.write_text("id,calc,b [cm],d [cm],As,M [t*m],sigma_28 [kg/cm2]\n" + "".join(rows), encoding="utf-8")


def measured(folder: str, count: int, detail: str) -> Measured:
    table, report = (Path(folder, f"{count}{suffix}") for suffix in (".csv", ".pdf"))
    write_beams(table, count)
    start = time.perf_counter()
    command = [sys.executable, "-m", "kijun", "report", str(table), "-o", str(report), "--detail", detail]
    process, memory = subprocess.Popen(command, stdout=subprocess.DEVNULL), "not measured"
    if sys.platform != "win32":
        peak = os.wait4(process.pid, 0)[2].ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        memory = f"{peak / 1e6:.0f} MB"
    process.wait()
    return Measured(time.perf_counter() - start, memory, len(PdfReader(report).pages))


def verified(report: Path) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", "kijun", "verify", str(report)], stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - start


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        few = min((measured(folder, 20, "all") for _ in range(2)), key=lambda each: each.time)
        verifying = min(verified(Path(folder, "20.pdf")) for _ in range(2))
        many, summary = measured(folder, 200, "all"), measured(folder, 5000, "none")
    what = f"PDF, 200 members with all steps ({many.pages} pages); against 20 ({few.pages} pages)"
    print_table(
        [
            (what, seconds(many.time), seconds(few.time), f"{many.time / few.time:.1f}", "≤ 12"),
            (
                "Verifying 20 members; against making their report",
                seconds(verifying),
                seconds(few.time),
                f"{verifying / few.time:.2f}",
                "≤ 0.33",
            ),
            ("Peak memory, 200 members", many.memory, "", "", "< 1500 MB"),
            (f"PDF, summary of 5,000 members ({summary.pages} pages)", seconds(summary.time), "", "", ""),
            ("Peak memory, summary of 5,000", summary.memory, "", "", ""),
        ]
    )


if __name__ == "__main__":
    main()
