"""Says plainly why a file could not be opened."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from kijun.files import unreadable
from kijun.problems import refusal
from kijun.text import Text


@contextmanager
def reading(name: str) -> Iterator[None]:
    try:
        yield
    except FileNotFoundError as error:
        cause = Text("ファイルがありません。", "There is no such file.")
        raise refusal(name, cause, Text("名前と場所を確かめてください。", "Check its name and folder.")) from error
    except OSError as error:
        raise unreadable(name, error) from None
