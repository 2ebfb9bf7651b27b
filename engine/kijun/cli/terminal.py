"""Writing to the terminal: in which language, and without failing on a console that lacks a character."""

from __future__ import annotations

import codecs
import errno
import io
import json
import locale
import os
import re
import sys
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

from kijun.language.source import display_width
from kijun.text import Text

_STAND_INS = {"·": "*", "≤": "<=", "≥": ">=", "≦": "<=", "≧": ">=", "−": "-", "—": "-", "′": "'", "→": "->", "×": "x"}
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_chosen: str | None = None


def prepare() -> None:
    choose_language(None)
    codecs.register_error("kijun", _stand_in)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="kijun")


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    char = error.object[error.start]
    plain = _STAND_INS.get(char) or unicodedata.normalize("NFKC", char)
    return plain if plain.isascii() else ascii(char)[1:-1], error.start + 1


def is_closed_pipe(error: OSError) -> bool:
    """Whether the program that read our output has gone. Windows says so with EINVAL, which has other causes too."""
    if error.errno == errno.EINVAL and error.filename is None and sys.platform == "win32":
        try:
            for stream in (sys.stdout, sys.stderr):
                print(file=stream, flush=True)
        except OSError:
            return True
    return isinstance(error, BrokenPipeError)


def fall_silent() -> None:
    """So that what is still buffered does not fail again as Python exits."""
    for stream in (sys.stdout, sys.stderr):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def choose_language(lang: str | None) -> None:
    global _chosen
    _chosen = lang if lang in ("ja", "en") else None


def language() -> str:
    """What `--lang` said, or else the locale's."""
    named = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_MESSAGES", "LANG"))), None)
    return _chosen or ("ja" if (named or locale.getlocale()[0] or "").lower().startswith("ja") else "en")


def say(words: Text | str = "") -> None:
    """A result, on standard output."""
    print(_safe(words))


def tell(words: Text | str) -> None:
    """A message, on standard error."""
    print(_safe(words), file=sys.stderr)


def say_json(document: object) -> None:
    print(_json(document))


def say_json_list(head: dict[str, object], key: str, items: Iterable[object]) -> None:
    """As `say_json` of `head` with the items under `key`, without holding them all."""
    opening, _, closing = _json({**head, key: []}).rpartition("[]")
    print(opening + "[", end="")
    for index, item in enumerate(items):
        print("," if index else "", _json(item).replace("\n", "\n  "), sep="\n  ", end="")
    print("\n ]" + closing)


def _json(document: object) -> str:
    is_utf8 = codecs.lookup(sys.stdout.encoding or "ascii").name == "utf-8"
    return json.dumps(document, ensure_ascii=not is_utf8, indent=1, allow_nan=False)


def say_table(header: Sequence[Text | str], rows: Sequence[Sequence[Text | str]], right: Sequence[int] = ()) -> None:
    """Aligned columns that are never cut short; `right` are those that align right."""
    lines = [[" ".join(_safe(cell).split()) for cell in row] for row in (header, *rows)]
    widths = [min(60, max(display_width(line[column]) for line in lines)) for column in range(len(header))]
    lines.insert(1, ["-" * width for width in widths])
    for line in lines:
        gaps = (" " * (width - display_width(cell)) for cell, width in zip(line, widths, strict=True))
        cells = (gap + cell if i in right else cell + gap for i, (cell, gap) in enumerate(zip(line, gaps, strict=True)))
        print("  ".join(cells).rstrip())


@contextmanager
def progress(title: Text) -> Iterator[Callable[[float, float], None]]:
    """Yields a function that takes how much is done and the total. The bar shows only on a terminal."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(title.get(language()), total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def _safe(words: Text | str) -> str:
    """Users' text must not steer the terminal."""
    return _CONTROL.sub("\ufffd", words if isinstance(words, str) else words.get(language()))
