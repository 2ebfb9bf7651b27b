"""A clause's provisions, typeset from the same checked formulas that are evaluated."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from markupsafe import Markup, escape

from kijun.explain.naming import NO, YES
from kijun.graph import nodes as n
from kijun.graph.model import Amendment, Calculation, Quantity, Value
from kijun.graph.rulebook import Rulebook
from kijun.language.formulas import Name
from kijun.language.statements import Amend, Block, CheckLine, KeyCell, RemarkLine, Scope, Table, TableKey, ValueLine
from kijun.lookup.provisions import Provision, with_fields, written
from kijun.text import Text
from kijun.typeset.definition import definition_html, formula_html
from kijun.typeset.symbols import name_html, unit_html, words_html

_BEYOND = {"held": "端の値", "extended": "外挿", "out of scope": "適用範囲外"}
_SIGNS = {"<=": "≤", ">=": "≥"}
_ANSWERS = {"yes": YES, "no": NO}


@dataclass(frozen=True)
class Change:
    """One amendment of one value."""

    formula: Markup
    when: Markup
    amendment: Amendment
    value: Value


class ClauseSetter:
    def __init__(self, book: Rulebook, block: Block, lang: str) -> None:
        self._book, self._block, self._lang = book, block, lang
        self._calculation, self._meanings = book.link(block, [Name(line.span, line.name) for line in block.values])
        self._read: dict[str, None] = {}

    def formulas(self, provision: Provision) -> list[Markup]:
        line, calculation = provision.line, self._calculation
        if isinstance(line, ValueLine):
            value = self._value(line)
            self._read |= dict.fromkeys(n.names_in(value.formula))
            return (
                list(self._table(line.table, value))
                if line.table
                else [definition_html(value, calculation, self._lang)]
            )
        if isinstance(line, Scope):
            scope = calculation.scopes[self._block.scopes.index(line)]
            return [self._formula(calculation.values[scope].formula)]
        if isinstance(line, CheckLine) and (check := calculation.checks.get(line.name)):
            condition = [] if line.is_confirmation else [self._formula(check.condition)]
            return [*condition, *([self._words("条件: ", "when ") + self._formula(check.when)] if check.when else [])]
        remarks = (each for each in calculation.remarks if each.block == self._block.id and each.name == provision.name)
        if isinstance(line, RemarkLine) and line.kind == "require" and (remark := next(remarks, None)):
            when = [self._words("条件: ", "when ") + self._formula(remark.when)] if remark.when else []
            return [self._formula(remark.condition), *when]
        return (
            [] if isinstance(line, Amend) else [Markup("<code>{}</code>").format(each) for each in provision.formulas]
        )

    def changes(self, provision: Provision) -> Iterator[Change]:
        """Those that an amendment makes, or that other clauses make to a value."""
        line = provision.line
        if isinstance(line, ValueLine):
            value = self._value(line)
            yield from (
                self._change(self._calculation, value, each) for each in value.amendments if not self._is_own(each)
            )
        for target in line.targets if isinstance(line, Amend) else ():
            assert isinstance(line, Amend)
            found = self._book.amended(self._block, line, target)
            assert found.site.block and isinstance(found.line, ValueLine)
            calculation, meanings = self._book.link(found.site.block, [target])
            value = calculation.values[meanings[target.name]]
            own = [amend for block, amend in self._book.amendments(found.line) if block is self._block]
            yield self._change(calculation, value, list(filter(self._is_own, value.amendments))[own.index(line)])

    def borrowed(self) -> list[Quantity]:
        """What the formulas set so far read, other than this clause's own inputs and values."""
        own = {*self._block.names, *(name for name, _ in with_fields(self._block.inputs))}
        return [self._calculation.quantity(name) for name in self._read if name not in own]

    def _value(self, line: ValueLine) -> Value:
        return self._calculation.values[self._meanings[line.name]]

    def _is_own(self, amendment: Amendment) -> bool:
        return self._block.is_calc if not amendment.cites else amendment.cites[0].clause == self._block.id

    def _change(self, calculation: Calculation, value: Value, amendment: Amendment) -> Change:
        formula, when = (
            formula_html(node, calculation, self._lang, of=value.name) if node else Markup()
            for node in (amendment.formula, amendment.when)
        )
        return Change(
            Markup('<span class="math">{}</span> ← {}').format(name_html(value, self._lang), formula),
            when,
            amendment,
            value,
        )

    def _formula(self, node: n.Expr) -> Markup:
        self._read |= dict.fromkeys(n.names_in(node))
        return formula_html(node, self._calculation, self._lang)

    def _words(self, ja: str, en: str) -> Markup:
        return words_html(Text(ja, en), self._lang)

    def _table(self, table: Table, value: Value) -> Iterator[Markup]:
        node, caps = value.formula, []
        while isinstance(node, n.Cap):
            caps.append(node)
            node = node.operand
        while not isinstance(node, n.Cases):
            node = n.children(node)[0]
        labels = {
            each.name: each.label for part in n.walk(node) if isinstance(part, n.IsOneOf) for each in part.options
        }
        results = (
            Markup("<td>{}</td>").format(self._formula(each))
            for each in node.cells or [b.result for b in node.branches]
        )

        def heads(cells: Iterator[Markup], attributes: str = "") -> Markup:
            return Markup().join(Markup("<th{}>{}</th>").format(Markup(attributes), cell) for cell in cells)

        symbol = Markup('<span class="math">{}</span>').format(name_html(value, self._lang))
        if table.across:
            top = heads(map(self._key, table.by), ' rowspan="2"')
            across = iter([Markup("{} — {}").format(symbol, self._key(table.across))])
            rows = [
                top + heads(across, f' colspan="{len(table.header)}"'),
                heads(self._cell(c, labels) for c in table.header),
            ]
        else:
            rows = [heads(iter([*map(self._key, table.by), symbol]))]
        for row in table.rows:
            rows.append(
                heads(self._cell(cell, labels) for cell in row.keys) + Markup().join(next(results) for _ in row.results)
            )
        yield Markup('<table class="grid">{}</table>').format(
            Markup().join(Markup("<tr>{}</tr>").format(row) for row in rows)
        )
        for cap in reversed(caps):
            side = self._words("上限 ", "at most ") if cap.op == "at most" else self._words("下限 ", "at least ")
            yield side + self._formula(cap.limit)

    def _key(self, key: TableKey) -> Markup:
        name, calculation = written(key.subject), self._calculation
        quantity = calculation.inputs.get(name) or calculation.values.get(name)
        words = words_html(quantity.label, self._lang) if quantity else escape(name)
        words = Markup("{} [{}]").format(words, unit_html(key.unit)) if key.unit else words
        if how := key.interpolation:
            (below_ja, below), (above_ja, above) = ((_BEYOND[each], each) for each in (how.below, how.above))
            ja = f"（線形補間。下端より下は{below_ja}、上端より上は{above_ja}）"
            words += self._words(ja, f" (interpolated; {below} below, {above} above)")
        return words

    def _cell(self, cell: KeyCell, labels: dict[str, Text]) -> Markup:
        named = [(labels | _ANSWERS).get(written(each), Text.same(written(each))) for each in cell.values]
        band = [Text.same(f"{_SIGNS.get(limit.op, limit.op)} {written(limit.limit)}") for limit in cell.band]
        return words_html(Text.join(named or band or [Text("すべて", "any")]), self._lang)
