"""What a header names: an input by its name, symbol or label, a signature, or nothing."""

from __future__ import annotations

import difflib
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

from kijun.graph.model import Calculation, Input
from kijun.members.cells import folded
from kijun.members.numerals import narrowed, quoted
from kijun.members.scales import is_multiplier
from kijun.units import Unit, UnitError, parse_unit

ROLES = {
    "id": ("id", "部材", "部材名", "部材名称", "部材番号", "部材記号", "部材ID", "Member ID", "Member name"),
    "calc": ("calc", "照査", "計算", "照査の種類", "Calculation"),
    "case": ("case", "荷重ケース", "ケース", "Load case"),
}
_ROLE_OF = {folded(word): role for role, words in ROLES.items() for word in words}
_REMARK = re.compile(
    r"#.*|(?:備考|摘要|メモ|注|注記|コメント|番号|通し番号|remarks?|notes?|memo|comments?|no\.?)欄?[0-9]*"
)
_BRACKETED = re.compile(
    r"(.*?)\s*(?:\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)|〔([^〔〕]*)〕|【([^【】]*)】)", re.DOTALL
)
_SIGNATURE = re.compile(r"(.+)\.\s*(?:(by|決定者|担当者)|reason|理由)", re.IGNORECASE | re.DOTALL)
_WAIVER = re.compile(r"(?:waive|照査省略)(?:\.(.*))?", re.IGNORECASE | re.DOTALL)
# Headers that look like a force, in any calculation: skipping one could drop the load that governs.
_FORCE = (
    r"(?s)[-+±]?(?:[MSQNPVTHRW](?:_.*|[a-z]{0,2}|[A-Z]{1,2}|[^A-Za-z].*)|[wqp][_0-9dl]?)"
    r"|(?i:[MSQNPVTHRW]?_?(?:max|min)|[MSQNPVTHRW]_?(?:pos|neg|dead|live|wind|seis|total|mid|end|sup|span|des).*)"
    r"|BM|SF|最[大小]値?|[正負]"
    r"|.*[^A-Za-z0-9_][MSQN][a-z0-9]{0,3}\W*|(?i:(?:max|min)[MSQN])"
    r"|.*(?:モーメント|曲げ|せん断|剪断|ねじり|荷重|[軸反張外断面]力|応力(?!度)|圧縮力|水平力|鉛直力|倍率"
    r"|(?i:moment|shear|axial|force|load|torsion|torque|reaction|thrust|multiplier)).*"
)
_NO_FORCE = r"番号|ケース|種[別類]|区分|名|比|率(?<!倍率)|判定|年|(?i:^no\b|\bno\b|case|ratio|type|year|class)"
_IGNORED = str.maketrans("′’`", "'''", "_,/")
_LONGEST = 300


@dataclass(frozen=True)
class Header:
    names: tuple[str, ...]  # from each row of the header, the lowest first
    unit: str | None = None  # from a units row
    letter: str = ""  # the column in its sheet
    left: tuple[str, ...] = ()  # the names of a column to the left whose top header may span this one
    group_unit: str | None = None  # from a group header above it, which may span columns of other kinds
    is_hidden: bool = False
    written: str = ""  # the office's own header, where a map of columns has replaced it
    sheet: str = ""  # where it is joined from another

    @property
    def text(self) -> str:
        return self.written or (quoted(self.names[0]) if self.names else "")

    @property
    def key(self) -> str:
        """Names a fault of a row that lies in this column, and is not in the cell itself."""
        return f"({self.sheet}!{self.letter})" if self.sheet else f"({self.letter})"

    @cached_property
    def units(self) -> tuple[Unit, ...]:
        written = (*(split_unit(name)[1] for name in self.names), self.unit, self.group_unit)
        return tuple(parse_unit(narrowed(unit)) for unit in written if unit and is_unit(unit))


