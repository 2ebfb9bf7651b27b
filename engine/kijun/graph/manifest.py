"""pack.toml: which standard a pack is, and how its clauses are cited."""

from __future__ import annotations

import re
import tomllib
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from kijun.language.source import FORMAT
from kijun.problems import KijunError, refusal, suggest
from kijun.text import NO_TEXT, Text

_CERTAINTIES = ("stated", "inferred", "unknown")
_KEYS = ("format", "title", "short", "issuer", "year", "certainty", "note", "historical", "sources", "parts")


@dataclass(frozen=True)
class Transcription:
    file: str
    sha256: str


@dataclass(frozen=True, kw_only=True)
class Manifest:
    format: int
    title: Text
    short: Text
    issuer: Text
    year: int | None
    certainty: str
    note: Text
    historical: bool
    sources: Mapping[str, Transcription]  # the first is the default
    parts: Mapping[str, tuple[Text, ...]]

    def place(self, number: str) -> Text:
        """How a clause number is cited: 73.1 is 第73条(1)."""
        pieces = number.split(".")
        patterns = self.parts.get("main") if pieces[0][:1].isdigit() else None
        if len(pieces) > 1 and pieces[0] in self.parts:
            patterns = self.parts[pieces.pop(0)]
        if not patterns:
            return Text.same(number)
        filled = ((patterns[min(index, len(patterns) - 1)], piece) for index, piece in enumerate(pieces))
        return Text.join((Text(p.ja.replace("{}", piece), p.en.replace("{}", piece)) for p, piece in filled), "", "")


def read_toml(text: str, file: str, version: int, keys: Sequence[str]) -> dict[str, Any]:
    """A pack's TOML file, of this format or an earlier one, and with only these keys."""
    try:
        table = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        cause = Text(f"TOML として読めません（{error}）。", f"Not valid TOML ({error}).")
        raise refusal(file, cause, _toml_mend(text, str(error))) from None
    if type(table.get("format")) is not int or not 1 <= table["format"] <= version:
        raise refusal(
            file,
            Text(
                f"この kijun が読めるのは format = {version} までです。", f"This kijun reads up to format = {version}."
            ),
            Text(
                "format の行を書くか、kijun を更新してください。", "Add that line, or upgrade kijun for a later format."
            ),
        )
    for key in (key for key in table if key not in keys):
        raise refusal(file, Text(f"「{key}」という項目はありません。", f"Unknown key '{key}'."), suggest(key, keys))
    return table


def _toml_mend(text: str, error: str) -> Text:
    """What an IME or a word processor leaves behind is hard to see, so it is named."""
    place = re.search(r"line (\d+), column (\d+)", error)
    char = text.split("\n")[int(place[1]) - 1][int(place[2]) - 1 :][:1] if place else ""
    plain = '"' if char in ("“", "”") else unicodedata.normalize("NFKC", char)
    if plain != char and plain.isascii():
        return Text(
            f"「{char}」（U+{ord(char):04X}）を半角の「{plain}」にしてください。",
            f"Replace '{char}' (U+{ord(char):04X}) with a plain '{plain}'.",
        )
    if not char.isascii():
        return Text('日本語は "…" で囲んでください。', 'Put Japanese words in "…".')
    return Text("その行を直してください。", "Mend that line.")


def read_manifest(text: str, file: str) -> Manifest:
    table = read_toml(text, file, FORMAT, _KEYS)

    def wrong(key: str, form: str) -> KijunError:
        cause = Text(f"「{key}」がないか、書き方が違います。", f"'{key}' is missing or of the wrong form.")
        return refusal(file, cause, Text(f"例: {key} = {form}", f"Write: {key} = {form}"))

    def both(key: str, value: Any, first: str, second: str, kind: type, form: str) -> tuple[Any, Any]:
        if not (isinstance(value, dict) and all(isinstance(value.get(name), kind) for name in (first, second))):
            raise wrong(key, f"{{ {first} = {form}, {second} = {form} }}")
        return value[first], value[second]

    def words(key: str) -> Text:
        if table["format"] > 1 and isinstance(table.get(key), str):
            return Text.same(table[key])
        return Text(*both(key, table.get(key), "ja", "en", str, '"…"'))

    def typed(key: str, kind: type, default: Any, form: str) -> Any:
        if key in table and type(table[key]) is not kind:
            raise wrong(key, form)
        return table.get(key, default)

    def patterns(name: str, value: Any) -> tuple[Text, ...]:
        ja, en = both(f"parts.{name}", value, "ja", "en", list, '["{}", ".{}"]')
        return tuple(Text(str(first), str(second)) for first, second in zip(ja, en, strict=False))

    if table.get("certainty", "stated") not in _CERTAINTIES:
        raise wrong("certainty", " | ".join(f'"{word}"' for word in _CERTAINTIES))
    return Manifest(
        format=table["format"],
        title=words("title"),
        short=words("short"),
        issuer=words("issuer") if "issuer" in table else NO_TEXT,
        year=typed("year", int, None, "1931"),
        certainty=table.get("certainty", "stated"),
        note=words("note") if "note" in table else NO_TEXT,
        historical=typed("historical", bool, False, "true"),
        sources={
            name: Transcription(*both(f"sources.{name}", value, "file", "sha256", str, '"…"'))
            for name, value in typed("sources", dict, {}, "{ main = … }").items()
        },
        parts={name: patterns(name, value) for name, value in typed("parts", dict, {}, "{ main = … }").items()},
    )
