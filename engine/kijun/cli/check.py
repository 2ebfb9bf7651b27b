"""`kijun check` and `kijun new`."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from kijun.cli import terminal
from kijun.cli.messages import tell_once
from kijun.cli.options import AsJson, Calc, Columns, Lang, MembersFile, Rules
from kijun.evaluate.as_json import FORMAT, member_json
from kijun.evaluate.run import Run
from kijun.files import NotReplacedError, write_file
from kijun.graph.rulebook import Rulebook
from kijun.members.assemble import Source
from kijun.members.read import open_members
from kijun.problems import refusal
from kijun.tables.columns import HEADERS, LAST_HEADERS
from kijun.tables.listing import Listing
from kijun.tables.messages import Notices, notices_of
from kijun.tables.values import Chosen, choose_values
from kijun.text import Text

_SHEET_ROWS = 1_048_575
_QUICK_BYTES = 50_000  # a smaller file is done before a progress bar could be drawn

Taker = Callable[[Run, Notices], None]
Output = Annotated[
    Path | None,
    typer.Option("-o", "--output", metavar="OUT", help="結果の表 / Write the results: .csv, .xlsx or .parquet."),
]
Values = Annotated[
    list[str] | None,
    typer.Option("--values", metavar="A,B…", help="表に加える値 / Values to add to the table, as sigma_c,sigma_s."),
]
Form = Annotated[
    Path | None,
    typer.Option("-o", "--output", metavar="FILE", help="保存先 / .toml, .csv or .xlsx (default: print TOML)."),
]


def register(app: typer.Typer) -> None:
    app.command("new")(new)
    app.command("check")(check)


def new(
    calc: Annotated[str, typer.Argument(metavar="CALC", help="計算の名前 / A calculation, from: kijun calcs")],
    output: Form = None,
    rules: Rules = None,
    lang: Lang = None,
) -> None:
    """記入用の入力ファイルを作る / Write a blank input form."""
    from kijun.tables.forms import csv_form, toml_form

    calculation = Rulebook.open(rules).calculation(calc)
    if output is None:
        terminal.say(toml_form(calculation).rstrip())
        return
    suffix = _suffix(output, (".toml", ".csv", ".xlsx"))
    if output.is_file() and output.stat().st_size:
        cause = Text(
            "同じ名前のファイルがあります。記入済みかもしれないので上書きしません。",
            "It exists already and may have been filled in, so it is left alone.",
        )
        raise refusal(
            output, cause, Text("別の名前にするか、先に削除してください。", "Choose another name, or delete it first.")
        )
    if suffix == ".xlsx":
        from kijun.tables.form_sheet import xlsx_form

        write_file(output, xlsx_form(calculation, terminal.language()))
    else:
        write_file(output, csv_form(calculation, terminal.language()) if suffix == ".csv" else toml_form(calculation))
    terminal.tell(
        Text(
            f"{output} を作りました。記入したら: kijun check {output}",
            f"Wrote {output}. Fill it in, then: kijun check {output}",
        )
    )


def check(
    file: MembersFile,
    output: Output = None,
    values: Values = None,
    calc: Calc = None,
    columns: Columns = None,
    rules: Rules = None,
    as_json: AsJson = False,
    lang: Lang = None,
) -> None:
    """部材を照査する / Check members."""
    if output is not None:
        _check_output(output, file)
    source = open_members(file, Rulebook.open(rules), calc, columns)
    with ExitStack() as stack:
        shows_bar = file.stat().st_size > _QUICK_BYTES and not (as_json and sys.stdout.isatty())
        advance = stack.enter_context(terminal.progress(Text("照査中", "Checking"))) if shows_bar else None
        source.survey()
        chosen = choose_values(values or (), source.calculations, (*HEADERS, *LAST_HEADERS))
        listing = Listing(source.size, chosen)
        takers = [listing.add] if output is None else [listing.add, _writer(stack, output, source, chosen)]
        runs = _runs(source, chosen, takers, advance)
        if as_json:
            terminal.say_json_list({"format": FORMAT}, "members", (member_json(each) for run in runs for each in run))
        else:
            for _ in runs:
                pass
        not_replaced = None
        try:
            stack.close()
        except NotReplacedError as error:  # the results were kept under another name, and their warnings still count
            not_replaced = error
    if not as_json:
        _say(listing)
    tell_once(source.notes, listing.messages)
    if not_replaced:
        raise not_replaced
    if output is not None:
        terminal.tell(Text(f"{output} に書き出しました。", f"Wrote {output}."))
    elif not (listing.is_whole or as_json):
        terminal.tell(Text("全部材の結果は -o OUT.csv で書き出せます。", "For every member's result, add -o OUT.csv."))
    raise typer.Exit(0 if listing.all_ok else 1)


def _runs(
    source: Source,
    chosen: Sequence[Chosen],
    takers: Sequence[Taker],
    advance: Callable[[float, float], None] | None,
) -> Iterator[Run]:
    done = 0
    for members in source.parts():
        run = Run(members, [each.name for each in chosen])
        notices = notices_of(run)
        for take in takers:
            take(run, notices)
        yield run
        done += len(run)
        if advance:
            advance(done, source.size)


def _writer(stack: ExitStack, output: Path, source: Source, chosen: Sequence[Chosen]) -> Taker:
    from kijun.tables.frame import results_frame
    from kijun.tables.writers import writing

    if output.suffix.lower() == ".xlsx" and source.size > _SHEET_ROWS:
        cause = Text(
            f"シートには {_SHEET_ROWS:,} 行までしか入りません。", f"A sheet holds only {_SHEET_ROWS:,} members."
        )
        raise refusal(output, cause, Text(".csv か .parquet に書き出してください。", "Write .csv or .parquet."))
    add = stack.enter_context(writing(output))
    return lambda run, notices: add(results_frame(run, notices, chosen, terminal.language()))


def _say(listing: Listing) -> None:
    header, rows, right = listing.table()
    if rows:
        terminal.say_table(header, rows, right)
        terminal.say()
    for line in (*listing.waivers, listing.summary()):
        terminal.say(line)


def _suffix(path: Path, known: Sequence[str]) -> str:
    if path.suffix.lower() not in known:
        listed = ", ".join(known)
        mend = Text(f"名前の終わりを次のどれかにしてください: {listed}", f"End its name with one of: {listed}")
        raise refusal(path, Text("この形式では書き出せません。", "This kind of file cannot be written."), mend)
    return path.suffix.lower()


def _check_output(output: Path, file: Path) -> None:
    _suffix(output, (".csv", ".xlsx", ".parquet"))
    if output.exists() and file.exists() and output.samefile(file):
        cause = Text("結果で入力ファイルを上書きしてしまいます。", "The results would overwrite the input.")
        raise refusal(output, cause, Text("別の名前を指定してください。", "Choose another name."))
