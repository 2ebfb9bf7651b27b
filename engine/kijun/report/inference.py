"""What `--for` found for a member."""

from __future__ import annotations

from markupsafe import Markup, escape

from kijun.graph.model import Cite
from kijun.inverse.solved import End, Obstacle, Piece, Solved
from kijun.report.model import Bound, Inference, Outcome, Trial
from kijun.report.words import words
from kijun.text import NO_TEXT, Text
from kijun.typeset.numbers import signed
from kijun.typeset.symbols import NBSP, name_html, with_unit, words_html


def headline(solved: Solved, lang: str, audit: str = "") -> Markup:
    name = name_html(solved.input, lang)
    if not solved.passes:
        return Markup("{}: {}").format(name, words_html(words("nothing_passes"), lang))
    if solved.candidates:
        return Markup("{}: {}").format(name, solved.candidates[0].written)
    return Markup(", ".join(_range(solved, each, lang, audit if each is solved.main else "") for each in solved.pieces))


def _range(solved: Solved, piece: Piece, lang: str, audit: str) -> str:
    def number(end: End, side: str) -> str:
        digits = escape(signed(end.shown))
        return f'<span data-audit="{audit}/solved/{side}">{digits}</span>' if audit else digits

    name, unit = name_html(solved.input, lang), solved.input.unit
    if piece.low and piece.high:
        return f"{number(piece.low, 'min')} ≦{NBSP}{name} ≦{NBSP}{with_unit(number(piece.high, 'max'), unit)}"
    if piece.low:
        return f"{name}{NBSP}≧{NBSP}{with_unit(number(piece.low, 'min'), unit)}"
    if piece.high:
        return f"{name}{NBSP}≦{NBSP}{with_unit(number(piece.high, 'max'), unit)}"
    return f"{name}: {words_html(words('any_value'), lang)}"


def inference_of(solved: Solved, lang: str, audit: str) -> Inference:
    unit = solved.input.unit
    bounds = [
        Bound(
            side=words(side),
            value=with_unit(escape(signed(end.shown)), unit),
            why=_why(end.beyond),
            cites=end.beyond.cites,
        )
        for piece in solved.pieces
        for side, end in (("least", piece.low), ("greatest", piece.high))
        if end
    ]
    if obstacle := solved.obstacle:
        bounds.append(Bound(side=words("obstacle"), value=Markup("—"), why=_why(obstacle), cites=obstacle.cites))
    basis = words("basis_inferred", value=_adopted(solved)) if solved.adopted else words("basis_given")
    return Inference(
        label=solved.input.label,
        headline=headline(solved, lang, audit),
        passes=solved.passes,
        bounds=bounds,
        trials=[
            Trial(
                written=each.written,
                rank=each.rank,
                outcome=Outcome(status=each.status, ratio=each.ratio),
                why=_why(each.governing),
                cites=each.governing.cites if each.governing else (),
            )
            for each in solved.candidates
        ],
        basis=basis,
        plot=solved.plot,
    )


def _adopted(solved: Solved) -> str:
    unit = solved.input.unit
    return solved.adopted if solved.candidates else solved.adopted.replace(f" {unit}", f" {unit.pretty}".rstrip())


def cites_in(solved: Solved) -> list[Cite]:
    ends = [end.beyond for piece in solved.pieces for end in (piece.low, piece.high) if end]
    obstacles = [*ends, solved.obstacle, *(candidate.governing for candidate in solved.candidates)]
    return [cite for obstacle in obstacles if obstacle for cite in obstacle.cites]


def _why(obstacle: Obstacle | None) -> Text:
    if obstacle is None:
        return NO_TEXT
    return obstacle.label + Text(f"（{obstacle.case}）", f" ({obstacle.case})") if obstacle.case else obstacle.label
