"""The Check place: choosing a calculation, one member's form and result, why a number is what it is, and solving."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated

from fastapi import APIRouter, Body

from kijun.evaluate.run import MemberResult, Run
from kijun.evaluate.status import Status
from kijun.graph.folders import built_in_packs
from kijun.graph.model import Calculation
from kijun.graph.pack import Pack
from kijun.graph.rulebook import Rulebook
from kijun.inverse.solve import solve
from kijun.language.statements import Block
from kijun.lookup.explain import explain
from kijun.members.cells import as_text, is_blank
from kijun.report.fragment import member_html
from kijun.studio.controls import control_of, waivers_of
from kijun.studio.needs import lacking, needed
from kijun.studio.project import Document
from kijun.studio.request_context import Answer, Visiting, Word
from kijun.studio.routes.clauses import pages_of
from kijun.studio.row_verdicts import standings

router = APIRouter()
Rows = Annotated[Document, Body(embed=True)]  # the row in question comes first


@router.post("/calculations")
def calculations(visit: Visiting) -> Answer:
    with visit.desk.book() as book:
        packs = sorted(
            book.packs.values(), key=lambda pack: (pack.name in built_in_packs(), pack.manifest.year or 9999)
        )
        listed = [(pack, _offered(pack)) for pack in packs]
        return {"html": visit.html("check/calculations.html", listed=listed)}


def _offered(pack: Pack) -> list[Block]:
    """The calculations, and the user's own clauses that can be checked alone.

    Those with a drawing come first, and short names, which are the general ones, before long ones.
    """
    original = built_in_packs().get(pack.name)
    own = [pack.block(number) for number in pack.numbers if not original or number not in original.numbers]
    clauses = [block for block in own if block and not block.is_calc and (block.checks or block.values)]
    calcs = filter(None, map(pack.block, pack.calc_names))
    return [*sorted(calcs, key=lambda block: (not block.figures, len(block.number))), *clauses]


@router.post("/standings")
def project_standings(document: Rows, visit: Visiting) -> Answer:
    with visit.desk.book() as book:
        return {"rows": standings(Run(document.read(book)), visit.lang)}


@router.post("/form")
def form(document: Rows, visit: Visiting) -> Answer:
    with visit.desk.book() as book:
        member, entry = _first(document, book), document.members[0]
        calculation = member.trace.calculation if member.trace else None
        inputs = calculation.inputs if calculation else {}
        known = ("id", "case", "calc", "waive", *inputs)
        html = visit.html(
            "check/form.html",
            entry=entry,
            calculation=calculation,
            controls=[control_of(each, entry.get(name)) for name, each in inputs.items()],
            needed=needed(member, _given(entry)),
            strays={key: as_text(cell) for key, cell in entry.items() if key not in known},
            waivers=waivers_of(calculation.checks if calculation else {}, entry.get("waive")),
        )
        return {"html": html, "solver": visit.html("check/solver.html", inputs=inputs.values())}


@router.post("/result")
def result(document: Rows, visit: Visiting) -> Answer:
    with visit.desk.book() as book:
        run = Run(document.read(book))
        member, given = run.member(0), _given(document.members[0])
        trace, missing = member.trace, lacking(member, given)
        inputs = trace.calculation.inputs if trace else {}
        faults = [each for each in member.faults if each.status != Status.INCOMPLETE or each.name not in inputs]
        is_worked = trace is not None and not trace.is_refused
        html = visit.html(
            "check/result.html",
            member=member,
            standing=standings(run, visit.lang)[0],
            edited=_edited(trace.calculation, book) if trace else [],
            governing=trace.governing if trace and is_worked else None,
            missing=[inputs[name] for name in missing],
            faults=faults,
            working=member_html(member, book, visit.lang) if is_worked else "",
        )
        errors = {each.name: f"{each.cause.get(visit.lang)} {each.mend.get(visit.lang)}" for each in reversed(faults)}
        return {"html": html, "needed": needed(member, given), "lacking": missing, "errors": errors}


@router.post("/why")
def why(document: Rows, name: Word, kind: Word, visit: Visiting) -> Answer:
    with visit.desk.book() as book:
        member = _first(document, book)
        trees = [tree for tree in explain(member, name) if (tree.kind == "check") == (kind == "check")]
        return {"html": pages_of(visit, book).explanation(member, trees)}


@router.post("/solve")
def solved(document: Rows, wanted: Word, visit: Visiting) -> Answer:
    """The document holds every load case of one member."""
    with visit.desk.book() as book:
        solution = solve(document.read(book), book, wanted, plot_lang=visit.lang)
        member, is_solved = solution.run.member(0), 0 in solution.solved
        html = visit.html(
            "check/solved.html",
            working=member_html(member, book, visit.lang, solved=solution.solved) if is_solved else "",
            cases=[case or "—" for case in solution.run.members.cases],
            errors=[fault for each in solution.run for fault in each.faults if fault.status == Status.ERROR],
        )
        return {"html": html, "solved": is_solved}


def _edited(calculation: Calculation, book: Rulebook) -> list[str]:
    """The packs that it draws on which are not as this release ships them."""
    packs = dict.fromkeys(block.partition(":")[0] for block in calculation.blocks)
    return [name for name in packs if not book.packs[name].built_in]


def _first(document: Document, book: Rulebook) -> MemberResult:
    return Run(document.read(book)).member(0)


def _given(entry: Mapping[str, object]) -> set[str]:
    return {name for name, cell in entry.items() if not is_blank(cell)}
