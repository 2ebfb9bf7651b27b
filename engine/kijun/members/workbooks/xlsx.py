"""The sheets of an XLSX workbook."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from kijun.members import limits
from kijun.members.flaws import Flaw
from kijun.members.table import Area, column_letter
from kijun.members.workbooks.archive import Archive, Attributes, is_on, unescaped
from kijun.members.workbooks.formulas import Formula, Recalculation, Saved, Unknown
from kijun.members.workbooks.looks import WHITE, Look
from kijun.members.workbooks.sheet import NARROWEST_POINTS, At, CellCount, Marked, Sheet, area_of, position
from kijun.members.workbooks.xlsx_strings import Strings, shared_strings
from kijun.members.workbooks.xlsx_styles import Change, Styles
from kijun.text import Text

_PLAIN = Look()
_POINTS_PER_CHARACTER = 5.25
_SIGNS = {
    "equal": "=", "notEqual": "<>", "lessThan": "<", "greaterThan": ">", "lessThanOrEqual": "<=",
    "greaterThanOrEqual": ">=",
}  # fmt: skip
_LINKED = Text(
    "他のブックを参照する数式は、保存されていた値で読みました。",
    "formulas that link to other workbooks are read as they were last saved.",
)
_CONDITIONAL = Text(
    "値を隠すかもしれない条件付き書式を判定できませんでした。",
    "a conditional format that may hide values could not be worked out.",
)


def xlsx_sheets(archive: Archive) -> Iterator[Sheet]:
    return _Book(archive).sheets()


class _Book:
    def __init__(self, archive: Archive) -> None:
        self.archive, self.count = archive, CellCount(archive.name)
        book = next(part for kind, part in archive.links("").values() if kind == "officeDocument")
        links, elements = archive.links(book), archive.elements(book)
        self._parts: dict[str, str] = {}  # "" for a chart
        self._hidden: set[str] = set()
        for each in (each for tag, _, each in elements if tag == "sheet"):
            kind, part = links[next(value for key, value in each.items() if key.endswith(":id"))]
            self._parts[name := unescaped(each["name"])] = part if kind == "worksheet" else ""
            self._hidden |= {name} if each.get("state", "visible") != "visible" else set()
        settings = {key: value for tag, _, each in elements if tag.endswith("Pr") for key, value in each.items()}
        linked = dict(links.values())
        self.shared = shared_strings(archive, linked.get("sharedStrings"))
        self.styles = Styles(archive, linked.get("styles"), is_on(settings, "date1904", "0"))
        self.is_uncalculated = is_on(
            settings, "fullCalcOnLoad", "0"
        )  # written by a program, which leaves 0 as a result
        is_behind = settings.get("calcMode") == "manual" and not is_on(settings, "calcOnSave")
        is_trusted = not (self.is_uncalculated or is_behind) and is_on(settings, "calcCompleted")
        self.recalculation = Recalculation(self._saved, is_trusted)
        # With precision as displayed, every result is rounded in a way that is not worked out here.
        self.checks_results = not is_trusted or is_on(settings, "fullPrecision")
        self._readers: dict[str, _SheetReader] = {}

    def sheets(self) -> Iterator[Sheet]:
        for name in self._parts:
            reader = None if name in self._hidden else self._read(name)
            yield reader.finished() if reader else Sheet(name, self.count, name in self._hidden)

    def _saved(self, name: str) -> Saved | None:
        return reader.saved if (reader := self._read(name)) else None

    def _read(self, name: str) -> _SheetReader | None:
        if name not in self._readers and (part := self._parts.get(name)):
            if self.archive.holds_more(part, b"</c>", self.count.left):
                raise limits.too_many_cells(self.archive.name)
            self._readers[name] = _SheetReader(self, name, part)
        return self._readers.get(name)


@dataclass
class _Rule:
    """A conditional format."""

    areas: list[Area]
    attributes: Attributes
    formulas: list[str] = field(default_factory=list)

    def condition(self) -> Formula:
        first, kind = self.areas[0], self.attributes.get("type")
        cell, text = f"{column_letter(first.left)}{first.top}", "".join(self.formulas[:1])
        if kind == "cellIs" and len(self.formulas) == 2:
            between = f"AND({cell}>=({text}),{cell}<=({self.formulas[1]}))"
            text = between if self.attributes.get("operator") == "between" else f"NOT({between})"
        elif kind == "cellIs":
            text = f"{cell}{_SIGNS.get(self.attributes.get('operator', ''), '?')}({text})"
        return Formula(text, (first.top, first.left))


class _SheetReader:
    def __init__(self, book: _Book, name: str, part: str) -> None:
        self._book, self._part, self._strings = book, part, Strings()
        self._sheet, self.saved = Sheet(name, book.count), Saved()
        self._looks: dict[At, Look] = {}
        self._shared_formulas: dict[str, Formula] = {}
        self._rules: list[_Rule] = []
        self._areas: list[Area] = []
        self._row, self._column, self._shows_zeros = 0, -1, True
        self._cell: Attributes = {}
        self._formula: Attributes | None = None
        self._open, self._gathered, self._value, self._source = False, "", "", ""
        book.archive.parse(part, self._start, self._end, self._text)

    def finished(self) -> Sheet:
        sheet, recalculation = self._sheet, self._book.recalculation
        for at in self.saved.formulas if self._book.checks_results else ():
            if at not in sheet.flaws and recalculation.is_stale(sheet.name, at):
                sheet.mark(at, Flaw.STALE)
        if any(re.search(r"\[[0-9]+\]", formula.text) for formula in self.saved.formulas.values()):
            sheet.notes.append(_LINKED)
        self._apply_rules()
        for kind, part in self._book.archive.links(self._part).values():
            if kind == "drawing" and part in self._book.archive:
                sheet.boxes += _paragraphs(self._book.archive, part)
        return sheet.settled()

    def _apply_rules(self) -> None:
        sheet, changes = self._sheet, self._book.styles.conditional
        ruled = [(rule, changes[int(rule.attributes["dxfId"])]) for rule in self._rules if "dxfId" in rule.attributes]
        ruled.sort(key=lambda each: -int(each[0].attributes.get("priority", 0)))
        if not any(replace(_PLAIN, **change).flaw or change.get("format") for _, change in ruled):
            return
        changed: dict[At, Change] = {}
        numbers = sorted(sheet.rows)
        for rule, change in ruled:
            condition = rule.condition()
            for at in (at for area in rule.areas for at in sheet.filled_in(area, numbers)):
                try:
                    if self._book.recalculation.worked_out(condition, sheet.name, at):
                        changed[at] = changed.get(at, {}) | change
                except Unknown:
                    may_hide = replace(_PLAIN, **change).flaw or change.get("format")
                    sheet.notes += [_CONDITIONAL] if may_hide and _CONDITIONAL not in sheet.notes else []
        for at, change in changed.items():
            if at in self.saved.values:
                sheet.put(*at, *replace(self._looks.get(at, _PLAIN), **change).shown(self.saved.values[at]))

    def _start(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            self._cell, self._formula, self._value = attributes, None, ""
            if "r" in attributes:
                self._row, self._column = position(attributes["r"])
            else:
                self._column += 1
        elif tag in ("v", "f", "formula", "oddHeader", "oddFooter"):
            self._open, self._gathered = True, ""
            self._formula = attributes if tag == "f" else self._formula
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), -1
            if is_on(attributes, "hidden", "0") or float(attributes.get("ht", 15)) < NARROWEST_POINTS:
                self._sheet.count.spend(1)
                self._sheet.hidden_rows.add(self._row)
        else:
            self._strings.start(tag, attributes)
            self._setting(tag, attributes)

    def _setting(self, tag: str, attributes: Attributes) -> None:
        if tag == "col":
            width = float(attributes.get("width", 9)) * _POINTS_PER_CHARACTER
            if is_on(attributes, "hidden", "0") or width < NARROWEST_POINTS:
                first, last = max(1, int(attributes["min"])), min(int(attributes["max"]), limits.COLUMNS)
                self._sheet.count.spend(max(0, last - first))
                self._sheet.hidden_columns.update(range(first - 1, last))
        elif tag == "mergeCell":
            self._sheet.merges.append(area_of(attributes["ref"]))
        elif tag in ("autoFilter", "tablePart"):
            self._sheet.is_filtered = True
        elif tag == "sheetView":
            self._shows_zeros = is_on(attributes, "showZeros")
        elif tag == "conditionalFormatting":
            references = attributes.get("sqref", "").split()
            self._areas = [area_of(re.sub(r"^([A-Z]+):([A-Z]+)$", r"\g<1>1:\g<2>1048576", r)) for r in references]
        elif tag == "cfRule" and self._areas:
            self._rules.append(_Rule(self._areas, attributes))

    def _text(self, text: str) -> None:
        if not self._open:
            self._strings.text(text)
        elif len(self._gathered) <= limits.CELL_CHARACTERS:
            self._gathered += text

    def _end(self, tag: str) -> None:
        self._open = False
        if tag == "v":
            self._value = self._gathered
        elif tag == "c":
            self._end_cell((self._row, self._column), self._cell.get("t", "n"))
        elif tag == "f":
            self._source = self._gathered
        elif tag == "formula" and self._rules:
            self._rules[-1].formulas.append(self._gathered)
        elif tag in ("oddHeader", "oddFooter"):
            self._sheet.boxes.append(re.sub(r'&(?:"[^"]*"|[0-9]+|.)', " ", self._gathered))
        else:
            self._strings.end(tag)

    def _end_cell(self, at: At, kind: str) -> None:
        text, look = self._value, self._book.styles.looks.get(self._cell.get("s", "0"), _PLAIN)
        if self._formula is not None:
            formula = Formula(self._source, at)
            if self._formula.get("t") == "shared":
                formula = self._shared_formulas.setdefault(self._formula.get("si", ""), formula)
            self.saved.formulas[at] = formula
            if kind != "str" and (not text or (text == "0" and self._book.is_uncalculated)):
                self._sheet.put(*at, Flaw.NO_RESULT.marking(""))
                self._sheet.flaws[at] = Marked(Flaw.NO_RESULT, "")
                return
        value: object = unescaped(text)
        within = None
        if kind == "inlineStr" or (kind == "s" and text):
            written = self._strings.taken() if kind == "inlineStr" else self._book.shared[int(text)]
            value, within = written.text or (value if kind == "inlineStr" else ""), written.flaw_in(look)
        elif text and kind in ("n", "b", "d"):
            value = (
                float(text) if kind == "n" else text in ("1", "true") if kind == "b" else text[:10].replace("-", "/")
            )
        if value != "":
            self.saved.values[at] = value
            shown, flaw = (value, None) if kind == "e" else look.shown(value)
            if shown == 0 and isinstance(shown, float) and not self._shows_zeros:
                flaw = Flaw.HIDDEN
            if look.format or look.paper != WHITE:
                self._looks[at] = look
            self._sheet.put(*at, shown, flaw or within)


def _paragraphs(archive: Archive, part: str) -> list[str]:
    found, is_open = [""], False

    def start(tag: str, attributes: Attributes) -> None:
        nonlocal is_open
        is_open = tag == "t"
        found.extend([""] if tag == "p" and found[-1] else [])

    def text(text: str) -> None:
        found[-1] += text if is_open and len(found[-1]) < limits.CELL_CHARACTERS else ""

    archive.parse(part, start, lambda tag: start("", {}), text)
    return found
