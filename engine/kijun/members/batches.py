"""The columns of the members that share a calculation, to a batch."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from kijun.graph.model import Calculation, Input
from kijun.graph.nodes import Given, walk
from kijun.members.cells import DITTO, NO, YES, as_text, folded, is_blank, looks_like_a_value
from kijun.members.columns import BadRows, Batch, Column, Mask, Rows, Signed, Taken
from kijun.members.flaws import flaw_in, refuse_sheet_faults, standing_words
from kijun.members.headers import Header, Match, matcher_for
from kijun.members.numerals import USUAL, CellError, Marks, quoted
from kijun.members.raw import Cells
from kijun.members.records import columns_of, items_of, member_faults, records_in
from kijun.members.reference import Answer, references_in
from kijun.members.scales import is_multiplier
from kijun.members.typed_columns import overlaid, typed_column
from kijun.problems import suggest
from kijun.text import Text

_AS_REMARK = Text(
    "備考の列なら見出しの先頭に # を付け、独自の見出しなら kijun columns FILE で対応付けてください。",
    "If it is a remark, start its header with #. Map headers of your own with: kijun columns FILE",
)
_HIDDEN = (
    Text(
        "非表示の列に値があり、空欄のときと結果が変わります。",
        "A hidden column holds a value here, which changes what an empty cell would mean.",
    ),
    Text("列を再表示するか、値を消してください。", "Unhide the column, or delete the value."),
)
# A form says なし or × where nothing is waived, and a formula over an empty cell gives 0. Y and N may be initials.
_NOT_WORDS = (YES | NO | DITTO | {"該当なし", "該当無し", "特になし", "不要", "未定", "none", "n/a"}) - set("yn")


@dataclass
class BatchBuilder:
    calculation: Calculation
    size: int
    marks: Marks = USUAL
    is_strict: bool = False  # in a project, every key must mean something
    inputs_elsewhere: frozenset[Header] = frozenset()  # headers that are inputs of other calculations in the table
    bad: list[BadRows] = field(default_factory=list)
    skipped: list[Header] = field(default_factory=list)
    hidden: list[Header] = field(default_factory=list)  # those that were read
    columns: dict[str, Column] = field(default_factory=dict)
    notices: list[tuple[Rows, Text]] = field(default_factory=list)
    taken: dict[str, dict[int, tuple[Taken, ...]]] = field(default_factory=dict)
    _signatures: dict[tuple[str, str], dict[str, dict[int, str]]] = field(default_factory=dict)

    def add_all(self, written: Sequence[tuple[Header, Cells]]) -> None:
        matcher = matcher_for(self.calculation)
        matched = [(matcher.match(header), header, cells) for header, cells in written]
        for match, header, cells in matched:
            if match.kind == "input" and match.other_unit is None:
                self._input(self.calculation.inputs[match.name], header, cells, match.unit)
            elif match.kind == "input":
                self._refuse(~cells.blank(), match.name, *two_units(header, match))
            elif match.kind in ("decision", "waiver"):
                self._sign(match, header, cells)
                self._refuse(~cells.blank() & (header.is_hidden and match.kind == "waiver"), header.key, *_HIDDEN)
        for match, header, cells in matched:
            if match.kind == "unknown":
                self._unknown(match, header, cells)

    def _input(self, quantity: Input, header: Header, cells: Cells, unit: str | None) -> None:
        column, bad = (
            self._records(quantity, cells) if quantity.fields else typed_column(quantity, cells, unit, self.marks)
        )
        self.add(quantity.name, column, bad)
        if header.is_hidden and quantity.name in _optional(self.calculation):
            is_default = np.False_ if quantity.is_list or quantity.default is None else column.data == quantity.default
            has_bars = np.False_ if column.bar_codes is None else column.bar_codes >= 0
            self._refuse(_present(column) & (has_bars | ~is_default), header.key, *_HIDDEN)
        elif header.is_hidden and _present(column).any():
            self.hidden.append(header)
        for row, cell in enumerate(cells) if self.is_strict else ():
            if cell is not None and not isinstance(cell, str | float):
                answers = ((at, each.answer) for at, each in references_in(cell))
                if sources := tuple(replace(each.source, at=at) for at, each in answers if isinstance(each, Answer)):
                    self.taken.setdefault(quantity.name, {})[row] = sources

    def _records(self, quantity: Input, cells: Cells) -> tuple[Column, list[BadRows]]:
        lengths, records, bad = records_in(quantity, cells)
        items = BatchBuilder(items_of(quantity), len(records), self.marks, is_strict=True)
        items.add_all(columns_of(records))
        bad += member_faults(quantity.name, items.bad, lengths, records)
        return Column.of_items(lengths, items.columns, lengths == 0), bad

    def add(self, name: str, column: Column, bad: Sequence[BadRows] = ()) -> None:
        self.bad += bad
        if (earlier := self.columns.get(name)) is not None:
            cause = Text("この入力が 2 か所に書かれています。", "This input is given twice.")
            self._refuse(
                _present(earlier) & _present(column), name, cause, Text("一方を消してください。", "Remove one.")
            )
            column = overlaid(earlier, column)
        self.columns[name] = column

    def batch(self) -> Batch:
        signed: dict[str, dict[str, dict[int, Signed]]] = {"waiver": {}, "decision": {}}
        for (kind, name), parts in self._signatures.items():
            if rows := dict(self._complete(kind, name, parts.get("by", {}), parts.get("reason", {}))):
                signed[kind][name] = rows
        return Batch(
            self.calculation, self.size, self.columns, self.bad, signed["waiver"], signed["decision"], self.notices,
            self.taken,
        )  # fmt: skip

    def _refuse(self, rows: Mask, name: str, cause: Text, mend: Text) -> None:
        if rows.any():
            self.bad.append(BadRows(np.flatnonzero(rows), name, cause, mend))

    def _unknown(self, match: Match, header: Header, cells: Cells) -> None:
        if not (filled := ~cells.blank()).any():
            return
        is_meant = self.is_strict or header in self.inputs_elsewhere or bool(header.written)
        if self.is_strict and header.text.startswith("("):
            for row in np.flatnonzero(filled).tolist():
                if words := standing_words(header.text, cells[row]):
                    self.bad.append(BadRows(np.array([row]), header.names[0].rstrip(), words))
                    filled[row] = False
            if not filled.any():
                return
        if not header.names:
            values = _rows_where(cells, lambda cell: looks_like_a_value(cell) or is_multiplier(as_text(cell)))
            cause = Text("見出しのない列に値があります。", "There is a value under no header.")
            self._refuse(values, header.key, cause, Text("見出しを付けてください。", "Give the column a header."))
        elif (rows := filled & (is_meant or self.may_be_input(match) | holds_forces(match, cells))).any():
            cause, mend = no_such_input(self.calculation, header, match)
            self._refuse(rows, header.text, cause, mend if self.is_strict else mend + Text("", " ") + _AS_REMARK)
            if (rows == filled).all():
                return
        self.skipped.append(header)

    def may_be_input(self, match: Match) -> Mask:
        """The members for which skipping such a column could drop something that they need."""
        rows = np.full(self.size, match.unit not in (None, "-") or bool(match.under))
        for name in match.near:
            rows |= ~self._given(name)
        return rows

    def _given(self, name: str) -> Mask:
        return _present(self.columns[name]) if name in self.columns else np.zeros(self.size, bool)

    def _sign(self, match: Match, header: Header, cells: Cells) -> None:
        filled, checks = ~cells.blank(), self.calculation.checks
        if match.kind == "waiver" and match.name not in checks:
            name, calc = quoted(match.name), self.calculation.name
            cause = Text(f"{calc} に「{name}」という照査はありません。", f"{calc} has no check '{name}' to waive.")
            self._refuse(filled, header.text, cause, suggest(match.name, checks))
        elif not match.part:
            self._refuse(filled, header.text, *_unsigned("waiver", match.name))
        else:
            texts = self._signatures.setdefault((match.kind, match.name), {}).setdefault(match.part, {})
            texts.update((row, as_text(cells[row])) for row in np.flatnonzero(filled).tolist())

    def _complete(self, kind: str, name: str, by: dict[int, str], why: dict[int, str]) -> Iterator[tuple[int, Signed]]:
        given, unsigned = self._given(name), np.zeros(self.size, bool)
        for row in sorted(by.keys() | why.keys()):
            if kind == "waiver" or given[row]:
                if _is_words(by.get(row)) and _is_words(why.get(row)):
                    yield row, Signed(by[row], why[row])
                else:
                    unsigned[row] = True
        self._refuse(unsigned, f"waive.{name}" if kind == "waiver" else name, *_unsigned(kind, name))


def holds_forces(match: Match, cells: Cells) -> Mask:
    """The rows in which an unknown column has what looks like a force, by its header or by the cell's own unit."""
    if match.is_force:
        return _rows_where(cells, lambda cell: bool(re.match(r"[-+−△▲±(]?[0.,]*[1-9１-９]", flaw_in(as_text(cell))[1])))
    return cells.matching(
        r"^(?:#[A-Z_]+! )?\s*[-+−△▲]?[0-9][0-9.,]*\s*(?:kgf?|㎏|tf?|[kM]?N)(?:[·・*.\- ]?[cm]?m)?\s*$"
    )


