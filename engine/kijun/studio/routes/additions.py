"""Starting a pack, and adding a clause or a part of one without writing the language.

What adds gives the file's text, which is then saved like any other change.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Annotated, Any

from fastapi import APIRouter, Body

from kijun.editing.additions import Addition, Picked, provisos_for, visible_names
from kijun.editing.draft import Draft
from kijun.editing.new_clause import AmendmentOf, Confirmation, LimitOn, NewClause, amendable, with_clause
from kijun.editing.table_rows import TypedKey, declaration_of, result_columns, table_of, with_row
from kijun.graph.heads import cite
from kijun.graph.model import Quantity
from kijun.graph.rulebook import Rulebook
from kijun.language.statements import Block, Declaration
from kijun.problems import KijunError, refusal
from kijun.studio.catalogue import catalogue
from kijun.studio.reading import Reader
from kijun.studio.request_context import Answer, Visit, Visiting, Word
from kijun.studio.routes.drafts import Edit, Editing
from kijun.studio.subjects import subject_at, subjects_in
from kijun.text import Text

router = APIRouter(prefix="/additions")
Fields = Annotated[dict[str, str], Body()]  # of the dialogs in templates/studio/rules
Names = Annotated[list[str], Body(embed=True)]
_EXTENDS = "extends "  # starts the name of a calculation's tick box


@router.post("/pack")
def new_pack(name: Word, title_ja: Word, title_en: Word, visit: Visiting) -> Answer:
    title = _words({"title_ja": title_ja, "title_en": title_en}, "title")
    return {"file": visit.desk.workspace.new_pack(name.strip(), title)}


@router.post("/targets")
def targets(visit: Visiting) -> Answer:
    with visit.desk.book() as book:
        listed = [(cite(book, block).label, block, amendable(block)) for block in _clauses(book)]
        return {"html": visit.html("rules/targets.html", listed=listed)}


@router.post("/calculations")
def calculations(ticked: Names, visit: Visiting) -> Answer:
    with visit.desk.book() as book:
        return {"html": _calculations(visit, book, ticked)}


def _calculations(visit: Visit, book: Rulebook, ticked: list[str]) -> str:
    offers = (each for each in visit.desk.kept("catalogue", book, lambda: catalogue(book))[1] if each.block.is_calc)
    listed = sorted(offers, key=lambda each: each.block.public_name not in ticked)
    return visit.html("rules/calculations.html", offers=listed, ticked=ticked)


@router.post("/quantities")
def quantities(calcs: Names, visit: Visiting) -> Answer:
    with visit.desk.book() as book:
        return {"html": visit.html("rules/quantities.html", quantities=_in_common(book, calcs).values())}


def _in_common(book: Rulebook, calcs: list[str]) -> dict[str, Quantity]:
    """The numbers that all of these calculations have, under one name and label."""
    each: list[dict[str, Quantity]] = [{**c.inputs, **c.values} for c in map(book.calculation, calcs)]
    return {
        name: found
        for name, found in (each[0] if each else {}).items()
        if name.isidentifier() and found.kind == "number" and not (found.is_list or found.per)
        if all(
            name in other and (other[name].label.ja, other[name].unit) == (found.label.ja, found.unit) for other in each
        )
    }


@router.post("/clause")
def new_clause(edit: Editing, typed: Fields, visit: Visiting) -> Answer:
    typed = defaultdict(str, typed)
    calcs = () if typed["kind"] == "amendment" else _ticked(typed)
    with visit.desk.draft(edit.file, edit.text) as before:
        clause = NewClause(
            number=typed["number"],
            title=_words(typed, "title"),
            summary=_words(typed, "summary"),
            force=typed["force"],
            page=typed["page"],
            extends=calcs,
            rule=_rule(typed, _in_common(before.book, list(calcs)).get(typed["quantity"])),
        )
        after = _loading(visit, edit, before, text := with_clause(before.book, edit.text, clause))
        return {"text": text, "subject": subjects_in(after.book, edit.file)[-1].key}


def _rule(typed: Mapping[str, str], quantity: Quantity | None) -> LimitOn | AmendmentOf | Confirmation:
    if typed["kind"] == "amendment":
        clause, _, name = typed["target"].partition(" ")
        return AmendmentOf(
            clause=clause, name=name, operation=typed["operation"], number=typed["amount"], first=bool(typed["first"])
        )
    if typed["kind"] == "confirmation":
        return Confirmation(name=typed["name"], label=_words(typed, "label"))
    return LimitOn(
        name=quantity.name if quantity else typed["name"],
        label=quantity.label if quantity else _words(typed, "label"),
        unit=str(quantity.unit) if quantity else typed["unit"],
        side=typed["side"],
        number=typed["amount"],
        may_be_negative=bool(quantity or typed["negative"]),
        is_new=quantity is None,
    )


@router.post("/dialog")
def dialog(edit: Editing, kind: Word, name: Word, visit: Visiting) -> Answer:
    """The fields for adding one kind of thing to the clause in hand. `name` is that of a table's value."""
    with visit.desk.draft(edit.file, edit.text) as draft:
        book, block = draft.book, _block(draft, edit)
        context: dict[str, Any] = {}
        if kind == "row":
            table = table_of(block, name)[1]
            keys = [(key, declaration_of(book, block, key)) for key in table.by]
            context = {
                "columns": result_columns(block, table),
                "table": table,
                "keys": keys,
                "read": Reader(book, block, visit.lang),
            }
        elif kind == "extends":
            extended = (book.named_block(each, block.pack).public_name for each in block.extends)
            context = {"calculations": _calculations(visit, book, list(extended))}
        elif kind != "input":
            context = {"names": list(_names(book, block)), "targets": provisos_for(book, block)}
        return {"html": visit.html("rules/addition.html", kind=kind, **context)}


