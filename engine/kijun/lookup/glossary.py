"""glossary.toml: the modern, period and English words for one thing."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from kijun.graph.library import Library
from kijun.graph.manifest import read_toml
from kijun.graph.pack import Pack
from kijun.problems import KijunError, Problem, refusal, suggest
from kijun.text import Text

FORMAT = 1
FILE = "glossary.toml"
_KEYS = ("en", "period", "also")
_LONGEST_WORD = 60
_EXAMPLE = '"曲げモーメント" = { en = "bending moment", period = ["彎曲率"], also = ["BM"] }'
_MEND = Text(f"[terms] の下に次のように書いてください: {_EXAMPLE}", f"Under [terms], write: {_EXAMPLE}")


@dataclass(frozen=True)
class Term:
    ja: str  # today's Japanese
    en: tuple[str, ...]  # what labels may say for it
    period: tuple[str, ...]  # what the standard says
    also: tuple[str, ...]  # what else people search by, in either language

    @property
    def words(self) -> tuple[str, ...]:
        return (self.ja, *self.en, *self.period, *self.also)


def glossary_of(library: Library) -> list[Term]:
    """The terms of all packs. Entries for the same Japanese word are joined."""
    terms: dict[str, Term] = {}
    for term in (term for pack in library.packs.values() for term in read_glossary(pack)):
        earlier = terms.get(term.ja, term)
        joined = (tuple(dict.fromkeys(getattr(earlier, key) + getattr(term, key))) for key in _KEYS)
        terms[term.ja] = Term(term.ja, *joined)
    return list(terms.values())


def glossary_problems(packs: Iterable[Pack]) -> list[Problem]:
    problems: list[Problem] = []
    for pack in packs:
        try:
            read_glossary(pack)
        except KijunError as error:
            problems += error.problems
    return problems


def read_glossary(pack: Pack) -> list[Term]:
    if FILE not in pack.files:
        return []
    file = f"{pack.name}/{FILE}"
    table = read_toml(pack.files[FILE], file, FORMAT, ("format", "terms"))
    if not isinstance(terms := table.get("terms", {}), dict):
        raise refusal(file, Text("terms が表ではありません。", "'terms' is not a table."), _MEND)
    return [_term(f"{file} ({ja[:_LONGEST_WORD]})", ja, entry) for ja, entry in terms.items()]


def _term(place: str, ja: str, entry: Any) -> Term:
    if not isinstance(entry, dict) or not entry.get("en"):
        raise refusal(place, Text("この用語には英語（en）がありません。", "This term has no English ('en')."), _MEND)
    for key in entry.keys() - set(_KEYS):
        raise refusal(place, Text(f"「{key}」という項目はありません。", f"Unknown key '{key}'."), suggest(key, _KEYS))
    lists = [held if isinstance(held := entry.get(key, []), list) else [held] for key in _KEYS]
    for word in (ja, *(word for words in lists for word in words)):
        if not (isinstance(word, str) and any(map(str.isalnum, word)) and len(word) <= _LONGEST_WORD):
            cause = Text(
                f"語は、引用符で囲んだ {_LONGEST_WORD} 文字までの言葉にしてください。",
                f"Each word must be text in quotation marks, of 1 to {_LONGEST_WORD} characters.",
            )
            raise refusal(place, cause, _MEND)
    return Term(ja, *map(tuple, lists))
