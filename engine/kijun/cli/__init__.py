"""The `kijun` command. Each module holds a few commands, and imports what is heavy only when one runs."""

from __future__ import annotations

from kijun.cli.app import main

__all__ = ["main"]
