"""Project files, TOML or JSON: read from their parsed form, and written back."""

from __future__ import annotations

import datetime
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np

from kijun.graph.model import Calculation
from kijun.graph.rulebook import Rulebook
from kijun.members import limits
from kijun.members.assemble import Source
from kijun.members.cells import as_text
from kijun.members.documents import check_format, check_keys, toml_key, toml_value
from kijun.members.headers import Header, is_remark, matcher_for, role_of
from kijun.members.model import Answers, Links, Members, Project
from kijun.members.raw import ListCells, plain_cell
from kijun.members.reference import Reference, reference_of, references_in
from kijun.members.request import Request
from kijun.members.spelled_out import Spelled, spelled_out
from kijun.members.table import Origin, Table
from kijun.problems import KijunError, refusal
from kijun.text import Text

FORMAT = 2
_BILINGUAL = ("title", "structure", "client", "notes")
_MEMBERS_PER_TABLE = 2_000  # a table has a column for every key of any of its members
_Notices = Mapping[Text, Sequence[int]]  # each with the indexes of its members


def members_from_document(document: object, book: Rulebook, name: str, calc: str | None = None) -> Members:
    return document_source(document, book, name, calc).members()


def document_source(document: object, book: Rulebook, name: str, calc: str | None = None) -> Source:
    if not isinstance(document, Mapping):
        raise _shape(name, Text("全体は project と members を持つ表です。", "A project holds 'project' and 'members'."))
    _check_nesting(document, name)
    version = check_format(document, FORMAT, name)
    check_keys(document, ("format", "project", "members", "read_notes"), name)
    members = document.get("members", [])
    if not isinstance(members, list | tuple) or not all(isinstance(member, Mapping) for member in members):
        raise _shape(name, Text("members は部材の並びです。", "'members' must be a list of members."))
    project, told = _project(document.get("project", {}), name), _read_notes(document.get("read_notes", []), name)
    notes = dict.fromkeys(note for note, whose in told.items() if not whose)
    if project.amended_by is not None:
        from kijun.members.amending import AmendedBy

        book = AmendedBy(book, project.amended_by, f"{name}, project.amended_by")
        notes |= {} if "read_notes" in document else {book.note: None}
    origin, request = Origin(name, is_project=True), Request(book, calc)
    if version == 1:
        rows = [Spelled(index, None, member) for index, member in enumerate(members)]
    else:
        rows = [row._replace(entry=_linked(row.entry)) for row in spelled_out(members, name)]

    def source(rows: Sequence[Spelled]) -> Source:
        starts = range(0, len(rows), _MEMBERS_PER_TABLE)
        tables = [_table(origin, rows[start : start + _MEMBERS_PER_TABLE], told) for start in starts]
        return Source(name, request, lambda tell: tables, project, notes=dict(notes))

    def read(answers: Answers, positions: Sequence[int] | None) -> Members:
        chosen = range(len(rows)) if positions is None else positions
        return source([rows[at]._replace(entry=_answered(rows[at].entry, at, answers)) for at in chosen]).members()

    found = ([each for _, each in references_in(row.entry)] for row in (rows if version > 1 else ()))
    references = {position: own for position, own in enumerate(found) if own}
    return replace(source(rows), links=Links(references, read) if references else None)


def project_document(members: Members, *, notes: bool = False, remarks: bool = False) -> dict[str, Any]:
    """Ready for JSON, with an entry for each id and case. It reads back to the same bits, and a bad member stays bad.

    With `notes` it keeps what the reader skipped or assumed, and with `remarks` the cells that are not read.
    """
    about = {each.name: getattr(members.project, each.name) for each in fields(Project)}
    project = {key: _words(value) for key, value in about.items() if value or value == ()}
    entries = [dict(members.entry(position)) for position in range(len(members))]
    for position, entry in enumerate(entries) if remarks else ():
        kept = members.remarks(position).items()
        entry |= {key if is_remark(Header((key,))) else f"# {key}": text for key, text in kept}
    told = _notes_of(members) if notes else []
    needs_2 = told or "amended_by" in project or any(map(_has_structure, entries))
    return {"format": 2 if needs_2 else 1, "project": project, "members": entries} | (
        {"read_notes": told} if told else {}
    )


def with_cases(document: Mapping[str, Any], book: Rulebook) -> dict[str, Any]:
    """The same project, with neighbouring entries of one id folded into one member and its `cases`."""
    runs: list[list[Mapping[str, Any]]] = []
    for entry in document["members"]:
        last = runs[-1][-1] if runs else {}
        is_case = all(each.get("case") and not each.keys() & {"cases", "like"} for each in (entry, last))
        if is_case and all(entry.get(key) == last.get(key) for key in ("id", "calc")):
            runs[-1].append(entry)
        else:
            runs.append([entry])
    request = Request(book)
    members = [_folded(run, request.calculation(run[0].get("calc"))) if len(run) > 1 else run[0] for run in runs]
    return {key: value for key, value in document.items() if key != "read_notes"} | {
        "format": FORMAT,
        "members": members,
    }


def _folded(entries: Sequence[Mapping[str, Any]], calculation: object) -> dict[str, Any]:
    def is_per_case(key: str) -> bool:
        if not isinstance(calculation, Calculation):
            return False
        return matcher_for(calculation).match(Header((key,))).name in calculation.per_case

    shared = {
        key: value
        for key, value in entries[0].items()
        if key != "case" and not is_per_case(key) and all(key in each and each[key] == value for each in entries)
    }
    return shared | {"cases": [{key: value for key, value in each.items() if key not in shared} for each in entries]}


