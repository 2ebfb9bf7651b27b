"""The slow part of previewing a draft: every clause that it can reach, and their examples.

It is done a slice to a request, so that forms go on answering and a draft that is typed over costs nothing more.
"""

from __future__ import annotations

import time
from contextlib import suppress

from kijun.editing.draft import Draft
from kijun.problems import KijunError

_SLICE_SECONDS = 0.1


def swept(draft: Draft, done: int) -> int:
    """Goes on from the number of clauses that are done. Once all are, the draft's other views are quick to ask for."""
    end = time.monotonic() + _SLICE_SECONDS
    for block_id in draft.reached[done:]:
        done += 1
        with suppress(KijunError):  # the draft's problems say why
            draft.book.calculation(block_id)
            draft.examples_of(block_id)
            draft.old.calculation(block_id)
        if time.monotonic() > end:
            break
    return done
