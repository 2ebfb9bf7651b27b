"""Words in Japanese and English."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Text:
    ja: str
    en: str

    @classmethod
    def same(cls, words: str) -> Text:
        return cls(words, words)

    @classmethod
    def join(cls, parts: Iterable[Text], ja: str = "、", en: str = ", ") -> Text:
        listed = list(parts)
        return cls(ja.join(part.ja for part in listed), en.join(part.en for part in listed))

    def get(self, lang: str) -> str:
        """The words in `ja` or `en`; `both` gives one after the other."""
        if lang == "both":
            return self.ja if self.ja == self.en else f"{self.ja} / {self.en}"
        return self.ja if lang == "ja" else self.en

    def __add__(self, other: Text) -> Text:
        return Text(self.ja + other.ja, self.en + other.en)

    def __bool__(self) -> bool:
        return bool(self.ja or self.en)


NO_TEXT = Text("", "")
