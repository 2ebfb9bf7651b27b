"""A verification in words and as JSON: what was checked, what was not, and what was found."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import asdict

from kijun.audit.conclusion import conclusion
from kijun.audit.findings import quoted, quoted_apart
from kijun.audit.signatures import ABOUT_CERTIFICATES
from kijun.audit.today import Today
from kijun.audit.verify import Verification
from kijun.evaluate.as_json import Json
from kijun.evaluate.status import Status
from kijun.report.record import shortened
from kijun.text import NO_TEXT, Text

_MOST_LINES = 30
_INDENT = Text.same("  ")
_NOT_REDRAWN = Text("計算書の再作成による比較は行っていません: ", "NOT checked against a report made afresh: ")
_SAME_TEXT = Text(
    "全ページの文字（式とその中の数値を含む）と、記録から書き直した計算書",
    "All the text of the pages, with the formulas and the numbers in them, with a report written afresh from the record.",
)
_REDRAWN = {
    "identical": Text(
        "記録から計算書を作り直し、全ページが完全に一致しました。",
        "The report was made afresh from the record, and every page is identical.",
    ),
    "same_text": _SAME_TEXT,
    "no_pango": _SAME_TEXT
    + Text("（この環境には Pango がなく、--deep は使えません）", " This machine has no Pango, which --deep needs."),
    "different": Text(
        "記録から作り直した計算書と一致しません。", "The pages are not those of a report made afresh from the record."
    ),
    "failed": _NOT_REDRAWN + Text("すでに不一致があります。", "verification had already failed."),
    "other_build": _NOT_REDRAWN
    + Text("別の版の kijun で作られています。", "another release or build of kijun made it."),
    "own_templates": _NOT_REDRAWN + Text("独自のテンプレートで作られています。", "it uses an office's own templates."),
}


def outcome_lines(found: Verification) -> Iterator[Text]:
    short, version = shortened(found.fingerprint), quoted(found.versions.get("kijun"))
    if found.findings:
        yield Text(
            "検証失敗: この計算書は、その記録と一致しません。", "FAILED: this report does not agree with its record."
        )
        yield from _listed([each.words for each in found.findings])
        if not found.is_of_this_build and any(each.kind == "results" for each in found.findings):
            yield Text(
                "別の版の kijun で作られています。その版で検証に通るなら、改ざんではなく、kijun 自体の誤りがその後に直されたものです。--extract で入力を取り出し、計算書を作り直してください。",
                "Another release of kijun made it. If that release verifies it, nobody changed it: a fault in kijun has since been corrected. Take out its inputs with --extract, and make the report again.",
            )
    elif found.is_of_later_release:
        yield Text(
            "未確認: この kijun より新しい版で作られたとされています。",
            "NOT CONFIRMED: its record names a later release of kijun.",
        )
    else:
        yield Text("検証成功: この計算書は、その記録と一致します。", "VERIFIED: this report agrees with its record.")
    yield Text(f"指紋 {short}（kijun {version} で作成）", f"Fingerprint {short}, made by kijun {version}")
    if found.statuses:
        yield Text("再計算した部材の判定: ", "The members, recomputed: ") + _tally(found)
    yield NO_TEXT
    if found.additions:
        yield Text("作成後に加えられたもの", "Added since it was made")
        yield from _listed([each.words for each in found.additions])
    if found.signatures:
        yield Text("電子署名とタイムスタンプ", "Signatures and time stamps")
        yield from _listed([each.words for each in found.signatures])
        yield _INDENT + ABOUT_CERTIFICATES
    yield Text("比べたもの", "What was compared")
    members, pages, printed = found.statuses.total(), found.pages, found.printed
    yield from _listed(
        [
            Text(
                f"記録された結果と、記録の入力・規則からの再計算（{members} 件）",
                f"The recorded results with those recomputed from the recorded inputs and rules (members and cases: {members}).",
            ),
            Text(
                f"ページに印字された判定・数値・部材名と、再計算の結果（{printed} 箇所）",
                f"The verdicts, numbers and names printed on the pages with the recomputed results (places: {printed}).",
            ),
            Text(
                f"各ページの指紋・文字・描画・フォント・順序と、記録内の控え（{pages} ページ）",
                f"Each page's fingerprint, text, drawing, fonts and order with the record's account (pages: {pages}).",
            ),
            _REDRAWN[found.redrawn],
        ]
    )
    yield Text("規則", "Rules")
    yield from _listed([each.words for each in found.rules])
    if found.statuses:
        yield from _today(found.today)
    yield NO_TEXT
    yield conclusion(found)


def _tally(found: Verification) -> Text:
    counts = ((each, found.statuses[each.word]) for each in Status)
    return Text.join(each.label + Text.same(f" {count}") for each, count in counts if count)


def _today(today: Today) -> Iterator[Text]:
    kept = ", ".join(today.kept)
    under = (
        Text(f"現在の組込み規則に {kept} を加えると、", f"Under today's built-in rules together with {kept}, ")
        if kept
        else Text("現在の組込み規則だけで計算すると、", "Under today's built-in rules alone, ")
    )
    if today.problem:
        yield under + Text("計算できません: ", "it cannot be run: ") + today.problem
    elif today.changes:
        yield under + Text("次の結果が変わります（計算書 → 現在）", "these results differ (report → today)")
        verdicts_first = sorted(today.changes, key=lambda each: each[1].field != "status")
        yield from _listed(
            [
                Text.same(f"{name} {each.field}: {' → '.join(quoted_apart(each.old, each.new))}")
                for name, each in verdicts_first
            ]
        )
    else:
        yield under + Text("結果は同じです。", "the results are the same.")


def _listed(lines: Sequence[Text]) -> Iterator[Text]:
    # The record's own words must not pass for lines of this output.
    yield from (
        _INDENT + Text(*(" ".join(words.splitlines()) for words in (line.ja, line.en))) for line in lines[:_MOST_LINES]
    )
    if (more := len(lines) - _MOST_LINES) > 0:
        yield _INDENT + Text(f"ほか {more} 件（--json ですべて表示）", f"and {more} more (--json lists them all)")


def outcome_json(found: Verification) -> Json:
    return {
        "format": 1,
        "verified": found.is_verified,
        "later_release": found.is_of_later_release,
        "conclusion": _both(conclusion(found)),
        "fingerprint": found.fingerprint,
        "versions": found.versions,
        "statuses": dict(found.statuses),
        "checked": {
            "members": found.statuses.total(),
            "pages": found.pages,
            "printed": found.printed,
            "redrawn": found.redrawn,
        },
        "findings": [
            {
                "kind": each.kind,
                "pages": list(each.pages),
                "member": each.member or None,
                "field": each.field or None,
                "message": _both(each.words),
            }
            for each in found.findings
        ],
        "added": [asdict(each) for each in found.additions],
        "signatures": [asdict(each) for each in found.signatures],
        "rules": [{"pack": each.pack, "state": each.state, "differs": list(each.clauses)} for each in found.rules],
        "today": {
            "differences": [
                {"member": name, "field": each.field, "report": each.old, "today": each.new}
                for name, each in found.today.changes
            ],
            "with_packs": list(found.today.kept),
            "problem": _both(found.today.problem) if found.today.problem else None,
        },
    }


def _both(words: Text) -> Json:
    return {"ja": words.ja, "en": words.en}
