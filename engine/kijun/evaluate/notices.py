"""What deserves a second look in members that have been judged."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from kijun.evaluate.arithmetic import Data
from kijun.evaluate.cursor import Cursor
from kijun.evaluate.frame import Frame, evaluating
from kijun.evaluate.judge import Judgement
from kijun.evaluate.remarks import applying, drawing_on
from kijun.evaluate.status import Notice, Status
from kijun.graph import nodes as n
from kijun.graph.model import Calculation, Check, Input, Remark, full_label
from kijun.text import Text

SMALL_RATIO = 0.01
SMALL = Text(
    f"応力度や断面力の照査比がどれも {SMALL_RATIO} 未満です。単位を確かめてください。",
    f"Every ratio of stress or force is under {SMALL_RATIO}. Check the units.",
)


def notices_in(frame: Frame, judgement: Judgement) -> list[tuple[Data, Notice]]:
    """Each notice with a mask of its rows. The frame must have kept `used` while it was judged."""
    found = [
        (rows, Notice("rule", remark.name, full_label(remark), remark.cites))
        for remark, rows in remarks_in(frame, judgement, "notice")
    ]
    found += _unused(frame, judgement)
    found.append((_is_small(frame.calculation, judgement), Notice("small_ratio", "", SMALL)))
    for warning in frame.calculation.warnings:
        words = Text.join((warning.place + Text.same(":"), warning.cause, warning.mend), " ", " ")
        found.append((np.True_, Notice("warning", "", words)))
    return [(np.broadcast_to(rows, frame.size), notice) for rows, notice in found if np.any(rows)]


def remarks_in(frame: Frame, judgement: Judgement, kind: str) -> list[tuple[Remark, Data]]:
    """Each `notice`, or each `omits`, with a mask of the rows that it speaks for."""
    members, evaluated = Cursor(frame, None, ""), judgement.refusal != Status.ERROR
    remarks = (each for each in frame.calculation.remarks if each.kind == kind)
    reached = [(each, drawing_on(members, each, judgement.checks) & evaluated) for each in remarks]
    with evaluating():
        return [(remark, applying(members, remark, rows)) for remark, rows in reached]


def _unused(frame: Frame, judgement: Judgement) -> Iterator[tuple[Data, Notice]]:
    """Only for members with a verdict: in the others, a missing input hides what else would be needed."""
    assert frame.used is not None
    calculation = frame.calculation
    has_verdict = (judgement.status == Status.OK) | (judgement.status == Status.NG)
    exempt = {*calculation.results, *_drawn(calculation)}
    for name, column in frame.columns.items():
        if (quantity := calculation.inputs.get(name)) is None or name in exempt:
            continue
        unused = has_verdict & (np.True_ if column.missing is None else ~column.missing)
        if quantity.default is not None:
            unused = unused & (column.data != quantity.default)
        for reader in (
            each.name for each in calculation.inputs.values() if each is quantity or _reads_bars(each, name)
        ):
            unused = unused & ~frame.used.get(reader, np.False_)
        label = quantity.label
        words = Text(
            f"「{label.ja}」（{name}）は入力されていますが、使われていません。",
            f"'{label.en}' ({name}) is given but not used.",
        )
        yield unused, Notice("unused", name, words)


def _reads_bars(quantity: Input, source: str) -> bool:
    return quantity.bars is not None and quantity.bars.source == source


def _drawn(calculation: Calculation) -> Iterator[str]:
    for shape in (shape for drawing in calculation.drawings for shape in drawing.shapes):
        if shape.kind in ("outline", "fill"):  # a load that is only drawn would still be unused
            yield from n.names_in(*(part for point in shape.points for part in point))


def is_of_force(check: Check) -> bool:
    """Whether it caps a force or a stress."""
    return bool(check.comparison and check.comparison.op[0] == "<" and check.comparison.unit.dimension[0])


def _is_small(calculation: Calculation, judgement: Judgement) -> Data:
    greatest: Data = np.float64("nan")
    for name, check in calculation.checks.items():
        if is_of_force(check):
            greatest = np.fmax(greatest, judgement.ratios[name])
    return greatest < SMALL_RATIO