def project_toml(document: Mapping[str, Any]) -> str:
    lines = [f"format = {toml_value(document.get('format', 1))}"]
    tables = [("[project]", document["project"])] if document.get("project") else []
    for key in ("members", "read_notes"):
        tables += [(f"[[{key}]]", table) for table in document.get(key, ())]
    for head, table in tables:
        lines += ["", head]
        for key, value in table.items():
            if key == "waive" and isinstance(value, Mapping):
                lines += [f"waive.{toml_key(check)} = {toml_value(signed)}" for check, signed in value.items()]
            elif isinstance(value, list | tuple) and any(isinstance(item, Mapping) for item in value):
                lines += [f"{toml_key(key)} = [", *(f"  {toml_value(item)}," for item in value), "]"]
            elif value is not None:
                lines.append(f"{toml_key(key)} = {toml_value(value)}")
    return "\n".join(lines) + "\n"


def _has_structure(value: object) -> bool:
    """Whether it holds a reference or a record."""
    if isinstance(value, Mapping):
        return reference_of(value) is not None or any(map(_has_structure, value.values()))
    return isinstance(value, list) and any(isinstance(item, Mapping) for item in value)


def _linked(value: Any) -> Any:
    """With a `Reference` for each table that is one."""
    if isinstance(value, Mapping):
        signed = {key: value[key] for key in ("by", "reason") if key in value}
        if reference := "take" in value and reference_of({k: v for k, v in value.items() if k not in signed}):
            return {"value": reference, **signed} if signed else reference
        return {key: each if isinstance(each, str) else _linked(each) for key, each in value.items()}
    return [_linked(item) for item in value] if isinstance(value, list | tuple) else value


def _answered(value: Any, position: int, answers: Answers) -> Any:
    if isinstance(value, Reference):
        return replace(value, answer=answers.get((position, value)))
    if isinstance(value, dict):
        return {key: _answered(each, position, answers) for key, each in value.items()}
    return [_answered(item, position, answers) for item in value] if isinstance(value, list) else value


def _notes_of(members: Members) -> list[dict[str, object]]:
    whose: dict[Text, set[int]] = {note: set() for note in members.notes}
    for group in members.groups:
        for rows, words in group.batch.notices:
            whose.setdefault(words, set()).update(group.positions[rows].tolist())
    ordered = sorted(whose.items(), key=lambda each: (min(each[1]), each[0].en) if each[1] else (-1, ""))
    return [{"ja": note.ja, "en": note.en} | ({"members": sorted(own)} if own else {}) for note, own in ordered]


def _read_notes(notes: Any, name: str) -> _Notices:
    try:
        return {Text(str(note["ja"]), str(note["en"])): [int(at) for at in note.get("members", ())] for note in notes}
    except (TypeError, KeyError, ValueError, OverflowError):
        cause = Text("read_notes は kijun が書くもので、形が違います。", "'read_notes' is not as kijun writes it.")
        raise refusal(name, cause, Text("消してください。", "Remove it.")) from None


def _words(value: Text | str | tuple[str, ...]) -> object:
    if not isinstance(value, Text):
        return value if isinstance(value, str) else list(value)
    return value.ja if value.ja == value.en else {"ja": value.ja, "en": value.en}


def _shape(place: str, cause: Text) -> KijunError:
    return refusal(
        place, cause, Text("書き方の例: kijun new CALC -o FILE.toml", "For the form: kijun new CALC -o FILE.toml")
    )


def _check_nesting(document: object, name: str) -> None:
    level = [document]
    for _ in range(limits.NESTING):
        inner = (each.values() if isinstance(each, Mapping) else each for each in level)
        level = [item for items in inner for item in items if isinstance(item, dict | list | tuple)]  # type: ignore[attr-defined]
    if level:
        raise limits.too_deep(name)


def _project(table: object, name: str) -> Project:
    if not isinstance(table, Mapping):
        raise _shape(name, Text("project は title などを持つ表です。", "'project' must be a table, with a title."))
    check_keys(table, tuple(each.name for each in fields(Project)), f"{name}, project")
    about: dict[str, Any] = {}
    for key, value in table.items():
        place = f"{name}, project.{key}"
        if key == "amended_by":
            if not isinstance(value, list | tuple) or not all(isinstance(pack, str) for pack in value):
                raise _shape(place, Text('["office"] のようにパックの名前を並べます。', 'List packs, as ["office"].'))
            about[key] = tuple(value)
        elif key in _BILINGUAL and isinstance(value, Mapping):
            check_keys(value, ("ja", "en"), place)
            ja, en = (_line(value.get(lang), place) for lang in ("ja", "en"))
            about[key] = Text(ja or en, en or ja)
        else:
            about[key] = Text.same(_line(value, place)) if key in _BILINGUAL else _line(value, place)
    return Project(**about)


def _line(value: object, place: str) -> str:
    if value is not None and not isinstance(value, str | int | float | datetime.date):
        raise _shape(place, Text("ここには文字列を書きます。", "This must be text."))
    return as_text(value)


def _table(origin: Origin, members: Sequence[Spelled], told: _Notices) -> Table:
    columns: dict[str, list[object]] = {role: [None] * len(members) for role in ("id", "case", "calc")}
    for row, member in enumerate(members):
        for key, cell in _flattened(member.entry):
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
    indexes = np.array([member.member for member in members], np.intp)
    notices = [(np.flatnonzero(np.isin(indexes, whose)), words) for words, whose in told.items() if whose]
    return Table(origin, indexes + 1, ids, cases, calcs, written, notices=notices)


def _flattened(table: Mapping[str, object], prefix: str = "") -> Iterator[tuple[str, object]]:
    """Nested keys as a table's headers write them: `phi.by`, `waive.steel.reason`."""
    for key, value in table.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix[:-1] if prefix and key == "value" else f"{prefix}{key}", value
