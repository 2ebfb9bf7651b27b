"""The first sheet: every member's verdict, read live from its own sheet."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from kijun.evaluate.status import Standing
from kijun.graph.pack import Pack
from kijun.members.model import Members
from kijun.text import NO_TEXT, Text
from kijun.version import __version__
from kijun.workbook.choices import NOTICE_LABEL, RECOMPUTE_LABEL, stacked
from kijun.workbook.formulas import Plain
from kijun.workbook.rows import RECOMPUTE
from kijun.workbook.styles import Styles, height_for, put, set_up_printing

TITLE = Text("照査結果一覧", "Summary")
_EDITED = Text(" 【編集された規則】", " [EDITED RULES]")
_READING = Text("読み込み時の注記: ", "In reading the file: ")
_COLUMNS = (
    (Text("シート", "Sheet"), 7),
    (Text("部材", "Member"), 18),
    (Text("ケース", "Case"), 14),
    (Text("計算", "Calculation"), 24),
    (Text("判定", "Status"), 22),
    (Text("比", "Ratio"), 14),
    (Text("決定する照査", "Governing check"), 50),
    (Text("省略した照査", "Checks waived"), 12),
    (Text("要確認", "Notices"), 9),
    (Text("状態番号", "Code"), 7),
)
_HEADER_LOOKS = {0: ("centre",), 4: ("centre",), 5: ("right",), 7: ("centre",), 8: ("centre",)}
_LIVE = (("centre",), ("ratio",), ("small",), ("centre",), ("centre",), ("working",))
_ORDER = ("OK", "COMPUTED", "WAIVED", "NG", "ERROR", "OUT_OF_SCOPE", "INCOMPLETE")
_COUNTED = {int(Standing[name]): Standing[name].label for name in _ORDER} | {RECOMPUTE: RECOMPUTE_LABEL}
_NOTES = (
    Text(
        "各シートの黄色のセルを変えると判定が追随します。空欄は 0 ではなく、未入力（既定値があれば既定値）です。",
        "Change a yellow cell on a member's sheet and the verdict follows. An empty cell is missing (or its default), never 0.",
    ),
    Text(
        "灰色の行はその部材では使われていません。● は該当する場合です。大きな表は左端の + で開きます。",
        "Grey rows are not used for that member. ● marks the case that applies. Open a large table with the + in the margin.",
    ),
    Text(
        "「要再計算」は、方程式の解、探索した位置、項目の数、他の部材の値が変更に追随できないことを示します。kijun で計算し直してください。",
        "“Recompute” means that a root, a search, a list or another member's value cannot follow a change. Run kijun again.",
    ),
)


@dataclass(frozen=True)
class Line:
    """A member's status in words, ratio, governing check, waivers, notices and code."""

    values: Sequence[Plain]
    sheet: str = ""  # none for a member whose calculation is unknown
    addresses: Sequence[str] = ()


def write_summary(
    sheet: Any, style: Styles, lang: str, members: Members, lines: Sequence[Line], packs: Sequence[Pack]
) -> None:
    project = members.project
    facts = [project.structure, project.client, *map(Text.same, (project.document, project.revision, project.date))]
    heads = [Text.join(filter(None, facts), "　", "  "), *map(_standard, packs), Text.same(f"kijun {__version__}")]
    put(sheet, 0, 0, (project.title or TITLE).get(lang), style("title"))
    words = [line for head in (*filter(None, heads), *_NOTES) for line in stacked(head, lang).split("\n")]
    for index, line in enumerate(words, 1):
        put(sheet, index, 0, line, style("line", "notice" if line.endswith((_EDITED.ja, _EDITED.en)) else "small"))
    index = len(words)
    for index, note in enumerate(members.notes, len(words) + 1):
        sheet.merge_range(index, 0, index, len(_COLUMNS) - 2, "", style("small"))
        put(sheet, index, 0, noted := stacked(_READING + note, lang), style("small", "notice"))
        sheet.set_row(index, height_for([(noted, sum(width for _, width in _COLUMNS[:-1]))]))
    counts = index + 2
    header = counts + len(_COUNTED) + 1
    last = header + len(lines)
    for index, (code, label) in enumerate(_COUNTED.items(), counts):
        sheet.merge_range(index, 1, index, 2, "", style("input"))
        put(sheet, index, 1, label.get(lang), style("input", "line"))
        count = sum(line.values[-1] == code for line in lines)
        sheet.write_formula(
            index, 3, f"=COUNTIF($J${header + 1}:$J${last + 1},{code})", style("input", "centre"), count
        )
        if look := style.marks.get(label):
            sheet.conditional_format(
                index, 1, index, 3, {"type": "formula", "criteria": f"=$D${index + 1}>0", "format": look}
            )
    for column, (title, width) in enumerate(_COLUMNS):
        sheet.set_column(column, column, width)
        looks = ("header", *_HEADER_LOOKS.get(column, ())) if column < len(_COLUMNS) - 1 else ("working",)
        put(sheet, header, column, stacked(title, lang), style(*looks))
    least = stacked(TITLE, lang)  # a governing check may come to take as many lines as this
    sheet.set_row(0, 22)
    sheet.set_row(header, height_for([(least, 20)]))
    for position, each in enumerate(lines):
        texts = ((1, members.ids[position]), (2, members.cases[position]), (6, str(each.values[2])), (6, least))
        sheet.set_row(header + 1 + position, height_for((text, _COLUMNS[at][1]) for at, text in texts))
        _line(sheet, style, header + 1 + position, position, members, each)
    style.mark_statuses(sheet, lang, header + 1, 4, last + 1, 4)
    noticed = {"type": "cell", "criteria": ">", "value": 0, "format": style.marks[NOTICE_LABEL]}
    sheet.conditional_format(header + 1, 7, last + 1, 8, noticed)
    set_up_printing(sheet, last, len(_COLUMNS) - 2, header)


def _line(sheet: Any, style: Styles, index: int, position: int, members: Members, line: Line) -> None:
    if line.sheet:
        sheet.write_url(index, 0, f"internal:'{line.sheet}'!A1", style("value", "link"), str(position + 1))
    for column, texts in enumerate((members.ids, members.cases, members.calcs), 1):
        put(sheet, index, column, texts[position], style("value"))
    for at, (value, looks) in enumerate(zip(line.values, _LIVE, strict=True)):
        own = style(*looks) if "working" in looks else style("value", *looks)
        if line.sheet:
            sheet.write_formula(index, 4 + at, f"='{line.sheet}'!{line.addresses[at]}", own, value)
        else:
            put(sheet, index, 4 + at, value, own)


def _standard(pack: Pack) -> Text:
    return Text.same(f"{pack.name}: ") + pack.manifest.title + (NO_TEXT if pack.built_in else _EDITED)
