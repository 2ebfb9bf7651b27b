"""Makes the report again from its record, and compares the pages: their text, or with `--deep` all that they draw."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import fields
from itertools import zip_longest

from kijun.audit.attaching import with_record
from kijun.audit.findings import Finding
from kijun.audit.opened import Opened
from kijun.audit.pages import Pages
from kijun.audit.wording import other_wording, same_wording
from kijun.problems import KijunError
from kijun.report.office import Office
from kijun.report.options import Options
from kijun.report.record import Record
from kijun.report.render import draw_report, printed_html
from kijun.report.versions import layout_engine, versions
from kijun.text import Text

Progress = Callable[[float, float], None]


def redrawn(
    opened: Opened, pages: Pages, record: Record, deep: bool, progress: Progress | None
) -> tuple[str, list[Finding]]:
    """How far the comparison went, as `--json` names it, and what differs."""
    is_this_build = opened.is_of_this_build
    # Other templates may word a report differently, so a difference then proves nothing.
    excuse = "other_build" if not is_this_build else "own_templates" if record.options.get("templates") else ""
    if not pages.can_be_read:
        return excuse or "different", [] if excuse else [_not_as_made(())]
    try:
        chosen = {each.name for each in fields(Options)} - {"templates"}
        options = Options(**{name: value for name, value in record.options.items() if name in chosen})
        parts = printed_html(record, options, pages.anchors)
    except KijunError:
        if excuse:
            return excuse, []
        raise
    start = int(bool(record.options.get("templates")))  # an office has its own cover
    findings = list(other_wording(pages.pages[start:], parts[start:], record.short, parts[0]))
    if excuse:
        return excuse if findings else "same_text", []
    if (findings or deep) and layout_engine() is not None:
        return _laid_out(pages, record, options, findings, progress)
    return "different" if findings else "no_pango" if deep else "same_text", findings


def _laid_out(
    pages: Pages, record: Record, options: Options, findings: list[Finding], progress: Progress | None
) -> tuple[str, list[Finding]]:
    """This also clears a report whose text the layout itself has put out of order."""
    made = draw_report(record, options, Office(), ".pdf", progress)
    fresh = Pages(Opened(with_record(made.content, record, made.marks), ""))
    ours, theirs = ([page.digests for page in each.pages] for each in (fresh, pages))
    if ours == theirs:
        return "identical", []
    if findings and not same_wording(pages.pages, fresh.pages):
        return "different", findings
    same_fonts = {each["resources"] for each in ours} == {each["resources"] for each in theirs}
    if same_fonts and (record.versions, pages.layout) == (versions(), fresh.layout):
        pairs = enumerate(zip_longest(ours, theirs), 1)
        return "different", [_not_as_made(tuple(number for number, (one, other) in pairs if one != other))]
    return "same_text", []


def _not_as_made(pages: tuple[int, ...]) -> Finding:
    cause = Text("記録から作り直したページと異なります。", "not as it comes out when made afresh from the record.")
    return Finding(kind="page", pages=pages, cause=cause)