def _names(book: Rulebook, block: Block) -> Iterator[tuple[str, Text, Declaration, bool]]:
    """Each with its clause, that clause's citation, and whether this one sees it already."""
    near = {line.name: (home, line) for home, line in visible_names(book, block)}
    far = ((home, line) for home in _clauses(book) for line in (*home.inputs, *home.values) if line.name not in near)
    for is_near, listed in ((True, near.values()), (False, far)):
        for home, line in listed:
            if line.name.isidentifier() and not line.is_list:
                yield (
                    home.id if home else "",
                    cite(book, home).label if home and not home.is_calc else Text.same(""),
                    line,
                    is_near,
                )


@router.post("/part")
def part(
    edit: Editing, kind: Word, name: Word, typed: Fields, picked: Annotated[dict[str, Picked], Body()], visit: Visiting
) -> Answer:
    typed = defaultdict(str, typed)
    with visit.desk.draft(edit.file, edit.text) as before:
        block = _block(before, edit)
        if kind != "row":
            text = _with_part(Addition(before.book, block, picked), kind, typed)
            _loading(visit, edit, before, text)
            return {"text": text}
        table = table_of(block, name)[1]
        keys = [_key(typed, at) for at in range(len(table.by))]
        text = with_row(
            before.book, block, name, keys, [typed[f"result_{at}"] for at in range(len(result_columns(block, table)))]
        )
        if not any(key.new_option for key in keys):  # other tables may now lack that option, and get their rows next
            _loading(visit, edit, before, text)
        return {"text": text}


def _with_part(addition: Addition, kind: str, typed: Mapping[str, str]) -> str:
    label = _words(typed, "label")
    match kind:
        case "input":
            options = [Text.same(each.strip()) for each in typed["options"].splitlines() if each.strip()]
            return addition.input(
                typed["name"], label, typed["kind"], typed["unit"], typed["range"], typed["default"], options
            )
        case "value":
            return addition.value(typed["name"], label, typed["unit"], typed["formula"])
        case "check":
            return addition.check(label, typed["formula"], typed["side"], typed["limit"], typed["when"])
        case "proviso":
            return addition.proviso(typed["target"], typed["when"], typed["operation"], typed["formula"])
    return addition.extending(_ticked(typed))


def _key(typed: Mapping[str, str], at: int) -> TypedKey:
    return TypedKey(
        option=typed[f"option_{at}"],
        new_option=_words(typed, f"new_{at}"),
        low=(typed[f"low_sign_{at}"], typed[f"low_{at}"]),
        high=(typed[f"high_sign_{at}"], typed[f"high_{at}"]),
    )


def _loading(visit: Visit, edit: Edit, before: Draft, text: str) -> Draft:
    """Refuses an addition that brings errors of its own, while its dialog is still open."""
    with visit.desk.draft(edit.file, text) as after:
        known = {each.cause for each in before.near_problems}
        if new := [each for each in after.near_problems if each.cause not in known]:
            raise KijunError(*new)
        return after


def _block(draft: Draft, edit: Edit) -> Block:
    subject = subject_at(draft.book, edit.file, edit.subject)
    if not isinstance(block := subject and subject.parsed(), Block):
        raise refusal(edit.file, Text("条文を選んでください。", "Choose a clause first."))
    return block


def _clauses(book: Rulebook) -> Iterator[Block]:
    return (block for pack in book.packs.values() for block in pack.blocks() if not block.is_calc)


def _ticked(typed: Mapping[str, str]) -> tuple[str, ...]:
    return tuple(key.removeprefix(_EXTENDS) for key in typed if key.startswith(_EXTENDS))


def _words(typed: Mapping[str, str], name: str) -> Text:
    """A language that is left empty repeats the other."""
    ja, en = typed[f"{name}_ja"].strip(), typed[f"{name}_en"].strip()
    return Text(ja or en, en or ja)
