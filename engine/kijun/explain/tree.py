"""The explanation of one member in one load case. The terminal, the report, the studio and Word only draw it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from kijun.evaluate.status import Status
from kijun.explain.notation import NOTHING, Math
from kijun.graph.model import Cite
from kijun.members.columns import Signed
from kijun.text import NO_TEXT, Text

ProvisoKind = Literal["scope", "branch_taken", "proviso_not_applied", "not_applicable", "confirmed"]
TAGS = {
    "working": NO_TEXT,
    "branch_taken": Text("条件", "Case"),
    "branch_rejected": Text("非該当", "Case not taken"),
    "table_row": Text("表の欄", "Table row"),
    "governs": Text("決定", "Governs"),
    "limit_applied": Text("上下限・適用", "Limit governs"),
    "limit_not_applied": Text("上下限・達しない", "Limit not reached"),
    "proviso_applied": Text("補正", "Amended"),
    "proviso_not_applied": Text("適用なし", "Not applied"),
    "not_applicable": Text("該当なし", "Does not apply"),
    "units": Text("単位換算", "Units"),
    "equation": Text("方程式", "Solve"),
    "left_side": Text("左辺", "Left"),
    "right_side": Text("右辺", "Right"),
    "root": Text("残差", "Residual"),
    "items": Text("対象", "Items"),
    "operands": Text("ここに", "With"),
    "failing": Text("満たさない項", "Items that fail"),
    "search": Text("探索", "Search"),
    "scope": Text("適用範囲", "Scope"),
    "requirement": Text("要件", "Requires"),
    "confirmed": Text("確認", "Confirmed"),
    "erratum": Text("正誤", "Erratum"),
    "gap": Text("原文の欠落", "Gap"),
    "decision": Text("判断", "Decision"),
    "waiver": Text("照査省略", "Waived"),
    "default": Text("仮定", "Assumed"),
    "bars": Text("配筋から", "From the bars"),
    "taken": Text("他の部材から", "Taken from"),
    "fault": Text("値が出ない理由", "No result"),
}


@dataclass(frozen=True, kw_only=True)
class Note:
    """Something other than the plain text of a provision that a result rests on."""

    kind: str  # commentary, erratum, gap or decision
    mark: str  # E1
    title: Text
    clause: str = ""
    value: Math = NOTHING  # what was decided
    details: tuple[tuple[Text, Text], ...] = ()  # each a heading and its words


@dataclass(frozen=True, slots=True)
class Line:
    math: Math
    kind: str = "working"  # one of TAGS
    cites: tuple[Cite, ...] = ()

    @property
    def tag(self) -> Text:
        return TAGS[self.kind]


@dataclass(frozen=True, kw_only=True)
class Outcome:
    status: Status
    ratio: float | None = None
    path: str = ""  # in the member's results: checks/concrete


@dataclass(frozen=True, slots=True)
class Heading:
    label: Text
    math: Math = NOTHING  # the symbol and the unit


@dataclass(frozen=True, slots=True)
class TableRow:
    cells: tuple[Math, ...]
    role: Literal["", "governing", "total"] = ""
    outcome: Outcome | None = None  # drawn in a last column, which has no heading here


@dataclass(frozen=True, slots=True)
class Table:
    """A list, with a row for each item."""

    headings: tuple[Heading, ...]
    rows: tuple[TableRow, ...]


@dataclass(frozen=True, slots=True)
class Series:
    symbol: str
    points: tuple[tuple[float, float], ...]  # a y that is NaN leaves a gap


@dataclass(frozen=True, kw_only=True)
class Graph:
    x_axis: tuple[str, str]  # a symbol and a unit
    y_axis: tuple[str, str]
    series: tuple[Series, ...]
    marks: tuple[tuple[float, float], ...] = ()


@dataclass(frozen=True, kw_only=True)
class Entry:
    """A step, a list, a check, or a scope that does not hold. Drawn as its label, lines, table and graph."""

    kind: Literal["step", "list", "item", "check", "scope"]
    name: str
    label: Text
    cites: tuple[Cite, ...] = ()
    notes: tuple[Note, ...] = ()  # only its own
    lines: tuple[Line, ...] = ()
    table: Table | None = None
    graph: Graph | None = None
    depth: int = 0  # in how many items it stands; an `item` is the heading of those after it
    outcome: Outcome | None = None  # of a check, or of a step that has no result


@dataclass(frozen=True, kw_only=True)
class CheckRow:
    """A check in a table. `sides` is the short `40.9 ≦ 53.3 kgf/cm²`; a detailing row has `value` and `limit`."""

    name: str
    label: Text
    cites: tuple[Cite, ...]
    outcome: Outcome
    sides: Math = NOTHING
    value: Math = NOTHING
    limit: Math = NOTHING  # starts with the sign of the relation
    lines: tuple[Line, ...] = ()  # of a detailing row, under its label: conditions, faults, the waiver
    notes: tuple[Note, ...] = ()  # all that it rests on
    waiver: Signed | None = None


@dataclass(frozen=True, kw_only=True)
class Chapter:
    label: Text  # empty for the one chapter of a calculation that declares none
    entries: tuple[Entry, ...]
    rows: tuple[CheckRow, ...] = ()  # a table of detailing checks, after the entries


@dataclass(frozen=True, kw_only=True)
class Proviso:
    """A row of the compact table: what was tested or confirmed, and gave no number of its own."""

    kind: ProvisoKind
    name: str
    label: Text
    grounds: Math
    cites: tuple[Cite, ...]
    notes: tuple[Note, ...] = ()
    outcome: Outcome | None = None  # a confirmation is a check

    @property
    def tag(self) -> Text:
        return TAGS[self.kind]


@dataclass(frozen=True, slots=True)
class Link:
    """The member that an input is taken from."""

    words: Text
    position: int


@dataclass(frozen=True, kw_only=True)
class InputRow:
    name: str
    label: Text
    symbol: Math
    value: Math  # as typed; the label of a choice or an answer
    used: Math = NOTHING  # only where it differs
    remark: Text = NO_TEXT  # default, not used
    cites: tuple[Cite, ...] = ()
    notes: tuple[Note, ...] = ()
    table: Table | None = None  # of a list of records, across the whole width
    links: tuple[Link, ...] = ()
    is_inferred: bool = False


@dataclass(frozen=True, slots=True)
class InputGroup:
    label: Text  # empty if the calculation declares no groups
    rows: tuple[InputRow, ...]


@dataclass(frozen=True, slots=True)
class Remark:
    words: Text
    cites: tuple[Cite, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """In the order in which it is drawn."""

    notices: tuple[Remark, ...] = ()
    checks: tuple[CheckRow, ...] = ()  # without the detailing checks and confirmations that are OK
    inputs: tuple[InputGroup, ...] = ()
    chapters: tuple[Chapter, ...] = ()
    provisos: tuple[Proviso, ...] = ()
    not_applicable: tuple[Text, ...] = ()
    omitted: tuple[Text, ...] = ()  # what the calculation does not check
    is_abridged: bool = False  # it leaves out what an earlier load case has printed
    whole: tuple[object, ...] = field(default=(), compare=False, repr=False)  # for a later case to compare with
