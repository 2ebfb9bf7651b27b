"""Recomputes a report from its record, and compares the results and the pages."""

from __future__ import annotations

import hashlib
import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from kijun.audit.annotations import Addition, is_signature
from kijun.audit.claims import Claim, contradiction
from kijun.audit.differences import differences
from kijun.audit.earlier import as_recorded
from kijun.audit.files import RECORD, RESULTS
from kijun.audit.findings import Finding, first_line, member_name, quoted, quoted_apart
from kijun.audit.opened import Opened
from kijun.audit.pages import Pages
from kijun.audit.provenance import Provenance, provenance_of
from kijun.audit.redraw import Progress, redrawn
from kijun.audit.revisions import revisions_of
from kijun.audit.signatures import Signature, signatures_in
from kijun.audit.streams import entry
from kijun.audit.today import Today, under_todays_rules
from kijun.evaluate.as_json import Json
from kijun.evaluate.run import MemberResult
from kijun.evaluate.status import Standing, Status
from kijun.graph.folders import built_in_packs
from kijun.graph.pack import Pack
from kijun.graph.rulebook import Rulebook
from kijun.members.packs_needed import packs_needed
from kijun.problems import KijunError
from kijun.report.record import Computed, Record, compute, read_inputs
from kijun.text import Text


@dataclass
class Verification:
    fingerprint: str
    versions: dict[str, str]
    is_of_this_build: bool
    is_of_later_release: bool
    pages: int
    additions: list[Addition]
    rules: list[Provenance]
    findings: list[Finding] = field(default_factory=list)
    signatures: list[Signature] = field(default_factory=list)
    statuses: Counter[str] = field(default_factory=Counter)  # of the members, recomputed
    printed: int = 0  # verdicts, numbers and names on the pages that were tied to the recomputed results
    redrawn: str = "failed"
    is_deep: bool = False
    has_own_templates: bool = False
    today: Today = field(default_factory=Today)

    @property
    def is_verified(self) -> bool:
        return not (self.findings or self.is_of_later_release)


def verify(opened: Opened, progress: Progress | None = None, *, deep: bool = False) -> Verification:
    stored, pages, is_later = opened.record, Pages(opened), opened.is_of_later_release
    packs, claimed = stored.packs(), {name for name, pack in stored.rules.items() if pack["built_in"]}
    rules = [provenance_of(pack, is_later and name in claimed) for name, pack in packs.items()]
    found = Verification(
        opened.fingerprint, stored.versions, opened.is_of_this_build, is_later, len(pages.pages), pages.additions, rules
    )
    found.is_deep, found.has_own_templates = deep, bool(stored.options.get("templates"))
    with opened.reading():
        revisions = revisions_of(opened, pages.digests)
        if _is_signed(opened.reader.root_object):
            found.signatures = list(signatures_in(opened.content, revisions.same_report))
    found.findings += [each.false_claim for each in rules if each.is_edited and each.pack in claimed]
    try:
        record, is_todays = _recomputed(opened, packs, claimed)
        found.findings += _compared(opened, record, pages, found)
        found.today = Today() if is_todays else under_todays_rules(stored, packs, record)
        found.findings += pages.findings + revisions.findings
        if not found.findings:
            found.redrawn, found.findings = redrawn(opened, pages, record, deep, progress)
    except KijunError as error:
        if error.problems[0].place == Text.same(str(opened.place)):
            raise
        cause = Text("記録から再計算できません: ", "it cannot be recomputed: ") + first_line(error)
        found.findings = [Finding(kind="record", field=RECORD.name, cause=cause), *found.findings, *pages.findings]
    found.findings = list(dict.fromkeys(found.findings))
    return found


def _is_signed(root: Any) -> bool:
    form = entry(root, "/AcroForm", {})
    return bool(entry(form, "/SigFlags", 0)) or any(
        is_signature(each.get_object()) for each in entry(form, "/Fields", ())
    )


