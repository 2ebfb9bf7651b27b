"""Lists as values, and what reduces them. Each term stands in a table, on the line of its item."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

from kijun.evaluate.lists import MOST_ITEMS
from kijun.graph import nodes as n
from kijun.graph.functions import LIST_FUNCTIONS, REDUCTIONS
from kijun.text import Text
from kijun.workbook.arithmetic import compare
from kijun.workbook.formulas import Cell, Cells, Formula, all_of, block, choose, conjuncts, f, greatest, kept
from kijun.workbook.needs import Asked, Need
from kijun.workbook.orders import Listing, Order, no_items, of_cells
from kijun.workbook.place import Hand, Place
from kijun.workbook.rows import (
    ERROR,
    INCOMPLETE,
    NO_VALUE,
    OUT_OF_SCOPE,
    PLAIN,
    Line,
    Measure,
    Row,
    Term,
    first_fault,
    outcome,
    undecided,
)
from kijun.workbook.selections import case_rows

_TERM, _KEY, _QUALIFIES = Text("項", "Term"), Text("比べる値", "Key"), Text("該当", "Qualifies")


@dataclass(frozen=True)
class Abreast:
    """Lists that are run through side by side."""

    order: Order
    leaves: dict[n.Expr, Listing]
    code: Formula

    def hand(self, slot: int) -> Hand:
        return {node: partial(leaf.read, slot) for node, leaf in self.leaves.items()}


def listed(place: Place, node: n.Expr) -> Listing:
    """A list with every item in a cell."""
    if isinstance(node, n.Ref):
        return place.scope.followed(node.via).listed(node.name, place.asked)
    home = replace(place, scope=place.scope.host_of(node.repeat)) if isinstance(node, n.Each) else place
    return home.once(node, lambda own: held(own, items_of(own, node), _TERM, node))


def items_of(place: Place, node: n.Expr) -> Listing:
    """A list whose items may be worked out only as they are read."""
    match node:
        case n.Ref():
            return listed(place, node)
        case n.Each():
            return _each(place, node)
        case n.Map():
            order, code, lines, at = _terms(place, node)
            return Listing(order, lambda slot, asked: at(slot, asked).term(node.body), code, lines, place.scope)
        case n.ListCall():
            return _called(place, node)
        case n.Cases():
            rows = case_rows(place, node)
            place.rows.extend(rows)
            taken = [f("=", row.entry, 1) for row in rows]
            parts = [
                items_of(place.when(each), branch.result) for each, branch in zip(taken, node.branches, strict=True)
            ]
            return _joined(parts, Order(taken), undecided(Cells([row.entry for row in rows])))
    assert isinstance(node, n.OutOfScope), "the checker lets nothing else stand for a list"
    return no_items(OUT_OF_SCOPE)


def held(place: Place, items: Listing, label: Text, node: n.Expr | None, like: Row | None = None) -> Listing:
    """With a column for the items, unless they have one. With `like`, always, and under that row's heading."""
    if items.cells and not like:
        return items
    order, lines = items.order, lines_for(place, items.order, items)
    terms = [items.read(slot, place.asked.when(there)) for slot, there in enumerate(order.there)]
    is_in_cells = all(
        isinstance(term.value, Cell)
        and (isinstance(term.code, Cell) or term.code == 0)
        and set(conjuncts(there)) <= set(conjuncts(term.there))
        for term, there in zip(terms, order.there, strict=True)
    )
    if like or not is_in_cells:
        for slot, (line, there) in enumerate(zip(lines, order.there, strict=True)):
            row = place.on(line, there).row(
                like.label if like else _of(place, label), node, like.measure if like else _measure(place, node)
            )
            if like:
                row.name, row.cites, row.style = like.name, like.cites, "value"
            line.rows.append(row)
            terms[slot] = row.hold(terms[slot].value, terms[slot].whole_code)
    return of_cells(order, terms, kept(first_fault(items.code, order.worst(terms))), lines, place.scope)


def lines_for(place: Place, order: Order, *lists: Listing) -> Sequence[Line]:
    """Those that one of the lists has in this scope, or else new ones."""
    for each in lists:
        if each.home is place.scope and len(each.lines) >= len(order):
            return each.lines[: len(order)]
    memo = place.scope.memo
    if order not in memo:
        memo[place.label] = memo.get(place.label, 0) + 1
        memo[order] = place.lines((place.label, memo[place.label]), place.label, len(order))
    lines: list[Line] = memo[order]
    return lines


def abreast(place: Place, nodes: Sequence[n.Expr]) -> Abreast:
    leaves = {node: items_of(place, node) if _is_lazy(place, node) else listed(place, node) for node in nodes}
    if not leaves:
        return Abreast(Order([True]), {}, 0)
    first, *others = orders = list(dict.fromkeys(leaf.order for leaf in leaves.values()))
    unequal = greatest(*(choose(_same(other.count, first.count), 0, ERROR) for other in others))
    if others:
        leaves = {node: dense(place, leaf) for node, leaf in leaves.items()}
        orders = [leaf.order for leaf in leaves.values()]
    return Abreast(
        min(orders, key=len), leaves, first_fault(greatest(*(each.code for each in leaves.values())), unequal)
    )


