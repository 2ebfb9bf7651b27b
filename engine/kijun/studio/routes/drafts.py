"""The Rules place, as far as it concerns text that is not saved yet. Nothing here changes the rules."""

from __future__ import annotations

import difflib
from collections.abc import Iterator
from contextlib import suppress
from typing import Annotated

from fastapi import APIRouter, Body
from markupsafe import Markup, escape
from pydantic import BaseModel

from kijun.editing.draft import Draft
from kijun.editing.fields import fields_of
from kijun.editing.filling import filled, written
from kijun.editing.folder import digest_of
from kijun.editing.highlight import highlights
from kijun.language.statements import Block
from kijun.lookup.provisions import provisions_of
from kijun.lookup.typeset_clause import ClauseSetter
from kijun.problems import KijunError, Problem
from kijun.studio.project import Document
from kijun.studio.reading import Reader
from kijun.studio.request_context import Answer, Visit, Visiting, Word
from kijun.studio.rule_form import laid_out
from kijun.studio.subjects import Subject, subject_at
from kijun.studio.sweep import swept

router = APIRouter(prefix="/drafts")
_MOST_LISTED = 200


class Edit(BaseModel):
    file: str
    text: str
    digest: str  # of the file that the text was made from
    subject: str = ""
    line: int = 0  # of the caret, in the text editor


Editing = Annotated[Edit, Body(embed=True)]


@router.post("/keep")
def keep(edit: Editing, visit: Visiting, known: Annotated[str | None, Body()] = None) -> Answer:
    """`known` is the draft that this tab last saw kept. Any other is another tab's, and is set aside as a file."""
    workspace, aside = visit.desk.workspace, ""
    with visit.desk.lock:
        saved, other = workspace.file(edit.file).text, None
        with suppress(KijunError):  # one that is damaged is replaced
            other = workspace.kept_draft(edit.file)
        if other and other.text not in (known, edit.text, saved):
            aside = f".kijun/set-aside/{edit.file.replace('/', '-')}-{digest_of(other.text.encode(errors='replace'))[:8]}.txt"
            workspace.folder.write(other.text.encode(errors="replace"), aside)
        if edit.text == saved:
            workspace.discard_draft(edit.file)
        else:
            workspace.keep_draft(edit.file, edit.text, edit.digest)
    return {"set_aside": aside}


@router.post("/discard")
def discard(file: Word, visit: Visiting) -> Answer:
    visit.desk.workspace.discard_draft(file)
    return {}


@router.post("/form")
def form(edit: Editing, visit: Visiting) -> Answer:
    with visit.desk.draft(edit.file, edit.text) as draft:
        subject = subject_at(draft.book, edit.file, edit.subject)
        try:
            owner, is_broken = subject.parsed() if subject else None, False
        except KijunError:
            owner, is_broken = None, True  # the findings say why
        html = visit.html(
            "rules/form.html",
            file=edit.file,
            subject=subject,
            block=owner if isinstance(owner, Block) else None,
            parts=laid_out(owner) if owner else {},
            is_broken=is_broken,
            read=Reader(draft.book, owner, visit.lang),
        )
        return {"html": html, "subject": subject.key if subject else "", "line": subject.span.line if subject else 1}


@router.post("/fill")
def fill(edit: Editing, typed: Annotated[dict[str, str], Body()], visit: Visiting) -> Answer:
    """`edit` holds the text that the form was made from. The answer's text has every field that could be read."""
    with visit.desk.lock:
        subject = subject_at(visit.desk.workspace.draft(edit.file, edit.text).book, edit.file, edit.subject)
        owner = subject.parsed() if subject else None
    fields, errors = fields_of(owner) if owner else [], {}
    for field in (each for each in fields if typed.get(each.key, each.value) != each.value):
        try:
            written(field, typed[field.key])
        except KijunError as error:
            errors[field.key] = " ".join(
                each.get(visit.lang) for each in (error.problems[0].cause, error.problems[0].mend)
            )
    readable = {key: value for key, value in typed.items() if key not in errors}
    return {"text": filled(fields, readable) if fields else edit.text, "errors": errors}


@router.post("/check")
def check(edit: Editing, visit: Visiting) -> Answer:
    """What follows typing first: the errors in the clauses that changed."""
    with visit.desk.draft(edit.file, edit.text) as draft:
        saved, subject = (
            visit.desk.workspace.file(edit.file),
            subject_at(draft.book, edit.file, edit.subject, edit.line),
        )
        is_conflict = saved.digest != edit.digest
        conflict = (
            list(difflib.unified_diff(saved.text.split("\n"), edit.text.split("\n"), n=1))[2:] if is_conflict else None
        )
        return _findings(visit, edit, draft.near_problems, conflict) | {
            "subject": subject.key if subject else "",
            "typeset": _typeset(visit, draft, subject),
        }


def _findings(visit: Visit, edit: Edit, problems: list[Problem], conflict: list[str] | None = None) -> Answer:
    own = [each for each in problems if each.file == edit.file]
    return {
        "lines": list(_coloured(edit.text)),
        "marks": {each.line or 1: each.cause.get(visit.lang) for each in reversed(own)},
        "findings": visit.html("rules/findings.html", problems=problems, conflict=conflict),
        "is_sound": not problems and conflict is None,
    }


@router.post("/review")
def review(edit: Editing, document: Document, visit: Visiting) -> Answer:
    """Then what changes, and whose verdict flips."""
    with visit.desk.draft(edit.file, edit.text) as draft:
        effects = None
        with suppress(KijunError):  # the sweep says why their calculations do not load
            effects = draft.effects(document.read) if document.members else None
        html = visit.html(
            "rules/review.html", draft=draft, effects=effects, unapplied=_unapplied(draft), most_listed=_MOST_LISTED
        )
        return {"html": html}


def _unapplied(draft: Draft) -> list[Block]:
    """New clauses with checks that no calculation performs."""
    new = [draft.book.block(each) for each in draft.reached if draft.old.block(each) is None]
    users = [block for block in map(draft.book.block, draft.reached) if block]
    performed = [draft.book.performed_block(name, b) for b in users for line in b.performs for name in line.names]
    return [b for b in new if b and b.checks and not (b.is_calc or b.extends or b in performed)]


@router.post("/sweep")
def sweep(edit: Editing, done: Annotated[int, Body(ge=0)], visit: Visiting) -> Answer:
    """Last, every clause that it can reach, with their examples. The page asks until this has the `html`."""
    with visit.desk.draft(edit.file, edit.text) as draft:
        if (done := swept(draft, done)) < len(draft.reached):
            return {"done": done, "of": len(draft.reached)}
        html = visit.html("rules/swept.html", draft=draft, most_listed=_MOST_LISTED)
        return _findings(visit, edit, draft.problems) | {"html": html}


def _coloured(text: str) -> Iterator[str]:
    for line in text.split("\n"):
        pieces, at = [], 0
        for start, end, kind in highlights(line):
            pieces += [escape(line[at:start]), Markup('<i class="{}">{}</i>').format(kind, line[start:end])]
            at = end
        yield "".join([*pieces, escape(line[at:])])


def _typeset(visit: Visit, draft: Draft, subject: Subject | None) -> str:
    try:
        block = subject.parsed() if subject else None
        if not (subject and isinstance(block, Block)):
            return ""
        setter = ClauseSetter(draft.book, block, visit.lang)
        return visit.html("rules/typeset.html", subject=subject, setter=setter, provisions=provisions_of(block))
    except KijunError:
        return ""  # the findings say why
