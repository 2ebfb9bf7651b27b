"""Options that several commands share."""

from __future__ import annotations

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from kijun.cli import terminal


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
    Path, typer.Argument(metavar="FILE", help="部材のファイル / Members: TOML, JSON, CSV, TSV, XLSX or Parquet.")
]
Calc = Annotated[
    str | None,
    typer.Option("--calc", metavar="NAME", help="calc の指定がない部材の計算 / For members that name no calculation."),
]
