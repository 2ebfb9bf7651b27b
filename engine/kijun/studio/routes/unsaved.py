"""Keeping unsaved work, and taking it up again."""

from __future__ import annotations

from typing import Annotated, Any

from fastapi import APIRouter, Body

from kijun.studio.request_context import Answer, Visiting, Word

router = APIRouter(prefix="/unsaved")


@router.post("/keep")
def keep(tab: Word, visit: Visiting, state: Annotated[dict[str, Any] | None, Body()] = None) -> Answer:
    with visit.desk.keeping:
        visit.desk.unsaved.keep(tab, state)
    return {}


@router.post("/list")
def listing(visit: Visiting) -> Answer:
    with visit.desk.keeping:
        return {"notes": visit.desk.unsaved.listed(visit.lang)}


@router.post("/take")
def take(note: Word, tab: Word, visit: Visiting) -> Answer:
    with visit.desk.keeping:
        return {"state": visit.desk.unsaved.hand_over(note, tab)}
