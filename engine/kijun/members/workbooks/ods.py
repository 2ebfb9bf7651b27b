"""The sheets of an OpenDocument spreadsheet. It stores each cell's text as shown beside its value."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from kijun.members import limits
from kijun.members.cells import as_text
from kijun.members.flaws import Flaw
from kijun.members.numerals import RAISED, narrowed
from kijun.members.table import Area
from kijun.members.workbooks.archive import Archive, Attributes
from kijun.members.workbooks.formulas import Formula, Recalculation, Saved
from kijun.members.workbooks.looks import WHITE, Look, rgb
from kijun.members.workbooks.sheet import NARROWEST_POINTS, CellCount, Sheet
from kijun.text import Text

_POINTS = {"pt": 1, "in": 72, "cm": 28.35, "mm": 2.835}
_NUMBER = re.compile(r"[0-9](?:[0-9.,]|[ '](?=[0-9]{3}))*(?:E[-+][0-9]+)?")
_STRIKES = ("text-line-through-style", "text-line-through-type")
_MOST_REPEATS = 100_000  # of an empty row that is hidden
_CONDITIONAL = Text(
    "条件付き書式で隠れた値や消された値は見分けられません。",
    "values that a conditional format hides or strikes out cannot be seen.",
)


def ods_sheets(archive: Archive) -> Iterator[Sheet]:
    reader = _Reader(archive.name)
    for part in ("styles.xml", "content.xml"):
        if part in archive:
            archive.parse(part, reader.start, reader.end, reader.text)
    settings = archive.content("settings.xml") if "settings.xml" in archive else b""
    is_trusted = not re.search(rb'"AutoCalculate"[^>]*>\s*false', settings)
    recalculation = Recalculation(reader.saved.get, is_trusted)
    for sheet in reader.sheets:
        for at in reader.saved[sheet.name].formulas:
            if recalculation.is_stale(sheet.name, at):
                sheet.mark(at, Flaw.STALE)
        yield sheet.settled()


class _Reader:
    def __init__(self, name: str) -> None:
        self.sheets: list[Sheet] = []
        self.saved: dict[str, Saved] = {}
        self._count = CellCount(name)
        self._styles: dict[str, dict[str, Any]] = {}
        self._style: dict[str, Any] = {}
        self._looks: dict[str, Look] = {}
        self._column_styles: list[str] = []
        self._row, self._column, self._row_attributes = 0, 0, dict[str, str]()
        self._cell: dict[str, str] = {}
        self._lines: list[str] = []
        self._spans: list[str] = []
        self._used: list[str] = []  # the styles of parts of the cell's text
        self._in_paragraph, self._aside = False, ""

    def start(self, tag: str, written: Attributes) -> None:
        # LibreOffice's own value-type tells of errors, and comes after the standard one.
        each = {key.rpartition(":")[2]: value for key, value in written.items()}
        if tag == "style":
            parent = self._styles.get(each.get("parent-style-name", ""), {})
            self._style = self._styles[each.get("name", "")] = dict(parent)
        elif tag.endswith("-style"):  # of numbers, or the default
            self._style = {}
        elif tag.endswith("-properties"):
            self._style |= _properties(each)
        elif tag == "table":
            self.sheets.append(Sheet(each["name"], self._count, self._styled(each).get("is_hidden", False)))
            self.saved[each["name"]], self._row, self._column_styles = Saved(), 0, []
        elif self.sheets:
            self._start_in_sheet(self.sheets[-1], tag, each)

    def _start_in_sheet(self, sheet: Sheet, tag: str, each: dict[str, str]) -> None:
        if tag == "table-column":
            first = len(self._column_styles)
            repeats = min(int(each.get("number-columns-repeated", 1)), limits.COLUMNS - first)
            self._column_styles += [each.get("default-cell-style-name", "Default")] * repeats
            sheet.hidden_columns.update(range(first, first + repeats) if self._is_hidden(each) else ())
        elif tag == "table-row":
            self._row, self._column, self._row_attributes = self._row + 1, 0, each
            sheet.is_filtered |= each.get("visibility") == "filter"
            if self._is_hidden(each):
                self._count.spend(repeats := min(int(each.get("number-rows-repeated", 1)), _MOST_REPEATS))
                sheet.hidden_rows.update(range(self._row, self._row + repeats))
        elif tag in ("table-cell", "covered-table-cell"):
            self._cell, self._lines, self._used = each, [], []
        elif tag in ("annotation", "frame", "custom-shape") and not self._aside:
            self._aside = tag
        elif tag == "p":
            self._in_paragraph = True
            (sheet.boxes if self._aside else self._lines).append("")
        elif tag == "span":
            self._spans.append(each.get("style-name", ""))
        elif tag in ("s", "tab", "line-break"):
            self.text("\n" if tag == "line-break" else " ")
        elif tag == "conditional-format" and _CONDITIONAL not in sheet.notes:
            sheet.notes.append(_CONDITIONAL)

    def text(self, text: str) -> None:
        if self._in_paragraph and self._aside != "annotation":
            lines = self.sheets[-1].boxes if self._aside else self._lines
            is_raised = any(self._styles.get(name, {}).get("is_raised") for name in self._spans)
            if lines and len(lines[-1]) <= limits.CELL_CHARACTERS:
                lines[-1] += text.translate(RAISED) if is_raised else text
            self._used += self._spans if text.strip() and not self._aside else ()

    def end(self, tag: str) -> None:
        if tag == "p":
            self._in_paragraph = False
        elif tag == "span" and self._spans:
            self._spans.pop()
        elif tag == self._aside:
            self._aside = ""
        elif tag == "table-row" and self.sheets:
            self._row += int(self._row_attributes.get("number-rows-repeated", 1)) - 1
        elif tag in ("table-cell", "covered-table-cell") and self.sheets:
            repeats = int(self._cell.get("number-columns-repeated", 1))
            self._end_cell(self.sheets[-1], range(self._column, self._column + repeats))
            self._column += repeats

    def _end_cell(self, sheet: Sheet, columns: range) -> None:
        cell, saved = self._cell, self.saved[sheet.name]
        down, across = (int(cell.get(f"number-{each}-spanned", 1)) for each in ("rows", "columns"))
        if down > 1 or across > 1:
            sheet.merges.append(Area(self._row, self._column, self._row + down - 1, self._column + across - 1))
        value, shown, flaw = _contents(cell, "\n".join(self._lines))
        if shown is None and "formula" not in cell:
            return
        for number in range(self._row, self._row + int(self._row_attributes.get("number-rows-repeated", 1))):
            for column in columns:
                default = self._column_styles[column] if column < len(self._column_styles) else "Default"
                name = cell.get("style-name") or self._row_attributes.get("default-cell-style-name", default)
                looks = [self._look(name), *(self._look(name, part) for part in self._used)]
                sheet.put(number, column, shown, flaw or next(filter(None, (look.flaw for look in looks)), None))
                saved.values[number, column] = value
                if "formula" in cell:
                    saved.formulas[number, column] = Formula(_as_in_xlsx(cell["formula"]), (number, column))

    def _look(self, *names: str) -> Look:
        if (key := " ".join(names)) not in self._looks:
            style = {key: value for name in names for key, value in self._styles.get(name, {}).items()}
            fields = {key: value for key, value in style.items() if key in Look.__dataclass_fields__}
            self._looks[key] = replace(Look(ink="automatic"), **fields)
        return self._looks[key]

    def _styled(self, attributes: Attributes) -> dict[str, Any]:
        return self._styles.get(attributes.get("style-name", ""), {})

    def _is_hidden(self, attributes: Attributes) -> bool:
        return attributes.get("visibility", "visible") != "visible" or self._styled(attributes).get("is_hidden", False)


def _properties(each: Attributes) -> Iterator[tuple[str, object]]:
    for key, value in each.items():
        if key == "color" or (key, value) == ("use-window-font-color", "true"):
            yield "ink", rgb(value) if key == "color" else "automatic"
        elif key == "background-color":
            yield "paper", WHITE if value == "transparent" else rgb(value)
        elif key in _STRIKES:
            yield "is_struck", any(each.get(other, "none") != "none" for other in _STRIKES)
        elif key in ("diagonal-bl-tr", "diagonal-tl-br") and value != "none":
            yield "is_crossed", True
        elif key == "text-position":
            yield "is_raised", bool(re.match("super|[1-9]", value))
        elif key == "display":
            yield "is_hidden", value == "false"
        elif key in ("font-size", "column-width", "row-height") and value[-2:] in _POINTS:
            points = float(value[:-2]) * _POINTS[value[-2:]]
            yield ("points", points) if key == "font-size" else ("is_hidden", points < NARROWEST_POINTS)


def _contents(cell: Attributes, text: str) -> tuple[object, object, Flaw | None]:
    """What a cell holds, what it is read as, and its flaw."""
    kind = cell.get("value-type", "string")
    if kind == "error":
        return text, text if text.startswith("#") else "#VALUE!", None
    if kind == "date":
        day = "/".join(part.lstrip("0") for part in cell["date-value"][:10].split("-"))
        return None, day, None
    if kind == "boolean":
        return (answer := cell["boolean-value"] == "true"), answer, None if text else Flaw.HIDDEN
    if "value" in cell and kind != "string":
        return (number := float(cell["value"])), *_number(number, text.strip(), kind == "percentage")
    if "formula" in cell and "value-type" not in cell and not text and '""' not in cell["formula"]:
        return None, Flaw.NO_RESULT.marking(""), Flaw.NO_RESULT
    held = cell.get("string-value", text)
    return held, text or held or None, Flaw.HIDDEN if held and not text else None


def _number(number: float, shown: str, is_percentage: bool) -> tuple[object, Flaw | None]:
    """Rounding for display does not count, and the words round a number do."""
    text, size = narrowed(shown), float(f"{abs(number) * (100 if is_percentage else 1):.15g}")
    if not text.strip("#") or (text == "-" and number):
        return number, None if text else Flaw.HIDDEN
    if text == "-" or re.fullmatch(r"-?[0-9]* *[0-9]+/[0-9]+", text):
        return number, None
    figures = next((each for each in reversed(list(_NUMBER.finditer(text))) if _is_rounding(each[0], size)), None)
    if figures is None:
        return (number, Flaw.SHOWN_OTHERWISE) if re.search("[0-9]", text) else (shown, None)
    before, after = text[: figures.start()], text[figures.end() :]
    if number < 0:
        if not re.search(r"[-△▲(]", before) and not after.endswith("-"):
            return number, Flaw.SHOWN_OTHERWISE
        before, after = re.sub(r"[-△▲(]", "", before), after.rstrip("-)" if "(" in before else "-")
    before = re.sub(r"^[^0-9=]{1,20}=|^\+", "", before).strip()
    if before or after.strip():
        return f"{'-' * (number < 0)}{before}{as_text(size)}{after}", None
    return (text if re.fullmatch("0[0-9]+", text) else number), None


def _is_rounding(figures: str, size: float) -> bool:
    """In a locale with a decimal point, or in one with a decimal comma."""
    for mark, grouping in (".,", ",."):
        digits, _, power = re.sub(f"[{grouping} ']", "", figures).replace(mark, ".").partition("E")
        if digits.count(".") > 1 or abs(exponent := int(power or 0) - len(digits.partition(".")[2])) > 300:
            continue
        if abs(float(f"{digits}e{power or 0}") - size) <= 0.5001 * 10.0**exponent + 1e-14 * size:
            return True
    return False


def _as_in_xlsx(formula: str) -> str:
    """`of:=SUM([.A1:.A3];[$Loads.B2])` as `SUM(A1:A3,Loads!B2)`."""

    def rewritten(part: re.Match[str]) -> str:
        if part[2] is None:
            return "," if part[0] == ";" else part[0]
        return (f"{part[1]}!" if part[1] else "") + part[2].replace(".", "")

    return re.sub(r"""\[\$?('[^']*'|[^.\]]*)\.([^\]]*)\]|"[^"]*"|;""", rewritten, formula.partition("=")[2])
