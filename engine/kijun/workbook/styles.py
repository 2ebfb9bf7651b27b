"""How cells look, and writing them so that text stays text."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from kijun.evaluate.status import Standing, Status
from kijun.language.source import display_width
from kijun.workbook.choices import NOTICE_LABEL, RECOMPUTE_LABEL
from kijun.workbook.formulas import Plain

_LONGEST_TEXT = 16_000  # Excel holds 32,767 UTF-16 units
_LINE_HEIGHT, _TALLEST_ROW = 13, 409
_RULED = {"bottom": 4, "bottom_color": "#999999"}
_LOOKS: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 13, "text_wrap": False},
    "line": {"text_wrap": False},
    "notice": {"bold": True, "font_color": "#B00020"},
    "header": {"bold": True, "bg_color": "#404040", "font_color": "#FFFFFF", "font_size": 8},
    "subheader": {"bg_color": "#EFEFEF", "font_size": 8, "align": "center", "right": 1, "right_color": "#FFFFFF"},
    "caption": {"bold": True, "font_size": 11, "text_wrap": False},
    "margin": {"font_size": 8},
    "remark": {**_RULED, "font_size": 8},
    "date": {"num_format": "yyyy-mm-dd"},
    "heading": {"bold": True, "bg_color": "#D9D9D9"},
    "input": _RULED,
    "value": {"bottom": 1, "bottom_color": "#999999"},
    "words": _RULED,
    "part": {"font_size": 8},
    "verdict": {"bold": True, "bottom": 1, "top": 1},
    "indent": {"indent": 1},
    "small": {"font_size": 8, "bold": False},
    "entry": {"bg_color": "#FFF9D6", "border": 1, "font_color": "#0000C0", "align": "right"},
    "text": {"num_format": "@"},
    "right": {"align": "right", "indent": 1},
    "left": {"align": "left"},
    "centre": {"align": "center"},
    "outcome": {"num_format": '[=1]"●";[=0]"";"?"', "align": "center"},
    # Near 1 a ratio gets more digits, so that none reads 1.000 beside NG.
    "ratio": {"num_format": "[<0.9995]0.000;[>1.0005]0.000;0.000000000", "align": "right", "indent": 1},
    "working": {"font_color": "#999999", "font_size": 8, "text_wrap": False},
    "link": {"font_color": "#0000C0", "underline": 1, "align": "center"},
}
_MARKS = (
    ((Standing.NG.label,), "#FFFFFF", "#B00020"),
    ((Standing.ERROR.label,), "#FFFFFF", "#202020"),
    ((Standing.INCOMPLETE.label, Standing.OUT_OF_SCOPE.label, RECOMPUTE_LABEL), "#000000", "#FFB347"),
    ((Standing.WAIVED.label, Status.WAIVED.label, NOTICE_LABEL), "#5C3D00", "#FFE08A"),
    ((Standing.COMPUTED.label,), "#000000", "#DCE6F1"),
)


class Styles:
    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._made: dict[tuple[str, ...], Any] = {}
        self.unused = workbook.add_format({"font_color": "#909090"})
        self.marks = {
            label: workbook.add_format({"font_color": ink, "bg_color": ground})
            for labels, ink, ground in _MARKS
            for label in labels
        }

    def mark_statuses(self, sheet: Any, lang: str, *corners: int) -> None:
        """Colours the cells that name a status other than a clean OK."""
        for label, look in self.marks.items():
            sheet.conditional_format(
                *corners, {"type": "cell", "criteria": "==", "value": f'"{label.get(lang)}"', "format": look}
            )

    def __call__(self, *looks: str) -> Any:
        if looks not in self._made:
            settings = {"valign": "vcenter", "text_wrap": True}
            for look in looks:
                settings |= _LOOKS[look]
            self._made[looks] = self._workbook.add_format(settings)
        return self._made[looks]


def put(sheet: Any, row: int, column: int, content: Plain, style: Any = None) -> None:
    if isinstance(content, str) and content:
        sheet.write_string(row, column, as_text(content), style)
    elif isinstance(content, bool):
        sheet.write_boolean(row, column, content, style)
    elif isinstance(content, int | float):
        sheet.write_number(row, column, content, style)
    else:
        sheet.write_blank(row, column, None, style)


def as_text(words: str) -> str:
    text = words[:_LONGEST_TEXT].encode(errors="replace").decode()
    # XlsxWriter would copy <r>…</r> into the file as markup.
    return text + " " if text.startswith("<r>") and text.endswith("</r>") else text


def height_for(cells: Iterable[tuple[str, float]]) -> float:
    """In points, for texts and the widths of their columns. Not every program fits rows to wrapped text by itself."""
    return min(_TALLEST_ROW, 3 + _LINE_HEIGHT * max(_lines(*each) for each in cells))


@lru_cache(maxsize=4096)
def _lines(text: str, width: float) -> int:
    return sum(int(display_width(line) / width) + 1 for line in text.split("\n"))


def set_up_printing(sheet: Any, last_row: int, last_column: int, header_row: int | None) -> None:
    sheet.set_paper(9)  # A4
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.set_margins(left=0.6, right=0.4, top=0.6, bottom=0.7)
    sheet.set_footer("&L&A&R&P / &N")
    sheet.print_area(0, 0, last_row, last_column)
    if header_row is not None:
        sheet.repeat_rows(header_row)
    sheet.hide_gridlines(2)
