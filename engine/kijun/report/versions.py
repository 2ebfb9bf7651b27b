"""Which program made a report."""

from __future__ import annotations

import hashlib
import platform
from contextlib import redirect_stdout
from functools import cache
from importlib import metadata
from io import StringIO
from pathlib import Path

from kijun.files import bundled
from kijun.graph.folders import built_in_packs
from kijun.version import __version__

_LIBRARIES = ("numpy", "weasyprint", "uharfbuzz", "pypdf")
_SOURCE_SUFFIXES = (".py", ".lark")


@cache
def versions() -> dict[str, str]:
    return {"kijun": __version__, "build": _build()} | {name: _installed(name) for name in _LIBRARIES}


def _installed(name: str) -> str:
    try:
        return metadata.version(name)
    except metadata.PackageNotFoundError:
        return ""


def _build() -> str:
    """A digest of the code, templates and built-in rules, which tells apart two checkouts of one version."""
    package, templates = Path(__file__).resolve().parents[1], bundled("templates")
    files = {
        path.relative_to(package).as_posix(): path for path in package.rglob("*") if path.suffix in _SOURCE_SUFFIXES
    }
    files |= {f"templates/{path.relative_to(templates).as_posix()}": path for path in templates.rglob("*.*")}
    digest = hashlib.sha256()
    for name in sorted(files):
        if files[name].is_file() and not files[name].name.startswith("."):
            digest.update(name.encode() + b"\0" + files[name].read_bytes().replace(b"\r\n", b"\n") + b"\0")
    for pack in built_in_packs().values():
        digest.update(pack.digest.encode())
    return digest.hexdigest()[:12]


def layout_engine() -> str | None:
    """What decides where lines break and how fonts are cut; None where PDFs cannot be made."""
    try:
        with redirect_stdout(StringIO()):  # without Pango, WeasyPrint prints advice before it raises
            from weasyprint.text.ffi import pango
    except (ImportError, OSError):
        return None
    return (
        f"pango {pango.pango_version()}, fonttools {_installed('fonttools')}, {platform.system()} {platform.machine()}"
    )
