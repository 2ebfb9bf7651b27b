"""Reads one cell as one input. Every format and the Python call come through here."""

from __future__ import annotations

import math
import re
import unicodedata
from functools import lru_cache
from typing import TypeVar

from kijun.graph.model import Input
from kijun.members import limits
from kijun.members.bars import doubtful_spacing, parse_bars
from kijun.members.columns import BarGroup, Floats
from kijun.members.numerals import USUAL, CellError, Marks, narrowed, quoted, split_number
from kijun.problems import suggest
from kijun.text import Text
from kijun.units import Unit, UnitError, parse_unit

Reading = float | tuple[BarGroup, ...] | list[float] | None
Amount = TypeVar("Amount", float, Floats)

YES = frozenset(["○", "◯", "〇", "✓", "✔", "有", "有り", "あり", "はい", "true", "yes", "y", "1"])
NO = frozenset(["×", "✕", "✖", "✗", "x", "無", "無し", "なし", "いいえ", "false", "no", "n", "0"])
NO_RESULT = "#NO_RESULT!"  # stands for a formula that was saved without its result
IN_THOUSANDS = "#IN_THOUSANDS!"  # stands for a number whose format shows a thousandth of it
DITTO = frozenset(["〃", "々", "同上", "同左", "同", "仝", "″", '"', "ditto"])
_LIST_BREAK = re.compile(r"\s*(?:[;、\n]|,\s)\s*")
_SHEET_ERROR = re.compile(r"#[A-Z/0_]+[!?]?|#{2,}")
_DATE = re.compile(r"[0-9]{4}[-/][0-9]{1,2}[-/][0-9]{1,2}(?:[ T].*)?|[0-9]{1,2}月[0-9]{1,2}日|[0-9]+:[0-9:]+")


def is_blank(cell: object) -> bool:
    if isinstance(cell, str):
        return not narrowed(cell).strip("-")
    return cell is None or (isinstance(cell, tuple) and not cell)


def as_text(cell: object) -> str:
    if isinstance(cell, tuple):
        return "; ".join(map(as_text, cell))
    if isinstance(cell, bool):
        return str(cell).lower()
    return "" if cell is None else repr(cell).removesuffix(".0") if isinstance(cell, float) else str(cell).strip()


def folded(text: str) -> str:
    return "".join(unicodedata.normalize("NFKC", text).casefold().replace("_", " ").split())


def looks_like_a_value(cell: object) -> bool:
    text = narrowed(as_text(cell))
    return bool(re.match(r"[-+△▲]?\.?[0-9]", text) or parse_bars(text)) or text.lower() in (YES | NO) - set("xyn")


def read_cell(quantity: Input, cell: object, unit: str | None = None, marks: Marks = USUAL) -> Reading:
    """None if it is empty. `unit` is the header's, for a number that has none of its own."""
    if is_blank(cell):
        return None
    if isinstance(cell, str) and len(cell) > limits.CELL_CHARACTERS:
        raise CellError(*limits.LONG_CELL)
    if quantity.is_list:
        return _list(quantity, cell, unit, marks)
    if isinstance(cell, tuple):
        raise CellError(Text("値は 1 つだけです。", "This takes one value, not a list."))
    text = narrowed(as_text(cell))
    refuse_sheet_faults(text)
    if quantity.kind == "yes/no":
        return _yes_no(text)
    if quantity.kind == "choice":
        return _choice(quantity, as_text(cell))
    if _takes_bars(quantity) and (bars := parse_bars(text)):
        if spacing := doubtful_spacing(text):
            raise CellError(
                Text(f"間隔 {spacing} は mm とも cm とも読めます。", f"The spacing {spacing} could be in mm or in cm."),
                Text(
                    f"@{spacing}cm か @{spacing}mm のように単位を付けてください。",
                    f"Write its unit: @{spacing}cm or @{spacing}mm.",
                ),
            )
        return bars
    return _number(quantity, text, unit, marks)


def refuse_sheet_faults(text: str) -> None:
    if text == IN_THOUSANDS:
        raise CellError(
            Text(
                "千単位の表示形式のため、セルの値と表示が違います。",
                "The cell's format shows thousands, so it holds one number and shows another.",
            ),
            Text("書式を「標準」にして、単位を確かめてください。", "Format it as General, and check its unit."),
        )
    if _SHEET_ERROR.fullmatch(text) and text != NO_RESULT:
        cause = Text(f"セルがエラー（{quoted(text)}）になっています。", f"The cell holds the error {quoted(text)}.")
        raise CellError(cause, Text("元の表の数式を直してください。", "Mend the formula in the sheet."))
    if text.startswith("=") or text == NO_RESULT:
        raise CellError(
            Text("数式の計算結果が保存されていません。", "The cell holds a formula with no saved result."),
            Text(
                "Excel で開いて保存し直すか、値を入力してください。", "Open and save it in Excel, or enter the value."
            ),
        )


def convert(amount: Amount, quantity: Input, unit: str | None) -> Amount:
    """From the unit written to the input's own. A cell and a column take the same steps, and so give the same bits."""
    times, over = _scale(quantity.unit, unit)
    return amount / over if over != 1 else amount * times if times != 1 else amount


