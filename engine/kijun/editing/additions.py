"""An input, a formula, a check or a proviso, added to a clause from a form with no syntax. Each gives the file's text."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from kijun.editing.new_clause import OPERATIONS, SIDES, amendable, extends_line
from kijun.editing.typed_formula import formula_text
from kijun.editing.typed_text import name_text, number_text, one_of, unit_text, words_text
from kijun.graph.heads import default_symbol
from kijun.graph.library import site_of
from kijun.graph.rulebook import Rulebook
from kijun.language.formulas import Name
from kijun.language.outline import outline
from kijun.language.statements import Block, Declaration, ValueLine
from kijun.problems import KijunError, refusal
from kijun.text import Text
from kijun.units import PURE, Unit, parse_unit

RANGES = ("> 0", ">= 0", "")
_LABEL, _FORMULA, _CONDITION = Text("名称", "Label"), Text("式", "Formula"), Text("条件", "Condition")
_HEAD = ("source", "summary", "cited", "uses", "extends")
_TAIL = ("erratum", "gap", "derived", "example", "drawing")


@dataclass(frozen=True)
class Picked:
    """What a 「label」 in a typed formula stands for."""

    clause: str  # that declares it
    name: str
    option: str = ""


@dataclass(frozen=True)
class Addition:
    book: Rulebook
    block: Block
    picked: Mapping[str, Picked]  # by 「label」

    def input(
        self, name: str, label: Text, kind: str, unit: str, bound: str, default: str, options: Sequence[Text]
    ) -> str:
        """`kind` is number, yes/no or choice. Only a number has a unit, a bound and a default."""
        shape, below = {"yes/no": " yes/no", "choice": ""}.get(kind), []
        if shape is None:
            unit = unit_text(unit)
            given = f"default {number_text(default, Text('既定値', 'Default'))}{unit}" if default.strip() else ""
            shape = f"{unit} {', '.join(filter(None, (one_of(RANGES, bound), given)))}".rstrip()
        elif kind == "choice":
            if len(options) < 2:
                raise refusal(Text("選択肢", "Options"), Text("2 つ以上必要です。", "There must be two or more."))
            below = [f"  option {name_text(name)}_{n}  {words_text(each, _LABEL)}" for n, each in enumerate(options, 1)]
        return self._with(
            [f"input {name_text(name)}{shape}  {words_text(label, _LABEL)}", *below], (*_HEAD, "input", "decide")
        )

    def value(self, name: str, label: Text, unit: str, formula: str) -> str:
        head = f"{name_text(name)}{unit_text(unit)}  {words_text(label, _LABEL)}"
        return self._with([head, f"  = {self._formula(formula, _FORMULA, parse_unit(unit))}"], typed=formula)

    def check(self, label: Text, demand: str, side: str, limit: str, when: str) -> str:
        taken = {each.name for each in self.block.checks}
        stem = re.sub(r"\W", "_", f"check_{self.block.pack}_{self.block.number}")  # among a calculation's, it is alone
        name = next(name for n in range(1, len(taken) + 2) if (name := f"{stem}_{n}") not in taken)
        left = self._formula(demand, _FORMULA)
        unit = next((line.unit for _, line in self._named(demand) if line.name == left), PURE)
        op = "<=" if one_of(SIDES, side) == "at most" else ">="
        line = f"check {name}  {words_text(label, _LABEL)}: {left} {op} {self._formula(limit, _FORMULA, unit)}"
        return self._with([line + self._when(when)], typed=f"{demand} {limit} {when}")

    def proviso(self, target: str, when: str, operation: str, operand: str) -> str:
        """It applies after this clause's own amendments of the value, and keeps their place among other clauses'."""
        targets = {line.name: (home, line) for home, line in provisos_for(self.book, self.block)}
        home, line = targets[one_of(list(targets), target)]
        own = [amend for block, amend in self.book.amendments(line) if block is self.block]
        others = dict.fromkeys(block.id for block, _ in self.book.amendments(line) if block is not self.block)
        before = [each.name for each in own[-1].before] if own else list(others)
        after = [each.name for each in own[-1].after] if own else []
        order = "".join(f" {word} {', '.join(ids)}" for word, ids in (("before", before), ("after", after)) if ids)
        amount = self._formula(operand, _FORMULA, PURE if operation == "times" else line.unit)
        of = "" if home is self.block else f" of {home.id}"
        amend = f"amend {line.name}{of}{order}{self._when(when)}: {one_of(OPERATIONS, operation)} {amount}"
        return self._with([amend], typed=f"{when} {operand}")

    def extending(self, calcs: tuple[str, ...]) -> str:
        """These in place of those that it extends now."""
        text, lines = self.block.span.source.text, outline(self.block.extent)[0].children
        head = [line for line in lines if line.span.text.split()[0] in _HEAD]
        if calcs:
            text = inserted(text, head[-1].extent.end, [extends_line(self.book, calcs)], head[-1].indent)
        for line in (each for each in reversed(head) if each.span.text.split()[0] == "extends"):
            text = text[: text.rfind("\n", 0, line.span.start)] + text[line.span.end :]
        return text

    def _when(self, typed: str) -> str:
        return f" when {self._formula(typed, _CONDITION)}" if typed.strip() else ""

    def _formula(self, typed: str, place: Text, unit: Unit = PURE) -> str:
        lines = [line for _, line in visible_names(self.book, self.block)]
        meanings = {(line.symbol or default_symbol(line.name)).replace("_", ""): line.name for line in lines}
        meanings |= {line.name: line.name for line in lines}
        for token, each in self.picked.items():
            name = name_text(each.name)
            meanings[token] = f"({name} is {name_text(each.option)})" if each.option else name
        return formula_text(typed, place, meanings, unit)

    def _named(self, typed: str) -> Iterator[tuple[Block | None, Declaration]]:
        for each in (each for token, each in self.picked.items() if token in typed):
            home = self.book.block(each.clause)
            if home and isinstance(line := home.names.get(each.name), Declaration):
                yield home, line
        yield from visible_names(self.book, self.block)

    def _with(self, lines: Sequence[str], after: Sequence[str] = (), typed: str = "") -> str:
        """After the last statement that starts with one of `after`; or else before the clause's notes and examples."""
        statements = outline(self.block.extent)[0].children
        words = [each.span.text.split()[0] for each in statements]
        body = [s for s, word in zip(statements, words, strict=True) if (word in after if after else word not in _TAIL)]
        head = [s for s, word in zip(statements, words, strict=True) if word in _HEAD]
        if not (body and head):
            raise refusal(
                self.block.id, Text("この条文には出典と要約がありません。", "This clause has no source or summary.")
            )
        text = inserted(self.block.span.source.text, body[-1].extent.end, ["", *lines], body[-1].indent)
        seen = [self.block, *self.book.visible(self.block)]
        uses = dict.fromkeys(home.id for home, _ in self._named(typed) if home and home not in seen)
        return inserted(text, head[-1].extent.end, [f"uses {', '.join(uses)}"], head[-1].indent) if uses else text


