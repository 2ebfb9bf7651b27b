"""`{ member = "F1", take = "M_max" }`: a cell whose value is another member's."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from kijun.members.columns import Taken
from kijun.members.numerals import CellError
from kijun.text import Text

_NOT_YET = Text("参照先の部材がまだ計算されていません。", "The member that it refers to has not been worked out.")


class Answer(NamedTuple):
    cell: object  # as a project would write it
    source: Taken


@dataclass(frozen=True)
class Reference:
    member: str
    take: str
    case: str = ""
    answer: Answer | CellError | None = field(default=None, compare=False)

    def __str__(self) -> str:
        return f"{self.member}{f' ({self.case})' if self.case else ''}: {self.take}"

    @property
    def written(self) -> dict[str, str]:
        return {"member": self.member, "take": self.take} | ({"case": self.case} if self.case else {})

    def cell(self) -> object:
        if isinstance(self.answer, Answer):
            return self.answer.cell
        raise CellError(self.answer.cause, self.answer.mend) if self.answer else CellError(_NOT_YET)


def reference_of(value: object) -> Reference | None:
    if not isinstance(value, Mapping) or not {"member", "take"} <= value.keys() <= {"member", "take", "case"}:
        return None
    if not all(isinstance(part, str | int) for part in value.values()):
        return None
    member, take, case = (str(value.get(key, "")).strip() for key in ("member", "take", "case"))
    return Reference(member, take, case)


def references_in(cell: object, at: str = "") -> Iterator[tuple[str, Reference]]:
    """Each with where in the cell it stands, as `Taken.at` has it."""
    if isinstance(cell, Reference):
        yield at, cell
    elif isinstance(cell, tuple | list | dict):
        for key, part in cell.items() if isinstance(cell, dict) else enumerate(cell, 1):
            if not isinstance(part, str | float):
                yield from references_in(part, f"{at}.{key}" if at else str(key))
