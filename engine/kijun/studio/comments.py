"""The comments of a project file, carried from the text that was opened to the text that is saved."""

from __future__ import annotations

import re
import tomllib
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

# The table's name or the member's id, which one of that id it is, the key, the lines above, and what ends the line.
Comment = tuple[str, int, str, list[str], str]

_PIECE = re.compile(
    r'''"""(?:\\.|[^\\])*?"{3,5}|\'\'\'.*?'{3,5}|"(?:\\.|[^"\\])*"|'[^']*'|#[^\n]*|[][{}\n]''', re.DOTALL
)
_KEY = re.compile(r""""(?:\\.|[^"\\])*"|'[^']*'|[\w-]+""")
_TEXT = re.compile(r"#[^\x00-\x08\x0a-\x1f\x7f]*")


@dataclass
class _Statement:
    text: str
    above: list[str]  # with the comments between the lines of an array
    beside: str
    key: str = ""  # "" for a table's header
    table: list[str] = field(default_factory=list)  # shared by the statements of a table: its name, and any id


def comments_in(text: str) -> list[Comment]:
    """`text` is valid TOML."""
    return [(*place, each.above, each.beside) for place, each in _placed(text) if each.above or each.beside]


def with_comments(text: str, comments: Sequence[Comment]) -> str:
    """A comment whose key has gone stands above its member, and one whose member has gone ends the file."""
    if not comments:
        return text
    placed = list(_placed(text))
    by_place = dict(reversed(placed))
    for name, count, key, above, beside in comments:
        lines = [line for line in (*above, beside) if _TEXT.fullmatch(line)]
        own = by_place.get((name, count, key))
        if own and not own.beside and lines[-1:] == [beside]:
            own.beside = lines.pop()
        (own or by_place.get((name, count, "")) or placed[-1][1]).above += lines
    written = (
        "\n" * (not each.key)
        + "".join(f"{line}\n" for line in each.above)
        + "  ".join(filter(None, (each.text, each.beside)))
        for _, each in placed
    )
    return "\n".join(written).strip("\n") + "\n"


def _placed(text: str) -> Iterator[tuple[tuple[str, int, str], _Statement]]:
    statements, table, inner = list(_statements(text)), [""], ""
    for each in statements:
        keys = [key.strip("\"'") for key in _KEY.findall(each.text.partition("=")[0])]
        if each.text.startswith("[") and not (keys[0] == "members" and keys[1:]):
            table, inner = [keys[0]], ""
        elif each.text.startswith("["):
            each.key = inner = keys[1]  # as [[members.cases]], which is saved as one key
        elif keys:
            each.key = inner or keys[0]
            if (table, each.key) == (["members"], "id"):
                table.append(str(tomllib.loads(each.text)["id"]))
        each.table = table if each.text else ["the end"]
    counts, numbers = Counter[str](), dict[int, int]()
    for each in statements:
        name = " ".join(each.table)
        if id(each.table) not in numbers:
            numbers[id(each.table)] = counts[name]
            counts[name] += 1
        yield (name, numbers[id(each.table)], each.key), each


def _statements(text: str) -> Iterator[_Statement]:
    """The last has no text, and holds the comments that end the file."""
    text = text.replace("\r\n", "\n") + "\n"
    start, depth, above, last = 0, 0, list[str](), None
    for piece in _PIECE.finditer(text):
        depth += (piece[0] in "[{") - (piece[0] in "]}")
        if piece[0][0] == "#" and depth:
            above.append(piece[0])
        elif piece[0][0] == "#":
            last = piece
        elif piece[0] == "\n" and not depth:
            code, beside = text[start : (last or piece).start()].strip(), last[0] if last else ""
            if code:
                yield _Statement(code, above, beside)
                above = []
            elif beside:
                above.append(beside)
            start, last = piece.end(), None
    yield _Statement("", above, "")