class Match(NamedTuple):
    kind: Literal["input", "decision", "waiver", "remark", "unknown"]
    name: str = ""  # of the input or check
    unit: str | None = None
    part: str = ""  # `by` or `reason`
    near: tuple[str, ...] = ()  # inputs that an unknown header may have meant
    other_unit: str | None = None  # a second unit, which disagrees
    under: str = ""  # an input whose header spans this column too, as M does 死荷重 and 活荷重
    is_force: bool = False  # of an unknown header


def role_of(cell: object) -> str | None:
    """`id`, `calc` or `case`, also from a header in two languages."""
    return _role_of(cell) if isinstance(cell, str) and len(cell) <= _LONGEST else None


@lru_cache(maxsize=4096)
def _role_of(cell: str) -> str | None:
    if cell in ("(id)", "(case)"):  # the keys of faults
        return None
    roles = {_ROLE_OF.get(folded(part)) for part in re.split(r"[/\n()]", narrowed_brackets(cell)) if part.strip()}
    return _ROLE_OF.get(folded(narrowed_brackets(cell))) or (roles.pop() if len(roles) == 1 else None)


def narrowed_brackets(text: str) -> str:
    return unicodedata.normalize("NFKC", text).replace("\ufeff", "").replace("\u200b", "").strip()


@lru_cache(maxsize=4096)
def is_remark(header: Header) -> bool:
    return any(_REMARK.fullmatch(folded(name[:_LONGEST]).partition("/")[0]) for name in header.names[:1])


def is_unit(text: str) -> bool:
    try:
        parse_unit(narrowed(text))
    except UnitError:
        return False
    return True


def split_unit(written: str) -> tuple[str, str | None]:
    """`b [cm]`, `b (cm)` or `b cm` as a name and a unit."""
    text = narrowed_brackets(written[:_LONGEST])
    if match := _BRACKETED.fullmatch(text):
        return match[1], next(unit for unit in match.groups()[1:] if unit is not None).strip() or None
    parts = text.rsplit(None, 1)
    return (parts[0], parts[1]) if len(parts) == 2 and parts[1] != "1" and is_unit(parts[1]) else (text, None)


def _key(text: str) -> str:
    return "".join(unicodedata.normalize("NFKC", text).translate(_IGNORED).split())


