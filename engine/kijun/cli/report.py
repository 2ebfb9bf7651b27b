"""`kijun report`."""

from __future__ import annotations

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from kijun.cli import terminal
from kijun.cli.options import AsJson, Calc, Columns, MembersFile, Rules
from kijun.files import write_file
from kijun.problems import refusal
from kijun.text import Text


class Languages(StrEnum):
    both = "both"
    ja = "ja"
    en = "en"


class Units(StrEnum):
    source = "source"
    si = "si"
    both = "both"


class Detail(StrEnum):
    all = "all"
    table = "table"
    governing = "governing"
    failing = "failing"
    none = "none"


def _speak(lang: Languages) -> Languages:
    terminal.choose_language(lang)
    return lang


Output = Annotated[
    Path, typer.Option("-o", "--output", metavar="OUT", help="計算書 / The report: .pdf, .html, .docx or .xlsx.")
]
ReportLang = Annotated[
    Languages, typer.Option("--lang", callback=_speak, is_eager=True, help="計算書の言語 / Its language.")
]
ReportUnits = Annotated[
    Units, typer.Option("--units", help="基準の単位、SI、併記 / The standard's units, SI, or both.")
]
Whose = Annotated[Detail, typer.Option("--detail", help="計算過程を載せる部材 / Whose steps are printed.")]
Templates = Annotated[
    Path | None,
    typer.Option("--templates", metavar="DIR", help="ロゴ、表紙、書式 / A folder with a logo, cover or styles."),
]
Wanted = Annotated[
    str | None,
    typer.Option(
        "--for", metavar="NAME[=A,B…]", help="逆算する入力、または候補 / An input to solve for, or candidates."
    ),
]


def register(app: typer.Typer) -> None:
    app.command("report")(report_command)


def report_command(
    file: MembersFile,
    output: Output,
    lang: ReportLang = Languages.both,
    units: ReportUnits = Units.both,
    detail: Whose = Detail.all,
    wanted: Wanted = None,
    templates: Templates = None,
    calc: Calc = None,
    columns: Columns = None,
    rules: Rules = None,
    as_json: AsJson = False,
) -> None:
    """設計計算書を作る / Write the calculation report."""
    from kijun.audit.seal import sealed
    from kijun.cli.messages import tell_about
    from kijun.evaluate.as_json import results_json
    from kijun.graph.rulebook import Rulebook
    from kijun.inverse.as_json import solution_json
    from kijun.members.read import read_members
    from kijun.report.render import Options, make_report

    book = Rulebook.open(rules)
    members = read_members(file, book, calc, columns)
    if output.exists() and output.samefile(file):
        cause = Text("入力ファイルに上書きはできません。", "The report would replace its own input.")
        raise refusal(output, cause, Text("別の名前を指定してください。", "Choose another name."))
    options = Options(lang=lang.value, units=units.value, detail=detail.value, wanted=wanted, templates=templates)
    with terminal.progress(Text("計算書を作成中", "Writing the report")) as advance:
        report = sealed(make_report(members, book, options, output.suffix, advance))
    try:
        write_file(output, report.content, rescue=True)
    finally:
        tell_about(report.run, *report.warnings)
    if as_json:
        terminal.say_json(solution_json(report.solution) if report.solution else results_json(report.run))
    else:
        terminal.say(Text.same(f"{output}: ") + report.tally)
    raise typer.Exit(0 if report.all_ok else 1)
