"""Ids and cases that cannot name a member."""

from __future__ import annotations

import numpy as np

from kijun.members.cells import DITTO
from kijun.members.columns import BadRows
from kijun.members.limits import LONG_CELL
from kijun.members.raw import Cells
from kijun.text import Text

_MONTH = "(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)"
_DATE = rf"^(?:[0-9]{{1,2}}月[0-9]{{1,2}}日|[0-9]{{1,2}}-{_MONTH}|{_MONTH}-[0-9]{{2}})$"
_FULL_DATE = r"^[0-9]{4}/[0-9]{1,2}/[0-9]{1,2}$"  # what 1-2-3 becomes; a case may well be a date
_SHEET_ERROR = r"^#(?:N/A|[A-Z/0_]{3,}[!?])$"
_DITTO = rf"^(?:{'|'.join(sorted(DITTO))})$"

NO_ID = (Text("部材名がありません。", "The member has no id."), Text("部材名を入力してください。", "Enter one."))
AS_DATE = (
    Text(
        "Excel が日付に変えたようです（1-2 → 1月2日）。", "Excel seems to have turned this into a date (1-2 → 2-Jan)."
    ),
    Text("列の書式を「文字列」にして入力し直してください。", "Format the column as Text and type it again."),
)
AS_ABOVE = (
    Text("「同上」の記号は読めません。", "A ditto mark cannot be read."),
    Text("省略せずに書いてください。", "Write it out."),
)
NO_RESULT = (
    Text("セルの数式がエラーか、計算結果がありません。", "The cell's formula is an error, or has no saved result."),
    Text("数式を直し、Excel で保存し直してください。", "Mend the formula, and save the file in Excel."),
)


def identity_faults(ids: Cells, cases: Cells, from_sheet: bool) -> list[BadRows]:
    found = [(ids.blank(), "id", NO_ID), (ids.too_long(), "id", LONG_CELL), (cases.too_long(), "case", LONG_CELL)]
    for name, cells, date in (("id", ids, f"{_DATE}|{_FULL_DATE}"), ("case", cases, _DATE)) if from_sheet else ():
        if cells.matching(f"{date}|{_SHEET_ERROR}|{_DITTO}").any():
            found += [(cells.matching(_DITTO), f"({name})", AS_ABOVE)]
            found += [(cells.matching(date), f"({name})", AS_DATE)]
            found += [(cells.matching(_SHEET_ERROR), f"({name})", NO_RESULT)]
    return [BadRows(np.flatnonzero(rows), name, *words) for rows, name, words in found if rows.any()]
