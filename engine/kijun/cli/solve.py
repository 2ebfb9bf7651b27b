"""`kijun solve`."""

from __future__ import annotations

from typing import Annotated

import typer

from kijun.cli import terminal
from kijun.cli.messages import tell_about
from kijun.cli.options import AsJson, Calc, Columns, Lang, MembersFile, Rules
from kijun.evaluate.run import MemberResult
from kijun.graph.rulebook import Rulebook
from kijun.inverse.as_json import solution_json
from kijun.inverse.solve import Solution, solve
from kijun.inverse.solved import Solved
from kijun.inverse.unknown import Unknown
from kijun.members.read import read_members
from kijun.text import NO_TEXT, Text
from kijun.typeset.numbers import number_text
from kijun.typeset.ratio import ratio_text

Wanted = Annotated[
    str,
    typer.Option(
        "--for", metavar="NAME[=A,B…]", help="求める入力、または候補 / The input to solve for, or candidates for it."
    ),
]


def register(app: typer.Typer) -> None:
    app.command("solve")(solve_command)


def solve_command(
    file: MembersFile,
    wanted: Wanted,
    calc: Calc = None,
    columns: Columns = None,
    rules: Rules = None,
    as_json: AsJson = False,
    lang: Lang = None,
) -> None:
    """すべての照査を満たす入力の範囲を求める / Find the range of an input over which every check holds."""
    book = Rulebook.open(rules)
    members = read_members(file, book, calc, columns)
    solution = solve(members, book, wanted)
    if as_json:
        terminal.say_json(solution_json(solution))
    else:
        _say(solution)
    tell_about(solution.run, *members.notes)
    raise typer.Exit(0 if solution.all_ok else 1)


def _say(solution: Solution) -> None:
    seen = set()
    for member in solution.run:
        solved = solution.solved.get(member.position)
        if member.id not in seen and solved:
            terminal.say(f"{member.id}  {member.calc}")
            for line in _findings(solved):
                terminal.say(Text.same("  ") + line)
            seen.add(member.id)
        if solved and not solved.passes and not solved.given:
            continue
        if solved is None:
            basis = Text.same(f"{member.id}: ") + _why_not(member, solution.unknown) + Text("照査", " Its check")
        elif solved.adopted:
            basis = Text(f"  推定値 {solved.adopted} での照査", f"  With the inferred {solved.adopted}")
        else:
            basis = Text("  入力どおりの照査", "  As given")
        terminal.say(basis + Text.same(f" ({member.case}): " if member.case else ": ") + member.status_with_waivers)


def _why_not(member: MemberResult, unknown: Unknown) -> Text:
    name = unknown.name
    if member.trace and not unknown.declared_in(member.trace.calculation):
        return Text(f"{name} を入力にとりません。", f"does not take {name}.")
    if member.trace and member.trace.calculation.inputs[unknown.owner].is_list and not member.trace.is_refused:
        return Text(f"{name} にあたる入力がありません。", f"gives nothing for {name}.")
    return Text("読めない入力があるので逆算しません。", "not solved, because an input cannot be read.")


def _findings(solved: Solved) -> list[Text]:
    lines = []
    if not solved.passes:
        why = Text.same(": ") + solved.obstacle.words if solved.obstacle else NO_TEXT
        lines.append(Text("合格する値はありません", "Nothing passes") + why)
    if len(solved.pieces) > 1:
        count = len(solved.pieces)
        lines.append(Text(f"合格する範囲は {count} つに分かれています。", f"The range is in {count} pieces."))
    for piece in solved.pieces:
        lines.append(solved.range_words(piece))
        sides = ((Text("  下限: ", "  Least: "), piece.low), (Text("  上限: ", "  Greatest: "), piece.high))
        lines += [side + end.beyond.words for side, end in sides if end]
    if solved.is_total and solved.given:
        total = f"{number_text(solved.given, 5)} {solved.input.unit.pretty}".rstrip()
        lines.append(
            Text(
                f"各項目の比は入力のままです。入力の合計は {total}",
                f"The items keep their proportions; as given they total {total}",
            )
        )
    for candidate in solved.candidates:
        ratio = ratio_text(candidate.ratio, candidate.status)
        head = Text.same(f"{candidate.rank or '-':>2}  {candidate.written}  ") + candidate.standing.label
        lines.append(head + Text.same(f"  {ratio}  ") + (candidate.governing.words if candidate.governing else NO_TEXT))
    return lines