@lru_cache(maxsize=1024)
def _scale(wanted: Unit, written: str | None) -> tuple[float, float]:
    if written is None:
        if not wanted:
            return 1, 1
        raise CellError(
            Text("単位がありません。", "The number has no unit."),
            Text(
                f"数値の後か見出しに、{wanted} などの単位を書いてください。",
                f"Write a unit such as {wanted} after the number or in the header.",
            ),
        )
    try:
        unit = parse_unit(written)
    except UnitError as error:
        raise CellError(error.cause, error.mend) from error
    if unit.dimension != wanted.dimension or _is_angle(unit) != _is_angle(wanted):
        raise CellError(
            Text(
                f"単位「{unit or written}」は次元が合いません。",
                f"The unit '{unit or written}' has the wrong dimension.",
            ),
            Text(f"{wanted} に換算できる単位で書いてください。", f"Use a unit that converts to {wanted}.")
            if wanted
            else Text("単位を付けずに書いてください。", "Write it with no unit."),
        )
    ratio = unit.size / wanted.size
    return (1, float(ratio.denominator)) if ratio.numerator == 1 else (float(ratio), 1)  # 3 mm is 0.3 cm exactly


def _is_angle(unit: Unit) -> bool:
    return any(name in ("deg", "rad") for name, _ in unit.atoms)


def _takes_bars(quantity: Input) -> bool:
    return quantity.bars is not None and quantity.bars.source == quantity.name


def _number(quantity: Input, text: str, unit: str | None, marks: Marks) -> float:
    if _DATE.fullmatch(text):
        raise CellError(
            Text(f"「{quoted(text)}」は日付か時刻です。", f"'{quoted(text)}' is a date or a time."),
            Text("セルの書式を「標準」にして入力し直してください。", "Format the cell as General and type it again."),
        )
    number, rest = split_number(text, marks) or ("", "")
    own = rest[1:-1] if rest[:1] + rest[-1:] in ("()", "[]") else rest
    if not number or (rest and not _starts_as_a_unit(own) and rest != "[1]"):
        example = f"30 {quantity.unit}".strip() + (", 4-φ22, φ16@125" if _takes_bars(quantity) else "")
        raise CellError(
            Text(f"「{quoted(text)}」を数値として読めません。", f"Cannot read '{quoted(text)}' as a number."),
            Text(f"次のように書いてください: {example}", f"Write it like {example}."),
        )
    if not math.isfinite(value := convert(float(number), quantity, own or unit)):
        raise CellError(Text(f"「{quoted(text)}」は大きすぎます。", f"'{quoted(text)}' is too large."))
    return value


def _starts_as_a_unit(text: str) -> bool:
    return text[:1].isalpha() or bool(re.match(r"[%°℃\u3300-\u33ff]|1?/[^0-9]", text))


def _yes_no(text: str) -> float:
    if (word := text.lower().rstrip("\ufe0e\ufe0f")) in YES | NO:
        return float(word in YES)
    raise CellError(
        Text(f"「{quoted(text)}」を はい・いいえ として読めません。", f"Cannot read '{quoted(text)}' as yes or no."),
        Text("○ か ×、有 か 無、true か false で書いてください。", "Write yes or no, true or false, or ○ or ×."),
    )


def _choice(quantity: Input, text: str) -> float:
    options, key = quantity.options, folded(text)
    found = [option for option in options if option.name == text] or [
        option for option in options if key in map(folded, (option.name, option.label.ja, option.label.en))
    ]
    if len(found) == 1:
        return found[0].code
    names, labels = [option.name for option in options], [option.label.ja for option in options]
    listed = Text(f"次から選んでください: {'、'.join(labels)}", f"Use one of: {', '.join(names)}")
    cause = Text(f"「{quoted(text)}」は選択肢にありません。", f"'{quoted(text)}' is not one of the choices.")
    raise CellError(cause, suggest(text, names + labels, listed))


def list_items(cell: object) -> list[str]:
    if isinstance(cell, tuple):
        return [narrowed(as_text(item)) for item in cell]
    text = narrowed(as_text(cell))
    return _LIST_BREAK.split(text[1:-1].strip() if text[:1] + text[-1:] in ("()", "[]") else text)


def _list(quantity: Input, cell: object, unit: str | None, marks: Marks) -> list[float]:
    items = list_items(cell)
    if len(items) > limits.LIST_ITEMS:
        most = f"{limits.LIST_ITEMS:,}"
        raise CellError(Text(f"並びが {most} 個を超えています。", f"The list has over {most} items."))
    refuse_sheet_faults(items[0])
    if _may_be_several(cell, items):
        raise CellError(
            Text(
                f"「{quoted(cell)}」は 1 つの数とも並びとも読めます。",
                f"'{quoted(cell)}' could be one number or several.",
            ),
            Text(
                "900; 600; 300 のようにセミコロンで区切ってください。", "Separate items with semicolons: 900; 600; 300."
            ),
        )
    values = [_number(quantity, item, unit, marks) for item in items]
    if _mixes_units(items, marks) and quantity.unit:
        cause = Text("並びの一部にだけ単位があります。", "Only some items of the list have a unit.")
        raise CellError(cause, Text("すべてに単位を付けてください。", "Give each of them one."))
    return values


def _may_be_several(cell: object, items: list[str]) -> bool:
    return isinstance(cell, str) and len(items) == 1 and bool(re.search("[0-9][, ][0-9]", items[0]))


def _mixes_units(items: list[str], marks: Marks) -> bool:
    return len({bool(parts[1]) for item in items if (parts := split_number(item, marks))}) > 1
