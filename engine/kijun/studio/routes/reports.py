"""What the open project gives as a download, and verifying a report."""

from __future__ import annotations

from typing import Annotated, Literal
from urllib.parse import quote

from fastapi import APIRouter, Body, Request
from fastapi.responses import Response
from pydantic import BaseModel
from starlette.concurrency import run_in_threadpool

from kijun.audit.opened import Opened
from kijun.audit.outcome import outcome_lines
from kijun.audit.seal import sealed
from kijun.audit.verify import verify
from kijun.evaluate.run import Run
from kijun.report.pdf.pango import NoPangoError, load_weasyprint
from kijun.report.render import Options, make_report
from kijun.studio.export import exported
from kijun.studio.project import Document
from kijun.studio.request_context import Answer, Visit, Visiting
from kijun.text import Text

router = APIRouter()
_UNLINKED = Text(
    "ほかの部材から取った値は、その時点の数値として書き出しました。",
    "Values taken from other members were written as the numbers that they are now.",
)


class Order(BaseModel):
    document: Document
    suffix: Literal[".pdf", ".docx", ".html", ".xlsx"]
    language: str
    units: str
    detail: str
    wanted: str = ""


@router.post("/report/formats")
def formats(visit: Visiting) -> Answer:
    """Why there can be no PDF, if so."""
    try:
        with visit.desk.printing:
            load_weasyprint()
    except NoPangoError as error:
        return {"no_pdf": error.render(visit.lang)}
    return {"no_pdf": ""}


@router.post("/report")
def report(order: Order, visit: Visiting) -> Response:
    options = Options(lang=order.language, units=order.units, detail=order.detail, wanted=order.wanted or None)
    with visit.desk.book() as current:
        book = visit.desk.book_apart(current)
    with visit.desk.printing:
        made = sealed(make_report(order.document.read(book), book, options, order.suffix))
    return _download(made.content, visit, *made.warnings)


@router.post("/export")
def export(document: Document, units: Annotated[dict[str, str], Body()], visit: Visiting) -> Response:
    with visit.desk.book() as book:
        content, is_unlinked = exported(
            Run(document.read(book)), [row.entry for row in document.rows], units, visit.lang
        )
    return _download(content, visit, *[_UNLINKED] * is_unlinked)


def _download(content: bytes, visit: Visit, *warnings: Text) -> Response:
    told = quote(" ".join(each.get(visit.lang) for each in warnings))
    return Response(content, media_type="application/octet-stream", headers={"kijun-warnings": told})


@router.post("/verify")
async def verified(request: Request, name: str, visit: Visiting) -> Answer:
    """The body is the PDF."""
    return await run_in_threadpool(_verified, await request.body(), name, visit)


def _verified(content: bytes, name: str, visit: Visit) -> Answer:
    with visit.desk.book() as book:
        visit.desk.book_apart(book)  # the built-in packs are then parsed, and can be shared
    with visit.desk.printing:
        found = verify(Opened(content, name))
    return {"html": visit.html("check/verified.html", lines=list(outcome_lines(found)), is_sound=not found.findings)}
