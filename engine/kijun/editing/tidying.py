"""Formats rule files where they lie."""

from __future__ import annotations

from pathlib import Path

from kijun.editing.encoding import encoded_like, with_plain_line_ends
from kijun.editing.folder import read_if_there
from kijun.editing.starting import is_built_in_place
from kijun.files import bundled, write_file
from kijun.graph.folders import decoded_rule_text, pack_folders, packs_in
from kijun.language.formatter import formatted
from kijun.problems import refusal
from kijun.text import Text


def rule_files(target: Path) -> list[Path]:
    """The rule file itself, or those of the packs in a folder."""
    if target.is_file() and target.suffix == ".rule":
        return [target]
    if not target.is_dir():
        cause = Text(
            "規則のフォルダでも .rule ファイルでもありません。", "This is not a folder of rules or a .rule file."
        )
        raise refusal(target, cause, Text("場所を確かめてください。", "Check the path."))
    packs = packs_in(target)
    homes = [(target if (target / "pack.toml").is_file() else home, packs[home.name]) for home in pack_folders(target)]
    return [home / path for home, pack in homes for path in pack.files if path.endswith(".rule")]


def tidy(path: Path, named: Path | None) -> bool:
    """Whether the file's layout differs from the usual. It is rewritten only if `named`, the path that was asked for."""
    content = read_if_there(path) or b""
    text = with_plain_line_ends(decoded_rule_text(content, path))
    result = formatted(path.as_posix(), text)
    if result != text and named:
        in_checkout = (bundled("rules").parent / "pyproject.toml").is_file()
        if is_built_in_place(path) and not (in_checkout and is_built_in_place(named)):
            cause = Text("内蔵の規則は書き換えません。", "Built-in rules are not rewritten.")
            raise refusal(
                path, cause, Text("kijun rules init で写しを作ってください。", "Make a copy with: kijun rules init")
            )
        write_file(path.resolve(), encoded_like(content, result))
    return result != text
