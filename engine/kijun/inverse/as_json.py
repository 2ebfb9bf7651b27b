"""What `solve --json` prints."""

from __future__ import annotations

from kijun.evaluate.as_json import Json, results_json
from kijun.inverse.solve import Solution
from kijun.inverse.solved import Obstacle, Piece, Solved
from kijun.units import DATE


def solution_json(solution: Solution) -> Json:
    document = results_json(solution.run)
    for position, member in enumerate(document["members"]):
        member["solved"] = solved_json(solution.solved[position]) if position in solution.solved else None
    return document


def solved_json(solved: Solved) -> Json:
    return {
        "name": solved.input.name,
        **_piece(solved.main or Piece(None, None), solved),
        "unit": str(solved.input.unit),
        "total": solved.is_total,
        "passes": solved.passes,
        "pieces": [_piece(piece, solved) for piece in solved.pieces],
        "adopted": solved.adopted or None,
        "obstacle": _obstacle(solved.obstacle),
        "candidates": [
            {
                "value": c.written,
                "rank": c.rank,
                "status": c.status.word,
                "ratio": c.ratio,
                "governing": _obstacle(c.governing),
            }
            for c in solved.candidates
        ],
    }


def _piece(piece: Piece, solved: Solved) -> Json:
    ends = {"min": piece.low, "max": piece.high}
    values: Json = {side: end and (end.shown if solved.input.unit == DATE else end.value) for side, end in ends.items()}
    return values | {f"{side}_bound_by": _obstacle(end.beyond if end else None) for side, end in ends.items()}


def _obstacle(obstacle: Obstacle | None) -> Json | None:
    if obstacle is None:
        return None
    return {
        "status": obstacle.status.word,
        "check": obstacle.check or None,
        "cites": list(dict.fromkeys(cite.clause for cite in obstacle.cites)),
        "case": obstacle.case or None,
        "message": {"ja": obstacle.label.ja, "en": obstacle.label.en},
    }
