"""Makes the report again from its record, and compares the pages. Only the build that made it can."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator

from kijun.audit.attaching import with_record
from kijun.audit.findings import Finding, quoted
from kijun.audit.opened import Opened
from kijun.audit.pages import Pages
from kijun.graph.folders import built_in_packs
from kijun.graph.rulebook import Rulebook
from kijun.report.record import read_inputs
from kijun.report.render import Options, make_report
from kijun.report.versions import layout_engine, versions
from kijun.text import Text

Progress = Callable[[float, float], None]
# Fingerprints, page numbers, versions and residuals differ between machines.
_FIGURES = re.compile(r"[0-9a-f-]{16,}|[0-9.,−]+")

_NOT_REDRAWN = Text("計算書の再作成による比較は行っていません: ", "NOT checked against a report made afresh: ")
_UNCHECKED = Text(
    "式、文章、図は記録内のページの控えとだけ比べたので、控えごと書き換えられていれば検出できません。",
    " Formulas, wording and drawings were compared only with the record's own account of the pages, which a forger could also rewrite.",
)
OUTCOMES = {
    "identical": Text(
        "記録から計算書を作り直し、全ページが完全に一致しました。",
        "The report was made afresh from the record, and every page is identical.",
    ),
    "same_text": Text(
        "記録から計算書を作り直しました。組版が異なる（別の環境で作成）ため、文言と結果の印字だけを比べました。式の中の数値、配置、図は比べていません。",
        "The report was made afresh from the record. It lays out differently on this machine, so only its wording and printed results were compared, not the numbers inside formulas, positions or drawings.",
    ),
    "different": Text(
        "記録から作り直した計算書と一致しません。", "The pages are not those of a report made afresh from the record."
    ),
    "failed": _NOT_REDRAWN + Text("すでに不一致があります。", "verification had already failed."),
    "other_build": _NOT_REDRAWN
    + Text("別の版の kijun で作られています。", "another release or build of kijun made it.")
    + _UNCHECKED,
    "own_templates": _NOT_REDRAWN
    + Text("独自のテンプレートで作られています。", "it uses an office's own templates.")
    + _UNCHECKED,
    "no_pango": _NOT_REDRAWN
    + Text("この環境では PDF を作れません（Pango がありません）。", "this machine cannot make PDFs (no Pango).")
    + _UNCHECKED,
}


def redrawn(opened: Opened, pages: Pages, progress: Progress | None) -> tuple[str, list[Finding]]:
    """One of OUTCOMES, and what differs."""
    record, options = opened.record, opened.record.options
    if record.versions.get("build") != versions()["build"]:
        return "other_build", []
    if options.templates:
        return "own_templates", []
    if layout_engine() is None:
        return "no_pango", []

    book = Rulebook(built_in_packs() | record.packs())
    same = Options(lang=options.lang, units=options.units, detail=options.detail, wanted=options.wanted)
    made = make_report(read_inputs(record.inputs, book), book, same, ".pdf", progress)
    assert made.record
    again = Opened(with_record(made.content, made.record, made.marks), "")
    fresh = Pages(again)
    ours, theirs = ([page.digests for page in each.pages] for each in (fresh, pages))
    if ours == theirs:
        return "identical", []
    findings = list(_other_words(pages, fresh))
    same_fonts = {each["resources"] for each in ours} == {each["resources"] for each in theirs}
    if not findings and same_fonts and (again.fingerprint, fresh.layout) == (opened.fingerprint, pages.layout):
        numbers = (n + 1 for n in range(max(len(ours), len(theirs))) if ours[n : n + 1] != theirs[n : n + 1])
        cause = Text("記録から作り直したページと異なります。", "not as it comes out when made afresh from the record.")
        findings.append(Finding(kind="page", pages=tuple(numbers), cause=cause))
    return "different" if findings else "same_text", findings


def _other_words(pages: Pages, fresh: Pages) -> Iterator[Finding]:
    """What differs however lines and pages break."""
    printed = {path for page in pages.pages for path in page.paths}
    for number, page in enumerate(fresh.pages, 1):
        for path in dict.fromkeys(path for path in page.paths if path not in printed):
            cause = Text(
                "作り直した計算書にあるこの結果がありません。",
                "a report made afresh prints this result, and this one does not.",
            )
            yield Finding(kind="page", pages=(number,), field=path, cause=cause)
    pieces = [_squeezed(text) for page in fresh.pages for text in page.text]
    known, whole = set(pieces), "".join(pieces)
    ends = [_squeezed("".join(page.text)) for page in fresh.pages]

    def is_there(part: str) -> bool:
        """Running heads come between the halves of a sentence that a page break divides."""
        halves = ((part[:at], part[at:]) for at in range(1, len(part)))
        return part in whole or any(rest in whole and any(end.endswith(head) for end in ends) for head, rest in halves)

    for number, page in enumerate(pages.pages, 1):
        for text in (text for text in page.text if _squeezed(text) not in known):
            if not all(map(is_there, _FIGURES.split(_squeezed(text)))):
                cause = Text(
                    f"「{quoted(text)}」は作り直した計算書にありません。",
                    f"“{quoted(text)}” is not in a report made afresh.",
                )
                yield Finding(kind="page", pages=(number,), cause=cause)


def _squeezed(text: str) -> str:
    return "".join(text.split())
