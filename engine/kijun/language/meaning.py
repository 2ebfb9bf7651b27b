"""What a piece of syntax says, apart from where it stands and how it is laid out."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import fields
from typing import Any

from kijun.language.formulas import Formula, Literal, Words
from kijun.language.source import Span
from kijun.language.statements import Statement


def parts(node: Statement | Formula) -> dict[str, Any]:
    """Every field but the places. Nothing is listed by name, so that a field added later is not overlooked."""
    held = ((slot.name, getattr(node, slot.name)) for slot in fields(node))
    return {name: part for name, part in held if not isinstance(part, Span)}


def meaning(node: Any, *, numbers: bool = True) -> Hashable:
    """Equal for two pieces that say the same; without `numbers`, also if only their numbers differ."""
    if isinstance(node, Words):
        return node.text
    if isinstance(node, Literal) and not numbers:
        return "Literal", node.unit
    if isinstance(node, Statement | Formula):
        return type(node).__name__, meaning(tuple(parts(node).values()), numbers=numbers)
    if isinstance(node, tuple):
        return tuple(meaning(part, numbers=numbers) for part in node)
    plain: Hashable = node
    return plain
