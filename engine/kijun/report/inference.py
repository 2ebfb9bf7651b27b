"""What `--for` found for a member."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal

from kijun.explain import notation as m
from kijun.explain.rounding import rounded
from kijun.graph.model import Cite
from kijun.inverse.solved import End, Obstacle, Piece, Solved
from kijun.report.model import Block, Cell, Cited, Figures, Formula, Panel, Paragraph, Span, Verdict
from kijun.report.pieces import GAP, grid, ratio_cell, row_of
from kijun.report.svg import fitted
from kijun.report.words import words
from kijun.text import NO_TEXT, Text
from kijun.typeset.drawing import Picture

_PLOT = 80  # mm


def headline(solved: Solved) -> m.Math:
    quantity = solved.input
    name = m.Symbol(quantity.symbol) if quantity.kind == "number" else m.Words(quantity.label)
    if not solved.passes:
        return m.row(name, m.COLON, m.Words(words("nothing_passes")))
    if solved.candidates:
        return m.row(name, m.COLON, m.Words(Text.same(solved.candidates[0].written)))
    return m.joined((_range(solved, name, piece) for piece in solved.pieces), m.COMMA)


def _range(solved: Solved, name: m.Math, piece: Piece) -> m.Math:
    def figure(end: End, side: str) -> m.Math:
        return _figure(end, f"solved/{side}" if piece is solved.main else "")

    unit, at_most = solved.input.unit, m.Sign("≦")
    if piece.high:
        low = (figure(piece.low, "min"), at_most) if piece.low else ()
        return m.row(*low, name, at_most, m.with_unit(figure(piece.high, "max"), unit))
    if piece.low:
        return m.row(name, m.Sign("≧"), m.with_unit(figure(piece.low, "min"), unit))
    return m.row(name, m.COLON, m.Words(words("any_value")))


def _figure(end: End, path: str = "") -> m.Figure:
    shown = Decimal(end.shown.replace(",", ""))
    return m.Figure(rounded(float(shown), len(shown.as_tuple().digits)), path=path)


def inference_panel(solved: Solved, owner: str) -> Panel:
    return Panel("inference", list(_blocks(solved, owner)))


def _blocks(solved: Solved, owner: str) -> Iterator[Block]:
    unit = solved.input.unit
    yield Paragraph([Span([words("is_inferred")], "inferred"), GAP, Span([solved.input.label], "bold")])
    yield Paragraph([Formula(headline(solved), owner)], "headline")
    yield Paragraph([words("inference_note")], "small stacked")
    bounds = [
        row_of(words(side), Formula(m.with_unit(_figure(end), unit)), _why(end.beyond))
        for piece in solved.pieces
        for side, end in (("least", piece.low), ("greatest", piece.high))
        if end
    ]
    bounds += [row_of(words("obstacle"), "—", _why(solved.obstacle))] if solved.obstacle else []
    table = grid([("", 20), ("value", 26), ("bound_by", 0)], bounds) if bounds else None
    if solved.plot:
        yield Figures(fitted([Picture(NO_TEXT, solved.plot)], _PLOT), table)
    elif table:
        yield table
    if solved.candidates:
        yield grid(
            [("rank", 11), ("candidate", 19), ("governing", 0), ("ratio", 12), ("status", 13)],
            (
                (
                    str(each.rank or "—"),
                    each.written,
                    _why(each.governing),
                    ratio_cell(each.ratio, each.status),
                    Cell([Verdict(each.status)], "verdict"),
                )
                for each in solved.candidates
            ),
        )
    adopted = solved.adopted if solved.candidates else solved.adopted.replace(f" {unit}", f" {unit.pretty}".rstrip())
    yield Paragraph([words("basis_inferred", value=adopted) if adopted else words("basis_given")])


def cites_in(solved: Solved) -> list[Cite]:
    ends = [end.beyond for piece in solved.pieces for end in (piece.low, piece.high) if end]
    obstacles = [*ends, solved.obstacle, *(candidate.governing for candidate in solved.candidates)]
    return [cite for obstacle in obstacles if obstacle for cite in obstacle.cites]


def _why(obstacle: Obstacle | None) -> Cell:
    if obstacle is None:
        return Cell([])
    case = Text(f"（{obstacle.case}）", f" ({obstacle.case})") if obstacle.case else NO_TEXT
    return Cell([obstacle.label + case, Cited(obstacle.cites)])
