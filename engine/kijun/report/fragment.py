"""One member as a piece of a web page, for the studio."""

from __future__ import annotations

from collections.abc import Mapping

from markupsafe import Markup

from kijun.evaluate.run import MemberResult
from kijun.explain.member import explain_member
from kijun.explain.references import References
from kijun.graph.rulebook import Rulebook
from kijun.inverse.solved import Solved
from kijun.report.html.blocks import Writer, width_classes
from kijun.report.html.templates import stylesheet
from kijun.report.inference import inference_panel
from kijun.report.model import Block, Figures
from kijun.report.pieces import parts_checked
from kijun.report.sheet import Sheet
from kijun.typeset.drawing import drawings_of


def member_html(
    member: MemberResult, book: Rulebook, lang: str, units: str = "both", solved: Mapping[int, Solved] | None = None
) -> Markup:
    """Drawings, verdicts and steps. Numbers and steps carry `data-name`, checks `data-check`, citations `data-clause`."""
    blocks: list[Block] = []
    if trace := member.trace:
        sheet = Sheet(explain_member(trace, References(book), units), lang)
        blocks += [inference_panel(solved[member.position], "")] if solved and member.position in solved else []
        blocks += [Figures(pictures)] if (pictures := drawings_of(trace, lang)) else []
        blocks += [*sheet.checks(parts_checked(trace.calculation)), *sheet.chapters()]
    return Markup(f'<div class="kijun">{"".join(map(Writer(lang, is_live=True).block, blocks))}</div>')


def fragment_css() -> str:
    """Its rules reach only what is inside `.kijun` or `.math`."""
    return stylesheet("math.css", "report/sheet.css") + width_classes()
