"""TOML and JSON documents, parsed and written."""

from __future__ import annotations

import datetime
import json
import re
import tomllib
from collections.abc import Mapping
from typing import Any, BinaryIO

from kijun.members import limits
from kijun.members.decoding import decoded_pieces
from kijun.members.numerals import quoted
from kijun.members.table import Tell
from kijun.problems import KijunError, refusal, suggest
from kijun.text import Text

_LONG_KEY = re.compile(rf"""(?m)^[ \t\[]*+(?:(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+\.[ \t]*+){{{limits.NESTING}}}""")


def document_text(stream: BinaryIO, name: str, tell: Tell) -> str:
    """Without the fence that comes along when it is copied from a page."""
    text = "".join(decoded_pieces(stream, name, tell))
    return fenced[1] if (fenced := re.fullmatch(r"\s*```\w*(\n.*\n)```\s*", text, re.DOTALL)) else text


def check_format(document: Mapping[str, Any], newest: int, name: str) -> int:
    number = document.get("format", 1)
    if not isinstance(number, int | float) or isinstance(number, bool) or number % 1 != 0 or number < 1:
        cause = Text("format には版の番号を書きます。", "'format' must be the number of a version.")
        raise refusal(name, cause, Text(f"format = {newest} と書いてください。", f"Write: format = {newest}"))
    if number > newest:
        cause = Text(
            f"新しい形式（format = {number}）です。この kijun が読めるのは {newest} までです。",
            f"This is in a newer format ({number}); this kijun reads up to {newest}.",
        )
        raise refusal(name, cause, Text("kijun を更新してください。", "Upgrade kijun."))
    return int(number)


def check_keys(table: Mapping[str, object], known: tuple[str, ...], place: str) -> None:
    for key in table:
        if key not in known:
            cause = Text(f"「{quoted(key)}」という項目はありません。", f"There is no key '{quoted(key)}' here.")
            raise refusal(place, cause, suggest(str(key), known))


def toml_key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else toml_value(key)


def toml_value(value: object) -> str:
    if isinstance(value, Mapping):
        pairs = (f"{toml_key(key)} = {toml_value(each)}" for key, each in value.items() if each is not None)
        return "{ " + ", ".join(pairs) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(toml_value, value)) + "]"
    if isinstance(value, bool | int | float):
        return repr(value).lower()
    if isinstance(value, datetime.date):
        return value.isoformat()
    return json.dumps("" if value is None else str(value), ensure_ascii=False).replace("\x7f", "\\u007f")


def parse_document(text: str, name: str, is_json: bool) -> object:
    def once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        table: dict[str, Any] = {}
        for key, value in pairs:
            if key in table:
                cause = Text(f"「{quoted(key)}」が 2 回書かれています。", f"The key '{quoted(key)}' is written twice.")
                place = f"{name}, {quoted(table['id'])}" if "id" in table else name
                raise refusal(place, cause, Text("一方を消してください。", "Remove one."))
            table[key] = value
        return table

    try:
        if not text.strip():
            return {}
        if is_json:
            document = json.loads(text, object_pairs_hook=once_each)
            json.dumps(document, ensure_ascii=False).encode()  # half of a surrogate pair could never be printed
            return document
        if _LONG_KEY.search(text):  # tomllib takes time as the square of its length
            raise RecursionError
        return tomllib.loads(text)
    except RecursionError:
        raise limits.too_deep(name) from None
    except ValueError as error:
        raise _syntax(text, name, error, "JSON" if is_json else "TOML") from error


def _syntax(text: str, name: str, error: ValueError, kind: str) -> KijunError:
    at = re.search(r"line (\d+),? column (\d+)", str(error))
    number, lines = int(at[1]) if at else 0, text.split("\n")
    reason = quoted(re.sub(r"(?: \(at |: line ).*", "", str(error)))
    line = quoted(lines[number - 1]) if 0 < number <= len(lines) else ""
    mend = Text(
        '単位付きの数や文字は "30 cm" のように半角の引用符で囲みます。',
        'Put text, and numbers with units, in quotes: "30 cm".',
    )
    if "overwrite" in reason:
        mend = Text(
            "同じ項目が 2 回あります。部材ごとに [[members]] を書いてください。",
            "A key comes twice. Start each member with [[members]].",
        )
    elif at and re.search("[\u3000\u00a0“”＝＂]", lines[number - 1] if line else ""):
        mend = Text(
            "全角の空白、＝、引用符を半角にしてください。",
            "Replace full-width and no-break spaces, ＝ and curly quotes with plain ones.",
        )
    elif kind == "JSON":
        mend = Text(
            "文字は引用符で囲みます。JSON には、注釈や最後の項目の後のコンマは書けません。",
            "Put text in quotes. JSON allows no comments, and no comma after the last item.",
        )
    return refusal(
        Text(f"{name} {number} 行目 {at[2]} 文字目", f"{name}, line {number}, column {at[2]}") if at else name,
        Text(f"{kind} として読めません（{reason}）。{line}", f"This is not valid {kind} ({reason}). {line}".strip()),
        mend,
    )
