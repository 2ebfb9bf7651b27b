"""The grid as a workbook that reads back: a sheet for each calculation, and one for each list of records."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import xlsxwriter

from kijun.dates import date_text
from kijun.evaluate.run import Run
from kijun.graph.model import Calculation, Input, full_label
from kijun.graph.nodes import Option
from kijun.language.source import display_width
from kijun.members.cells import as_text, read_cell
from kijun.members.headers import Header, is_remark, split_unit
from kijun.members.numerals import USUAL, CellError, narrowed, split_number
from kijun.members.raw import plain_cell
from kijun.members.record_sheets import LONGEST_SHEET_NAME
from kijun.studio.row_verdicts import row_verdicts
from kijun.studio.schemas import column_key, starting_unit
from kijun.tables.results_sheet import as_plain_text
from kijun.text import NO_TEXT, Text
from kijun.units import DATE, UnitError, parse_unit

_RESULTS = {
    "label": Text("# 判定", "# Verdict"),
    "number": Text("# 照査比", "# Ratio"),
    "check": Text("# 決定する照査", "# Governing check"),
}
_ROLES = {"id": Text.same("#"), "case": Text("荷重ケース", "Load case"), "calc": Text("計算", "Calculation")}
_SIGNATURE = {"by": Text("決めた人", "Decided by"), "reason": Text("理由", "Reason")}
_TAKEN = Text("# ほかの部材からの値", "# Taken from other members")
_COLOURS = {"ng": "#FFC7CE", "error": "#E4D7F5", "ok": "", "computed": ""}
_OTHER_COLOUR = "#FFEB9C"


@dataclass
class _Sheet:
    labels: dict[str, Text]  # by header
    rows: list[dict[str, object]] = field(default_factory=list)
    colours: list[str] = field(default_factory=list)


def exported(run: Run, entries: Sequence[Mapping[str, Any]], units: Mapping[str, str], lang: str) -> tuple[bytes, bool]:
    """`units` are those of the grid's columns. Also gives whether a value taken from a member became a plain number."""
    calculations = {at: group.batch.calculation for group in run.members.groups for at in group.positions.tolist()}
    sheets: dict[Calculation | str | None, _Sheet] = {}
    for at, (entry, verdict) in enumerate(zip(entries, row_verdicts(run, entries, lang), strict=True)):
        calculation, taken = calculations.get(at), list(_references(entry))
        inputs = calculation.inputs if calculation else {}
        if calculation not in sheets:
            labels = {_header(each, units): full_label(each) for each in inputs.values() if not each.fields}
            sheets[calculation] = _Sheet(
                _ROLES | dict.fromkeys((each.get(lang) for each in _RESULTS.values()), NO_TEXT) | labels
            )
        if taken and (trace := run.member(at).trace) and not trace.is_refused:
            entry = {
                key: _answered(cell, inputs[key], trace.result(key)) if key in inputs else cell
                for key, cell in entry.items()
            }
        sheet, row = sheets[calculation], {header.get(lang): verdict[key] for key, header in _RESULTS.items()}
        for key, cell in entry.items():
            value = cell.get("value") if isinstance(cell, Mapping) else cell
            if (
                key in inputs
                and inputs[key].fields
                and isinstance(value, list)
                and all(isinstance(each, Mapping) for each in value)
            ):
                fields = {each.short: each for each in inputs[key].fields}
                listed = sheets.setdefault(key, _Sheet({role: _ROLES[role] for role in ("id", "case")}))
                own = {role: as_text(entry.get(role)) for role in ("id", "case")}
                listed.rows += (own | _placed(listed, item, fields, units) for item in value)
            else:
                row |= _placed(sheet, {key: cell}, inputs, units)
        sheet.rows.append(row | _placed(sheet, {_TAKEN.get(lang): ", ".join(taken)} if taken else {}, {}, units))
        sheet.colours.append(_COLOURS.get(verdict["standing"], _OTHER_COLOUR))
    return _workbook(sheets, lang), any(_TAKEN.get(lang) in each.labels for each in sheets.values())


def without_results(document: dict[str, Any]) -> dict[str, Any]:
    """The verdicts of an exported workbook must not come back as remarks, which would never change."""
    headers = {words for each in _RESULTS.values() for words in (each.ja, each.en)}
    return document | {"members": [{k: v for k, v in each.items() if k not in headers} for each in document["members"]]}


def _references(cell: object) -> Iterator[str]:
    if isinstance(cell, Mapping) and "take" in cell:
        yield "!".join(as_text(cell[key]) for key in ("member", "case", "take") if key in cell)
    elif isinstance(cell, Mapping | list):
        for each in cell.values() if isinstance(cell, Mapping) else cell:
            yield from _references(each)


def _answered(cell: Any, quantity: Input, result: Any) -> Any:
    """A reference as what it gave. One that gave nothing stays, and is an error when read back."""
    if result is None or not any(_references(cell)):
        return cell
    if isinstance(cell, Mapping):
        value = _written(quantity, result) if "take" in cell else _answered(cell.get("value"), quantity, result)
        return {"value": value} | {key: cell[key] for key in _SIGNATURE if key in cell}
    if not quantity.fields:
        return _written(quantity, result)
    fields = {each.short: each for each in quantity.fields}
    return [
        {key: _answered(each, fields[key], item.get(key)) for key, each in record.items()}
        for record, item in zip(cell, result, strict=True)
    ]


