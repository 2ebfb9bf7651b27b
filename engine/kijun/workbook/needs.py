"""Whether a member needs a row, as a formula. The engine works out only what is asked for, and a `require` holds
only for the members that came to need its clause."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum

from kijun.workbook.formulas import Cell, Formula, all_of, any_of, conjuncts

_Way = tuple[Formula, ...]  # conditions that all hold
_MOST_COMPARED, _LONGEST_REPEATED = 8, 2


class Purpose(IntEnum):
    REMARK = 0  # read by a remark that itself depends on what is needed
    TEST = 1  # read by a range or a `require`, which passes if it is missing
    VERDICT = 2


@dataclass(frozen=True, slots=True)
class Asked:
    """A reading that takes place when `need` is needed and the conditions hold."""

    need: Need | None = None
    purpose: Purpose = Purpose.VERDICT
    conditions: _Way = ()

    def when(self, condition: Formula) -> Asked:
        return Asked(self.need, self.purpose, (*self.conditions, *conjuncts(condition)))

    @property
    def as_test(self) -> Asked:
        return Asked(self.need, min(self.purpose, Purpose.TEST), self.conditions)


class Need:
    __slots__ = ("_settled", "cell", "readers")

    def __init__(self, *readers: Asked) -> None:
        self.readers = list(readers)
        self.cell = Cell()  # whether the verdict needs it
        self._settled: dict[Purpose, _Way | None] = {}

    def formula(self, purpose: Purpose) -> Formula:
        """Ask only once all readers of this purpose are known."""
        way = self._way(purpose)
        return way is not None and all_of(*way)

    def _way(self, purpose: Purpose) -> _Way | None:
        if purpose not in self._settled:
            ways = self._ways(purpose)
            cell = self.cell if purpose is Purpose.VERDICT else Cell()
            cell.content = any_of(*(all_of(*way) for way in ways))
            is_short = len(ways) == 1 and len(ways[0]) <= _LONGEST_REPEATED
            self._settled[purpose] = ways[0] if is_short else (cell,) if ways else None
        return self._settled[purpose]

    def _ways(self, purpose: Purpose) -> list[_Way]:
        found: dict[frozenset[Formula], _Way] = {}
        for reader in self.readers:
            if reader.purpose >= purpose and (above := reader.need._way(purpose) if reader.need else ()) is not None:
                way = tuple(dict.fromkeys((*above, *reader.conditions)))
                if not any(each is False for each in way):
                    found.setdefault(frozenset(way), way)
        least: list[frozenset[Formula]] = []
        for each in sorted(found, key=len):
            if not any(other <= each for other in least[:_MOST_COMPARED]):
                least.append(each)
        return [found[each] for each in least]
