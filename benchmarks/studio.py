"""How long a form's result takes in the studio, against the round trip of a request that does nothing."""

from __future__ import annotations

import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import httpx
from timing import best_times, print_table, seconds

from kijun.editing.starting import copy_built_in
from kijun.files import bundled
from kijun.graph.rulebook import Rulebook
from kijun.members.project import project_document
from kijun.members.read import read_members

# An example project, and an input of its first member to vary, so that no two requests are alike.
FORMS = (
    ("a rectangular section", "demo.toml", "b", "{:.3f} cm", 30),
    ("a plate girder", "steel1956-girder.toml", "span", "{:.3f} m", 24),
    ("a whole T-beam", "rc1931-tee-beam.toml", "h", "{:.3f} cm", 95),
)
LEAST_TARGET = 0.1


@contextmanager
def studio(folder: Path) -> Iterator[httpx.Client]:
    command = [sys.executable, "-m", "kijun", "studio", str(folder), "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
        try:
            assert process.stdout
            address = process.stdout.readline().strip()
            with httpx.Client(base_url=address.partition("?")[0], trust_env=False, timeout=120) as client:
                client.get(address)
                client.post("/api/rules/list").raise_for_status()  # returns once the rules are parsed
                yield client
        finally:
            process.terminate()


def typing(client: httpx.Client, example: str, name: str, written: str, start: float) -> Callable[[], object]:
    member = project_document(read_members(bundled("docs/examples") / example, Rulebook.open()))["members"][0]
    strokes = count()

    def stroke() -> None:
        document = {"members": [member | {name: written.format(start + next(strokes) / 1000)}]}
        answer = client.post("/api/result?lang=ja", json={"document": document}).raise_for_status().json()
        assert "<svg" in answer["html"] and not answer["errors"]

    return stroke


def measured(client: httpx.Client, what: str, stroke: Callable[[], object]) -> tuple[str, ...]:
    taken, empty = best_times([stroke, lambda: client.get("/assets/icon.svg").raise_for_status()], rounds=30)
    target = max(10 * empty, LEAST_TARGET)
    return what, seconds(taken), f"an empty request {seconds(empty)}", f"{taken / empty:.1f}", f"≤ {seconds(target)}"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, studio(Path(folder)) as client:
        rows = [measured(client, f"studio, the result of {what}", typing(client, *form)) for what, *form in FORMS]
        # Each request reads the folder's packs again, to notice a change made in a text editor.
        copy_built_in("rc1931", Path(folder, "rules"))
        rows.append(measured(client, "the same, with rc1931 copied to the folder", typing(client, *FORMS[-1][1:])))
    print_table(rows)


if __name__ == "__main__":
    main()
