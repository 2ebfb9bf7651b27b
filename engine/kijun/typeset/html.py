"""Mathematics as HTML, styled by math.css. It is well-formed XML, in as few elements as will do: each costs layout."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import assert_never

from markupsafe import Markup, escape

from kijun.explain import notation as m
from kijun.explain.notation import Level, Math
from kijun.explain.rounding import rounded
from kijun.explain.tree import Outcome, Table
from kijun.typeset.numbers import grouped, signed
from kijun.typeset.ratio import ratio_text
from kijun.typeset.symbols import NBSP, ems, spaced, symbol_html, symbol_parts, unit_html, words_html

LINE = 53.0  # em: what a printed page leaves for a formula
_BREAK = "\n"  # a space at which a line may break
_WIDEST_TERM = 26  # em
_SCRIPT = 0.75
_WHOLE = '<span class="whole">'
_RAISED = {"2": "²", "3": "³", "4": "⁴"}


@dataclass(frozen=True, slots=True)
class _Box:
    html: str
    width: float  # in em; an estimate that errs on the wide side
    is_tall: bool = False  # it holds a built-up fraction


@dataclass(frozen=True)
class Html:
    lang: str
    audit: str = ""  # the member's position in the record, if results are to carry `data-audit`
    is_live: bool = False  # numbers and symbols carry `data-name`

    def math(self, math: Math) -> Markup:
        """For inside an element of the class `math`."""
        is_equation = isinstance(math, m.Row) and math.role == "equation"
        html = self._lines(math.parts[::2]) if is_equation and isinstance(math, m.Row) else self._box(math).html
        return Markup(html.strip())

    def table(self, table: Table) -> Markup:
        heads = [
            f"<th>{words_html(each.label, self.lang)}{'<br/>' * bool(each.label and each.math)}{self.math(each.math)}</th>"
            for each in table.headings
        ]
        has_verdicts = any(row.outcome for row in table.rows)
        rows = []
        for row in table.rows:
            cells = [f"<td>{self.math(cell)}</td>" for cell in row.cells]
            cells += [f"<td>{self._verdict(row.outcome) if row.outcome else ''}</td>"] * has_verdicts
            rows.append(f'<tr class="{row.role}">' if row.role else "<tr>")
            rows += [*cells, "</tr>"]
        head = "".join(heads) + "<th></th>" * has_verdicts
        return Markup(f'<table class="math items"><thead><tr>{head}</tr></thead><tbody>{"".join(rows)}</tbody></table>')

    def _verdict(self, outcome: Outcome) -> str:
        ratio = signed(ratio_text(outcome.ratio, outcome.status))
        return f'{ratio}{NBSP}<b class="{outcome.status.word}">{words_html(outcome.status.label, self.lang)}</b>'

    def _lines(self, forms: Sequence[Math]) -> str:
        """Later lines start under the first `=`; within a form, the page breaks at an operator."""
        first, *rest = map(self._box, forms)
        indent = first.width if first.width < 8 else 0
        html, used = first.html, first.width
        for index, form in enumerate(rest):
            if (index or not indent) and used + form.width + 1.2 > LINE:
                html += f"<br/>{NBSP * max(0, round((indent - 1.2) / 0.26))}={NBSP}{form.html}"
                used = indent + form.width + 1.2
            else:
                html, used = f"{html}{' ' if index else NBSP}={NBSP}{form.html}", used + form.width + 1.2
        return html

    def _box(self, math: Math) -> _Box:
        match math:
            case m.Figure():
                return self._figure(math)
            case m.Symbol():
                return self._named(_symbol(math.text), math.name)
            case m.Words():
                html, words = words_html(math.text, self.lang), math.text
                has_both = self.lang == "both" and words.ja != words.en
                width = ems(words.ja) + 0.8 * ems(words.en) if has_both else ems(words.get(self.lang))
                return self._named(_Box(html, width), math.name, "b" if math.is_result else "span")
            case m.Sign():
                return _sign(math)
            case m.Measure():
                return _Box(unit_html(math.unit), ems(math.unit.pretty))
            case m.Row():
                return self._row(math)
            case m.Fraction():
                top, bottom = self._box(math.top), self._box(math.bottom)
                if (width := max(top.width, bottom.width) + 0.7) > LINE - 6:  # a fraction cannot break
                    return self._box(m.Fenced(m.slashed(math.top, math.bottom)))
                return _Box(f'<span class="frac"><span class="over">{top.html}</span>{bottom.html}</span>', width, True)
            case m.Radical():
                return self._radical(math)
            case m.Power():
                return self._power(math)
            case m.Fenced():
                return _fenced(self._box(math.inner), math.marks)
            case m.Applied():
                arguments = self._box(m.joined(math.arguments, m.COMMA))
                return _joined([_symbol(math.word), _fenced(arguments, "()")])
            case _:
                assert_never(math)

    def _figure(self, figure: m.Figure) -> _Box:
        html = grouped(figure.number)
        width = ems(html)
        if exponent := figure.number.exponent:
            html, width = f"{html}×10<sup>{signed(str(exponent))}</sup>", width + 3
        marks = ""
        if self.audit and figure.path:
            marks = f' data-audit="{self.audit}/{escape(figure.path)}"'
            marks += f' data-unit="{figure.restated_in}"' if figure.restated_in else ""
        return self._named(_Box(html, width), figure.name, "b" if figure.is_result else "span", marks)

    def _named(self, box: _Box, name: str, tag: str = "span", marks: str = "") -> _Box:
        attributes = (f' data-name="{escape(name)}"' if self.is_live and name else "") + marks
        return _Box(f"<{tag}{attributes}>{box.html}</{tag}>", box.width) if attributes or tag != "span" else box

    def _row(self, row: m.Row) -> _Box:
        boxes, before = [], None
        for part in row.parts:
            if isinstance(part, m.Measure) and not isinstance(before, m.Sign | None) and part.unit.pretty != "°":
                boxes.append(_Box(NBSP, 0.3))
            boxes.append(self._box(before := part))
        box = _joined(boxes)
        if row.role in ("factor", "si"):
            return replace(box, html=f'{box.html[0]}<span class="{row.role}">{box.html[1:]}</span>')
        return _unbroken(box) if row.level >= Level.SLASH else box

    def _radical(self, math: m.Radical) -> _Box:
        inner = self._box(math.inner)
        if inner.width > LINE - 8:
            share = m.slashed(m.Figure(rounded(1)), m.Figure(rounded(math.index)))
            return self._box(m.Power(m.Fenced(math.inner), share))
        degree = f'<sup class="degree">{math.index}</sup>' if math.index != 2 else ""
        kind = "root deep" if inner.is_tall else "root"
        html = f'{degree}<span class="{kind}"><span class="surd">√</span>{inner.html}</span>'
        return _Box(f"{_WHOLE}{html}</span>" if degree else html, inner.width + 1.5, inner.is_tall)

    def _power(self, math: m.Power) -> _Box:
        base, exponent = self._box(math.base), self._box(math.exponent)
        tag = '<sup class="high">' if base.is_tall else "<sup>"
        raised = not base.is_tall and _RAISED.get(exponent.html)
        html = raised or f"{tag}{exponent.html.replace(_BREAK, NBSP)}</sup>"
        is_held = base.html.startswith(_WHOLE) and isinstance(math.base, m.Fenced)
        html = f"{base.html.removesuffix('</span>')}{html}</span>" if is_held else base.html + html
        return _Box(html, base.width + _SCRIPT * exponent.width, base.is_tall)


def width(math: Math, lang: str) -> float:
    """In em, on one line."""
    return Html(lang)._box(math).width


@lru_cache(maxsize=4096)
def _symbol(text: str) -> _Box:
    base, subscript = symbol_parts(text)
    return _Box(str(symbol_html(text)), ems(base) + _SCRIPT * ems(subscript))


@lru_cache(maxsize=64)
def _sign(sign: m.Sign) -> _Box:
    """A line may break before an operator, and after a separator."""
    text = spaced(sign, sign.text, _BREAK, NBSP)
    return _Box(str(escape(text)), ems(text))


def _joined(boxes: Sequence[_Box]) -> _Box:
    html = "".join([box.html for box in boxes])
    return _Box(html, sum([box.width for box in boxes]), any(box.is_tall for box in boxes))


def _unbroken(box: _Box) -> _Box:
    """Keeps a short term on one line, so that a long formula breaks between its terms."""
    return box if box.width > _WIDEST_TERM else _Box(box.html.replace(_BREAK, NBSP), box.width, box.is_tall)


def _fenced(inner: _Box, marks: str) -> _Box:
    left, right = (f'<span class="tall">{mark}</span>' if inner.is_tall else mark for mark in marks)
    html = inner.html.strip(_BREAK)
    whole = _unbroken(_Box(f"{left}{html}{right}", inner.width + (1.3 if inner.is_tall else 0.7), inner.is_tall))
    # A line may break beside any built-up piece, and so would leave a bracket behind.
    is_held = inner.is_tall and whole.width <= _WIDEST_TERM
    return replace(whole, html=f"{_WHOLE}{whole.html}</span>") if is_held else whole
