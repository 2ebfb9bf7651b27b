"""`kijun verify`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from kijun.cli import terminal
from kijun.cli.options import AsJson, Lang
from kijun.text import Text

if TYPE_CHECKING:
    from kijun.audit.stored import StoredRecord

Report = Annotated[Path, typer.Argument(metavar="REPORT.pdf", help="計算書 / A report that kijun made.")]
Extract = Annotated[
    Path | None,
    typer.Option("--extract", metavar="DIR", help="入力と規則をここに書き出す / Write its project and rules here."),
]
Deep = Annotated[
    bool,
    typer.Option(
        "--deep", help="組版し直して配置と図も比べる / Lay it out again, and compare positions and drawings too."
    ),
]


def register(app: typer.Typer) -> None:
    app.command("verify")(verify_command)


def verify_command(
    report: Report, extract: Extract = None, deep: Deep = False, as_json: AsJson = False, lang: Lang = None
) -> None:
    """計算書を、その中の記録から再計算して検証する / Recompute a report from the record inside it."""
    from kijun.audit.opened import open_report
    from kijun.audit.outcome import outcome_json, outcome_lines
    from kijun.audit.verify import verify

    opened = open_report(report)
    if extract is not None:
        _extract(opened.record, extract)
    with terminal.progress(Text("検証中", "Verifying")) as progress:
        found = verify(opened, progress, deep=deep)
    if as_json:
        terminal.say_json(outcome_json(found))
    else:
        for line in outcome_lines(found):
            terminal.say(line)
    raise typer.Exit(1 if found.findings else 0 if found.is_verified else 2)


def _extract(record: StoredRecord, folder: Path) -> None:
    from kijun.audit.extract import PROJECT, RULES, extract

    extract(record, folder)
    wanted = record.wanted
    command = f'kijun {"solve" if wanted else "check"} "{folder / PROJECT}"'
    command += f' --rules "{folder / RULES}"' * bool(record.rules) + f' --for "{wanted}"' * bool(wanted)
    terminal.tell(Text(f"書き出しました。実行するには: {command}", f"Extracted. To run it: {command}"))
