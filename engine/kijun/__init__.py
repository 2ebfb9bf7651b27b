"""Structural design standards as rules that run.

The public interface is `load`, what it returns, and `KijunError`. The subpackages are not public.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from kijun.problems import KijunError
from kijun.version import __version__

if TYPE_CHECKING:
    from os import PathLike

    from kijun.api import Book

__all__ = ["KijunError", "__version__", "load"]


def load(rules: str | PathLike[str] | None = None) -> Book:
    """The built-in packs, with those in the folder `rules` added; one of the same name replaces the built-in one."""
    from kijun.api import Book  # NumPy is imported only by the commands that need it

    return Book(rules)
