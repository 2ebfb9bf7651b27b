"""Keeps in the user's cache folder the large built-in calculations, once linked, and that a set of packs has no errors.

Parsing and linking a bridge takes several times as long as checking one. A file is used only by the very rules and
code that made it, and anything wrong with it just means linking again.
"""

from __future__ import annotations

import hashlib
import pickle
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path

import platformdirs

from kijun.files import write_file
from kijun.graph.model import Calculation
from kijun.graph.pack import Pack
from kijun.problems import KijunError

FEWEST_VALUES = 100  # a smaller calculation links about as fast as it would load


def cached(name: str, packs: Iterable[Pack], link: Callable[[], Calculation]) -> Calculation:
    path = _folder() / f"{hashlib.sha256(name.encode()).hexdigest()[:16]}.linked"

    def seal(body: bytes) -> bytes:
        return _seal(packs, name.encode() + body)

    with suppress(OSError):
        content = path.read_bytes()
        if content[:32] == seal(content[32:]):
            calculation: Calculation = pickle.loads(content[32:])
            return calculation
    calculation = link()
    if len(calculation.values) >= FEWEST_VALUES:
        with suppress(KijunError, RecursionError):
            body = pickle.dumps(calculation)
            write_file(path, seal(body) + body)
    return calculation


def checked_once(packs: Iterable[Pack], check: Callable[[], None]) -> None:
    """Runs `check`, which raises, unless these very packs have passed it before."""
    seal = _seal(packs, b"")
    path = _folder() / f"{seal[0]:02x}.checked"  # so that the folder stays small
    with suppress(OSError):
        if path.read_bytes() == seal:
            return
    check()
    with suppress(KijunError):
        write_file(path, seal)


def _folder() -> Path:
    return platformdirs.user_cache_path("kijun", appauthor=False)


def _seal(packs: Iterable[Pack], body: bytes) -> bytes:
    made_by = "".join((*(f"{pack.name} {pack.built_in} {pack.digest}" for pack in packs), _code()))
    return hashlib.sha256(made_by.encode() + body).digest()


@cache
def _code() -> str:
    package, digest = Path(__file__).parents[1], hashlib.sha256(sys.version.encode())
    for pattern in ("*.py", "language/*.*", "graph/*.py"):
        for path in sorted(package.glob(pattern)):
            digest.update(path.read_bytes())
    return digest.hexdigest()
