"""Mathematics as an equation that Word can edit (Office Math Markup)."""

from __future__ import annotations

import re
from typing import assert_never
from xml.sax.saxutils import escape

from kijun.explain import notation as m
from kijun.explain.notation import Math
from kijun.typeset.numbers import grouped, signed
from kijun.typeset.symbols import symbol_parts

NAMESPACES = (
    'xmlns:m="http://schemas.openxmlformats.org/officeDocument/2006/math" '
    'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
)
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_OPERATORS = {"+", "−", "×", "·", "/", "=", "<", ">", "≠"}


def omml(math: Math, lang: str) -> str:
    return f"<m:oMath {NAMESPACES}>{_xml(math, lang)}</m:oMath>"


def _xml(math: Math, lang: str) -> str:
    match math:
        case m.Figure():
            digits, exponent = _text(grouped(math.number), math.is_result), math.number.exponent
            return digits + _run("×") + _raised(_text("10"), _text(signed(str(exponent)))) if exponent else digits
        case m.Symbol():
            return _symbol(math.text)
        case m.Words():
            return _text(math.text.get(lang), math.is_result)
        case m.Sign():
            if math.text in _OPERATORS:
                return _run(math.text)
            return _text(f"{math.text} " if math.text in ",;:" else f" {math.text} ".replace("   ", " ")) * bool(
                math.text
            )
        case m.Measure():
            return _text(math.unit.pretty if math.unit.pretty == "°" else f" {math.unit.pretty}")
        case m.Row():
            return "".join(_xml(part, lang) for part in math.parts)
        case m.Fraction():
            return f"<m:f><m:num>{_xml(math.top, lang)}</m:num><m:den>{_xml(math.bottom, lang)}</m:den></m:f>"
        case m.Radical():
            hidden = '<m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/>'
            degree = hidden if math.index == 2 else f"<m:deg>{_text(str(math.index))}</m:deg>"
            return f"<m:rad>{degree}<m:e>{_xml(math.inner, lang)}</m:e></m:rad>"
        case m.Power():
            return _raised(_xml(math.base, lang), _xml(math.exponent, lang))
        case m.Fenced():
            return _fenced(math.inner, math.marks, lang)
        case m.Applied():
            return _symbol(math.word) + _fenced(m.joined(math.arguments, m.COMMA), "()", lang)
        case _:
            assert_never(math)


def _run(operator: str) -> str:
    return f"<m:r><m:t>{escape(operator)}</m:t></m:r>"


def _text(text: str, is_bold: bool = False) -> str:
    """Upright, and never read as an operator or a command."""
    bold = "<w:rPr><w:b/></w:rPr>" * is_bold
    return f'<m:r><m:rPr><m:nor/></m:rPr>{bold}<m:t xml:space="preserve">{escape(_NOT_XML.sub("", text))}</m:t></m:r>'


def _symbol(symbol: str) -> str:
    base, subscript = symbol_parts(symbol)
    return f"<m:sSub><m:e>{_text(base)}</m:e><m:sub>{_text(subscript)}</m:sub></m:sSub>" if subscript else _text(base)


def _raised(base: str, exponent: str) -> str:
    return f"<m:sSup><m:e>{base}</m:e><m:sup>{exponent}</m:sup></m:sSup>"


def _fenced(inner: Math, marks: str, lang: str) -> str:
    # Word takes a sign that starts a bracket for one that lacks its left operand.
    starts_with_sign = isinstance(inner, m.Row) and inner.parts[:1] in ((m.Sign("×"),), (m.Sign("/"),))
    ends = f'<m:dPr><m:begChr m:val="{marks[0]}"/><m:endChr m:val="{marks[1]}"/></m:dPr>'
    return f"<m:d>{ends}<m:e>{_text(' ') * starts_with_sign}{_xml(inner, lang)}</m:e></m:d>"
