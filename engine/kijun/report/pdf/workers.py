"""Paints the parts of a report on all cores.

Workers are spawned as fresh interpreters on every system. `multiprocessing` would do that too, but it runs the caller's
main module again in each, which a user's script without a main guard does not survive.
"""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, Self

from kijun.report.pdf.pango import load_weasyprint
from kijun.report.pdf.press import Painting, Press, Setup

_MOST_WORKERS = 5  # each takes about 200 MB
_START = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    "from kijun.report.pdf.workers import serve; serve()"
)
# Ctrl+C reaches only the process that the user started, and that ends the workers.
if sys.platform == "win32":
    _APART: dict[str, Any] = {"creationflags": subprocess.CREATE_NO_WINDOW}
else:
    _APART: dict[str, Any] = {"start_new_session": True}


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Workers:
    """This process paints too, and takes over the part of a worker that dies. None outlives the `with` block."""

    def __init__(self) -> None:
        self._processes: list[subprocess.Popen[bytes]] = []
        self._threads: list[threading.Thread] = []
        self._waiting: deque[int] = deque()
        self._done: dict[int, Painting | None] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._waiting.clear()
        for process in self._processes:
            process.kill()
        for thread in self._threads:
            thread.join()
        for process in self._processes:
            with suppress(OSError), process:  # closes its pipes, and waits for it
                pass

    def start(self, parts: int) -> None:
        """Enough for a report of at least so many full parts. They load WeasyPrint while the rest is being written."""
        with suppress(OSError):
            while sys.executable and len(self._processes) < min(parts, cores(), _MOST_WORKERS + 1) - 1:
                pipes: dict[str, Any] = {
                    "stdin": subprocess.PIPE,
                    "stdout": subprocess.PIPE,
                    "stderr": subprocess.DEVNULL,
                }
                self._processes.append(subprocess.Popen([sys.executable, "-P", "-c", _START], **pipes, **_APART))
                _send(self._processes[-1].stdin, sys.path)

    def paint(self, setup: Setup, parts: Sequence[str], tick: Callable[[float], None]) -> tuple[Press, list[Painting]]:
        """The paintings, and the press that can bind them."""
        self._waiting.extend(sorted(range(len(parts)), key=lambda index: -len(parts[index])))
        for process in self._processes:
            self._threads.append(threading.Thread(target=self._feed, args=(process, setup, parts), daemon=True))
            self._threads[-1].start()
        press, total = Press(setup), sum(map(len, parts))
        while (index := self._next()) is not None:
            self._done[index] = press.paint(parts[index])
            tick(sum(len(parts[each]) for each in list(self._done)) / total)
        for thread in self._threads:
            while thread.is_alive():
                thread.join(0.1)  # on Windows, Ctrl+C does not end a wait without a limit
        paintings = (
            self._done[index] if index in self._done else press.paint(part) for index, part in enumerate(parts)
        )
        return press, [painting or press.paint_here(part) for painting, part in zip(paintings, parts, strict=True)]

    def _next(self) -> int | None:
        with suppress(IndexError):
            return self._waiting.popleft()
        return None

    def _feed(self, process: subprocess.Popen[bytes], setup: Setup, parts: Sequence[str]) -> None:
        assert process.stdout
        index = None
        try:
            _send(process.stdin, setup)
            pickle.load(process.stdout)  # it is ready
            while (index := self._next()) is not None:
                _send(process.stdin, parts[index])
                self._done[index] = pickle.load(process.stdout)
        except Exception:  # whatever ended it will be met again, and reported, by the process that takes the part over
            self._waiting.extend([] if index is None else [index])


def serve() -> None:
    """A worker. It ends when its input does, so also if its parent is killed."""
    orders, answers = sys.stdin.buffer, os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not get among the answers
    load_weasyprint()
    with suppress(EOFError, BrokenPipeError):
        press = Press(pickle.load(orders))
        _send(answers, None)
        while True:
            _send(answers, press.paint(pickle.load(orders)))


def _send(pipe: Any, message: object) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()
