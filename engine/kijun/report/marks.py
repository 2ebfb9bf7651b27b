"""Finds, on a page that WeasyPrint has laid out, the words and numbers that stand for results."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Mark:
    path: str  # from `data-audit`
    unit: str  # from `data-unit`; empty for the declared unit
    origins: list[tuple[float, float]] = field(default_factory=list)  # where each piece of its text starts, in px


PageMarks = list[Mark]


def marks_on(page: Any) -> PageMarks:
    marks: dict[int, Mark] = {}
    pending: list[tuple[Any, Mark | None]] = [(page._page_box, None)]
    while pending:
        box, mark = pending.pop()
        element = box.element
        if element is not None and (path := element.get("data-audit")):
            mark = marks.setdefault(id(element), Mark(path, element.get("data-unit", "")))
        if mark and getattr(box, "text", "").strip() and box.style["visibility"] == "visible":
            origin = (box.position_x, box.position_y + box.baseline)
            if origin not in mark.origins:
                mark.origins.append(origin)
        pending += [(child, mark) for child in reversed(getattr(box, "children", ()))]
    return [mark for mark in marks.values() if mark.origins]
