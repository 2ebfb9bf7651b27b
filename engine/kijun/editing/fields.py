"""The numbers and words of a clause as the fields of a form."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from kijun.editing.comparing import cell_place
from kijun.editing.wording import aspect, label_of, one_line
from kijun.language import formulas as f
from kijun.language import statements as s
from kijun.language.build_formulas import unquote
from kijun.language.meaning import parts
from kijun.language.outline import STRING_OR_COMMENT
from kijun.language.source import Span
from kijun.text import NO_TEXT, Text
from kijun.units import Unit

_LIMITS = {"at most": Text("上限", "cap"), "at least": Text("下限", "floor")}
_ROLES = {"*": Text("係数", "factor"), "/": Text("除数", "divisor"), "^": Text("指数", "exponent")}
_PARTS = (
    "inputs", "values", "checks", "scopes", "amends", "applies", "loops", "remarks", "directions", "headings",
    "shows",    "gaps", "examples",
)  # fmt: skip
_IN_FORMULA = Text("式の中の数", "number in the formula")
_CONDITION = Text("条件", "condition")


@dataclass(frozen=True, kw_only=True)
class Field:
    key: str = ""  # for a form's `name`; it stays the same while only fields are edited
    part: str = ""  # "clause", or one of _PARTS
    name: str = ""  # of the input, value or check
    group: Text = NO_TEXT  # its label, or the example's title
    kind: str  # number, words, or cell: a table cell that holds a name or a formula without numbers
    caption: Text  # cap, range, label, table cell (…)
    value: str
    unit: str = ""
    lang: str = ""  # of words
    context: tuple[str, str] = ("", "")  # the formula before and after a number
    cell: tuple[int, int] | None = None  # row and column in the table as written, where a header is row 0
    span: Span
    is_base: bool = False  # of a power, where a negative number needs brackets

    @property
    def place(self) -> Text:
        return Text.join(filter(None, (self.group, self.caption, Text.same(self.lang))), "、", ", ")


def fields_of(owner: s.Block | s.InputLine) -> list[Field]:
    """Of a clause, a calculation or a shared input, in written order."""
    found: list[Field] = []
    if isinstance(owner, s.InputLine):
        found += _grouped("inputs", 0, owner)
    else:
        heads = (each for name in ("title", "summary", "cited_as") for each in _words(getattr(owner, name), name))
        found += [replace(each, key=f"clause.{index}", part="clause") for index, each in enumerate(heads)]
        for part in _PARTS:
            for position, item in enumerate(getattr(owner, part)):
                if not (isinstance(item, s.InputLine) and item.role == "confirm"):  # its check has the same words
                    found += _grouped(part, position, item)
        for position, (result, when) in enumerate(owner.conditional_results):
            numbers = enumerate(_numbers(when, None, _CONDITION))
            found += [
                replace(each, key=f"results.{position}.{at}", part="values", group=Text.same(result.name))
                for at, each in numbers
            ]
    # The columns of a catalogue share their keys, and a label in one language stands for both.
    distinct = {each.span.start: each for each in reversed(found)}
    return [distinct[start] for start in sorted(distinct)]


def _grouped(part: str, position: int, item: s.Statement) -> Iterator[Field]:
    name = ", ".join(t.name for t in item.targets) if isinstance(item, s.Amend) else getattr(item, "name", "")
    group = label_of(item) or aspect(part)[1]
    for index, each in enumerate(_item(item)):
        yield replace(
            each,
            key=f"{part}.{name or position}.{position}.{index}".replace(", ", "+"),
            part=part,
            name=name,
            group=group,
        )


def _item(item: s.Statement) -> Iterator[Field]:
    yield from _words(getattr(item, "label", None), "label")
    for option in item.options if isinstance(item, s.Declaration) else ():
        if option.label.ja == option.span:  # an entry of a catalogue that has only its name
            continue
        caption = Text(f"選択肢 {option.name}", f"option {option.name}")
        yield from (replace(each, caption=caption) for each in _words(option.label, "label"))
    match item:
        case s.InputLine():
            for bound in item.bounds:
                yield from _numbers(bound.limit, bound.span, aspect("bounds")[1], item.unit)
            yield from _numbers(item.default, None, aspect("default")[1], item.unit)
            for field in item.fields:
                yield from (replace(each, caption=Text.same(f"{field.name}: ") + each.caption) for each in _item(field))
        case s.RemarkLine():
            yield from _numbers(item.condition, None, aspect("condition")[1])
            yield from _numbers(item.when, None, _CONDITION)
        case s.DirectionLine() | s.Shows():
            yield from _numbers(item.when, None, _CONDITION)
        case s.Loop():
            for formula in (*(numbers for _, numbers in item.numbers), item.where, item.order):
                yield from _numbers(formula, None, aspect("loops")[1])
        case s.ValueLine():
            yield from _value(item)
        case s.CheckLine():
            yield from _numbers(item.condition, None, aspect("condition")[1])
            yield from _numbers(item.when, None, _CONDITION)
        case s.Scope():
            yield from _numbers(item.condition, None, aspect("scopes")[1])
        case s.Amend():
            yield from _numbers(item.when, None, _CONDITION)
            caption = {**_LIMITS, "times": _ROLES["*"]}.get(item.op, aspect("amends")[1])
            yield from _numbers(item.operand, item.span, caption)
        case s.Apply():
            for name, formula in item.bindings:
                yield from _numbers(formula, name.span.to(formula.span), Text.same(name.name))
        case s.Gap():
            yield from _strings(item.span, aspect("gaps")[1])
        case s.Example():
            yield from _example(item)


def _value(line: s.ValueLine) -> Iterator[Field]:
    bare = line.unit if line.empirical else None
    for case in line.cases:
        yield from _numbers(case.result, case.span, None, bare)
        yield from _numbers(case.when, case.span, _CONDITION)
    if line.table:
        yield from _table(line.table, line.unit)
    for cap in line.caps:
        yield from _numbers(cap.limit, None, _LIMITS[cap.op], bare)


def _table(table: s.Table, unit: Unit) -> Iterator[Field]:
    def key(head: s.TableKey, cell: s.KeyCell, at: tuple[int, int]) -> Iterator[Field]:
        caption = Text("表の区分 ", "table key ") + Text.same(one_line(head.span.text))
        for formula in (*cell.values, *(end.limit for end in cell.band)):
            yield from (replace(each, cell=at) for each in _numbers(formula, cell.span, caption, head.unit))

    for column, cell in enumerate(table.header, len(table.by)):
        assert table.across
        yield from key(table.across, cell, (0, column))
    for number, row in enumerate(table.rows, bool(table.across)):
        for column, (head, cell) in enumerate(zip(table.by, row.keys, strict=True)):
            yield from key(head, cell, (int(number), column))
        for column, result in enumerate(row.results):
            caption = Text.same(cell_place(table, row, column))
            whole = Field(kind="cell", caption=caption, value=result.span.text, span=result.span)
            for each in list(_numbers(result, None, caption, unit)) or [whole]:
                yield replace(each, cell=(int(number), len(row.keys) + column))


def _example(example: s.Example) -> Iterator[Field]:
    yield from _strings(example.span, aspect("title")[1])
    for name, formula in example.given:
        yield from _numbers(formula, name.span.to(formula.span), Text(f"入力 {name.name}", f"given {name.name}"))
    for expected in example.expectations:
        word = expected.name.name
        yield from _numbers(expected.value, expected.span, Text(f"期待値 {word}", f"expected {word}"))
        yield from _numbers(expected.within, expected.span, Text(f"許容差 {word}", f"tolerance of {word}"))


def _words(words: f.Words | None, field: str) -> Iterator[Field]:
    halves = [] if not words else [("", words.ja)] if words.ja == words.en else [("ja", words.ja), ("en", words.en)]
    for lang, span in halves:
        yield Field(kind="words", caption=aspect(field)[1], value=unquote(span.text), lang=lang, span=span)


def _strings(line: Span, caption: Text) -> Iterator[Field]:
    strings = [found for found in STRING_OR_COMMENT.finditer(line.text) if found[0][0] == '"']
    for lang, found in zip(("ja", "en") if strings[1:] else ("",), strings, strict=False):
        span = Span(line.source, line.start + found.start(), line.start + found.end())
        yield Field(kind="words", caption=caption, value=unquote(found[0]), lang=lang, span=span)


def _numbers(
    formula: f.Formula | None, around: Span | None, caption: Text | None, bare: Unit | None = None
) -> Iterator[Field]:
    """`bare` is the unit of a number that has none and is the whole formula, or the whole of a cap."""
    if formula is None:
        return
    around = around or formula.span
    for alternative in (node for node in formula.walk() if isinstance(node, f.Alternative)):
        yield from _words(alternative.label, "label")
    parents = {id(child): node for node in formula.walk() for child in _children(node)}
    for literal in (node for node in formula.walk() if isinstance(node, f.Literal)):
        whole: f.Formula = literal
        if isinstance(sign := parents.get(id(whole)), f.Prefix) and sign.op == "-":
            whole = sign
        parent = parents.get(id(whole))
        is_base = isinstance(parent, f.Infix) and parent.op == "^" and parent.left is whole
        unit = literal.unit or (bare if parent is None or isinstance(parent, f.Capped) else None)
        text = around.source.text
        yield Field(
            kind="number",
            caption=caption or _role(whole, parent),
            value=("-" if whole is not literal else "") + literal.digits.text,
            unit=unit.pretty if unit else "",
            context=(one_line(text[around.start : whole.span.start]), one_line(text[whole.span.end : around.end])),
            span=whole.span,
            is_base=is_base,
        )


def _children(node: f.Formula) -> Iterator[f.Formula]:
    for held in parts(node).values():
        yield from (each for each in (held if isinstance(held, tuple) else (held,)) if isinstance(each, f.Formula))


def _role(number: f.Formula, parent: f.Formula | None) -> Text:
    if isinstance(parent, f.Capped) and parent.limit is number:
        return _LIMITS[parent.op]
    if isinstance(parent, f.Infix) and (parent.op == "*" or parent.right is number):
        return _ROLES.get(parent.op, _IN_FORMULA)
    return aspect("values")[1] if parent is None or isinstance(parent, f.Capped) else _IN_FORMULA
