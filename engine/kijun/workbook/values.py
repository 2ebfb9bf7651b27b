"""The names of a member, of an item or of a trial. A value's rows are made when it is first read, and so come after
those that it reads."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, assert_never

from kijun.graph import nodes as n
from kijun.graph.model import Calculation, Input, Repeat
from kijun.graph.ordering import repeat_step
from kijun.text import NO_TEXT, Text
from kijun.workbook.formulas import Formula, all_of, any_of, choose, f, kept
from kijun.workbook.inputs import is_typed, when_absent
from kijun.workbook.lists import Abreast, abreast, dense, held, qualifying, room_for
from kijun.workbook.needs import Asked, Need
from kijun.workbook.orders import Listing, Order, no_items
from kijun.workbook.origins import Turn
from kijun.workbook.place import Hand, Items, Place, Work
from kijun.workbook.records import Record
from kijun.workbook.rows import INCOMPLETE, Line, Row, Term, first_fault
from kijun.workbook.steps import list_row, value_row
from kijun.workbook.terms import term_of

_BAR_PARTS = {"bar_count": "count", "bar_size": "size", "bar_spacing": "spacing_mm", "bar_deformed": "deformed"}
_MOST_IN_A_SPARE_SLOT = 12  # values


@dataclass(eq=False)
class Values:
    calculation: Calculation
    work: Work
    rows: list[Row]
    outer: Values | None = None
    record: Record | None = None
    fixed: Mapping[str, Term] = field(default_factory=dict)
    style: str = "value"
    there: Formula = True
    path: str = ""
    key: tuple[Hashable, ...] = ()
    title: Text = NO_TEXT
    trail: tuple[Turn, ...] = ()
    unknown: str = ""  # of a trial
    repeat: str = ""  # of an item
    base: Values | None = None  # the item that it was drawn from
    hand: Hand = field(default_factory=dict)
    bars: Mapping[str, Row] = field(default_factory=dict)  # the fields of a group of bars
    is_candidate: bool = False  # not yet filtered or sorted, so it has no rows of its own
    memo: dict[Hashable, Any] = field(default_factory=dict)
    _made: dict[str, Row] = field(default_factory=dict)
    _lists: dict[str, Listing] = field(default_factory=dict)
    _items: dict[str, tuple[Need, Items, list[Values]]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.record:
            self.record.scope = self

    def place(self, asked: Asked) -> Place:
        return Place(self, self.rows, asked, self.there, bool(self.path), hand=self.hand)

    def term(self, place: Place, node: n.Expr) -> Term:
        return term_of(place, node)

    def followed(self, via: Sequence[str]) -> Values:
        scope = self
        for repeat in via:
            item = scope._nearest(lambda each: each.repeat == repeat)  # noqa: B023
            assert item.base
            scope = item.base
        return scope

    def read(self, name: str, asked: Asked) -> Term:
        owner = self._owner(name)
        if name in owner.fixed:
            return owner.fixed[name]
        if name in owner.bars:
            return owner.bars[name].term
        if owner.record and name in owner.record.quantities:
            return owner.record.read(name, asked)
        quantity = self.calculation.quantity(name)
        if isinstance(quantity, Input):
            return when_absent(quantity)
        if owner.is_candidate:
            return owner.place(asked).term(quantity.formula)
        if name not in owner._made:
            need = Need()
            place = replace(owner.place(Asked(need)), rows=[])
            if quantity.is_list:
                row, owner._lists[name] = list_row(place, quantity)
            else:
                row = value_row(place, quantity)
            row.need, row.style = need, owner.style
            owner._made[name] = row
            owner.rows += [*place.rows, row]
        owner._made[name].need.readers.append(asked)
        return owner._made[name].term

    def listed(self, name: str, asked: Asked) -> Listing:
        owner = self._owner(name)
        if owner.record and name in owner.record.quantities:
            return owner.record.listed(name, asked)
        self.read(name, asked)
        return owner._lists.get(name) or no_items(INCOMPLETE)

    def given(self, name: str) -> Formula:
        owner = self._owner(name)
        if name in owner.bars:
            return is_typed(owner.bars[name])
        return owner.record.given(name) if owner.record and name in owner.record.quantities else name in owner.fixed

    def needs(self, name: str) -> list[Need]:
        """Of the rows that have been made for a value, here or in the items below."""
        if name in self._made:
            return [self._made[name].need]
        if self.record and name in self.record.rows:
            return [self.record.rows[name].need]
        repeats = (
            each for each in self.calculation.lineage(self.calculation.quantity(name).per) if each in self._items
        )
        return [need for repeat in repeats for item in self._items[repeat][2] for need in item.needs(name)]

    def host_of(self, repeat: str) -> Values:
        per, values = self.calculation.repeats[repeat].per, self.calculation.values

        def hosts(scope: Values) -> bool:
            if scope.unknown:
                return per == values[scope.unknown].per and repeat in values[scope.unknown].through_repeats
            return per == scope.repeat

        return self._nearest(hosts)

    def items(self, repeat: str, asked: Asked) -> Items:
        host = self.host_of(repeat)
        if repeat not in host._items:
            need, declared = Need(), self.calculation.repeats[repeat]
            host._items[repeat] = (
                need,
                *host._made_items(declared, replace(host.place(Asked(need)), label=declared.label)),
            )
        host._items[repeat][0].readers.append(asked)
        return host._items[repeat][1]

    def trial(self, unknown: str, guess: Term, rows: list[Row], title: Text) -> Values:
        trail = (*self.trail, Turn(unknown, guess.value))
        trial = Values(self.calculation, self.work, rows, self, fixed={unknown: guess}, style="part", unknown=unknown)
        title = Text.join(filter(None, (self.title, title)), " › ", " › ")
        return replace(
            trial, there=self.there, path=self.path, key=(*self.key, unknown, title), title=title, trail=trail
        )

    def alone(self, calculation: Calculation, fixed: Mapping[str, Term]) -> Values:
        """Another calculation, with these inputs and its defaults."""
        trail = tuple(Turn(name, term.value) for name, term in fixed.items())
        return Values(calculation, self.work, [], fixed=fixed, style="part", key=(calculation.name,), trail=trail)

    def _nearest(self, fits: Callable[[Values], bool]) -> Values:
        scope = self
        while scope.outer and not fits(scope):
            scope = scope.outer
        return scope

    def _owner(self, name: str) -> Values:
        per, values = self.calculation.quantity(name).per, self.calculation.values
        return self._nearest(
            lambda scope: (
                name in scope.fixed
                or (
                    name in values[scope.unknown].through and per == values[scope.unknown].per
                    if scope.unknown
                    else per == scope.repeat
                )
            )
        )

    def _made_items(self, repeat: Repeat, place: Place) -> tuple[Items, list[Values]]:
        order, code, lines, brought = self._candidates(repeat, place)
        if lines is None:
            lines = place.lines(repeat.name, repeat.label, len(order))

        def item(slot: int, among: Order, *, is_candidate: bool = False) -> Values:
            own = brought(slot)
            own["hand"] = {**own.get("hand", {}), n.Position(): lambda _: Term(among.number(slot))}
            return Values(
                self.calculation,
                self.work,
                lines[slot].rows,
                self,
                there=all_of(self.there, among.there[slot]),
                path=f"{self.path}{slot + 1}.",
                key=(*self.key, repeat.name),
                title=Text.join(filter(None, (self.title, repeat.label)), " › ", " › "),
                trail=(*self.trail, Turn(repeat.name, among.number(slot), is_item=True)),
                repeat=repeat.name,
                is_candidate=is_candidate,
                **own,
            )

        def candidate(slot: int, among: Order, asked: Asked) -> Place:
            return item(slot, every, is_candidate=True).place(asked).on(lines[slot], among.there[slot])

        every = order
        if repeat.where:
            order, unknown = qualifying(every, repeat.where, lambda slot: candidate(slot, every, place.asked))
            code = first_fault(code, unknown)
        if key := repeat.order:
            among = order
            keys = Listing(among, lambda slot, asked: candidate(slot, among, asked).term(key), 0, lines, self)
            keys = held(place, keys, Text("並べ替える値", "Sorted by"), key)
            order, code = among.sorted_by(keys.values), first_fault(code, keys.code)
            for slot, line in enumerate(lines):
                place.on(line, order.there[slot]).part(Text("順番", "Number in order"), None, Term(order.number(slot)))
        slots: Sequence[int] = range(len(order))
        whole = order
        if repeat.where and _is_costly(place, repeat):
            slots = [slot for slot in slots if self.work.sample(order.there[slot])]
            if len(slots) < len(order):
                others = (there for slot, there in enumerate(order.there) if slot not in slots)
                order, code = order.within(slots), first_fault(code, place.overflow(any_of(*others)))
        scopes = [item(slot, whole) for slot in slots]
        return Items(order, scopes, kept(code), [lines[slot] for slot in slots], self), scopes

    def _candidates(
        self, repeat: Repeat, place: Place
    ) -> tuple[Order, Formula, Sequence[Line] | None, Callable[[int], dict[str, Any]]]:
        """The items before they are filtered, their code, their lines if they have some, and what each brings."""
        match repeat.kind:
            case "typed":
                record = self.record
                assert record
                typed, records = record.listed(repeat.name, place.asked), record.records[repeat.name]
                lines = record.lines[repeat.name] = place.lines(
                    repeat.name, repeat.label, len(records) + 1, is_typed=True
                )
                record.rows[repeat.name].table = self.work.tables[self.key, repeat.name]
                return typed.order, typed.code, lines[:-1], lambda slot: {"record": records[slot]}
            case "records":
                base = self.items(repeat.base, place.asked)
                adds_columns = base.home is self and repeat.name.endswith("[]")
                return (
                    base.order,
                    base.code,
                    base.lines if adds_columns else None,
                    lambda slot: {"base": base.scopes[slot]},
                )
            case "numbers":
                lists = _fitted(place, abreast(place, repeat.over), spare=0 if _is_costly(place, repeat) else 1)
                return lists.order, lists.code, None, lambda slot: {"hand": lists.hand(slot)}
            case "bars":
                owner = self.followed(repeat.bars.via)._owner(repeat.bars.name) if repeat.bars else None
                bars = owner.record.bars.get(repeat.bars.name) if repeat.bars and owner and owner.record else None
                if bars is None or repeat.bars is None:
                    return Order([]), 0, None, lambda _: {}
                code = choose(bars.is_written, place.when(bars.is_written).term(repeat.bars).code, 0)
                groups = [
                    {f"{repeat.name}.{name}": each[part] for name, part in _BAR_PARTS.items()} for each in bars.groups
                ]
                return Order([bars.is_written] * len(groups)), code, None, lambda slot: {"bars": groups[slot]}
            case _:
                assert_never(repeat.kind)


def _is_costly(place: Place, repeat: Repeat) -> bool:
    """Whether a spare slot would hold a whole calculation, or could not be used without a new search."""
    calculation, work = place.scope.calculation, place.scope.work
    if repeat.name not in work.costly:
        pers = (each.per for each in calculation.values.values() if each.per)
        count = sum(repeat.name in calculation.lineage(per) for per in pers)
        work.costly[repeat.name] = count > _MOST_IN_A_SPARE_SLOT or repeat_step(repeat.name) in work.searched
    return work.costly[repeat.name]


def _fitted(place: Place, lists: Abreast, spare: int) -> Abreast:
    """With the items moved up together, if that saves slots."""
    order = lists.order
    count = kept(choose(all_of(place.there, lists.code == 0 or f("=", lists.code, 0)), order.count, 0))
    if len(order) <= place.scope.work.sample(count) + 2 * spare:
        return lists
    order, overflow = room_for(place, count, spare)
    leaves = {node: dense(place, leaf, order) for node, leaf in lists.leaves.items()}
    return Abreast(order, leaves, first_fault(lists.code, overflow))