def inserted(text: str, after: int, lines: Sequence[str], indent: int) -> str:
    """Below the line that holds the place `after`."""
    end = (text + "\n").index("\n", after)
    return text[:end] + "".join(f"\n{' ' * indent}{line}".rstrip(" ") for line in lines) + text[end:]


def visible_names(book: Rulebook, block: Block) -> Iterator[tuple[Block | None, Declaration]]:
    """What a formula of this clause can name, nearest first, each with the clause that declares it."""
    blocks = list(book.visible(block))
    shared = (name for pack in dict.fromkeys(each.pack for each in blocks) for name in book.packs[pack].shared_names)
    for name in dict.fromkeys((*(name for each in blocks for name in each.names if "." not in name), *shared)):
        with suppress(KijunError):  # two clauses define it
            found = book.find(site_of(block), Name(block.span, name))
            if found and isinstance(found.line, Declaration):
                yield found.site.block, found.line


def provisos_for(book: Rulebook, block: Block) -> list[tuple[Block, ValueLine]]:
    """The clause's own numbers, and those that it amends."""
    found = [(block, line) for line in amendable(block)]
    for amended in (book.amended(block, amend, target) for amend in block.amends for target in amend.targets):
        if amended.site.block and isinstance(amended.line, ValueLine):
            found.append((amended.site.block, amended.line))
    return list(dict.fromkeys(found))
