"""The sheet of lists: the words for each status, and the choices that drop-downs offer."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from kijun.evaluate.status import Status
from kijun.graph.nodes import Option
from kijun.text import Text
from kijun.workbook.formulas import Cell, Cells, Formula, Plain, f

YES, NO = Option("yes", Text("はい", "Yes")), Option("no", Text("いいえ", "No"))
RECOMPUTE_LABEL = Text("要再計算", "Recompute")


def stacked(words: Text, lang: str) -> str:
    """For a cell that wraps: English beneath Japanese."""
    return f"{words.ja}\n{words.en}" if lang == "both" and words.ja != words.en else words.get(lang)


@dataclass(frozen=True)
class Choices:
    shown: dict[str, str]  # by option
    offered: Cells
    accepted: Cells  # those offered, then the options' names and their labels in either language
    positions: Cells
    names: Cells

    def position(self, entry: Cell) -> Formula:
        """0 if the entry is none of them. MATCH would take * and ? for wildcards."""
        return f("SUMPRODUCT", f("*", f("EXACT", self.accepted, entry), self.positions))


class Lists:
    def __init__(self, lang: str) -> None:
        self.lang = lang
        self.name = Text("選択肢", "Lists").get("ja" if lang == "both" else lang)
        self.rows: list[list[Cell]] = []
        self._choices: dict[tuple[Option, ...], Choices] = {}
        labels = [*(status.label for status in Status), RECOMPUTE_LABEL]
        self._statuses = self._table([(label.get(lang), code) for code, label in enumerate(labels)])[0]

    def status_words(self, code: Formula) -> Formula:
        return f("INDEX", self._statuses, f("+", code, 1))

    def choices(self, options: tuple[Option, ...]) -> Choices:
        if options not in self._choices:
            labels = [option.label.get(self.lang) for option in options]
            shown = [
                label if labels.count(label) == 1 else f"{label} ({option.name})"
                for option, label in zip(options, labels, strict=True)
            ]
            meanings: dict[str, set[int]] = {}
            for position, option in enumerate(options):
                for word in (option.name, option.label.ja, option.label.en):
                    meanings.setdefault(word, set()).add(position)
            spellings = {word: position for position, word in enumerate(shown)}
            spellings |= {word: min(at) for word, at in meanings.items() if len(at) == 1 and word not in spellings}
            accepted, positions, names = self._table([(w, at + 1, options[at].name) for w, at in spellings.items()])
            by_name = {option.name: word for option, word in zip(options, shown, strict=True)}
            self._choices[options] = Choices(by_name, Cells(accepted.cells[: len(options)]), accepted, positions, names)
        return self._choices[options]

    def _table(self, lines: Sequence[Sequence[Plain]]) -> list[Cells]:
        rows = [
            [Cell(item, address=f"'{self.name}'!${column}${number}") for column, item in zip("ABC", line, strict=False)]
            for number, line in enumerate(lines, len(self.rows) + 1)
        ]
        self.rows += [*rows, []]
        return [Cells(column) for column in zip(*rows, strict=True)]
