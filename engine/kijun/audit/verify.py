"""Recomputes a report from its record, and compares the results and the pages."""

from __future__ import annotations

import hashlib
import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from kijun.audit.claims import Claim, contradiction
from kijun.audit.differences import differences
from kijun.audit.files import RECORD, RESULTS
from kijun.audit.findings import Finding, first_line, member_name, quoted, quoted_apart
from kijun.audit.opened import Opened
from kijun.audit.pages import Pages
from kijun.audit.redraw import Progress, redrawn
from kijun.audit.standing import Standing, standing_of
from kijun.audit.today import Today, under_todays_rules
from kijun.evaluate.as_json import Json
from kijun.evaluate.status import Status
from kijun.graph.rulebook import Rulebook
from kijun.problems import KijunError
from kijun.report.record import Computed, compute, read_inputs
from kijun.text import Text


@dataclass
class Verification:
    fingerprint: str
    versions: dict[str, str]
    pages: int
    findings: list[Finding]
    rules: list[Standing]
    statuses: Counter[str] = field(default_factory=Counter)  # of the members, recomputed
    printed: int = 0  # verdicts, numbers and names on the pages that were tied to the recomputed results
    redrawn: str = "failed"
    today: Today = field(default_factory=Today)


def verify(opened: Opened, progress: Progress | None = None) -> Verification:
    record, pages = opened.record, Pages(opened)
    packs = record.packs()
    rules = [standing_of(pack, record) for pack in packs.values()]
    found = Verification(opened.fingerprint, record.versions, len(pages.pages), [], rules)
    found.findings += [each.finding for each in rules if each.is_false]
    try:
        book = Rulebook(packs)
        computed = compute(read_inputs(record.inputs, book), book, record.options.wanted)
        found.findings += _compared(opened, computed, pages, found)
        found.today = under_todays_rules(record, packs, computed)
        found.findings += pages.findings
        if not found.findings:
            found.redrawn, found.findings = redrawn(opened, pages, progress)
    except KijunError as error:
        if error.problems[0].place == Text.same(str(opened.place)):
            raise
        cause = Text("記録から再計算できません: ", "it cannot be recomputed: ") + first_line(error)
        found.findings = [Finding(kind="record", field=RECORD.name, cause=cause), *found.findings, *pages.findings]
    found.findings = list(dict.fromkeys(found.findings))
    return found


def _compared(opened: Opened, computed: Computed, pages: Pages, found: Verification) -> Iterator[Finding]:
    lines, digest, claims = opened.lines(RESULTS), hashlib.sha256(), dict(pages.claims)
    worst: dict[str, Status] = {}
    shown: set[tuple[str, Status]] = set()
    for position, member in enumerate(computed.members_json()):
        digest.update((line := next(lines, b"")) + b"\n")
        yield from _against_record(line, member)
        status = Status[member["status"].upper()]
        found.statuses[status.word] += 1
        worst[member["id"]] = max(status, worst.get(member["id"], status))
        for claim in claims.pop(str(position), ()):
            found.printed += 1
            if instead := contradiction(claim, member):
                yield _misprinted(claim, member_name(member), instead)
            if claim.path == "status":
                shown.add((member["id"], status))
    if any(True for _ in lines) or digest.hexdigest() != opened.record.results_sha256:
        cause = Text(
            "記録された結果が、指紋に含まれるものと異なります。",
            "these are not the results that the fingerprint covers.",
        )
        yield Finding(kind="record", field=RESULTS.name, cause=cause)
    for claim in claims.pop("count", ()):
        found.printed += 1
        if claim.text.replace(",", "").strip() != str(count := found.statuses[claim.path]):
            yield _misprinted(claim, "", Text(f"再計算では {count} 件です。", f"recomputing gives {count}."))
    is_declared = any(claim.page == 1 for claim in claims.pop("rules", ()))
    for claim in (claim for left in claims.values() for claim in left):
        yield _misprinted(claim, "", Text("記録にない部材です。", "the record has no such member."))
    if not pages.findings:
        for name in (name for name, status in worst.items() if (name, status) not in shown):
            yield Finding(
                kind="page", member=name, cause=Text("判定がどのページにもありません。", "no page prints its verdict.")
            )
        if not is_declared and any(each.state in ("edited", "own") for each in found.rules):
            yield Finding(
                kind="rules",
                pages=(1,),
                cause=Text("規則の編集が表紙に示されていません。", "the cover does not say that the rules are edited."),
            )


def _against_record(line: bytes, member: Json) -> Iterator[Finding]:
    try:
        changes = differences(json.loads(line), member)
    except (ValueError, TypeError, RecursionError):
        yield Finding(
            kind="results",
            member=member_name(member),
            cause=Text("記録に結果がないか、壊れています。", "its result is missing from the record, or damaged."),
        )
        return
    for change in changes:
        old, new = quoted_apart(change.old, change.new)
        cause = Text(f"記録は {old}、再計算では {new} です。", f"the record has {old}; recomputing gives {new}.")
        yield Finding(kind="results", member=member_name(member), field=quoted(change.field), cause=cause)


def _misprinted(claim: Claim, member: str, instead: Text) -> Finding:
    printed = quoted(claim.text.strip())
    cause = Text(f"「{printed}」と印字されていますが、", f"the page says “{printed}”; ") + instead
    return Finding(
        kind="page", pages=(claim.page,), member=member, field=quoted(claim.path.replace("/", ".")), cause=cause
    )
