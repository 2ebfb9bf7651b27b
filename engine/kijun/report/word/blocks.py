"""Blocks as WordprocessingML."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import assert_never

from kijun.explain import notation as m
from kijun.report import model as d
from kijun.report.pieces import GAP
from kijun.report.svg import size_of
from kijun.report.word.raster import png_of
from kijun.report.word.runs import FIELD_END, TAB, Look, Runs, bookmark_name, field_start, linked, run, verdict_style
from kijun.report.word.styles import TEXT_WIDTH, shading
from kijun.report.words import words

Embed = Callable[[bytes, float, float], str]  # takes a picture with its width and height in mm, and gives its run
_PARAGRAPH_STYLES = {"small": "KijunNote", "notice": "KijunNotice", "headline": "KijunHeadline", "cited": "KijunCited"}
_ROW_SHADES = {"group": "EEF1F4", "governing": "E4E8EC"}
_HEAD_SHADE = "E4E9EE"
_NEW_PAGE = "<w:pageBreakBefore/>"


def paragraph(style: str, runs: str, properties: str = "") -> str:
    named = f'<w:pStyle w:val="{style}"/>' * bool(style)
    return f"<w:p><w:pPr>{named}{properties}</w:pPr>{runs}</w:p>"


class Writer:
    def __init__(self, lang: str, embed: Embed) -> None:
        self._runs, self._embed, self._bookmarks = Runs(lang), embed, itertools.count(1)

    def cover(self, cover: d.Cover, logo: str) -> str:
        said, stacked = self._runs.of, Look(is_stacked=True)
        notices = (*(notice for _, notice in cover.notices), words("word_notice"))
        large = (
            run(cover.title.get(lang))
            for lang in dict.fromkeys(("ja", "en") if self._runs.lang == "both" else [self._runs.lang])
        )
        particulars = [_row([_cell(paragraph("", said([each]))) for each in pair]) for pair in cover.particulars]
        roles = _row([_cell(paragraph("", said([role], stacked), _aligned("center"))) for role in cover.seals])
        boxes = _row([_cell(paragraph("", ""))] * len(cover.seals), '<w:trHeight w:val="1470"/>')
        return "".join(
            [
                *(paragraph("KijunNotice", said([notice], stacked)) for notice in notices),
                paragraph("", logo),
                paragraph("Subtitle", run(cover.kind.get(self._runs.lang))),
                paragraph("Title", "<w:r><w:br/></w:r>".join(dict.fromkeys(large))),
                _table("KijunGrid", (24, 48), particulars, "center"),
                paragraph("", "", '<w:spacing w:before="800"/>'),
                _table("KijunBoxes", [16] * len(cover.seals), [roles, boxes], "center"),
            ]
        )

    def section(self, section: d.Section) -> str:
        blocks = list(section.blocks)
        if section.kind == "contents" and isinstance(title := blocks.pop(0), d.Heading):
            return paragraph("TOCHeading", self._runs.of([title.title]), _NEW_PAGE) + "".join(map(self._block, blocks))
        return "".join(map(self._block, blocks))

    def _block(self, block: d.Block) -> str:
        said = self._runs.of
        match block:
            case d.Step():
                return "".join(self._step(block))
            case d.Grid():
                return self._grid(block)
            case d.Heading():
                # Only what the contents list has a heading's style, so that updating them adds no "Inputs".
                style = f"Heading{block.level}" if block.number else "KijunSubheading"
                return paragraph(style, self._marked(block.anchor, self._title(block)))
            case d.Paragraph():
                runs = said(block.parts, Look(is_stacked="stacked" in block.style))
                return paragraph(
                    _PARAGRAPH_STYLES.get(block.style.partition(" ")[0], ""), self._marked(block.anchor, runs)
                )
            case d.Banner():
                return self._block(block.heading) + paragraph(
                    "KijunMember", said(block.about) + TAB + said(block.outcome)
                )
            case d.Figures():
                return (self._grid(block.beside) if block.beside else "") + "".join(self._figures(block))
            case d.Counts():
                cells = []
                for standing, count in block.counts:
                    look = Look(verdict_style(standing) * bool(count))
                    number = paragraph("KijunHeadline", run(f"\u00a0{count}\u00a0", look), _aligned("center"))
                    cells.append(_cell(number + paragraph("KijunCell", said([standing.label]), _aligned("center"))))
                return _table("KijunBoxes", [100 / len(cells)] * len(cells), [_row(cells)])
            case d.Contents():
                return self._contents(block.headings)
            case d.Panel():
                return "".join(map(self._block, block.blocks))
            case _:
                assert_never(block)

    def _title(self, heading: d.Heading) -> str:
        return self._runs.of([heading.number and heading.number + GAP, heading.title])

    def _marked(self, anchor: str, runs: str) -> str:
        if not anchor:
            return runs
        number = next(self._bookmarks)
        return (
            f'<w:bookmarkStart w:id="{number}" w:name="{bookmark_name(anchor)}"/>{runs}<w:bookmarkEnd w:id="{number}"/>'
        )

    def _contents(self, headings: Sequence[d.Heading]) -> str:
        lines = [
            linked(each.anchor, self._title(each) + TAB + self._runs.of([d.Folio(each.anchor)])) for each in headings
        ]
        lines[0] = field_start(f'TOC \\o "1-{max(2, *(each.level for each in headings))}" \\h \\z') + lines[0]
        lines[-1] += FIELD_END
        return "".join(paragraph(f"TOC{each.level}", line) for each, line in zip(headings, lines, strict=True))

    def _figures(self, figures: d.Figures) -> Iterator[str]:
        for picture in figures.pictures:
            yield paragraph("KijunFigure", self._embed(png_of(picture.svg), *size_of(picture.svg)))
            yield paragraph("Caption", self._runs.of([picture.label]))

    def _step(self, step: d.Step) -> Iterator[str]:
        said = self._runs.of
        label = said([step.label], Look(is_bold=step.kind in ("check", "item"))) + said([d.Marked(step.notes)])
        yield paragraph(
            "KijunCheck" if step.kind == "check" else "KijunStep", label + TAB + said([d.Cited(step.cites)])
        )
        lines: list[tuple[str, str]] = []
        for line in step.lines:
            if line.tag:
                lines.append(("KijunAside", said([d.Span([line.tag], "tag"), " ", line.formula, d.Cited(line.cites)])))
            else:
                math = line.formula.math
                if (
                    isinstance(math, m.Row)
                    and len(math.parts) > 2
                    and math.parts[1] == m.SPACE
                    and isinstance(math.parts[0], m.Words)
                ):
                    lines.append(("KijunAside", said([math.parts[0].text])))  # the label of a list's column
                    math = m.row(*math.parts[2:])
                lines += [("KijunWorking", equation) for equation in self._runs.equations(math)]
                lines += [("KijunAside", said([d.Cited(line.cites)]))] if line.cites else []
        if step.outcome:
            style, runs = lines.pop() if lines else ("KijunWorking", "")
            lines.append((style, runs + TAB + said(step.outcome)))
        for number, (style, runs) in enumerate(lines, 1):
            if runs.startswith("<m:oMath") and runs.endswith(
                "</m:oMath>"
            ):  # alone on its line, fractions are of full size
                runs = f'<m:oMathPara><m:oMathParaPr><m:jc m:val="left"/></m:oMathParaPr>{runs}</m:oMathPara>'
            yield paragraph(style, runs, "<w:keepNext/>" * (number < len(lines)))

    def _grid(self, grid: d.Grid) -> str:
        style, side = ("KijunListCell", _aligned("right")) if grid.kind == "listed" else ("KijunCell", "")
        heading = Look(is_bold=grid.kind != "listed", is_stacked=True)
        head = [
            _cell(paragraph(style, self._runs.of(parts, heading), "<w:keepNext/>" + side), shade=_HEAD_SHADE)
            for parts in grid.head
        ]
        rows = [_row(head, "<w:tblHeader/>")] if head else []
        for row in grid.rows:
            look, kept = (
                Look(is_bold=row.style not in ("", "continued")),
                "<w:keepNext/>" * (row.style in ("group", "continued")),
            )
            cells = []
            for cell in row.cells:
                runs = self._marked(
                    cell.anchor, self._runs.of(cell.parts, replace(look, is_stacked=cell.style == "stacked"))
                )
                aligned = {"verdict": _aligned("center"), "folio": _aligned("right")}.get(cell.style, side)
                cells.append(
                    _cell(paragraph(style, runs, kept + aligned), cell.columns, _ROW_SHADES.get(row.style, ""))
                )
            rows.append(_row(cells))
        return _table("KijunGrid", grid.widths, rows) if rows else ""


def _aligned(side: str) -> str:
    return f'<w:jc w:val="{side}"/>'


def _cell(paragraphs: str, columns: int = 1, shade: str = "") -> str:
    properties = f'<w:gridSpan w:val="{columns}"/>' * (columns > 1) + (shade and shading(shade))
    return f"<w:tc><w:tcPr>{properties}</w:tcPr>{paragraphs}</w:tc>"


def _row(cells: Sequence[str], properties: str = "") -> str:
    return f"<w:tr><w:trPr><w:cantSplit/>{properties}</w:trPr>{''.join(cells)}</w:tr>"


def _table(style: str, shares: Sequence[float], rows: Sequence[str], side: str = "left") -> str:
    """With a paragraph after it, or Word would join it to a table that follows."""
    widths = [int(TEXT_WIDTH * share / 100) for share in shares]
    properties = f'<w:tblStyle w:val="{style}"/><w:tblW w:w="{sum(widths)}" w:type="dxa"/>{_aligned(side)}<w:tblLayout w:type="fixed"/>'
    columns = "".join(f'<w:gridCol w:w="{each}"/>' for each in widths)
    table = f"<w:tbl><w:tblPr>{properties}</w:tblPr><w:tblGrid>{columns}</w:tblGrid>{''.join(rows)}</w:tbl>"
    return table + paragraph("KijunAfterTable", "")
