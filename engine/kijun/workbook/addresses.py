"""Gives cells their places, and writes formulas as text within Excel's limits."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import assert_never

from xlsxwriter.utility import xl_col_to_name

from kijun.workbook.formulas import LEVELS, Apply, Cell, Cells, Formula, block, depth_of, f

# Excel allows 8,192 characters, 255 arguments, 64 levels and literals of 255. Sheets' names are put in later.
_LONGEST, _MOST_ARGUMENTS, _DEEPEST, _LONGEST_LITERAL, _LONGEST_NAME = 8_000, 120, 30, 120, 34
SHEET_MARKS = "\x01\x02\x03"  # stand for the names of the sheets, which differ from member to member
# Those that take several ranges, and what joins their partial results.
_GATHERS = {name: name for name in ("AND", "OR", "MAX", "MIN", "SUM")} | {"COUNT": "SUM", "COUNTA": "SUM"}


def place(cell: Cell, sheet: int, row: int, column: int) -> None:
    cell.sheet, cell.row, cell.column, cell.address = sheet, row, column, f"{xl_col_to_name(column)}{row + 1}"


class Addresses:
    def __init__(self, sheet: int, row: int, column: int) -> None:
        """Working cells run down from this place."""
        self._sheet, self._row, self._column = sheet, row, column
        self.working: list[Cell] = []
        self.texts: dict[Cell, str] = {}
        self._copies: dict[Cells, Cells] = {}

    def write(self, cells: Sequence[Cell]) -> None:
        """These, and the working cells that they come to read."""
        for each in (cells, self.working):
            for cell in each:
                if isinstance(cell.content, Apply | Cell):
                    self.texts[cell] = self.written(cell.content, cell.sheet)

    def written(self, formula: Formula, sheet: int, least: int = 0) -> str:
        match formula:
            case Cell():
                if formula.row < 0:
                    self._settle(formula)
                return formula.address if formula.sheet == sheet else SHEET_MARKS[formula.sheet] + formula.address
            case Apply():
                text = self._applied(formula, sheet)
                return f"({text})" if LEVELS.get(formula.name, least) < least else text
            case Cells():
                cells = self._together(formula).cells
                return f"{self.written(cells[0], sheet)}:{cells[-1].address}"
            case bool():
                return "TRUE" if formula else "FALSE"
            case int() | float():
                text = repr(float(formula) + 0.0).removesuffix(".0").upper()
                return f"({text})" if formula < 0 and least else text
            case str() if len(formula) > _LONGEST_LITERAL:
                return self.written(Cell(formula), sheet)
            case str() | None:
                return '"' + (formula or "").replace('"', '""') + '"'
            case _:
                assert_never(formula)

    def _applied(self, formula: Apply, sheet: int) -> str:
        name, operands = formula.name, formula.operands
        if name in _GATHERS:
            operands = tuple(run for each in operands for run in self._runs(each))
            if len(operands) > _MOST_ARGUMENTS:
                starts = range(0, len(operands), _MOST_ARGUMENTS)
                parts = (Cell(f(name, *operands[at : at + _MOST_ARGUMENTS])) for at in starts)
                return self._applied(f(_GATHERS[name], *parts), sheet)
        if formula.depth >= _DEEPEST:
            top = formula.depth - formula.depth % _DEEPEST
            operands = tuple(Cell(each) if _DEEPEST / 3 < depth_of(each) < top else each for each in operands)
        if level := LEVELS.get(name):
            left, right = operands
            texts = [self.written(left, sheet, level + (level in (1, 4))), self.written(right, sheet, level + 1)]
        else:
            texts = [self.written(each, sheet) for each in operands]
        while sum(map(len, texts)) > _LONGEST / _LONGEST_NAME and sum(map(_size, texts)) > _LONGEST:
            at = max((at for at, each in enumerate(operands) if isinstance(each, Apply)), key=lambda at: len(texts[at]))
            texts[at] = self.written(Cell(operands[at]), sheet)
        return name.join(texts) if level else f"{name}({','.join(texts)})"

    def _settle(self, cell: Cell) -> None:
        for each in cell.block.cells if cell.block else (cell,):
            place(each, self._sheet, self._row + len(self.working), self._column)
            self.working.append(each)

    def _runs(self, operand: Formula) -> Iterator[Formula]:
        if not isinstance(operand, Cells):
            yield operand
            return
        cells, start = operand.cells, 0
        for cell in cells:
            if cell.row < 0:
                self._settle(cell)
        steps = [*(_step(*pair) for pair in pairwise(cells)), None]
        for at, step in enumerate(steps[: len(cells)]):
            if step is None or step != steps[start]:
                yield Cells(cells[start : at + 1]) if at > start else cells[at]
                start = at + 1

    def _together(self, cells: Cells) -> Cells:
        """The cells, or copies of them if they stand apart."""
        if cells not in self._copies:
            for cell in cells.cells:
                if cell.row < 0:
                    self._settle(cell)
            steps = {_step(*pair) for pair in pairwise(cells.cells)}
            self._copies[cells] = block(cells.cells) if None in steps or len(steps) > 1 else cells
        return self._copies[cells]


def _step(first: Cell, second: Cell) -> tuple[int, int] | None:
    step = second.row - first.row, second.column - first.column
    return step if first.sheet == second.sheet and step in ((1, 0), (0, 1)) else None


def _size(text: str) -> int:
    return len(text) + 1 + (_LONGEST_NAME - 1) * sum(map(text.count, SHEET_MARKS))
