"""Reads one cell as one input. Every format and the Python call come through here."""

from __future__ import annotations

import math
import re
import unicodedata
from functools import lru_cache
from typing import TypeVar

from kijun.dates import HOW_TO_WRITE, parse_date
from kijun.graph.model import Input
from kijun.members import limits
from kijun.members.bars import doubtful_spacing, parse_bars
from kijun.members.columns import BarGroup, Floats
from kijun.members.flaws import Flaw, flaw_in, refuse_sheet_faults
from kijun.members.numerals import USUAL, CellError, Marks, narrowed, quoted, split_number
from kijun.members.reference import Reference
from kijun.problems import suggest
from kijun.text import Text
from kijun.units import DATE, Unit, UnitError, parse_unit

Reading = float | tuple[BarGroup, ...] | list[float] | None
Amount = TypeVar("Amount", float, Floats)

YES = frozenset(["○", "◯", "〇", "✓", "✔", "有", "有り", "あり", "はい", "true", "yes", "y", "1"])
NO = frozenset(["×", "✕", "✖", "✗", "x", "無", "無し", "なし", "いいえ", "false", "no", "n", "0"])
DITTO = frozenset(["〃", "々", "同上", "同左", "同", "仝", "″", '"', "ditto"])
_LIST_BREAK = re.compile(r"\s*(?:[;、\n]|,\s)\s*")
_COUNTER = re.compile(r"(?<=[0-9]) ?(?:本|個|枚|回|段|列|組|連|倍|[箇ヶかカ]所)$")
_DATE = re.compile(r"[0-9]{4}[-/][0-9]{1,2}[-/][0-9]{1,2}(?:[ T].*)?|[0-9]{1,2}月[0-9]{1,2}日|[0-9]+:[0-9:]+")


def is_blank(cell: object) -> bool:
    if isinstance(cell, str):
        return not narrowed(cell).strip("-")
    return cell is None or (isinstance(cell, tuple) and not cell)


def as_text(cell: object) -> str:
    if isinstance(cell, tuple):
        return "; ".join(map(as_text, cell))
    if isinstance(cell, dict):
        return ", ".join(f"{key} = {as_text(value)}" for key, value in cell.items() if not is_blank(value))
    if isinstance(cell, bool):
        return str(cell).lower()
    return "" if cell is None else repr(cell).removesuffix(".0") if isinstance(cell, float) else str(cell).strip()


def folded(text: str) -> str:
    return "".join(unicodedata.normalize("NFKC", text).casefold().replace("_", " ").split())


def looks_like_a_value(cell: object) -> bool:
    text = narrowed(flaw_in(as_text(cell))[1])
    return bool(re.match(r"[-+△▲]?\.?[0-9]", text) or parse_bars(text)) or text.lower() in (YES | NO) - set("xyn")


def read_cell(quantity: Input, cell: object, unit: str | None = None, marks: Marks = USUAL) -> Reading:
    """None if it is empty. `unit` is the header's, for a number that has none of its own."""
    if isinstance(cell, Reference):
        cell = cell.cell()
    if is_blank(cell):
        return None
    if isinstance(cell, str) and len(cell) > limits.CELL_CHARACTERS:
        raise CellError(*limits.LONG_CELL)
    if quantity.is_list:
        return _list(quantity, cell, unit, marks)
    if isinstance(cell, tuple):
        raise CellError(Text("値は 1 つだけです。", "This takes one value, not a list."))
    text = narrowed(as_text(cell))
    flaw, held = flaw_in(text)
    if flaw == Flaw.HIDDEN and quantity.default == 0 and quantity.kind != "choice" and held.lower() in NO:
        return None  # it says what the empty cell that one sees would say
    refuse_sheet_faults(text)
    if quantity.kind == "yes/no":
        return _yes_no(text)
    if quantity.kind == "choice":
        return _choice(quantity, as_text(cell))
    if _takes_bars(quantity) and (bars := parse_bars(text)):
        _refuse_doubtful_bars(quantity, text, bars, unit)
        return bars
    return _number(quantity, undressed(quantity, text, unit), unit, marks)


def undressed(quantity: Input, text: str, unit: str | None) -> str:
    """Without the marks that only say what kind of number it is: 4本, φ22 and @150."""
    if not quantity.unit:
        return _COUNTER.sub("", text)
    is_marked = text[:1] == "@" or (text[:1] in ("φ", "Φ") and (narrowed(unit or "") in ("mm", "㎜") or "mm" in text))
    return text[1:].lstrip() if is_marked and quantity.unit.dimension == parse_unit("m").dimension else text


def _refuse_doubtful_bars(quantity: Input, text: str, bars: tuple[BarGroup, ...], unit: str | None) -> None:
    if spacing := doubtful_spacing(text):
        raise CellError(
            Text(f"間隔 {spacing} は mm とも cm とも読めます。", f"The spacing {spacing} could be in mm or in cm."),
            Text(
                f"@{spacing}cm か @{spacing}mm のように単位を付けてください。",
                f"Write its unit: @{spacing}cm or @{spacing}mm.",
            ),
        )
    for each in bars if quantity.bars and quantity.bars.over is not None else ():
        if each.spacing_mm and (count := each.count or 1) > 1:
            bar = f"{'D' if each.deformed else 'φ'}{each.size:g}"
            raise CellError(
                Text(
                    f"「{quoted(text)}」は、全部で {count} 本とも、間隔ごとに {count} 本とも読めます。",
                    f"'{quoted(text)}' could be {count} bars in all, or {count} at each spacing.",
                ),
                Text(
                    f"本数（{count}-{bar}）か間隔（{bar}@{each.spacing_mm:g}）の一方で書いてください。",
                    f"Write either the count ({count}-{bar}) or the spacing ({bar}@{each.spacing_mm:g}).",
                ),
            )
    header = folded(unit or "")
    is_per_length = bool(re.search(r"/1?\.?0?m$|当", header)) and quantity.unit.dimension[1] == 2
    if (is_per_length and not all(each.spacing_mm for each in bars)) or ("@" in header and "cm" in header):
        raise CellError(
            Text(
                f"見出しの単位（{quoted(unit)}）を、鉄筋「{quoted(text)}」に当てはめられません。",
                f"The header's unit ({quoted(unit)}) cannot be applied to the bars '{quoted(text)}'.",
            ),
            Text(
                "見出しの単位を消し、断面全体の本数か、mm の間隔で書いてください。",
                "Delete that unit, and give the count in the whole section or a spacing in mm.",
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
    if quantity.unit == DATE:
        if (day := parse_date(text)) is None:
            cause = Text(f"「{quoted(text)}」を日付として読めません。", f"Cannot read '{quoted(text)}' as a date.")
            raise CellError(cause, HOW_TO_WRITE)
        return day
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
        return [narrowed(as_text(item.cell() if isinstance(item, Reference) else item)) for item in cell]
    text = narrowed(as_text(cell))
    return _LIST_BREAK.split(text[1:-1].strip() if text[:1] + text[-1:] in ("()", "[]") else text)


def _list(quantity: Input, cell: object, unit: str | None, marks: Marks) -> list[float]:
    refuse_sheet_faults(cell if isinstance(cell, str) else "")
    items = list_items(cell)
    if len(items) > limits.LIST_ITEMS:
        raise CellError(*limits.LONG_LIST)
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
