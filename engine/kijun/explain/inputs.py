"""A member's inputs in their groups: as typed, and as used where that differs."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence

from kijun.dates import date_text
from kijun.evaluate.steps import InputUse
from kijun.explain import notation as m
from kijun.explain.calculator import worked_out
from kijun.explain.naming import result_math
from kijun.explain.notation import Level, Math
from kijun.explain.references import input_cites
from kijun.explain.rounding import CLEAN_FIGURES, FIGURES, fewest_figures, rounded
from kijun.explain.tables import NUMBER, heading, number_cell
from kijun.explain.tree import InputGroup, InputRow, Link, Note, Table, TableRow
from kijun.explain.working import Working
from kijun.graph.model import Input, full_label
from kijun.members.columns import BarGroup, Taken
from kijun.text import NO_TEXT, Text
from kijun.units import DATE

OTHERS = Text("その他", "Other")
_REMARKS = {
    "default": Text("既定値", "default"),
    "missing": Text("未入力", "missing"),
    "bars": Text("配筋から", "from the bars"),
}
_TYPED_FIGURES = 7
_UNUSED = Text("不使用", "not used")
_NUMBERS = re.compile(r"(?<![\w.^)²³])[-+]?\d[\d,]*\.?\d*(?:[eE][-+]?\d+)?")


def input_groups(
    working: Working, typed: Mapping[str, str], notes: Mapping[str, Sequence[Note]], inferred: str = ""
) -> list[InputGroup]:
    trace, rows = working.trace, {}
    for name, quantity in trace.calculation.inputs.items():
        use = None if trace.is_refused else trace.inputs.get(name)
        if not (name in typed or (use and (use.is_used or use.origin == "given"))):
            continue
        if quantity.role == "confirm" and use and use.is_used and not use.decision:
            continue  # its answer stands with the other confirmations
        value, used = _value(quantity, use, "" if name == inferred else typed.get(name, ""), working)
        rows[name] = InputRow(
            name=name,
            label=full_label(quantity),
            symbol=working.naming.of(name) if quantity.kind == "number" and not quantity.fields else m.NOTHING,
            value=value,
            used=used,
            remark=_remark(use, name in typed) if use else NO_TEXT,
            cites=input_cites(use) if use and use.is_used else (),
            notes=tuple(notes.get(name, ())),
            links=tuple(dict.fromkeys(map(link_of, use.taken))) if use else (),
            table=record_table(working, quantity) if quantity.fields and use and use.result else None,
            is_inferred=name == inferred,
        )
    groups: list[tuple[Text, list[InputRow]]] = []
    for group in trace.calculation.groups:
        groups.append((group.label, [rows.pop(name) for name in group.inputs if name in rows]))
    for name, row in list(rows.items()):  # what is read from bars stands after them
        reading = trace.calculation.inputs[name].bars
        for _, listed in groups if reading else ():
            if reading and any(each.name == reading.source for each in listed):
                listed.append(rows.pop(row.name))
                break
    groups.append((OTHERS if groups else NO_TEXT, list(rows.values())))
    return [InputGroup(label, tuple(listed)) for label, listed in groups if listed]


def record_table(working: Working, quantity: Input) -> Table:
    """Without the fields that no item has."""
    items = working.trace.items(quantity.name)
    uses = {each: [item.input_use(each.name) for item in items] for each in quantity.fields}
    columns = {each: column for each, column in uses.items() if any(use.result is not None for use in column)}
    rows = (
        TableRow((number_cell(item), *(_field(column[item.index]) for column in columns.values()))) for item in items
    )
    return Table((NUMBER, *(heading(each, working.naming.of(each.name)) for each in columns)), tuple(rows))


def _field(use: InputUse) -> Math:
    number = result_math(use.result, use.input.name, FIGURES if use.bars else _TYPED_FIGURES)
    if use.bars and use.input.bars and use.input.bars.source == use.input.name:
        return m.row(bars_written(use), m.ARROW, number)
    return m.dated(number, use.input.unit)


def bars_written(use: InputUse) -> Math:
    def written(group: BarGroup) -> str:
        count, spacing = f"{group.count}-" * bool(group.count), f"@{group.spacing_mm:g}" if group.spacing_mm else ""
        return f"{count}{'D' if group.deformed else 'φ'}{group.size:g}{spacing}"

    return m.Words(Text.same(" + ".join(written(group) for group, _ in use.bars)))


def link_of(taken: Taken) -> Link:
    case = Text(f"（{taken.case}）", f" ({taken.case})") if taken.case else NO_TEXT
    return Link(Text.same(taken.member) + case + Text("の", ": ") + taken.label, taken.position)


def _remark(use: InputUse, is_typed: bool) -> Text:
    if use.origin == "bars" and is_typed:
        return NO_TEXT
    return _REMARKS.get(use.origin, NO_TEXT) if use.is_used else _UNUSED


def _value(quantity: Input, use: InputUse | None, typed: str, working: Working) -> tuple[Math, Math]:
    as_typed = m.Words(Text.same(typed)) if typed else m.DASH
    if use is None or use.result is None:
        return as_typed, m.NOTHING
    result, name = use.result, quantity.name
    if quantity.fields and isinstance(result, tuple) and result:
        return m.Words(Text(f"{len(result)}項", f"{len(result)} item{'s' * (len(result) > 1)}")), m.NOTHING
    if quantity.kind != "number" or quantity.fields:
        return result_math(result, name), m.NOTHING
    typed = "" if use.taken else typed
    typed = "" if quantity.unit == DATE and typed == date_text(result if isinstance(result, float) else 0) else typed
    is_same = use.origin != "bars" and _says(typed, result if isinstance(result, tuple) else (result,))
    figures = CLEAN_FIGURES if is_same else FIGURES
    if isinstance(result, float):
        used = working.amount(m.Figure(rounded(result, figures), name, f"inputs/{name}"), result, quantity.unit)
        used = m.row(terms, m.EQUALS, used) if (terms := bar_terms(use)) else used
    else:
        used = m.with_unit(result_math(result, name, figures), quantity.unit)
    return (used, m.NOTHING) if is_same or not typed else (as_typed, used)


def _says(typed: str, numbers: Sequence[object]) -> bool:
    """Whether the numbers typed are those used, so that no unit was changed."""
    found = [float(each.replace(",", "")) for each in _NUMBERS.findall(typed)]
    return len(found) == len(numbers) and all(
        isinstance(used, float) and math.isclose(each, used, rel_tol=1e-12)
        for each, used in zip(found, numbers, strict=True)
    )


def bar_terms(use: InputUse) -> Math:
    """`4 × 3.801`, where bars were counted or added up."""
    reading, total = use.input.bars, use.result
    if not use.bars or reading is None or reading.function not in ("sum", "count") or not isinstance(total, float):
        return m.NOTHING

    def terms(figures: int) -> Math:
        made = []
        for group, measure in use.bars:
            width = use.width_mm if group.spacing_mm else None
            numbers = (group.count and float(group.count), reading.function == "sum" and measure, width)
            product = m.joined((result_math(x, "", figures) for x in numbers if x), m.Sign("×"), Level.PRODUCT)
            made.append(m.slashed(product, result_math(float(group.spacing_mm or 1))) if width else product)
        return m.joined(made, m.Sign("+"), Level.SUM)

    found = terms(fewest_figures(lambda count: rounded(total).is_given_by(worked_out(terms(count)))))
    return m.NOTHING if isinstance(found, m.Figure) else found
