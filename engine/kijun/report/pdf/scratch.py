"""The folder from which Pango reads a report's fonts."""

from __future__ import annotations

import gc
import os
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from kijun.problems import refusal
from kijun.text import Text

_PREFIX = "kijun-fonts-"
_ABANDONED_AFTER = 24 * 3600  # seconds


@contextmanager
def scratch_folder() -> Iterator[Path]:
    folder = _made()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)
        if folder.exists():  # Windows keeps a font's file until the last layout that used it is gone
            gc.collect()
            shutil.rmtree(folder, ignore_errors=True)


def _made() -> Path:
    """With a path in ASCII if there is one: on Windows, fontconfig finds no font under a name such as 𠮷田."""
    places = []
    with suppress(OSError):
        places.append(tempfile.gettempdir())
    if os.name == "nt":
        places += [os.environ[name] for name in ("PUBLIC", "PROGRAMDATA") if name in os.environ]
        places.append(os.environ.get("SYSTEMROOT", "C:\\Windows") + "\\Temp")
    else:
        places += ["/tmp", "/var/tmp"]
    for place in sorted(places, key=lambda each: not each.isascii()):
        with suppress(OSError):
            _sweep(Path(place))
            return Path(tempfile.mkdtemp(prefix=_PREFIX, dir=place))
    cause = Text("一時フォルダに書き込めません。", "No temporary folder can be written to.")
    mend = Text(
        "環境変数 TMPDIR に、書き込めるフォルダを設定してください。",
        "Set the environment variable TMPDIR to a folder that can.",
    )
    raise refusal("PDF", cause, mend)


def _sweep(place: Path) -> None:
    """What a killed process left."""
    for folder in place.glob(f"{_PREFIX}*"):
        with suppress(OSError):
            if time.time() - folder.lstat().st_mtime > _ABANDONED_AFTER:
                shutil.rmtree(folder)
