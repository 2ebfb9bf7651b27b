"""Puts the workbook together: a summary, a sheet for each member and case, and the lists."""

from __future__ import annotations

import re
from datetime import datetime
from io import BytesIO

import xlsxwriter

from kijun.evaluate.frame import evaluating
from kijun.evaluate.run import Run
from kijun.evaluate.status import Status
from kijun.graph.rulebook import Rulebook
from kijun.members.packs_needed import as_declared, packs_needed
from kijun.problems import refusal
from kijun.text import Text
from kijun.workbook.cache import Cache
from kijun.workbook.entries import Entries
from kijun.workbook.layout import Layout, Shape
from kijun.workbook.lists import Lists, stacked
from kijun.workbook.rows import NO_VALUE
from kijun.workbook.sheet import Sheets
from kijun.workbook.styles import Styles, put
from kijun.workbook.summary import TITLE, Line, write_summary

MOST_SHEETS, MOST_ROWS = 1_000, 200_000
_NOT_IN_A_SHEET_NAME = re.compile(r"[^\w .,+-]|[^\x00-\uffff]")
_OPTIONS = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}


def workbook_bytes(run: Run, book: Rulebook, lang: str = "both") -> bytes:
    members, lists = run.members, Lists(lang)
    _refuse_over(len(members), MOST_SHEETS)
    entries = {
        int(position): Entries(group.batch, row, members.typed(int(position)))
        for group in members.groups
        for row, position in enumerate(group.positions)
    }
    shapes = {position: each.shape for position, each in sorted(entries.items())}
    with evaluating():
        layouts: dict[Shape, Layout] = {shape: Layout(shape, lists) for shape in dict.fromkeys(shapes.values())}
    _refuse_over(sum(len(layouts[shape].rows) for shape in shapes.values()), MOST_ROWS)

    content = BytesIO()
    font = {"font_name": "Calibri" if lang == "en" else "Meiryo UI", "font_size": 9}
    workbook = xlsxwriter.Workbook(content, _OPTIONS | {"default_format_properties": font})
    workbook.set_properties({"created": datetime(2000, 1, 1)})  # not the clock's, so that the bytes repeat
    summary, styles = workbook.add_worksheet(TITLE.get("ja" if lang == "both" else lang)), Styles(workbook)
    sheets, lines = Sheets(styles, lang), []
    for position in range(len(members)):
        if position not in entries:
            faults = (fault.words for fault in run.member(position).faults)
            why = stacked(Text.join(faults, " ", " "), lang)
            lines.append(Line((Status.ERROR.label.get(lang), NO_VALUE, why, 0, int(Status.ERROR))))
            continue
        layout, calculation = layouts[shapes[position]], shapes[position].calculation
        title = f"{members.ids[position]} {members.cases[position]}".strip()
        name = _NOT_IN_A_SHEET_NAME.sub("_", f"{position + 1} {title}")[:31].strip()
        cache = Cache(entries[position].cells(layout, lists))
        titles = [title, f"{calculation.name}  {calculation.title.get(lang)}"]
        with evaluating():
            sheets.write(workbook.add_worksheet(name), layout, titles, cache, entries[position].remarks(layout, lang))
        cells = (
            layout.verdict.state,
            layout.verdict.value,
            layout.governing.value,
            layout.waived.value,
            layout.verdict.code,
        )
        lines.append(Line([cache(cell) for cell in cells], name, [cell.address for cell in cells]))
    used = {block.partition(":")[0] for shape in layouts for block in shape.calculation.blocks}
    used |= {name for name, pack in packs_needed(members, book).items() if not as_declared(pack).built_in}
    write_summary(summary, styles, lang, members, lines, [as_declared(book.packs[name]) for name in sorted(used)])
    choices = workbook.add_worksheet(lists.name)
    choices.set_column(0, 0, 50)
    for index, cells_of_row in enumerate(lists.rows):
        for column, cell in enumerate(cells_of_row):
            put(choices, index, column, Cache({})(cell))
    workbook.close()
    return content.getvalue()


def _refuse_over(count: int, most: int) -> None:
    if count > most:
        raise refusal(
            ".xlsx",
            Text(
                f"数式つきのブックは部材 {MOST_SHEETS:,} 件、合計 {MOST_ROWS:,} 行までです。",
                f"A workbook of formulas holds at most {MOST_SHEETS:,} members and {MOST_ROWS:,} rows in all.",
            ),
            Text(
                "部材をいくつかのファイルに分けるか、結果だけなら kijun check -o を使ってください。",
                "Split the members into several files; for the results alone, use kijun check -o.",
            ),
        )
