"""Gives every name that a calculation reaches its one input or value."""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass, replace

from kijun.graph import nodes as n
from kijun.graph.checker import Checker
from kijun.graph.copies import Copy, clash, same_input
from kijun.graph.definitions import require_options
from kijun.graph.heads import head_fields, kind_of, options_of
from kijun.graph.library import Found, Library, Site, site_of
from kijun.graph.model import Quantity
from kijun.graph.typed import Typed
from kijun.language.formulas import Name
from kijun.language.source import Span, TooLarge, error_at, problem_at
from kijun.language.statements import Apply, InputLine, ValueLine
from kijun.problems import Problem
from kijun.text import Text

MOST_QUANTITIES = 20_000


@dataclass(frozen=True)
class Entry:
    """A quantity whose name, kind and unit are settled; its formula or range is built later."""

    head: Quantity
    copy: Copy
    site: Site
    line: InputLine | ValueLine
    is_input: bool

    @property
    def typed(self) -> Typed:
        is_list = self.is_input and isinstance(self.line, InputLine) and self.line.is_list
        return replace(Typed.like(self.head, n.Ref(self.head.name)), lists=(self.head.name,) if is_list else ())


class Names:
    def __init__(self, library: Library, top: Copy) -> None:
        self.library, self.top = library, top
        self.entries: dict[str, Entry] = {}
        self.pending: deque[Entry] = deque()
        self._joined: dict[tuple[Copy, Found, Site], Typed] = {}
        self.warnings: dict[Problem, None] = {}

    def checker(self, copy: Copy, site: Site) -> Checker:
        return Checker(
            lambda name: self.resolve(copy, site, name), lambda name: self.entries[name].is_input, warn=self._warn
        )

    def _warn(self, span: Span, cause: Text, mend: Text) -> None:
        if span.source.format > 1:
            raise error_at(span, cause, mend)
        self.warnings[problem_at(span, cause, mend)] = None

    def resolve(self, copy: Copy, site: Site, name: Name) -> Typed:
        copy, site, name = self.enter(copy, site, name)
        found = self.library.find(site, name)
        if found is None:
            raise self.library.unknown(site, name)
        if isinstance(found.line, Apply):
            cause = Text(
                f"「{name.name}」は値ではなく、適用した条文の名前です。",
                f"'{name.name}' names a copy of a clause, not a value.",
            )
            raise error_at(name.span, cause, Text(f"{name.name}.値の名前 と書きます。", f"Write {name.name}.NAME"))
        return self.of(copy, found, site)

    def enter(self, copy: Copy, site: Site, name: Name) -> tuple[Copy, Site, Name]:
        """Follows the dots of `x.y.sigma` into the copy that holds `sigma`."""
        *path, last = name.name.split(".")
        for step in path:
            found = self.library.find(site, Name(name.span, step))
            if found is None or not isinstance(found.line, Apply):
                raise self.library.unknown(site, Name(name.span, step))
            copy = copy.child(found.site, found.line)
            site = site_of(copy.root)
        return copy, site, Name(name.span, last)

    def of(self, copy: Copy, found: Found, user: Site) -> Typed:
        line = found.line
        assert not isinstance(line, Apply)
        if isinstance(line, ValueLine):
            return self._entry(copy, copy, found.site, line, is_input=False).typed
        return self._input(copy, copy, found, user)

    def _input(self, home: Copy, copy: Copy, found: Found, user: Site) -> Typed:
        """What fills, within `copy`, an input that was declared in `home`."""
        line = found.line
        assert isinstance(line, InputLine)
        key = (home, found, user)
        if key in self._joined and home is copy:
            return self._joined[key]
        declared = copy.declaration(found, user)
        if declared != found:
            target = self._input(copy, copy, declared, declared.site)
        elif line.name in copy.bindings:
            target = self._bound(copy, found.site, line)
        elif supplier := copy.supplier(found, user):
            target = self.of(copy, supplier, user)
        elif copy.parent and copy.caller:
            target = self._input(home, copy.parent, found, copy.caller)
        else:
            target = self._entry(home, copy, found.site, line, is_input=True).typed
        if home is not copy:
            return target
        # Remembered before its range is built, because two ranges may name each other.
        self._joined[key] = target = self._fitted(target, line)
        self._joined[key] = self._bounded(target, home, found.site, line)
        return self._joined[key]

    def _bound(self, copy: Copy, site: Site, line: InputLine) -> Typed:
        """An input that `with` fills: the caller's own quantity if it is just a name, else a value."""
        assert copy.parent and copy.caller
        formula = copy.bindings[line.name]
        if isinstance(formula, Name) and formula.name not in ("pi", *(option.name for option in line.options)):
            return self.resolve(copy.parent, copy.caller, formula)
        return (self.entries.get(copy.prefix + line.name) or self._entry(copy, copy, site, line, is_input=False)).typed

    def _entry(self, home: Copy, copy: Copy, site: Site, line: InputLine | ValueLine, is_input: bool) -> Entry:
        name = copy.prefix + line.name
        if known := self.entries.get(name):
            is_same = known.line is line and (is_input or known.copy is copy)
            if is_same or (is_input and isinstance(line, InputLine) and same_input(known.line, line)):
                return known
            raise clash(self.top.root, line, known.line)
        if len(self.entries) >= MOST_QUANTITIES:
            cause = Text("計算に含まれる値が多すぎます。", "The calculation has too many values.")
            raise TooLarge(problem_at(self.top.root.span, cause, Text("計算を分けてください。", "Split it.")))
        head = Quantity(name=name, **head_fields(self.library, site, line, copy.suffix, copy.group))
        self.entries[name] = Entry(head, home, site, line, is_input)
        self.pending.append(self.entries[name])
        return self.entries[name]

    def _fitted(self, target: Typed, line: InputLine) -> Typed:
        assert isinstance(target.expr, n.Ref)
        other = self.entries[target.expr.name].line
        shape = (target.kind, target.unit.dimension, bool(target.lists))
        if shape != (kind_of(line), line.unit.dimension, line.is_list):
            raise error_at(
                line.span,
                Text(
                    f"{self.top.root.public_name} で「{line.name}」に入る値は、種類か次元が違います。",
                    f"What fills '{line.name}' in {self.top.root.public_name} is of another kind or dimension.",
                ),
                Text("単位をそろえるか、片方の名前を変えてください。", "Make the units agree, or rename one of them."),
                other.span,
            )
        require_options(target.options, options_of(line), line.span)
        return replace(target, options=options_of(line))

    def _bounded(self, target: Typed, home: Copy, site: Site, line: InputLine) -> Typed:
        """Adds the range that this declaration asks for, where the quantity's own does not say the same."""
        ref = target.expr
        assert isinstance(ref, n.Ref)
        entry = self.entries[ref.name]
        own = entry.line.bounds if entry.is_input and isinstance(entry.line, InputLine) else ()
        comparable = entry.line.unit == line.unit and (entry.copy is home or not home.bindings)
        stated = {(b.op, b.limit.span.text) for b in own if comparable or b.limit.span.text == "0"}
        bounds = list(ref.bounds)
        for bound in line.bounds:
            if (bound.op, bound.limit.span.text) not in stated:
                limit = Typed(self.checker(home, site).in_unit(bound.limit, line.unit), unit=line.unit)
                bounds.append(n.Bound(bound.op, limit.to(target.unit, bound.span).expr))
        return replace(target, expr=n.Ref(ref.name, tuple(dict.fromkeys(bounds))))
