"""One member as a piece of a web page, for the studio."""

from __future__ import annotations

from collections.abc import Mapping

from markupsafe import Markup

from kijun.evaluate.run import MemberResult
from kijun.graph.rulebook import Rulebook
from kijun.inverse.solved import Solved
from kijun.report.references import References
from kijun.report.sheets import SheetMaker
from kijun.report.views import render, stylesheet


def member_html(
    member: MemberResult, book: Rulebook, lang: str, units: str = "both", solved: Mapping[int, Solved] | None = None
) -> Markup:
    """Drawings, verdicts and steps. Numbers and steps carry `data-name`, checks `data-check`, citations `data-clause`."""
    references = References(book)
    maker = SheetMaker(references=references, lang=lang, units=units, is_live=True)
    sheet = maker.sheet(member, {}, solved.get(member.position) if solved else None)
    return render("fragment.html", lang, sheet=sheet, notes=references.notes, is_live=True)


def fragment_css() -> str:
    """Its rules reach only what is inside `.kijun` or `.math`."""
    return stylesheet("math.css", "report/sheet.css")
