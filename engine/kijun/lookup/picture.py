"""A clause between those that it rests on and those that rest on it, as SVG whose boxes are links."""

from __future__ import annotations

from collections.abc import Callable

from markupsafe import Markup

from kijun.language.source import display_width
from kijun.language.statements import Block
from kijun.lookup.clause import Clause
from kijun.text import Text

_WIDTH, _HEIGHT, _PITCH, _GAP = 240, 40, 48, 60
_MOST = 8  # on one side; the page lists them all
_LETTERS = 36  # half-width, in a box


def dependency_svg(clause: Clause, lang: str, link: Callable[[str], str]) -> Markup:
    """Arrows follow the numbers; a dashed one is an amendment. Empty if the clause stands alone."""
    related = clause.related
    sides = [
        [
            *((each, True) for each in related[amending]),
            *((each, False) for each in sorted(related[using], key=lambda b: b.is_calc)),
        ]
        for amending, using in (("amended_by", "uses"), ("amends", "used_by"))
    ]
    if not any(sides):
        return Markup()
    height = _PITCH * min(max(map(len, sides)), _MOST + 1)
    centre = _WIDTH + _GAP if sides[0] else 1
    parts = [_box(clause.block, centre, height / 2, lang, "here")]
    for side, x in zip(sides, (1, centre + _WIDTH + _GAP), strict=True):
        shown = side if len(side) <= _MOST + 1 else side[:_MOST]
        top = (height - _PITCH * (min(len(side), _MOST + 1) - 1)) / 2
        for index, (block, amends) in enumerate(shown):
            y = top + index * _PITCH
            ends = ((x + _WIDTH, y), (centre, height / 2)) if x < centre else ((centre + _WIDTH, height / 2), (x, y))
            parts += [
                _arrow(*ends, amends),
                Markup('<a href="{}">{}</a>').format(link(block.id), _box(block, x, y, lang)),
            ]
        if hidden := len(side) - len(shown):
            words = Text(f"ほか {hidden} 件", f"and {hidden} more").get(lang)
            parts.append(Markup('<text x="{}" y="{}">{}</text>').format(x + 10, top + _MOST * _PITCH, words))
    width = centre + _WIDTH + (_WIDTH + _GAP if sides[1] else 0) + 2
    frame = '<svg xmlns="http://www.w3.org/2000/svg" class="dependencies" width="{0}" viewBox="0 0 {0} {1}" aria-label="{2}">{3}</svg>'
    return Markup(frame).format(width, height, Text("依存関係", "Dependencies").get(lang), Markup().join(parts))


def _box(block: Block, x: float, y: float, lang: str, style: str = "") -> Markup:
    title = block.title.text.get(lang)
    return Markup(
        '<g class="{}" transform="translate({} {})"><title>{}</title><rect width="{}" height="{}" rx="5"/>'
        '<text class="id" x="9" y="15">{}</text><text x="9" y="32">{}</text></g>'
    ).format(style, x, y - _HEIGHT / 2, title, _WIDTH, _HEIGHT, _cut(block.public_name), _cut(title))


def _arrow(start: tuple[float, float], end: tuple[float, float], amends: bool) -> Markup:
    (x0, y0), (x, y) = start, end
    curve = f"M{x0} {y0}C{x0 + _GAP / 2} {y0} {x - _GAP / 2} {y} {x - 7} {y}"
    return Markup('<path class="{}" d="{}"/><path class="head" d="M{} {}l-8 -4v8z"/>').format(
        "amends" if amends else "uses", curve, x, y
    )


def _cut(words: str) -> str:
    if display_width(words) <= _LETTERS:
        return words
    return next(words[:end] for end in range(_LETTERS, 0, -1) if display_width(words[:end]) <= _LETTERS - 2) + "…"
