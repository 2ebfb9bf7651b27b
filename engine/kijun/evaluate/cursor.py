"""Evaluates formulas on a selection of rows. A branch gets a cursor of its own, over only the rows that take it."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping
from typing import NamedTuple, Protocol, assert_never

import numpy as np

from kijun.evaluate import faults
from kijun.evaluate.arithmetic import OPERATIONS, Data, compare
from kijun.evaluate.ragged import Ragged
from kijun.evaluate.status import Codes, Fault, Status
from kijun.graph import nodes as n
from kijun.graph.functions import CAPS, JOINS
from kijun.graph.model import Calculation
from kijun.members.columns import Column, Floats, Rows

NAN = np.float64("nan")
Known = tuple[Data, Codes | None]
Compound = n.Reduce | n.Nth | n.Root | n.Search | n.Each | n.Map | n.ListCall


class Source(Protocol):
    """The rows that a cursor selects from: members, or the items of their lists. `frame.py` has each kind."""

    calculation: Calculation
    size: int
    columns: Mapping[str, Column]
    latest: dict[str, tuple[tuple[Data, ...], Data]]
    tests_ranges: bool

    def get(self, name: str, rows: Rows | None, reader: str = "") -> Known: ...
    def record(self, reader: str, name: str) -> None: ...
    def gather(self, name: str, rows: Rows | None, reader: str) -> Known: ...
    def given(self, name: str) -> Data: ...
    def column(self, name: str) -> Data: ...
    def reached(self, name: str) -> Data: ...
    def note(self, rows: Rows, fault: Fault) -> None: ...
    def compared(self, node: n.Compare, rows: Rows | None, truth: Data) -> None: ...
    def compound(self, cursor: Cursor, node: Compound) -> Data: ...
    def item(self, cursor: Cursor, node: n.Expr) -> Data: ...
    def items(self, cursor: Cursor, repeat: str) -> tuple[Source, Ragged]: ...
    def drawn_from(self, repeat: str, rows: Rows | None) -> tuple[Source, Rows | None]: ...
    def owner_of(self, name: str, rows: Rows | None) -> tuple[Source, Rows | None]: ...
    def terms(self, cursor: Cursor, lists: Mapping[n.Expr, Leaf], spans: Ragged) -> Source: ...
    def trial(self, rows: Rows | None, unknown: str, reader: str, *, repeats_rows: bool = False) -> Trials: ...
    def alone(self, calculation: Calculation, columns: Mapping[str, Column]) -> Source: ...


class Trials(Protocol):
    widest: int

    def at(self, guess: Floats) -> Cursor: ...
    def report(self, failed: Data) -> None: ...


class Leaf(NamedTuple):
    """A list whose items are worked out only when they are asked for: `of`, at these rows of `source`."""

    spans: Ragged
    source: Source | None = None  # without one, the items are the values of `spans`
    of: n.Expr | None = None


class Cursor:
    """Rows with no number are marked in `codes`; whatever the data holds there means nothing."""

    __slots__ = ("before", "codes", "frame", "parent", "picked", "rows", "size", "step")

    def __init__(self, frame: Source, rows: Rows | None, step: str) -> None:
        self.frame, self.rows, self.step = frame, rows, step
        self.size = frame.size if rows is None else len(rows)
        self.codes: Codes | None = None
        self.before: Data = NAN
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
        inner.parent, inner.picked, inner.before = self, picked, pick(self.before, picked)
        return inner

    def put(self, whole: Data, part: Data) -> Data:
        """`whole`, a column of the parent's, with this cursor's rows set to `part`."""
        assert self.parent
        if self.picked is None:
            return part
        if isinstance(part, Ragged):
            return Ragged.of(whole, self.parent.size).with_rows(self.picked, part)
        merged = np.array(np.broadcast_to(whole, self.parent.size), dtype=part.dtype)
        merged[self.picked] = part
        return merged

    @property
    def sound(self) -> Data:
        return np.True_ if self.codes is None else self.codes == 0

    def take(self, known: Known) -> Data:
        """Data from elsewhere, whose faults become this cursor's."""
        data, codes = known
        if codes is not None:
            self.mark(codes)
        return data

    def take_faults(self, spans: Ragged, items: Cursor) -> None:
        """A row has the faults of its items."""
        if items.codes is not None:
            self.mark(spans.reduced(np.maximum, items.codes, 0))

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
        """One number for each row. A list gives the item in hand."""
        match node:
            case n.Ref():
                return self._ref(node)
            case n.Binary():
                return self._binary(node)
            case n.Number():
                return np.float64(node.value)
            case n.Convert():
                return self.apply("*", self.evaluate(node.operand), node.factor)
            case n.Compare():
                return self._compare(node)
            case n.Cases():
                return self._cases(node, lambda inner, result: inner.evaluate(result).astype(np.float64, copy=False))
            case n.Call():
                return self.apply(node.function, *[self.evaluate(part) for part in node.arguments])
            case n.Logic():
                return self._logic(node)
            case n.Not():
                return ~self.evaluate(node.operand)
            case n.IsOneOf():
                return self._is_one_of(node)
            case n.Cap():
                return CAPS[node.op].numpy(self.evaluate(node.operand), self.evaluate(node.limit))
            case n.Negate():
                return 0.0 - self.evaluate(node.operand)
            case n.Flag():
                return np.bool_(node.value)
            case n.Option():
                return np.float64(node.code)
            case n.Before():
                return self.before
            case n.Given():
                frame, rows = self._followed(node.via)
                return pick(frame.given(node.name), rows)
            case n.Extreme():
                return self.extreme(node)[0]
            case n.OutOfScope():
                return self._out_of_scope(node)
            case n.Each() | n.Map() | n.ListCall() | n.Position():
                return self.frame.item(self, node)
            case n.Reduce() | n.Nth() | n.Root() | n.Search():
                return self.frame.compound(self, node)
            case _:
                assert_never(node)

    def listed(self, node: n.Expr) -> Ragged:
        """A list for each row; an empty one for rows with a fault."""
        if isinstance(node, n.Ref):
            data = self._named(node)
        elif isinstance(node, n.Cases):
            data = self._cases(node, Cursor.listed)
        else:
            data = self.frame.compound(self, node) if isinstance(node, Compound) else self.evaluate(node)
        return Ragged.of(data, self.size).only(self.sound)

    def holds(self, node: n.Expr) -> Data:
        """Where a condition is known to hold."""
        truth = self.evaluate(node)
        return truth if self.codes is None else truth & self.sound

    def read(self, name: str) -> Data:
        return self.take(self.frame.get(name, self.rows, self.step))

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

    def _binary(self, node: n.Binary) -> Data:
        """A term that only this step needs is overwritten, which keeps the work within the processor's cache."""
        left, right = self.evaluate(node.left), self.evaluate(node.right)
        spare = left if _is_own(node.left) and left.ndim else right if _is_own(node.right) and right.ndim else None
        if node.op == "^":
            return self.apply(node.op, left, right)
        spare = np.empty(self.size if left.ndim or right.ndim else ()) if spare is None else spare
        try:
            OPERATIONS[node.op](left, right, spare)
        except FloatingPointError:
            return self._finite(spare, node.op)
        return spare if spare.ndim else spare[()]

    def _finite(self, result: Data, operation: str) -> Data:
        finite = np.isfinite(result)
        self.fail(~finite, faults.undefined(self.step, operation))
        return np.where(finite, result, NAN)[()]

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
            return self._finite(result, operation)
        self.frame.latest[operation] = (operands, result)
        return result

    def _ref(self, node: n.Ref) -> Data:
        data = self._named(node)
        if isinstance(data, Ragged):
            data = self.frame.item(self, node)
        for bound in node.bounds if self.frame.tests_ranges else ():
            self.require(node.name, data, bound)
        return data

    def _named(self, node: n.Ref) -> Data:
        if not node.via:
            return self.read(node.name)
        frame, rows = self._followed(node.via)
        self.frame.record(self.step, node.name)
        return self.take(frame.gather(node.name, rows, self.step))

    def holding(self, node: n.Ref) -> tuple[Source, Rows | None]:
        """The frame that has an input's column, and these rows there."""
        frame, rows = self._followed(node.via)
        return frame.owner_of(node.name, rows)

    def _followed(self, via: tuple[str, ...]) -> tuple[Source, Rows | None]:
        frame, rows = self.frame, self.rows
        for repeat in via:
            frame, rows = frame.drawn_from(repeat, rows)
        return frame, rows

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

    def _cases(self, node: n.Cases, work: Callable[[Cursor, n.Expr], Data]) -> Data:
        result: Data = NAN
        undecided = self.sound
        for branch in node.branches:
            if not (asking := self.where(undecided)):
                break
            taken = undecided if branch.when is None else asking.put(np.False_, asking.holds(branch.when))
            if inner := self.where(taken):
                result = inner.put(result, work(inner, branch.result))
                if inner.picked is None:
                    break
            undecided = undecided & ~taken & self.sound
        return result

    def _out_of_scope(self, node: n.OutOfScope) -> Data:
        self.fail(np.True_, Fault(Status.OUT_OF_SCOPE, self.step, node.reason))
        return NAN

    def extreme(self, node: n.Extreme) -> tuple[Data, Data]:
        """The result, and the position of the first alternative that gives it."""
        result: Data = NAN
        chosen: Data = np.intp(-1)
        for position, alternative in enumerate(node.alternatives):
            if inner := self.where(self.sound if alternative.when is None else self.holds(alternative.when)):
                own = inner.put(NAN, inner.evaluate(alternative.formula))
                with np.errstate(all="ignore"):
                    wins: Data = ~np.isnan(own) & (JOINS[node.function](own, result) != result)
                result, chosen = np.where(wins, own, result), np.where(wins, position, chosen)
        self.fail(chosen < 0, faults.no_alternative(self.step))
        return result[()], chosen


def _is_own(node: n.Expr) -> bool:
    """Whether the result of this formula is a new array that nothing else holds."""
    return isinstance(node, n.Binary) and node.op != "^"


def pick(data: Data, rows: Rows | None) -> Data:
    return data if rows is None or data.ndim == 0 else data[rows]


def distinct(rows: Rows, size: int) -> tuple[Rows | None, Rows]:
    """Each of `rows` once (None if that is all there are), and the place of each of `rows` among those."""
    asked = np.zeros(size, bool)
    asked[rows] = True
    return (None, rows) if asked.all() else (np.flatnonzero(asked), (np.cumsum(asked) - 1)[rows])


def spread_out(known: Known, rows: Rows | None) -> Known:
    data, codes = known
    codes = codes if codes is None or rows is None else codes[rows]
    return pick(data, rows), codes if codes is not None and codes.any() else None
