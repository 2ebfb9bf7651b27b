"""Parses one statement with lark, and words its syntax errors."""

from __future__ import annotations

import re
import unicodedata
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import platformdirs
from lark import Lark, Token, Tree, UnexpectedInput, UnexpectedToken

from kijun.language.habits import mend_of_habit
from kijun.language.source import FORMAT, Span, error_at
from kijun.problems import KijunError, suggest
from kijun.text import Text
from kijun.units import UnitError, parse_unit

LONGEST_STATEMENT = 20_000
DEEPEST_FORMULA = 100

_THOUSANDS = re.compile(r"\b[0-9]{1,3}(?:,[0-9]{3})+\b")
_LAST_NUMBER = re.compile(r"(?<![\w.])([0-9][0-9.]*) *$")
_LABEL = '"日本語" / "English"'
_FORMS = {
    "top": {
        "clause": f"clause 73.1 {_LABEL}",
        "calc": f"calc beam {_LABEL}",
        "shared": f"shared b [cm] > 0 {_LABEL}",
    },
    "item": {
        "source": "source provision, shall, page 62",
        "summary": f"summary {_LABEL}",
        "cited": f"cited as {_LABEL}",
        "uses": "uses 73.1, 74",
        "extends": "extends rc1931:rect",
        "input": f"input b [cm] > 0 {_LABEL}",
        "decide": f"decide phi > 0, <= 1 {_LABEL}",
        "confirm": f"confirm cured {_LABEL}",
        "scope": f"scope l / b <= 30 {_LABEL}",
        "check": f"check stress {_LABEL}: sigma <= sigma_a",
        "checks": "checks stress, 57.1",
        "amend": "amend sigma_a when seismic: times 1.5",
        "apply": "apply 26.2 as x with l = l_x",
        "catalogue": f"catalogue shape {_LABEL}",
        "results": "results k, sigma_c",
        "drawing": f"drawing {_LABEL}",
        "erratum": "erratum certain, lines 120, affects k",
        "gap": f"gap {_LABEL}",
        "derived": f"derived 0.7854 {_LABEL}",
        "example": f"example {_LABEL}",
        "for": f"for each plates where h > 0, sorted by y as thick {_LABEL}",
        "require": f"require fits {_LABEL}: As < b * d",
        "notice": f"notice slender {_LABEL} when l / b > 25",
        "omits": f"omits {_LABEL}",
        "harms": "harms M, S",
        "helps": "helps As, sigma_28",
        "per": "per case M, S",
        "group": f"group {_LABEL}: b, h",
        "chapter": f"chapter {_LABEL}: k, j, concrete",
        "detailing": f"detailing {_LABEL}: gaps, cover",
        "shows": "shows outer",
    },
    "detail": {
        "=": "= sigma_28 / 3, at most 65 [kgf/cm2]  when b > 0",
        "source": "source equation 2, lines 1730-1734",
        "cites": "cites 73.1",
        "symbol": 'symbol "A_s"',
        "option": f"option slab {_LABEL}",
        "bars": "bars sum bar_area of bar.1 over b",
        "topic": f"topic young_steel {_LABEL}",
        "empirical": "empirical h in [m]",
        "at": "at most 65 [kgf/cm2]",
        "table": "table by grade across t [mm]",
        "text": 'text "…"',
        "used": 'used "…"',
        "evidence": f"evidence {_LABEL}",
        "supply": f"supply F [kgf/cm2] > 0 {_LABEL}",
        "given": "given b = 30 [cm], seismic = yes",
        "expect": "expect k = 0.405, stress is ok",
        "field": f"field b [cm] > 0 {_LABEL}",
        "excuses": "excuses height",
    },
}
_USUAL_FORM = {
    "item": f"sigma_a [kgf/cm2] {_LABEL}",
    "draw": "line (0, 0), (b, h)",
    "key_cell": "| slab, beam | > 40 and <= 100 | any |",
    "entry_cell": '| H200 "H-200×100" |',
    "result_cell": "| 2400 | 0.7 * p, at least 300 | out of scope |",
}


@cache
def _lark(version: int = FORMAT) -> Lark:
    written = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    grammar = re.sub(rf"(?m)^.*// (?!{version}$)\d$\n", "", written)
    options: dict[str, Any] = {"parser": "lalr", "start": ["top", "detail", *_USUAL_FORM]}
    # Building the tables takes longer than checking a member, so lark keeps them where it can.
    with suppress(OSError):
        folder = platformdirs.user_cache_path("kijun", appauthor=False, ensure_exists=True)
        return Lark(grammar, cache=str(folder / f"grammar-{zlib.crc32(grammar.encode()):08x}.cache"), **options)
    return Lark(grammar, **options)


