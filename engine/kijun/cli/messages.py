"""What every command that reads members says about them, on standard error."""

from __future__ import annotations

import sys
from collections.abc import Iterable

from kijun.cli import terminal
from kijun.evaluate.run import Run
from kijun.tables.messages import Messages, notices_of
from kijun.text import Text


def tell_once(*messages: Iterable[Text]) -> None:
    sys.stdout.flush()  # so that they follow the results
    for message in dict.fromkeys(each for part in messages for each in part):
        terminal.tell(message)


def tell_about(run: Run, *more: Text) -> None:
    """What the reader skipped or assumed, why members have no verdict, and their notices."""
    messages = Messages()
    messages.add(run, notices_of(run))
    tell_once(run.members.notes, more, messages)
