"""Writes one member's sheet."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from kijun.problems import refusal
from kijun.text import Text
from kijun.workbook.cache import Cache
from kijun.workbook.checks import OK
from kijun.workbook.formulas import Apply, Cell, depth_of, written
from kijun.workbook.layout import FIRST_ROW, Layout
from kijun.workbook.lists import stacked
from kijun.workbook.rows import Row
from kijun.workbook.styles import Styles, height_for, put, set_up_printing

LONGEST_FORMULA, DEEPEST_FORMULA = 8192, 64
_COLUMNS = (
    (Text("項目", "Item"), 44),
    (Text("名前", "Name"), 19),
    (Text("式・範囲", "Formula or range"), 44),
    (Text("入力・該当", "Entry or case"), 20),
    (Text("値・比", "Value or ratio"), 13),
    (Text("単位", "Unit"), 9),
    (Text("判定", "Status"), 21),
    (Text("出典", "Citation"), 30),
    (Text("状態番号", "Code"), 7),
    (Text("使用", "Used"), 7),
    (Text("入力誤り", "Bad input"), 7),
    (Text("順位", "Rank"), 7),
)
_LAST_PRINTED = 7
_HEADER_LOOKS = {3: ("centre",), 4: ("right",), 6: ("centre",)}
_ERRATUM = Text("（正誤あり）", " (erratum)")


class Sheets:
    def __init__(self, styles: Styles, lang: str) -> None:
        self._styles, self._lang = styles, lang
        self._formulas: dict[Cell, str] = {}

    def write(
        self, sheet: Any, layout: Layout, titles: list[str], cache: Cache, remarks: Mapping[Row, list[Text]]
    ) -> None:
        style, header, last = self._styles, FIRST_ROW - 2, FIRST_ROW - 2 + len(layout.rows)
        put(sheet, 0, 0, titles[0], style("title"))
        put(sheet, 1, 0, titles[1], style("line"))
        for column, (title, width) in enumerate(_COLUMNS):
            sheet.set_column(column, column, width)
            looks = ("header", *_HEADER_LOOKS.get(column, ())) if column <= _LAST_PRINTED else ("working",)
            put(sheet, header, column, stacked(title, self._lang), style(*looks))
        sheet.set_row(0, 22)
        sheet.set_row(header, height_for([(stacked(_COLUMNS[0][0], self._lang), _COLUMNS[0][1])]))
        for index, row in enumerate(layout.rows, header + 1):
            self._row(sheet, index, row, cache, remarks.get(row, []))
        first = FIRST_ROW
        # A value's code is 0 where it has a number, and a verdict's is at most that of OK where nothing is wrong.
        failing = {"type": "formula", "criteria": f'=AND($I{first}>{OK},$G{first}<>"")', "format": style.failing}
        sheet.conditional_format(f"G{first}:G{last + 1}", failing | {"stop_if_true": True})
        unused = {
            "type": "formula",
            "criteria": f'=AND(NOT(ISBLANK($J{first})),NOT($J{first}),$G{first}="")',
            "format": style.unused,
        }
        sheet.conditional_format(f"A{first}:H{last + 1}", unused)
        sheet.freeze_panes(FIRST_ROW, 0)
        set_up_printing(sheet, last, _LAST_PRINTED, header)

    def _row(self, sheet: Any, index: int, row: Row, cache: Cache, remarks: list[Text]) -> None:
        style, lang, look = self._styles, self._lang, row.style
        cited = Text.join((cite.label for cite in row.cites), "\n", "\n") + (
            _ERRATUM if row.has_errata else Text("", "")
        )
        notes = (note.get(lang) for note in (row.note, *remarks) if note)
        texts = {1: row.name, 2: "\n".join(notes), 5: row.unit, 7: stacked(cited, lang)}
        for column, words in texts.items():
            put(sheet, index, column, words, style(look, "small"))
        texts |= {0: cache(row.title), 3: "\n" * (lang == "both" and row.choices is not None)}
        height = height_for((words, _COLUMNS[column][1]) for column, words in texts.items())
        sheet.set_row(index, height, None, {"level": 1, "hidden": True} if row.is_folded else None)
        typed = ("entry", "text") if row.choices else ("entry",)
        looks = {
            "A": (look, "indent") if look == "part" else (look,),
            "D": (look, *typed) if row.entry.is_entry else (look, "outcome"),
            "E": (look, "ratio" if look == "verdict" else "right"),
            "G": (look, "centre"),
        }
        if look == "words":
            sheet.merge_range(index, 4, index, 7, "", style(look))
            looks["E"] = (look, "line", "left")
        for letter, cell in row.cells.items():
            column, own = ord(letter) - ord("A"), style(*looks.get(letter, ("working",)))
            if isinstance(cell.content, Apply | Cell):
                sheet.write_formula(index, column, self._formula(cell, row), own, cache(cell))
            elif letter in looks or cell.content is not None:
                put(sheet, index, column, cache(cell), own)
        if row.choices:
            sheet.data_validation(index, 3, index, 3, {"validate": "list", "source": f"={written(row.choices)}"})

    def _formula(self, cell: Cell, row: Row) -> str:
        if cell not in self._formulas:
            text = self._formulas[cell] = f"={written(cell.content)}"
            if len(text) > LONGEST_FORMULA or depth_of(cell.content) > DEEPEST_FORMULA:
                cause = Text("式が Excel の上限を超えます。", "The formula is beyond Excel's limits.")
                raise refusal(
                    row.label,
                    cause,
                    Text("規則の式をいくつかの値に分けてください。", "Split it into several values in the rules."),
                )
        return self._formulas[cell]
