"""`kijun calcs`."""

from __future__ import annotations

from typing import Annotated

import typer

from kijun.cli import terminal
from kijun.cli.options import AsJson, Lang, Rules
from kijun.dates import date_text
from kijun.graph.model import Calculation, Input
from kijun.graph.nodes import constant
from kijun.graph.plain import plain_text
from kijun.graph.rulebook import Rulebook
from kijun.text import Text
from kijun.typeset.numbers import exact_text
from kijun.units import DATE

Name = Annotated[
    str | None, typer.Argument(metavar="[CALC]", help="入力を表示する計算 / A calculation, to list its inputs.")
]


def register(app: typer.Typer) -> None:
    app.command()(calcs)


def calcs(name: Name = None, rules: Rules = None, as_json: AsJson = False, lang: Lang = None) -> None:
    """計算の一覧と、その入力 / List the calculations, or the inputs of one."""
    book = Rulebook.open(rules)
    if as_json:
        terminal.say_json([_as_json(book.calculation(each)) for each in ([name] if name else book.calc_names())])
    elif name:
        _describe(book.calculation(name))
    else:
        blocks = (book.block(each.replace(".", ":", 1)) for each in book.calc_names())
        rows = [(block.public_name, block.title.text) for block in blocks if block]
        terminal.say_table((Text("計算", "Calculation"), Text("内容", "What it covers")), rows)


def _describe(calculation: Calculation) -> None:
    terminal.say(Text.same(f"{calculation.name}  ") + calculation.title)
    terminal.say(calculation.summary + Text.same("\n"))
    header = (
        Text("入力", "Input"),
        Text("単位", "Unit"),
        Text("内容", "Meaning"),
        Text("既定値", "Default"),
        Text("値", "Takes"),
    )
    inputs = (each for owner in calculation.inputs.values() for each in (owner, *owner.fields))
    rows = [(each.name, each.unit.pretty, each.label, _default(each), _takes(each)) for each in inputs]
    terminal.say_table(header, rows)
    terminal.say()
    checks = [
        (each.name, each.label, Text.join(cite.label for cite in each.cites)) for each in calculation.checks.values()
    ]
    if checks:
        terminal.say_table((Text("照査", "Check"), Text("内容", "Meaning"), Text("条文", "Clause")), checks)


def _default(quantity: Input) -> str:
    if quantity.default is None:
        return "none" if quantity.may_be_empty else ""
    if quantity.kind == "yes/no":
        return "yes" if quantity.default else "no"
    option = quantity.option(quantity.default)
    return option.name if option else _number(quantity.default, quantity)


def _takes(quantity: Input) -> Text:
    parts = [Text.same(option.name) for option in quantity.options]
    for bound in quantity.bounds:
        limit = constant(bound.limit)
        parts.append(Text.same(f"{bound.op} {plain_text(bound.limit) if limit is None else _number(limit, quantity)}"))
    source = quantity.bars.source if quantity.bars else ""
    notes = (
        (quantity.kind == "yes/no", Text("○/×", "yes/no")),
        (quantity.is_list, Text("項目の並び", "a list of records") if quantity.fields else Text("並び", "a list")),
        (source == quantity.name, Text("鉄筋表記も可", "or bars")),
        (source not in ("", quantity.name), Text(f"{source} の鉄筋表記から求める", f"read from the bars of {source}")),
        (quantity.role == "decide", Text("責任技術者が定める", "a decision")),
        (quantity.role == "supply", Text("原文に欠落", "fills a gap")),
    )
    return Text.join([*parts, *(words for applies, words in notes if applies)])


def _number(number: float, quantity: Input) -> str:
    return date_text(number) if quantity.unit == DATE else exact_text(number)


def _input_json(quantity: Input) -> dict[str, object]:
    described: dict[str, object] = {
        "name": quantity.short if quantity.per else quantity.name,
        "label": {"ja": quantity.label.ja, "en": quantity.label.en},
        "kind": "list" if quantity.is_list else quantity.kind,
        "unit": str(quantity.unit),
        "options": [option.name for option in quantity.options],
        "default": _default(quantity) or None,
    }
    return described | ({"fields": [_input_json(each) for each in quantity.fields]} if quantity.fields else {})


def _as_json(calculation: Calculation) -> dict[str, object]:
    return {
        "name": calculation.name,
        "title": {"ja": calculation.title.ja, "en": calculation.title.en},
        "inputs": [_input_json(each) for each in calculation.inputs.values()],
        "results": list(calculation.results),
        "checks": list(calculation.checks),
    }
