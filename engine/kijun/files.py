"""Finding the bundled files, and writing users' files without ever leaving half of one."""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from kijun.problems import KijunError, refusal
from kijun.text import Text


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
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` only if the block finishes."""
    scratch = path.with_name(f".kijun-{os.urandom(6).hex()}{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        scratch.touch(exist_ok=False)
        yield scratch
        with scratch.open("r+b") as written:
            os.fsync(written.fileno())
        if path.is_file():
            shutil.copymode(path, scratch)
        scratch.replace(path)
    except OSError as error:
        raise refusal(
            path,
            Text(f"書き込めません（{error.strerror or error}）。", f"Cannot be written ({error.strerror or error})."),
            Text(
                "Excel などで開いていれば閉じるか、別の保存先を指定してください。",
                "Close it if it is open in another program, or choose another place.",
            ),
        ) from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_file(path: Path, content: bytes | str) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(content.encode() if isinstance(content, str) else content)
