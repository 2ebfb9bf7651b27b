"""PDF reports on many members, against Chromium, `import weasyprint` and, if its `engine` folder is named, another kijun."""

from __future__ import annotations

import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from pypdf import PdfReader
from timing import best_times, command, compile_kijun, print_table, seconds


@dataclass(frozen=True)
class Measured:
    time: float
    memory: str
    output: Path

    @property
    def pages(self) -> int:
        return len(PdfReader(self.output).pages)


def write_beams(path: Path, count: int) -> None:
    pick = random.Random(1931)
    rows = (
        f"G{number},rc1931.rect,{pick.randint(30, 45)},{pick.randint(55, 80)},{pick.randint(4, 6)}-φ22,"
        f"{pick.uniform(4, 11):.2f},{pick.choice([140, 160, 180, 210])}\n"
        for number in range(1, count + 1)
    )
    path.write_text("id,calc,b [cm],d [cm],As,M [t*m],sigma_28 [kg/cm2]\n" + "".join(rows), encoding="utf-8")


def note_peaks(process: int, peaks: dict[int, int]) -> None:
    """Of a process and its workers, in kB. Only Linux tells."""
    with suppress(OSError, IndexError):
        peaks[process] = int(Path(f"/proc/{process}/status").read_text().partition("VmHWM:")[2].split()[0])
        for worker in Path(f"/proc/{process}/task/{process}/children").read_text().split():
            note_peaks(int(worker), peaks)


def measured(folder: str, count: int, detail: str, suffix: str = ".pdf", engine: str = "") -> Measured:
    table, output = Path(folder, f"{count}.csv"), Path(folder, f"{count}-{detail}{'-other' * bool(engine)}{suffix}")
    write_beams(table, count)
    arguments = [sys.executable, "-m", "kijun", "report", str(table), "-o", str(output), "--detail", detail]
    start, peaks = time.perf_counter(), dict[int, int]()
    process = subprocess.Popen(
        arguments, stdout=subprocess.DEVNULL, env=os.environ | {"PYTHONPATH": engine} if engine else None
    )
    while process.poll() is None:
        note_peaks(process.pid, peaks)
        time.sleep(0.05)
    assert process.returncode in (0, 1)  # some beams are NG
    return Measured(
        time.perf_counter() - start, f"{sum(peaks.values()) / 1e3:.0f} MB" if peaks else "not measured", output
    )


def against(what: str, own: float, other: str, reference: float, target: str) -> tuple[str, ...]:
    return what, seconds(own), f"{other}, {seconds(reference)}", f"{own / reference:.2f}", target


def main(other_engine: str = "") -> None:
    compile_kijun()
    with tempfile.TemporaryDirectory() as folder:
        few, many = measured(folder, 20, "all"), measured(folder, 200, "all")
        table = min((measured(folder, 200, "table") for _ in range(2)), key=lambda each: each.time)
        (importing,) = best_times([command(sys.executable, "-c", "import weasyprint")], 3)
        rows = [
            against(f"PDF, 200 members with all steps ({many.pages} pages)", many.time, "20 members", few.time, "≤ 12")
        ]
        (verifying,) = best_times([command(sys.executable, "-m", "kijun", "verify", few.output)], 2)
        rows.append(against("Verifying 20 members", verifying, "making their report", few.time, "≤ 0.33"))
        if other_engine:
            other = measured(folder, 200, "all", engine=other_engine)
            rows.append(against("the same", many.time, "the other kijun", other.time, "≤ 0.33 of commit 554039e"))
        if chromium := shutil.which("chromium") or shutil.which("chromium-browser"):
            page = measured(folder, 200, "all", ".html").output
            options = ("--headless", "--no-sandbox", f"--user-data-dir={folder}/profile", f"--print-to-pdf={page}.pdf")
            (printing,) = best_times([command(chromium, *options, page.as_uri())], 1)
            rows.append(against("the same", many.time, "Chromium printing the HTML report", printing, "1"))
        summary, word = measured(folder, 5000, "none"), measured(folder, 200, "all", ".docx")
        rows += [
            ("Peak memory of all its processes", many.memory, "", "", "< 1500 MB"),
            against(
                f"PDF, 200 members, --detail table ({table.pages} pages)",
                table.time,
                "import weasyprint",
                importing,
                "≤ 15",
            ),
            (f"PDF, summary of 5,000 members ({summary.pages} pages)", seconds(summary.time), "", "", ""),
            ("Peak memory of all its processes", summary.memory, "", "", ""),
            ("Word, 200 members with all steps", seconds(word.time), "", "", ""),
        ]
    print_table(rows)


if __name__ == "__main__":
    main(*sys.argv[1:])
