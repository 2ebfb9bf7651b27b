"""The templates and styles around a report's blocks."""

from __future__ import annotations

from functools import cache
from typing import Any

from jinja2 import Environment
from markupsafe import Markup

from kijun.files import bundled
from kijun.report.pieces import once, shortened
from kijun.typeset.symbols import words_html
from kijun.typeset.templates import environment_for


def render(template: str, lang: str, /, **context: Any) -> Markup:
    return Markup(_environment(lang).get_template(template).render(context))


def stylesheet(*names: str) -> str:
    return "".join((bundled("templates") / name).read_text(encoding="utf-8") for name in names)


def _css_string(text: str) -> Markup:
    return Markup('"{}"').format("".join(f"\\{ord(char):06x}" for char in text))


@cache
def _environment(lang: str) -> Environment:
    environment = environment_for("report")
    environment.filters.update(
        say=lambda text: words_html(text, lang),
        once=lambda text: once(text, lang),
        plain=lambda text: text.get(lang),
        shortened=shortened,
        css_string=_css_string,
    )
    environment.globals.update(lang=lang)
    return environment