def _rows_where(cells: Cells, test: Callable[[object], bool]) -> Mask:
    codes, distinct = cells.distinct()
    return np.array([test(cell) for cell in distinct], bool)[codes]


@lru_cache(maxsize=64)
def _optional(calculation: Calculation) -> frozenset[str]:
    """The inputs for which an empty cell means something."""
    values, checks = calculation.values.values(), calculation.checks.values()
    formulas = [
        *(each for value in values for a in value.amendments for each in (a.when, a.formula)),
        *(value.formula for value in values),
        *(each for check in checks for each in (check.when, check.condition)),
    ]
    return frozenset(node.name for node in walk(*formulas) if isinstance(node, Given)) | {
        name
        for name, each in calculation.inputs.items()
        if each.default is not None or each.may_be_empty or each.fields or (each.bars and each.bars.source != name)
    }


def no_such_input(calculation: Calculation, header: Header, match: Match) -> tuple[Text, Text]:
    name = quoted(header.names[0])
    cause = Text(
        f"{calculation.name} に「{name}」という入力はありません。", f"{calculation.name} has no input '{name}'."
    )
    if name in ("like", "cases") or name.endswith((".member", ".take")):
        return cause, Text(
            'like、cases、{ member = "F1", take = "M" } は、先頭に format = 2 のあるプロジェクトで使えます。',
            """'like', 'cases' and { member = "F1", take = "M" } need a project that starts with format = 2.""",
        )
    if match.under:
        name = match.under
        return (
            Text(f"{name} の見出しの下に列が複数あります。", f"The header of {name} stands over more than one column."),
            Text(
                f"{name} は 1 列にまとめ、荷重ケースは行で分けてください。",
                f"Give {name} in one column, with a row for each load case.",
            ),
        )
    if matcher_for(calculation).is_computed(header):
        return cause, Text("これは計算で求める値です。", "It is a value that the calculation works out.")
    if match.is_force and not match.near:
        return cause, Text(
            "断面力か荷重のようです。照査するなら、荷重ケースの行を足してください。",
            "It looks like a force. To check it, give it a row as a load case of its own.",
        )
    if near := match.near[:3]:
        return cause, Text(f"{'、'.join(near)} ではありませんか。", f"Did you mean {' or '.join(near)}?")
    if "." not in calculation.name and ":" not in calculation.name:  # the items of a list
        return cause, suggest(name, calculation.inputs)
    listing = f"kijun calcs {calculation.name}"
    return cause, suggest(name, calculation.inputs, Text(f"入力の一覧: {listing}。", f"See: {listing}."))


