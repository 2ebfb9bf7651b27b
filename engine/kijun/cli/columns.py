"""`kijun columns`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from kijun.cli import terminal
from kijun.cli.options import AsJson, Calc, Lang, MembersFile, Rules
from kijun.files import write_file
from kijun.graph.rulebook import Rulebook
from kijun.members.column_map import GUESS, ColumnMap, column_map_toml
from kijun.members.opening import reading
from kijun.members.read import opener
from kijun.members.suggestions import Suggestion, suggest_columns
from kijun.problems import refusal
from kijun.text import Text

Output = Annotated[
    Path | None, typer.Option("-o", "--output", metavar="MAP", help="対応表の保存先 / Save the map, for --columns.")
]
_HEADER = (Text("見出し", "header"), Text("値の例", "samples"), Text("読み方", "read as"), Text("理由", "why"))


def register(app: typer.Typer) -> None:
    app.command("columns")(columns)


def columns(
    file: MembersFile,
    output: Output = None,
    calc: Calc = None,
    rules: Rules = None,
    as_json: AsJson = False,
    lang: Lang = None,
) -> None:
    """独自の見出しと入力の対応を提案する / Suggest which input each header of a table means."""
    if output is not None and output.is_file() and output.stat().st_size:
        cause = Text("同じ名前のファイルがあるので上書きしません。", "It exists already, so it is left alone.")
        raise refusal(
            output, cause, Text("別の名前にするか、先に削除してください。", "Choose another name, or delete it.")
        )
    with reading(str(file)):
        found = suggest_columns(opener(file), str(file), Rulebook.open(rules), calc)
    if as_json:
        keys = ("header", "samples", "name", "unit", "is_sure")
        terminal.say_json([{key: getattr(each, key) for key in keys} for each in found])
    else:
        terminal.say_table(_HEADER, [(each.header, ", ".join(each.samples), _target(each), each.why) for each in found])
    if output is None:
        terminal.tell(
            Text("対応表を保存するには -o columns.toml を付けます。", "To save this map, add -o columns.toml.")
        )
        return
    comments = {each.header: f"{', '.join(each.samples)}: {each.why.get(terminal.language())}" for each in found}
    write_file(output, column_map_toml(ColumnMap({each.header: _target(each) for each in found}, calc), comments))
    terminal.tell(
        Text(
            f"{output} を作りました。推測を確かめて {GUESS} を消したら: kijun check {file} --columns {output}",
            f"Wrote {output}. Check each guess and delete its {GUESS}, then: kijun check {file} --columns {output}",
        )
    )


def _target(suggestion: Suggestion) -> str:
    return suggestion.target if suggestion.is_sure else f"{suggestion.target} {GUESS}".strip()
