"""Finds the text on a page that WeasyPrint has laid out, and which of it stands for results. Its boxes are private."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

Point = tuple[float, float]


@dataclass(frozen=True)
class Mark:
    path: str  # from `data-audit`
    unit: str  # from `data-unit`; empty for the declared unit
    texts: list[int] = field(default_factory=list)  # positions in the page's `origins`


@dataclass(frozen=True)
class PageMarks:
    origins: list[Point]  # where each piece of text starts, in px, in the order of the HTML
    marks: list[Mark]


def marks_on(page: Any) -> PageMarks:
    marks: dict[int, Mark] = {}
    origins: dict[int, Point] = {}  # by box, as a float can stand in the tree twice
    pending: list[tuple[Any, Mark | None]] = [(page._page_box, None)]
    while pending:
        box, mark = pending.pop()
        element = box.element
        if element is not None and (path := element.get("data-audit")):
            mark = marks.setdefault(id(element), Mark(path, element.get("data-unit", "")))
        if getattr(box, "text", "").strip() and box.style["visibility"] == "visible" and id(box) not in origins:
            if mark:
                mark.texts.append(len(origins))
            origins[id(box)] = (box.position_x, box.position_y + box.baseline)
        pending += [(child, mark) for child in reversed(getattr(box, "children", ()))]
    return PageMarks(list(origins.values()), [mark for mark in marks.values() if mark.texts])
