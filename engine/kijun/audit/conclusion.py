"""The last line of a verification: what a checker may rely on, and what was not compared."""

from __future__ import annotations

from collections.abc import Iterator

from kijun.audit.findings import quoted
from kijun.audit.verify import Verification
from kijun.evaluate.status import Status
from kijun.text import NO_TEXT, Text

_TEXT_COMPARED = ("identical", "same_text", "no_pango")


def conclusion(found: Verification) -> Text:
    if found.findings:
        return Text(
            "この計算書は根拠にしないでください。上の不一致があり、入力の正しさと作成者も確かめていません。作成者から元の PDF を受け取るか、作り直してもらってください。",
            "Do not rely on this report: it fails as listed above, and neither its inputs nor its author were checked. Ask its author for the original PDF, or for a new one.",
        )
    if found.is_of_later_release:
        version = quoted(found.versions.get("kijun"))
        return Text(
            f"まだ根拠にしないでください。記録にある kijun {version} はこの kijun の知らない新しい版で、その規則とページの書き方は確かめられません。kijun を更新して検証し直してください。",
            f"Do not rely on this report yet: it cannot be confirmed, as this kijun does not know the rules or pages of the later kijun {version}. Update kijun and verify again.",
        )
    what = (
        Text("判定、数値、式、文章", "verdicts, numbers, formulas and wording")
        if found.redrawn in _TEXT_COMPARED
        else Text("判定と計算結果", "verdicts and results")
    )
    edited = ", ".join(each.pack for each in found.rules if each.is_edited)
    rules = (
        Text(f"編集された規則または独自の規則（{edited}）", f"EDITED or the author's own rules ({edited})")
        if edited
        else Text("以前の版の組込み規則", "an earlier release's built-in rules")
        if any(each.state == "corrected" for each in found.rules)
        else Text("組込みの規則", "the built-in rules")
    )
    relied = Text(
        f"信頼できること: 印字された{what.ja}は、記録された入力と{rules.ja}から得られるものです。",
        f"You may rely on this: the printed {what.en} follow from the recorded inputs under {rules.en}.",
    )
    return (
        relied
        + Text.join(_cautions(found), "", "")
        + Text("比べていないこと: ", " Not compared: ")
        + Text.join(_left_out(found), "、", "; ")
        + Text(
            "。この検証は署名ではありません。指紋は別の経路で作成者に確かめてください。",
            ". This is no signature: confirm the fingerprint with its author.",
        )
    )


def _cautions(found: Verification) -> Iterator[Text]:
    total = found.statuses.total()
    if failing := total - found.statuses[Status.OK.word]:
        yield Text(f"{total} 件中 {failing} 件は OK ではありません。", f" Not OK: {failing} of {total}.")
    if moved := sum(change.field == "status" for _, change in found.today.changes):
        yield Text(
            f"現在の組込み規則では {moved} 件の判定が変わります。",
            f" Verdicts that today's built-in rules change: {moved}.",
        )
    if any(each.state != "covers" for each in found.signatures):
        yield Text("この計算書を保証しない署名があります。", " A signature in it does NOT cover this report.")


def _left_out(found: Verification) -> Iterator[Text]:
    yield Text("入力と実際の構造物", "the inputs with the real structure")
    if found.redrawn not in _TEXT_COMPARED:
        yield Text(
            "式とその中の数値、文章、図（ファイル内の控えとは一致しますが、控えごと書き換えることもできます）",
            "formulas, the numbers inside them, wording and drawings (they match only the file's own account, which a forger could rewrite)",
        )
    elif found.redrawn != "identical":
        can_go_deeper = found.is_of_this_build and not found.is_deep and not found.has_own_templates
        hint = Text("（--deep で比べられます）", " (--deep compares them)") if can_go_deeper else NO_TEXT
        yield Text("文字の位置と色、図の線", "the position and colour of text, and the lines of drawings") + hint
        if found.has_own_templates:
            yield Text("独自の表紙の文言", "the wording of the office's cover")
    if found.additions:
        yield Text("後から加えられた注釈の内容", "what the added stamps and notes say")
    if found.signatures:
        yield Text("署名の証明書が誰のものか", "whose the certificates of its signatures are")
