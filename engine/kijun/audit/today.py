"""What a report's members give under the rules that this release ships."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from kijun.audit.differences import Difference, differences
from kijun.audit.findings import first_line, member_name
from kijun.audit.stored import StoredRecord
from kijun.evaluate.status import Status
from kijun.graph.folders import built_in_packs
from kijun.graph.pack import Pack
from kijun.graph.rulebook import Rulebook
from kijun.members.model import Members
from kijun.problems import KijunError
from kijun.report.record import Computed, compute, read_inputs
from kijun.text import NO_TEXT, Text


@dataclass
class Today:
    changes: list[tuple[str, Difference]] = field(default_factory=list)  # by member
    kept: tuple[str, ...] = ()  # the author's own packs, where the members cannot be run without them
    problem: Text = NO_TEXT  # why they could not be run at all


def under_todays_rules(record: StoredRecord, packs: Mapping[str, Pack], computed: Computed) -> Today:
    """An author's own pack may relax a standard, so it is left out unless the members need it."""
    own = {name: pack for name, pack in packs.items() if name not in built_in_packs()}
    if own and not _breaks(alone := _under({}, record, packs, computed)):
        return alone
    return _under(own, record, packs, computed)


def _under(own: dict[str, Pack], record: StoredRecord, packs: Mapping[str, Pack], computed: Computed) -> Today:
    today, book = Today(kept=tuple(own)), Rulebook(own | built_in_packs())
    try:
        members = read_inputs(record.inputs, book)
        # Even when every pack inside is today's, one that is not inside might now amend them.
        if all(pack.built_in for pack in packs.values()) and _blocks(members) == _blocks(computed.run.members):
            return today
        results = compute(members, book, record.wanted).members_json()
        for old, new in zip(computed.members_json(), results, strict=True):
            today.changes += [(member_name(old), change) for change in differences(old, new)]
    except KijunError as error:
        today.problem = first_line(error)
    return today


def _blocks(members: Members) -> set[str]:
    return {block for group in members.groups for block in group.batch.calculation.blocks}


def _breaks(today: Today) -> bool:
    return bool(today.problem) or any(
        (change.field, change.new) == ("status", Status.ERROR.word) for _, change in today.changes
    )
