"""`kijun explain`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Annotated

import typer

from kijun.cli import terminal
from kijun.cli.messages import tell_once
from kijun.cli.options import AsJson, Calc, Columns, Lang, MembersFile, Rules
from kijun.evaluate.as_json import plain_result
from kijun.evaluate.run import Run
from kijun.evaluate.status import Status
from kijun.explain import notation as m
from kijun.explain.why import Node
from kijun.graph.model import Check
from kijun.graph.rulebook import Rulebook
from kijun.lookup.explain import explain, positions_of
from kijun.lookup.wording import both
from kijun.members.read import read_members
from kijun.text import Text
from kijun.typeset.plain import plain, table_lines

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
    columns: Columns = None,
    rules: Rules = None,
    as_json: AsJson = False,
    lang: Lang = None,
) -> None:
    """値や照査の根拠を入力までたどる / Trace a value or a check down to the inputs."""
    members = read_members(file, Rulebook.open(rules), calc, columns)
    tell_once(members.notes)
    positions = positions_of(members, member, case)
    explained = [(each, explain(each, name, by_name=True)) for each in map(Run(members).member, positions)]
    if as_json:
        listed = [
            {
                "id": each.id,
                "case": each.case or None,
                "calc": each.calc,
                "status": each.status.word,
                "checked": bool(each.trace and each.trace.checked),
                "notices": [both(notice.words) for notice in each.notices],
                "faults": [both(fault.words) for fault in each.faults],
                "trees": [_as_json(tree) for tree in trees],
            }
            for each, trees in explained
        ]
        terminal.say_json({"format": 1, "members": listed})
    for each, trees in () if as_json else explained:
        waived = ", ".join(each.trace.waivers) if each.trace else ""
        head = Text.same("  ".join(filter(None, (each.id, each.case, each.calc))) + "  ") + each.standing.label
        terminal.say(head + Text(f"（照査省略: {waived}）", f" (waived: {waived})") if waived else head)
        for fault in () if trees else each.faults:
            terminal.say("  " + fault.render(terminal.language()))
        for notice in each.notices:
            terminal.say(Text("  注意: ", "  notice: ") + notice.words)
        for line in (line for tree in trees for line in _lines(tree, "", "", terminal.language())):
            terminal.say(line)
        terminal.say()
    raise typer.Exit(0 if all(each.status == Status.OK for each, _ in explained) else 1)


def _as_json(node: Node) -> dict[str, object]:
    element, reasons = node.element, [line for line in node.lines if line.tag]
    equations = [line.math for line in node.lines if not line.tag]
    return {
        "kind": node.kind,
        "name": element.name,
        "label": both(node.label),
        "status": node.status.word,
        "ratio" if isinstance(element, Check) else "value": node.result
        if isinstance(element, Check)
        else plain_result(node.result, element),
        "unit": "" if isinstance(element, Check) else str(element.unit),
        "working": [plain(form, "en") for each in equations for form in _forms(each)],
        "cites": list(dict.fromkeys(cite.clause for cite in node.cites)),
        "reasons": [
            {
                "kind": each.kind,
                "text": {lang: plain(each.math, lang) for lang in ("ja", "en")},
                "clause": each.cites[0].clause if each.cites else None,
            }
            for each in reasons
        ],
        "repeat": node.is_repeat,
        "uses": [_as_json(child) for child in node.children],
    }


def _forms(math: m.Math) -> tuple[m.Math, ...]:
    """What stands between a value's name and its result."""
    return math.parts[2:-1:2] if isinstance(math, m.Row) and math.role == "equation" else (math,)


def _lines(node: Node, first: str, margin: str, lang: str) -> Iterator[str]:
    """`first` starts the node's own line, and `margin` those under it."""
    lead = {"check": f"{node.element.name}: ", "scope": Text("適用範囲: ", "scope: ").get(lang)}
    remark = Text("前出", "as above") if node.is_repeat else Text("入力", "input") if node.kind == "input" else None
    notes = Text.join([*filter(None, [remark]), *dict.fromkeys(cite.label for cite in node.cites)], "、", "; ").get(
        lang
    )
    head = f"{lead.get(node.kind, f'{node.element.name} = ')}{plain(node.outcome, lang)}  {node.label.get(lang)}"
    yield f"{first}{head}  [{notes}]" if notes else first + head
    under = margin + ("│  " if node.children else "   ")
    for line in node.lines:
        cites = Text.join((cite.label for cite in line.cites), "、", "; ").get(lang)
        yield (
            under + f"* {line.tag.get(lang)}: " * bool(line.tag) + plain(line.math, lang) + f"  [{cites}]" * bool(cites)
        )
    yield from (under + each for each in table_lines(node.table, lang)) if node.table else ()
    for child in node.children:
        is_last = child is node.children[-1]
        yield from _lines(child, margin + ("└─ " if is_last else "├─ "), margin + ("   " if is_last else "│  "), lang)
