"""The sheet of lists: the words for each status, and the choices that drop-downs offer."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from kijun.evaluate.status import Standing, Status
from kijun.graph.nodes import Option
from kijun.text import Text
from kijun.workbook.formulas import Cell, Cells, Formula, Plain, f
from kijun.workbook.rows import CHOICE_SHEET, TRUTH

RECOMPUTE_LABEL = Text("要再計算", "Recompute")
NOTICE_LABEL = Text("要確認", "Notice")
OMITTED_LABEL = Text("照査していない", "Not checked")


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

    def label(self, name: Formula) -> Formula:
        names, positions = (Cells(each.cells[: len(self.shown)]) for each in (self.names, self.positions))
        return f("INDEX", self.offered, f("SUMPRODUCT", f("*", f("EXACT", names, name), positions)))


class ChoiceSheet:
    def __init__(self, lang: str) -> None:
        self.lang = lang
        self.name = Text("選択肢", "Lists").get("ja" if lang == "both" else lang)
        self.rows: list[list[Cell]] = []
        self._choices: dict[tuple[Option, ...], Choices] = {}
        labels = [*((each.label, Standing(each).label) for each in Status), (RECOMPUTE_LABEL, RECOMPUTE_LABEL)]
        lines = [(status.get(lang), code, standing.get(lang)) for code, (status, standing) in enumerate(labels)]
        self._statuses, _, self._standings = self._table(lines)

    def status_words(self, code: Formula) -> Formula:
        return f("INDEX", self._statuses, f("+", code, 1))

    def standing_words(self, code: Formula) -> Formula:
        return f("INDEX", self._standings, f("+", code, 1))

    def label(self, value: Formula, options: tuple[Option, ...]) -> Formula:
        choices = self.choices(options)
        return f("IF", value, *choices.offered.cells) if options == TRUTH.options else choices.label(value)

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
            [
                Cell(item, sheet=CHOICE_SHEET, row=row, column=column, address=f"${'ABC'[column]}${row + 1}")
                for column, item in enumerate(line)
            ]
            for row, line in enumerate(lines, len(self.rows))
        ]
        self.rows += [*rows, []]
        return [Cells(column) for column in zip(*rows, strict=True)]
