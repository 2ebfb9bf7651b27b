"""Suggests what the headers of an office's own table mean. Nothing here is applied: a person confirms it first."""

from __future__ import annotations

import io
import math
import re
import statistics
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import BinaryIO

import numpy as np

from kijun.graph.model import Calculation, Input
from kijun.graph.rulebook import Rulebook
from kijun.members.cells import as_text, convert, folded, read_cell
from kijun.members.column_map import header_key
from kijun.members.headers import Header, is_remark, is_unit, matcher_for, role_of, split_unit
from kijun.members.layout import no_calc
from kijun.members.numerals import CellError, narrowed
from kijun.members.raw import Cells
from kijun.members.read import source_of
from kijun.members.record_sheets import list_in
from kijun.members.records import field_named, items_of
from kijun.members.request import Request
from kijun.members.table import Table
from kijun.text import NO_TEXT, Text
from kijun.units import DATE, parse_unit

_SAMPLES, _LOOKED_AT = 3, 50
_LEAST_SCORE = 0.3
_UNITS = (
    *("mm", "cm", "m", "mm2", "cm2", "m2", "mm3", "cm3", "m3", "mm4", "cm4", "m4", "kgf", "tf", "N", "kN"),
    *("kgf*cm", "kgf*m", "tf*m", "N*mm", "kN*m", "kgf/m", "tf/m", "kN/m", "kgf/m3", "tf/m3", "kN/m3"),
    *("kgf/cm2", "N/mm2", "kgf/m2", "tf/m2", "kN/m2"),
)
_CASE_HEADER = re.compile(r"ケース|組み?合わ?せ|荷重(?:状態|条件|種別|名)|状態|(?i:case|combination)")
_KNOWN = Text("そのまま読めます", "read as it is")
_REMARK = Text("備考", "a remark")
_NO_MATCH = Text("合う入力がありません", "no input fits")
_ALIKE = Text("名前が似ています", "its name is alike")
_NAMES = Text("部材の名前のようです", "it seems to name the members")
_CASES = Text("荷重ケースのようです", "it seems to name the load cases")
_FROM_TITLE = Text("。単位は表題から", "; the unit is the title's")
_FROM_SIZE = Text("。単位は値の大きさからの推測", "; the unit is a guess from the size of its values")
_NO_UNIT = Text("。単位を書いてください", "; give its unit")


@dataclass(frozen=True)
class Suggestion:
    header: str  # as a map of columns names it
    samples: tuple[str, ...]
    name: str  # an input, `id`, `case` or `calc`; "" for a column that is not to be read
    unit: str = ""
    units: tuple[str, ...] = ()  # that fit the input
    is_sure: bool = False  # it is read in this way without a map
    why: Text = NO_TEXT

    @property
    def target(self) -> str:
        return f"{self.name} [{self.unit}]" if self.unit else self.name


def suggest_columns(
    content: bytes | Callable[[], BinaryIO], name: str, book: Rulebook, calc: str | None = None
) -> list[Suggestion]:
    request = Request(book, calc, is_guessing=True)
    opened = (lambda: io.BytesIO(content)) if isinstance(content, bytes) else content
    tables: dict[str, Table] = {}
    for table in source_of(opened, name, request).tables(lambda note: None):
        tables.setdefault(table.origin.sheet, table)
        for written in table.calcs.distinct()[1][:_LOOKED_AT]:
            request.calculation(written)
        if not table.origin.sheet:
            break
    if tables and not request.met:
        raise no_calc(next(iter(tables.values())).origin)
    found: dict[str, Suggestion] = {}
    for table in tables.values():
        listed = list_in(table, request.met)
        lists = (each.inputs[listed] for each in request.met if listed and listed in each.inputs)
        for suggestion in _Guesser(table, [*map(items_of, lists)] or request.met, book).suggestions():
            found.setdefault(suggestion.header, suggestion)
    return list(found.values())


def units_for(quantity: Input) -> tuple[str, ...]:
    if not quantity.unit or quantity.unit == DATE or quantity.kind != "number":
        return ()
    fitting = (unit for unit in _UNITS if parse_unit(unit).dimension == quantity.unit.dimension)
    return tuple(dict.fromkeys((str(quantity.unit), *fitting)))


