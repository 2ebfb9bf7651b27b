"""照査結果一覧: every member's verdict, and whatever a reader must not miss."""

from __future__ import annotations

from collections.abc import Container, Iterator

from kijun.evaluate.status import Standing, Status
from kijun.report.inference import headline
from kijun.report.model import (
    Block,
    Cell,
    Cited,
    Counts,
    Folio,
    Formula,
    Grid,
    Heading,
    Inline,
    Paragraph,
    Row,
    Span,
    Verdict,
)
from kijun.report.pieces import columns_of, grid, member_anchor, ratio_cell
from kijun.report.survey import Brief, Survey, rating_parts, worst
from kijun.report.words import words

_ALWAYS_COUNTED = (Standing.OK, Standing.NG, Standing.INCOMPLETE, Standing.OUT_OF_SCOPE, Standing.ERROR)
_COUNTED = (Standing.OK, Standing.COMPUTED, Standing.WAIVED, *_ALWAYS_COUNTED[1:])


def summary_blocks(survey: Survey, heading: Heading, printed: Container[int], detail: str) -> Iterator[Block]:
    """`printed` holds the positions of the members that have a page to go to."""
    yield heading
    yield Counts([(each, survey.counts[each]) for each in _COUNTED if survey.counts[each] or each in _ALWAYS_COUNTED])
    yield _in_a_word(survey)
    has_pages = any(brief.position in printed for brief in survey.briefs)
    columns = [
        ("member", 13),
        ("governing", 0),
        ("sides", 22),
        ("ratio", 8),
        ("status", 11),
        *[("at_page", 5)] * has_pages,
    ]
    rows = []
    for cases in survey.cases.values():
        governing = worst(cases)
        for brief in (governing, *(each for each in cases if each is not governing and not each.is_plain)):
            page = Cell([Folio(member_anchor(brief.position))] if brief.position in printed else [], "folio")
            rows.append(Row([*_cells(brief, len(cases) if brief is governing else 1), *[page] * has_pages]))
    yield Grid("summary", *columns_of(columns), rows)
    if detail != "all":
        yield Paragraph([words(f"detail_{detail}")], "small")
    if survey.problems:
        yield Heading(2, "", words("problems"), "problems")
        yield grid(
            [("applies_to", 20), ("status", 11), ("cause", 0)],
            (
                (survey.names(briefs), Cell([Verdict(status)], "verdict"), Cell([cause], "stacked"))
                for (status, cause), briefs in survey.problems.items()
            ),
        )
    if notices := {each: briefs for each, briefs in survey.notices.items() if each.kind != "reader"}:
        yield Heading(2, "", words("notices"), "notices")
        yield grid(
            [("applies_to", 20), ("notice_words", 0)],
            ((survey.names(briefs), Cell([each.words, Cited(each.cites)])) for each, briefs in notices.items()),
        )


def _in_a_word(survey: Survey) -> Paragraph:
    briefs = survey.briefs
    exceptions = {
        "not_all_ok": sum(brief.status != Status.OK for brief in briefs),
        "some_passed_by_waiver": survey.counts[Standing.WAIVED],
        "some_waived": sum(len(brief.waived) for brief in briefs),
        "some_computed": survey.counts[Standing.COMPUTED],
        "some_unsolved": sum(not brief.solved.passes for brief in briefs if brief.solved),
        "some_inferred": sum(brief.is_inferred for brief in briefs),
        "some_notices": sum(bool(brief.notices) for brief in briefs),
    }
    said = [
        Span([words(key, count=count, total=len(briefs)), " "], "bold") for key, count in exceptions.items() if count
    ]
    return Paragraph(said, "notice") if said else Paragraph([words("all_ok")] if briefs else [])


def _cells(brief: Brief, cases: int) -> list[Cell]:
    owner, check = str(brief.position), brief.governing
    who: list[Inline] = [Span([brief.id], "bold", audit=f"{owner}/id")]
    who += [Span([brief.case], "line", audit=f"{owner}/case")] if brief.case else []
    who += [Span([words("of_cases", count=cases)], "small stacked")] if cases > 1 else []
    what: list[Inline] = [check.label, Cited(check.cites)] if check else [brief.title or brief.calc]
    what[:0] = [Span([brief.part], "tag"), " "] if brief.part else []
    what += [Span(rating_parts(brief), "line")] if brief.rating else []
    if brief.standing == Standing.COMPUTED:
        what.append(Span([Span([words("no_checks")], "bold")], "line"))
    if brief.solved:
        tag = Span([words("is_inferred" if brief.is_inferred else "inference")], "inferred")
        what.append(Span([tag, " ", Formula(headline(brief.solved), owner)], "line"))
    for row in brief.waived:
        what.append(Span([Verdict(row.outcome.status, f"{owner}/{row.outcome.path}/status"), " ", row.label], "line"))
    if brief.notices:
        link = "as_read" if all(each.kind == "reader" for each in brief.notices) else "notices"
        what.append(Span([Span([words("see_notices", count=len(brief.notices))], "tag", link=link)], "line"))
    sides: list[Inline] = [Formula(check.sides, owner)] if check else []
    sides += [Span([Formula(each, owner)], "line") for each in brief.results]
    sides += [Span([words("see_problems")], "small stacked", link="problems")] if brief.has_faults else []
    verdict = Cell([brief.verdict], "verdict")
    return [Cell(who), Cell(what), Cell(sides), ratio_cell(brief.ratio, brief.status, owner), verdict]
