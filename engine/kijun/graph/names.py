"""Gives every name that a calculation reaches its one input or value."""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass, replace

from kijun.graph import nodes as n
from kijun.graph.checker import Checker
from kijun.graph.copies import Copy, clash, same_input
from kijun.graph.definitions import require_options
from kijun.graph.heads import cite, head_fields, kind_of, options_of
from kijun.graph.library import Found, Library, Site, site_of
from kijun.graph.loops import Loops, enclosing
from kijun.graph.model import Quantity, Repeat
from kijun.graph.typed import Holder, Typed
from kijun.language.formulas import Name
from kijun.language.source import Span, TooLarge, error_at, problem_at
from kijun.language.statements import Apply, InputLine, ValueLine
from kijun.problems import KijunError, Problem, suggest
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
    siblings: Holder | None = None  # of a field: the other fields, which its range may name
    formula: n.Expr | None = None  # of a loop's variable

    @property
    def typed(self) -> Typed:
        ref = n.Ref(self.head.name)
        return replace(Typed.like(self.head, ref), lists=(ref,) if self.head.is_list else ())


class Names:
    def __init__(self, library: Library, top: Copy) -> None:
        self.library, self.top = library, top
        self.entries: dict[str, Entry] = {}
        self.pending: deque[str] = deque()
        self._joined: dict[tuple[Copy, Found, Site], Typed] = {}
        self.warnings: dict[Problem, None] = {}
        self.loops = Loops(self)
        self._typed_lists: dict[str, Holder] = {}

    def checker(self, copy: Copy, site: Site, siblings: Holder | None = None) -> Checker:
        def resolve(name: Name) -> Typed:
            return (siblings and siblings.find(name)) or self.resolve(copy, site, name)

        return Checker(resolve, lambda name: self.entries[name].is_input, warn=self._warn)

    def _warn(self, span: Span, cause: Text, mend: Text) -> None:
        if span.source.format > 1:
            raise error_at(span, cause, mend)
        self.warnings[problem_at(span, cause, mend)] = None

    def resolve(self, copy: Copy, site: Site, name: Name, skip: str = "") -> Typed:
        """`skip` is a loop that is looking for its own source, which may have its name."""
        first, *steps = (Name(name.span, step) for step in name.name.split("."))
        typed = self.loops.around(copy, site, first, skip) or self._outside_loops(copy, site, first, skip)
        if typed is None:
            raise self.library.unknown(site, first, self._loop_names(copy, site))
        repeats: list[str] = []
        for step in steps:
            if typed.holder is None:
                raise self.library.unknown(site, name)
            holder = typed.holder.extends(step) or typed.holder
            if (inner := holder.find(step)) is None:
                cause = Text(f"「{step.name}」という名前がありません。", f"Unknown name '{step.name}'.")
                raise error_at(name.span, cause, suggest(step.name, typed.holder.names))
            typed, repeats = inner, [*repeats, *filter(None, [holder.repeat])]
        if repeats and typed.holder:
            cause = Text(
                f"「{name.name}」は項目ごとにあり、1つに決まりません。", f"There is one '{name.name}' for each item."
            )
            raise error_at(
                name.span, cause, Text("その for each の下で使ってください。", "Use it under that 'for each'.")
            )
        for repeat in reversed(repeats):
            typed = typed.listed(n.Each(repeat, typed.expr))
        return typed

    def _outside_loops(self, copy: Copy, site: Site, name: Name, skip: str = "") -> Typed | None:
        return (name.name != skip and self.loops.holder(copy, site, name)) or self.declared(copy, site, name)

    def _loop_names(self, copy: Copy, site: Site) -> tuple[str, ...]:
        loops = (
            self.loops.holder(copy, site, Name(site.block.span, loop)) for loop in enclosing(site.loop) if site.block
        )
        return tuple(name for loop in loops if loop and loop.holder for name in loop.holder.names)

    def declared(self, copy: Copy, site: Site, name: Name) -> Typed | None:
        """The input, value or copy of this name."""
        found = self.library.find(site, name)
        if found is None or not isinstance(found.line, Apply):
            return self.of(copy, found, site) if found else None
        child = copy.child(found.site, found.line)
        inside = site_of(child.root)
        known = tuple(each for block in self.library.visible(child.root) for each in block.names)
        return Typed(n.Flag(True), holder=Holder(lambda last: self._outside_loops(child, inside, last), names=known))

    def enter(self, copy: Copy, site: Site, name: Name) -> tuple[Copy, Site, Name]:
        """Follows the dots of `x.y.shear` into the copy that holds `shear`, which keeps the names of its loops."""
        first = name.name.split(".")[0]
        declared = {*site.block.names, *(loop.name for loop in site.block.loops)} if site.block else set()
        loop = next((each for each in enclosing(site.loop) if f"{each}.{first}" in declared), "")
        *path, last = (f"{loop}.{name.name}" if loop else name.name).split(".")
        held = ""
        for step in path:
            found = self.library.find(site, Name(name.span, held + step))
            if found and isinstance(found.line, Apply):
                copy, held = copy.child(found.site, found.line), ""
                site = site_of(copy.root)
            elif self.library.loop(site, held + step):
                held += f"{step}."
            else:
                raise self.library.unknown(site, Name(name.span, step))
        return copy, site, Name(name.span, held + last)

    def label_of(self, node: n.Expr) -> Text | None:
        names = n.names_in(node) if isinstance(node, n.Ref | n.Each) else ()
        return self.entries[names[0]].head.label if names else None

    def of_item(self, copy: Copy, site: Site, line: InputLine | ValueLine, like: Typed | None = None) -> Typed:
        """A quantity that a loop gives its items: a field, or with `like`, a value that stands for that."""
        name = copy.prefix + line.name
        if name not in self.entries:
            entry = self._entry(copy, copy, site, line, is_input=like is None)
            if like:
                cites = entry.head.cites or ((cite(self.library, site.block),) if site.block else ())
                head = replace(entry.head, kind=like.kind, options=like.options, cites=cites)
                self.entries[name] = replace(entry, head=head, formula=like.expr)
        elif self.entries[name].line.span != line.span:
            raise clash(self.top.root, line, self.entries[name].line)
        return self.entries[name].typed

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
            in_loop = self.loops.around(copy.parent, copy.caller, Name(line.span, line.name))
            target = in_loop or self._input(home, copy.parent, found, copy.caller)
        else:
            entry = self._entry(home, copy, found.site, line, is_input=True)
            target = replace(entry.typed, holder=self._typed_list(entry))
        if home is not copy:
            return target
        if line.fields or target.holder:
            self._joined[key] = self._as_declared(target, home, found.site, line)
            return self._joined[key]
        # Remembered before its range is built, because two ranges may name each other.
        self._joined[key] = target = self._fitted(target, line)
        self._joined[key] = self._bounded(target, home, found.site, line)
        return self._joined[key]

    def _bound(self, copy: Copy, site: Site, line: InputLine) -> Typed:
        """An input that `with` fills: the caller's own quantity if it is just a name, else a value."""
        assert copy.parent and copy.caller
        formula = copy.bindings[line.name]
        if isinstance(formula, Name) and formula.name not in ("pi", *(option.name for option in line.options)):
            named = self.resolve(copy.parent, copy.caller, formula)
            if named.holder or isinstance(named.expr, n.Ref):
                return named
        return (self.entries.get(copy.prefix + line.name) or self._entry(copy, copy, site, line, is_input=False)).typed

    def _typed_list(self, entry: Entry) -> Holder | None:
        head, line = entry.head, entry.line
        if isinstance(line, InputLine) and line.fields and head.name not in self._typed_lists:
            members: dict[str, Typed] = {}
            holder = Holder(lambda name: members.get(name.name), head.name, names=tuple(f.name for f in line.fields))
            for field in line.fields:
                made = self._entry(
                    entry.copy, self.top, entry.site, replace(field, name=f"{head.name}.{field.name}"), is_input=True
                )
                self.entries[made.head.name] = replace(made, head=replace(made.head, per=head.name), siblings=holder)
                members[field.name] = made.typed
            self._typed_lists[head.name], self.loops.spans[head.name] = holder, line.span
            self.loops.repeats[head.name] = Repeat(
                name=head.name, label=head.label, block=head.block, cites=head.cites, kind="typed"
            )
        return self._typed_lists.get(head.name)

    def _as_declared(self, target: Typed, home: Copy, site: Site, line: InputLine) -> Typed:
        """A list of records, with the fields, ranges and defaults that this declaration asks of it."""
        given, own = target.holder, {field.name: field for field in line.fields}
        if not (given and given.repeat and own):
            raise self._misfit(target, line)
        if isinstance(target.expr, n.Ref) and self.entries[target.expr.name].line is line:
            return target
        fitted: dict[str, Typed] = {}

        def find(name: Name) -> Typed | None:
            if (field := own.get(name.name)) and field.name not in fitted:
                if found := given.find(name):
                    fitted[field.name] = self._fitted(found, field)
                    fitted[field.name] = self._bounded(fitted[field.name], home, site, field, holder)
                else:
                    fitted[field.name] = self._default(home, site, field, given.repeat)
            return fitted[name.name] if field else given.find(name)

        holder = Holder(find, given.repeat, names=tuple(own))
        return replace(target, holder=holder)

    def _default(self, home: Copy, site: Site, field: InputLine, repeat: str) -> Typed:
        if field.default is None:
            cause = Text(
                f"渡された並び「{repeat}」に「{field.name}」がありません。",
                f"The list '{repeat}' that fills this has no '{field.name}'.",
            )
            mend = Text(
                "その並びに同じ名前の項目か値を加えてください。", "Give that list a field or value of this name."
            )
            raise error_at(field.span, cause, mend, self.loops.spans[repeat])
        checker, options = self.checker(home, site), options_of(field)
        if kind_of(field) == "number":
            return Typed(checker.in_unit(field.default, field.unit), unit=field.unit)
        return replace(checker.single(field.default, options), options=options)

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
        site = replace(site, loop=line.loop) if line.loop else site
        per = self.loops.per(copy, site)
        if name in self.entries:  # its loop has just asked for it
            return self.entries[name]
        head = Quantity(name=name, per=per, **head_fields(self.library, site, line, copy.suffix, copy.group))
        self.entries[name] = Entry(head, home, site, line, is_input)
        self.pending.append(name)
        return self.entries[name]

    def _fitted(self, target: Typed, line: InputLine) -> Typed:
        shape = (target.kind, target.unit.dimension, bool(target.lists), bool(target.holder))
        if shape != (kind_of(line), line.unit.dimension, line.is_list, False):
            raise self._misfit(target, line)
        require_options(target.options, options_of(line), line.span)
        return replace(target, options=options_of(line))

    def _misfit(self, target: Typed, line: InputLine) -> KijunError:
        return error_at(
            line.span,
            Text(
                f"{self.top.root.public_name} で「{line.name}」に入る値は、種類か次元が違います。",
                f"What fills '{line.name}' in {self.top.root.public_name} is of another kind or dimension.",
            ),
            Text("単位をそろえるか、片方の名前を変えてください。", "Make the units agree, or rename one of them."),
            self.entries[target.expr.name].line.span if isinstance(target.expr, n.Ref) else None,
        )

    def _bounded(self, target: Typed, home: Copy, site: Site, line: InputLine, siblings: Holder | None = None) -> Typed:
        """Adds the range that this declaration asks for, where the quantity's own does not say the same."""
        ref = target.expr
        if not isinstance(ref, n.Ref):
            return target
        entry = self.entries[ref.name]
        own = entry.line.bounds if entry.is_input and isinstance(entry.line, InputLine) else ()
        comparable = entry.line.unit == line.unit and (entry.copy is home or not home.bindings)
        stated = {(b.op, b.limit.span.text) for b in own if comparable or b.limit.span.text == "0"}
        bounds = list(ref.bounds)
        for bound in line.bounds:
            if (bound.op, bound.limit.span.text) not in stated:
                limit = Typed(self.checker(home, site, siblings).in_unit(bound.limit, line.unit), unit=line.unit)
                bounds.append(n.Bound(bound.op, limit.to(target.unit, bound.span).expr))
        return replace(target, expr=replace(ref, bounds=tuple(dict.fromkeys(bounds))))
