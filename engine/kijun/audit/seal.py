"""Finishes a PDF report."""

from __future__ import annotations

from dataclasses import replace

from kijun.problems import refusal
from kijun.report.render import Report
from kijun.text import Text


def sealed(report: Report) -> Report:
    """A PDF with its record inside. A report in another format stays as it is."""
    if not (report.record and report.marks):
        return report
    from kijun.audit.attaching import with_record  # it brings pypdf, which other formats do without

    content = with_record(report.content, report.record, report.marks)
    if report.record.options.get("templates"):
        _refuse_unverifiable(content)
    return replace(report, content=content)


def _refuse_unverifiable(pdf: bytes) -> None:
    """An office's styles can hide what verification looks for. Its author should learn that, not its reader."""
    from kijun.audit.opened import Opened  # these bring pydantic, which other reports do without
    from kijun.audit.verify import verify

    for finding in verify(Opened(pdf, "PDF")).findings:
        raise refusal(
            "--templates",
            Text(
                "このテンプレートでは、検証に通らない計算書になります: ",
                "With these templates the report would not verify: ",
            )
            + finding.words,
            Text(
                "左下の指紋、表紙の注意書き、判定と数値を、消したり覆ったりしないでください。透かしは @page の background に置けます。",
                "Do not remove or cover the fingerprint at the bottom left, the cover's notices, or any result. A watermark can go in the background of @page.",
            ),
        )
