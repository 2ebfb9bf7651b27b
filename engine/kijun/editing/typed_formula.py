"""A formula as someone would type it in a spreadsheet, as rule text."""

from __future__ import annotations

import re
from collections.abc import Mapping

from kijun.editing.typed_text import narrowed
from kijun.graph.functions import NAMES
from kijun.language.build_statements import parse_statement
from kijun.language.source import Source, Span
from kijun.problems import KijunError, refusal
from kijun.text import Text
from kijun.units import PURE, Unit, UnitError, parse_unit

_SIGNS = {
    "×": "*", "÷": "/", "**": "^", "≦": "<=", "≤": "<=", "≧": ">=", "≥": ">=", "≠": "!=", "<>": "!=", "²": "^2", "³": "^3",
    "√": " sqrt", "π": " pi ", "かつ": " and ", "または": " or ", "でない": " not ",
}  # fmt: skip
_NUMBER = r"[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?"
_PIECE = re.compile(rf"「[^「」]*」|\[[^\[\]]*\]|{_NUMBER}|[<>!]=|[^\W\d]\w*(?:\.[^\W\d]\w*)*|\S")
_FACTOR = re.compile(r"([\s*/·・]*)([A-Za-z%°尺寸㎀-㏿]+)(\^?[0-9])?")
_JOINING = ("and", "or", "not", "is")


def formula_text(typed: str, place: Text, meanings: Mapping[str, str], unit: Unit = PURE) -> str:
    """`meanings` gives the rule text of each name, symbol or 「label」 that may be typed. A lone number is in `unit`."""
    parts = re.split("(「[^「」]*」)", typed)
    for sign, plain in _SIGNS.items():
        parts[::2] = [narrowed(f"|{part}|")[1:-1].replace(sign, plain) for part in parts[::2]]
    text, pieces, at = "".join(parts).strip().removeprefix("="), [], 0
    while found := _PIECE.search(text, at):
        piece, at = found[0], found.end()
        if re.fullmatch(_NUMBER, piece):
            written, at = _unit_after(text, at, meanings)
            piece += written
        elif piece in meanings:
            piece = meanings[piece]
        elif piece.lower() in (*NAMES, *_JOINING, "pi"):
            piece = piece.lower()
        pieces.append(piece)
    spaced = " ".join(pieces).replace("pi ( )", "pi")
    formula = re.sub(r"(?<=\() | (?=[),^])|(?<=\^) |(?<=^-) |(?<=[(^]-) ", "", spaced)
    formula = re.sub(rf"\b({'|'.join(NAMES)}) \(", r"\1(", formula)
    if unit and re.fullmatch(rf"-?{_NUMBER}", formula):
        formula += f" [{unit}]"
    return _parsed(formula, typed, place)


def _unit_after(text: str, at: int, meanings: Mapping[str, str]) -> tuple[str, int]:
    """In `2 cm * h` the h is the depth, if there is one, and not an hour."""
    start, best = at, ("", at)
    while (factor := _FACTOR.match(text, at)) and bool(factor[1].strip()) == (at > start):
        if at > start and (name := _PIECE.match(text, factor.start(2))) and name[0] in meanings:
            break
        at = factor.end()
        try:
            best = f" [{parse_unit(text[start:at].replace(' ', ''))}]", at
        except UnitError:
            break
    return best


def _parsed(formula: str, typed: str, place: Text) -> str:
    try:
        if formula.isprintable() and not set('|#"') & set(formula):
            parse_statement(Span(Source("", formula), 0, len(formula)), "result_cell")
            return formula
    except KijunError:
        pass
    cause = Text(f"「{typed[:60]}」を式として読めません。", f"'{typed[:60]}' cannot be read as a formula.")
    example = "MIN(b * h / 2, 65 cm2)"
    raise refusal(place, cause, Text(f"Excel のように書きます。例: {example}", f"Write it as in Excel: {example}"))
