"""The files of a record as they are stored. Nothing in them is trusted."""

from __future__ import annotations

import json
from dataclasses import dataclass
from pathlib import PureWindowsPath
from typing import Any

from kijun.audit.files import RECORD
from kijun.graph.folders import pack_from
from kijun.graph.pack import PACK_NAME, Pack
from kijun.problems import KijunError, refusal
from kijun.report.record import FORMAT
from kijun.text import Text

ASK_AGAIN = Text("作成者から元の PDF を受け取り直してください。", "Ask its author for the original PDF.")
_MAYBE_TEXT = str | None
# A dict gives the shape under each key, `str` standing for any key; a list, that of its items; a tuple, that of each item.
_RECORD = {
    "format": int,
    "versions": {str: str},
    "options": {"wanted": _MAYBE_TEXT, "templates": _MAYBE_TEXT, str: str | bool | int | None},
    "results_sha256": str,
    "inputs": dict,
    "rules": {str: {"built_in": bool, "files": {str: str}}},
}
_HEAD = {"fingerprint": str, "layout": _MAYBE_TEXT, "document": {str: str}}
_PAGE = {"digests": {str: str}, "text": [str], "marks": [(str, str, [int])]}


class Misshapen(ValueError):
    """Its argument is the place."""


@dataclass(frozen=True)
class StoredRecord:
    format: int
    versions: dict[str, str]
    options: dict[str, Any]
    results_sha256: str
    inputs: dict[str, Any]
    rules: dict[str, dict[str, Any]]  # `built_in` and `files`

    @property
    def wanted(self) -> str | None:
        return self.options.get("wanted")

    def packs(self) -> dict[str, Pack]:
        return {name: pack_from(name, pack["files"]) for name, pack in self.rules.items()}


@dataclass(frozen=True)
class StoredHead:
    fingerprint: str
    layout: str | None
    document: dict[str, str]


@dataclass(frozen=True)
class StoredPage:
    digests: dict[str, str]
    text: list[str]
    marks: list[tuple[str, str, list[int]]]  # a path into the results, a unit, and positions in `text`
    reading: list[int] | None = None  # the positions of the body's text, in the order of the HTML; not in format 1


def read_head(line: bytes) -> StoredHead:
    return StoredHead(**_shaped(json.loads(line), _HEAD))


def read_page(line: bytes) -> StoredPage:
    page = json.loads(line)
    return StoredPage(**_shaped(page, _PAGE | {"reading": [int]} if "reading" in page else _PAGE))


def read_record(content: bytes, place: object) -> StoredRecord:
    try:
        document = json.loads(content)
        version = document.get("format") if isinstance(document, dict) else None
        if not isinstance(version, int) or version < 1:
            raise Misshapen("format")
        if version > FORMAT:
            cause = Text(
                f"記録の形式 {version} はこの kijun より新しいものです。",
                f"Its record is in format {version}, newer than this kijun.",
            )
            raise refusal(place, cause, Text("kijun を更新してください。", "Update kijun."))
        record = StoredRecord(**_shaped(document, _RECORD))
    except Misshapen as error:
        raise _damaged(place, str(error)) from None
    except (ValueError, RecursionError):
        raise _damaged(place, "JSON") from None
    for name, pack in record.rules.items():
        for path in ("", *pack["files"]):
            if not PACK_NAME.fullmatch(name) or _leaves_its_folder(path):
                shown = repr(f"{name}/{path}"[:200])
                cause = Text(
                    f"記録に、フォルダの外を指すパス {shown} があります。",
                    f"Its record names a path outside its folder: {shown}.",
                )
                raise refusal(place, cause, ASK_AGAIN)
    return record


def _shaped(thing: Any, shape: Any, *where: object) -> Any:
    """Without the keys that the shape does not know. Importing pydantic would be a tenth of a verification."""
    if isinstance(shape, dict) and isinstance(thing, dict):
        keys = thing if str in shape else shape
        return {key: _shaped(thing.get(key), shape.get(key, shape.get(str)), *where, key) for key in keys}
    if isinstance(shape, list | tuple) and isinstance(thing, list):
        shapes = shape * len(thing) if isinstance(shape, list) else shape
        if len(shapes) == len(thing):
            return [
                item if type(item) is due else _shaped(item, due, *where)
                for item, due in zip(thing, shapes, strict=True)
            ]
    elif not isinstance(shape, dict | list | tuple) and isinstance(thing, shape):
        return thing
    raise Misshapen(".".join(map(str, where)))


def _leaves_its_folder(path: str) -> bool:
    """Read as Windows would, which takes both kinds of slash, and drops spaces after dots."""
    windows = PureWindowsPath(path)
    return bool(windows.anchor) or any(not part.strip(". ") for part in windows.parts)


def _damaged(place: object, where: str) -> KijunError:
    where = f"{RECORD.name}: {where[:200]}"
    return refusal(place, Text(f"記録が壊れています（{where}）。", f"Its record is damaged ({where})."), ASK_AGAIN)
