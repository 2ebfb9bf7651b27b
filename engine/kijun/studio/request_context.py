"""One request: its language, and the templates that answer it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any
from urllib.parse import quote

from fastapi import Body, Depends, Request
from jinja2 import Environment

from kijun.evaluate.status import Status
from kijun.graph.model import full_label
from kijun.studio.folder_state import Desk
from kijun.studio.schemas import choices_of, hint_of, kind_of, shown_symbol
from kijun.text import Text
from kijun.typeset.ratio import ratio_text
from kijun.typeset.symbols import symbol_html, unit_html
from kijun.typeset.templates import environment_for

Answer = dict[str, Any]
Word = Annotated[str, Body(embed=True)]  # one key of the JSON that a page sends


@dataclass(frozen=True)
class Visit:
    desk: Desk
    lang: str

    def html(self, template: str, **context: object) -> str:
        return _environment(self.lang).get_template(template).render(context)


async def visit_of(request: Request) -> Visit:
    desk, lang = request.app.state.desk, request.query_params.get("lang")
    return Visit(desk, lang if lang in ("ja", "en") else desk.lang)


Visiting = Annotated[Visit, Depends(visit_of)]


def link(*parts: str) -> str:
    """An address within the page, as js/main.js reads it."""
    return "#" + "/".join(quote(part, safe=":") for part in parts)


@cache
def _environment(lang: str) -> Environment:
    def say(words: Text | str, en: str = "") -> str:
        return (words if isinstance(words, Text) else Text(words, en)).get(lang)

    environment = environment_for("studio")
    filters: dict[str, Callable[..., object]] = {"symbol": symbol_html, "unit": unit_html, "label": full_label}
    environment.filters.update(filters)
    environment.globals.update(lang=lang, t=say, link=link, ratio_text=ratio_text, Status=Status)
    environment.globals.update(kind_of=kind_of, hint_of=hint_of, choices_of=choices_of, shown_symbol=shown_symbol)
    return environment
