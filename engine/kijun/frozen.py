"""`@frozen`: a dataclass that mypy keeps from being changed.

The syntax and the graph have about a hundred classes, and every command makes them all on starting. A frozen dataclass
compiles six methods, which came to a sixth of a short run; this compiles at most three, and builds its objects faster.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from typing import Any, TypeVar, dataclass_transform

_Class = TypeVar("_Class", bound=type)


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def frozen(*, kw_only: bool = False, slots: bool = False, eq: bool = True) -> Callable[[_Class], _Class]:
    def made(cls: Any) -> Any:
        cls.__doc__ = cls.__doc__ or cls.__name__  # or else one is made from its signature, slowly
        cls.__repr__ = _shown
        return dataclass(cls, kw_only=kw_only, slots=slots, eq=eq, unsafe_hash=eq, repr=False)

    return made


def _shown(self: Any) -> str:
    parts = (f"{each.name}={getattr(self, each.name)!r}" for each in fields(self) if each.repr)
    return f"{type(self).__name__}({', '.join(parts)})"
