"""Writes out the project and the rules that a report carries."""

from __future__ import annotations

import os
import re
import shutil
import unicodedata
from pathlib import Path, PurePosixPath

from kijun.audit.stored import ASK_AGAIN, StoredRecord
from kijun.files import write_file
from kijun.members.project import project_toml
from kijun.problems import refusal
from kijun.text import Text

PROJECT, RULES = "project.toml", "rules"
_MOST_FILES, _LONGEST_PATH = 10_000, 250
# Devices, streams (a.rule:x), and names that Windows would change.
_UNSAFE_NAME = re.compile(
    r'^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\.|$)|[\x00-\x1f\ud800-\udfff\\:*?"<>|]|[. ]$|^$',
    re.IGNORECASE,
)


def extract(record: StoredRecord, folder: Path) -> None:
    """Makes `project.toml` and `rules` in the folder; nothing, if either is there already."""
    files = {
        f"{RULES}/{name}/{path}": text for name, pack in record.rules.items() for path, text in pack["files"].items()
    }
    seen = {_folded(str(parent)) for path in files for parent in PurePosixPath(path[:_LONGEST_PATH]).parents}
    for path in files:
        folded = _folded(path)
        is_unsafe = any(map(_UNSAFE_NAME.search, path.split("/"))) or not path.endswith((".rule", ".toml"))
        if is_unsafe or folded in seen or len(files) > _MOST_FILES or len(path) > _LONGEST_PATH:
            shown = repr(path[:200])
            raise refusal(
                folder,
                Text(
                    f"記録にあるファイル名 {shown} は安全に書き出せません。",
                    f"The record names a file that cannot be written safely: {shown}.",
                ),
                ASK_AGAIN,
            )
        seen.add(folded)
    for taken in (folder / name for name in (PROJECT, RULES) if os.path.lexists(folder / name)):
        raise refusal(
            taken,
            Text("すでにあります。上書きはしません。", "This exists already, and is not overwritten."),
            Text("新しいフォルダを指定してください。", "Name a new folder."),
        )
    try:
        project = project_toml(record.inputs)
    except (AttributeError, LookupError, TypeError, ValueError, RecursionError):
        raise refusal(
            folder, Text("記録の入力が壊れています。", "The inputs in the record are damaged."), ASK_AGAIN
        ) from None
    try:
        for path, text in (*files.items(), (PROJECT, project)):
            write_file(folder / path, text.encode(errors="replace"))
    except BaseException:
        shutil.rmtree(folder / RULES, ignore_errors=True)
        raise


def _folded(path: str) -> str:
    """The same for two names that Windows or macOS takes for one."""
    return unicodedata.normalize("NFC", path).casefold()
