"""A member's inputs, as typed and as used."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping

from markupsafe import Markup

from kijun.evaluate.steps import InputUse
from kijun.report.checks import full_label
from kijun.report.entries import Notes
from kijun.report.model import InputRow
from kijun.report.references import bar_cites, is_cited
from kijun.report.words import words
from kijun.text import NO_TEXT, Text
from kijun.typeset.numbers import fewest_figures, printed, restated
from kijun.typeset.symbols import NBSP, result_html, symbol_html, with_unit
from kijun.typeset.working import Working


def input_rows(working: Working, typed: Mapping[str, str], notes: Notes, inferred: str = "") -> Iterator[InputRow]:
    trace = working.trace
    names = [name for name in trace.calculation.inputs if name in typed or name in trace.inputs]
    for name in names:
        quantity, use = trace.calculation.inputs[name], None if trace.is_refused else trace.inputs.get(name)
        if (quantity.role == "confirm" and use and use.is_used and not use.decision) or not (use or name in typed):
            continue  # a confirmation shows its answer among the checks
        yield InputRow(
            name=name,
            label=full_label(quantity),
            symbol=symbol_html(quantity.symbol) if quantity.kind == "number" else Markup(),
            typed="" if name == inferred else typed.get(name, ""),
            used=Markup(_used(use, working) if use else "—"),
            remark=_remark(use, name in typed) if use else NO_TEXT,
            cites=bar_cites(use) + (quantity.cites if is_cited(use) else ()) if use and use.is_used else (),
            notes=notes.get(name, ()),
            is_inferred=name == inferred,
        )


def _remark(use: InputUse, is_typed: bool) -> Text:
    if not use.is_used:
        return NO_TEXT if use.origin == "bars" else words("unused")
    if use.origin == "bars" and not is_typed:
        return words("from_bars")
    return words(use.origin) if use.origin in ("default", "missing") else NO_TEXT


def _used(use: InputUse, working: Working) -> str:
    quantity, number = use.input, use.result
    if not isinstance(number, float):
        return working.tagged(result_html(number, quantity, working.lang), name=quantity.name)
    path, shown, unit = f"inputs/{quantity.name}", printed(number), quantity.unit
    own = _from_bars(use, number) + str(with_unit(working.tagged(shown.html, path, name=quantity.name), unit))
    if working.units == "source" or (si := unit.in_si()) is None:
        return own
    other = with_unit(working.tagged(restated(number, shown, unit, si).html, path, si), si)
    return f"{own} ={NBSP}{other}" if working.units == "si" else f'{own} <span class="si">({other})</span>'


def _from_bars(use: InputUse, total: float) -> str:
    """`4 × 3.801 = `, where bars were counted or added up."""
    reading = use.input.bars
    if not use.bars or reading is None or reading.function not in ("sum", "count"):
        return ""

    def terms(figures: int) -> list[tuple[str, float]]:
        made = []
        for group, measure in use.bars:
            factors = [printed(float(group.count))] if group.count else []
            factors += [printed(measure, figures)] if reading.function == "sum" else []
            over = printed(group.spacing_mm) if group.spacing_mm and use.width_mm else None
            factors += [printed(use.width_mm, figures)] if over and use.width_mm else []
            html = f" ×{NBSP}".join(each.html for each in factors) + (f"/{over.html}" if over else "")
            made.append((html, math.prod(each.value for each in factors) / (over.value if over else 1)))
        return made

    figures = fewest_figures(lambda count: printed(total).is_given_by(sum(value for _, value in terms(count))))
    html = f" +{NBSP}".join(term for term, _ in terms(figures))
    return "" if html in ("", printed(total).html) else f"{html} ={NBSP}"
