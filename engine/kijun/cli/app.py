"""Puts the commands together, and turns errors into messages and exit statuses."""

from __future__ import annotations

import atexit
import gc
import importlib
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from kijun.cli import terminal
from kijun.cli.options import refuse_repeats
from kijun.problems import KijunError
from kijun.version import __version__

# Each module has `register(app)`. Only the one that is asked for is imported.
_MODULES = {
    "demo": ("demo",),
    "calcs": ("calcs",),
    "check": ("new", "check"),
    "columns": ("columns",),
    "report": ("report",),
    "verify": ("verify",),
    "explain": ("explain",),
    "lookup": ("show", "search", "errata", "coverage", "site"),
    "rules": ("rules",),
    "studio": ("studio",),
    "solve": ("solve",),
    "compare": ("compare",),
}


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"kijun {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """設計基準による照査と計算書 / Checks and calculation reports from structural design standards."""


def build_app(arguments: Sequence[str]) -> typer.Typer:
    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback()(_root)
    asked = [module for module, commands in _MODULES.items() if arguments and arguments[0] in commands]
    for module in asked or _MODULES:
        importlib.import_module(f"kijun.cli.{module}").register(app)
    return app


def main(arguments: Sequence[str] | None = None) -> None:
    if arguments is None:
        # Imports and rules make many objects that live to the end. Collecting among them is a quarter of a short run.
        gc.set_threshold(100_000)
        atexit.register(gc.freeze)
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    terminal.prepare()
    try:
        _run(arguments)
    except OSError as error:
        if not terminal.is_closed_pipe(error):
            raise
        terminal.fall_silent()
        sys.exit(1)


def _run(arguments: list[str]) -> None:
    try:
        try:
            refuse_repeats(arguments)
            build_app(arguments)(arguments, prog_name="kijun")
        finally:
            sys.stdout.flush()
    except KijunError as error:
        if isinstance(error.__cause__, OSError) and terminal.is_closed_pipe(error.__cause__):
            raise error.__cause__ from None  # met while a file was being written, and blamed on that file
        terminal.tell(error.render(terminal.language()))
        sys.exit(2)
