"""The open project. The page holds it, as the JSON form of a project file, and sends what each answer needs."""

from __future__ import annotations

import json
from typing import Any

from pydantic import BaseModel, model_validator

from kijun.graph.rulebook import Rulebook
from kijun.members.model import Members
from kijun.members.project import FORMAT, members_from_document
from kijun.problems import refusal
from kijun.text import Text

MOST_ROWS = 5_000


class Document(BaseModel):
    project: dict[str, Any] = {}
    members: list[dict[str, Any]] = []

    @model_validator(mode="after")
    def _is_text(self) -> Document:
        json.dumps(self.plain, ensure_ascii=False).encode()  # half of a surrogate pair could never be written
        return self

    @property
    def plain(self) -> dict[str, Any]:
        return {"format": FORMAT, "project": self.project, "members": self.members}

    def read(self, book: Rulebook) -> Members:
        check_size(len(self.members), "")
        return members_from_document(self.plain, book, "project")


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
