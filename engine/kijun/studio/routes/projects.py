"""Opening, importing and saving projects."""

from __future__ import annotations

import tomllib
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

from fastapi import APIRouter, Body, Request
from starlette.concurrency import run_in_threadpool

from kijun.editing.folder import digest_of, is_plain_name
from kijun.editing.saving import Conflict
from kijun.files import bundled
from kijun.graph.rulebook import Rulebook
from kijun.members.limits import too_much
from kijun.members.project import project_document, project_toml
from kijun.members.read import members_from_bytes
from kijun.problems import KijunError, refusal
from kijun.studio.guard import MOST_BYTES
from kijun.studio.project import Document, check_size
from kijun.studio.request_context import Answer, Visit, Visiting, Word
from kijun.text import Text

router = APIRouter(prefix="/projects")
_READABLE = (".toml", ".json", ".csv", ".tsv", ".xlsx", ".xlsm", ".parquet")
_UNSAVED = (".kijun", "unsaved.json")
_TAKEN = (
    Text("同じ名前のファイルがあります。上書きはしません。", "A file of this name exists, and is not overwritten."),
    Text("別の名前にしてください。", "Choose another name."),
)
_REWRITTEN = Text(
    "保存すると、このファイルのコメントと備考は残りません（保存前の版は .kijun/versions に残ります）。",
    "Saving drops this file's comments and remarks. The earlier version is kept in .kijun/versions.",
)


@router.post("/list")
def listing(visit: Visiting) -> Answer:
    found = sorted(visit.desk.workspace.folder.root.iterdir())
    files = [path.name for path in found if _is_readable(path.name) and path.is_file()]
    examples = {name: _title(path) for name, path in _examples().items()}
    return {"html": visit.html("check/projects.html", files=files, examples=examples)}


@router.post("/open")
def opened(name: Word, calc: Word, visit: Visiting) -> Answer:
    folder = visit.desk.workspace.folder
    path = folder.inside(name) if _is_readable(name) else None
    if path and path.is_file() and path.stat().st_size > MOST_BYTES:
        raise too_much(name, Text("ファイルの大きさ", "The size of the file"), MOST_BYTES, "bytes")
    if path is None or (content := folder.read(name)) is None:
        cause = Text("作業フォルダにそのファイルはありません。", "The working folder has no such file.")
        raise refusal(name[:200], cause, Text("一覧から選び直してください。", "Choose from the list again."))
    if not name.endswith(".toml"):
        return _read(visit, content, name, calc)
    has_more = any(line.lstrip().startswith(b"#") or b" # " in line for line in content.splitlines())
    return _read(visit, content, name, calc, notes=(_REWRITTEN,) * has_more) | {"digest": digest_of(content)}


@router.post("/example")
def example(name: Word, visit: Visiting) -> Answer:
    if name not in _examples():
        raise refusal(name[:200], Text("その例題はありません。", "There is no such example."))
    return _read(visit, _examples()[name].read_bytes(), name)


@router.post("/import")
async def imported(request: Request, visit: Visiting, name: str, calc: str = "") -> Answer:
    """The body is the file itself, or pasted rows."""
    return await run_in_threadpool(_read, visit, await request.body(), name, calc)


@router.post("/save")
def save(document: Document, name: Word, digest: Word, visit: Visiting) -> Answer:
    """`digest` is that of the file as it was opened or last saved; "" if there should be no file of this name yet."""
    workspace, file = visit.desk.workspace, f"{name.strip().removesuffix('.toml')}.toml"
    if not is_plain_name(file):
        cause = Text("この名前はファイルに使えません。", "A file cannot have this name.")
        mend = Text(
            '\\ / : * ? " < > | を含まない、短い名前にしてください。', 'Use a short name without \\ / : * ? " < > |.'
        )
        raise refusal(name[:200], cause, mend)
    content = project_toml(document.plain).encode()
    with visit.desk.lock:
        if (earlier := workspace.folder.read(file)) is not None and digest_of(earlier) != digest:
            raise Conflict(file) if digest else refusal(file, *_TAKEN)
        workspace.history.keep_version(earlier)
        workspace.folder.write(content, file)
    return {"name": file.removesuffix(".toml"), "digest": digest_of(content)}


@router.post("/keep")
def keep(visit: Visiting, state: Annotated[dict[str, Any] | None, Body(embed=True)] = None) -> Answer:
    """Unsaved work, for a tab that is opened after this one is gone. With no state, there is none any more."""
    folder = visit.desk.workspace.folder
    with visit.desk.lock:
        if state is None:
            folder.write(None, *_UNSAVED)
        else:
            folder.write_note({"state": state}, *_UNSAVED)
    return {}


@router.post("/kept")
def kept(visit: Visiting) -> Answer:
    with visit.desk.lock:
        return visit.desk.workspace.folder.read_note({"state": dict}, *_UNSAVED) or {}


def _read(visit: Visit, content: bytes, name: str, calc: str = "", notes: tuple[Text, ...] = ()) -> Answer:
    with visit.desk.book() as book:
        try:
            members = members_from_bytes(content, name, book, calc or None)
        except KijunError:
            if calc or not _reads_with_any_calculation(content, name, book):
                raise
            return {"lacks_calc": True}
        check_size(len(members), name)
        return {
            "document": project_document(members),
            "name": Path(name).stem,
            "digest": "",
            "notes": [note.get(visit.lang) for note in (*members.notes, *notes)],
            "lacks_calc": not (calc or all(members.calcs)),
        }


def _reads_with_any_calculation(content: bytes, name: str, book: Rulebook) -> bool:
    try:
        members_from_bytes(content, name, book, book.calc_names()[0])
    except KijunError:
        return False
    return True


def _is_readable(name: str) -> bool:
    return is_plain_name(name) and name.lower().endswith(_READABLE) and not name.startswith("~$")  # Excel's lock files


def _examples() -> dict[str, Path]:
    return {path.name: path for path in sorted(bundled("docs/examples").glob("*.toml"))}


def _title(path: Path) -> Text:
    with suppress(KeyError):
        title = tomllib.loads(path.read_text(encoding="utf-8"))["project"]["title"]
        return Text.same(title) if isinstance(title, str) else Text(**title)
    return Text.same(path.stem)
