"""Evaluates formulas on a selection of rows. A branch gets a cursor of its own, over only the rows that take it."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from kijun.evaluate import faults
from kijun.evaluate.arithmetic import OPERATIONS, Data, compare
from kijun.evaluate.roots import find_root
from kijun.evaluate.status import Codes, Fault, Status
from kijun.graph import nodes as n
from kijun.members.columns import Floats, Mask, Rows

if TYPE_CHECKING:
    from kijun.evaluate.frame import Frame

NAN = np.float64("nan")


class Cursor:
    """Rows with no number are marked in `codes`; whatever the data holds there means nothing."""

    __slots__ = ("before", "codes", "frame", "item", "parent", "picked", "rows", "size", "step")

    def __init__(self, frame: Frame, rows: Rows | None, step: str) -> None:
        self.frame, self.rows, self.step = frame, rows, step
        self.size = frame.size if rows is None else len(rows)
        self.codes: Codes | None = None
        self.before: Data = NAN
        self.item = 0
        self.parent: Cursor | None = None
        self.picked: Rows | None = None

    def where(self, mask: Data) -> Cursor | None:
        """A cursor over the rows where `mask` holds, whose faults are also this one's; None if there are none."""
        count = np.count_nonzero(mask) if mask.ndim else self.size * bool(mask)
        if not count:
            return None
        picked = None if count == self.size else np.flatnonzero(mask)
        rows = self.rows if picked is None else picked if self.rows is None else self.rows[picked]
        inner = Cursor(self.frame, rows, self.step)
        inner.parent, inner.picked, inner.item, inner.before = self, picked, self.item, pick(self.before, picked)
        return inner

    def put(self, whole: Data, part: Data) -> Data:
        """`whole`, a column of the parent's, with this cursor's rows set to `part`."""
        assert self.parent
        if self.picked is None:
            return part
        merged = np.array(np.broadcast_to(whole, self.parent.size), dtype=part.dtype)
        merged[self.picked] = part
        return merged

    @property
    def sound(self) -> Data:
        return np.True_ if self.codes is None else self.codes == 0

    def mark(self, codes: Codes) -> None:
        self.codes = codes if self.codes is None else np.maximum(self.codes, codes)
        if self.parent:
            self.parent.mark(self.put(np.uint8(0), codes))

    def fail(self, mask: Data, fault: Fault) -> None:
        """Marks rows with a fault that arises here, unless they have one already."""
        new = np.broadcast_to(mask & self.sound, self.size)
        if new.any():
            self.frame.note(np.flatnonzero(new) if self.rows is None else self.rows[new], fault)
            self.mark(new * np.uint8(fault.status))

    def evaluate(self, node: n.Expr) -> Data:
        return _HANDLERS[type(node)](self, node)

    def holds(self, node: n.Expr) -> Data:
        """Where a condition is known to hold."""
        truth = self.evaluate(node)
        return truth if self.codes is None else truth & self.sound

    def read(self, name: str) -> Data:
        data, codes = self.frame.get(name, self.rows, self.step)
        if codes is not None:
            self.mark(codes)
        return data

    def within(self, scopes: tuple[str, ...]) -> Cursor | None:
        """The rows that are inside every scope. The others are marked."""
        inside = self.sound
        for name in scopes:
            if inner := self.where(inside):
                truth = inner.read(name)
                if not truth.all():
                    inner.fail(~truth, faults.outside(self.frame.calculation.values[name]))
                inside = self.sound
        return self.where(inside)

    def apply(self, operation: str, *operands: Data) -> Data:
        # A term that formulas repeat, such as cos(phi), is computed once.
        latest = self.frame.latest.get(operation)
        if latest and len(latest[0]) == len(operands) and all(map(operator.is_, latest[0], operands)):
            return latest[1]
        # The frame has NumPy raise on a domain error, so sound rows cost no test.
        try:
            result = OPERATIONS[operation](*operands)
        except FloatingPointError:
            with np.errstate(all="ignore"):
                result = OPERATIONS[operation](*operands)
            finite = np.isfinite(result)
            self.fail(~finite, faults.undefined(self.step, operation))
            return np.where(finite, result, NAN)[()]
        self.frame.latest[operation] = (operands, result)
        return result

    def _ref(self, node: n.Ref) -> Data:
        data = self.read(node.name)
        if data.ndim == 2:
            data = data[:, self.item]
        for bound in node.bounds if self.frame.tests_ranges else ():
            self.require(node.name, data, bound)
        return data

    def require(self, name: str, data: Data, bound: n.Bound) -> None:
        """A limit that cannot be worked out is not tested: whatever needs it will say what it lacks."""
        aside = Cursor(self.frame, self.rows, f"range {name}")
        inside = compare(bound.op, data, aside.evaluate(bound.limit))
        if not inside.all():
            self.fail(~inside & aside.sound, faults.out_of_range(self.frame.calculation.quantity(name), bound))

    def _compare(self, node: n.Compare) -> Data:
        truth = compare(node.op, self.evaluate(node.left), self.evaluate(node.right))
        self.frame.compared(node, self.rows, truth)
        return truth

    def _logic(self, node: n.Logic) -> Data:
        left = self.evaluate(node.left)
        inner = self.where((left if node.op == "and" else ~left) & self.sound)
        return inner.put(left, inner.evaluate(node.right)) if inner else left

    def _is_one_of(self, node: n.IsOneOf) -> Data:
        subject = self.evaluate(node.subject)
        truth = subject == node.options[0].code
        for option in node.options[1:]:
            truth = truth | (subject == option.code)
        return truth

    def _cases(self, node: n.Cases) -> Data:
        result: Data = NAN
        undecided = self.sound
        for branch in node.branches:
            if not (asking := self.where(undecided)):
                break
            taken = undecided if branch.when is None else asking.put(np.False_, asking.holds(branch.when))
            if inner := self.where(taken):
                result = inner.put(result, inner.evaluate(branch.result).astype(np.float64, copy=False))
                if inner.picked is None:
                    break
            undecided = undecided & ~taken & self.sound
        return result

    def _out_of_scope(self, node: n.OutOfScope) -> Data:
        self.fail(np.True_, Fault(Status.OUT_OF_SCOPE, self.step, node.reason))
        return NAN

    def _reduce(self, node: n.Reduce) -> Data:
        for name in node.lists:
            self.read(name)
        lengths, *others = (pick(self.frame.lengths(name), self.rows) for name in node.lists)
        for other in others:
            self.fail(other != lengths, faults.undefined(self.step, "lists"))
        operation = node.function if node.function in ("min", "max") else "+"
        total: Floats = np.zeros(self.size)
        for item in range(0 if node.function == "count" else int(lengths.max())):
            if inner := self.where((lengths > item) & self.sound):
                inner.item = item
                term = inner.evaluate(node.body)
                total = inner.put(total, inner.apply(operation, pick(total, inner.picked), term) if item else term)
        if node.function == "count":
            return lengths.astype(np.float64)
        return self.apply("/", total, lengths) if node.function == "mean" else total

    def _root(self, node: n.Root) -> Data:
        low, high = (np.broadcast_to(self.evaluate(end), self.size) for end in (node.low, node.high))
        trial = self.frame.trial(self, node.unknown)
        failed: list[Codes] = []

        def sides(x: Floats) -> tuple[Floats, Floats]:
            cursor = trial.at(x)
            left, right = cursor.evaluate(node.left), cursor.evaluate(node.right)
            if cursor.codes is not None:
                failed.append(cursor.codes)
                left = np.where(cursor.sound, left, NAN)
            return np.broadcast_to(left, self.size), np.broadcast_to(right, self.size)

        with np.errstate(over="ignore"):
            root = find_root(sides, low, high)
        unsolved: Mask = np.isnan(root)
        if unsolved.any():
            for codes in failed:
                self.mark(codes * unsolved)
            trial.report(unsolved)
            self.fail(unsolved, faults.undefined(self.step, "solve"))
        return root


