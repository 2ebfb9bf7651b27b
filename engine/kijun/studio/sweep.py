"""The slow part of previewing a draft: every clause that it can reach, and their examples.

It is done a slice to a request, so that forms go on answering and a draft that is typed over costs nothing more.
"""

from __future__ import annotations

import time
from contextlib import suppress

from kijun.editing.draft import Draft
from kijun.problems import KijunError

_SLICE_SECONDS = 0.1


class Sweep:
    def __init__(self, draft: Draft) -> None:
        self.draft, self.done = draft, 0

    def advance(self) -> bool:
        """Gives whether the draft's other views are now quick to ask for."""
        draft, end = self.draft, time.monotonic() + _SLICE_SECONDS
        while self.done < len(draft.reached) and time.monotonic() < end:
            block_id = draft.reached[self.done]
            self.done += 1
            with suppress(KijunError):  # the draft's problems say why
                draft.book.calculation(block_id)
                draft.examples_of(block_id)
                draft.old.calculation(block_id)
        return self.done == len(draft.reached)
