"""Builds an input: its range, its default, and how it is read from bars."""

from __future__ import annotations

from collections.abc import Callable

from kijun.graph import nodes as n
from kijun.graph.checker import Checker
from kijun.graph.model import BarReading, Calculation, Input
from kijun.graph.names import Entry, Names
from kijun.graph.typed import Typed
from kijun.language.formulas import Formula, Name
from kijun.language.source import error_at
from kijun.language.statements import Bars, Block, InputLine
from kijun.problems import suggest
from kijun.text import Text
from kijun.units import PURE, parse_unit

_BAR_FUNCTIONS = ("sum", "min", "max", "count", "spacing")
MILLIMETRE = parse_unit("mm")


def build_input(entry: Entry, names: Names, bar_table: Callable[[Block, Name], Calculation]) -> Input:
    line, head = entry.line, entry.head
    assert isinstance(line, InputLine)
    checker = names.checker(entry.copy, entry.site, entry.siblings)
    _require_sound_records(line, is_field=entry.siblings is not None)
    may_be_empty = (
        line.is_list and isinstance(line.default, Name) and line.default.name == "none" and line.span.source.format > 1
    )
    if line.bounds or line.is_list or line.is_whole or line.bars:
        Typed.like(head, n.Ref(head.name)).of_kind("number", line.span)
    if line.is_list and ((line.default and not may_be_empty) or line.bars):
        cause = Text("並びの入力に default や bars は使えません。", "A list cannot have a default or bars.")
        raise error_at(
            line.span,
            cause,
            Text(
                "それを消してください。空でもよい並びは default none と書きます。",
                "Remove it. A list that may be empty has 'default none'.",
            ),
        )
    gaps = entry.site.block.gaps if entry.site.block else ()
    return Input(
        **vars(head),
        role=line.role,
        bounds=tuple(n.Bound(bound.op, checker.in_unit(bound.limit, head.unit)) for bound in line.bounds),
        default=None if line.default is None or may_be_empty else _default(line.default, entry, checker),
        may_be_empty=may_be_empty,
        is_ordered=line.is_ordered,
        is_whole=line.is_whole,
        bars=_bar_reading(line.bars, entry, names, bar_table) if line.bars else None,
        gap=next((gap for gap in gaps if line in gap.supplies), None),
    )


def _require_sound_records(line: InputLine, is_field: bool) -> None:
    if is_field and line.is_list:
        cause = Text("field を並びにはできません。", "A field cannot be a list.")
        raise error_at(line.span, cause, Text("別の入力の並びにしてください。", "Make it a list input of its own."))
    if line.fields and (not line.is_list or line.unit or line.bounds or line.is_whole):
        cause = Text(
            "field を持てるのは、単位も範囲もない list の入力です。",
            "Only a 'list' with no unit or range of its own can have fields.",
        )
        raise error_at(line.span, cause, Text.same(f'input {line.name} list "…"'))


def _default(formula: Formula, entry: Entry, checker: Checker) -> float:
    head = entry.head
    if head.kind == "number":
        value = n.constant(checker.in_unit(formula, head.unit))
    else:
        value = n.constant(checker.single(formula, head.options).of_kind(head.kind, formula.span).expr)
    if value is None:
        raise error_at(
            formula.span,
            Text("既定値は定数で書きます。", "A default must be a constant."),
            Text("式が必要なら given( ) で場合分けしてください。", "For a formula, write cases with given( )."),
        )
    return value


def _bar_reading(
    bars: Bars, entry: Entry, names: Names, bar_table: Callable[[Block, Name], Calculation]
) -> BarReading | None:
    function, checker = bars.function.name, names.checker(entry.copy, entry.site, entry.siblings)
    if function not in _BAR_FUNCTIONS or (bars.value is None) != (function in ("count", "spacing")):
        example = Text("例: bars sum bar_area of bar.1", "For example: bars sum bar_area of bar.1")
        cause = Text("bars の行を読めません。", "Cannot read this 'bars' line.")
        raise error_at(bars.span, cause, example if function in _BAR_FUNCTIONS else suggest(function, _BAR_FUNCTIONS))
    table, gives = None, MILLIMETRE if function == "spacing" else PURE
    if bars.value and bars.clause:
        table = bar_table(names.library.named_block(bars.clause, entry.site.pack), bars.value)
        gives = table.quantity(bars.value.name).unit
    Typed(n.Before(), unit=gives).to(entry.head.unit, bars.span)
    source = checker.resolve(bars.source).expr if bars.source else n.Ref(entry.head.name)
    if not (
        isinstance(source, n.Ref)
        and checker.is_input(source.name)
        and names.entries[source.name].head.per == entry.head.per
    ):
        return None  # the area is worked out here, so there is no notation to read
    over = checker.single(bars.over).to(MILLIMETRE, bars.over.span).expr if bars.over else None
    return BarReading(
        function=function, source=source.name, table=table, value=bars.value.name if bars.value else "", over=over
    )
