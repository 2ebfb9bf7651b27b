"""The names that a `for each` adds: its own values, its variables, and the fields of the items that it runs over."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import fields, is_dataclass, replace
from typing import Any, Protocol

from kijun.graph import nodes as n
from kijun.graph.checker import Checker
from kijun.graph.copies import Copy
from kijun.graph.library import Library, Site, site_of
from kijun.graph.list_functions import require_list
from kijun.graph.model import Repeat
from kijun.graph.typed import Holder, Typed
from kijun.language.blocks import declared_twice
from kijun.language.formulas import Name, Words
from kijun.language.source import Span, error_at
from kijun.language.statements import Block, InputLine, Loop, ValueLine
from kijun.problems import KijunError
from kijun.text import Text
from kijun.units import PURE, parse_unit

POSITION = "position"
# What bar notation says, as the fields of a record.
BAR_FIELDS = {
    "bar_count": (Text("本数", "Number of bars"), PURE),
    "bar_size": (Text("鉄筋の呼び", "Bar size"), PURE),
    "bar_spacing": (Text("間隔", "Spacing"), parse_unit("mm")),
    "bar_deformed": (Text("異形棒鋼", "Deformed bar"), None),
}


class Resolves(Protocol):
    library: Library

    def checker(self, copy: Copy, site: Site) -> Checker: ...
    def resolve(self, copy: Copy, site: Site, name: Name, skip: str = "") -> Typed: ...
    def declared(self, copy: Copy, site: Site, name: Name) -> Typed | None: ...
    def label_of(self, node: n.Expr) -> Text | None: ...
    def of_item(self, copy: Copy, site: Site, line: InputLine | ValueLine, like: Typed | None = None) -> Typed: ...


def enclosing(loop: str) -> Iterator[str]:
    """A loop and those around it, nearest first."""
    while loop:
        yield loop
        loop = loop.rpartition(".")[0]


class Loops:
    def __init__(self, names: Resolves) -> None:
        self._names, self._library = names, names.library
        self.repeats: dict[str, Repeat] = {}
        self.spans: dict[str, Span] = {}
        self._lines: dict[str, Loop] = {}
        self._sources: dict[str, Typed] = {}
        self._drawn: dict[str, Callable[[Name], Typed | None]] = {}  # what its items bring with them

    def per(self, copy: Copy, site: Site) -> str:
        """The innermost repeat around a place."""
        if site.loop:
            return self._repeat(copy, site, site.loop)
        return self.per(copy.parent, copy.caller) if copy.parent and copy.caller else ""

    def around(self, copy: Copy, site: Site, name: Name, skip: str = "") -> Typed | None:
        """What the loops around a place mean by a name."""
        found = (self._within(copy, site, loop, name, skip) for loop in enclosing(site.loop))
        return next(filter(None, found), None)

    def holder(self, copy: Copy, site: Site, name: Name) -> Typed | None:
        """The items of the loop of this name, if there is one."""
        if not (found := self._library.loop(site, name.name)):
            return None
        loop, repeat = found[1], self._repeat(copy, site, name.name)
        applied = self._names.declared(copy, site, name) if loop.is_named else None
        source = self._sources.get(repeat)
        base = source.holder if source else None

        def find(last: Name) -> Typed | None:
            own = self._within(copy, site, loop.name, last, drawn=False)
            in_copy = applied.holder.find(last) if applied and applied.holder and not own else None
            return own or in_copy or self._drawn[repeat](last)

        def extends(last: Name) -> Holder | None:
            is_plain = base and not loop.is_named and not self._within(copy, site, loop.name, last, drawn=False)
            return (base.extends(last) or base) if base and is_plain else None

        own = [line.name.rpartition(".")[2] for line in found[0].values if line.loop == loop.name]
        known = (*own, *(each.name for each, _ in loop.numbers), *(base.names if base else ()))
        known += applied.holder.names if applied and applied.holder else ()
        whole = source.expr if source and not loop.is_named else n.Flag(True)
        return Typed(whole, holder=Holder(find, repeat, extends, known))

    def _within(
        self, copy: Copy, site: Site, loop: str, name: Name, skip: str = "", *, drawn: bool = True
    ) -> Typed | None:
        full = Name(name.span, f"{loop}.{name.name}")
        if own := (full.name != skip and self.holder(copy, site, full)) or self._names.declared(copy, site, full):
            return own
        repeat = self._repeat(copy, site, loop)
        source = self._sources.get(repeat)
        is_variable = any(each.name == name.name for each, _ in self._lines[repeat].numbers)
        # Each list numbers its own items, unless the rules have taken the word for something else.
        is_taken = is_variable or (source and source.holder and name.name in source.holder.names)
        if name.name == POSITION and not is_taken:
            line = ValueLine(
                span=self.spans[repeat],
                name=full.name,
                loop=loop,
                label=_words(Text("番号", "Number"), name.span),
                unit=PURE,
                symbol="No.",
            )
            return self._names.of_item(copy, replace(site, loop=loop), line, Typed(n.Position()))
        return self._drawn[repeat](name) if drawn or is_variable else None

    def _repeat(self, copy: Copy, site: Site, loop_name: str) -> str:
        found = self._library.loop(site, loop_name)
        assert found
        block, loop = found
        name = copy.prefix + loop.name + ("" if loop.is_named else "[]")
        if name not in self._lines and name not in self.repeats:
            self._lines[name], self.spans[name] = loop, loop.span
            try:
                self._build(name, copy, block, loop)
            except KijunError:
                del self._lines[name]
                self._drawn.pop(name, None)
                self.repeats.pop(name, None)
                raise
        elif loop.is_named and self._lines.get(name) is not loop:
            raise KijunError(declared_twice(loop.name, loop.span, self.spans[name]))
        elif name not in self._drawn:
            cause = Text(
                f"並び「{loop.name}」が自分自身から作られています。", f"The list '{loop.name}' is made from itself."
            )
            raise error_at(loop.span, cause, Text("別の並びから作ってください。", "Make it from another list."))
        return name

    def _build(self, name: str, copy: Copy, block: Block, loop: Loop) -> None:
        outside, inside = site_of(block, loop.loop), site_of(block, loop.name)
        label = loop.label.text if loop.label else Text.same(loop.name.rpartition(".")[2])
        repeat = Repeat(
            name=name, label=label, block=block.id, group=copy.group, per=self.per(copy, outside), kind="numbers"
        )
        members: dict[str, Typed] = {}
        if loop.records:
            source = self._sources[name] = self._names.resolve(copy, outside, loop.records, skip=loop.name)
            base = _records(source, loop.records)
            self._drawn[name] = lambda last: _through(name, base.find(last))
            repeat = replace(
                repeat, kind="records", base=base.repeat, label=label if loop.label else self.repeats[base.repeat].label
            )
        elif loop.bars:
            ref = self._names.checker(copy, outside).single(loop.bars).expr
            self._drawn[name] = lambda last: members.get(last.name)
            repeat = replace(repeat, kind="bars", bars=replace(ref, bounds=()) if isinstance(ref, n.Ref) else None)
            for field, (words, unit) in BAR_FIELDS.items():
                line = InputLine(
                    span=loop.span,
                    name=f"{loop.name}.{field}",
                    loop=loop.name,
                    label=_words(words, loop.span),
                    unit=unit or PURE,
                    is_flag=unit is None,
                    role="input",
                )
                members[field] = self._names.of_item(copy, inside, line)
        else:
            checker = self._names.checker(copy, outside)
            lists = [require_list(checker.typed(formula), formula, "for each") for _, formula in loop.numbers]
            self._drawn[name] = lambda last: members.get(last.name)
            for (variable, _), items in zip(loop.numbers, lists, strict=True):
                words = self._label(block, loop, variable, items)
                value = ValueLine(
                    span=variable.span,
                    name=f"{loop.name}.{variable.name}",
                    loop=loop.name,
                    label=_words(words, variable.span),
                    unit=items.unit,
                )
                members[variable.name] = self._names.of_item(copy, inside, value, replace(items, expr=items.as_list))
            repeat = replace(
                repeat,
                over=tuple(items.as_list for items in lists),
                variables=n.names_in(*(each.expr for each in members.values())),
            )
        self.repeats[name], checker = repeat, self._names.checker(copy, inside)
        order = checker.single(loop.order).of_kind("number", loop.order.span).expr if loop.order else None
        self.repeats[name] = replace(repeat, where=checker.optional_condition(loop.where), order=order)

    def _label(self, block: Block, loop: Loop, variable: Name, items: Typed) -> Text:
        """That of the input which the variable fills, or else that of its list."""
        for apply in (each for each in block.applies if each.loop == loop.name):
            found = self._library.find(site_of(self._library.named_block(apply.block, block.pack)), variable)
            if found and isinstance(found.line, InputLine):
                return found.line.label.text
        return self._names.label_of(items.expr) or Text.same(variable.name)


def _words(text: Text, span: Span) -> Words:
    return Words(text, span, span)


def _records(source: Typed, name: Name) -> Holder:
    if source.holder is None or not source.holder.repeat:
        cause = Text(f"「{name.name}」は項目の並びではありません。", f"'{name.name}' is not a list of records.")
        form = f"for each x in {name.name} as NAME"
        raise error_at(
            name.span, cause, Text(f"数の並びなら {form} と書きます。", f"For a list of numbers, write: {form}")
        )
    return source.holder


def _through(repeat: str, typed: Typed | None) -> Typed | None:
    """What is valid for an item, made valid for the item of `repeat` that was drawn from it."""
    if typed is None or (typed.holder and typed.holder.repeat):
        return None
    if holder := typed.holder:
        return replace(typed, holder=replace(holder, find=lambda name: _through(repeat, holder.find(name))))

    def led(part: Any) -> Any:
        if isinstance(part, tuple):
            return tuple(map(led, part))
        if isinstance(part, n.Each) or not is_dataclass(part) or type(part).__module__ != n.__name__:
            return part
        changed = {slot.name: led(getattr(part, slot.name)) for slot in fields(part)}
        node: Any = part
        return replace(node, **changed | ({"via": (repeat, *node.via)} if "via" in changed else {}))

    return replace(typed, expr=led(typed.expr), lists=led(typed.lists))
