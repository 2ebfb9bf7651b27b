"""`kijun rules init`, `rules fmt` and `rules diff`."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Annotated

import typer

from kijun.cli import terminal
from kijun.cli.findings import problems_json
from kijun.cli.options import AsJson, Calc, Columns, Lang, Rules
from kijun.files import bundled
from kijun.graph.folders import built_in_packs
from kijun.problems import KijunError, Problem, refusal
from kijun.text import Text

BUILT_IN = "builtin"


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="規則を置くフォルダ / The folder for the packs.")],
    new: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="写さずに、空のパックを作る / Start an empty pack instead of copying."),
    ] = None,
    as_json: AsJson = False,
    lang: Lang = None,
) -> None:
    """内蔵の規則を写すか、新しいパックを作る / Copy the built-in packs, or start a new one. Never overwrites."""
    from kijun.editing.starting import copy_built_in, start_pack

    if os.path.lexists(folder / "pack.toml"):
        cause = Text("このフォルダは、それ自体がパックです。", "This folder is itself a pack.")
        raise refusal(folder, cause, Text("1つ上のフォルダを指定してください。", "Name the folder that holds it."))
    if new is not None:
        start_pack(new, folder)
        made, kept = [new], []
    else:
        kept = [name for name in built_in_packs() if os.path.lexists(folder / name)]
        made = [name for name in built_in_packs() if name not in kept]
        for name in made:
            copy_built_in(name, folder)
    if as_json:
        terminal.say_json({"format": 1, "folder": str(folder), "made": made, "kept": kept})
        return
    for name in made:
        terminal.say(Text(f"作りました: {folder / name}", f"Made {folder / name}"))
    for name in kept:
        terminal.say(Text(f"すでにあるので、そのままです: {folder / name}", f"Left as it is: {folder / name}"))
    option = f'--rules "{folder}"' if " " in str(folder) else f"--rules {folder}"
    terminal.tell(
        Text(f"この規則を使うには、コマンドに {option} を付けます。", f"To use these rules, add {option} to a command.")
    )


def fmt(
    targets: Annotated[
        list[str] | None, typer.Argument(metavar="[DIR|FILE]...", help="対象 / Folders of packs, or rule files.")
    ] = None,
    check: Annotated[
        bool, typer.Option("--check", help="書き換えずに調べる / Only list the files that would change.")
    ] = False,
    rules: Rules = None,
    as_json: AsJson = False,
    lang: Lang = None,
) -> None:
    """規則ファイルの体裁を整える / Lay rule files out in the usual way, keeping comments and meaning."""
    from kijun.editing.tidying import rule_files, tidy

    # With --rules, a target may be the name of one of its packs.
    named = [rules / each if rules and not Path(each).exists() else Path(each) for each in targets or ()]
    named = named or ([rules] if rules else [])
    if not named and not check:
        cause = Text(
            "対象がありません。内蔵の規則は書き換えません。", "Nothing is named, and built-in rules are not rewritten."
        )
        raise refusal("rules fmt", cause, Text("例: kijun rules fmt DIR", "For example: kijun rules fmt DIR"))
    files = {path: target for target in named or [bundled("rules")] for path in rule_files(target)}
    changed: list[str] = []
    problems: list[Problem] = []
    for path, target in files.items():
        try:
            changed += [str(path)] if tidy(path, None if check else target) else []
        except KijunError as error:
            problems += error.problems
    if as_json:
        found = problems_json(problems)
        terminal.say_json(
            {"format": 1, "files": len(files), "changed": changed, "written": not check, "problems": found}
        )
    else:
        for name in changed:
            terminal.say(name)
        count, total = len(changed), len(files)
        would = Text(f"整えると変わるファイル: {total} 個中 {count} 個", f"{count} of {total} files would change.")
        terminal.say(
            would if check else Text(f"整えたファイル: {total} 個中 {count} 個", f"{count} of {total} files changed.")
        )
    if problems:
        raise KijunError(*problems)
    raise typer.Exit(1 if check and changed else 0)


def diff(
    old: Annotated[
        str, typer.Argument(metavar="OLD", help=f"変更前のフォルダか {BUILT_IN} / A folder, or '{BUILT_IN}'.")
    ],
    new: Annotated[str, typer.Argument(metavar="NEW", help="変更後のフォルダ / The folder with the changed rules.")],
    members: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="この部材への影響も示す / Also show the effect on these members."),
    ] = None,
    calc: Calc = None,
    columns: Columns = None,
    as_json: AsJson = False,
    lang: Lang = None,
) -> None:
    """規則の違いとその影響を示す / Say what changed between two sets of rules, and what follows from it."""
    from kijun.cli.differences import compare_folders, compared_json, say_compared
    from kijun.cli.messages import tell_about

    first, second = (None if each == BUILT_IN else Path(each) for each in (old, new))
    found = compare_folders(first, second, members, calc, columns)
    if as_json:
        terminal.say_json(compared_json(found))
    else:
        say_compared(found)
    if found.run is not None:
        tell_about(found.run)
    raise typer.Exit(0 if found.all_well else 1)