def _written(quantity: Input, result: Any) -> object:
    if isinstance(result, tuple) and quantity.fields:
        return [
            {f.short: _written(f, item[f.short]) for f in quantity.fields if item.get(f.short) is not None}
            for item in result
        ]
    if isinstance(result, tuple):
        return [_written(quantity, item) for item in result]
    if isinstance(result, Option | bool):
        return result.name if isinstance(result, Option) else result
    return date_text(result) if quantity.unit == DATE else f"{result!r} [{quantity.unit}]" if quantity.unit else result


def _header(quantity: Input, units: Mapping[str, str]) -> str:
    unit = starting_unit(quantity) and units.get(column_key(quantity), str(starting_unit(quantity)))
    return f"{quantity.short} [{unit}]" if unit else quantity.short


def _placed(
    sheet: _Sheet, table: Mapping[str, Any], inputs: Mapping[str, Input], units: Mapping[str, str]
) -> dict[str, object]:
    """Its cells by header. The sheet gains the headers that it lacks."""
    row: dict[str, object] = {}
    for key, cell in table.items():
        signed = (
            {f"{key}.{check}": each for check, each in cell.items()}
            if key == "waive" and isinstance(cell, Mapping)
            else {key: cell}
        )
        for name, signature in signed.items():
            for part in (each for each in _SIGNATURE if isinstance(signature, Mapping) and signature.get(each)):
                sheet.labels.setdefault(f"{name}.{part}", _SIGNATURE[part])
                row[f"{name}.{part}"] = as_text(signature[part])
        if key not in signed:
            continue
        value = plain_cell(cell.get("value", cell if "take" in cell else None) if isinstance(cell, Mapping) else cell)
        if key in inputs:
            header = _header(inputs[key], units)
            value = _in_column(inputs[key], value, split_unit(header)[1])
        else:  # with a unit, a column that is no input keeps its rows errors
            header, value = key if key in _ROLES or is_remark(Header((key,))) else f"{key} [1]", as_text(value)
        sheet.labels.setdefault(header, inputs[key].label if key in inputs else NO_TEXT)
        row[header] = value
    return row


def _in_column(quantity: Input, cell: object, unit: str | None) -> object:
    """A number where the header's unit is the cell's. One that lacks a unit must not gain the header's."""
    text = as_text(cell)
    with suppress(CellError, UnitError):
        if quantity.kind != "number":
            code = read_cell(quantity, cell)
            return text if not isinstance(code, float) or quantity.options else "○" if code else "×"
        parts = split_number(narrowed(text), USUAL) if quantity.unit != DATE else None
        if parts and unit and not parts[1]:
            return f"{text} ?"
        if parts and not quantity.is_list:
            own, wanted = parse_unit(parts[1].strip("[]")), parse_unit(unit or "")
            return float(parts[0]) if (own.size, own.dimension) == (wanted.size, wanted.dimension) else text
    if quantity.is_list and unit and text:
        try:
            read_cell(quantity, cell)
        except CellError:
            return f"{text} ?"
    return text


def _workbook(sheets: Mapping[Calculation | str | None, _Sheet], lang: str) -> bytes:
    content = io.BytesIO()
    book, names = xlsxwriter.Workbook(content, {"in_memory": True, "nan_inf_to_errors": True}), set[str]()
    box = {"bg_color": "#DDEBF7", "border": 1, "border_color": "#BBBBBB", "text_wrap": True, "valign": "top"}
    heading, small = book.add_format(box | {"bold": True}), book.add_format(box | {"font_size": 9})
    text, ratio = book.add_format({"num_format": "@"}), book.add_format({"num_format": "0.000"})
    colours = {
        each: book.add_format({"bg_color": each, "bold": True}) for each in (*_COLOURS.values(), _OTHER_COLOUR) if each
    }
    verdict_header, ratio_header = (_RESULTS[key].get(lang) for key in ("label", "number"))
    for owner, table in sorted(sheets.items(), key=lambda pair: isinstance(pair[0], str)):
        title = owner if isinstance(owner, str) else owner.title.get(lang) if owner else "?"
        name = re.sub(r"[\[\]:*?/\\'#]", " ", title).strip()[:LONGEST_SHEET_NAME] or "-"
        if name.casefold() in names or (not isinstance(owner, str) and name in sheets):
            name = f"{name[: LONGEST_SHEET_NAME - 5]} {len(names) + 1}"
        names.add(name.casefold())
        sheet = book.add_worksheet(name)
        for column, (header, label) in enumerate(table.labels.items()):
            cells = [row.get(header) for row in table.rows]
            widest = max((display_width(each) for each in (header, *cells[:200]) if isinstance(each, str)), default=0)
            sheet.set_column(column, column, min(max(widest + 3, 11), 40))
            sheet.write_string(0, column, as_plain_text(header), heading)
            sheet.write_string(1, column, as_plain_text(label.get(lang)), small)
            for at, cell in enumerate(cells):
                if isinstance(cell, str) and cell:
                    style = colours.get(table.colours[at], text) if header == verdict_header else text
                    sheet.write_string(at + 2, column, as_plain_text(cell), style)
                elif isinstance(cell, float):
                    sheet.write_number(at + 2, column, cell, ratio if header == ratio_header else None)
        sheet.set_row(1, 38)
        sheet.freeze_panes(2, 2)
        sheet.autofilter(1, 0, len(table.rows) + 1, len(table.labels) - 1)
    book.close()
    return content.getvalue()
