"""Options that several commands share."""

from __future__ import annotations

from collections.abc import Sequence
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from kijun.cli import terminal
from kijun.problems import refusal
from kijun.text import Text

_ONLY_ONCE = ("--rules", "--calc", "--columns", "--for", "--members", "--templates", "--sources", "--case")


def refuse_repeats(arguments: Sequence[str]) -> None:
    """Of a repeated option the last would win in silence, and a dropped folder of rules can pass a member."""
    names = [argument.partition("=")[0] for argument in arguments]
    for name in (name for name in _ONLY_ONCE if names.count(name) > 1):
        mend = (
            Text("パックを1つのフォルダにまとめてください。", "Put the packs in one folder.")
            if name == "--rules"
            else Text("1回だけ指定してください。", "Give it once.")
        )
        raise refusal(name, Text("2回以上指定されています。", "This option is given more than once."), mend)


class Language(StrEnum):
    ja = "ja"
    en = "en"


def _choose(lang: Language | None) -> Language | None:
    terminal.choose_language(lang)
    return lang


# Declaring it is enough: `terminal.language()` then gives the choice.
Lang = Annotated[
    Language | None,
    typer.Option(
        "--lang", callback=_choose, is_eager=True, help="表示言語 / Language of messages (default: the locale's)."
    ),
]
Rules = Annotated[
    Path | None, typer.Option("--rules", metavar="DIR", help="このフォルダの規則を使う / Use the packs in this folder.")
]
AsJson = Annotated[bool, typer.Option("--json", help="JSON で出力 / Print JSON.")]
MembersFile = Annotated[
    Path, typer.Argument(metavar="FILE", help="部材のファイル / Members: TOML, JSON, CSV, a workbook or Parquet.")
]
Columns = Annotated[
    Path | None,
    typer.Option(
        "--columns", metavar="FILE", help="独自の見出しの対応表 / A map of your own headers, from: kijun columns"
    ),
]
Calc = Annotated[
    str | None,
    typer.Option("--calc", metavar="NAME", help="calc の指定がない部材の計算 / For members that name no calculation."),
]
