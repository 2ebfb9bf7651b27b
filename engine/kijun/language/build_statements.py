"""Turns lark's tree for one statement into syntax. What is indented under it is added by `blocks`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from lark import Token

from kijun.language import formulas as f
from kijun.language import statements as s
from kijun.language.build_formulas import FormulaBuilder, WrittenUnit, unquote
from kijun.language.loops import named_loop, read_loop
from kijun.language.notes import Note, read_origin
from kijun.language.parser import parse_tree
from kijun.language.source import Span, error_at
from kijun.text import Text
from kijun.units import DATE, PURE, Unit

_RESERVED = {
    "id", "case", "calc", "status", "waive", "pi", "yes", "no", "not", "and", "or", "is", "when", "otherwise",
    "between", "with", "solve", "out", "any", "one",
}  # fmt: skip
_BEYOND = ("held", "extended", "out of scope")


class Part(NamedTuple):
    """A statement that only fills in part of the one above it."""

    keyword: str
    content: list[Any]


def parse_statement(span: Span, start: str) -> Any:
    return _StatementBuilder(span).built(parse_tree(span, start))


def _new_name(name: f.Name) -> str:
    if name.name in _RESERVED or "." in name.name:
        raise error_at(
            name.span,
            Text(f"「{name.name}」は名前に使えません。", f"'{name.name}' is not available as a name."),
            Text("点を含まない別の名前にしてください。", "Choose another name, without a dot."),
        )
    return name.name


class _StatementBuilder(FormulaBuilder):
    def unnamed(self, rule: str, parts: list[Any]) -> Any:
        if rule in ("names", "refs", "keys", "notes", "orders", "order", "bindings", "binding"):
            return super().unnamed(rule, parts)
        return Part(rule, parts)

    def note(self, word: f.Name, argument: Token | f.Name | None = None) -> Note:
        if isinstance(argument, Token):
            return Note(word, f.Name(self.at(argument), unquote(argument) if argument[0] == '"' else str(argument)))
        return Note(word, argument)

    def origin(self, notes: tuple[Note, ...]) -> s.Origin:
        return read_origin(self.span, notes)

    def declaration(self, name: f.Name, unit: WrittenUnit | None, *rest: Any) -> s.InputLine:
        *modifiers, label = rest
        return s.InputLine(
            span=name.span,
            name=_new_name(name),
            label=label,
            unit=_unit_of(unit, modifiers),
            role="input",
            bounds=tuple(part for part in modifiers if isinstance(part, s.Limit)),
            default=next((part.content[0] for part in modifiers if isinstance(part, Part)), None),
            is_flag="yes/no" in modifiers,
            is_list="list" in modifiers,
            is_ordered="ordered" in modifiers,
            is_whole="whole" in modifiers,
        )

    def plain_input(self, line: s.InputLine) -> s.InputLine:
        return line

    def decide(self, line: s.InputLine) -> s.InputLine:
        return _left_to_the_engineer(line, "decide")

    def supply(self, line: s.InputLine) -> s.InputLine:
        return _left_to_the_engineer(line, "supply")

    def confirm(self, name: f.Name, label: f.Words, when: f.Formula | None) -> s.CheckLine:
        return s.CheckLine(
            span=name.span, name=_new_name(name), label=label, condition=name, when=when, is_confirmation=True
        )

    def value(self, name: f.Name, unit: WrittenUnit | None, flag: Token | None, label: f.Words) -> s.ValueLine:
        return s.ValueLine(
            span=name.span, name=_new_name(name), label=label, unit=_unit_of(unit, [flag]), is_flag=flag == "yes/no"
        )

    def value_or_list(
        self,
        name: f.Name,
        unit: WrittenUnit | None,
        flag: Token | None,
        listed: Token | None,
        label: f.Words,
        here: Part | None,
    ) -> s.ValueLine:
        cases = tuple(s.Case(span=result.span, result=result, when=None) for result in (here.content if here else ()))
        return replace(self.value(name, unit, flag, label), is_list=bool(listed), cases=cases)

    def require(self, name: f.Name, label: f.Words, condition: f.Formula, when: f.Formula | None) -> s.RemarkLine:
        return s.RemarkLine(
            span=name.span, kind="require", name=_new_name(name), label=label, condition=condition, when=when
        )

    def notice(self, name: f.Name, label: f.Words, when: f.Formula) -> s.RemarkLine:
        return s.RemarkLine(span=name.span, kind="notice", name=_new_name(name), label=label, condition=None, when=when)

    def omits(self, label: f.Words, when: f.Formula | None) -> s.RemarkLine:
        return s.RemarkLine(span=self.span, kind="omits", name="", label=label, condition=None, when=when)

    def direction(self, word: Token, names: tuple[f.Name, ...], when: f.Formula | None) -> s.DirectionLine:
        return s.DirectionLine(span=self.span, harms=word == "harms", names=names, when=when)

    def heading(self, word: Token, label: f.Words, names: tuple[f.Name, ...]) -> s.Heading:
        return s.Heading(span=self.span, kind=str(word), label=label, names=names)

    def results_when(self, names: tuple[f.Name, ...], when: f.Formula) -> Part:
        return Part("conditional_results", [tuple((name, when) for name in names)])

    def shows(self, names: tuple[f.Name, ...], when: f.Formula | None) -> s.Shows:
        return s.Shows(span=self.span, names=names, when=when)

    def loop(self, *parts: Part) -> s.Loop:
        return read_loop(self.span, parts)

    def for_each(self, loop: s.Loop, name: f.Name | None, label: f.Words | None) -> s.Loop:
        return named_loop(loop, _new_name(name) if name else None, label)

    def apply_each(
        self,
        block: f.Name,
        name: f.Name,
        label: f.Words | None,
        loop: s.Loop | None,
        bindings: tuple[tuple[f.Name, f.Formula], ...] | None,
    ) -> s.Apply | Part:
        apply = self.apply(block, name, label, bindings)
        return Part("apply_each", [named_loop(loop, apply.name, label), apply]) if loop else apply

    def scope(self, condition: f.Formula, label: f.Words) -> s.Scope:
        return s.Scope(span=self.span, condition=condition, label=label)

    def check(self, name: f.Name, label: f.Words, condition: f.Formula, when: f.Formula | None) -> s.CheckLine:
        return s.CheckLine(span=name.span, name=_new_name(name), label=label, condition=condition, when=when)

    def performs(self, names: tuple[f.Name, ...], when: f.Formula | None) -> s.Performs:
        return s.Performs(span=self.span, names=names, when=when)

    def step(self, op: Token, operand: f.Formula) -> s.Limit:
        return s.Limit(span=self.at(op).to(operand.span), op=str(op), limit=operand)

    def amend(
        self,
        targets: tuple[f.Name, ...],
        of: f.Name | None,
        orders: tuple[tuple[Token, tuple[f.Name, ...]], ...],
        label: f.Words | None,
        when: f.Formula | None,
        change: s.Limit,
    ) -> s.Amend:
        return s.Amend(
            span=self.span,
            targets=targets,
            of=of,
            before=tuple(name for side, names in orders if side == "before" for name in names),
            after=tuple(name for side, names in orders if side == "after" for name in names),
            label=label,
            when=when,
            op=change.op,
            operand=change.limit,
        )

    def apply(
        self, block: f.Name, name: f.Name, label: f.Words | None, bindings: tuple[tuple[f.Name, f.Formula], ...] | None
    ) -> s.Apply:
        return s.Apply(span=name.span, block=block, name=_new_name(name), label=label, bindings=bindings or ())

    def derived(self, *parts: Any) -> s.Derived:
        *numbers, reason = parts
        values = tuple(part.value for number in numbers for part in number.walk() if isinstance(part, f.Literal))
        return s.Derived(span=self.span, numbers=values, reason=reason.text)

    def option(self, name: f.Name, label: f.Words) -> s.OptionLine:
        return s.OptionLine(span=name.span, name=_new_name(name), label=label)

    def bars(
        self,
        function: f.Name,
        value: f.Name | None,
        clause: f.Name | None,
        over: f.Formula | None,
        source: f.Name | None,
    ) -> s.Bars:
        return s.Bars(span=self.span, function=function, value=value, clause=clause, over=over, source=source)

    def topic(self, name: f.Name, label: f.Words | None) -> s.Topic:
        return s.Topic(span=self.span, name=name.name, label=label)

    def empirical(self, *assumed: Part) -> s.Empirical:
        return s.Empirical(span=self.span, units=tuple((part.content[0], part.content[1][0]) for part in assumed))

    def case(self, result: f.Formula, when: f.Formula | Token | None) -> s.Case:
        return s.Case(span=self.span, result=result, when=when if isinstance(when, f.Formula) else None)

    def key(self, subject: f.Formula, unit: WrittenUnit | None, how: s.Interpolation | None = None) -> s.TableKey:
        return s.TableKey(span=subject.span, subject=subject, unit=unit[0] if unit else None, interpolation=how)

    def interpolation(self, word: Token, *parts: Part | Token) -> s.Interpolation:
        span = self.at(word).to(self.at(parts[-1] if parts and isinstance(parts[-1], Token) else word))
        stated = [
            (side, first.name if isinstance(first, f.Name) else "out of scope")
            for first, *_, where in (part.content for part in parts if isinstance(part, Part))
            for side in (("below", "above") if where.name == "outside" else (where.name,))
        ]
        if sorted(side for side, _ in stated) != ["above", "below"] or any(how not in _BEYOND for _, how in stated):
            cause = Text(
                "表の範囲の外での扱いを、両側について書きます。", "Say what the table gives beyond each of its ends."
            )
            forms = "interpolated (held outside) / interpolated (extended below, out of scope above)"
            raise error_at(span, cause, Text(f"書き方の例: {forms}", f"Write it like: {forms}"))
        return s.Interpolation(span=span, **dict(stated))

    def catalogue(self, name: f.Name, label: f.Words) -> Part:
        _new_name(name)
        return Part("catalogue", [name, label])

    def entry_cell(self, name: f.Name, label: f.Words | None) -> s.OptionLine:
        return self.option(name, label or f.Words(Text.same(name.name), name.span, name.span))

    def table(self, by: tuple[s.TableKey, ...], across: s.TableKey | None) -> s.Table:
        return s.Table(span=self.span, by=by, across=across)

    def key_cell(self, *parts: s.Limit | f.Formula) -> s.KeyCell:
        return s.KeyCell(
            span=self.span,
            values=tuple(part for part in parts if isinstance(part, f.Formula)),
            band=tuple(part for part in parts if isinstance(part, s.Limit)),
        )

    def expect_value(self, name: f.Name, value: f.Formula, within: f.Formula | None) -> s.Expectation:
        return s.Expectation(span=name.span.to((within or value).span), name=name, value=value, within=within)

    def expect_status(self, name: f.Name, status: f.Name) -> s.Expectation:
        return s.Expectation(span=name.span.to(status.span), name=name, status=status)

    def shape(self, kind: f.Name, *rest: Any) -> s.DrawLine:
        return s.DrawLine(span=self.span, kind=kind, arguments=rest[:-1], when=rest[-1])

    def plot(self, word: Token, *rest: Any) -> s.DrawLine:
        return s.DrawLine(span=self.span, kind=f.Name(self.at(word), "plot"), arguments=rest[:-1], when=rest[-1])


def _unit_of(unit: WrittenUnit | None, modifiers: Sequence[object]) -> Unit:
    if unit and "date" in modifiers:
        raise error_at(
            unit[1], Text("日付に単位はありません。", "A date has no unit."), Text("消してください。", "Remove it.")
        )
    return DATE if "date" in modifiers else unit[0] if unit else PURE


def _left_to_the_engineer(line: s.InputLine, role: str) -> s.InputLine:
    if line.default is not None:
        raise error_at(
            line.default.span,
            Text("技術者が決める値に既定値は置けません。", "A value left to the engineer cannot have a default."),
            Text("default を消してください。", "Remove the default."),
        )
    return replace(line, role=role)
