"""A root is a typed number. Its equation is live, and the root counts only while it still solves it."""

from __future__ import annotations

from dataclasses import replace

from kijun.evaluate.arithmetic import TOLERANCE
from kijun.graph import nodes as n
from kijun.text import Text
from kijun.workbook.arithmetic import compare
from kijun.workbook.formulas import all_of, any_of, f, greatest
from kijun.workbook.origins import Found
from kijun.workbook.place import Place
from kijun.workbook.rows import ERROR, RECOMPUTE, Term, first_fault

_NOISE = 1e-12  # of the sides' size at the ends, for an equation whose sides are both 0 at its root
_HOW = Text(
    "入力を変えたら、ゴールシークでこのセルを変化させ「残差 ÷ 許容値」を 0 にする",
    "After changing an input, have Goal Seek change this cell until “Residual ÷ tolerance” is 0",
)
_LOW, _HIGH = Text("解の範囲の下端", "Low end of the bracket"), Text("解の範囲の上端", "High end of the bracket")
_ROOT = Text("方程式の解", "Root of the equation")


def root_term(place: Place, node: n.Root) -> Term:
    folded = replace(place, rows=[], asked=place.asked.as_test)
    low = folded.part(_LOW, node.low, place.term(node.low), place.measure)
    at_low = _sides(folded, node, low, _LOW)
    high = folded.part(_HIGH, node.high, place.term(node.high), place.measure)
    at_high = _sides(folded, node, high, _HIGH)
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

    typed, scope = place.row(_ROOT, None, place.measure), place.scope
    typed.name, typed.note = f"solve {node.unknown}", _HOW
    typed.entry.source = Found(scope.calculation, node, scope.trail, bracket.sound)
    guess = typed.hold(typed.entry, first_fault(bracket.code, f("IF", f("ISNUMBER", typed.entry), 0, RECOMPUTE)))
    place.rows.append(typed)
    left, right = _sides(place, node, guess, _ROOT)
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


def _sides(place: Place, node: n.Root, unknown: Term, title: Text) -> tuple[Term, Term]:
    """The equation with its unknown set, on rows of its own so that no reference is circular."""
    trial = replace(place, scope=place.scope.trial(node.unknown, unknown, place.rows, title))
    left = trial.part(Text("左辺", "Left side"), node.left, trial.term(node.left))
    return left, trial.part(Text("右辺", "Right side"), node.right, trial.term(node.right))
