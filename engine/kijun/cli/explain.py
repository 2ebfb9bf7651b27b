"""`kijun explain`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Annotated

import typer

from kijun.cli import terminal
from kijun.cli.options import AsJson, Calc, Lang, MembersFile, Rules
from kijun.evaluate.run import Run
from kijun.evaluate.status import Status
from kijun.graph.rulebook import Rulebook
from kijun.lookup.explain import Node, explain, positions_of
from kijun.lookup.wording import both
from kijun.members.read import read_members
from kijun.text import Text

Member = Annotated[str, typer.Argument(metavar="MEMBER", help="部材の id / The member's id.")]
Name = Annotated[
    str,
    typer.Argument(
        metavar="NAME", help="値か照査の名前、または status / A value or check; status for the one that governs."
    ),
]
Case = Annotated[str | None, typer.Option("--case", metavar="NAME", help="この荷重ケースだけ / Only this load case.")]


def register(app: typer.Typer) -> None:
    app.command("explain")(explain_command)


def explain_command(
    file: MembersFile,
    member: Member,
    name: Name,
    case: Case = None,
    calc: Calc = None,
    rules: Rules = None,
    as_json: AsJson = False,
    lang: Lang = None,
) -> None:
    """値や照査の根拠を入力までたどる / Trace a value or a check down to the inputs."""
    members = read_members(file, Rulebook.open(rules), calc)
    for note in members.notes:
        terminal.tell(note)
    positions = positions_of(members, member, case)
    explained = [(each, explain(each, name)) for each in map(Run(members).member, positions)]
    if as_json:
        listed = [
            {
                "id": each.id,
                "case": each.case or None,
                "calc": each.calc,
                "status": each.status.word,
                "faults": [both(fault.words) for fault in each.faults],
                "trees": [tree.as_json() for tree in trees],
            }
            for each, trees in explained
        ]
        terminal.say_json({"format": 1, "members": listed})
    for each, trees in () if as_json else explained:
        terminal.say(
            Text.same("  ".join(filter(None, (each.id, each.case, each.calc))) + "  ") + each.status_with_waivers
        )
        for fault in () if trees else each.faults:
            terminal.say("  " + fault.render(terminal.language()))
        for line in (line for tree in trees for line in _lines(tree, "", "", terminal.language())):
            terminal.say(line)
        terminal.say()
    raise typer.Exit(0 if all(each.status == Status.OK for each, _ in explained) else 1)


def _lines(node: Node, first: str, margin: str, lang: str) -> Iterator[str]:
    """`first` starts the node's own line, and `margin` those under it."""
    lead = {"check": f"{node.element.name}: ", "scope": Text("適用範囲: ", "scope: ").get(lang)}
    remark = Text("前出", "as above") if node.is_repeat else Text("入力", "input") if node.kind == "input" else None
    notes = Text.join([*filter(None, [remark]), *(cite.label for cite in node.cites)], "、", "; ").get(lang)
    head = f"{lead.get(node.kind, f'{node.element.name} = ')}{node.outcome.get(lang)}  {node.label.get(lang)}"
    yield f"{first}{head}  [{notes}]" if notes else first + head
    under = margin + ("│  " if node.children else "   ")
    yield from (f"{under}{'= ' if node.kind == 'value' else ''}{each}" for each in node.working)
    yield from (f"{under}* {each.heading.get(lang)}: {each.words.get(lang)}" for each in node.reasons)
    for child in node.children:
        is_last = child is node.children[-1]
        yield from _lines(child, margin + ("└─ " if is_last else "├─ "), margin + ("   " if is_last else "│  "), lang)
