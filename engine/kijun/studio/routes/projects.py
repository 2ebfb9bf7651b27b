"""Opening, importing and saving projects."""

from __future__ import annotations

import io
import tomllib
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Annotated

from fastapi import APIRouter, Body, Request
from pydantic import BaseModel

from kijun.editing.folder import digest_of, is_plain_name
from kijun.editing.saving import Conflict
from kijun.files import bundled
from kijun.graph.rulebook import Rulebook
from kijun.members.column_map import ColumnMap
from kijun.members.documents import document_text, parse_document
from kijun.members.limits import too_much
from kijun.members.project import members_from_document, project_document, project_toml
from kijun.members.read import SUFFIXES, members_from_bytes
from kijun.problems import refusal
from kijun.studio import mapping
from kijun.studio.comments import Comment, comments_in, with_comments
from kijun.studio.export import without_results
from kijun.studio.guard import MOST_BYTES
from kijun.studio.project import Document, check_size, for_the_page
from kijun.studio.request_context import Answer, Visit, Visiting, Word
from kijun.text import Text

router = APIRouter(prefix="/projects")
_MOST_UPLOADS = 3
_TAKEN = (
    Text("同じ名前のファイルがあります。上書きはしません。", "A file of this name exists, and is not overwritten."),
    Text("別の名前にしてください。", "Choose another name."),
)


class Reading(BaseModel):
    """A file of the working folder, an upload of that name, or an example; and what the user has said of it."""

    name: str = ""
    upload: str = ""
    example: str = ""
    calc: str = ""
    columns: dict[str, str] | None = None
    keep_as: str = ""  # the name to save `columns` under


@router.post("/list")
def listing(visit: Visiting) -> Answer:
    found = sorted(visit.desk.workspace.folder.root.iterdir())
    files = [path.name for path in found if _is_readable(path.name) and path.is_file()]
    examples = {name: _title(path) for name, path in _examples().items()}
    return {"html": visit.html("check/projects.html", files=files, examples=examples)}


@router.post("/upload")
async def upload(request: Request, visit: Visiting) -> Answer:
    """The body is the file itself, or pasted rows."""
    uploads, content = visit.desk.uploads, await request.body()
    digest = digest_of(content)
    uploads[digest] = uploads.pop(digest, content)
    for earlier in list(uploads)[:-_MOST_UPLOADS]:
        del uploads[earlier]
    return {"upload": digest}


@router.post("/read")
def read(reading: Reading, visit: Visiting) -> Answer:
    """Gives the project, or else what must be asked first: `lacks_calc`, or the `mapping` of a table's columns."""
    content, name = _content(reading, visit), reading.example or reading.name
    with visit.desk.book() as book:
        is_project = name.lower().endswith((".toml", ".json"))
        answer = _project(content, name, reading, book) if is_project else _table(content, reading, book, visit)
    is_own_file = name.endswith(".toml") and not (reading.upload or reading.example)
    notes = [note.get(visit.lang) for note in answer.get("notes", ())]
    return answer | {"name": Path(name).stem, "digest": digest_of(content) if is_own_file else "", "notes": notes}


def _content(reading: Reading, visit: Visit) -> bytes:
    folder, name = visit.desk.workspace.folder, reading.name
    content = visit.desk.uploads.get(reading.upload)
    if reading.example in _examples():
        content = _examples()[reading.example].read_bytes()
    elif not (reading.upload or reading.example) and _is_readable(name):
        if (path := folder.inside(name)).is_file() and path.stat().st_size > MOST_BYTES:
            raise too_much(name, Text("ファイルの大きさ", "The size of the file"), MOST_BYTES, "bytes")
        content = folder.read(name)
    if content is None:
        cause = Text("そのファイルはないか、開けない種類です。", "There is no such file, or it is of another kind.")
        raise refusal((reading.example or name)[:200], cause, Text("選び直してください。", "Choose again."))
    return content


