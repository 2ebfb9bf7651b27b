"""`kijun compare`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from kijun.cli import terminal
from kijun.cli.options import AsJson, Lang, Rules
from kijun.files import write_file
from kijun.graph.plain import plain_text
from kijun.graph.rulebook import Rulebook
from kijun.lookup.compare import Comparison, compare
from kijun.lookup.compare_plot import plot
from kijun.lookup.topics import topics_of
from kijun.lookup.wording import EDITED, both
from kijun.problems import refusal
from kijun.text import Text

Topic = Annotated[
    str | None, typer.Argument(metavar="[TOPIC]", help="主題。省くと一覧 / Without one, they are listed.")
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help='入力を与える / Set an input: --set "sigma_28=180 kg/cm2"'),
]
Output = Annotated[
    Path | None,
    typer.Option(
        "-o",
        "--output",
        metavar="FILE",
        help="図（.svg）か、表と図（.html） / A plot (.svg), or the table with it (.html).",
    ),
]
Low = Annotated[str | None, typer.Option("--from", metavar="VALUE", help="横軸の始まり / Where the plot starts.")]
High = Annotated[str | None, typer.Option("--to", metavar="VALUE", help="横軸の終わり / Where the plot ends.")]


def register(app: typer.Typer) -> None:
    app.command("compare")(compare_command)


def compare_command(
    topic: Topic = None,
    settings: Settings = None,
    output: Output = None,
    low: Low = None,
    high: High = None,
    rules: Rules = None,
    as_json: AsJson = False,
    lang: Lang = None,
) -> None:
    """同じ主題について各基準の定めを並べる / Set what each standard says on one subject side by side."""
    book = Rulebook.open(rules)
    if (low or high) and not output:
        raise refusal(
            "--from, --to",
            Text("図にだけ使えます。", "These are only for a plot."),
            Text("-o FILE.svg を加えてください。", "Add -o FILE.svg."),
        )
    if topic is None:
        if settings or output:
            raise refusal(
                "TOPIC",
                Text("主題がありません。", "No topic is named."),
                Text("kijun compare で一覧を表示できます。", "See the list with: kijun compare"),
            )
        _list_topics(book, as_json)
        return
    comparison = compare(book, topic, dict(map(_setting, settings or ())))
    if output:
        _write(book, comparison, output, low, high)
    if as_json:
        terminal.say_json(comparison.as_json())
    else:
        _say(book, comparison)


def _setting(written: str) -> tuple[str, str]:
    name, _, value = (part.strip() for part in written.replace("＝", "=").partition("="))
    if not (name and value):
        cause = Text(f"「{written}」に名前か値がありません。", f"'{written}' lacks a name or a value.")
        raise refusal(
            "--set", cause, Text('例: --set "sigma_28=180 kg/cm2"', 'Write it like: --set "sigma_28=180 kg/cm2"')
        )
    return name, value


def _list_topics(book: Rulebook, as_json: bool) -> None:
    topics = topics_of(book).values()
    if as_json:
        terminal.say_json([{"topic": each.name, "label": both(each.label), "packs": each.packs} for each in topics])
        return
    header = (Text("主題", "Topic"), Text("内容", "Subject"), Text("パック", "Packs"))
    terminal.say_table(header, [(each.name, each.label, ", ".join(each.packs)) for each in topics])


def _write(book: Rulebook, comparison: Comparison, output: Path, low: str | None, high: str | None) -> None:
    suffix, lang = output.suffix.lower(), terminal.language()
    if suffix not in (".svg", ".html"):
        cause = Text("この形式には書き出せません。", "This format cannot be written.")
        raise refusal(
            output, cause, Text("名前の末尾を .svg か .html にしてください。", "End the name in .svg or .html.")
        )
    drawn = plot(comparison, lang, low, high)
    if suffix == ".svg":
        if not drawn.svg:
            cause = Text("この範囲には図にできる値がありません。", "Nothing has a value on this axis.")
            raise refusal(
                output, cause, Text("--set、--from、--to を見直してください。", "Check --set, --from and --to.")
            )
        write_file(output, drawn.svg, rescue=True)
    else:
        from kijun.lookup.pages import NO_LINKS, Pages
        from kijun.report.fonts import Fonts

        pages = Pages(book, lang, NO_LINKS)
        body = pages.comparison(comparison, drawn)
        write_file(output, pages.document(comparison.topic.label, body, Fonts([body]).css()), rescue=True)
    for legend in drawn.left_out:
        terminal.tell(Text("図にないもの: ", "Not plotted: ") + legend)
    terminal.tell(Text(f"{output} を書き出しました。", f"Wrote {output}."))


def _say(book: Rulebook, comparison: Comparison) -> None:
    terminal.say(Text.same(f"{comparison.topic.name}  ") + comparison.topic.label + Text.same("\n"))
    notes = comparison.notes
    header = (
        Text("条文", "Clause"),
        Text("内容", "Quantity"),
        Text("値", "Value"),
        Text("注", "Notes"),
        Text("式と条件", "Formula and conditions"),
    )
    rows = []
    for row in comparison.rows:
        formulas = [plain_text(row.working)] if row.working else []
        formulas += [f"{each.name} = {plain_text(each.formula)}" for each in row.open_values]
        working = [*map(Text.same, formulas), *row.conditions()]
        marks = ",".join(str(notes.index(note) + 1) for note in row.notes)
        rows.append((row.citation, comparison.label_of(row), row.outcome, marks, Text.join(working, "；", "; ")))
    terminal.say_table(header, rows)
    if notes:
        terminal.say()
    for number, note in enumerate(notes, 1):
        terminal.say(Text.same(f"{number}) ") + note)
    for name in (name for name in comparison.topic.packs if not book.packs[name].built_in):
        terminal.say(Text.same(f"{name}: ") + EDITED)
