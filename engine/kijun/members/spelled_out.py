"""The members of a format 2 project with `like` and `cases` spelled out: one entry for each id and case."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from kijun.members import limits
from kijun.members.cells import as_text
from kijun.members.flaws import standing_fault
from kijun.members.headers import role_of, split_unit
from kijun.members.numerals import quoted
from kijun.problems import suggest
from kijun.text import Text

Entry = dict[str, Any]
_MOST_SUGGESTIONS = 50


class Spelled(NamedTuple):
    member: int  # its index in the project
    case: int | None  # its index in the member's `cases`, own or inherited
    entry: Entry


class _Member(NamedTuple):
    own: Entry
    cases: list[Entry] | None


def spelled_out(members: Sequence[Mapping[str, Any]], name: str = "project") -> list[Spelled]:
    found = []
    for index, (own, cases) in enumerate(_Likenesses([_parted(member) for member in members]).resolved()):
        if cases is None:
            found.append(Spelled(index, None, own))
        else:
            found += (Spelled(index, number, _overlaid(own, case)) for number, case in enumerate(cases))
        if len(found) > limits.PROJECT_ROWS:
            raise limits.too_much(name, Text("部材と荷重ケースの数", "The number of cases"), limits.PROJECT_ROWS)
    return found


def _parted(written: Mapping[str, Any]) -> _Member:
    own = _with_roles(written)
    if "cases" not in own:
        return _Member(own, None)
    cases = own.pop("cases")
    if not (isinstance(cases, list | tuple) and cases and all(isinstance(case, Mapping) for case in cases)):
        cause = Text("cases は、1 つ以上の荷重ケースの並びです。", "'cases' must be a list of one or more cases.")
        mend = Text.same('cases = [{ case = "常時", M = "6.5 t·m" }]')
        return _Member(own | standing_fault("(cases)", cause, Text("例: ", "For example: ") + mend), None)
    return _Member(own, [_case(case) for case in cases])


def _case(written: Mapping[str, Any]) -> Entry:
    case = _with_roles(written)
    for key in [key for key in ("id", "like", "cases") if key in case]:
        cause = Text(f"荷重ケースの中に {key} は書けません。", f"A case cannot have its own '{key}'.")
        del case[key]
        case |= standing_fault("(cases)", cause, Text("別の部材にしてください。", "Make it a member of its own."))
    return case


def _with_roles(written: Mapping[str, Any]) -> Entry:
    return {role if (role := role_of(key)) and role not in written else key: value for key, value in written.items()}


def _overlaid(under: Entry, over: Entry) -> Entry:
    """`b` replaces `b [cm]` too. Waivers are kept check by check."""
    names = {_name(key) for key in over}
    merged = {key: value for key, value in under.items() if key in over or _name(key) not in names} | over
    if isinstance(under.get("waive"), Mapping) and isinstance(over.get("waive"), Mapping):
        merged["waive"] = {**under["waive"], **over["waive"]}
    return merged


def _name(key: str) -> str:
    return split_unit(key)[0] or key if key.endswith("]") else key


class _Likenesses:
    def __init__(self, members: list[_Member]) -> None:
        self._members = members
        self._by_id: dict[str, list[int]] = {}
        self._unknown = 0
        for index, member in enumerate(members):
            self._by_id.setdefault(as_text(member.own.get("id")), []).append(index)

    def resolved(self) -> list[_Member]:
        members = self._members
        for first in range(len(members)):
            path = {first: None}  # no recursion, as a chain may be as long as the project
            while path:
                index = next(reversed(path))
                like = as_text(members[index].own.get("like"))
                models = self._by_id.get(like, []) if like else []
                waiting = next((other for other in models if "like" in members[other].own), None)
                if waiting is not None and waiting not in path:
                    path[waiting] = None
                    continue
                members[index] = self._alike(members[index], like, models, is_loop=waiting is not None)
                del path[index]
        return [_without_case_twice(member) for member in members]

    def _alike(self, member: _Member, like: str, models: list[int], is_loop: bool) -> _Member:
        own = {key: value for key, value in member.own.items() if key != "like"}
        if is_loop:
            cause = Text(
                f"like が「{quoted(like)}」を通って循環しています。", f"'like' runs in a loop through '{quoted(like)}'."
            )
            own |= standing_fault(
                "(like)", cause, Text("どれか 1 つは省略せずに書いてください。", "Write one of them out.")
            )
        elif like and not models:
            cause = Text(
                f"like の「{quoted(like)}」という部材はありません。", f"There is no member '{quoted(like)}' to be like."
            )
            self._unknown += 1
            own |= standing_fault(
                "(like)", cause, suggest(like, self._by_id if self._unknown < _MOST_SUGGESTIONS else ())
            )
        elif like:
            model = _as_one([self._members[index] for index in models])
            inherited = {key: value for key, value in model.own.items() if key != "id"}
            if member.cases is not None:
                return _Member(_overlaid({k: v for k, v in inherited.items() if k != "case"}, own), member.cases)
            given = {_name(key) for key in own} - {"waive", "case"}
            cases = model.cases and [{k: v for k, v in case.items() if _name(k) not in given} for case in model.cases]
            return _Member(_overlaid(inherited, own), cases)
        return _Member(own, member.cases)


def _as_one(members: list[_Member]) -> _Member:
    """An id that comes once for each load case, as in format 1."""
    if len(members) == 1:
        return members[0]
    rows = [_overlaid(member.own, case) for member in members for case in member.cases or [{}]]
    shared = {key: value for key, value in rows[0].items() if all(key in row and row[key] == value for row in rows)}
    return _Member(shared, [{k: v for k, v in row.items() if k not in shared and k != "id"} for row in rows])


def _without_case_twice(member: _Member) -> _Member:
    if member.cases is None or not as_text(member.own.get("case")):
        return member
    cause = Text("case と cases の両方があります。", "The member has both 'case' and 'cases'.")
    mend = Text("荷重ケースは cases の中に書いてください。", "Name each case inside 'cases'.")
    return _Member(member.own | standing_fault("(case)", cause, mend), member.cases)
