"""WeasyPrint needs Pango, a system library that pip cannot install."""

from __future__ import annotations

import io
import platform
import sys
from contextlib import redirect_stderr, redirect_stdout, suppress
from typing import Any

from kijun.problems import KijunError, Problem
from kijun.text import Text

_LINUX = {
    "debian": "sudo apt install libpango-1.0-0 libpangoft2-1.0-0",
    "fedora": "sudo dnf install pango",
    "rhel": "sudo dnf install pango",
    "alpine": "apk add pango",
    "arch": "sudo pacman -S pango",
}
_PACMAN = "pacman -S mingw-w64-ucrt-x86_64-pango"


class NoPangoError(KijunError):
    pass


def load_weasyprint() -> Any:
    try:
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):  # it prints advice of its own
            import weasyprint
    except OSError:
        cause = Text("PDF の作成に必要な Pango が見つかりません。", "Pango, which PDF output needs, is not installed.")
        html = Text(
            " HTML と Word は Pango なしで作れます（-o report.html、-o report.docx）。",
            " HTML and Word output work without it (-o report.html, -o report.docx).",
        )
        raise NoPangoError(Problem(Text.same("PDF"), cause, how_to_install(sys.platform) + html)) from None
    return weasyprint


def how_to_install(system: str) -> Text:
    if system == "win32":
        return Text(
            f"MSYS2（https://www.msys2.org）を入れ、その UCRT64 の画面で「{_PACMAN}」を実行してください。"
            "C:\\msys64 以外に入れたときは、環境変数 WEASYPRINT_DLL_DIRECTORIES に ucrt64\\bin の場所を設定します。",
            f"Install MSYS2 (https://www.msys2.org) and run '{_PACMAN}' in its UCRT64 shell. "
            "If it is not in C:\\msys64, set WEASYPRINT_DLL_DIRECTORIES to its ucrt64\\bin folder.",
        )
    command = "brew install pango" if system == "darwin" else _linux_command()
    return Text(f"「{command}」で入れてください。", f"Install it with '{command}'.")


def _linux_command() -> str:
    families: list[str] = []
    with suppress(OSError):
        release = platform.freedesktop_os_release()
        families = [release["ID"], *release.get("ID_LIKE", "").split()]
    return next((_LINUX[family] for family in families if family in _LINUX), _LINUX["debian"])
