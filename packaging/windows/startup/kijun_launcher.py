"""What studio.cmd and make-report.cmd do. It is kept here because cmd cannot be trusted with a user's file names."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import platformdirs

from kijun.cli import main, terminal
from kijun.files import free_names
from kijun.graph.folders import pack_folders
from kijun.problems import KijunError, refusal
from kijun.report.versions import layout_engine
from kijun.text import Text

_HOW = Text(
    "部材の表（Excel、CSV、TOML）を make-report.cmd のアイコンの上に落とすと、同じフォルダに計算書ができます。",
    "Drop a table of members (Excel, CSV or TOML) on the icon of make-report.cmd. Its report is written beside it.",
)
_NO_PDF = Text(
    "この kijun には PDF の作成に必要な Pango が入っていないため、計算書は Word で作ります。"
    "PDF は Word から保存できますが、その PDF は kijun verify では検証できません。",
    "This kijun lacks Pango, which a PDF needs, so the report is a Word file. "
    "Word can save it as a PDF, but kijun verify cannot check that one.",
)


def working_folder() -> Path:
    return platformdirs.user_documents_path() / "kijun"


def studio(given: Sequence[str]) -> int:
    """A dropped folder becomes the working folder, and so does the folder of a dropped file."""
    has_place = bool(given) and not given[0].startswith("-")
    return _run("studio", *([] if has_place else [str(working_folder())]), *given)


def drop(files: Sequence[str]) -> int:
    """The worst exit status."""
    terminal.prepare()
    if not files:
        terminal.tell(_HOW)
        return 2
    statuses = []
    for file in files:
        try:
            statuses.append(_dropped(Path(file)))
        except KijunError as error:
            terminal.tell(error.render(terminal.language()))
            statuses.append(2)
    return max(statuses)


def _dropped(file: Path) -> int:
    if not file.is_file():
        mend = Text(
            "ファイルやフォルダの名前に &、^、% があると、Windows が正しく渡さないことがあります。名前を変えるか、スタジオで開いてください。",
            "Windows may garble a path with &, ^ or % in it. Rename it, or open the table in the studio.",
        )
        raise refusal(file, Text("ファイルではないか、見つかりません。", "This is not a file, or is not there."), mend)
    file = file.absolute()
    terminal.tell(file.name)
    if file.suffix.lower() == ".pdf":
        return _run("verify", str(file))
    suffix = ".pdf" if layout_engine() else ".docx"
    if suffix != ".pdf":
        terminal.tell(_NO_PDF)
    # An earlier report may have been signed or written in since.
    report = next(
        free_names(file.with_name(f"{file.stem}-{Text('計算書', 'report').get(terminal.language())}{suffix}"))
    )
    status = _run("report", str(file), "-o", str(report), *_own_rules())
    if not report.exists():
        terminal.tell(
            Text(
                "計算書は作れませんでした。スタジオ（studio.cmd）で表を開くと、計算や列を画面で選べます。",
                "No report was made. In the studio (studio.cmd) you can choose a table's calculation and columns.",
            )
        )
    elif sys.platform == "win32" and sys.stdout.isatty():
        with suppress(OSError):
            os.startfile(report)
    return status


def _own_rules() -> list[str]:
    """The rules edited in the studio, so that both launchers give one verdict."""
    folder = working_folder()
    if not (folder.is_dir() and pack_folders(folder)):
        return []
    terminal.tell(Text(f"作業フォルダの規則を使います: {folder}", f"Using the rules in the working folder: {folder}"))
    return ["--rules", str(folder)]


def _run(*arguments: str) -> int:
    try:
        main(arguments)
    except SystemExit as stop:
        return int(stop.code or 0)
    return 0


if __name__ == "__main__":
    launcher, *given = sys.argv[1:]
    sys.exit(studio(given) if launcher == "studio" else drop(given))
