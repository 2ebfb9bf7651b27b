"""A pack's changes.toml: who changed what, when and why."""

from __future__ import annotations

import json
import tomllib
from dataclasses import dataclass
from typing import Any

from kijun.graph.pack import Pack
from kijun.problems import KijunError, refusal
from kijun.text import Text

LOG_FILE = "changes.toml"
FORMAT = 1


@dataclass(frozen=True)
class Entry:
    date: str  # 2026-04-01
    by: str
    reason: str
    file: str  # inside the pack
    what: tuple[Text, ...]  # a sentence for each difference: article, quantity, before and after


def recorded_changes(pack: Pack) -> tuple[Entry, ...]:
    """Oldest first. Edits made in a text editor are not recorded, so an edited pack may have none."""
    return read_log(pack.files.get(LOG_FILE, ""), f"{pack.name}/{LOG_FILE}")


def read_log(text: str, file: str) -> tuple[Entry, ...]:
    if not text.strip():
        return ()
    try:
        table = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise _unreadable(file, str(error)) from None
    if table.get("format") != FORMAT:
        raise refusal(
            file,
            Text(
                f"この kijun が読める変更記録は format = {FORMAT} です。",
                f"This kijun reads records of changes of format = {FORMAT}.",
            ),
            Text(
                "format の行を書くか、kijun を更新してください。", "Add that line, or upgrade kijun for a later format."
            ),
        )
    try:
        return tuple(_entry(each) for each in table.get("changes", []))
    except (KeyError, TypeError, AttributeError):
        raise _unreadable(file, "[[changes]]: date, by, reason, what = [{ ja, en }]") from None


def with_entry(text: str, entry: Entry, file: str) -> str:
    """The log with one more entry. What it already says stays as written."""
    earlier = read_log(text, file)
    what = "".join(f"  {{ ja = {toml_string(each.ja)}, en = {toml_string(each.en)} }},\n" for each in entry.what)
    keys = "".join(f"{key} = {toml_string(getattr(entry, key))}\n" for key in ("date", "by", "reason", "file"))
    head = text.rstrip("\n") if text.strip() else f"format = {FORMAT}"
    longer = f"{head}\n\n[[changes]]\n{keys}what = [\n{what}]\n"
    if read_log(longer, file) != (*earlier, entry):
        raise _unreadable(file, "[[changes]]")
    return longer


def _entry(table: dict[str, Any]) -> Entry:
    what = tuple(Text(str(each["ja"]), str(each["en"])) for each in table.get("what", []))
    return Entry(str(table["date"]), str(table["by"]), str(table["reason"]), str(table.get("file", "")), what)


def toml_string(text: str) -> str:
    # JSON's escapes are TOML's, except that TOML also forbids a bare DEL.
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _unreadable(file: str, detail: str) -> KijunError:
    cause = Text(f"変更記録として読めません（{detail}）。", f"Not a record of changes ({detail}).")
    return refusal(file, cause, Text("その箇所を直してください。", "Mend that part."))
