"""The templates that turn the document model into HTML."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cache
from typing import Any

from jinja2 import Environment
from markupsafe import Markup

from kijun.evaluate.status import Status
from kijun.files import bundled
from kijun.graph.model import Cite
from kijun.language.source import display_width
from kijun.report.model import Brief
from kijun.report.words import words
from kijun.text import Text
from kijun.typeset.boxes import width_of
from kijun.typeset.ratio import ratio_text
from kijun.typeset.symbols import words_html
from kijun.typeset.templates import environment_for

_MOST_NAMES = 30
_STANDARD = re.compile(r"\D+ \d{4} ")


def render(template: str, lang: str, /, **context: Any) -> Markup:
    return Markup(_environment(lang).get_template(template).render(context))


def stylesheet(*names: str) -> str:
    return "".join((bundled("templates") / name).read_text(encoding="utf-8") for name in names)


def anchor(clause_id: str) -> str:
    return "clause-" + re.sub(r"[^A-Za-z0-9.]", lambda match: f"_{ord(match[0]):x}", clause_id)


def member_name(brief: Brief) -> str:
    return f"{brief.id}（{brief.case}）" if brief.case else brief.id


def _names(briefs: Iterable[Brief]) -> Text:
    names = list(dict.fromkeys(map(member_name, briefs)))
    listed = ", ".join(names[:_MOST_NAMES])
    return Text.same(f"{listed} … (+{len(names) - _MOST_NAMES})" if len(names) > _MOST_NAMES else listed)


def _citation(cite: Cite, previous: Cite | None, lang: str) -> str:
    """After another of the same standard, without the name and year that they share."""
    label = cite.label.get(lang)
    named = _STANDARD.match(label)
    return label[named.end() :] if named and previous and previous.label.get(lang).startswith(named[0]) else label


def _shortened(text: str, columns: int) -> str:
    """A running head has one line."""
    kept = " ".join(text.split())
    if display_width(kept) <= columns:
        return kept
    kept = kept[:columns]
    while display_width(kept) > columns - 2:
        kept = kept[:-1]
    return f"{kept}…"


def _css_string(text: str) -> Markup:
    return Markup('"{}"').format("".join(f"\\{ord(char):06x}" for char in text))


@cache
def _environment(lang: str) -> Environment:
    environment = environment_for("report")
    environment.filters.update(
        say=lambda text: words_html(text, lang),
        once=lambda text: text.en if lang == "en" else text.ja,  # where there is room for one language only
        plain=lambda text: text.get(lang),
        anchor=anchor,
        citation=lambda cite, previous: _citation(cite, previous, "en" if lang == "en" else "ja"),
        width=width_of,
        shortened=_shortened,
        css_string=_css_string,
        names=_names,
        member_name=member_name,
    )
    environment.globals.update(
        lang=lang,
        words=words,
        t=lambda key, **fields: words_html(words(key, **fields), lang),
        ratio_text=ratio_text,
        Status=Status,
    )
    return environment
