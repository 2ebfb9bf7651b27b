"""Checks the kinds and dimensions in a formula, and builds its nodes."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import reduce

from kijun.graph import ambiguity, list_functions
from kijun.graph import nodes as n
from kijun.graph.functions import FUNCTIONS, GIVEN, NAMES, REDUCTIONS
from kijun.graph.typed import Typed, lists_of
from kijun.language import formulas as f
from kijun.language.habits import instead_of
from kijun.language.source import Span, error_at
from kijun.problems import suggest
from kijun.text import Text
from kijun.units import DATE, PURE, Unit, parse_unit

_HIGHEST_POWER = 24
_DAYS = parse_unit("day")


@dataclass(frozen=True)
class Checker:
    resolve: Callable[[f.Name], Typed]
    is_input: Callable[[str], bool]
    bare_units: Mapping[str, Unit] = field(default_factory=dict)  # names that an empirical formula reads as numbers
    warn: Callable[[Span, Text, Text], None] = lambda span, cause, mend: None  # of what could be read in two ways

    def single(self, formula: f.Formula, options: Sequence[n.Option] = ()) -> Typed:
        """A formula that gives one value for each member. `options` are the choices that it may name."""
        if isinstance(formula, f.Name) and (option := next((o for o in options if o.name == formula.name), None)):
            return Typed(option, "choice", options=(option,))
        typed = self.typed(formula)
        if typed.lists:
            cause = Text("この式は値の並びになります。", "This gives a list of values.")
            raise error_at(
                formula.span, cause, Text("sum( ) などでまとめてください。", "Reduce it with sum( ), min( ) or max( ).")
            )
        return typed

    def condition(self, formula: f.Formula) -> n.Expr:
        return self.single(formula).of_kind("yes/no", formula.span).expr

    def optional_condition(self, formula: f.Formula | None) -> n.Expr | None:
        return None if formula is None else self.condition(formula)

    def in_unit(self, formula: f.Formula, unit: Unit) -> n.Expr:
        """A number in `unit`, where a bare number is taken to be in it already."""
        typed = self.single(formula)
        return (
            self.converted(typed, formula, unit) if typed.bare is None or unit == DATE else typed.read_as(unit)
        ).expr

    def converted(self, typed: Typed, formula: f.Formula, unit: Unit) -> Typed:
        """`formula`, already checked as `typed`, in a unit that is asked of it."""
        result = typed.strictly_to(unit, formula.span)
        if not typed.unit:
            self._doubt(ambiguity.taken_as(unit, formula, self._unit_of))
        return result

    def _unit_of(self, name: f.Name) -> Unit:
        return self.typed(name).unit

    def _doubt(self, doubt: ambiguity.Doubt | None) -> None:
        if doubt:
            self.warn(*doubt)

    def aligned(self, formulas: Sequence[f.Formula], *, compared: bool = False) -> list[Typed]:
        """Numbers in one unit: that of the first which is not a constant."""
        return self._in_one_unit([self.number(formula) for formula in formulas], formulas, compared=compared)

    def _in_one_unit(
        self, typed: Sequence[Typed], formulas: Sequence[f.Formula], *, strict: bool = True, compared: bool = False
    ) -> list[Typed]:
        unit = min(typed, key=lambda each: (each.bare is not None, isinstance(each.expr, n.Number))).unit
        # A comparison is stated in a unit that someone wrote, not in one that a product happens to have.
        written = [each.unit for each in typed if isinstance(each.expr, n.Ref | n.Number) and each.unit]
        if compared and written and unit not in written and not unit.is_pure:
            unit = written[0]
        if not strict and unit.is_pure and any(not each.unit and each.bare != 0 for each in typed):
            scaled = next((each.unit for each in typed if each.unit.size != 1), PURE)
            for index, (each, formula) in enumerate(zip(typed, formulas, strict=True)):
                if not each.unit:
                    self._doubt(ambiguity.added_to(scaled, formula, self._unit_of, is_first=index == 0))
            unit = PURE
        return [self.converted(each, formula, unit) for each, formula in zip(typed, formulas, strict=True)]

    def number(self, formula: f.Formula) -> Typed:
        return self.typed(formula).of_kind("number", formula.span)

    def named(self, name: f.Name) -> Typed:
        """A name, which may be that of a copy or a list of records."""
        return self.resolve(name)

    def truth(self, formula: f.Formula) -> Typed:
        return self.typed(formula).of_kind("yes/no", formula.span)

    def typed(self, formula: f.Formula) -> Typed:
        match formula:
            case f.Literal(value=value, unit=unit):
                self._doubt(ambiguity.as_date(formula))
                number = n.Number(value, unit or PURE, formula.digits.text)
                return Typed(number, unit=unit or PURE, bare=value if unit is None else None)
            case f.Answer():
                return Typed(n.Flag(formula.value), "yes/no")
            case f.Name(name="pi"):
                return Typed(n.Number(math.pi, PURE, "pi"))
            case f.Name():
                typed, assumed = self.resolve(formula), self.bare_units.get(formula.name)
                if typed.holder:
                    raise list_functions.not_a_value(formula, typed.holder)
                return typed if assumed is None else typed.to(assumed, formula.span).read_as(PURE)
            case f.Bracketed(items=(inner,)):
                return self.typed(inner)
            case f.Prefix(op="not"):
                operand = self.truth(formula.operand)
                return Typed(n.Not(operand.expr), "yes/no", lists=operand.lists)
            case f.Prefix():
                return _negated(self.number(formula.operand))
            case f.Infix(op="and" | "or"):
                left, right = self.truth(formula.left), self.truth(formula.right)
                return Typed(n.Logic(formula.op, left.expr, right.expr), "yes/no", lists=lists_of(left, right))
            case f.Infix():
                return self._arithmetic(formula)
            case f.Chain():
                return self._chain(formula)
            case f.Is():
                subject = self.typed(formula.subject).of_kind("choice", formula.subject.span)
                test = n.IsOneOf(subject.expr, tuple(option_named(name, subject.options) for name in formula.options))
                return Typed(n.Not(test) if formula.negated else test, "yes/no", lists=subject.lists)
            case f.Function():
                return self._function(formula)
        cause = Text("これは式の中には書けません。", "This cannot stand inside a formula.")
        raise error_at(
            formula.span, cause, Text("数、名前か式を1つ書いてください。", "Write one number, name or formula.")
        )

    def _arithmetic(self, formula: f.Infix) -> Typed:
        left, right = self.number(formula.left), self.number(formula.right)
        if DATE in (left.unit, right.unit):
            return _with_dates(formula, left, right)
        if formula.op in "+-":
            left, right = self._in_one_unit((left, right), (formula.left, formula.right), strict=False)
            unit = left.unit
        elif formula.op == "^":
            right = right.to(PURE, formula.right.span)
            exponent = _fraction(formula.right)
            if exponent is None or abs(exponent) > _HIGHEST_POWER:
                left, exponent = left.to(PURE, formula.left.span), Fraction(1)
            unit = left.unit**exponent
        else:
            unit = left.unit * right.unit if formula.op == "*" else left.unit / right.unit
            if formula.op == "/":
                self._doubt(ambiguity.as_divisor(left.unit, formula.right))
        if any(abs(power) > _HIGHEST_POWER for _, power in unit.atoms):
            cause = Text("単位の次数が高すぎます。", "The unit is raised to too high a power.")
            raise error_at(formula.span, cause, Text("指数を確かめてください。", "Check the exponents."))
        result = Typed(n.Binary(formula.op, left.expr, right.expr), unit=unit, lists=lists_of(left, right))
        # m / cm is a plain ratio from here on.
        cancels = formula.op in "*/" and unit.is_pure and left.unit and right.unit
        return result.to(PURE, formula.span) if cancels else result

    def _chain(self, formula: f.Chain) -> Typed:
        tests: list[n.Expr] = []
        sides: list[Typed] = []
        for index, op in enumerate(formula.ops):
            pair = formula.operands[index : index + 2]
            left, right = self.aligned(pair, compared=True)
            tests.append(n.Compare(op, left.expr, right.expr, left.unit))
            sides += left, right
        return Typed(all_of(tests), "yes/no", lists=lists_of(*sides))

    def _function(self, formula: f.Function) -> Typed:
        name, arguments = formula.name, formula.arguments
        if name not in NAMES:
            cause = Text(f"関数「{name}」はありません。", f"Unknown function '{name}'.")
            multiply = Text("掛け算には * を書きます。", "Write * to multiply.")
            raise error_at(formula.span, cause, instead_of(name) or suggest(name, NAMES, multiply))
        row = None if name in REDUCTIONS and len(arguments) == 1 else FUNCTIONS.get(name)
        if (
            name in FUNCTIONS
            and FUNCTIONS[name].takes == "alike"
            and any(isinstance(each, f.Alternative) for each in arguments)
        ):
            return list_functions.extreme(self, formula)
        if row and row.takes == "alike":
            return _call(name, self.aligned(arguments))
        if row is None and name != GIVEN:
            return list_functions.checked(self, formula)
        list_functions.require_arguments(formula, row.arity if row else 1)
        if row is None:
            return self._given(arguments[0])
        first = self.number(arguments[0])
        if row.takes in ("any", "any, pure"):
            others = [self.number(each).to(PURE, each.span) for each in arguments[1:]]
            return replace(_call(name, [first, *others]), unit=first.unit**row.power)
        self._doubt(ambiguity.as_argument(row, arguments[0], first.unit, self.bare_units))
        return _call(name, [first.to(PURE, arguments[0].span)])

    def _given(self, argument: f.Formula) -> Typed:
        if not isinstance(argument, f.Name):
            cause = Text("given には入力の名前を書きます。", "'given' takes the name of an input.")
            raise error_at(argument.span, cause, Text("例: given(d_c)", "For example: given(d_c)"))
        typed = self.resolve(argument)
        given = self._is_given(typed.expr)
        return Typed(given, "yes/no", lists=(given,) if isinstance(given, n.Each) else ())

    def _is_given(self, node: n.Expr) -> n.Expr:
        if isinstance(node, n.Each):
            return n.Each(node.repeat, self._is_given(node.of))
        return n.Given(node.name, node.via) if isinstance(node, n.Ref) and self.is_input(node.name) else n.Flag(True)


def all_of(tests: Sequence[n.Expr]) -> n.Expr:
    return reduce(lambda left, right: n.Logic("and", left, right), tests) if tests else n.Flag(True)


def option_named(name: f.Formula, options: Sequence[n.Option]) -> n.Option:
    for option in options:
        if option.name == name.span.text:
            return option
    cause = Text(f"「{name.span.text}」という選択肢はありません。", f"'{name.span.text}' is not one of the options.")
    raise error_at(name.span, cause, suggest(name.span.text, (option.name for option in options)))


def _call(name: str, arguments: Sequence[Typed]) -> Typed:
    call = n.Call(name, tuple(each.expr for each in arguments))
    return Typed(call, unit=arguments[0].unit, lists=lists_of(*arguments))


def _with_dates(formula: f.Infix, left: Typed, right: Typed) -> Typed:
    is_span = formula.op == "-" and left.unit == right.unit
    other = right if left.unit == DATE else left
    is_shift = other.unit.dimension == _DAYS.dimension and (formula.op == "+" or (formula.op == "-" and other is right))
    if not (is_span or is_shift):
        cause = Text(
            "日付にできる計算は、日付どうしの差と、期間の加減だけです。",
            "A date can only be subtracted from a date, or moved by a time.",
        )
        raise error_at(
            formula.span,
            cause,
            Text("例: inspected - built、built + 28 [day]", "For example: inspected - built, or built + 28 [day]"),
        )
    sides = [each if each.unit == DATE else each.to(_DAYS, formula.span) for each in (left, right)]
    node = n.Binary(formula.op, sides[0].expr, sides[1].expr)
    return Typed(node, unit=_DAYS if is_span else DATE, lists=lists_of(left, right))


def _negated(operand: Typed) -> Typed:
    expr = operand.expr
    if isinstance(expr, n.Number) and expr.written[:1].isdigit():
        negative = n.Number(-expr.value, expr.unit, f"-{expr.written}")
        return replace(operand, expr=negative, bare=None if operand.bare is None else negative.value)
    return replace(operand, expr=n.Negate(expr), bare=None)


def _fraction(formula: f.Formula) -> Fraction | None:
    """An exponent that is known on loading: 2, -1, 0.5 or (1/3)."""
    match formula:
        case f.Literal(unit=None):
            return Fraction(formula.value).limit_denominator(1000)
        case f.Bracketed(items=(inner,)):
            return _fraction(inner)
        case f.Prefix(op="-") if (inner_value := _fraction(formula.operand)) is not None:
            return -inner_value
        case f.Infix(op="/") if (top := _fraction(formula.left)) is not None and (bottom := _fraction(formula.right)):
            return (top / bottom).limit_denominator(1000)
    return None
