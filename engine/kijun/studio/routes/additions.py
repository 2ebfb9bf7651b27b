"""Starting a pack, and adding a cited clause without writing the language."""

from __future__ import annotations

from typing import Literal

from fastapi import APIRouter
from pydantic import BaseModel

from kijun.editing.new_clause import AmendmentOf, Confirmation, LimitOn, NewClause, amendable, with_clause
from kijun.graph.heads import cite
from kijun.problems import KijunError
from kijun.studio.request_context import Answer, Visiting, Word
from kijun.studio.routes.drafts import Editing
from kijun.studio.subjects import subjects_in
from kijun.text import Text

router = APIRouter(prefix="/additions")


class Typed(BaseModel):
    """The fields of templates/studio/rules/dialogs.html."""

    number: str
    title_ja: str
    title_en: str
    summary_ja: str
    summary_en: str
    force: str
    page: str
    kind: Literal["limit", "amendment", "confirmation"]
    name: str = ""
    label_ja: str = ""
    label_en: str = ""
    unit: str = ""
    side: str = ""
    amount: str = ""
    negative: bool = False
    target: str = ""  # a clause's id, a space, and one of its values
    operation: str = ""
    first: bool = False


@router.post("/pack")
def new_pack(name: Word, title_ja: Word, title_en: Word, visit: Visiting) -> Answer:
    return {"file": visit.desk.workspace.new_pack(name.strip(), _words(title_ja, title_en))}


@router.post("/targets")
def targets(visit: Visiting) -> Answer:
    with visit.desk.book() as book:
        blocks = (block for pack in book.packs.values() for block in pack.blocks() if not block.is_calc)
        listed = [(cite(book, block).label, block, amendable(block)) for block in blocks]
        return {"html": visit.html("rules/targets.html", listed=listed)}


@router.post("/clause")
def new_clause(edit: Editing, typed: Typed, visit: Visiting) -> Answer:
    """Gives the file's text with the clause added; it is saved like any other change."""
    title = _words(typed.title_ja, typed.title_en)
    clause = NewClause(
        number=typed.number,
        title=title,
        summary=_words(typed.summary_ja, typed.summary_en),
        force=typed.force,
        page=typed.page,
        rule=_rule(typed),
    )
    with visit.desk.draft(edit.file, edit.text) as before:
        text = with_clause(before.book, edit.text, clause)
        with visit.desk.draft(edit.file, text) as after:
            if after.problems and not before.problems:
                raise KijunError(*after.problems)
            return {"text": text, "subject": subjects_in(after.book, edit.file)[-1].key}


def _rule(typed: Typed) -> LimitOn | AmendmentOf | Confirmation:
    label = _words(typed.label_ja, typed.label_en)
    if typed.kind == "amendment":
        clause, _, name = typed.target.partition(" ")
        return AmendmentOf(clause=clause, name=name, operation=typed.operation, number=typed.amount, first=typed.first)
    if typed.kind == "confirmation":
        return Confirmation(name=typed.name, label=label)
    return LimitOn(
        name=typed.name,
        label=label,
        unit=typed.unit,
        side=typed.side,
        number=typed.amount,
        may_be_negative=typed.negative,
    )


def _words(ja: str, en: str) -> Text:
    """Rules need both languages; one that is left empty repeats the other."""
    return Text(ja.strip() or en.strip(), en.strip() or ja.strip())
