"""What a calculation says about its own inputs and steps: groups, chapters, load cases and directions."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace

from kijun.graph import nodes as n
from kijun.graph.library import Library
from kijun.graph.model import Calculation, Chapter, Direction, Element, Group
from kijun.language.formulas import Name
from kijun.language.source import problem_at
from kijun.language.statements import Block, DirectionLine
from kijun.problems import KijunError, Problem, suggest
from kijun.text import Text


def arranged(
    calculation: Calculation, library: Library, root: Block, conditions: Mapping[DirectionLine, n.Expr | None]
) -> Calculation:
    problems: list[Problem] = []

    def inputs(names: tuple[Name, ...], *fields: str) -> list[str]:
        for name in (name for name in names if name.name not in (*calculation.inputs, *fields)):
            cause = Text(
                f"「{name.name}」はこの計算の入力ではありません。",
                f"'{name.name}' is not an input of this calculation.",
            )
            problems.append(problem_at(name.span, cause, suggest(name.name, (*calculation.inputs, *fields))))
        return [name.name for name in names]

    def steps(name: Name, among: Mapping[str, Element]) -> list[str]:
        named = [each for each in among if f"{each}.".startswith(f"{name.name}.")]
        block = library.block(name.name, root.pack)
        is_taken = name.name in calculation.values or name.name in calculation.checks or name.name in root.names
        return named if is_taken or not block else [each.name for each in among.values() if each.block == block.id]

    def chapter(names: tuple[Name, ...], among: Mapping[str, Element]) -> list[str]:
        for name in (
            name for name in names if not (steps(name, calculation.values) or steps(name, calculation.checks))
        ):
            cause = Text(
                f"この計算に「{name.name}」という値も照査もありません。",
                f"This calculation has no value or check '{name.name}'.",
            )
            problems.append(
                problem_at(name.span, cause, suggest(name.name, [*calculation.values, *calculation.checks]))
            )
        return [each for name in names for each in steps(name, among)]

    headings = [each for each in root.headings if each.kind != "group"]
    # Whatever is named outright stays there, although a whole copy or clause in another chapter holds it too.
    outright = {name.name: heading for heading in reversed(headings) for name in heading.names}
    first_input, first_value, first_check = _once(), _once(), _once()
    groups = tuple(
        Group(each.label.text, first_input(inputs(each.names))) for each in root.headings if each.kind == "group"
    )
    chapters = tuple(
        Chapter(
            each.label.text,
            first_value([name for name in chapter(each.names, calculation.values) if outright.get(name, each) is each]),
            first_check([name for name in chapter(each.names, calculation.checks) if outright.get(name, each) is each]),
            each.kind == "detailing",
        )
        for each in headings
    )
    directions = [
        Direction(name, line.harms, when)
        for line, when in conditions.items()
        for name in inputs(line.names, *calculation.fields)
    ]
    per_case = frozenset(inputs(root.per_case))
    if problems:
        raise KijunError(*dict.fromkeys(problems))
    grouped = {name: calculation.inputs[name] for group in groups for name in group.inputs}
    return replace(
        calculation,
        inputs={**grouped, **calculation.inputs},
        groups=groups,
        chapters=chapters,
        directions=tuple(directions),
        per_case=per_case,
    )


def _once() -> Callable[[list[str]], tuple[str, ...]]:
    """A filter that lets each name through the first time only."""
    seen: set[str] = set()

    def first(names: list[str]) -> tuple[str, ...]:
        fresh = tuple(name for name in dict.fromkeys(names) if name not in seen)
        seen.update(fresh)
        return fresh

    return first