def _project(content: bytes, name: str, reading: Reading, book: Rulebook) -> Answer:
    notes: list[Text] = []
    text, is_json = document_text(io.BytesIO(content), name, notes.append), name.lower().endswith(".json")
    written = parse_document(text, name, is_json)
    members = members_from_document(written, book, name, reading.calc or None)
    check_size(len(members), name)
    assert isinstance(written, dict)  # or it would not have been read
    document = for_the_page(written, members)
    lacking = [each for each in document["members"] if not ({"calc", "like", "cases"} & each.keys())]
    if lacking and not reading.calc:
        return {"lacks_calc": True}
    for member in lacking:
        member["calc"] = reading.calc
    return {"document": document, "comments": [] if is_json else comments_in(text), "notes": [*notes, *members.notes]}


def _table(content: bytes, reading: Reading, book: Rulebook, visit: Visit) -> Answer:
    name, calc, folder = reading.name, reading.calc or None, visit.desk.workspace.folder
    if reading.columns is None:
        if (suggestions := mapping.suggested(content, name, book, calc)) is None:
            return {"lacks_calc": True}
        if not all(each.is_sure for each in suggestions):
            calculations = mapping.calculations_in(content, name, book, calc, suggestions)
            doubts = mapping.doubts_about(suggestions, calculations, name, folder)
            return {"mapping": visit.html("check/mapping.html", **vars(doubts))}
    columns = None if reading.columns is None else ColumnMap(reading.columns, calc)
    members = members_from_bytes(content, name, book, calc, columns)
    check_size(len(members), name)
    if calc is None and not all(members.calcs):
        return {"lacks_calc": True}
    kept = [mapping.keep(columns, reading.keep_as, visit.desk.workspace)] if columns and reading.keep_as.strip() else []
    document = without_results(project_document(members, notes=True, remarks=True))
    return {"document": _without_standing_notices(document, book), "notes": [*members.notes, *kept]}


def _without_standing_notices(document: Answer, book: Rulebook) -> Answer:
    """What the project itself gives rise to is not stored, so that it goes when its cause is mended."""
    notes = document.pop("read_notes", [])
    if any("members" in note for note in notes):
        groups = members_from_document(document, book, "project").groups
        own = {words.ja for group in groups for _, words in group.batch.notices}
        notes = [note for note in notes if note["ja"] not in own]
    return document | ({"read_notes": notes} if notes else {})


@router.post("/save")
def save(
    document: Document, name: Word, digest: Word, visit: Visiting, comments: Annotated[Sequence[Comment], Body()] = ()
) -> Answer:
    """`digest` is that of the file as it was opened or last saved; "" if there should be no file of this name yet."""
    workspace, file = visit.desk.workspace, f"{name.strip().removesuffix('.toml')}.toml"
    if not is_plain_name(file):
        cause = Text("この名前はファイルに使えません。", "A file cannot have this name.")
        mend = Text(
            '\\ / : * ? " < > | を含まない、短い名前にしてください。', 'Use a short name without \\ / : * ? " < > |.'
        )
        raise refusal(name[:200], cause, mend)
    content = with_comments(project_toml(document.plain), comments).encode(errors="replace")
    with visit.desk.lock:
        if (earlier := workspace.folder.read(file)) is not None and digest_of(earlier) != digest:
            raise Conflict(file) if digest else refusal(file, *_TAKEN)
        workspace.history.keep_version(earlier)
        workspace.folder.write(content, file)
    return {"name": file.removesuffix(".toml"), "digest": digest_of(content)}


def _is_readable(name: str) -> bool:
    is_other = name.startswith("~$") or name.endswith(mapping.SUFFIX)  # the first are Excel's lock files
    return is_plain_name(name) and name.lower().endswith(SUFFIXES) and not is_other


def _examples() -> dict[str, Path]:
    return {path.name: path for path in sorted(bundled("docs/examples").glob("*.toml"))}


def _title(path: Path) -> Text:
    with suppress(KeyError):
        title = tomllib.loads(path.read_text(encoding="utf-8"))["project"]["title"]
        return Text.same(title) if isinstance(title, str) else Text(**title)
    return Text.same(path.stem)
