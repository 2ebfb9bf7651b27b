"""An office's own headers: what to show beside them, and the mappings kept in the working folder."""

from __future__ import annotations

import io
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from kijun.editing.folder import Folder, is_plain_name
from kijun.editing.workspace import Workspace
from kijun.graph.model import Calculation, Input, full_label
from kijun.graph.rulebook import Rulebook
from kijun.members.column_map import ColumnMap, column_map_toml, parse_column_map
from kijun.members.documents import document_text
from kijun.members.headers import split_unit
from kijun.members.numerals import narrowed
from kijun.members.read import members_from_bytes
from kijun.members.suggestions import Suggestion, suggest_columns
from kijun.problems import KijunError, refusal
from kijun.studio.schemas import shown_symbol, starting_unit, units_for
from kijun.text import NO_TEXT, Text

SUFFIX = ".columns.toml"
_ROLES = {"id": Text("部材名", "Member"), "case": Text("荷重ケース", "Load case"), "calc": Text("計算", "Calculation")}
Target = tuple[str, Text, list[tuple[str, str]]]  # a name, its words, and its units as written and as shown


@dataclass(frozen=True)
class Column:
    header: str
    samples: Sequence[str]
    name: str
    unit: str
    units: Sequence[str]
    is_guess: bool
    is_bare: bool  # its numbers carry no unit of their own
    why: Text


@dataclass(frozen=True)
class Doubts:
    columns: list[Column]
    targets: list[Target]
    wanted: list[Input]  # those with no default
    keep_as: str


def suggested(content: bytes, name: str, book: Rulebook, calc: str | None) -> list[Suggestion] | None:
    """None if the table names no calculation, and needs one."""
    try:
        return suggest_columns(content, name, book, calc)
    except KijunError:
        if calc is None:
            with suppress(KijunError):
                suggest_columns(content, name, book, book.calc_names()[0])
                return None
        raise


def calculations_in(
    content: bytes, name: str, book: Rulebook, calc: str | None, suggestions: Sequence[Suggestion]
) -> list[Calculation]:
    if calc is not None:
        return [book.calculation(calc)]
    with suppress(KijunError):  # reading it by the user's own mapping says why
        members = members_from_bytes(
            content, name, book, None, ColumnMap({each.header: each.target for each in suggestions})
        )
        return list(dict.fromkeys(group.batch.calculation for group in members.groups))
    return []


def doubts_about(
    suggestions: Sequence[Suggestion], calculations: Sequence[Calculation], name: str, folder: Folder
) -> Doubts:
    """A kept mapping that knows these headers takes the place of the guesses."""

    def known(kept: tuple[str, ColumnMap]) -> int:
        fits = kept[1].calc in (None, *(each.name for each in calculations))
        return fits * sum(kept[1].target([each.header]) is not None for each in suggestions if not each.is_sure)

    best = max(_kept(folder), key=known, default=None)
    stem, earlier = best if best and known(best) else (Path(name).stem, ColumnMap())
    inputs = {
        each.name: each
        for calculation in reversed(calculations)
        for each in calculation.inputs.values()
        if not each.fields
    }
    targets: list[Target] = [(role, words, []) for role, words in _ROLES.items()]
    for each in inputs.values():
        units = [(str(unit), unit.pretty) for unit in units_for(each.unit)] if starting_unit(each) else []
        symbol = f" {shown_symbol(each).replace('_', '')}"
        targets.append((each.name, full_label(each) + Text.same(symbol), units))
    wanted = [
        each for each in inputs.values() if each.default is None and not (each.bars and each.bars.source != each.name)
    ]
    return Doubts([_column(each, earlier, stem) for each in suggestions], targets, wanted, stem)


def _column(suggestion: Suggestion, earlier: ColumnMap, stem: str) -> Column:
    is_bare = any(
        narrowed(each).lstrip("+-△▲").replace(",", "").replace(".", "", 1).isdigit() for each in suggestion.samples
    )
    if (target := earlier.target([suggestion.header])) is not None:
        name, unit = split_unit(target)
        why = Text(f"{stem}{SUFFIX} による", f"from {stem}{SUFFIX}")
        return Column(suggestion.header, suggestion.samples, name, unit or "", suggestion.units, False, is_bare, why)
    is_guess = not suggestion.is_sure and bool(suggestion.name)
    return Column(
        suggestion.header,
        suggestion.samples,
        suggestion.name,
        suggestion.unit,
        suggestion.units,
        is_guess,
        is_bare,
        suggestion.why or NO_TEXT,
    )


def _kept(folder: Folder) -> Iterator[tuple[str, ColumnMap]]:
    for path in sorted(folder.root.glob(f"*{SUFFIX}")):
        with suppress(KijunError):  # one that cannot be read is not offered
            text = document_text(io.BytesIO(folder.read(path.name) or b""), path.name, lambda note: None)
            yield path.name.removesuffix(SUFFIX), parse_column_map(text, path.name)


def keep(columns: ColumnMap, stem: str, workspace: Workspace) -> Text:
    """What a mapping of that name says of other headers stays, and its earlier version is kept."""
    file = stem.strip().removesuffix(SUFFIX) + SUFFIX
    if not is_plain_name(file):
        cause = Text("この名前はファイルに使えません。", "A file cannot have this name.")
        raise refusal(stem[:200], cause, Text("別の名前にしてください。", "Choose another name."))
    earlier = dict(_kept(workspace.folder)).get(file.removesuffix(SUFFIX), ColumnMap())
    others = earlier.columns if earlier.calc == columns.calc else {}
    workspace.history.keep_version(workspace.folder.read(file))
    workspace.folder.write(column_map_toml(ColumnMap({**others, **columns.columns}, columns.calc)).encode(), file)
    return Text(f"列の対応を {file} に保存しました。", f"The mapping is saved as {file}.")
