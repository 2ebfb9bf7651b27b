"""What verification finds wrong, and where."""

from __future__ import annotations

from dataclasses import dataclass

from kijun.evaluate.as_json import Json
from kijun.problems import KijunError
from kijun.text import Text


@dataclass(frozen=True, kw_only=True)
class Finding:
    kind: str  # record, results, page or rules
    cause: Text
    pages: tuple[int, ...] = ()
    member: str = ""  # with its case
    field: str = ""  # a path into a member's results, or a file of the record

    @property
    def words(self) -> Text:
        numbers = _ranges(self.pages)
        pages = [Text(f"{numbers} ページ", f"page{'s' * (len(self.pages) > 1)} {numbers}")] if self.pages else []
        place = Text.join([*pages, *map(Text.same, filter(None, (self.member, self.field)))], " ")
        return place + Text.same(": ") + self.cause if place else self.cause


def member_name(member: Json) -> str:
    return f"{member['id']} ({member['case']})" if member["case"] else str(member["id"])


def first_line(error: KijunError) -> Text:
    return Text(*(error.problems[0].render(lang).partition("\n")[0] for lang in ("ja", "en")))


def quoted_apart(old: object, new: object) -> tuple[str, str]:
    """With no more figures than it takes to tell two numbers apart."""
    pairs = [(quoted(old, figures), quoted(new, figures)) for figures in (6, 12)]
    return pairs[pairs[0][0] == pairs[0][1]]


def quoted(thing: object, figures: int = 12) -> str:
    text = "—" if thing is None else f"{thing:.{figures}g}" if isinstance(thing, float) else str(thing)
    text = " ".join(text.splitlines())
    return text if len(text) <= 80 else text[:80] + "…"


def _ranges(numbers: tuple[int, ...]) -> str:
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][-1] + 1 == number:
            runs[-1][1:] = [number]
        else:
            runs.append([number])
    return ", ".join("-".join(map(str, run)) for run in runs)
