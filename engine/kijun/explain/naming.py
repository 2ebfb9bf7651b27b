"""What stands for each input and value in print."""

from __future__ import annotations

import re
from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass, field, replace

from kijun.evaluate.steps import Result
from kijun.explain import notation as m
from kijun.explain.rounding import FIGURES, rounded
from kijun.graph.model import Calculation, Input, Quantity
from kijun.graph.nodes import Option
from kijun.text import Text

YES, NO = Text("はい", "yes"), Text("いいえ", "no")
_HINT = re.compile(r"（[^（）]*）$| \([^()]*\)$")
_NONE = Text("なし", "none")
_MOST_ITEMS = 200
_SHORTENINGS = (slice(0), slice(1), slice(-1, None), slice(2), slice(None))  # which of the copies' names are kept


@dataclass(frozen=True)
class Naming:
    calculation: Calculation
    origins: Mapping[str, str] = field(default_factory=dict)  # for a value that is not printed, the one that it repeats
    symbols: Mapping[str, str] = field(default_factory=dict)  # where shorter than declared
    by_name: bool = False  # as in the rules and on the command line: sigma_ca

    def origin(self, name: str) -> str:
        return self.origins.get(name, name)

    def symbol(self, name: str) -> str:
        name = self.origin(name)
        return name if self.by_name else self.symbols.get(name) or self.calculation.quantity(name).symbol

    def of(self, name: str) -> m.Math:
        """A number goes by its symbol; an answer or a choice by its label."""
        name = self.origin(name)
        quantity = self.calculation.quantity(name)
        if self.by_name or (quantity.kind == "number" and not (isinstance(quantity, Input) and quantity.fields)):
            return m.Symbol(self.symbol(name), name)
        return m.Words(quantity.label, name)

    def stage(self, name: str, number: int) -> m.Math:
        """A value that is still to be amended."""
        return replace(stage, name="") if isinstance(stage := self.indexed(name, str(number)), m.Symbol) else stage

    def indexed(self, name: str, index: str) -> m.Math:
        symbol = self.symbol(name)
        if self.calculation.quantity(name).kind != "number":
            return self.of(name)
        return m.Symbol(f"{symbol}_{index}" if self.by_name else _subscripted(symbol, index), self.origin(name))


def short_symbols(quantities: Iterable[Quantity], per: str, shared: Container[str] = ()) -> dict[str, str]:
    """σ_c for σ_c,mid: a copy's name stays in a subscript only where it tells two of `quantities` apart.

    One that is `shared` stands for its like in other copies too, and so names none.
    """
    alike: dict[str, list[tuple[Quantity, tuple[str, ...]]]] = {}
    for quantity in (each for each in quantities if each.kind == "number"):
        bare, copies = quantity.symbol, tuple[str, ...]()
        for copy in reversed(quantity.name.split(".")[:-1]):
            if bare.endswith((f",{copy}", f"_{copy}")):
                bare, copies = bare[: -len(copy) - 1], (copy, *copies)
        alike.setdefault(bare, []).append((quantity, () if quantity.name in shared else copies))
    symbols: dict[str, str] = {}
    for bare, named in alike.items():
        kinds = {copies for _, copies in named}
        kept = next(part for part in _SHORTENINGS if len({each[part] for each in kinds}) == len(kinds))
        same: dict[tuple[str, str], list[Quantity]] = {}
        for quantity, copies in named:
            same.setdefault((_subscripted(bare, ",".join(copies[kept])), quantity.per), []).append(quantity)
        for (symbol, their_per), sharing in same.items():
            # Values that the rules give one symbol are numbered, but for an input or else the last of them.
            plain = sharing[0] if isinstance(sharing[0], Input) else sharing[-1]
            others = enumerate((each for each in sharing if each is not plain), 1)
            symbols |= {plain.name: symbol} | {
                each.name: _subscripted(symbol, str(at) * (their_per == per)) for at, each in others
            }
    return symbols


def _subscripted(symbol: str, index: str) -> str:
    return f"{symbol}{',' if '_' in symbol else '_'}{index}" if index else symbol


def brief(label: Text) -> Text:
    """Without the hints in brackets that help to fill in a form."""
    return Text(*(_HINT.sub("", words) or words for words in (label.ja, label.en)))


def result_math(result: Result, name: str = "", figures: int = FIGURES, is_result: bool = False) -> m.Math:
    """A number, an answer, an option or a list, without its unit."""
    if result is None:
        return m.DASH
    if isinstance(result, bool | Option):
        return m.Words(result.label if isinstance(result, Option) else YES if result else NO, name, is_result)
    if isinstance(result, tuple | Mapping):
        items = list(result.values() if isinstance(result, Mapping) else result)
        shown = [result_math(item, name, figures) for item in items[:_MOST_ITEMS]]
        shown = [m.Fenced(each) if isinstance(each, m.Row) else each for each in shown]
        more = Text(f"… 全{len(items)}項", f"… {len(items)} in all")
        return m.joined([*shown, *[m.Words(more)] * (len(items) > _MOST_ITEMS)], m.SEMICOLON) or m.Words(_NONE)
    return m.Figure(rounded(result, figures), name, is_result=is_result)