def parse_tree(span: Span, start: str) -> Tree[Token]:
    text = span.text
    if len(text) > LONGEST_STATEMENT:
        raise _too_big(span)
    try:
        tree: Tree[Token] = _lark(span.source.format).parse(text, start=start)
    except UnexpectedInput as error:
        raise _needs_later_format(span, start) or _syntax_error(span, start, error) from None
    level = [tree]
    for _ in range(DEEPEST_FORMULA):
        level = [child for node in level for child in node.children if isinstance(child, Tree)]
        if not level:
            return tree
    raise _too_big(span)


def tokens(span: Span, start: str) -> list[Token]:
    """The words and signs of a statement."""
    try:
        return _lark(span.source.format).parse_interactive(span.text, start).exhaust_lexer()
    except UnexpectedInput as error:
        raise _syntax_error(span, start, error) from None


def keywords() -> set[str]:
    return {
        each.pattern.value for each in _lark().terminals if each.pattern.type == "str" and len(each.pattern.value) > 1
    }


def _needs_later_format(span: Span, start: str) -> KijunError | None:
    try:
        _lark().parse(span.text, start=start)
    except UnexpectedInput:
        return None
    return error_at(
        span,
        Text(
            f"format = {span.source.format} のパックではこう書けません。",
            f"A pack of format {span.source.format} cannot say this.",
        ),
        Text(f"pack.toml を format = {FORMAT} にしてください。", f"Set format = {FORMAT} in pack.toml."),
    )


def _too_big(span: Span) -> KijunError:
    return error_at(
        span,
        Text("この文は長すぎるか、入れ子が深すぎます。", "This statement is too long or too deeply nested."),
        Text("名前を付けた値に分けてください。", "Split it into named values."),
    )


def _syntax_error(span: Span, start: str, error: UnexpectedInput) -> KijunError:
    text = span.text
    token = error.token if isinstance(error, UnexpectedToken) else None
    if token is not None and token.type == "$END":
        place = Span(span.source, span.end, span.end)
        cause = Text("文が途中で終わっています。", "The statement ends too early.")
    else:
        position = span.start + (error.pos_in_stream or 0)
        place = Span(span.source, position, position + len(token or " "))
        cause = Text(f"ここに「{place.text[:40]}」は書けません。", f"'{place.text[:40]}' cannot stand here.")
    return error_at(place, cause, _typing_mend(span, place) or _mend(text, place.text, start))


def _typing_mend(span: Span, place: Span) -> Text | None:
    """For what is usual on paper or comes with pasted text."""
    before, after = span.text[: place.start - span.start], span.text[place.start - span.start :]
    if after and not after[0].isprintable():
        code = f"U+{ord(after[0]):04X}"
        return Text(f"見えない文字（{code}）を消してください。", f"Delete the invisible character ({code}).")
    if habit := mend_of_habit(before, after):
        return habit
    if any(each.start() < len(before) < each.end() for each in _THOUSANDS.finditer(span.text)):
        return Text("桁区切りのコンマは書きません。", "Write the number without a thousands separator.")
    if (number := _LAST_NUMBER.search(before[-40:])) and (unit := re.match(r"[^\s,:)]+", after)):
        with suppress(UnitError):
            if parse_unit(unit[0]):
                written = f"{number[1]} [{unit[0]}]"
                return Text(f"単位は [ ] で囲みます: {written}", f"Put the unit in square brackets: {written}")
    return None


def _mend(text: str, found: str, start: str) -> Text:
    narrow = unicodedata.normalize("NFKC", found).translate(str.maketrans("“”−、", '""-,'))
    if narrow != found and narrow.isascii():
        return Text(f"半角の {narrow} で書いてください。", f"Type it as the half-width {narrow}")
    if text.count("(") > text.count(")") and not found:
        return Text("かっこを閉じてください。", "Close the bracket.")
    word = "=" if text.startswith("=") else (text.split() or [""])[0]
    forms = _FORMS.get(start, {})
    if word not in forms and any(word in others for others in _FORMS.values()):
        return Text(f"「{word}」の行の字下げを確かめてください。", f"Check the indentation of this '{word}' line.")
    form = forms.get(word) or _USUAL_FORM.get(start)
    example = Text(f"書き方の例: {form}", f"Write it like: {form}") if form else None
    return example if example and word in forms else suggest(word, forms, example)
