"""The digests of every pack that kijun has ever shipped. Rules that match none are edited, wherever they were found."""

from __future__ import annotations

from functools import cache
from pathlib import Path

from kijun.files import write_file
from kijun.graph.folders import built_in_packs
from kijun.graph.pack import Pack

LIST = Path(__file__).with_name("released-packs.txt")


@cache
def released() -> set[tuple[str, str]]:
    """Names and digests."""
    return entries(LIST.read_text(encoding="utf-8"))


def entries(text: str) -> set[tuple[str, str]]:
    rows = (line.split() for line in text.splitlines() if not line.startswith("#"))
    return {(row[0], row[1]) for row in rows if len(row) > 1}


def is_released(pack: Pack) -> bool:
    return (pack.name, pack.digest) in released()


def list_built_in_packs(path: Path = LIST) -> list[str]:
    """Appends those that the list lacks, and gives their names."""
    text = path.read_text(encoding="utf-8")
    new = [pack for pack in built_in_packs().values() if (pack.name, pack.digest) not in entries(text)]
    lines = [*text.splitlines(), *(f"{pack.name} {pack.digest}" for pack in new)]
    write_file(path, "".join(f"{line}\n" for line in lines).encode())
    return [pack.name for pack in new]


if __name__ == "__main__":
    print("Listed:", ", ".join(list_built_in_packs()) or "nothing new")
