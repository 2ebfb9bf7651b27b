"""The columns of the members that share a calculation, to a batch."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from kijun.graph.model import Calculation
from kijun.members.cells import DITTO, NO, YES, as_text, folded, is_blank, looks_like_a_value, refuse_sheet_faults
from kijun.members.columns import BadRows, Batch, Column, Mask, Signed
from kijun.members.headers import Header, Match, is_multiplier, matcher_for
from kijun.members.numerals import USUAL, CellError, Marks, quoted
from kijun.members.raw import Cells
from kijun.members.typed_columns import overlaid, typed_column
from kijun.problems import suggest
from kijun.text import Text

_AS_REMARK = Text("備考の列なら、見出しの先頭に # を付けてください。", "If it is a remark, start its header with #.")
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
    columns: dict[str, Column] = field(default_factory=dict)
    _signatures: dict[tuple[str, str], dict[str, dict[int, str]]] = field(default_factory=dict)

    def add_all(self, written: Sequence[tuple[Header, Cells]]) -> None:
        matcher = matcher_for(self.calculation)
        matched = [(matcher.match(header), header, cells) for header, cells in written]
        for match, header, cells in matched:
            if match.kind == "input" and match.other_unit is None:
                self.add(match.name, *typed_column(self.calculation.inputs[match.name], cells, match.unit, self.marks))
            elif match.kind == "input":
                self._refuse(~cells.blank(), match.name, *two_units(header, match))
            elif match.kind in ("decision", "waiver"):
                self._sign(match, header, cells)
        for match, header, cells in matched:
            if match.kind == "unknown":
                self._unknown(match, header, cells)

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
        return Batch(self.calculation, self.size, self.columns, self.bad, signed["waiver"], signed["decision"])

    def _refuse(self, rows: Mask, name: str, cause: Text, mend: Text) -> None:
        if rows.any():
            self.bad.append(BadRows(np.flatnonzero(rows), name, cause, mend))

    def _unknown(self, match: Match, header: Header, cells: Cells) -> None:
        if not (filled := ~cells.blank()).any():
            return
        if not header.names:
            codes, distinct = cells.distinct()
            values = np.array([looks_like_a_value(cell) for cell in distinct])[codes]
            cause = Text("見出しのない列に値があります。", "There is a value under no header.")
            self._refuse(
                values, f"({header.letter})", cause, Text("見出しを付けてください。", "Give the column a header.")
            )
        elif (rows := filled & (self.is_strict or header in self.inputs_elsewhere or self.may_be_input(match))).any():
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


def no_such_input(calculation: Calculation, header: Header, match: Match) -> tuple[Text, Text]:
    cause = Text(
        f"{calculation.name} に「{header.text}」という入力はありません。",
        f"{calculation.name} has no input '{header.text}'.",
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
    if near := match.near[:3]:
        return cause, Text(f"{'、'.join(near)} ではありませんか。", f"Did you mean {' or '.join(near)}?")
    listing = f"kijun calcs {calculation.name}"
    return cause, suggest(header.text, calculation.inputs, Text(f"入力の一覧: {listing}。", f"See: {listing}."))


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
