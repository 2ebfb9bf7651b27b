"""Finding the bundled files, and writing users' files without ever leaving half of one."""

from __future__ import annotations

import errno
import itertools
import os
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from kijun.problems import KijunError, refusal
from kijun.text import Text

_PAUSES = (0.02, 0.05, 0.1, 0.2, 0.4, 0.6, 0.8)  # seconds


class NotReplacedError(KijunError):
    """The work was done, but the file is held by another program or is read-only."""


def bundled(folder: str) -> Path:
    """`rules`, `templates` or `docs/examples`: inside an installed package, or at the top of a checkout."""
    package = Path(__file__).resolve().parent
    installed = package / "data"
    return (installed if installed.is_dir() else package.parents[1]) / folder


def unreadable(path: object, error: OSError) -> KijunError:
    why = error.strerror or error
    return refusal(
        path,
        Text(f"読めません（{why}）。", f"Cannot be read ({why})."),
        Text(
            "場所と権限を確かめ、他のプログラムで開いていれば閉じてください。",
            "Check the path and its permissions, and close it if another program has it open.",
        ),
    )


@contextmanager
def replacing(path: Path, *, rescue: bool = False) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` only if the block finishes.

    With `rescue`, what cannot replace a held or read-only file is kept beside it, and the error names it. That is for
    results: a second copy of a rule file would be read with the first.
    """
    scratch = path.with_name(f".kijun-{os.urandom(6).hex()}{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        scratch.touch(exist_ok=False)
        yield scratch
        patiently(lambda: _flush(scratch))
        try:
            _replace(path, scratch)
        except PermissionError as error:
            if not path.is_file():
                raise
            raise _not_replaced(path, _kept(scratch, path) if rescue else None) from error
    except OSError as error:
        raise refusal(
            path,
            Text(f"書き込めません（{error.strerror or error}）。", f"Cannot be written ({error.strerror or error})."),
            Text(
                "フォルダの権限とディスクの空きを確かめるか、別の保存先を指定してください。",
                "Check the folder's permissions and the free space, or choose another place.",
            ),
        ) from error
    finally:
        with suppress(OSError):
            patiently(scratch.unlink)


def write_file(path: Path, content: bytes | str, *, rescue: bool = False) -> None:
    with replacing(path, rescue=rescue) as scratch:
        scratch.write_bytes(content.encode() if isinstance(content, str) else content)


def patiently(action: Callable[[], object]) -> None:
    """On Windows, a virus scanner or a sync client holds a file for a moment, and nothing can move it meanwhile."""
    for pause in _PAUSES:
        with suppress(PermissionError):
            action()
            return
        time.sleep(pause)
    action()


def free_names(path: Path) -> Iterator[Path]:
    """Of report.pdf, report-2.pdf and so on, those that nothing has."""
    numbered = (path.with_stem(f"{path.stem}-{number}") for number in itertools.count(2))
    return (each for each in itertools.chain([path], numbered) if not os.path.lexists(each))


def _flush(path: Path) -> None:
    with path.open("r+b") as written:
        os.fsync(written.fileno())


def _replace(path: Path, scratch: Path) -> None:
    if path.is_file():
        if _is_read_only(path):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        shutil.copymode(path, scratch)
    patiently(lambda: scratch.replace(path))


def _is_read_only(path: Path) -> bool:
    return not path.stat().st_mode & 0o222


def _kept(scratch: Path, path: Path) -> Path:
    beside = next(free_names(path))
    patiently(lambda: scratch.rename(beside))
    return beside


def _not_replaced(path: Path, kept: Path | None) -> NotReplacedError:
    if _is_read_only(path):
        cause = Text("読み取り専用のため、上書きできません。", "It is read-only, so it was not replaced.")
        mend = Text(
            "上書きするには、読み取り専用を外してやり直してください。", "To replace it, make it writable and try again."
        )
    else:
        cause = Text(
            "Excel や PDF ビューアなどで開かれているか、変更する権限がないため、上書きできません。",
            "It is open in another program, such as Excel or a PDF viewer, or you may not change it, so it was not replaced.",
        )
        mend = Text("上書きするには、閉じてからやり直してください。", "To replace it, close it and try again.")
    if kept:
        cause += Text(f"今回の結果は {kept} に保存しました。", f" The new result is in {kept}.")
    return NotReplacedError(*refusal(path, cause, mend).problems)
