"""From members and rules to the bytes of a report."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from kijun.evaluate.run import Run
from kijun.evaluate.status import Standing, Status
from kijun.graph.rulebook import Rulebook
from kijun.inverse.solve import Solution
from kijun.members.model import Members
from kijun.problems import refusal
from kijun.report.document import Document
from kijun.report.fonts import STAND_IN, Fonts
from kijun.report.html.pages import Pages, numbered
from kijun.report.marks import PageMarks
from kijun.report.office import Office
from kijun.report.options import Options
from kijun.report.pdf.binding import bound
from kijun.report.pdf.pango import load_weasyprint
from kijun.report.record import Record, make_record
from kijun.text import Text

__all__ = ["Options", "Report", "draw_report", "make_report", "printed_html", "report_bytes"]

Progress = Callable[[float, float], None]  # how much is done, and the total
_SUFFIXES = (".pdf", ".html", ".htm", ".docx", ".xlsx")
_MOST_LISTED = 20


@dataclass(frozen=True)
class Report:
    content: bytes
    run: Run
    solution: Solution | None
    warnings: tuple[Text, ...] = ()
    # A PDF is finished by `audit.seal.sealed`, which puts these into it.
    record: Record | None = None
    marks: Sequence[PageMarks] = ()

    @property
    def all_ok(self) -> bool:
        return (self.solution or self.run).all_ok

    @property
    def tally(self) -> Text:
        """`OK 2, NG 1`."""
        counts = np.bincount(self.run.standings, minlength=len(Standing))
        parts = [each.label + Text.same(f" {counts[each]}") for each in Standing if counts[each]]
        waived = sum(
            int((results.check_codes(name) == Status.WAIVED).sum())
            for results in self.run.results
            for name in results.waived
        )
        parts += [Text(f"照査省略 {waived} 項目", f"{waived} check(s) waived")] if waived else []
        if self.solution and (unsolved := sum(not each.passes for each in self.solution.solved.values())):
            parts.append(Text(f"合格する値なし {unsolved}", f"nothing passes for {unsolved}"))
        return Text.join(parts)


def report_bytes(
    members: Members, book: Rulebook, options: Options, suffix: str, progress: Progress | None = None
) -> bytes:
    return make_report(members, book, options, suffix, progress).content


def make_report(
    members: Members, book: Rulebook, options: Options, suffix: str, progress: Progress | None = None
) -> Report:
    suffix = suffix.lower()
    if suffix not in _SUFFIXES:
        cause = Text(f"「{suffix}」の形式では計算書を作れません。", f"A report cannot be written as '{suffix}'.")
        raise refusal(
            "-o",
            cause,
            Text(
                "名前を .pdf、.html、.docx か .xlsx で終えてください。", "End the name in .pdf, .html, .docx or .xlsx."
            ),
        )
    if suffix == ".xlsx":
        return _workbook(members, book, options)
    if suffix == ".pdf":
        load_weasyprint()  # before the long work
    office = Office.read(options.templates)
    record = make_record(members, book, vars(options) | {"templates": office.digest})
    report = draw_report(record, options, office, suffix, progress)
    report.run.members = replace(
        report.run.members, place=members.place
    )  # messages name the user's file, not the record
    return report


def draw_report(record: Record, options: Options, office: Office, suffix: str, progress: Progress | None) -> Report:
    advance = progress or (lambda done, total: None)
    surveyed = 0.05 if suffix == ".pdf" else 0.3

    def tick(done: float) -> None:
        advance(surveyed + (1 - surveyed) * done, 1)

    document = Document(record, options, lambda done: advance(surveyed * done, 1))
    marks: Sequence[PageMarks] = ()
    if suffix == ".pdf":
        pdf = bound(Pages(document, office), tick)
        content, marks, warnings = pdf.content, pdf.marks, _lacking(pdf.fonts, suffix) + _other_fonts(pdf.other_fonts)
    elif suffix == ".docx":
        from kijun.report.word.package import word_bytes

        content, warnings = word_bytes(document, office, tick), _left_out_of_word(office.unfit_for_word)
    else:
        content, fonts = Pages(document, office).for_browser(tick)
        warnings = _lacking(fonts, suffix)
    advance(1, 1)
    return Report(content, record.run, record.solution, warnings, record, marks)


def printed_html(record: Record, options: Options, pages: Mapping[str, int]) -> list[str]:
    """The parts of the PDF as they are laid out, given the page of each anchor. It needs no Pango."""
    parts = Pages(Document(record, options), Office()).parts()
    filled = [numbered(part, lambda target: str(pages.get(target, ""))) for part in parts]
    return list(map(Fonts(filled).printable, filled))


def _left_out_of_word(names: Sequence[str]) -> tuple[Text, ...]:
    listed = ", ".join(names)
    warning = Text(
        f"警告: Word 文書には {listed} を使いません。使えるのは PNG か JPEG のロゴだけです。",
        f"Warning: the Word file does not use {listed}. It takes only a logo, in PNG or JPEG.",
    )
    return (warning,) if names else ()


def _other_fonts(families: Sequence[str]) -> tuple[Text, ...]:
    listed = ", ".join(families)
    warning = Text(
        f"警告: 付属のもの以外のフォントも使いました: {listed}。別のパソコンでは紙面が変わることがあります。",
        f"Warning: besides its own fonts the PDF uses {listed}, so it may come out differently on another machine.",
    )
    return (warning,) if families else ()


def _workbook(members: Members, book: Rulebook, options: Options) -> Report:
    from kijun.workbook import workbook_bytes

    if options.wanted:
        cause = Text("逆算の結果は Excel の計算書に出せません。", "A workbook cannot mark an input as inferred.")
        raise refusal(
            "--for", cause, Text(".pdf、.html か .docx に出力してください。", "Write a .pdf, .html or .docx.")
        )
    run = Run(members)
    return Report(workbook_bytes(run, book, options.lang), run, None)


def _lacking(fonts: Fonts, suffix: str) -> tuple[Text, ...]:
    if not fonts.lacking:
        return ()
    listed = ", ".join(f"{char} (U+{ord(char):04X})" for char in fonts.lacking[:_MOST_LISTED])
    listed += " …" * (len(fonts.lacking) > _MOST_LISTED)
    in_pdf = Text(f"{STAND_IN} で印字しました。", f" Each is printed as {STAND_IN}.")
    in_html = Text("見る人のフォントで表示されます。", " They are left to the reader's own fonts.")
    warning = Text(f"警告: フォントにない文字があります: {listed}。", f"Warning: the fonts lack {listed}.")
    return (warning + (in_pdf if suffix == ".pdf" else in_html),)