class _Guesser:
    def __init__(self, table: Table, calculations: Sequence[Calculation], book: Rulebook) -> None:
        self._table, self._calculations, self._book = table, calculations, book
        self._inputs = {name: each for calculation in calculations for name, each in calculation.inputs.items()}
        self._columns = {header: _some(cells) for header, cells in table.columns if header.names}

    def suggestions(self) -> Iterator[Suggestion]:
        table = self._table
        for role, column in (("id", table.ids), ("calc", table.calcs), ("case", table.cases)):
            if written := table.roles.get(role):
                is_sure = role_of(written) == role
                yield Suggestion(written, _samples(_some(column)), role, "", (), is_sure, _KNOWN if is_sure else _NAMES)
        known = {header: each for header in self._columns if (each := self._known(header))}
        guessed = self._guessed(known)
        for header, cells in self._columns.items():
            key = header_key(header.names)
            found = known.get(header) or guessed.get(header) or Suggestion("", (), "", why=_NO_MATCH)
            if quantity := self._inputs.get(found.name):
                found = self._with_unit(replace(found, units=units_for(quantity)), quantity, header)
            yield replace(found, header=key, samples=_samples(cells))

    def _known(self, header: Header) -> Suggestion | None:
        for calculation in self._calculations:
            match = matcher_for(calculation).match(header)
            if match.kind == "input" and (match.unit is None or is_unit(match.unit)):
                return Suggestion("", (), match.name, match.unit or "", is_sure=True, why=_KNOWN)
            if match.kind in ("decision", "waiver") or field_named(header.names[0], [calculation]):
                return Suggestion("", (), header.names[0], is_sure=True, why=_KNOWN)
        return Suggestion("", (), "", is_sure=True, why=_REMARK) if is_remark(header) else None

    def _guessed(self, known: dict[Header, Suggestion]) -> dict[Header, Suggestion]:
        """The likeliest pairs first, and each input for one column only."""
        found: dict[Header, Suggestion] = {}
        headers = [header for header in self._columns if header not in known]
        if "case" not in self._table.roles:
            for header in [header for header in headers if _CASE_HEADER.search(header.names[0])][:1]:
                found[header] = Suggestion("", (), "case", why=_CASES)
        scored = (
            (self._score(header, quantity), header, name)
            for header in headers
            if not any(matcher_for(each).is_computed(header) for each in self._calculations)
            for name, quantity in self._inputs.items()
        )
        taken = {each.name for each in known.values()}
        for score, header, name in sorted(scored, key=lambda each: -each[0]):
            if score >= _LEAST_SCORE and header not in found and name not in taken:
                found[header] = Suggestion("", (), name, why=_ALIKE)
                taken.add(name)
        return found

    def _score(self, header: Header, quantity: Input) -> float:
        if quantity.fields:
            return 0
        stems = [stem if unit and is_unit(unit) else name for name in header.names for stem, unit in [split_unit(name)]]
        labels = map(folded, (quantity.label.ja, quantity.label.en))
        score = max(_likeness(folded(stem), label) for label in labels for stem in (stems[0], "".join(stems[::-1])))
        symbols = {each.replace("_", "") for each in (quantity.name, quantity.symbol)}
        words = re.findall(r"[A-Za-zα-ω][A-Za-z0-9']*", " ".join(stems).replace("_", ""))
        score += 0.7 * any(word in symbols for word in words)
        score += 0.3 * any(word[0] in symbols and word not in symbols and len(word) < 5 for word in words)
        if not (cells := self._columns[header]):
            return score
        if header.units and (shown := header.units[0]).dimension != quantity.unit.dimension:
            return 0
        readings = _readings(quantity, cells, str(shown if header.units else quantity.unit))
        if 2 * len(readings) < len(cells):
            return 0
        is_telling = quantity.kind != "number" or any(isinstance(each, tuple) for each in readings)
        return score + 0.25 * (is_telling or bool(header.units)) + 0.06 * (quantity.default is None)

    def _with_unit(self, found: Suggestion, quantity: Input, header: Header) -> Suggestion:
        cells = self._columns[header]
        if found.unit or not found.units or len(_readings(quantity, cells, None)) == len(cells):
            return found
        if header.units and header.units[0].dimension == quantity.unit.dimension:
            return replace(found, unit=str(header.units[0]))
        found = replace(found, is_sure=False, why=_ALIKE)
        stated = {each for caption in self._table.captions for each in caption.units}
        if len(fitting := [each for each in stated if each.dimension == quantity.unit.dimension]) == 1:
            return replace(found, unit=str(fitting[0]), why=found.why + _FROM_TITLE)
        sizes = [abs(each) for each in _readings(quantity, cells, found.units[0]) if isinstance(each, float) and each]
        if not sizes or not (usual := self._usual(quantity)):
            return replace(found, why=found.why + _NO_UNIT)
        size = statistics.median(sizes)
        unit = min(found.units, key=lambda each: abs(math.log(convert(size, quantity, each) / usual)))
        return replace(found, unit=unit, why=found.why + _FROM_SIZE)

    def _usual(self, quantity: Input) -> float | None:
        """Its size in the examples of the rules."""
        blocks = (self._book.block(name) for each in self._calculations for name in each.blocks or (each.block,))
        examples = (example for block in blocks if block for example in block.examples)
        texts = [formula.span.text for each in examples for name, formula in each.given if name.name == quantity.name]
        sizes = [abs(each) for each in _readings(quantity, texts, None) if isinstance(each, float) and each]
        return statistics.median(sizes) if sizes else None


def _some(cells: Cells) -> list[object]:
    return [cells[row] for row in np.flatnonzero(~cells.blank())[:_LOOKED_AT].tolist()]


def _samples(cells: Sequence[object]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(narrowed(as_text(cell))[:40] for cell in cells))[:_SAMPLES]


def _readings(quantity: Input, cells: Sequence[object], unit: str | None) -> list[object]:
    found: list[object] = []
    for cell in cells:
        with suppress(CellError):
            found.append(read_cell(quantity, cell, unit))
    return found


def _likeness(header: str, label: str) -> float:
    """From 0 to 1, by the characters of Japanese words and the runs of three letters of others."""

    def pieces(text: str) -> set[str]:
        words = re.sub(r"[ぁ-ん()]", "", text)
        wide = {character for character in words if not character.isascii() and not "ァ" <= character <= "ー"}
        return wide | {words[at : at + 3] for at in range(len(words) - 2) if words[at] not in wide}

    one, other = pieces(header), pieces(label)
    shared = 2 * len(one & other) / (len(one) + len(other)) if one and other else 0
    is_same_noun = not label.isascii() and len(label) > 1 and header.endswith(label[-2:])  # which comes last
    return min(1, shared + 0.2 * is_same_noun)