def dense(place: Place, items: Listing, order: Order | None = None) -> Listing:
    """The same items in the first slots, in their order."""
    if items.order.is_dense:
        return items if order is None else replace(items, order=order, cells=None)
    need = Need()
    column = cache(lambda: held(replace(place, asked=Asked(need)), items, _TERM, None))
    codes = cache(lambda: block(column().read(slot, place.asked).code for slot in range(len(items.order))))

    def read(slot: int, asked: Asked) -> Term:
        need.readers.append(asked)
        at = items.order.slot_of(slot + 1)
        return Term(f("INDEX", column().values, at), f("IFERROR", f("INDEX", codes(), at), ERROR))

    return Listing(Order.first(items.order.count, len(items.order)) if order is None else order, read, items.code)


def room_for(place: Place, count: Formula, spare: int = 1) -> tuple[Order, Formula]:
    """Slots for as many items as the member has, and the code of a list that has outgrown them."""
    room = int(place.scope.work.sample(count)) + spare
    place.scope.work.grow(room)
    return Order.first(count, room), place.overflow(f(">", count, room))


def qualifying(order: Order, condition: n.Expr, at: Callable[[int], Place]) -> tuple[Order, Formula]:
    """The items for which a condition holds, and the code of one for which that is not known."""
    cells = []
    for place in map(at, range(len(order))):
        row = place.row(_of(place, _QUALIFIES), condition)
        row.entry.content = choose(place.there, outcome(place.term(condition)), 0)
        place.rows.append(row)
        cells.append(row.entry)
    return order.only([f("=", cell, 1) for cell in cells]), kept(undecided(Cells(cells))) if cells else 0


def reduce_term(place: Place, node: n.Reduce) -> Term:
    return place.once(node, lambda own: _reduced(own, node))


def nth_term(place: Place, node: n.Nth) -> Term:
    items, number = listed(place, node.of), place.term(node.number)
    is_held = all_of(f(">=", number.value, 1), f("<=", number.value, items.order.count), _is_whole(number.value))
    code = first_fault(greatest(items.code, number.whole_code), f("IF", is_held, 0, ERROR))
    return Term(f("INDEX", items.values, items.order.slot_of(number.value)) if len(items.order) else 0, code)


def _reduced(place: Place, node: n.Reduce) -> Term:
    row, (order, code, lines, at) = REDUCTIONS[node.function], _terms(place, node)
    if not row.joins:
        return Term(order.count, kept(code))
    none = 0 if row.of_none is not None else choose(_same(order.count, 0), INCOMPLETE, 0)
    if not len(order):
        return Term(row.kind == "number" and 0, kept(first_fault(code, none)))

    def column(label: Text, part: n.Expr, *, as_number: bool = False) -> Listing:
        def read(slot: int, asked: Asked) -> Term:
            term = at(slot, asked).term(part)
            return Term(choose(term.value, 1, 0), term.code) if as_number else term

        return held(place, Listing(order, read, 0, lines, place.scope), label, part)

    terms = column(_TERM, node.body, as_number=row.kind == "yes/no")
    keys = column(_KEY, node.key) if node.key else terms
    value: Formula = f(row.excel, keys.values)
    if node.key:
        best = keys.values
        if order.numbering:  # of those that tie, the first in the list's own order
            best = block(
                f("IF", f("EXACT", key, value), order.number(slot), NO_VALUE) for slot, key in enumerate(best.cells)
            )
            value = f("MIN", best)
        value = f("INDEX", terms.values, f("MATCH", value, best, 0))
    elif row.kind == "yes/no":
        value = f("=", value, 1)
    elif row.averages:
        value = f("/", value, order.count)
    return Term(value, kept(first_fault(code, greatest(terms.code, keys.code), none)))


def _terms(
    place: Place, node: n.Reduce | n.Map
) -> tuple[Order, Formula, Sequence[Line], Callable[[int, Asked], Place]]:
    """The items that count, the code of the lists, their lines, and the place of each."""
    lists = abreast(place, node.lists)
    order, code = lists.order, lists.code
    lines = lines_for(place, order, *reversed(lists.leaves.values()))

    def at(slot: int, asked: Asked) -> Place:
        return replace(place, asked=asked, hand=lists.hand(slot)).on(lines[slot], order.there[slot])

    if node.where:
        order, unknown = qualifying(order, node.where, lambda slot: at(slot, place.asked))
        code = first_fault(code, unknown)
    return order, code, lines, at


