"""`for each`. What stands under a loop joins the block's other statements, named after the loop: `plates.A`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from kijun.language import formulas as f
from kijun.language import statements as s
from kijun.language.source import Span, error_at
from kijun.text import Text

DEEPEST_LOOP = 6


def read_loop(span: Span, parts: Sequence[tuple[str, list[Any]]]) -> s.Loop:
    """`parts` are what stands between the commas, each with the name of its rule in the grammar."""
    sources = [(kind, content) for kind, content in parts if kind != "sorted_by"]
    orders = [content[0] for kind, content in parts if kind == "sorted_by"]
    filters = [content[-1] for _, content in sources if content[-1]]
    numbers = tuple((content[0], content[1]) for kind, content in sources if kind == "over_numbers")
    kind, content = sources[0] if sources else ("", [])
    is_odd = not sources or (kind == "over_bars" and content[0].name != "bars")
    is_repeated = len({name.name for name, _ in numbers}) < len(numbers)
    if is_odd or is_repeated or len(orders) > 1 or len(filters) > 1 or len(sources) > max(1, len(numbers)):
        forms = "for each plates / for each x in xs, P in Ps / for each bars of As"
        raise error_at(
            span,
            Text("for each の対象を読めません。", "Cannot read what this 'for each' runs over."),
            Text(
                f"書き方: {forms}。where と sorted by は各1回です。",
                f"Write one of: {forms}; with one 'where' and one 'sorted by' at most.",
            ),
        )
    return s.Loop(
        span=span,
        records=content[0] if kind == "over_records" else None,
        numbers=numbers,
        bars=content[1] if kind == "over_bars" else None,
        where=next(iter(filters), None),
        order=next(iter(orders), None),
    )


def named_loop(loop: s.Loop, name: str | None, label: f.Words | None) -> s.Loop:
    if name:
        return replace(loop, name=name, is_named=True, label=label)
    if loop.records is None or loop.where or loop.order or "." in loop.records.name:
        cause = Text(
            "この for each は新しい並びを作るので、名前が要ります。",
            "This 'for each' makes a new list, which needs a name.",
        )
        raise error_at(loop.span, cause, Text("末尾に as 名前 を付けてください。", "End it with: as NAME"))
    return replace(loop, name=loop.records.name, label=label)


def within(loop: str, item: Any, span: Span) -> Any:
    """A statement as it stands under the loop of this name."""
    if not loop:
        return item
    is_allowed = isinstance(item, s.ValueLine | s.CheckLine | s.RemarkLine | s.Apply | s.Performs | s.Loop | s.DrawLine)
    if not is_allowed or getattr(item, "is_confirmation", False):
        raise error_at(
            span,
            Text("この行は for each の下には置けません。", "This line cannot stand under 'for each'."),
            Text(
                "置けるのは値、check、checks、require、notice、apply、for each です。項目ごとの入力は field にします。",
                "Only values, check, checks, require, notice, apply and for each can. An input for each item is a 'field'.",
            ),
        )
    if loop.count(".") >= DEEPEST_LOOP:
        cause = Text("for each の入れ子が深すぎます。", "Loops are nested too deeply.")
        raise error_at(span, cause, Text("入れ子を減らしてください。", "Nest fewer of them."))
    named = {"name": f"{loop}.{item.name}"} if getattr(item, "name", "") else {}
    return replace(item, loop=loop, **named)
