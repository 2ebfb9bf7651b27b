"""Project files, TOML or JSON: read from their parsed form, and written back."""

from __future__ import annotations

import datetime
import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import fields
from typing import Any

import numpy as np

from kijun.graph.rulebook import Rulebook
from kijun.members import limits
from kijun.members.assemble import Source
from kijun.members.cells import as_text
from kijun.members.headers import Header, role_of
from kijun.members.model import Members, Project
from kijun.members.numerals import quoted
from kijun.members.raw import ListCells, plain_cell
from kijun.members.table import Origin, Table
from kijun.problems import KijunError, refusal, suggest
from kijun.text import Text

FORMAT = 1
_BILINGUAL = ("title", "structure", "client", "notes")
_MEMBERS_PER_TABLE = 2_000  # a table has a column for every key of any of its members


def members_from_document(document: object, book: Rulebook, name: str, calc: str | None = None) -> Members:
    return document_source(document, book, name, calc).members()


def document_source(document: object, book: Rulebook, name: str, calc: str | None = None) -> Source:
    if not isinstance(document, Mapping):
        raise _shape(name, Text("全体は project と members を持つ表です。", "A project holds 'project' and 'members'."))
    _check_nesting(document, name)
    _check_format(document.get("format", FORMAT), name)
    _check_keys(document, ("format", "project", "members"), name)
    members = document.get("members", [])
    if not isinstance(members, list | tuple) or not all(isinstance(member, Mapping) for member in members):
        raise _shape(name, Text("members は部材の並びです。", "'members' must be a list of members."))
    origin, starts = Origin(name, is_project=True), range(0, len(members), _MEMBERS_PER_TABLE)
    tables = [_table(origin, members[start : start + _MEMBERS_PER_TABLE], start) for start in starts]
    return Source(name, book, calc, lambda tell: tables, _project(document.get("project", {}), name))


def project_document(members: Members) -> dict[str, Any]:
    """Ready for JSON. It reads back to the same bits, and a bad member stays bad."""
    about = {each.name: getattr(members.project, each.name) for each in fields(Project)}
    return {
        "format": FORMAT,
        "project": {key: _words(value) for key, value in about.items() if value},
        "members": [dict(members.entry(position)) for position in range(len(members))],
    }


def project_toml(document: Mapping[str, Any]) -> str:
    lines = [f"format = {toml_value(document.get('format', FORMAT))}"]
    tables = [("[project]", document["project"])] if document.get("project") else []
    for head, table in tables + [("[[members]]", member) for member in document.get("members", ())]:
        lines += ["", head]
        for key, value in table.items():
            if key == "waive" and isinstance(value, Mapping):
                lines += [f"waive.{toml_key(check)} = {toml_value(signed)}" for check, signed in value.items()]
            elif value is not None:
                lines.append(f"{toml_key(key)} = {toml_value(value)}")
    return "\n".join(lines) + "\n"


def toml_key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else toml_value(key)


def toml_value(value: object) -> str:
    if isinstance(value, Mapping):
        pairs = (f"{toml_key(key)} = {toml_value(each)}" for key, each in value.items() if each is not None)
        return "{ " + ", ".join(pairs) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(toml_value, value)) + "]"
    if isinstance(value, bool | int | float):
        return repr(value).lower()
    return json.dumps("" if value is None else str(value), ensure_ascii=False).replace("\x7f", "\\u007f")


def _words(value: Text | str) -> object:
    return value if isinstance(value, str) else value.ja if value.ja == value.en else {"ja": value.ja, "en": value.en}


def _shape(place: str, cause: Text) -> KijunError:
    return refusal(
        place, cause, Text("書き方の例: kijun new CALC -o FILE.toml", "For the form: kijun new CALC -o FILE.toml")
    )


def _check_format(number: object, name: str) -> None:
    if not isinstance(number, int | float) or isinstance(number, bool) or number % 1 != 0 or number < 1:
        raise _shape(name, Text(f"format は {FORMAT} と書きます。", f"'format' must be the number {FORMAT}."))
    if number > FORMAT:
        cause = Text(
            f"新しい形式（format = {number}）です。この kijun が読めるのは {FORMAT} までです。",
            f"This is in a newer format ({number}); this kijun reads up to {FORMAT}.",
        )
        raise refusal(name, cause, Text("kijun を更新してください。", "Upgrade kijun."))


def _check_nesting(document: object, name: str) -> None:
    level = [document]
    for _ in range(limits.NESTING):
        inner = (each.values() if isinstance(each, Mapping) else each for each in level)
        level = [item for items in inner for item in items if isinstance(item, dict | list | tuple)]  # type: ignore[attr-defined]
    if level:
        raise limits.too_deep(name)


def _check_keys(table: Mapping[str, object], known: tuple[str, ...], place: str) -> None:
    for key in table:
        if key not in known:
            cause = Text(f"「{quoted(key)}」という項目はありません。", f"There is no key '{quoted(key)}' here.")
            raise refusal(place, cause, suggest(str(key), known))


def _project(table: object, name: str) -> Project:
    if not isinstance(table, Mapping):
        raise _shape(name, Text("project は title などを持つ表です。", "'project' must be a table, with a title."))
    _check_keys(table, tuple(each.name for each in fields(Project)), f"{name}, project")
    about: dict[str, Any] = {}
    for key, value in table.items():
        place = f"{name}, project.{key}"
        if key in _BILINGUAL and isinstance(value, Mapping):
            _check_keys(value, ("ja", "en"), place)
            ja, en = (_line(value.get(lang), place) for lang in ("ja", "en"))
            about[key] = Text(ja or en, en or ja)
        else:
            about[key] = Text.same(_line(value, place)) if key in _BILINGUAL else _line(value, place)
    return Project(**about)


def _line(value: object, place: str) -> str:
    if value is not None and not isinstance(value, str | int | float | datetime.date):
        raise _shape(place, Text("ここには文字列を書きます。", "This must be text."))
    return as_text(value)


def _table(origin: Origin, members: Any, start: int) -> Table:
    columns: dict[str, list[object]] = {role: [None] * len(members) for role in ("id", "case", "calc")}
    for row, member in enumerate(members):
        for key, cell in _flattened(member):
            key = role_of(key) or key
            while key in columns and columns[key][row] is not None:
                key += " "  # given twice
            if key not in columns:
                if len(columns) > limits.COLUMNS:
                    raise limits.too_wide(origin.file)
                columns[key] = [None] * len(members)
            columns[key][row] = plain_cell(cell)
    ids, cases, calcs = (ListCells(columns.pop(role)).texts() for role in ("id", "case", "calc"))
    written = [(Header((key,)), ListCells(cells)) for key, cells in columns.items()]
    return Table(origin, np.arange(len(members)) + start + 1, ids, cases, calcs, written)


def _flattened(table: Mapping[str, object], prefix: str = "") -> Iterator[tuple[str, object]]:
    """Nested keys as a table's headers write them: `phi.by`, `waive.steel.reason`."""
    for key, value in table.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix[:-1] if prefix and key == "value" else f"{prefix}{key}", value
