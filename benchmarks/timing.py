"""What the benchmarks share: timing side by side, and printing the table."""

from __future__ import annotations

import compileall
import subprocess
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import kijun


def compile_kijun() -> None:
    """As pip does on installing, and has done for the libraries that kijun is timed against."""
    compileall.compile_dir(Path(kijun.__file__).parent, quiet=1)


def best_times(contenders: Sequence[Callable[[], object]], rounds: int) -> list[float]:
    """The least time of each, in seconds. They take turns, so that a busy moment hits all alike."""
    best = [float("inf")] * len(contenders)
    for _ in range(rounds):
        for index, contender in enumerate(contenders):
            start = time.perf_counter()
            contender()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


def command(*arguments: object) -> Callable[[], object]:
    """A contender that runs a whole process, which must succeed."""
    return lambda: subprocess.run([str(each) for each in arguments], capture_output=True, check=True)


def seconds(value: float) -> str:
    return f"{value:.3g} s" if value >= 1 else f"{value * 1000:.3g} ms"


def print_table(rows: Iterable[Sequence[str]]) -> None:
    for row in (("what", "kijun", "reference", "ratio", "target"), ("---",) * 5, *rows):
        print(f"| {' | '.join(row)} |")
