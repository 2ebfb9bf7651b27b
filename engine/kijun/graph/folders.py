"""Reads packs from folders."""

from __future__ import annotations

import codecs
import re
from functools import cache
from pathlib import Path

from kijun.files import bundled, unreadable
from kijun.graph.pack import Pack
from kijun.problems import KijunError, refusal
from kijun.text import Text

LARGEST_RULE_FILE = 2_000_000
MOST_RULE_FILES = 1_000
_NAMED_FILES = ("pack.toml", "glossary.toml")  # Notepad adds .txt, and Explorer hides it
_MISNAMED = (".txt", ".rules", "")  # endings that a rule file gets by mistake, unlike a backup's
_CLAUSE_HEAD = re.compile(rb'^(?:\xef\xbb\xbf)?(?:clause|calc)\s+\S+\s+"', re.MULTILINE)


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
    for stray in filter(_holds_rules, folder.iterdir()):
        raise refusal(
            stray,
            Text("この規則ファイルはどのパックにも入っていません。", "This rule file is in no pack."),
            Text("pack.toml のあるフォルダに移してください。", "Move it into a folder that has a pack.toml."),
        )
    found = [path for path in inside if (path / "pack.toml").is_file() or any(path.glob("*.rule"))]
    for manifest in (each for path in inside if path not in found for each in path.glob("*/pack.toml")):
        raise _too_deep(manifest.parent, folder)
    return found


def _holds_rules(path: Path) -> bool:
    if path.name.startswith(".") or not path.is_file():
        return False
    if path.name.lower().endswith((".rule.txt", ".rule")):
        return True
    return path.suffix.lower() in _MISNAMED and _CLAUSE_HEAD.search(_start_of(path)) is not None


def _too_deep(pack: Path, home: Path) -> KijunError:
    return refusal(
        pack,
        Text("この場所ではパックとして読まれません。", "This would not be read as a pack where it is."),
        Text(
            f"{home} の直下に移すか、パックのすぐ上のフォルダを指定してください。",
            f"Move it directly into {home}, or name the folder just above it.",
        ),
    )


def pack_files(folder: Path) -> dict[str, str]:
    files: dict[str, str] = {}
    for path in folder.rglob("*"):
        inner = path.relative_to(folder)
        if any(part.startswith(".") for part in inner.parts) or not path.is_file():
            continue
        if path.name == "pack.toml" and path.parent != folder:
            raise _too_deep(path.parent, folder.parent)
        if path.suffix != ".rule" and _holds_rules(path):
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
    return decoded_rule_text(_start_of(path), path)


def _start_of(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(LARGEST_RULE_FILE + 1)
    except OSError as error:
        raise unreadable(path, error) from None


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
