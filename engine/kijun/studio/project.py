"""The open project. The page holds it, as the JSON form of a project file, and sends what each answer needs."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping
from functools import cached_property
from typing import Any

from pydantic import BaseModel, ConfigDict, model_validator

from kijun.graph.rulebook import Rulebook
from kijun.members.cells import as_text
from kijun.members.headers import Header, matcher_for, role_of
from kijun.members.model import Members
from kijun.members.numerals import USUAL
from kijun.members.project import members_from_document
from kijun.members.raw import plain_cell
from kijun.members.restate import as_entry
from kijun.members.spelled_out import Spelled, spelled_out
from kijun.problems import refusal
from kijun.text import Text

MOST_ROWS = 5_000


class Document(BaseModel):
    """As it is written, with its `like`, `cases` and references."""

    model_config = ConfigDict(extra="allow")

    format: int = 1
    project: dict[str, Any] = {}
    members: list[dict[str, Any]] = []

    @model_validator(mode="after")
    def _is_text(self) -> Document:
        json.dumps(self.plain, ensure_ascii=False).encode()  # half of a surrogate pair could never be written
        return self

    @property
    def plain(self) -> dict[str, Any]:
        return {"format": self.format, **(self.model_extra or {}), "project": self.project, "members": self.members}

    @cached_property
    def rows(self) -> list[Spelled]:
        """One for each member and load case, in the order of the results."""
        if self.format < 2:
            return [Spelled(index, None, member) for index, member in enumerate(self.members)]
        return spelled_out(self.members)

    def position(self, member: int, case: int) -> int:
        """Of a member's case among `rows`; of its only row, if its cases could not be read."""
        own = [position for position, row in enumerate(self.rows) if row.member == member]
        if not own:
            raise refusal("project", Text("その部材はありません。", "There is no such member."))
        return own[max(0, min(case, len(own) - 1))]

    def read(self, book: Rulebook) -> Members:
        check_size(len(self.members), "")
        return members_from_document(self.plain, book, "project")


def for_the_page(written: Mapping[str, Any], members: Members) -> dict[str, Any]:
    """A project file as it was parsed, with each input under its name. `members` is what it reads as."""
    document = Document.model_validate(_as_json(written))
    calculations = {
        document.rows[position].member: group.batch.calculation
        for group in members.groups
        for position in group.positions.tolist()
    }

    def named(table: Mapping[str, Any], index: int) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for key, cell in table.items():
            name, calculation = role_of(key) or key, calculations.get(index)
            if key == "cases" and isinstance(cell, list) and all(isinstance(each, dict) for each in cell):
                cell = [named(each, index) for each in cell]
            elif calculation and name not in (*calculation.inputs, "id", "case", "calc", "like"):
                match = matcher_for(calculation).match(Header((key,)))
                is_plain = match.unit is None or not isinstance(cell, dict)
                if match.kind == "input" and not match.other_unit and is_plain and match.name not in {**table, **found}:
                    name = match.name
                    if match.unit:
                        cell = as_entry(calculation.inputs[name], plain_cell(cell), match.unit, USUAL)
            found[key if name != key and name in {**table, **found} else name] = cell
        return found

    return document.plain | {"members": [named(member, index) for index, member in enumerate(document.members)]}


def _as_json(value: object) -> object:
    """Dates, and numbers that a browser cannot hold, become text that reads the same."""
    if isinstance(value, Mapping):
        return {key: _as_json(each) for key, each in value.items() if each is not None}
    if isinstance(value, list | tuple):
        return [_as_json(each) for each in value]
    is_held = isinstance(value, str) or (isinstance(value, int | float) and abs(value) < 2**53 and math.isfinite(value))
    return value if is_held else as_text(value)


def check_size(rows: int, name: str) -> None:
    if rows > MOST_ROWS:
        raise refusal(
            name,
            Text(
                f"{rows:,} 行あります。この画面で扱えるのは {MOST_ROWS:,} 行までです。",
                f"There are {rows:,} rows; the studio holds up to {MOST_ROWS:,}.",
            ),
            Text(
                "表を分けるか、kijun check コマンドを使ってください。",
                "Split the table, or use the command 'kijun check'.",
            ),
        )
