"""Rows of a comma-separated file in which a number may have been split at its comma, as `19,500` is."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

import numpy as np

from kijun.members.cells import folded
from kijun.members.columns import BadRows, Mask, Rows
from kijun.members.headers import Header, is_remark
from kijun.members.raw import Cells
from kijun.members.table import Table
from kijun.text import Text

QUOTE_IT = Text(
    '1,200 のようにコンマを含む値は "1,200" と引用符で囲んでください。',
    'Put quotes round a value with a comma: "1,200".',
)
_CAUSE = Text(
    "コンマで数が 2 つのセルに分かれ、値がずれているおそれがあります。",
    "A number may have been split at its comma, so that the values of this row have shifted.",
)
_IF_RIGHT = Text(
    "備考の数字なら、見出しの先頭に # を付けてください。", " If this number is a remark, start its header with #."
)
_HEAD, _TAIL = r"^\s*[-+△▲]?[1-9][0-9]{0,2}$", r"^[0-9]{3}(?:\.[0-9]+)?\s*(?:$|[A-Za-z㎏㎜㎝㎠])"
_WHOLE, _DIGITS = r"^\s*[-+△▲]?[0-9]+$", r"^[0-9]+\s*(?:$|[A-Za-z㎏㎜㎝㎠])"
_VALUE = r"^\s*(?:[-+△▲]?[0-9][0-9.]*(?:\s*[ckmtNM][A-Za-z0-9·・*/²]*)?|[0-9]*-?[φΦD][0-9]+(?:@[0-9]+)?|[○×])\s*$"
_YEAR = r"^\s*(?:1[89]|20)[0-9]{2}\s*$"
_NUMBERED = r"^#|番号|^no\b|年|year|date|日|頁|page"


def slipped_rows(table: Table, is_read: Callable[[Header], bool]) -> Iterator[BadRows]:
    """Those with no more cells than the header: what was pushed out fell in an empty column at the end."""
    read: list[Cells] = []
    for (before, left), (header, cells) in pairwise(table.columns):
        if not is_read(before):
            continue
        read.append(left)
        if is_read(header):
            if len(rows := np.flatnonzero(cells.padded())):  # the 050 of 1,050
                rows = rows[_split([left, cells], rows, _HEAD, _TAIL)]
            mend = QUOTE_IT
        elif re.search(_NUMBERED, folded("".join(header.names[:1]))) or not len(
            rows := np.flatnonzero(cells.matching(_VALUE))
        ):
            continue
        elif is_remark(header):
            is_split = _split([*read, cells], rows, _WHOLE, _DIGITS) & ~cells.take(rows).matching(_YEAR)
            rows, mend = rows[is_split], QUOTE_IT + _IF_RIGHT
        else:
            is_of_words = len(rows) < np.count_nonzero(~cells.blank())
            rows = rows[_split([*(read if is_of_words else [left]), cells], rows, _HEAD, _TAIL)]
            mend = QUOTE_IT + _IF_RIGHT
        if len(rows):
            yield BadRows(rows, header.key, _CAUSE, mend)


def _split(columns: Sequence[Cells], rows: Rows, head: str, tail: str) -> Mask:
    pairs = pairwise(cells.take(rows) for cells in columns)
    found: Mask = np.any([left.matching(head) & right.matching(tail) for left, right in pairs], axis=0)
    return found
