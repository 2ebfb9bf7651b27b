"""How much a file of members may hold. Each limit is far above real use, and is listed in docs/members.md."""

from __future__ import annotations

from kijun.problems import KijunError, refusal
from kijun.text import Text

MB = 1 << 20

TABLE_BYTES = 4096 * MB
PROJECT_BYTES = 32 * MB
WORKBOOK_BYTES = 512 * MB  # unpacked
WORKBOOK_EXPANSION = 200  # times its packed size
WORKBOOK_CELLS = 10_000_000
ROWS = 30_000_000
PROJECT_ROWS = 1_000_000  # with `like` and `cases` spelled out
ROW_BYTES = 1 * MB
COLUMNS = 2_000
CELL_CHARACTERS = 32_767  # as in Excel
LIST_ITEMS = 10_000
NESTING = 32
TITLE_ROWS = 100

LONG_CELL = (
    Text(
        f"セルが上限の {CELL_CHARACTERS:,} 文字を超えています。",
        f"The cell is over the limit of {CELL_CHARACTERS:,} characters.",
    ),
    Text("短くしてください。", "Shorten it."),
)
LONG_LIST = (
    Text(f"並びが {LIST_ITEMS:,} 個を超えています。", f"The list has over {LIST_ITEMS:,} items."),
    Text("短くしてください。", "Shorten it."),
)


def too_much(place: object, what: Text, most: int, unit: str = "") -> KijunError:
    amount = f"{most // MB:,} MB" if unit == "bytes" else f"{most:,}"
    return refusal(
        place,
        Text(f"{what.ja}が上限（{amount}）を超えています。", f"{what.en} is over the limit of {amount}."),
        Text(
            "正しいファイルか確かめ、大きすぎるなら分割してください。",
            "See that this is the right file, and split it if it is.",
        ),
    )


def too_large(place: object, most: int) -> KijunError:
    return too_much(place, Text("ファイルの大きさ", "The size of the file"), most, "bytes")


def too_many_cells(place: object) -> KijunError:
    return too_much(place, Text("セルの数", "The number of cells"), WORKBOOK_CELLS)


def too_deep(place: object) -> KijunError:
    return too_much(place, Text("入れ子の深さ", "The depth of nesting"), NESTING)


def too_wide(place: object) -> KijunError:
    return too_much(place, Text("列や項目の数", "The number of columns or keys"), COLUMNS)


def too_long(place: object) -> KijunError:
    return too_much(place, Text("行数", "The number of rows"), ROWS)
