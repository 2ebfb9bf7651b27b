"""Collects the `require`, `notice` and `omits` lines of every block that a calculation draws on."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from dataclasses import replace

from kijun.graph import nodes as n
from kijun.graph.checker import all_of
from kijun.graph.checks import CheckCollector
from kijun.graph.copies import Copy
from kijun.graph.heads import cites_of, errata_of
from kijun.graph.library import site_of
from kijun.graph.model import Remark
from kijun.graph.names import Names
from kijun.language.statements import Block, RemarkLine, ValueLine

_Place = tuple[Copy, Block]


class RemarkCollector:
    def __init__(
        self, names: Names, checks: CheckCollector, noting: Callable[[], AbstractContextManager[None]]
    ) -> None:
        self._names, self._checks, self._noting = names, checks, noting
        self._built: dict[_Place, list[Remark]] = {}

    def collect(self) -> bool:
        """Whether there were more. They may bring in values, whose blocks have remarks in turn."""
        fresh = [place for place in self._places() if place not in self._built]
        for copy, block in fresh:
            self._built[copy, block] = []
            for line in block.remarks:
                with self._noting():
                    self._built[copy, block].append(self._remark(copy, block, line))
        return bool(fresh)

    def remarks(self) -> tuple[Remark, ...]:
        places, remarks = self._places(), []
        for (copy, block), built in self._built.items():
            values, checks = places[copy, block]
            for remark in built:
                if (copy, block) in self._checks.visited:
                    when = self._checks.visited[copy, block]
                    remarks.append(replace(remark, when=all_of([*filter(None, (when, remark.when))])))
                    if when is None:
                        continue
                is_always = copy.parent is None and not (block.values or block.checks or block.performs)
                if values or checks or is_always:
                    remarks.append(remark if is_always else replace(remark, reached_by=(tuple(values), tuple(checks))))
        return tuple(remarks)

    def _places(self) -> dict[_Place, tuple[list[str], list[str]]]:
        """Each block that has remarks, in each copy, with the values and checks that draw on it."""
        places: dict[_Place, tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
        for place in (place for place in self._checks.visited if place[1].remarks):
            places[place] = ([], [])
        general: dict[Copy, list[Block]] = {}

        def drawn_on(copy: Copy, block: Block) -> Iterator[_Place]:
            if copy not in general:
                visible = self._names.library.visible(copy.root)
                general[copy] = [
                    b for b in visible if b.remarks and (b is copy.root or not (b.values or b.checks or b.performs))
                ]
            return ((copy, each) for each in dict.fromkeys((*general[copy], block)) if each.remarks)

        for name, entry in self._names.entries.items():
            if isinstance(entry.line, ValueLine) and entry.site.block:
                for place in drawn_on(entry.copy, entry.site.block):
                    places[place][0].append(name)
        for name, (copy, block) in self._checks.places.items():
            for place in drawn_on(copy, block):
                places[place][1].append(name)
        return places

    def _remark(self, copy: Copy, block: Block, line: RemarkLine) -> Remark:
        site = site_of(block, line.loop)
        checker = self._names.checker(copy, site)
        when = checker.optional_condition(line.when)
        condition = checker.condition(line.condition) if line.condition else when or n.Flag(True)
        return Remark(
            name=copy.prefix + line.name,
            label=line.label.text,
            block=block.id,
            group=copy.group,
            per=self._names.loops.per(copy, site) if line.loop else "",
            cites=cites_of(self._names.library, site, line),
            errata=errata_of(block, line.name),
            kind=line.kind,
            is_for_all_items=bool(line.loop),
            condition=condition,
            when=when if line.condition else None,
            excuses=n.names_in(*(checker.resolve(name).expr for name in line.excuses)),
        )
