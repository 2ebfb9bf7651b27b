"""What shapes a report, besides its members and rules."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from kijun.problems import refusal, suggest
from kijun.text import Text

CHOICES = {
    "lang": ("both", "ja", "en"),
    "units": ("both", "source", "si"),
    "detail": ("all", "table", "governing", "failing", "none"),
}


@dataclass(frozen=True, kw_only=True)
class Options:
    lang: str = "both"
    units: str = "both"
    detail: str = "all"
    wanted: str | None = None  # as `solve --for` takes it
    templates: Path | None = None

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if (chosen := getattr(self, name)) not in choices:
                cause = Text(f"「{chosen}」は指定できません。", f"'{chosen}' is not a choice.")
                raise refusal(f"--{name}", cause, suggest(str(chosen), choices))
