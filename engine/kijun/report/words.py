"""The report's own words, from the catalogues in templates/messages."""

from __future__ import annotations

import tomllib
from functools import cache

from kijun.files import bundled
from kijun.text import Text


@cache
def catalogue(lang: str) -> dict[str, str]:
    return tomllib.loads((bundled("templates") / "messages" / f"{lang}.toml").read_text(encoding="utf-8"))


@cache
def _plain(key: str) -> Text:
    return Text(catalogue("ja")[key], catalogue("en")[key])


def words(key: str, **fields: object) -> Text:
    def filled(lang: str) -> str:
        own = {name: field.get(lang) if isinstance(field, Text) else field for name, field in fields.items()}
        return catalogue(lang)[key].format(**own)

    return Text(filled("ja"), filled("en")) if fields else _plain(key)
