"""A root is a typed number. Its equation is live, and the root counts only while it still solves it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from kijun.evaluate.arithmetic import TOLERANCE
from kijun.graph import nodes as n
from kijun.graph.model import Calculation
from kijun.text import Text
from kijun.workbook.arithmetic import compare
from kijun.workbook.formulas import Cell, Formula, all_of, any_of, f, greatest
from kijun.workbook.rows import ERROR, RECOMPUTE, Row, Term, first_fault

if TYPE_CHECKING:
    from kijun.workbook.terms import Place

_NOISE = 1e-12  # of the sides' size at the ends, for an equation whose sides are both 0 at its root
_HOW = Text(
    "入力を変えたら、ゴールシークでこのセルを変化させ「残差 ÷ 許容値」を 0 にする",
    "After changing an input, have Goal Seek change this cell until “Residual ÷ tolerance” is 0",
)


@dataclass(frozen=True)
class RootEntry:
    cell: Cell
    calculation: Calculation
    root: n.Root
    ends: Formula  # the code of the equation at the ends of its bracket; 0 if a root lies between
    trials: dict[str, Formula]  # names that are set from outside, such as the unknown of an equation around this one


def root_term(place: Place, node: n.Root) -> Term:
    folded = replace(place, rows=[], asked=False)
    low = folded.part(Text("解の範囲の下端", "Low end of the bracket"), node.low, place.term(node.low), place.unit)
    at_low = _sides(folded, node, low)
    high = folded.part(Text("解の範囲の上端", "High end of the bracket"), node.high, place.term(node.high), place.unit)
    at_high = _sides(folded, node, high)
    ends = (at_low, at_high)
    crosses = f("<", f("*", *(f("SIGN", f("-", left.value, right.value)) for left, right in ends)), 0)
    has_root = any_of(crosses, *(compare("=", left.value, right.value) for left, right in ends))
    code = greatest(low.code, high.code, *(side.code for end in ends for side in end))
    size = f("MAX", *(f("ABS", side.value) for end in ends for side in end))
    label = Text("両端での両辺の大きさ", "Size of the sides at the ends")
    bracket = folded.part(label, None, Term(size, first_fault(code, f("IF", has_root, 0, ERROR))))
    for row in folded.rows:
        row.is_folded = True
    place.rows.extend(folded.rows)

    typed = Row(
        Text("方程式の解", "Root of the equation"), f"solve {node.unknown}", _HOW, place.unit, readers=[place.asked]
    )
    typed.entry.is_entry = True
    guess = typed.hold(typed.entry, first_fault(bracket.code, f("IF", f("ISNUMBER", typed.entry), 0, RECOMPUTE)))
    place.rows.append(typed)
    place.values.roots.append(RootEntry(typed.entry, place.values.calculation, node, bracket.code, place.values.trials))
    left, right = _sides(place, node, guess)
    difference = Term(f("-", left.value, right.value), greatest(guess.code, left.code, right.code))
    residual = place.part(Text("残差（左辺 − 右辺）", "Residual (left − right)"), None, difference)
    own_size = f("MAX", f("ABS", left.value), f("ABS", right.value))
    allowed = f("MAX", f("*", TOLERANCE, own_size), f("*", _NOISE, bracket.value), 1e-300)
    share = Term(f("/", residual.value, allowed), residual.code)
    share = place.part(Text("残差 ÷ 許容値（±1 以内）", "Residual ÷ tolerance (within ±1)"), None, share)
    is_inside = all_of(
        compare(">=", guess.value, f("MIN", low.value, high.value)),
        compare("<=", guess.value, f("MAX", low.value, high.value)),
    )
    solves = f("IF", share.sound, all_of(f("<=", f("ABS", share.value), 1), is_inside), False)
    return Term(guess.value, first_fault(bracket.code, f("IF", solves, 0, RECOMPUTE)))


def _sides(place: Place, node: n.Root, unknown: Term) -> tuple[Term, Term]:
    """The equation with its unknown set, on rows of its own so that no reference is circular."""
    trial = replace(place, values=place.values.trial(node.unknown, unknown, place.rows))
    left = trial.part(Text("左辺", "Left side"), node.left, trial.term(node.left))
    return left, trial.part(Text("右辺", "Right side"), node.right, trial.term(node.right))
