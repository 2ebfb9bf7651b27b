"""A list on a sheet is a fixed run of slots. Which of them hold an item, and in what order, is worked out live."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from kijun.workbook.formulas import Cell, Cells, Formula, block, choose, f, greatest, kept
from kijun.workbook.needs import Asked
from kijun.workbook.rows import ABSENT, NO_VALUE, Line, Term


@dataclass(eq=False)
class Order:
    there: Sequence[Formula]
    counted: Formula = None  # given if the items fill the first slots
    numbering: Callable[[int], Formula] | None = None  # given if they do not stand in order: a slot's number, from 1

    @classmethod
    def first(cls, count: Formula, room: int) -> Order:
        if isinstance(count, int):
            return cls([True] * count, count)
        return cls([f(">", count, slot) for slot in range(room)], count)

    def __len__(self) -> int:
        return len(self.there)

    @property
    def is_full(self) -> bool:
        return all(each is True for each in self.there)

    @property
    def is_dense(self) -> bool:
        return self.counted is not None or (self.is_full and not self.numbering)

    @cached_property
    def count(self) -> Formula:
        if self.counted is not None:
            return self.counted
        return len(self) if self.is_full else kept(f("SUM", self._flags))

    @cached_property
    def numbers(self) -> Cells:
        """Of the items, from 1; text in an empty slot."""
        return block(choose(there, self._number(slot), NO_VALUE) for slot, there in enumerate(self.there))

    def number(self, slot: int) -> Formula:
        return slot + 1 if self.is_dense else self.numbers.cells[slot]

    def slot_of(self, number: Formula) -> Formula:
        return number if self.is_dense else f("MATCH", number, self.numbers, 0)

    def only(self, there: Sequence[Formula]) -> Order:
        """Some of the items."""
        if not self.numbering:
            return Order(there)
        keys = block(choose(each, self.number(slot), NO_VALUE) for slot, each in enumerate(there))
        return Order(there, numbering=lambda slot: f("+", f("SUMPRODUCT", _ones(f("<", keys, keys.cells[slot]))), 1))

    def within(self, slots: Sequence[int]) -> Order:
        """For as long as no other slot holds an item."""
        numbering = (lambda at: self.number(slots[at])) if self.numbering else None
        return Order([self.there[slot] for slot in slots], numbering=numbering)

    def sorted_by(self, column: Cells) -> Order:
        keys = block(column.cells)  # running downward like the numbers, or their product would be a square

        def number(slot: int) -> Formula:
            key = keys.cells[slot]
            ties = f("*", f("=", keys, key), f("<", self.numbers, self.number(slot)))
            return f("IF", f("ISNUMBER", key), f("+", f("SUMPRODUCT", f("+", f("<", keys, key), ties)), 1), 0)

        return Order(self.there, numbering=number)

    def worst(self, terms: Sequence[Term]) -> Formula:
        """The greatest code among the items, whose terms are cells."""
        codes = Cells([term.code for term in terms if isinstance(term.code, Cell)])
        if not codes.cells:
            return 0
        return greatest(codes) if self.is_full else f("SUMPRODUCT", f("MAX", f("MOD", codes, ABSENT)))

    @cached_property
    def _flags(self) -> Cells:
        return block(choose(there, 1, 0) for there in self.there)

    def _number(self, slot: int) -> Formula:
        if self.numbering:
            return self.numbering(slot)
        return slot + 1 if self.is_dense else f("SUM", Cells(self._flags.cells[: slot + 1]))


@dataclass(frozen=True, eq=False)
class Listing:
    order: Order
    read: Callable[[int, Asked], Term]
    code: Formula = 0
    lines: Sequence[Line] = ()  # of the table that has a line for each slot
    home: object = None  # the scope whose table that is
    cells: Cells | None = None  # if every item is worked out, and its faults are in `code`

    @property
    def values(self) -> Cells:
        assert self.cells
        return self.cells


def of_cells(order: Order, terms: Sequence[Term], code: Formula, lines: Sequence[Line], home: object) -> Listing:
    cells = Cells([term.value for term in terms if isinstance(term.value, Cell)])
    return Listing(order, lambda slot, _: terms[slot], code, lines, home, cells)


def no_items(code: Formula = 0) -> Listing:
    return of_cells(Order([]), (), code, (), None)


def _ones(conditions: Formula) -> Formula:
    return f("*", conditions, 1)