def pick(data: Data, rows: Rows | None) -> Data:
    return data if rows is None or data.ndim == 0 else data[rows]


_HANDLERS: dict[type, Callable[[Cursor, Any], Data]] = {
    n.Number: lambda _, node: np.float64(node.value),
    n.Flag: lambda _, node: np.bool_(node.value),
    n.Option: lambda _, node: np.float64(node.code),
    n.Ref: Cursor._ref,
    n.Before: lambda at, _: at.before,
    n.Given: lambda at, node: pick(at.frame.given(node.name), at.rows),
    n.Convert: lambda at, node: at.apply("*", at.evaluate(node.operand), node.factor),
    n.Negate: lambda at, node: 0.0 - at.evaluate(node.operand),
    n.Binary: lambda at, node: at.apply(node.op, at.evaluate(node.left), at.evaluate(node.right)),
    n.Call: lambda at, node: at.apply(node.function, *[at.evaluate(part) for part in node.arguments]),
    n.Reduce: Cursor._reduce,
    n.Compare: Cursor._compare,
    n.Logic: Cursor._logic,
    n.Not: lambda at, node: ~at.evaluate(node.operand),
    n.IsOneOf: Cursor._is_one_of,
    n.Cap: lambda at, node: (np.minimum if node.op == "at most" else np.maximum)(
        at.evaluate(node.operand), at.evaluate(node.limit)
    ),
    n.Cases: Cursor._cases,
    n.Root: Cursor._root,
    n.OutOfScope: Cursor._out_of_scope,
}
