"""Errors in rules, and the outcomes of examples, as JSON."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from kijun.problems import Problem

if TYPE_CHECKING:
    from kijun.evaluate.examples import Outcome


def outcomes_json(outcomes: Sequence[Outcome]) -> dict[str, object]:
    failures = [
        {"clause": each.block.id, "example": each.example.title.en, "problems": problems_json(each.problems)}
        for each in outcomes
        if each.problems
    ]
    return {"passed": len(outcomes) - len(failures), "failed": len(failures), "failures": failures}


def problems_json(problems: Sequence[Problem]) -> list[dict[str, object]]:
    return [
        {
            "file": p.file or p.place.en,
            "line": p.line,
            "column": p.column,
            "message": {"ja": p.render("ja"), "en": p.render("en")},
        }
        for p in problems
    ]
