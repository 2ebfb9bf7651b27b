"""A formula on one line, in the words of the rule language, for messages and the terminal."""

from __future__ import annotations

from collections.abc import Callable
from typing import assert_never

from kijun.graph import nodes as n
from kijun.graph.functions import FILTER, NTH
from kijun.units import DATE

_LEVELS = {"or": 1, "and": 2, "+": 5, "-": 5, "*": 6, "/": 6, "^": 8}
_NOT, _COMPARISON, _SIGN, ATOM = 3, 4, 7, 9


def precedence(node: n.Expr) -> int:
    """How tightly a node binds; one that binds less than its place needs takes brackets."""
    match node:
        case n.Binary() | n.Logic():
            return _LEVELS[node.op]
        case n.Convert():
            return _LEVELS["*"]
        case n.Compare() | n.IsOneOf():
            return _COMPARISON
        case n.Not():
            return _NOT
        case n.Negate():
            return _SIGN
        case n.Number():
            return _SIGN if node.value < 0 else ATOM
        case n.Map(where=None):
            return precedence(node.body)
        case n.Cap() | n.Cases() | n.Root() | n.Search():
            return 0
    return ATOM


def plain_text(node: n.Expr, name: Callable[[str], str] = str, before: str = "…") -> str:
    """`name` gives what to write for an input or value, and `before` for the value that is amended."""

    def write(part: n.Expr, least: int = 0) -> str:
        text = plain_text(part, name, before)
        return f"({text})" if precedence(part) < least or (least > _LEVELS["+"] and text[:1] == "-") else text

    def only(where: n.Expr | None) -> str:
        return f" where {write(where)}" if where else ""

    match node:
        case n.Number():
            return node.written + (f" [{node.unit}]" if node.unit and node.value and node.unit != DATE else "")
        case n.Flag():
            return "yes" if node.value else "no"
        case n.Option():
            return node.name
        case n.Ref():
            return name(node.name)
        case n.Before():
            return before
        case n.Given():
            return f"given({node.name})"
        case n.Convert(operand=n.Number()) if str(node.source) == "%" and not node.target:
            return write(node.operand)  # the sign already says "/ 100"
        case n.Convert():
            step = f"* {node.factor:.12g}" if node.factor > 1 else f"/ {1 / node.factor:.12g}"
            return f"{write(node.operand, _LEVELS['*'])} {step}"
        case n.Negate():
            return f"-{write(node.operand, _SIGN)}"
        case n.Not():
            return f"not {write(node.operand, _NOT)}"
        case n.Binary(op="^"):
            return f"{write(node.left, ATOM)}^{write(node.right, ATOM)}"
        case n.Binary() | n.Logic() | n.Compare():
            return f"{write(node.left, precedence(node))} {node.op} {write(node.right, precedence(node) + 1)}"
        case n.Call() | n.ListCall():
            return f"{node.function}({', '.join(map(write, node.arguments))})"
        case n.Reduce():
            return f"{node.function}({', '.join(map(write, filter(None, (node.body, node.key))))}{only(node.where)})"
        case n.Map():
            return f"{FILTER.name}({write(node.body)}{only(node.where)})" if node.where else write(node.body)
        case n.Each(of=n.Ref(via=(_, *_)) as drawn) if name is str and not node.repeat.endswith("[]"):
            return f"{node.repeat}.{drawn.name.rpartition('.')[2]}"  # by its base's name it would read as all the items
        case n.Each():
            return node.repeat.removesuffix("[]") if isinstance(node.of, n.Position) else write(node.of)
        case n.Nth():
            return f"{NTH.name}({write(node.of)}, {write(node.number)})"
        case n.Position():
            return "position"
        case n.Extreme():
            parts = (
                write(each.formula) + (f" when {write(each.when)}" if each.when else "") for each in node.alternatives
            )
            return f"{node.function}({', '.join(parts)})"
        case n.Search():
            breaks = f", breaks at {write(node.breaks)}" if node.breaks else ""
            return f"{node.sense} {write(node.objective)} between {write(node.low)} and {write(node.high)}{breaks}"
        case n.IsOneOf():
            names = ", ".join(option.name for option in node.options)
            return f"{write(node.subject)} is " + (names if len(node.options) == 1 else f"one of ({names})")
        case n.Cap():
            return f"{write(node.operand)}, {node.op} {write(node.limit)}"
        case n.Cases():
            return "; ".join(
                write(b.result) + (f" when {write(b.when)}" if b.when else " otherwise") for b in node.branches
            )
        case n.Root():
            return f"solve {write(node.left)} = {write(node.right)} between {write(node.low)} and {write(node.high)}"
        case n.OutOfScope():
            return "out of scope"
        case _:
            assert_never(node)
