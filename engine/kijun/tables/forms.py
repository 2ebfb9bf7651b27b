"""Blank forms for a calculation, as TOML or as a table."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterator
from dataclasses import dataclass, replace

from kijun.graph.model import Calculation, Input, full_label
from kijun.graph.nodes import Option
from kijun.members.cells import folded
from kijun.members.documents import toml_key, toml_value
from kijun.members.project import FORMAT
from kijun.members.records import items_of
from kijun.text import NO_TEXT, Text
from kijun.units import DATE

FIRST_ID = "M1"
_BY, _REASON = Text("決定者", "Decided by"), Text("理由", "Reason")


@dataclass(frozen=True)
class FormColumn:
    header: str
    label: Text
    hint: Text = NO_TEXT
    first: str = ""  # in the first member's row
    choices: tuple[str, ...] = ()
    is_text: bool = False  # so that Excel leaves 1-2 and 007 alone
    is_optional: bool = False


_ID = FormColumn("id", Text("部材名", "Member"), is_text=True)
_CASE = FormColumn("case", Text("荷重ケース", "Load case"), Text("省略可", "optional"), is_text=True, is_optional=True)


def toml_form(calculation: Calculation) -> str:
    lines = [
        f"# {calculation.title.get('both')}",
        '# 数値は "30 cm" のように単位を付けます。"" のままなら未入力です。',
        '# Write numbers with their units, as "30 cm". What is left as "" is not given.',
        f"format = {FORMAT}",
        "",
        "[project]",
        'title = { ja = "", en = "" }',
        "",
        "[[members]]",
        f'id = "{FIRST_ID}"',
        f"calc = {toml_value(calculation.name)}",
        'case = ""  # 荷重ケース / Load case',
    ]
    for each in _in_order(calculation):
        if each.fields:
            lines += _toml_records(each)
            continue
        blank = '{ value = "", by = "", reason = "" }' if _is_signed(each) else "[]" if each.is_list else '""'
        hint = _hint(each, in_table=False)
        lines += ["", f"# {full_label(each).get('both')}" + (f" [{each.unit}]" if each.unit else "")]
        lines += [f"# {hint.get('both')}"] if hint else []
        lines.append(f"{toml_key(each.name)} = {blank}")
    return "\n".join(" ".join(line.splitlines()) for line in lines) + "\n"


def _toml_records(quantity: Input) -> list[str]:
    fields = items_of(quantity).inputs.values()
    lines = [
        "",
        f"# {full_label(quantity).get('both')}",
        "# 1 行に 1 項目。行頭の # を外して書きます。 / An item to a line, without its #.",
    ]
    for each in fields:
        hint = _hint(each, in_table=False).get("both")
        lines.append(
            f"#   {each.name}: {each.label.get('both')}{f' [{each.unit}]' if each.unit else ''}  {hint}".rstrip()
        )
    return [*lines, f"{toml_key(quantity.name)} = [", f"  # {toml_value({each.name: '' for each in fields})},", "]"]


def csv_form(calculation: Calculation, lang: str) -> bytes:
    columns = form_columns(calculation, lang)
    for quantity in record_lists(calculation):
        each_item = Text("項目ごとに ; で区切る", "one for each item, with ; between")
        columns += (
            replace(
                each,
                header=f"{quantity.name}.{each.header}",
                hint=Text.join(filter(None, (each_item, each.hint)), "。", "; "),
            )
            for each in item_columns(quantity, calculation, lang)
            if each.header not in ("id", "case")
        )
    rows = form_rows(columns, " / ")
    text = io.StringIO()
    # A label is the pack author's text, and no more a formula than a user's is.
    csv.writer(text).writerows([f"'{cell}" if cell.startswith(tuple("=+-@")) else cell for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")


def form_rows(columns: list[FormColumn], between: str) -> list[list[str]]:
    """The header, two rows that `#` marks as comments, and the first member."""

    def both(words: Text) -> str:
        return between.join(dict.fromkeys((words.ja, words.en)))

    labels, hints = [both(each.label) for each in columns], [both(each.hint) for each in columns]
    return [[each.header for each in columns], ["#", *labels[1:]], ["#", *hints[1:]], [each.first for each in columns]]


def form_columns(calculation: Calculation, lang: str) -> list[FormColumn]:
    """All but the lists of records."""
    calc = FormColumn("calc", Text("照査", "Calculation"), calculation.title, calculation.name, (calculation.name,))
    return [replace(_ID, first=FIRST_ID), calc, _CASE, *_input_columns(calculation, lang)]


def record_lists(calculation: Calculation) -> list[Input]:
    return [each for each in calculation.inputs.values() if each.fields]


def item_columns(quantity: Input, calculation: Calculation, lang: str) -> list[FormColumn]:
    """Those of the sheet of a list of records."""
    return [_ID, *([_CASE] if quantity.name in calculation.per_case else []), *_input_columns(items_of(quantity), lang)]


def _input_columns(calculation: Calculation, lang: str) -> list[FormColumn]:
    columns = []
    for each in (each for each in _in_order(calculation) if not each.fields):
        choices = ("○", "×") if each.kind == "yes/no" else tuple(_word(each, option, lang) for option in each.options)
        header = f"{each.name} [{each.unit}]" if each.unit else each.name
        columns.append(
            FormColumn(header, full_label(each), _hint(each, True), "", choices, each.is_list, _is_optional(each))
        )
        if _is_signed(each):
            columns.append(FormColumn(f"{each.name}.by", _BY, is_text=True, is_optional=True))
            columns.append(FormColumn(f"{each.name}.reason", _REASON, is_text=True, is_optional=True))
    return columns


def _in_order(calculation: Calculation) -> list[Input]:
    return sorted(calculation.inputs.values(), key=_is_optional)


def _is_optional(quantity: Input) -> bool:
    is_from_bars = quantity.bars is not None and quantity.bars.source != quantity.name
    return quantity.default is not None or quantity.may_be_empty or is_from_bars


def _is_signed(quantity: Input) -> bool:
    return quantity.role in ("decide", "supply")


def _word(quantity: Input, option: Option, lang: str) -> str:
    alike = [each for each in quantity.options if folded(each.label.ja) == folded(option.label.ja)]
    return option.label.ja if lang == "ja" and len(alike) == 1 else option.name


def _hint(quantity: Input, in_table: bool) -> Text:
    return Text.join(_hints(quantity, in_table), "。", "; ")


def _hints(quantity: Input, in_table: bool) -> Iterator[Text]:
    if quantity.kind == "yes/no":
        yield Text("○ か ×", "yes or no")
    elif options := quantity.options:
        yield Text("、".join(_word(quantity, each, "ja") for each in options), ", ".join(each.name for each in options))
    elif quantity.unit == DATE:
        yield Text.same("1981-06-01")
    elif quantity.is_list:
        items = [f"{number} {quantity.unit}".strip() for number in (1, 2)]
        example = "1; 2" if in_table else toml_value(items)
        yield Text(f"並び: {example}", f"a list: {example}")
    if quantity.bars and quantity.bars.source == quantity.name:
        yield Text("数値か、4-φ22 のような鉄筋", "a number, or bars such as 4-φ22")
    elif quantity.bars:
        yield Text(f"空なら {quantity.bars.source} の鉄筋から", f"if empty, from the bars of {quantity.bars.source}")
    if (default := quantity.default) is not None:
        option = quantity.option(default)
        words = Text(option.label.ja, option.name) if option else Text.same(f"{default:g}")
        words = (Text("○", "yes") if default else Text("×", "no")) if quantity.kind == "yes/no" else words
        yield Text("空なら ", "if empty, ") + words
