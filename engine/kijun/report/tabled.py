"""`--detail table`: the members of one calculation, a row each, with their inputs, main values and every verdict."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from kijun.evaluate.run import MemberResult
from kijun.evaluate.status import Status
from kijun.evaluate.trace import Trace
from kijun.explain import notation as m
from kijun.graph.model import Check, Input, Quantity, full_label
from kijun.graph.nodes import names_in
from kijun.report.lists import ListColumn, listed
from kijun.report.model import Block, Formula, Inline, Inlines, Paragraph, Row, Span, Verdict
from kijun.report.pieces import GAP, figure_for, member_anchor, ratio_parts, unit_for, widest
from kijun.report.survey import RATING, Brief
from kijun.report.words import words
from kijun.text import Text
from kijun.typeset.symbols import NBSP, ems

_MOST_VALUES = 4
_REFUSED: dict[str, Inlines] = {}  # the verdicts of a member whose inputs could not be read


class Tabled:
    """Takes the members in one by one, so that their traces need not be kept."""

    def __init__(self, worked: Trace, lang: str, units: str) -> None:
        self._calculation, self._lang, self._units = worked.calculation, lang, units
        self._values = _main_values(worked)
        self._briefs: list[Brief] = []
        self._typed: list[Mapping[str, str]] = []
        self._inputs: list[dict[str, m.Math]] = []
        self._results: list[dict[str, m.Math]] = []
        self._verdicts: list[dict[str, Inlines]] = []

    def add(self, brief: Brief, member: MemberResult, typed: Mapping[str, str]) -> None:
        trace = member.trace
        assert trace
        inputs: dict[str, m.Math] = {name: m.Words(Text.same(text)) for name, text in typed.items()}
        results: dict[str, m.Math] = {}
        verdicts: dict[str, Inlines] = {}
        if not trace.is_refused:
            for name, use in trace.inputs.items():
                if use.origin != "bars" and use.result is not None and not isinstance(use.result, tuple):
                    inputs[name] = figure_for(use.input, use.result, f"inputs/{name}", self._units)
            for name in (name for name in self._values if name in trace.steps):
                results[name] = figure_for(
                    trace.steps[name].value, trace.steps[name].result, f"values/{name}", self._units
                )
            for name, verdict in trace.verdicts.items():
                if verdict.status != Status.NOT_APPLICABLE:
                    path = f"{brief.position}/checks/{name}"
                    ratio = ratio_parts(None if verdict.waiver else verdict.ratio, verdict.status, path)
                    word = "OK" if verdict.status == Status.OK else Verdict(verdict.status, f"{path}/status")
                    verdicts[name] = [*ratio, *NBSP * bool(ratio), word]
        self._briefs.append(brief)
        self._inputs.append(inputs)
        self._results.append(results)
        self._verdicts.append(_REFUSED if trace.is_refused else verdicts)
        self._typed.append(typed)

    def blocks(self, worked: Brief) -> Iterator[Block]:
        calculation, briefs = self._calculation, self._briefs
        names: list[Inlines] = [[Span([brief.name], "bold")] for brief in briefs]
        columns = [ListColumn(words("member"), Formula(m.NOTHING), names, max(ems(brief.name) for brief in briefs))]
        common: list[Inline] = []
        for name, quantity in calculation.inputs.items():
            read = {
                each.get(name)
                for each, results in zip(self._inputs, self._verdicts, strict=True)
                if results is not _REFUSED
            }
            if len(read) > 1 or len({each.get(name) for each in self._typed}) > 1:
                columns.append(self._column(quantity, self._inputs))
            elif read and (value := read.pop()) is not None:
                unit = unit_for(quantity, self._units) if isinstance(value, m.Figure) else None
                common += [full_label(quantity), ": ", Formula(m.with_unit(value, unit) if unit else value), f";{GAP} "]
        columns += [self._column(calculation.values[name], self._results) for name in self._values]
        checks = (check for name, check in calculation.checks.items() if any(name in each for each in self._verdicts))
        columns += map(self._check, checks)
        verdicts: list[Inlines] = [[brief.verdict] for brief in briefs]
        columns.append(ListColumn(words("status"), Formula(m.NOTHING), verdicts, _verdict_width(verdicts)))
        yield Paragraph([words("tabled_note", name=worked.name)], "small")
        if common:
            yield Paragraph([Span([words("common")], "tag"), " ", *common[:-1]], "small")
        anchors = ["" if brief is worked else member_anchor(brief.position) for brief in briefs]
        yield from listed(
            columns, [Row((), "governing" if brief is worked else "") for brief in briefs], self._lang, anchors
        )

    def _column(self, quantity: Quantity, rows: Sequence[Mapping[str, m.Math]]) -> ListColumn:
        maths = [row.get(quantity.name, m.DASH) for row in rows]
        head: list[m.Math] = (
            [m.Symbol(quantity.symbol)] if quantity.kind == "number" and not _is_records(quantity) else []
        )
        if (unit := unit_for(quantity, self._units)) and any(isinstance(each, m.Figure) for each in maths):
            head += [m.SPACE, m.Measure(unit)]
        cells: list[Inlines] = [
            [Formula(each, str(brief.position))] for each, brief in zip(maths, self._briefs, strict=True)
        ]
        return ListColumn(full_label(quantity), Formula(m.row(*head)), cells, widest(set(maths), self._lang))

    def _check(self, check: Check) -> ListColumn:
        cells = [row.get(check.name, ["—"]) for row in self._verdicts]
        return ListColumn(full_label(check), Formula(m.NOTHING), cells, _verdict_width(cells))


def _is_records(quantity: Quantity) -> bool:
    return isinstance(quantity, Input) and quantity.is_list


def _verdict_width(cells: Sequence[Inlines]) -> float:
    def of(part: Inline) -> float:
        if isinstance(part, Verdict):
            return 1 + ems(part.status.label.ja)
        return ems(part) if isinstance(part, str) else 2.2

    return max(sum(map(of, cell)) for cell in cells)


def _main_values(worked: Trace) -> list[str]:
    """The sides of the checks with the greatest ratios, or else the calculation's results; in reading order."""
    verdicts = sorted((each for each in worked.verdicts.values() if each.ratio), key=lambda each: -(each.ratio or 0))
    sides = (name for each in verdicts for name in names_in(each.check.condition))
    named = dict.fromkeys((RATING, *sides, *worked.calculation.results))
    chosen = [name for name in named if name in worked.steps and isinstance(worked.steps[name].result, float)]
    return [name for name in worked.steps if name in chosen[:_MOST_VALUES]]
