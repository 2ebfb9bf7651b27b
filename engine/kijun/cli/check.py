"""`kijun check` and `kijun new`."""

from __future__ import annotations

import typer

from kijun.cli import terminal
from kijun.cli.options import AsJson, Calc, Lang, MembersFile, Rules
from kijun.evaluate.as_json import results_json
from kijun.evaluate.run import Run
from kijun.graph.rulebook import Rulebook
from kijun.members.read import read_members
from kijun.typeset.ratio import ratio_text


def register(app: typer.Typer) -> None:
    app.command("check")(check)


def check(
    file: MembersFile, calc: Calc = None, rules: Rules = None, as_json: AsJson = False, lang: Lang = None
) -> None:
    """部材を照査する / Check members."""
    run = Run(read_members(file, Rulebook.open(rules), calc))
    members = list(run)
    if as_json:
        terminal.say_json(results_json(members))
    else:
        rows = [
            (m.id, m.case, m.calc, m.status.label, ratio_text(m.trace and m.trace.ratio, m.status)) for m in members
        ]
        terminal.say_table(("id", "case", "calc", "status", "ratio"), rows)
    for member in members:
        for fault in member.faults:
            terminal.tell(f"{member.id}: {fault.render(terminal.language())}")
    raise typer.Exit(0 if run.all_ok else 1)
