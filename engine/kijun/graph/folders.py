"""Reads packs from folders."""

from __future__ import annotations

import codecs
from functools import cache
from pathlib import Path

from kijun.files import bundled, unreadable
from kijun.graph.pack import Pack
from kijun.problems import refusal
from kijun.text import Text

LARGEST_RULE_FILE = 2_000_000
MOST_RULE_FILES = 1_000
_NAMED_FILES = ("pack.toml", "glossary.toml")  # Notepad adds .txt, and Explorer hides it


@cache
def built_in_packs() -> dict[str, Pack]:
    return {path.name: Pack(path.name, pack_files(path), built_in=True) for path in pack_folders(bundled("rules"))}


def packs_in(folder: Path) -> dict[str, Pack]:
    """The packs in a folder, or the one that the folder is."""
    found = pack_folders(folder) if folder.is_dir() else []
    if not found:
        raise refusal(
            folder,
            Text(
                "規則のパック（pack.toml のあるフォルダ）がありません。",
                "No rule pack (a folder with a pack.toml) is here.",
            ),
            Text(
                "場所を確かめるか、kijun rules init で作ってください。",
                "Check the path, or make one with: kijun rules init",
            ),
        )
    return {path.name: pack_from(path.name, pack_files(path)) for path in found}


def pack_from(name: str, files: dict[str, str]) -> Pack:
    """A pack of these files; the built-in one itself if they are its files, unchanged."""
    pack = Pack(name, files)
    original = built_in_packs().get(name)
    return original if original and original.files == pack.files else pack


def pack_folders(folder: Path) -> list[Path]:
    if (folder / "pack.toml").is_file():
        return [folder.resolve()]
    # Rules that were skipped in silence could let a member pass, so any folder with rules in it counts.
    inside = sorted(path for path in folder.iterdir() if path.is_dir() and not path.name.startswith("."))
    for stray in folder.glob("*.rule"):
        raise refusal(
            stray,
            Text("この規則ファイルはどのパックにも入っていません。", "This rule file is in no pack."),
            Text("pack.toml のあるフォルダに移してください。", "Move it into a folder that has a pack.toml."),
        )
    return [path for path in inside if (path / "pack.toml").is_file() or any(path.glob("*.rule"))]


def pack_files(folder: Path) -> dict[str, str]:
    files: dict[str, str] = {}
    for path in folder.rglob("*"):
        inner = path.relative_to(folder)
        if any(part.startswith(".") for part in inner.parts) or not path.is_file():
            continue
        if path.name.lower().endswith((".rule.txt", ".rule")) and path.suffix != ".rule":
            cause = Text(
                "拡張子が .rule ではないため読まれません。", "This file would not be read: it does not end in .rule."
            )
            raise refusal(path, cause, Text("名前の末尾を .rule にしてください。", "Rename it to end in .rule."))
        if (meant := path.name.lower().removesuffix(".txt")) in _NAMED_FILES and meant != path.name:
            cause = Text("この名前では読まれません。", "This file would not be read under this name.")
            raise refusal(path, cause, Text(f"名前を {meant} にしてください。", f"Rename it to {meant}."))
        if path.suffix in (".rule", ".toml"):
            files[inner.as_posix()] = read_rule_text(path)
        if len(files) > MOST_RULE_FILES:
            cause = Text(f"ファイルが {MOST_RULE_FILES} 個を超えています。", f"More than {MOST_RULE_FILES} files.")
            raise refusal(folder, cause, Text("パックを分けてください。", "Split the pack."))
    if "pack.toml" not in files:
        cause = Text("このパックには pack.toml がありません。", "This pack has no pack.toml.")
        command = "kijun rules init DIR --new NAME"
        raise refusal(folder, cause, Text(f"ひな形は {command} で作れます。", f"To get one, run: {command}"))
    return files


def read_rule_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            content = file.read(LARGEST_RULE_FILE + 1)
    except OSError as error:
        raise unreadable(path, error) from None
    return decoded_rule_text(content, path)


def decoded_rule_text(content: bytes, path: Path | str) -> str:
    if len(content) > LARGEST_RULE_FILE:
        cause = Text("規則ファイルが 2 MB を超えています。", "The rule file is larger than 2 MB.")
        raise refusal(path, cause, Text("ファイルを分けてください。", "Split it into several files."))
    is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return content.decode("utf-16" if is_utf16 else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise refusal(
            f"{path}:{line}",
            Text("文字コードが UTF-8 ではありません。", "The file is not in UTF-8."),
            Text("「名前を付けて保存」で UTF-8 を選んでください。", "Save it again as UTF-8."),
        ) from None
