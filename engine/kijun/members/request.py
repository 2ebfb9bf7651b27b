"""How a file is to be read: with which rules, which calculation by default, and which map of its columns."""

from __future__ import annotations

from dataclasses import dataclass, field

from kijun.graph.model import Calculation
from kijun.graph.rulebook import Rulebook
from kijun.members.cells import is_blank
from kijun.members.column_map import ColumnMap
from kijun.members.headers import narrowed_brackets
from kijun.problems import KijunError, Problem
from kijun.text import Text

_MOST_SUGGESTIONS = 200  # a column of something else taken for `calc` has a new word in every row
NO_CALC = Problem(
    Text.same("calc"),
    Text("計算の指定がありません。", "No calculation is named."),
    Text("calc に書くか、--calc NAME を付けてください。", "Name one under calc, or give --calc NAME."),
)


@dataclass
class Request:
    book: Rulebook
    calc: str | None = None
    columns: ColumnMap = field(default_factory=ColumnMap)
    is_guessing: bool = False  # at a header that names nothing known, in order to suggest a map
    _found: dict[str, Calculation | Problem] = field(default_factory=dict)

    @property
    def default(self) -> Calculation | None:
        return None if self.calc is None else self.book.calculation(self.calc)

    @property
    def met(self) -> list[Calculation]:
        """Those that have been asked for."""
        return list(dict.fromkeys(each for each in self._found.values() if isinstance(each, Calculation)))

    def calculation(self, written: object) -> Calculation | Problem:
        name = self.calc if is_blank(written) else narrowed_brackets(str(written)[:200])
        if name is None:
            return NO_CALC
        if name not in self._found:
            known = next((each for each in self.book.calc_names() if each.casefold() == name.casefold()), None)
            if known is None and ":" not in name and len(self._found) > _MOST_SUGGESTIONS:
                return Problem(NO_CALC.place, Text("その計算はありません。", "There is no such calculation."))
            try:
                self._found[name] = self.book.calculation(name if name in self.book.calc_names() else known or name)
            except KijunError as error:
                if error.problems[0].file:  # the rules are at fault, not the member
                    raise
                self._found[name] = error.problems[0]
        return self._found[name]
