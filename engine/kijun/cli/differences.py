"""What `kijun rules diff` prints."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from itertools import groupby
from pathlib import Path

from kijun.cli import terminal
from kijun.cli.findings import outcomes_json, problems_json
from kijun.editing.dependents import Dependent
from kijun.editing.diff import Change
from kijun.editing.draft import Draft, opened
from kijun.editing.effects import Effect, MovedCheck, Side, effects
from kijun.evaluate.examples import Outcome
from kijun.evaluate.run import Run
from kijun.graph.folders import built_in_packs
from kijun.graph.rulebook import Rulebook
from kijun.problems import KijunError, Problem
from kijun.text import NO_TEXT, Text
from kijun.typeset.ratio import ratio_text

_MOST_NAMES = 8
_NONE = Text("（なし）", "(none)")


@dataclass(frozen=True)
class Compared:
    draft: Draft
    broken: list[Problem]  # in built-in packs that build on the changed ones
    run: Run | None  # of the members under the new rules
    effects: list[Effect]

    @property
    def failures(self) -> list[Outcome]:
        return [outcome for outcome in self.draft.examples if outcome.problems]

    @property
    def all_well(self) -> bool:
        return not (self.failures or self.broken) and (self.run is None or self.run.all_ok)


def compare_folders(
    old: Path | None, new: Path | None, members: Path | None, calc: str | None, columns: Path | None = None
) -> Compared:
    """None is the built-in packs."""
    before, _ = opened(old, Rulebook(built_in_packs()))
    after, broken = opened(new, before)
    draft = Draft(before, after, is_checked=True)
    if members is None:
        return Compared(draft, broken, None, [])
    from kijun.members.read import read_members

    runs = [Run(read_members(members, book, calc, columns)) for book in (before, after)]
    return Compared(draft, broken, runs[1], effects(*runs))


def say_compared(found: Compared) -> None:
    draft = found.draft
    if not draft.changes:
        terminal.say(
            Text(
                "違いはありません（体裁とコメントは比べません）。", "No differences (layout and comments do not count)."
            )
        )
    else:
        _say_changes(draft.changes)
        _say_dependents(draft.dependents)
    if found.broken:
        _heading(Text("この変更で、内蔵の規則に誤りが生じます:", "The change breaks these built-in rules:"))
        terminal.say(KijunError(*found.broken).render(terminal.language()))
    if draft.changes or found.failures:
        failed, total = len(found.failures), len(draft.examples)
        _heading(Text(f"関係する例: {total} 件中 {failed} 件が不合格", f"Examples affected: {failed} of {total} fail"))
        for outcome in found.failures:
            for problem in outcome.problems:
                place = Text.same(f"  {outcome.block.id}  {problem.file}:{problem.line}  ")
                terminal.say(place + problem.cause + _expected(outcome, problem.line, problem.column))
    if found.run is not None:
        _say_effects(found.effects, len(found.run))


def _expected(outcome: Outcome, line: int, column: int) -> Text:
    for span in (each.span for each in outcome.example.expectations):
        if (span.line, span.column) == (line, column):
            return Text(f" 期待値: {span.text}", f" Expected: {span.text}")
    return NO_TEXT


def _heading(words: Text) -> None:
    terminal.say(Text.same("\n") + words)


def _say_changes(changes: list[Change]) -> None:
    terminal.say(Text(f"変更: {len(changes)} 件", f"Changes: {len(changes)}"))
    for (clause, citation), within in groupby(changes, lambda change: (change.clause, change.citation)):
        terminal.say(Text.same("\n  ") + citation + Text.same(f"  ({clause})"))
        for change in within:
            terminal.say(Text.same("    ") + change.heading)
            if change.before and change.after:
                terminal.say(Text("      変更前  ", "      before  ") + change.before)
                terminal.say(Text("      変更後  ", "      after   ") + change.after)
            else:
                terminal.say(Text.same("      ") + change.before + change.after)


def _say_dependents(dependents: list[Dependent]) -> None:
    _heading(
        Text(
            f"影響を受ける計算と条文: {len(dependents)} 件",
            f"Calculations and clauses that depend on it: {len(dependents)}",
        )
    )
    for each in dependents:
        terminal.say(Text.same(f"  {each.calc}  ") + each.title)
        kinds = Text("入力", "inputs"), Text("値", "values"), Text("照査", "checks")
        for kind, names in zip(kinds, (each.inputs, each.values, each.checks), strict=True):
            if names and each.is_calc:
                more = f" … (+{len(names) - _MOST_NAMES})" if len(names) > _MOST_NAMES else ""
                terminal.say(Text.same("      ") + kind + Text.same(f": {', '.join(names[:_MOST_NAMES])}{more}"))


def _say_effects(moved: list[Effect], total: int) -> None:
    flips = sum(each.flips for each in moved)
    _heading(
        Text(
            f"部材: {total} 件中 {len(moved)} 件の結果が動き、{flips} 件の判定が変わります",
            f"Members: results move for {len(moved)} of {total}, and the verdict flips for {flips}",
        )
    )
    header: list[Text | str] = [
        "",
        "id",
        "case",
        Text("変更前", "before"),
        Text("変更後", "after"),
        Text("動いた照査と値", "what moved"),
    ]
    rows: list[list[Text | str]] = [
        ["!" * e.flips, e.id, e.case, _side(e.before), _side(e.after), _moved(e)] for e in moved
    ]
    if rows:
        terminal.say_table(header, rows)


def _side(side: Side) -> Text:
    return side.label + Text.same(f" {ratio_text(side.ratio, side.status)}".rstrip())


def _moved(effect: Effect) -> Text:
    def pair(name: str, before: Text, after: Text) -> Text:
        return Text.same(f"{name} ") + (before or _NONE) + Text.same(" → ") + (after or _NONE)

    checks = (pair(each.name, _side(each.before), _side(each.after)) for each in effect.checks)
    values = (pair(each.name, Text.same(each.before), Text.same(each.after)) for each in effect.values)
    return Text.join((*checks, *values), "; ", "; ")


def compared_json(found: Compared) -> dict[str, object]:
    def both(moved: Effect | MovedCheck) -> dict[str, object]:
        sides = {"before": moved.before, "after": moved.after}
        return {key: {"status": side.status.word, "ratio": side.ratio} for key, side in sides.items()}

    document: dict[str, object] = {
        "format": 1,
        "changes": [asdict(change) for change in found.draft.changes],
        "dependents": [
            {"calc": each.calc, "inputs": each.inputs, "values": each.values, "checks": each.checks}
            for each in found.draft.dependents
        ],
        "problems": problems_json(found.broken),
        "examples": outcomes_json(found.draft.examples),
    }
    if found.run is not None:
        document["members"] = [
            {"id": e.id, "case": e.case or None, "calc": e.calc, "flips": e.flips, **both(e)}
            | {"checks": {check.name: both(check) for check in e.checks}}
            | {"values": {value.name: {"before": value.before, "after": value.after} for value in e.values}}
            for e in found.effects
        ]
    return document
