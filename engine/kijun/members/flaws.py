"""Cells that are not what they seem. Such a cell travels as text, `#STRUCK! 30`, so it is an error wherever it is copied."""

from __future__ import annotations

import re
from enum import Enum

from kijun.members.numerals import CellError, quoted
from kijun.text import Text

_AS_GENERAL = Text(
    "書式を「標準」にして、値と単位を確かめてください。", "Format it as General, and check its value and unit."
)
_SHEET_ERROR = re.compile(r"#[A-Z/0_]+[!?]?|#{2,}")
_MARKED = re.compile(r"#([A-Z_]+)!(?: (.*))?", re.DOTALL)


class Flaw(Enum):
    NO_RESULT = (
        Text("数式の計算結果が保存されていません。", "The cell holds a formula with no saved result."),
        Text("Excel で開いて保存し直すか、値を入力してください。", "Open and save it in Excel, or enter the value."),
    )
    STALE = (
        Text(
            "数式の結果（{}）が古いおそれがあります。再計算せずに保存されたブックです。",
            "The formula's saved result ({}) may be stale: the workbook was saved without recalculating.",
        ),
        Text(
            "Excel で再計算（F9）して保存し直すか、値を入力してください。",
            "Recalculate it in Excel (F9) and save it, or enter the value.",
        ),
    )
    IN_THOUSANDS = (
        Text(
            "千単位の表示形式のため、セルの値と表示が違います。",
            "The cell's format shows thousands, so it holds one number and shows another.",
        ),
        _AS_GENERAL,
    )
    SHOWN_OTHERWISE = (
        Text("表示形式のため、セルの値（{}）と表示が違います。", "The cell holds {}, and its format shows otherwise."),
        _AS_GENERAL,
    )
    HIDDEN = (
        Text(
            "セルに見えない値（{}）があります。文字の色か大きさ、または表示形式で隠れています。",
            "The cell holds a value ({}) that is hidden by its colour, size or format.",
        ),
        Text("見えるようにするか、消してください。", "Make it visible, or delete it."),
    )
    STRUCK = (
        Text("取り消し線か斜線のある値（{}）です。", "The value ({}) is struck out."),
        Text(
            "使うなら線を外し、使わないなら値か行を消してください。",
            "Remove the line if it counts; if not, delete the value or its row.",
        ),
    )
    UNDER_MERGE = (
        Text("結合したセルの下に、見えない値（{}）が残っています。", "A value ({}) lies hidden under a merged cell."),
        Text("結合を解除して、値を確かめてください。", "Unmerge the cells, and check their values."),
    )
    MERGED_ACROSS = (
        Text(
            "1 つの値（{}）が、別々の見出しの列にまたがっています。", "One value ({}) is merged across several headers."
        ),
        Text("結合を解除して、列ごとに書いてください。", "Unmerge the cells, and fill in each column."),
    )

    def marking(self, text: str) -> str:
        return f"#{self.name}! {text}".rstrip()

    def words(self, text: str) -> tuple[Text, Text]:
        cause, mend = self.value
        return Text(cause.ja.format(quoted(text)), cause.en.format(quoted(text))), mend


def flaw_in(text: str) -> tuple[Flaw | None, str]:
    """The flaw that a cell is marked with, and the cell without the mark."""
    if text.startswith("#") and (marked := _MARKED.fullmatch(text)) and marked[1] in Flaw.__members__:
        return Flaw[marked[1]], marked[2] or ""
    return None, text


def standing_fault(field: str, cause: Text, mend: Text) -> dict[str, str]:
    """A fault that is in no cell, as a key of a project's member. The member is an error until the key is removed."""
    words = cause + Text("", " ") + mend
    return {field: "\n".join(" ".join(each.split()) for each in (words.ja, words.en))}


def standing_words(key: str, cell: object) -> Text | None:
    is_fault = key.startswith("(") and isinstance(cell, str) and cell.count("\n") == 1
    return Text(*str(cell).split("\n")) if is_fault else None


def refuse_sheet_faults(text: str) -> None:
    flaw, held = (Flaw.NO_RESULT, "") if text.startswith("=") else flaw_in(text)
    if flaw:
        raise CellError(*flaw.words(held))
    if _SHEET_ERROR.fullmatch(text):
        cause = Text(f"セルがエラー（{quoted(text)}）になっています。", f"The cell holds the error {quoted(text)}.")
        raise CellError(cause, Text("元の表の数式を直してください。", "Mend the formula in the sheet."))
