"""The place of a search is a typed number, with all that depends on it live. A sheet cannot search, so no verdict
counts once the place, or an input that it depends on, differs from what the engine had."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable

from kijun.graph import nodes as n
from kijun.graph.model import Calculation, Element, Value
from kijun.graph.needs import needs_in, steps_of
from kijun.text import Text
from kijun.workbook.formulas import Cell, Formula, all_of, any_of, choose, f, kept
from kijun.workbook.needs import Asked, Need, Purpose
from kijun.workbook.origins import FaultOf, Found
from kijun.workbook.place import Place, Work
from kijun.workbook.rows import RECOMPUTE, Term

_HOW = Text(
    "kijun が探索した位置。これか、関係する入力を変えたら kijun で計算し直す",
    "The place that kijun found. After changing it, or an input that it depends on, run kijun again",
)


def search_term(place: Place, node: n.Search) -> Term:
    scope, row = place.scope, place.row(Text("探索した位置", "Place found"), None, place.measure)
    found = row.entry.source = Found(scope.calculation, node, scope.trail, place.there)
    row.name, row.note = f"{node.sense} {node.unknown}", _HOW
    unknown = scope.calculation.values[node.unknown]
    inputs = changed(scope.work, node.unknown, lambda: depended_on(scope.calculation, [unknown]))
    row.own.content = choose(all_of(place.there, any_of(inputs, _differs(row.entry))), RECOMPUTE, 0)
    without = f("IF", f(">", row.own, 0), RECOMPUTE, Cell(source=FaultOf(found)))
    place.rows.append(row)
    scope.work.searches.append((place, node, row))
    return row.hold(row.entry, f("IF", f("ISNUMBER", row.entry), 0, without))


def searches_in(calculation: Calculation) -> list[Value]:
    unknowns = (value for value in calculation.values.values() if value.through)
    return [value for value in unknowns if any(isinstance(node, n.Search) for node in n.walk(value.formula))]


def show_objectives(work: Work) -> None:
    """What each search makes greatest is on the sheet, even if nothing else reads it."""
    for place, node, _ in work.searches:
        # Its other readers may be terms of the objective, and a cell cannot wait on itself.
        asked = Need(*(each for each in (place.asked.need or Need()).readers if each.need is None))
        place.scope.place(Asked(asked)).term(node.objective)


def stale_searches(work: Work, calculation: Calculation) -> dict[str, Formula]:
    """For each unknown, whether it needs a new run. Ask once every row is made."""
    if not work.searches:
        return {}
    required = depended_on(calculation, (each for each in calculation.remarks if each.kind == "require"))
    flags: dict[str, list[Formula]] = {}
    for _, node, row in work.searches:
        is_stale = all_of(node.unknown in required or row.need.formula(Purpose.TEST), f(">", row.own, 0))
        row.state.content = choose(is_stale, work.choices.status_words(RECOMPUTE), "")
        flags.setdefault(node.unknown, []).append(is_stale)
    return {name: kept(any_of(*each)) for name, each in flags.items()}


def depended_on(calculation: Calculation, elements: Iterable[Element]) -> set[str]:
    """Every name that these may read, through any number of steps."""
    steps, seen = steps_of(calculation), set[str]()
    pending = list(elements)
    while pending:
        for name in needs_in(pending.pop()):
            if name in steps and name not in seen:
                seen.add(name)
                pending.append(steps[name])
    return seen


def changed(work: Work, key: str, names: Callable[[], Container[str]]) -> Formula:
    """Whether an entry of these inputs differs from what the workbook was made with."""
    if (key,) not in work.changes:
        wanted = names()
        for name, cells in work.entries.items():
            if name in wanted and name not in work.changes:
                work.changes[name] = kept(any_of(*map(_differs, cells)))
        work.changes[key,] = kept(any_of(*(work.changes[name] for name in work.entries if name in wanted)))
    return work.changes[key,]


def _differs(entry: Cell) -> Formula:
    return f("IFERROR", f("NOT", f("EXACT", entry, Cell(source=entry.source))), True)
