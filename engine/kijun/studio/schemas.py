"""A calculation's inputs as the page needs them, for the columns of a grid and the controls of a form."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

from kijun.dates import date_text
from kijun.explain.naming import NO, YES
from kijun.graph.model import Calculation, Input, Quantity, full_label
from kijun.members import cells
from kijun.text import NO_TEXT, Text
from kijun.typeset.numbers import exact_text
from kijun.typeset.symbols import symbol_html
from kijun.units import DATE, PURE, Unit, UnitError, parse_unit

# Offered beside the declared unit. Any other can be typed after the number.
_USUAL_UNITS = [
    parse_unit(each)
    for each in """
    mm cm m  mm2 cm2 m2  mm3 cm3 m3  mm4 cm4 m4  kgf tf N kN  kgf*cm kgf*m tf*m N*mm kN*m
    kgf/cm kgf/m tf/m kN/m  kgf/mm2 kgf/cm2 kgf/m2 tf/m2 N/mm2 kN/m2  kgf/m3 tf/m3 kN/m3
    """.split()  # noqa: SIM905
]
# An empty box for a moment starts in this. In kgf·cm, a 6.5 meant as t·m would pass every check.
_MOMENT = parse_unit("tf*m")


def kind_of(quantity: Input) -> str:
    """number, list, records, choice or date."""
    if quantity.is_list:
        return "records" if quantity.fields else "list"
    return "choice" if quantity.kind != "number" else "date" if quantity.unit == DATE else "number"


def shown_symbol(quantity: Quantity) -> str:
    """None for what has only a name in the rules, such as `section`."""
    is_word = re.match("[a-z]{4}", quantity.symbol) and quantity.symbol == quantity.name.rpartition(".")[2]
    return (
        ""
        if is_word or quantity.kind != "number" or (isinstance(quantity, Input) and quantity.fields)
        else quantity.symbol
    )


def choices_of(quantity: Input) -> list[tuple[str | bool, Text, list[str]]]:
    """What a project stores for each, its label, and all that is read as it."""
    if quantity.kind == "yes/no":
        return [(True, YES, sorted(cells.YES)), (False, NO, sorted(cells.NO))]
    return [(each.name, each.label, [each.name, each.label.ja, each.label.en]) for each in quantity.options]


def default_of(quantity: Input) -> Text:
    if quantity.default is None:
        return NO_TEXT
    if quantity.unit == DATE:
        return Text.same(date_text(quantity.default))
    if quantity.kind == "number":
        return Text.same(f"{exact_text(quantity.default)} {quantity.unit.pretty}".strip())
    option = quantity.option(quantity.default)
    return option.label if option else YES if quantity.default else NO


def hint_of(quantity: Input, calculation: Calculation | None = None) -> Text:
    """For an empty box."""
    bars = quantity.bars
    if default := default_of(quantity):
        return Text("既定: ", "Default: ") + default
    if bars and bars.source != quantity.name:
        source = calculation.inputs.get(bars.source) if calculation else None
        label = source.label if source else Text.same(bars.source)
        return Text(f"空なら「{label.ja}」から", f"if empty, from '{label.en}'")
    if bars:
        return Text("数値か 4-φ22 など", "a number, or 4-φ22")
    return {"list": Text("並び: 1; 2; 3", "a list: 1; 2; 3"), "date": Text.same("1981-06-01")}.get(
        kind_of(quantity), NO_TEXT
    )


def groups_of(calculation: Calculation) -> list[tuple[Text, list[Input]]]:
    """Every input, in the declared groups; those in none come last."""
    rest = dict(calculation.inputs)
    groups = [(each.label, [rest.pop(name) for name in each.inputs if name in rest]) for each in calculation.groups]
    others = Text("その他", "Others") if groups else NO_TEXT
    return [(label, inputs) for label, inputs in (*groups, (others, list(rest.values()))) if inputs]


def units_for(declared: Unit) -> list[Unit]:
    usual = [unit for unit in _USUAL_UNITS if unit.dimension == declared.dimension]
    return usual if declared in usual else [declared, *(unit for unit in usual if unit.size != declared.size)]


def column_key(quantity: Input) -> str:
    """Inputs of two calculations share a column of the grid only if this is the same."""
    options = ",".join(each.name for each in quantity.options)
    return "|".join((quantity.name, kind_of(quantity), str(quantity.unit), full_label(quantity).ja, options))


def starting_unit(quantity: Input) -> Unit:
    if quantity.unit == DATE:
        return PURE
    return _MOMENT if quantity.unit.dimension == _MOMENT.dimension else quantity.unit


def input_schema(quantity: Input, lang: str, *, per_case: bool = False, is_field: bool = False) -> dict[str, Any]:
    choices = [{"value": v, "label": label.get(lang), "words": words} for v, label, words in choices_of(quantity)]
    return {
        "name": quantity.short if is_field else quantity.name,
        "column": column_key(quantity),
        "label": (quantity.label if is_field else full_label(quantity)).get(lang),
        "symbol": symbol_html(shown_symbol(quantity)),
        "kind": kind_of(quantity),
        "unit": str(starting_unit(quantity)),
        "units": [str(each) for each in units_for(quantity.unit)] if starting_unit(quantity) else [],
        "choices": choices,
        "default": default_of(quantity).get(lang),
        "is_bars": bool(quantity.bars and quantity.bars.source == quantity.name),
        "per_case": per_case,
        "fields": [input_schema(each, lang, is_field=True) for each in quantity.fields],
    }


def spellings_in(schemas: Iterable[dict[str, Any]]) -> Iterator[str]:
    for schema in schemas:
        yield from (*schema["units"], *spellings_in(schema["fields"]))


def unit_schemas(spellings: Iterable[str]) -> list[tuple[str, dict[str, Any] | None]]:
    """None for what is no unit. Each unit comes also under its own spelling."""
    found: dict[str, dict[str, Any] | None] = {}
    for spelling in spellings:
        found[spelling] = None
        with suppress(UnitError):
            if unit := parse_unit(spelling):
                is_angle = any(name in ("deg", "rad") for name, _ in unit.atoms)
                found[spelling] = found[str(unit)] = {
                    "written": str(unit),
                    "pretty": unit.pretty,
                    "size": float(unit.size),
                    "dimension": " ".join(map(str, (*unit.dimension, is_angle))),
                }
    return list(found.items())
