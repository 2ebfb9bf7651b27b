"""A clause's formulas, tables and examples as its rule file writes them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from kijun.graph.heads import default_symbol
from kijun.graph.loops import enclosing
from kijun.language.formulas import Formula
from kijun.language.outline import STRING_OR_COMMENT
from kijun.language.statements import (
    Amend,
    Block,
    CheckLine,
    Cited,
    Derived,
    Example,
    InputLine,
    KeyCell,
    Loop,
    Looped,
    RemarkLine,
    Scope,
    Statement,
    Table,
    TableKey,
    ValueLine,
)
from kijun.lookup.wording import place_text
from kijun.text import NO_TEXT, Text
from kijun.typeset.numbers import exact_text
from kijun.units import PURE, Unit

HEADINGS = {
    "scope": Text("適用範囲", "Scope"),
    "value": Text("式と表", "Formulas and tables"),
    "amend": Text("他の値を改める規定", "Amendments"),
    "apply": Text("適用する条文", "Clauses applied"),
    "require": Text("成り立つべき条件", "Must hold"),
    "check": Text("照査", "Checks"),
    "confirm": Text("確認事項", "To be confirmed"),
    "notice": Text("注意", "Notices"),
    "omits": Text("照査しない事項", "Not checked"),
    "direction": Text("入力の有利・不利", "Harmful and helpful inputs"),
    "heading": Text("計算書の構成", "Order of the report"),
}


@dataclass(frozen=True, kw_only=True)
class Provision:
    kind: str  # one of HEADINGS
    line: Statement
    label: Text
    name: str = ""
    unit: Unit = PURE
    formulas: tuple[str, ...]
    table: tuple[tuple[str, ...], ...] = ()  # the first row is the heading
    loop: str = ""  # the heads of the `for each` that it stands under

    @property
    def place(self) -> Text:
        return Text.join(map(place_text, self.line.origins if isinstance(self.line, Cited) else ()), "；", "; ")


def provisions_of(block: Block) -> list[Provision]:
    lines: tuple[Scope | ValueLine | Amend | CheckLine, ...] = (
        *block.scopes,
        *block.values,
        *block.amends,
        *sorted(block.checks, key=lambda c: c.is_confirmation),
    )
    found = [*map(_provision, lines), *map(_remark, block.remarks), *_arrangement(block)]
    heads = {loop.name: _head(loop) for loop in block.loops}
    for index, each in enumerate(found):
        around = enclosing(each.line.loop) if isinstance(each.line, Looped) else ()
        found[index] = replace(each, loop=" › ".join(heads[name] for name in reversed([*around]) if name in heads))
    return found


def _head(loop: Loop) -> str:
    over = ", ".join(f"{name.name} in {written(formula)}" for name, formula in loop.numbers)
    over = loop.records.name if loop.records else f"bars of {loop.bars.name}" if loop.bars else over
    narrowed = [f"{word} {written(part)}" for word, part in (("where", loop.where), ("sorted by", loop.order)) if part]
    return " ".join(filter(None, (f"for each {over}", ", ".join(narrowed), f"as {short(loop.name)}" * loop.is_named)))


def short(name: str) -> str:
    """As it is written under its loop."""
    return name.rpartition(".")[2]


def _remark(line: RemarkLine) -> Provision:
    condition = (written(line.condition) if line.condition else "") + _when(line.when)
    formulas = tuple(filter(None, [condition.strip()]))
    return Provision(kind=line.kind, line=line, label=line.label.text, name=line.name, formulas=formulas)


def _arrangement(block: Block) -> Iterator[Provision]:
    for apply in block.applies:
        bound = tuple(f"{name.name} = {written(formula)}" for name, formula in apply.bindings)
        label = Text.join(
            filter(None, (Text.same(apply.block.name), apply.label.text if apply.label else None)), " ", " "
        )
        yield Provision(kind="apply", line=apply, label=label, name=apply.name, formulas=bound)
    for performs in block.performs:
        yield Provision(kind="check", line=performs, label=NO_TEXT, formulas=(written(performs),))
    for direction in block.directions:
        yield Provision(kind="direction", line=direction, label=NO_TEXT, formulas=(written(direction),))
    for heading in block.headings:
        names = f"{heading.kind}: {', '.join(name.name for name in heading.names)}"
        yield Provision(kind="heading", line=heading, label=heading.label.text, formulas=(names,))


def with_fields(lines: Iterable[InputLine]) -> Iterator[tuple[str, InputLine]]:
    """Each input under its name, and after a list of records its fields."""
    for line in lines:
        yield line.name, line
        yield from ((f"{line.name}.{short(each.name)}", each) for each in line.fields)


def _provision(line: Scope | ValueLine | Amend | CheckLine) -> Provision:
    match line:
        case Scope():
            return Provision(kind="scope", line=line, label=line.label.text, formulas=(written(line.condition),))
        case Amend():
            names = ", ".join(target.name for target in line.targets)
            change = f"{names}{f' of {line.of.name}' if line.of else ''}{_when(line.when)}: {line.op} {written(line.operand)}"
            return Provision(
                kind="amend", line=line, label=line.label.text if line.label else NO_TEXT, formulas=(change,)
            )
        case CheckLine():
            kind, text = ("confirm", "") if line.is_confirmation else ("check", written(line.condition))
            formulas = tuple(filter(None, [(text + _when(line.when)).strip()]))
            return Provision(kind=kind, line=line, label=line.label.text, name=line.name, formulas=formulas)
    caps = (f"{cap.op} {written(cap.limit)}" for cap in line.caps)
    bare = (f"{name.name} in [{unit}]" for name, unit in (line.empirical.units if line.empirical else ()))
    keys = (*line.table.by, line.table.across) if line.table else ()
    ends = [f"{_key(key)}: {written(key.interpolation)}" for key in keys if key and key.interpolation]
    return Provision(
        kind="value",
        line=line,
        label=line.label.text,
        name=line.name,
        unit=line.unit,
        formulas=(
            *(f"{short(line.name)} = {written(case).removeprefix('=').lstrip()}" for case in line.cases),
            *ends,
            *caps,
            *bare,
        ),
        table=tuple(_rows(line.table, line.name)) if line.table else (),
    )


def written(part: Formula | Statement) -> str:
    """On one line, without comments."""
    text = STRING_OR_COMMENT.sub(lambda found: found[0] if found[0][0] == '"' else "", part.span.text)
    return re.sub(r"\s+", " ", text).strip()


def _when(condition: Formula | None) -> str:
    return f" when {written(condition)}" if condition else ""


def _rows(table: Table, name: str) -> Iterator[tuple[str, ...]]:
    columns = [f"{_key(table.across)} {_cell(cell)}" for cell in table.header] if table.across else [name]
    yield (*map(_key, table.by), *columns)
    for row in table.rows:
        yield (*map(_cell, row.keys), *map(written, row.results))


def _key(key: TableKey) -> str:
    how = f" {written(key.interpolation)}" if key.interpolation else ""
    return written(key.subject) + (f" [{key.unit}]" if key.unit else "") + how


def _cell(cell: KeyCell) -> str:
    band = " and ".join(f"{limit.op} {written(limit.limit)}" for limit in cell.band)
    return ", ".join(map(written, cell.values)) or band or "any"


def range_of(line: InputLine) -> str:
    parts = [*(option.name for option in line.options), *(f"{each.op} {written(each.limit)}" for each in line.bounds)]
    default = [f"default {written(line.default)}"] if line.default else []
    return ", ".join(["yes/no"] * line.is_flag + ["list"] * line.is_list + parts + default)


def symbol_of(line: InputLine | ValueLine) -> str:
    return line.symbol or default_symbol(short(line.name))


def numbers_of(derived: Derived) -> str:
    return ", ".join(map(exact_text, derived.numbers))


def given_of(example: Example) -> list[str]:
    return [f"{name.name} = {written(value)}" for name, value in example.given]


def expected_of(example: Example) -> list[str]:
    return [
        f"{each.name.name} = {written(each.value)}"
        if each.value
        else f"{each.name.name} is {each.status and each.status.name}"
        for each in example.expectations
    ]
