"""The differences between two versions of one clause."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import Any, NamedTuple

from kijun.editing.wording import aspect, label_of, one_line, shown
from kijun.language import statements as s
from kijun.language.meaning import meaning, parts
from kijun.text import NO_TEXT, Text

_NAMED = ("inputs", "values", "checks", "applies", "fields")
_LISTED = (
    "scopes", "amends", "performs", "figures", "errata", "gaps", "derived", "examples",
    "remarks", "loops", "directions", "headings", "conditional_results", "shows",
)  # fmt: skip


class Difference(NamedTuple):
    kind: str
    what: Text
    before: Text  # empty for what is added
    after: Text  # empty for what is removed
    name: str = ""
    label: Text = NO_TEXT


def compare(old: s.Statement, new: s.Statement) -> Iterator[Difference]:
    """Goes through every field, so that whatever differs is reported in some form."""
    after = parts(new)
    for field, first in parts(old).items():
        second = after[field]
        if meaning(first) == meaning(second):
            continue
        if field in _NAMED:
            yield from _named(field, first, second)
        elif field in _LISTED:
            yield from _listed(field, first, second)
        elif isinstance(first, s.Table) and isinstance(second, s.Table) and _same_head(first, second):
            yield from _rows(first, second, new.unit.pretty if isinstance(new, s.ValueLine) else "")
        elif field == "cases":
            yield from _listed(field, first, second)
        else:
            yield _whole(field, first, second)


def _whole(field: str, old: Any, new: Any) -> Difference:
    kind, what = aspect(field)
    if kind == "formula" and meaning(old, numbers=False) == meaning(new, numbers=False):
        kind, what = "number", Text("数値", "number")
    before, after = shown(old), shown(new)
    # Words that changed in one language only are shown in that one, whichever the reader has.
    if before.ja == after.ja:
        before, after = Text.same(before.en), Text.same(after.en)
    elif before.en == after.en:
        before, after = Text.same(before.ja), Text.same(after.ja)
    return Difference(kind, what, before, after)


def _named(field: str, old: Sequence[Any], new: Sequence[Any]) -> Iterator[Difference]:
    before, after = ({item.name: item for item in items} for items in (old, new))
    for name in before | after:
        first, second = before.get(name), after.get(name)
        found = compare(first, second) if first and second else [_whole(field, first, second)]
        for each in found:  # one that has a name already is about a field of this input
            yield each._replace(name=f"{name}.{each.name}".rstrip("."), label=each.label or label_of(second or first))
    kept_before, kept_after = [name for name in before if name in after], [name for name in after if name in before]
    if kept_before != kept_after:
        what = aspect(field)[1] + Text("の順序", " order")
        yield Difference("order", what, Text.same(", ".join(kept_before)), Text.same(", ".join(kept_after)))


def _listed(field: str, old: Sequence[Any], new: Sequence[Any]) -> Iterator[Difference]:
    for first, second in _paired(old, new):
        item = second or first
        found = _whole(field, first, second)
        if isinstance(item, s.Example):
            found = found._replace(label=item.title)
            if first and second:
                lines = (part for part in ("title", "given", "expectations") if _differs(first, second, part))
                for part in lines:
                    one, other = getattr(first, part), getattr(second, part)
                    for pair in [(one, other)] if part == "title" else _paired(one, other):
                        yield _whole(field, *pair)._replace(label=item.title)
                continue
        elif isinstance(item, s.Gap) and found.before == found.after:
            continue  # only an input that it asks for differs, and that is reported among the inputs
        elif isinstance(item, s.Amend):
            found = found._replace(name=", ".join(target.name for target in item.targets))
        elif isinstance(item, s.RemarkLine | s.Loop):
            found = found._replace(name=item.name)
        yield found


def _differs(old: s.Statement, new: s.Statement, field: str) -> bool:
    return meaning(getattr(old, field)) != meaning(getattr(new, field))


def _paired(old: Sequence[Any], new: Sequence[Any]) -> Iterator[tuple[Any, Any]]:
    """The items that differ, each beside the one that took its place, or beside None."""
    matcher = SequenceMatcher(None, [meaning(each) for each in old], [meaning(each) for each in new], autojunk=False)
    for action, start, end, new_start, new_end in matcher.get_opcodes():
        if action != "equal":
            yield from zip_longest(old[start:end], new[new_start:new_end])


def _same_head(old: s.Table, new: s.Table) -> bool:
    return not any(_differs(old, new, field) for field in parts(old) if field != "rows")


def _rows(old: s.Table, new: s.Table, unit: str) -> Iterator[Difference]:
    for first, second in _paired(old.rows, new.rows):
        if not (first and second) or _differs(first, second, "keys"):
            yield Difference("table", Text("表の行", "table row"), shown(first), shown(second))
            continue
        for column, cells in enumerate(zip(first.results, second.results, strict=True)):
            if meaning(cells[0]) != meaning(cells[1]):
                place = cell_place(new, second, column)
                before, after = (_with_unit(one_line(cell.span.text), unit) for cell in cells)
                yield Difference("table", Text(f"表の欄（{place}）", f"table cell ({place})"), before, after)


def _with_unit(cell: str, unit: str) -> Text:
    return Text.same(f"{cell} {unit}" if unit and cell.lstrip("-").replace(".", "").isdecimal() else cell)


def cell_place(table: s.Table, row: s.TableRow, column: int | None) -> str:
    """`grade: SS400; t: <= 40 mm`"""
    keys = list(zip(table.by, row.keys, strict=True))
    if table.across and column is not None:
        keys.append((table.across, table.header[column]))
    return "; ".join(
        one_line(f"{key.span.text}: {cell.span.text} {key.unit.pretty if key.unit else ''}") for key, cell in keys
    )
