"""An office's own headers, and what each is read as: the file of `--columns`."""

from __future__ import annotations

import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from kijun.members import limits
from kijun.members.documents import check_format, check_keys, document_text, parse_document, toml_value
from kijun.members.headers import Header, is_remark, is_unit, split_unit
from kijun.members.numerals import quoted
from kijun.members.opening import reading
from kijun.members.scales import is_multiplier
from kijun.problems import refusal
from kijun.text import Text

FORMAT = 1
GUESS = "?"  # ends a suggestion that nobody has confirmed
_FORM = Text(
    '[columns] の下に "桁幅" = "b [mm]" のように書きます。', 'Under [columns], write lines like "桁幅" = "b [mm]".'
)


@dataclass(frozen=True)
class ColumnMap:
    columns: Mapping[str, str] = field(default_factory=dict)  # a header, and `b [mm]`, `id`, or "" for no input
    calc: str | None = None  # for members that name none

    @cached_property
    def _targets(self) -> dict[str, str]:
        return {_key(header): target.strip() for header, target in self.columns.items()}

    def target(self, names: Sequence[str]) -> str | None:
        """`names` are the rows of one header, the lowest first. A key may leave out the header's unit."""
        keys = (header_key(names), *names, *(split_unit(name)[0] for name in names)) if self.columns else ()
        return next((self._targets[key] for key in map(_key, keys) if key in self._targets), None)

    def applied(self, header: Header) -> Header:
        """A unit or scale that the header itself shows still counts."""
        if (target := self.target(header.names)) is None or (not target and is_remark(header)):
            return header
        if not target:
            return Header(("#",), letter=header.letter, written=header.text)
        units = [f"[{unit}]" for _, unit in map(split_unit, header.names) if unit and is_unit(unit)]
        own = header.unit if header.unit and (is_unit(header.unit) or not split_unit(target)[1]) else None
        scales = filter(is_multiplier, (*header.names, header.unit or ""))
        return replace(header, names=(target, *units, *scales), unit=own, left=(), written=header.text)


def header_key(names: Sequence[str]) -> str:
    return " / ".join(" ".join(name.split()) for name in reversed(names))


def read_column_map(path: Path) -> ColumnMap:
    with reading(str(path)), path.open("rb") as stream:
        if path.stat().st_size > limits.PROJECT_BYTES:
            raise limits.too_large(path, limits.PROJECT_BYTES)
        return parse_column_map(document_text(stream, str(path), lambda note: None), str(path))


def parse_column_map(text: str, name: str) -> ColumnMap:
    document = parse_document(text, name, is_json=False)
    assert isinstance(document, Mapping)
    check_format(document, FORMAT, name)
    check_keys(document, ("format", "calc", "columns"), name)
    columns, calc = document.get("columns"), document.get("calc")
    if not isinstance(columns, Mapping) or not isinstance(calc, str | None):
        raise refusal(name, Text("列の対応表ではありません。", "This is not a map of columns."), _FORM)
    for header, target in columns.items():
        place = f"{name}, {quoted(header)}"
        if not isinstance(target, str):
            raise refusal(place, Text("ここには文字列を書きます。", "This must be text."), _FORM)
        if target.rstrip().endswith((GUESS, "？")):
            raise refusal(
                place,
                Text(f"「{quoted(target)}」は推測のままです。", f"'{quoted(target)}' is still a guess."),
                Text("名前と単位を確かめて、? を消してください。", "Check its name and unit, then delete the ?."),
            )
    return ColumnMap(columns, calc or None)


def column_map_toml(columns: ColumnMap, comments: Mapping[str, str] | None = None) -> str:
    lines = [f"format = {FORMAT}", *([f"calc = {toml_value(columns.calc)}"] if columns.calc else []), "", "[columns]"]
    for header, target in columns.columns.items():
        comment = "".join(filter(str.isprintable, " ".join((comments or {}).get(header, "").split())))
        lines.append(f"{toml_value(header)} = {toml_value(target)}" + (f"  # {comment}" if comment else ""))
    return "\n".join(lines) + "\n"


def _key(text: str) -> str:
    return "".join(unicodedata.normalize("NFKC", text[:300]).split())
