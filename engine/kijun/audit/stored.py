"""The files of a record as they are stored. Nothing in them is trusted."""

from __future__ import annotations

import json
from pathlib import PureWindowsPath
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError

from kijun.audit.files import RECORD
from kijun.graph.folders import pack_from
from kijun.graph.pack import PACK_NAME, Pack
from kijun.problems import KijunError, refusal
from kijun.report.record import FORMAT
from kijun.text import Text

ASK_AGAIN = Text("作成者から元の PDF を受け取り直してください。", "Ask its author for the original PDF.")


class _Strict(BaseModel):
    model_config = ConfigDict(strict=True, frozen=True)


class StoredPack(_Strict):
    built_in: bool
    files: dict[str, str]


class StoredOptions(_Strict):
    lang: str = "both"
    units: str = "both"
    detail: str = "all"
    wanted: str | None = None
    templates: str | None = None


class StoredRecord(_Strict):
    versions: dict[str, str]
    options: StoredOptions
    results_sha256: str
    inputs: dict[str, Any]
    rules: dict[str, StoredPack]

    def packs(self) -> dict[str, Pack]:
        return {name: pack_from(name, pack.files) for name, pack in self.rules.items()}


class StoredHead(_Strict):
    fingerprint: str
    layout: str | None
    document: dict[str, str]


class StoredPage(_Strict):
    digests: dict[str, str]
    text: list[str]
    marks: list[tuple[str, str, list[int]]]  # a path into the results, a unit, and positions in `text`


def read_record(content: bytes, place: object) -> StoredRecord:
    try:
        document = json.loads(content)
        version = document.get("format") if isinstance(document, dict) else None
        if isinstance(version, int) and version > FORMAT:
            cause = Text(
                f"記録の形式 {version} はこの kijun より新しいものです。",
                f"Its record is in format {version}, newer than this kijun.",
            )
            raise refusal(place, cause, Text("kijun を更新してください。", "Update kijun."))
        if version != FORMAT:
            raise _damaged(place, "format")
        record = StoredRecord.model_validate(document)
    except ValidationError as error:
        raise _damaged(place, ".".join(map(str, error.errors()[0]["loc"]))) from None
    except (ValueError, RecursionError):
        raise _damaged(place, "JSON") from None
    for name, pack in record.rules.items():
        for path in ("", *pack.files):
            if not PACK_NAME.fullmatch(name) or _leaves_its_folder(path):
                shown = repr(f"{name}/{path}"[:200])
                cause = Text(
                    f"記録に、フォルダの外を指すパス {shown} があります。",
                    f"Its record names a path outside its folder: {shown}.",
                )
                raise refusal(place, cause, ASK_AGAIN)
    return record


def _leaves_its_folder(path: str) -> bool:
    """Read as Windows would, which takes both kinds of slash, and drops spaces after dots."""
    windows = PureWindowsPath(path)
    return bool(windows.anchor) or any(not part.strip(". ") for part in windows.parts)


def _damaged(place: object, where: str) -> KijunError:
    where = f"{RECORD.name}: {where[:200]}"
    return refusal(place, Text(f"記録が壊れています（{where}）。", f"Its record is damaged ({where})."), ASK_AGAIN)
