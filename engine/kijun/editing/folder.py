"""The files of a working folder. Every path is checked to stay inside it, through links too."""

from __future__ import annotations

import hashlib
import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from kijun.editing.starting import DEVICE_NAMES, is_built_in_place
from kijun.files import write_file
from kijun.graph.pack import PACK_NAME
from kijun.problems import KijunError, refusal
from kijun.text import Text

FORMAT = 1
_PART = re.compile(r'[^./\\:*?"<>|\x00-\x1f\ud800-\udfff][^/\\:*?"<>|\x00-\x1f\ud800-\udfff]{0,99}(?<![. ])')


class Folder:
    def __init__(self, root: Path) -> None:
        self.root = root.resolve()

    def inside(self, *parts: str) -> Path:
        path = self.root.joinpath(*parts)
        try:
            real = path.resolve()
        except (OSError, RuntimeError):
            real = None  # links that go round in a circle
        if real is None or not real.is_relative_to(self.root):
            raise refusal(
                path,
                Text("作業フォルダの外を指しています。", "This leads outside the working folder."),
                Text(
                    "リンクをやめ、実体を作業フォルダに置いてください。", "Put the file itself here in place of a link."
                ),
            )
        if is_built_in_place(real):
            cause = Text("ここは内蔵の規則の場所です。", "This is where the built-in rules are kept.")
            raise refusal(path, cause, Text("別の作業フォルダを使ってください。", "Use another working folder."))
        return real

    def read(self, *parts: str) -> bytes | None:
        return read_if_there(self.inside(*parts))

    def write(self, content: bytes | None, *parts: str) -> None:
        """None removes the file."""
        path = self.inside(*parts)
        if content is not None:
            write_file(path, content)
            return
        try:
            path.unlink(missing_ok=True)
        except OSError as error:
            raise _failed(path, error) from None

    def read_note(self, keys: Mapping[str, type], *parts: str) -> dict[str, Any] | None:
        """What `write_note` wrote."""
        if (content := self.read(*parts)) is None:
            return None
        try:
            note = json.loads(content)
        except (ValueError, RecursionError):
            note = None
        if (
            isinstance(note, dict)
            and note.get("format") == FORMAT
            and all(isinstance(note.get(key), kind) for key, kind in keys.items())
        ):
            return note
        raise refusal(
            self.inside(*parts),
            Text(
                "壊れているか、新しい kijun が書いたファイルです。", "This file is damaged, or a later kijun wrote it."
            ),
            Text("kijun を更新するか、このファイルを消してください。", "Upgrade kijun, or remove this file."),
        )

    def write_note(self, note: Mapping[str, object], *parts: str) -> None:
        self.write(json.dumps({"format": FORMAT, **note}, indent=1).encode(), *parts)


def is_plain_name(part: str) -> bool:
    """Whether one file or folder can have this name on every system."""
    return bool(_PART.fullmatch(part)) and part.split(".")[0].lower() not in DEVICE_NAMES


def split_name(file: str) -> tuple[str, str]:
    """The pack, and the path inside it, of a file that may be edited."""
    pack, _, inner = file.partition("/")
    is_plain = all(map(is_plain_name, inner.split("/")))
    if PACK_NAME.fullmatch(pack) and is_plain and (inner.endswith(".rule") or inner == "pack.toml"):
        return pack, inner
    cause = Text(
        "編集できる規則ファイルの名前ではありません。", "This is not the name of a rule file that can be edited."
    )
    raise refusal(file[:200], cause, Text("例: office/clauses.rule", "For example: office/clauses.rule"))


def read_if_there(path: Path) -> bytes | None:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        return None
    except OSError as error:
        raise _failed(path, error) from None


def digest_of(content: bytes | None) -> str:
    return "" if content is None else hashlib.sha256(content).hexdigest()


def _failed(path: Path, error: OSError) -> KijunError:
    cause = Text(f"ファイルを扱えません（{error.strerror}）。", f"The file cannot be used ({error.strerror}).")
    return refusal(
        path,
        cause,
        Text("ほかで開いていれば閉じ、権限を確かめてください。", "Close it elsewhere, and check its permissions."),
    )