def _each(place: Place, node: n.Each) -> Listing:
    items = place.scope.items(node.repeat, place.asked)
    if _is_lazy(place, node):
        return Listing(
            items.order,
            lambda slot, asked: items.scopes[slot].place(asked).term(node.of),
            items.code,
            items.lines,
            items.home,
        )
    places = (
        scope.place(place.asked.when(there)) for scope, there in zip(items.scopes, items.order.there, strict=True)
    )
    return _joined([items_of(replace(each, label=place.label), node.of) for each in places], items.order, items.code)


def _joined(parts: Sequence[Listing], outer: Order, code: Formula = 0) -> Listing:
    """The parts end to end, as `outer` has them."""
    slots = [(at, slot) for at, part in enumerate(parts) for slot in range(len(part.order))]
    counts = cache(
        lambda: block(choose(there, part.order.count, 0) for there, part in zip(outer.there, parts, strict=True))
    )

    def number(index: int) -> Formula:
        at, slot = slots[index]
        before = f("SUMPRODUCT", f("*", f("<", outer.numbers, outer.number(at)), counts()))
        return f("+", before, parts[at].order.number(slot))

    there = [all_of(outer.there[at], parts[at].order.there[slot]) for at, slot in slots]
    order = Order(there, numbering=number if outer.numbering or any(part.order.numbering for part in parts) else None)
    codes = (choose(each, part.code, 0) for each, part in zip(outer.there, parts, strict=True) if part.code != 0)
    code = kept(first_fault(code, greatest(*codes)))
    return Listing(order, lambda index, asked: parts[slots[index][0]].read(slots[index][1], asked), code)


def _called(place: Place, node: n.ListCall) -> Listing:
    row = LIST_FUNCTIONS[node.function]
    if row.takes == "ends, count":
        return _evenly(place, *node.arguments)
    if row.takes == "lists":
        return _joined([_part_of_a_join(place, each) for each in node.arguments], Order([True] * len(node.arguments)))
    items = listed(place, node.arguments[0])
    if row.accumulates:
        items = held(place, dense(place, items), _TERM, None) if items.order.numbering else items
        cells = items.values.cells
        return replace(items, read=lambda slot, _: Term(f("SUM", Cells(cells[: slot + 1])), items.code), cells=None)
    assert row.sorts
    order = Order.first(items.order.count, len(items.order))
    rising = Listing(order, lambda slot, _: Term(f("SMALL", items.values, slot + 1), items.code), items.code)
    if not row.drops_repeats:
        return rising
    rising = held(place, rising, LIST_FUNCTIONS["sorted"].label, None)
    terms = [rising.read(slot, place.asked) for slot in range(len(order))]
    is_new = [
        kept(choose(term.sound, compare("!=", term.value, terms[slot - 1].value), False)) if slot else order.there[0]
        for slot, term in enumerate(terms)
    ]
    return replace(rising, order=Order(is_new), cells=None)


def _part_of_a_join(place: Place, node: n.Expr) -> Listing:
    if isinstance(node, n.Map) and not (node.lists or node.where):
        term = place.term(node.body)
        return Listing(Order([True]), lambda *_: term)
    return items_of(place, node)


def _evenly(place: Place, *nodes: n.Expr) -> Listing:
    low, high, parts = map(place.term, nodes)
    code = greatest(low.whole_code, high.whole_code, parts.whole_code)
    if isinstance(parts.value, int | float) and 1 <= parts.value < MOST_ITEMS and parts.value % 1 == 0:
        order = Order.first(int(parts.value) + 1, 0)
    else:
        is_valid = all_of(f(">=", parts.value, 1), f("<", parts.value, MOST_ITEMS), _is_whole(parts.value))
        code = Cell(first_fault(code, f("IF", is_valid, 0, ERROR)))
        order, overflow = room_for(place, Cell(f("IF", f("=", code, 0), f("+", parts.value, 1), 0)))
        code = first_fault(code, overflow)
    code = kept(code)

    def read(slot: int, _: Asked) -> Term:
        share = f("/", slot, parts.value)
        return Term(f("+", f("*", low.value, f("-", 1, share)), f("*", high.value, share)), code)

    return Listing(order, read, code)


def _is_lazy(place: Place, node: n.Expr) -> bool:
    """Whether it is one number of each item, which is worked out only for the items that are read."""
    if not isinstance(node, n.Each) or isinstance(node.of, n.Each):
        return False
    return not (isinstance(node.of, n.Ref) and place.scope.calculation.quantity(node.of.name).is_list)


def _measure(place: Place, node: n.Expr | None) -> Measure:
    """Known only of a term that is just a name."""
    while isinstance(node, n.Each):
        node = node.of
    quantity = place.scope.calculation.quantity(node.name) if isinstance(node, n.Ref) else None
    return Measure.of(quantity) if quantity and quantity.kind != "yes/no" else PLAIN


def _same(left: Formula, right: Formula) -> Formula:
    return left == right if isinstance(left, int) and isinstance(right, int) else f("=", left, right)


def _is_whole(number: Formula) -> Formula:
    return f("=", number, f("INT", number))


def _of(place: Place, label: Text) -> Text:
    return place.label + Text.same(": ") + label if place.label else label
