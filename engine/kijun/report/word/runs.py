"""What stands within a paragraph, as WordprocessingML. Whatever comes from rules or users is escaped here."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import assert_never
from xml.etree import ElementTree
from xml.sax.saxutils import escape

from kijun.evaluate.status import Standing, Status
from kijun.explain import notation as m
from kijun.report import model as d
from kijun.report.pieces import citations, clause_anchor, mark_runs
from kijun.text import Text
from kijun.typeset.html import Html, width
from kijun.typeset.omml import omml
from kijun.typeset.symbols import NBSP, ems

TAB, BREAK = "<w:r><w:tab/></w:r>", "<w:r><w:br/></w:r>"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LINE = 42  # em, of an equation
_BREAKS_BEFORE = {"=", "+", "−", "×", "≦", "≧", "<", ">"}
_SPAN_STYLES = {
    "small": "Small",
    "small line": "Small",
    "small stacked": "Small",
    "tag": "Tag",
    "inferred": "Provisional",
}
_HTML_STYLES = {"en": "English", "si": "Small"}


@dataclass(frozen=True)
class Look:
    style: str = ""  # a character style, without "Kijun"
    is_bold: bool = False
    is_dotted: bool = False
    shift: str = ""  # subscript or superscript
    is_stacked: bool = False  # English goes under Japanese

    @property
    def xml(self) -> str:
        properties = (
            f'<w:rStyle w:val="Kijun{self.style}"/>' * bool(self.style)
            + "<w:b/>" * self.is_bold
            + '<w:u w:val="dotted"/>' * self.is_dotted
            + f'<w:vertAlign w:val="{self.shift}"/>' * bool(self.shift)
        )
        return properties and f"<w:rPr>{properties}</w:rPr>"


PLAIN = Look()


def clean(text: str) -> str:
    return _NOT_XML.sub("", text)


def run(text: str, look: Look = PLAIN) -> str:
    lines = (f'<w:t xml:space="preserve">{escape(line)}</w:t>' for line in clean(text).split("\n"))
    return f"<w:r>{look.xml}{'<w:br/>'.join(lines)}</w:r>" if text else ""


def field_start(code: str) -> str:
    instruction = f'<w:r><w:instrText xml:space="preserve"> {code} </w:instrText></w:r>'
    return f"{_field_mark('begin')}{instruction}{_field_mark('separate')}"


def _field_mark(kind: str) -> str:
    return f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>'


FIELD_END = _field_mark("end")


def field(code: str) -> str:
    """Word fills it in."""
    return field_start(code) + run("–") + FIELD_END


def bookmark_name(anchor: str) -> str:
    """Word allows 40 letters, digits and underscores."""
    return f"{re.sub('[^A-Za-z0-9]', '_', anchor)[:30]}_{hashlib.sha256(anchor.encode()).hexdigest()[:6]}"


def linked(anchor: str, runs: str) -> str:
    return f'<w:hyperlink w:anchor="{bookmark_name(anchor)}">{runs}</w:hyperlink>' if anchor else runs


def verdict_style(status: Status | Standing) -> str:
    return {"ok": "Ok", "ng": "Ng", "error": "Error", "computed": "Tag", "waived": "Provisional"}.get(
        status.word, "Open"
    )


@dataclass(frozen=True)
class Runs:
    lang: str

    def of(self, parts: d.Inlines, look: Look = PLAIN) -> str:
        xml = ""
        for part in parts:
            starts_line = isinstance(part, d.Span) and ("line" in part.style or "stacked" in part.style)
            if own := self._of(part, look):
                xml += BREAK * bool(xml and starts_line) + own
        return xml

    def equations(self, math: m.Math) -> Iterator[str]:
        """One for each line: not every program that opens the file can break an equation."""
        line: list[m.Math] = []
        used = 0.0
        for term in self._terms(math):
            if line and used + self._width(term) > _LINE and used > 8:
                yield omml(m.row(*line), self.lang)
                # A sign at the start of an equation still needs something on its left.
                line, used = [m.Words(Text.same(NBSP * 4))], 1.0
            line.append(term)
            used += self._width(term)
        yield omml(m.row(*line), self.lang)

    def _width(self, math: m.Math) -> float:
        """In an equation, English beside Japanese is of full size."""
        if self.lang != "both":
            return width(math, self.lang)
        texts = (leaf.text for leaf in m.leaves(math) if isinstance(leaf, m.Words))
        return width(math, "ja") + sum(ems(f" / {text.en}") for text in texts if text.en != text.ja)

    def _terms(self, math: m.Math) -> list[m.Math]:
        """A line may break between any two."""
        room = _LINE - self._width(math)
        if isinstance(math, m.Applied) and room < 4:
            math = m.row(m.Symbol(math.word), m.Fenced(m.joined(math.arguments, m.COMMA)))
        if isinstance(math, m.Fenced) and room < 4:  # brackets that grow cannot be parted
            left, right = (m.Words(Text.same(mark)) for mark in math.marks)
            math = m.row(left, math.inner, right)
        if not isinstance(math, m.Row) or room > 8:
            return [math]
        terms: list[m.Math] = [m.NOTHING]
        for part in math.parts:
            if isinstance(part, m.Sign) and part.text in _BREAKS_BEFORE:
                terms.append(part)
            else:
                first, *rest = self._terms(part)
                terms += [m.NOTHING] * (self._width(m.row(terms[-1], first)) > _LINE)
                terms[-1:] = [m.row(terms[-1], first), *rest, *[m.NOTHING] * (part in (m.COMMA, m.SEMICOLON))]
        return terms

    def _of(self, part: d.Inline, look: Look) -> str:
        match part:
            case str():
                return run(part, look)
            case Text():
                if self.lang != "both" or part.ja == part.en or not part.en:
                    return run(part.en if self.lang == "en" else part.ja, look)
                english = replace(look, style=look.style or "English", is_bold=False)
                return run(part.ja, look) + run(("\n" if look.is_stacked else " ") + part.en, english)
            case d.Formula():
                return self._formula(part.math, look)
            case d.Span():
                style, is_bold = _SPAN_STYLES.get(part.style, look.style), look.is_bold or part.style == "bold"
                own = replace(look, style=style, is_bold=is_bold, is_stacked="stacked" in part.style)
                return linked(part.link, self.of(part.parts, own))
            case d.Cited():
                labelled = citations(part.cites, self.lang)
                return "".join(
                    linked(clause_anchor(cite.clause), run(f" {label}", Look("Small"))) for cite, label in labelled
                )
            case d.Marked():
                marks = (
                    linked(f"note-{note.mark}", run(mark, Look("Tag", True))) for note, mark in mark_runs(part.notes)
                )
                return "".join(run(" ") + mark for mark in marks)
            case d.Verdict():
                return self.of([NBSP, part.status.label, NBSP], Look(verdict_style(part.status)))
            case d.Bar():
                return ""
            case d.Folio():
                return field(f"PAGEREF {bookmark_name(part.anchor)} \\h")
            case _:
                assert_never(part)

    def _formula(self, math: m.Math, look: Look) -> str:
        """Among words and in tables it is text, which wraps, unless something in it is built up."""
        html = clean(str(Html(self.lang).math(math)))
        if 'class="frac"' in html or 'class="root' in html:
            return BREAK.join(self.equations(math))
        return "".join(_as_text(ElementTree.fromstring(f"<p>{html}</p>"), look))


def _as_text(element: ElementTree.Element, look: Look) -> Iterator[str]:
    kind = element.get("class", "")
    own = replace(
        look,
        style=_HTML_STYLES.get(kind, look.style),
        is_bold=look.is_bold or element.tag == "b",
        is_dotted=look.is_dotted or kind == "factor",
        shift={"sub": "subscript", "sup": "superscript"}.get(element.tag, look.shift),
    )
    yield BREAK if element.tag == "br" else run((element.text or "").replace("\n", " "), own)
    for child in element:
        yield from _as_text(child, own)
        yield run((child.tail or "").replace("\n", " "), own)
