"""Starts a folder of rules: a copy of a built-in pack, or an empty pack. Nothing is ever overwritten."""

from __future__ import annotations

import os
import shutil
from collections.abc import Mapping
from pathlib import Path
from string import Template

from kijun.editing.changes import toml_string
from kijun.editing.typed_text import plain_words
from kijun.files import bundled, patiently, write_file
from kijun.graph.folders import built_in_packs
from kijun.graph.pack import Pack
from kijun.problems import refusal
from kijun.text import Text

FIRST_FILE = "clauses.rule"
LONGEST_NAME = 60
DEVICE_NAMES = {"con", "prn", "aux", "nul", *(f"{port}{digit}" for port in ("com", "lpt") for digit in range(10))}


def copy_built_in(name: str, folder: Path) -> None:
    _create(folder / name, {path: text.encode() for path, text in built_in_packs()[name].files.items()})


def start_pack(name: str, folder: Path, title: Text | None = None) -> None:
    """Makes `folder/name`, which loads, and holds a guide in comments."""
    Pack(name, {})  # refuses a name that a pack cannot have
    if name in built_in_packs() or name in DEVICE_NAMES or len(name) > LONGEST_NAME:
        raise refusal(
            name,
            Text(
                "この名前は内蔵のパックか Windows が使っているか、長すぎます。",
                "This name is taken by a built-in pack or by Windows, or is too long.",
            ),
            Text("別の名前にしてください。", "Choose another name."),
        )
    words = title or Text.same(name)
    titles = {lang: toml_string(plain_words(words.get(lang), Text("題名", "Title"))) for lang in ("ja", "en")}
    home = bundled("templates") / "new-pack"
    manifest = Template((home / "pack.toml").read_text(encoding="utf-8")).substitute(titles)
    _create(folder / name, {"pack.toml": manifest.encode(), FIRST_FILE: (home / FIRST_FILE).read_bytes()})


def is_built_in_place(path: Path) -> bool:
    return path.resolve().is_relative_to(bundled("rules").resolve())


def _create(folder: Path, files: Mapping[str, bytes]) -> None:
    """The folder appears whole or not at all: half a pack would load, and lack clauses."""
    if is_built_in_place(folder):
        cause = Text("ここは内蔵の規則の場所です。", "This is where the built-in rules are kept.")
        raise refusal(folder.parent, cause, Text("別のフォルダを指定してください。", "Choose another folder."))
    if os.path.lexists(folder):
        cause = Text("すでにあります。上書きはしません。", "This exists already, and is not overwritten.")
        raise refusal(folder, cause, Text("別の名前か場所にしてください。", "Choose another name or place."))
    scratch = folder.with_name(f".kijun-{os.urandom(6).hex()}")
    try:
        scratch.mkdir(parents=True)
        for path, content in files.items():
            write_file(scratch / path, content)
        patiently(lambda: scratch.rename(folder))
    except OSError as error:
        cause = Text(f"作れません（{error.strerror}）。", f"Cannot be made ({error.strerror}).")
        raise refusal(
            folder, cause, Text("場所と権限を確かめてください。", "Check the path and its permissions.")
        ) from None
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