class Matcher:
    def __init__(self, calculation: Calculation) -> None:
        self._calculation = calculation
        self._exact: dict[str, dict[str, None]] = {}
        self._folded: dict[str, dict[str, None]] = {}
        for quantity in calculation.inputs.values():
            for key in map(_key, _spellings(quantity)):
                self._exact.setdefault(key, {})[quantity.name] = None
                self._folded.setdefault(key.casefold(), {})[quantity.name] = None
        # `p` is not forgiven for `P` where the calculation has a `p` of its own.
        self._values = {_key(word) for value in calculation.values.values() for word in (value.name, value.symbol)}
        self.match = lru_cache(maxsize=4096)(self._match)

    def is_computed(self, header: Header) -> bool:
        return any(_key(split_unit(name)[0]) in self._values for name in header.names)

    def _match(self, header: Header) -> Match:
        if is_remark(header) and not any(self._inputs(name) for name in header.names[:1]):
            return Match("remark")
        matches = [self._one(name) for name in header.names] or [Match("unknown")]
        known = [each for each in matches if each.kind != "unknown"]
        if not known and header.left and self._one(header.left[0]).kind == "unknown":
            spanning = self.match(Header(header.left))
            if spanning.kind == "input":
                return Match("unknown", under=spanning.name)
        if len(names := tuple(dict.fromkeys(each.name for each in known))) > 1:
            return Match("unknown", near=names)
        if known and known[0] is not matches[0] and matches[0].near and names[0] not in matches[0].near:
            return matches[0]  # a wider title above a misspelt name
        if header.written and matches[0].kind == "unknown":
            return matches[0]
        found = (known or matches)[0]
        if not known and not self.is_computed(header) and not re.search(_NO_FORCE, header.text):
            stems = (split_unit(name)[0] for name in (*header.names, *header.left[1:]))
            found = found._replace(is_force=any(re.fullmatch(_FORCE, stem) for stem in stems))
        units = [each.unit for each in matches if each is found or (each.unit and is_unit(each.unit))]
        written = [unit for unit in (*units, header.unit, *filter(is_multiplier, header.names)) if unit is not None]
        if found.kind == "input" and (group := header.group_unit):
            wanted = self._calculation.inputs[found.name].unit
            written += [group] if not written and parse_unit(narrowed(group)).dimension == wanted.dimension else []
        if not written:
            return found
        other = next((unit for unit in written if not _same_unit(unit, written[0])), None)
        return found._replace(unit=written[0], other_unit=other)

    def _one(self, written: str) -> Match:
        text = narrowed_brackets(written[:_LONGEST])
        signature = _SIGNATURE.fullmatch(text)
        part = "" if signature is None else "by" if signature[2] else "reason"
        if waiver := _WAIVER.fullmatch(signature[1] if signature else text):
            return Match("waiver", self._check(waiver[1] or ""), part=part)
        stem, unit = split_unit(text)
        for name, its_unit in ((signature[1], None),) if signature else ((text, None), (stem, unit)):
            if len(found := self._inputs(name)) == 1:
                return Match("decision" if signature else "input", found[0], its_unit, part)
            if found:
                return Match("unknown", unit=its_unit, near=found)
        return Match("unknown", unit=unit if unit and is_unit(unit) else None, near=self._near(stem))

    def _inputs(self, name: str) -> tuple[str, ...]:
        if name in self._calculation.inputs:
            return (name,)
        key = _key(name)
        if named := tuple(each for each in self._exact.get(key, ()) if _key(each) == key):
            return named
        return tuple(self._exact.get(key) or (() if key in self._values else self._folded.get(key.casefold(), ())))

    def _check(self, name: str) -> str:
        checks = self._calculation.checks
        found = [c.name for c in checks.values() if folded(name) in map(folded, (c.name, c.label.ja, c.label.en))]
        return found[0] if len(found) == 1 and name not in checks else name

    def _near(self, name: str) -> tuple[str, ...]:
        key = _key(name).casefold()
        close = [each for each in self._folded if _is_one_slip(key, each)] if key else []
        close += difflib.get_close_matches(key, self._folded, n=3, cutoff=0.75)
        close += [each for each in self._folded if _is_part(key, each) or _is_part(each, key)]
        return tuple(dict.fromkeys(name for each in close for name in self._folded[each]))


matcher_for = lru_cache(maxsize=256)(Matcher)


def _spellings(quantity: Input) -> Iterator[str]:
    ja, en = quantity.label.ja, quantity.label.en
    yield from (quantity.name, quantity.symbol, ja, en, ja + en)
    for short in (quantity.name, quantity.symbol):
        for label in (ja, en):
            yield from (label + short, short + label, f"{label}({short})", f"{short}({label})")


def _same_unit(one: str, other: str) -> bool:
    if not (is_unit(one) and is_unit(other)):
        return one == other
    first, second = parse_unit(narrowed(one)), parse_unit(narrowed(other))
    return (first.size, first.dimension) == (second.size, second.dimension)


def _is_one_slip(typed: str, known: str) -> bool:
    """A letter added, dropped or changed, or two swapped."""
    if abs(len(typed) - len(known)) > 1 or not set(typed) & set(known):
        return False
    start = next((i for i, (a, b) in enumerate(zip(typed, known, strict=False)) if a != b), min(len(typed), len(known)))
    a, b = typed[start:], known[start:]
    return a[1:] == b[1:] or a[1:] == b or a == b[1:] or (a[:2] == b[1::-1] and a[2:] == b[2:])


def _is_part(part: str, whole: str) -> bool:
    return len(part) >= (5 if part.isascii() else 2) and whole.startswith(part)
