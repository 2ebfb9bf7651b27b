"""Puts the workbook together: a summary, a sheet for each member and case, and the lists."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from datetime import datetime
from io import BytesIO
from typing import cast

import xlsxwriter

from kijun.evaluate.frame import evaluating
from kijun.evaluate.run import Run
from kijun.evaluate.status import Notice, Standing, Status
from kijun.graph.rulebook import Rulebook
from kijun.members.packs_needed import as_declared, packs_needed
from kijun.text import Text
from kijun.workbook.cache import Cache
from kijun.workbook.choices import ChoiceSheet, stacked
from kijun.workbook.entries import Entries
from kijun.workbook.formulas import Plain
from kijun.workbook.layout import Layout
from kijun.workbook.origins import Shape
from kijun.workbook.place import MOST_ROWS, MOST_SHEETS, refuse_over
from kijun.workbook.rows import NO_VALUE
from kijun.workbook.sheet import TABLES, Sheets
from kijun.workbook.styles import Styles, put
from kijun.workbook.summary import TITLE, Line, write_summary

_NOT_IN_A_SHEET_NAME = re.compile(r"[^\w .,+-]|[^\x00-\uffff]")
_OPTIONS = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
_LIVE_NOTICES = ("rule", "small_ratio")
_NOT_FOLLOWED = Text(
    "kijun の判定は、このシートの式では再現できません。PDF の計算書を見てください。",
    "The formulas of this sheet do not reach kijun's verdict. See the PDF report.",
)


def workbook_bytes(run: Run, book: Rulebook, lang: str = "both") -> bytes:
    members, choices = run.members, ChoiceSheet(lang)
    refuse_over(len(members), MOST_SHEETS)
    entries = dict(sorted(entries_of(run, choices), key=lambda each: each[0]))
    with evaluating():
        made = dict(_laid_out(entries, choices))

    content = BytesIO()
    font = {"font_name": "Calibri" if lang == "en" else "Meiryo UI", "font_size": 9}
    workbook = xlsxwriter.Workbook(content, _OPTIONS | {"default_format_properties": font})
    workbook.set_properties({"created": datetime(2000, 1, 1)})  # not the clock's, so that the bytes repeat
    own_lang = "ja" if lang == "both" else lang
    summary, styles = workbook.add_worksheet(TITLE.get(own_lang)), Styles(workbook)
    titles = [f"{members.ids[at]} {members.cases[at]}".strip() for at in range(len(members))]
    names = [_sheet_name(f"{at + 1} {title}") for at, title in enumerate(titles)]
    lines = []
    for position, title in enumerate(titles):
        if position not in entries:
            why = stacked(Text.join((fault.words for fault in run.member(position).faults), " ", " "), lang)
            lines.append(Line((Status.ERROR.label.get(lang), NO_VALUE, why, 0, 0, int(Status.ERROR))))
            continue
        (sheets, cache), own = made.pop(position), entries[position]
        layout, calculation = sheets.layout, sheets.layout.calculation
        givers = sorted({each.position for taken in own.taken.values() for each in taken} & entries.keys() - {position})
        with evaluating():
            if cache(layout.verdict.code) <= Standing.OK < run.standings[position]:
                own.refusal = int(run.standings[position])
                own.why_refused = [_NOT_FOLLOWED, *(fault.words for fault in run.member(position).faults)]
                cache = Cache(own)
            sheets.write(
                workbook,
                styles,
                (names[position], _sheet_name(f"{position + 1}-{TABLES.get(own_lang)} {title}"), choices.name),
                (title, f"{calculation.name}  {calculation.title.get(lang)}"),
                cache,
                own.remarks(layout, lang),
                [names[each] for each in givers],
            )
        verdict, counts = layout.verdict, (layout.governing, layout.waived, layout.notices)
        cells = (verdict.state, verdict.value, *(row.value for row in counts), verdict.code)
        lines.append(Line([cache(cell) for cell in cells], names[position], [cell.address for cell in cells]))
    used = {block.partition(":")[0] for group in members.groups for block in group.batch.calculation.blocks}
    used |= {name for name, pack in packs_needed(members, book).items() if not as_declared(pack).built_in}
    write_summary(summary, styles, lang, members, lines, [as_declared(book.packs[name]) for name in sorted(used)])
    sheet = workbook.add_worksheet(choices.name)
    sheet.set_column(0, 0, 50)
    for cell in (cell for row in choices.rows for cell in row):
        put(sheet, cell.row, cell.column, cast(Plain, cell.content))
    workbook.close()
    return content.getvalue()


def entries_of(run: Run, choices: ChoiceSheet) -> Iterator[tuple[int, Entries]]:
    """By position, for each member whose calculation is known."""
    for group, results in zip(run.members.groups, run.results, strict=True):
        notices: dict[int, list[Notice]] = {}
        for rows, notice in results.notices():
            for row in rows.tolist() if notice.kind not in _LIVE_NOTICES else ():
                notices.setdefault(row, []).append(notice)
        for row, position in enumerate(group.positions.tolist()):
            yield position, Entries(group.batch, row, run.members.typed(position), choices, notices.get(row, ()))


def _laid_out(entries: Mapping[int, Entries], choices: ChoiceSheet) -> Iterator[tuple[int, tuple[Sheets, Cache]]]:
    """A member shares the sheets of an earlier one of its shape, if their lists have room for its items."""
    givers = {each.position for own in entries.values() for taken in own.taken.values() for each in taken}
    shared: dict[Shape, list[Sheets]] = {}
    size = 0
    for position, own in entries.items():
        shape, cache = own.shape(is_taken_from=position in givers), Cache(own)
        earlier = shared.setdefault(shape, [])
        if not (sheets := next((each for each in earlier if each.layout.has_room_for(cache)), None)):
            earlier.append(sheets := Sheets(Layout(shape, choices, cache), choices.lang))
        refuse_over(size := size + sheets.layout.work.size, MOST_ROWS)
        yield position, (sheets, Cache(own))


def _sheet_name(words: str) -> str:
    return _NOT_IN_A_SHEET_NAME.sub("_", words)[:31].strip()
