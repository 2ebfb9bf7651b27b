"""The Check place: calculations and their forms, verdicts, one row's result, why a number is what it is, and solving."""

from __future__ import annotations

from contextlib import suppress
from typing import Annotated, Any

from fastapi import APIRouter, Body
from fastapi.responses import JSONResponse, Response
from pydantic import BaseModel

from kijun.evaluate.run import Run
from kijun.evaluate.status import Status
from kijun.graph.model import Calculation
from kijun.graph.rulebook import Rulebook
from kijun.inverse.solve import solve
from kijun.lookup.explain import explain
from kijun.members.headers import Header, is_remark
from kijun.problems import KijunError
from kijun.report.fragment import member_html
from kijun.studio.catalogue import catalogue
from kijun.studio.key_drawings import key_drawings
from kijun.studio.needs import expected, input_named, lacking
from kijun.studio.project import Document
from kijun.studio.request_context import Answer, Visit, Visiting, Word
from kijun.studio.routes.clauses import pages_of
from kijun.studio.row_verdicts import cause_of, row_verdicts
from kijun.studio.schemas import groups_of, input_schema, spellings_in, unit_schemas
from kijun.text import Text
from kijun.typeset.drawing import Picture

router = APIRouter()
Names = Annotated[list[str], Body()]


class Row(BaseModel):
    """One row, in a document that holds all that it needs."""

    document: Document
    member: int = 0
    case: int = 0
    name: str = ""
    kind: str = ""
    wanted: str = ""

    @property
    def position(self) -> int:
        return self.document.position(self.member, self.case)


@router.post("/calculations")
def calculations(visit: Visiting) -> Answer:
    with visit.desk.book() as book:
        structures, offers = visit.desk.kept("catalogue", book, lambda: catalogue(book))
        return {"html": visit.html("check/calculations.html", structures=structures, offers=offers)}


@router.post("/schemas")
def schemas(calcs: Names, spellings: Names, keys: Names, visit: Visiting) -> Response:
    with visit.desk.book() as book:
        found = [(name, _schema(visit, book, name)) for name in calcs]
    offered = (spelling for _, each in found if each for spelling in spellings_in(each["inputs"]))
    remarks = [(key, is_remark(Header((key,)))) for key in keys]
    return JSONResponse({"calcs": found, "units": unit_schemas([*spellings, *offered]), "remarks": remarks})


def _schema(visit: Visit, book: Rulebook, name: str) -> dict[str, Any] | None:
    known = next((each for each in book.calc_names() if each.casefold() == name.strip().casefold()), name)
    with suppress(KijunError):  # the row's verdict says so
        calculation = book.calculation(known)
        groups = groups_of(calculation)
        inputs = [each for _, group in groups for each in group]
        standard = book.packs[calculation.block.partition(":")[0]].manifest.short
        return {
            "name": calculation.name,
            "title": calculation.title.get(visit.lang),
            "has_cases": bool(calculation.per_case),
            "inputs": [input_schema(each, visit.lang, per_case=each.name in calculation.per_case) for each in inputs],
            "form": visit.html("check/form.html", calculation=calculation, standard=standard, groups=groups),
            "solver": visit.html("check/solver.html", inputs=[each for each in inputs if not each.is_list]),
        }
    return None


@router.post("/takeable")
def takeable(calc: Word, into: Word, name: Word, visit: Visiting) -> Answer:
    """The values of one calculation that an input of another can take, its results first."""
    with visit.desk.book() as book:
        source, wanted = book.calculation(calc), book.calculation(into).inputs.get(name)
    fitting = [
        each
        for each in map(source.quantity, dict.fromkeys((*source.results, *source.values, *source.inputs)))
        if wanted and each.label and (each.kind, each.unit.dimension) == (wanted.kind, wanted.unit.dimension)
        if not each.per and each.is_list == wanted.is_list
    ]
    return {"html": visit.html("check/takeable.html", fitting=fitting)}


@router.post("/verdicts")
def verdicts(document: Annotated[Document, Body(embed=True)], visit: Visiting) -> Response:
    with visit.desk.book() as book:
        found = row_verdicts(Run(document.read(book)), [row.entry for row in document.rows], visit.lang)
    # Not as an Answer, which would be gone through once more.
    return JSONResponse(
        {"rows": [each | {"member": row.member} for each, row in zip(found, document.rows, strict=True)]}
    )


@router.post("/result")
def result(row: Row, visit: Visiting) -> Answer:
    with visit.desk.book() as book:
        member = Run(row.document.read(book)).member(row.position)
        trace, entry = member.trace, row.document.rows[row.position].entry
        inputs = trace.calculation.inputs if trace else {}
        missing = lacking(trace.calculation, member.faults, entry) if trace else []
        later = [name for name in expected(book, trace, entry) if name not in missing] if trace and missing else []
        is_worked = trace is not None and not trace.is_refused
        working = member_html(member, book, visit.lang) if is_worked else ""
        html = visit.html(
            "check/result.html",
            member=member,
            inputs=inputs,
            cause_of=cause_of,
            input_named=input_named,
            edited=_edited(trace.calculation, book) if trace else [],
            governing=trace.governing if trace and is_worked else None,
            waived=[each.check for each in trace.verdicts.values() if each.waiver] if trace and is_worked else [],
            missing=[inputs[name] for name in missing],
            faults=[each for each in member.faults if each.status != Status.INCOMPLETE or each.name not in inputs],
            key=_key(visit, book, trace.calculation, missing + later, is_worked) if trace else [],
            working=working,
            later=len(later),
        )
        return {"html": html, "expected": later}


def _key(visit: Visit, book: Rulebook, calculation: Calculation, missing: list[str], is_worked: bool) -> list[Picture]:
    """The drawings of an example, while the member's own cannot show all that they mark."""
    if is_worked and not missing:
        return []
    drawings = visit.desk.kept("key", (calculation, visit.lang), lambda: key_drawings(book, calculation, visit.lang))
    marks_missing = any(f'data-name="{name}"' in each.svg for each in drawings for name in missing)
    return drawings if marks_missing or not is_worked else []


@router.post("/why")
def why(row: Row, visit: Visiting) -> Answer:
    with visit.desk.book() as book:
        member = Run(row.document.read(book)).member(row.position)
        trees = [tree for tree in explain(member, row.name) if (tree.kind == "check") == (row.kind == "check")]
        return {"html": pages_of(visit, book).explanation(member, trees)}


@router.post("/solve")
def solved(row: Row, visit: Visiting) -> Answer:
    with visit.desk.book() as book:
        solution = solve(row.document.read(book), book, row.wanted, plot_lang=visit.lang)
        member, is_solved = solution.run.member(row.position), row.position in solution.solved
        cases = [each for each in solution.run if each.id == member.id]
        html = visit.html(
            "check/solved.html",
            working=member_html(member, book, visit.lang, solved=solution.solved) if is_solved else "",
            cases=[each.case or "—" for each in cases],
            errors=[fault for each in cases for fault in each.faults if fault.status == Status.ERROR],
        )
        return {"html": html, "solved": is_solved}


def _edited(calculation: Calculation, book: Rulebook) -> list[Text]:
    """The packs that it draws on which are not as this release ships them."""
    packs = (book.packs[name] for name in dict.fromkeys(block.partition(":")[0] for block in calculation.blocks))
    return [pack.manifest.short for pack in packs if not pack.built_in]
