"""The Rules place, as far as it concerns what is on disk: the list, one file, saving and undoing."""

from __future__ import annotations

from typing import Annotated

from fastapi import APIRouter, Body

from kijun.editing import saving
from kijun.editing.changes import recorded_changes
from kijun.editing.folder import split_name
from kijun.editing.workspace import Workspace
from kijun.graph.folders import built_in_packs
from kijun.graph.pack import Pack
from kijun.problems import KijunError
from kijun.studio.request_context import Answer, Visiting, Word
from kijun.studio.subjects import subjects_of
from kijun.text import Text

router = APIRouter(prefix="/rules")


@router.post("/list")
def listing(visit: Visiting) -> Answer:
    workspace = visit.desk.workspace
    with visit.desk.lock:
        book, files = workspace.unchecked_book(), workspace.files()
        packs = sorted(book.packs.values(), key=lambda pack: pack.name in built_in_packs())
        listed = [(pack, _title(pack), list(subjects_of(book, pack))) for pack in packs]
        drafts = [file for file in files if _has_draft(workspace, file)]
        html = visit.html("rules/list.html", listed=listed, files=files, drafts=drafts, originals=built_in_packs())
        return {"html": html}


def _has_draft(workspace: Workspace, file: str) -> bool:
    try:
        return workspace.kept_draft(file) is not None
    except KijunError:
        return False  # opening the file says what is wrong


def _title(pack: Pack) -> Text:
    try:
        return pack.manifest.short
    except KijunError:
        return Text.same(pack.name)


@router.post("/file")
def opened(file: Word, visit: Visiting) -> Answer:
    workspace, pack = visit.desk.workspace, split_name(file)[0]
    with visit.desk.lock:
        saved, draft = workspace.file(file), workspace.kept_draft(file)
        try:
            entries = recorded_changes(workspace.unchecked_book().packs[pack])
            history = visit.html(
                "rules/history.html", entries=entries, last=saving.last_save(workspace, pack), pack=pack
            )
        except KijunError as error:
            history = visit.html("problems.html", problems=error.problems)
    return {
        "saved": {"text": saved.text, "digest": saved.digest},
        "draft": draft and {"text": draft.text, "digest": draft.digest},
        "history": history,
    }


@router.post("/save")
def save(file: Word, text: Word, digest: Word, by: Word, reason: Word, visit: Visiting) -> Answer:
    saving.save(visit.desk.workspace, file, text, digest=digest, by=by, reason=reason)
    return {}


@router.post("/undo")
def undo(pack: Word, number: Annotated[int, Body()], visit: Visiting) -> Answer:
    saving.undo(visit.desk.workspace, pack, number)
    return {}
