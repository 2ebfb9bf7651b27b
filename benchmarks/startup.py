"""How long the commands take on one small file, against importing what they stand on."""

from __future__ import annotations

import shutil
import sys
import tempfile
from pathlib import Path

from timing import best_times, command, compile_kijun, print_table, seconds

MEMBER = "id,calc,b [cm],d [cm],As,M [t*m],sigma_28 [kg/cm2]\nG1,rc1931.rect,30,55,4-φ22,6.5,160\n"


def main() -> None:
    kijun = shutil.which("kijun", path=Path(sys.executable).parent)
    compile_kijun()
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        member = Path(folder, "member.csv")
        member.write_text(MEMBER, encoding="utf-8")
        for what, ours, modules, target in (
            ("`kijun check`, one member", command(kijun, "check", member), "numpy, pydantic", 4),
            ("`kijun demo`", command(kijun, "demo", Path(folder, "demo")), "weasyprint", 5),
        ):
            taken, reference = best_times([ours, command(sys.executable, "-c", f"import {modules}")], rounds=7)
            against = f"`import {modules}` {seconds(reference)}"
            rows.append((what, seconds(taken), against, f"{taken / reference:.1f}", f"≤ {target}"))
    print_table(rows)


if __name__ == "__main__":
    main()
