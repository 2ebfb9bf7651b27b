"""`kijun rules check`, `test` and `probe`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from kijun.cli import editing, terminal
from kijun.cli.findings import outcomes_json, problems_json
from kijun.cli.options import AsJson, Calc, Columns, Lang, Rules
from kijun.graph.folders import built_in_packs, packs_in
from kijun.graph.rulebook import Rulebook
from kijun.lookup.glossary import glossary_problems
from kijun.problems import KijunError, Problem, refusal, suggest
from kijun.text import NO_TEXT, Text

Target = Annotated[
    str | None,
    typer.Argument(
        metavar="[PACK|DIR|FILE]", help="対象（省略時はすべて） / A pack, a folder of packs or a rule file."
    ),
]


def register(app: typer.Typer) -> None:
    rules = typer.Typer(no_args_is_help=True, help="規則の編集 / Copy, check, test, probe, format and compare rules.")
    for command in (editing.init, check, test, probe, editing.fmt, editing.diff):
        rules.command()(command)
    app.add_typer(rules, name="rules")


def check(target: Target = None, rules: Rules = None, as_json: AsJson = False, lang: Lang = None) -> None:
    """規則の誤りを調べる / Find every error in the rules."""
    book, names, file = _selected(target, rules)
    problems = book.problems(names) or _caused_in_built_in_packs(book)
    problems = [problem for problem in problems if not file or problem.file in (file, "")]
    problems += glossary_problems(book.packs[name] for name in names if not file)
    warnings = [
        warning for warning in book.warnings if warning.file.partition("/")[0] in names and file in ("", warning.file)
    ]
    if as_json:
        found = {"problems": problems_json(problems), "warnings": problems_json(warnings)}
        terminal.say_json({"format": 1, "packs": names, **found})
    for warning in sorted(warnings, key=lambda each: (each.file, each.line, each.column)):
        terminal.tell(Text(f"警告: {warning.render('ja')}\n", f"Warning: {warning.render('en')}\n"))
    if problems:
        raise KijunError(*problems)
    if not as_json:
        count = sum(len(book.packs[name].numbers) for name in names)
        doubts = Text(f"警告が {len(warnings)} 件あります。", f" {len(warnings)} warning(s).") if warnings else NO_TEXT
        terminal.say(
            Text(f"誤りはありません（条文と計算 {count} 件）。", f"No errors in {count} clauses and calculations.")
            + doubts
        )


def test(target: Target = None, rules: Rules = None, as_json: AsJson = False, lang: Lang = None) -> None:
    """規則の中の例を実行する / Run the examples inside the rules."""
    from kijun.evaluate.examples import run_examples

    book, names, file = _selected(target, rules)
    book.checked()
    packs = [book.packs[name] for name in names]
    blocks = (p.block(number) for p in packs for number, span in p.numbers.items() if file in ("", span.source.name))
    outcomes = [outcome for block in blocks if block for outcome in run_examples(book, block)]
    failed = [outcome for outcome in outcomes if outcome.problems]
    passed = len(outcomes) - len(failed)
    if as_json:
        terminal.say_json({"format": 1, **outcomes_json(outcomes)})
    else:
        for outcome in failed:
            terminal.say(KijunError(*outcome.problems).render(terminal.language()) + "\n")
        terminal.say(
            Text(f"例: 合格 {passed} 件、不合格 {len(failed)} 件", f"Examples: {passed} pass, {len(failed)} fail")
        )
    raise typer.Exit(1 if failed else 0)


def probe(
    target: Annotated[
        str | None,
        typer.Argument(metavar="[CALC]", help="計算、条文、パックかファイル / A calculation, clause, pack or file."),
    ] = None,
    members: Annotated[
        Path | None,
        typer.Option("--members", metavar="FILE", help="例に加える部材 / Members to vary besides the examples."),
    ] = None,
    seed: Annotated[int, typer.Option(min=0, help="乱数の種 / Another seed tries other members.")] = 0,
    count: Annotated[int, typer.Option(min=1, max=1000, help="計算ごとの部材数 / Members for each calculation.")] = 60,
    calc: Calc = None,
    columns: Columns = None,
    rules: Rules = None,
    as_json: AsJson = False,
    lang: Lang = None,
) -> None:
    """誤った OK を探す / Vary the examples in search of a wrong OK."""
    from kijun.cli.probe import probed_json, say_findings, say_summary
    from kijun.evaluate.references import resolved
    from kijun.members.read import read_members
    from kijun.probe import run

    is_calc = target is not None and bool({".", ":"} & set(target)) and not Path(target).exists()
    book, packs, file = _selected(None if is_calc else target, rules)
    book.checked()
    given = [group.batch for group in resolved(read_members(members, book, calc, columns)).groups] if members else []
    names = [book.calculation(target).name] if target and is_calc else run.worth_probing(book, packs, file)
    names += [] if target else [batch.calculation.name for batch in given]
    all_probed = []
    for name in dict.fromkeys(names):
        all_probed.append(run.probe(book, name, given, seed=seed, count=count))
        if not as_json:
            say_findings(all_probed[-1])
    if as_json:
        terminal.say_json(probed_json(all_probed, seed))
    else:
        say_summary(all_probed)
    raise typer.Exit(1 if any(each.findings for each in all_probed) else 0)


def _caused_in_built_in_packs(book: Rulebook) -> list[Problem]:
    from kijun.editing.affected_clauses import problems_since

    return problems_since(Rulebook(built_in_packs()), book)


def _selected(target: str | None, folder: Path | None) -> tuple[Rulebook, list[str], str]:
    """The book, the packs that were asked for, and the one file among them if one was."""
    own = packs_in(folder) if folder else {}
    packs, names, file = built_in_packs() | own, list(own), ""
    if target in packs and not Path(target or "", "pack.toml").is_file():
        names = [target]
    elif target is not None:
        path = Path(target).resolve()
        if not path.exists():
            raise refusal(
                target,
                Text("そのパックやファイルはありません。", "There is no such pack or file."),
                suggest(target, packs),
            )
        home = (
            next((parent for parent in path.parents if (parent / "pack.toml").is_file()), path)
            if path.is_file()
            else path
        )
        named = packs_in(home)
        packs, names = packs | named, list(named)
        file = path.relative_to(home.parent).as_posix() if path.is_file() else ""
    return Rulebook(packs), names or sorted(packs), file
