"""`kijun demo`."""

from __future__ import annotations

import gc
import itertools
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from kijun.cli import terminal
from kijun.cli.options import AsJson, Lang, Rules
from kijun.files import bundled, write_file
from kijun.report.garbage_collection import collector_paused
from kijun.text import Text

if TYPE_CHECKING:
    from kijun.report.render import Report

Folder = Annotated[Path, typer.Argument(metavar="[DIR]", help="書き出すフォルダ / The folder to write into.")]


def register(app: typer.Typer) -> None:
    app.command("demo")(demo_command)


def demo_command(
    folder: Folder = Path("kijun-demo"), rules: Rules = None, as_json: AsJson = False, lang: Lang = None
) -> None:
    """断面と橋の例題と、その計算書を書き出す / Write example sections and a bridge, and their reports."""
    from kijun.evaluate.as_json import results_json

    with collector_paused(), _bridge_being_made(rules) as bridge:
        files, report = _made(rules)
        written = [*files]
        files |= bridge()
        gc.freeze()  # the process is about to end, so the layout need not be collected
    paths = _free_paths(folder, files)
    for each, path in paths.items():
        if not path.exists():
            write_file(path, files[each])
        (terminal.tell if as_json else terminal.say)(Text.same(str(path)))
    if as_json:
        terminal.say_json(results_json(report.run))
    else:
        terminal.say(report.tally)
    command = f'kijun report "{paths["project.toml"]}" -o "{paths[written[-1]]}"'
    command += f' --rules "{rules}"' * bool(rules)
    terminal.tell(Text(f"入力を書き換えて試せます: {command}", f"Change an input and run: {command}"))
    raise typer.Exit(0 if report.all_ok else 1)


def _made(rules: Path | None) -> tuple[dict[str, bytes], Report]:
    from kijun.audit.seal import sealed
    from kijun.graph.rulebook import Rulebook
    from kijun.members.read import read_members
    from kijun.report.pdf.pango import NoPangoError
    from kijun.report.render import Options, make_report

    example, book = bundled("docs/examples") / "demo.toml", Rulebook.open(rules)
    members = read_members(example, book)
    try:
        name, report = "report.pdf", sealed(make_report(members, book, Options(), ".pdf"))
    except NoPangoError as error:
        terminal.tell(error.render(terminal.language()))
        name, report = "report.html", make_report(members, book, Options(), ".html")
    return {"project.toml": example.read_bytes(), name: report.content}, report


@contextmanager
def _bridge_being_made(rules: Path | None) -> Iterator[Callable[[], dict[str, bytes]]]:
    """Gives what waits for its files. As HTML and on another core, a whole bridge adds nothing to the wait."""
    example = bundled("docs/examples") / "rc1931-slab-bridge.toml"
    with tempfile.TemporaryDirectory() as scratch:
        page = Path(scratch, "bridge.html")
        command = [sys.executable, "-P", "-m", "kijun", "report", str(example), "-o", str(page)]
        command += ["--rules", str(rules)] if rules else []
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:

            def finished() -> dict[str, bytes]:
                process.wait()
                if not page.exists():
                    retry = f'kijun report "{example}" -o bridge.html'
                    terminal.tell(
                        Text(
                            f"橋の例題は作れませんでした。理由は次で分かります: {retry}",
                            f"The bridge could not be made. To see why: {retry}",
                        )
                    )
                return {"bridge.toml": example.read_bytes(), page.name: page.read_bytes()} if page.exists() else {}

            try:
                yield finished
            finally:
                process.kill()


def _free_paths(folder: Path, files: dict[str, bytes]) -> dict[str, Path]:
    """A file that differs may be the user's work, so the whole set then takes other names: report-2.pdf."""
    endings = itertools.chain([""], (f"-{number}" for number in itertools.count(2)))
    choices = ({name: folder / name.replace(".", f"{ending}.") for name in files} for ending in endings)
    return next(paths for paths in choices if all(_can_hold(path, files[name]) for name, path in paths.items()))


def _can_hold(path: Path, content: bytes) -> bool:
    try:
        return not os.path.lexists(path) or path.read_bytes() == content
    except OSError:
        return False
