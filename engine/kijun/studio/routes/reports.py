"""The report of the open project, as a download."""

from __future__ import annotations

from typing import Literal
from urllib.parse import quote

from fastapi import APIRouter
from fastapi.responses import Response
from pydantic import BaseModel

from kijun.audit.seal import sealed
from kijun.report.render import Options, make_report
from kijun.studio.project import Document
from kijun.studio.request_context import Visiting

router = APIRouter()


class Order(BaseModel):
    document: Document
    suffix: Literal[".pdf", ".html", ".xlsx"]
    language: str
    units: str
    detail: str
    wanted: str = ""


@router.post("/report")
def report(order: Order, visit: Visiting) -> Response:
    options = Options(lang=order.language, units=order.units, detail=order.detail, wanted=order.wanted or None)
    with visit.desk.book() as current:
        book = visit.desk.book_apart(current)
    with visit.desk.printing:
        made = sealed(make_report(order.document.read(book), book, options, order.suffix))
    warnings = quote(" ".join(each.get(visit.lang) for each in made.warnings))
    return Response(made.content, media_type="application/octet-stream", headers={"kijun-warnings": warnings})