def two_units(header: Header, match: Match) -> tuple[Text, Text]:
    one, other = quoted(match.unit), quoted(match.other_unit)
    for factor in filter(is_multiplier, (one, other)):
        cause = Text(
            f"見出しの倍率（{factor}）は読めません。", f"A multiplier in the header ({factor}) cannot be read."
        )
        return cause, Text(
            "値に倍率を掛けておくか、単位を変えてください。", "Multiply the values by it, or change the unit."
        )
    cause = Text(f"見出しに単位が 2 つあります（{one} と {other}）。", f"The header has two units, {one} and {other}.")
    return cause, Text("正しいほうだけを残してください。", "Keep the right one.")


def _unsigned(kind: str, name: str) -> tuple[Text, Text]:
    what, key = (
        (Text("照査の省略", "A waiver"), f"waive.{name}") if kind == "waiver" else (Text("決定", "A decision"), name)
    )
    return (
        Text(f"{what.ja}には、決めた人と理由の両方が必要です。", f"{what.en} needs both who made it and why."),
        Text(f"{key}.by と {key}.reason を書いてください。", f"Fill in {key}.by and {key}.reason."),
    )


def _is_words(text: str | None) -> bool:
    try:
        refuse_sheet_faults(text if text and text.startswith("#") else "")
    except CellError:
        return False
    return not is_blank(text) and folded(as_text(text)) not in _NOT_WORDS


def _present(column: Column) -> Mask:
    return np.ones(len(column.data), bool) if column.missing is None else ~column.missing