def _recomputed(opened: Opened, packs: dict[str, Pack], claimed: set[str]) -> tuple[Record, bool]:
    """And whether its packs are just those that today's built-in rules would draw on."""
    stored, is_todays = opened.record, all(pack.built_in for pack in packs.values())
    if is_todays:
        members = read_inputs(stored.inputs, book := Rulebook(built_in_packs()))
        is_todays = packs_needed(members, book).keys() <= packs.keys()
    if not is_todays:
        members = read_inputs(stored.inputs, book := Rulebook(packs))
    computed = compute(members, book, stored.wanted, plot_lang=str(stored.options.get("lang", "both")))
    # As the report presents them. Whether that is true is settled apart.
    declared = {
        name: pack if pack.built_in == (name in claimed) else Pack(name, pack.files, built_in=name in claimed)
        for name, pack in packs.items()
    }
    record = Record(
        computed.run,
        computed.solution,
        book,
        stored.inputs,
        declared,
        stored.options,
        stored.versions,
        opened.fingerprint,
    )
    return record, is_todays


def _compared(opened: Opened, computed: Computed, pages: Pages, found: Verification) -> Iterator[Finding]:
    lines, digest, claims = opened.lines(RESULTS), hashlib.sha256(), dict(pages.claims)
    worst: dict[str, Status] = {}
    standings: Counter[str] = Counter()
    codes = computed.run.standings.tolist()
    shown: set[tuple[str, Status]] = set()
    for position, member in enumerate(computed.members_json()):
        digest.update((line := next(lines, b"")) + b"\n")
        member, findings = _against_record(
            line, member, None if found.is_of_this_build else computed.run.member(position)
        )
        yield from findings
        status, standing = Status[member["status"].upper()], Standing(codes[position]).word
        found.statuses[status.word] += 1
        standings[f"standing/{standing}"] += 1
        worst[member["id"]] = max(status, worst.get(member["id"], status))
        for claim in claims.pop(str(position), ()):
            found.printed += 1
            if instead := contradiction(claim, member | {"standing": standing}):
                yield _misprinted(claim, member_name(member), instead)
            if claim.path in ("status", "standing"):
                shown.add((member["id"], status))
    if any(True for _ in lines) or digest.hexdigest() != opened.record.results_sha256:
        cause = Text(
            "記録された結果が、指紋に含まれるものと異なります。",
            "these are not the results that the fingerprint covers.",
        )
        yield Finding(kind="record", field=RESULTS.name, cause=cause)
    for claim in claims.pop("count", ()):
        found.printed += 1
        if claim.text.replace(",", "").strip() != str(count := (found.statuses + standings)[claim.path]):
            yield _misprinted(claim, "", Text(f"再計算では {count} 件です。", f"recomputing gives {count}."))
    is_declared = any((claim.page, claim.path) == (1, "edited") for claim in claims.pop("rules", ()))
    for claim in (claim for left in claims.values() for claim in left):
        yield _misprinted(claim, "", Text("記録にない部材です。", "the record has no such member."))
    if not pages.findings:
        for name in (name for name, status in worst.items() if (name, status) not in shown):
            yield Finding(
                kind="page", member=name, cause=Text("判定がどのページにもありません。", "no page prints its verdict.")
            )
        if not is_declared and any(each.is_edited for each in found.rules):
            yield Finding(
                kind="rules",
                pages=(1,),
                cause=Text("規則の編集が表紙に示されていません。", "the cover does not say that the rules are edited."),
            )


def _against_record(line: bytes, member: Json, earlier: MemberResult | None) -> tuple[Json, list[Finding]]:
    """`earlier` is given if another release made the record. The member then comes back in that release's terms."""
    name = member_name(member)
    try:
        old = json.loads(line)
        member = as_recorded(member, old, earlier.trace) if earlier else member
        changes = differences(old, member)
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError):
        cause = Text("記録に結果がないか、壊れています。", "its result is missing from the record, or damaged.")
        return member, [Finding(kind="results", member=name, cause=cause)]
    findings = []
    for change in changes:
        was, now = quoted_apart(change.old, change.new)
        cause = Text(f"記録は {was}、再計算では {now} です。", f"the record has {was}; recomputing gives {now}.")
        findings.append(Finding(kind="results", member=name, field=quoted(change.field), cause=cause))
    return member, findings


def _misprinted(claim: Claim, member: str, instead: Text) -> Finding:
    printed = quoted(claim.text.strip())
    cause = Text(f"「{printed}」と印字されていますが、", f"the page says “{printed}”; ") + instead
    return Finding(
        kind="page", pages=(claim.page,), member=member, field=quoted(claim.path.replace("/", ".")), cause=cause
    )
